"""Translates the expressions of Python into our trees, with those of NumPy, SymPy, PyTorch and their like."""

import ast
import re
from bisect import bisect_right
from itertools import accumulate
from typing import Any

from cod_explorer.formats.reading import dialects
from cod_explorer.formats.reading.expressions.syntax import Token
from cod_explorer.formats.reading.expressions.vocabulary import METHODS
from cod_explorer.formats.reading.outcome import Span
from cod_explorer.formats.reading.parsing import side_effects
from cod_explorer.formats.reading.parsing.masked_text import written
from cod_explorer.formats.reading.parsing.program import Node, node, operation, unknown
from cod_explorer.formats.reading.tables.rows_and_cells import Table

_USUAL_MODULES = "np numpy scipy linalg la math cmath torch jnp tf cp cupy random"
_OPERATORS = {
    **{ast.Add: "+", ast.Sub: "-", ast.Mult: "*", ast.Div: "/", ast.MatMult: "@", ast.Pow: "^"},
    **{ast.FloorDiv: "//", ast.Mod: "%", ast.LShift: "<<", ast.RShift: ">>", ast.BitAnd: "&", ast.BitOr: "|"},
}
_COMPARISONS = {ast.Eq: "==", ast.NotEq: "!=", ast.Lt: "<", ast.LtE: "<=", ast.Gt: ">", ast.GtE: ">="}
_ATTRIBUTES = METHODS | {"real": "re", "imag": "im", "mT": "transpose", "A": "cells"}
_TYPE = re.compile(r"""(?:\w+\.)?["']?(?:c?(?:complex|float|double)|object|int)_?[0-9]*["']?|.*\.dtype""")
_IGNORED_KEYWORDS = ("dtype", "device", "like", "requires_grad", "copy", "name")
_DECIMAL = re.compile(r"[0-9.]+(?:[eE][-+]?[0-9]+)?")


def dotted_name(part: ast.AST | None) -> str | None:
    """Return the one name that stands for `a`, `self.a` or `codes["a"]`."""
    steps = []
    while isinstance(part, ast.Attribute) or (
        isinstance(part, ast.Subscript) and isinstance(getattr(part.slice, "value", None), str)
    ):
        steps.append(part.attr if isinstance(part, ast.Attribute) else part.slice.value)  # type: ignore[attr-defined]
        part = part.value
    return ".".join([part.id, *reversed(steps)]) if isinstance(part, ast.Name) else None


def sign_of(operator: ast.operator) -> str:
    return _OPERATORS.get(type(operator), "xor")


class Expressions:
    """Translates each class of `ast` by its method `of_<class>`."""

    def __init__(self, text: str, lines: list[str], line_starts: list[int]) -> None:
        self.text, self.line_starts = text, line_starts
        self.byte_ends = {  # of each character, in the lines that are not ASCII
            number: list(accumulate(len(x.encode()) for x in line))
            for number, line in enumerate(lines)
            if not line.isascii()
        }
        self.modules = dict.fromkeys(_USUAL_MODULES.split(), "") | dict.fromkeys(("sp", "sy", "sympy"), "sympy")
        self.imported: dict[str, str] = {}  # the module of each bare name, and under "*" that of all others
        self.renamed: dict[str, str] = {}  # by `from … import … as …`

    def learn_imports(self, tree: ast.Module) -> None:
        """Note the modules and the names that the text imports, wherever it does so."""
        self.has_imports = "import" in self.text
        for part in ast.walk(tree) if self.has_imports else ():
            if isinstance(part, ast.Import):
                self.modules |= {x.asname or x.name.split(".")[0]: x.name for x in part.names}
            elif isinstance(part, ast.ImportFrom):
                self.imported |= {x.asname or x.name: part.module or "" for x in part.names}
                self.renamed |= {x.asname: x.name for x in part.names if x.asname}

    def offset(self, line: int, byte: int) -> int:
        """Return the place in the text. `ast` counts lines from 1, and columns in bytes of UTF-8."""
        ends = self.byte_ends.get(line - 1)
        return self.line_starts[line - 1] + (bisect_right(ends, byte) if ends else byte)

    def span(self, part: Any) -> Span:
        return self.offset(part.lineno, part.col_offset), self.offset(part.end_lineno, part.end_col_offset)

    def source(self, part: ast.AST) -> str:
        """Return the text of a piece of syntax."""
        return self.text[slice(*self.span(part))]

    def lowered(self, part: ast.expr) -> Node:
        """Return the tree of a whole expression, however deep it is nested."""
        try:
            return self.lower(part)
        except RecursionError:
            return unknown("is nested too deeply")

    def lower(self, part: ast.AST) -> Node:
        """Return the tree of a part of an expression."""
        if lower := getattr(self, f"of_{type(part).__name__}", None):
            return lower(part)
        inside = [self.lower(x) for x in ast.iter_child_nodes(part) if isinstance(x, ast.expr)]
        return unknown("is not understood", *inside)

    def of_Constant(self, constant: ast.Constant) -> Node:
        value = constant.value
        if isinstance(value, str | bytes) or value is None or value is ...:
            return node("string", Token("STRING", "..." if value is ... else str(value)))
        digits = self.source(constant).rstrip("jJ").replace("_", "")
        digits = digits if _DECIMAL.fullmatch(digits) else str(min(int(value), 2**64))  # type: ignore[arg-type]
        return node("imaginary" if isinstance(value, complex) else "number", Token("NUMBER", digits))

    def of_Name(self, name: ast.Name) -> Node:
        return node("variable", name.id)

    def of_Attribute(self, part: ast.Attribute) -> Node:
        """Translate a constant of a library, a property of an array such as .T, or a field."""
        if dotted_name(part.value) in self.modules:
            if part.attr == "newaxis":
                return node("string", Token("STRING", "None"))
            return written(part.attr, dialects.PYTHON) if part.attr in ("pi", "I") else node("variable", part.attr)
        if part.attr in _ATTRIBUTES and dotted_name(part.value) != "self":
            return node("function", Token("METHOD", _ATTRIBUTES[part.attr]), self.lower(part.value))
        if part.attr in ("shape", "size") and dotted_name(part.value) != "self":
            word = "shape" if part.attr == "shape" else "numel"
            return node("invoke", word, node("arguments", self.lower(part.value)), "")
        name = dotted_name(part)
        return node("variable", name) if name else unknown("is not understood", self.lower(part.value))

    def of_UnaryOp(self, part: ast.UnaryOp) -> Node:
        operand = self.lower(part.operand)
        if isinstance(part.op, ast.USub | ast.UAdd):
            return node("with_sign", "-" if isinstance(part.op, ast.USub) else "+", operand)
        if isinstance(part.op, ast.Not):
            return node("not", operand)
        return unknown("has “~”, which is not understood", operand)

    def of_BinOp(self, part: ast.BinOp) -> Node:
        """Translate an operation. A long sum becomes one flat node, so that it needs no deep recursion."""
        # Who types ^ in a snippet means a power, which binds tighter.
        if isinstance(part.op, ast.BitXor) and not self.has_imports:
            return written(self.source(part), dialects.PYTHON, self.span(part)[0])
        terms: list[Any] = []
        left: ast.expr = part
        while isinstance(left, ast.BinOp) and isinstance(left.op, ast.Add | ast.Sub):
            terms += [self.lower(left.right), _OPERATORS[type(left.op)]]
            left = left.left
        if terms:
            return node("sum", self.lower(left), *reversed(terms))
        rows = part.left.elts if isinstance(part.left, ast.List) else []
        if len(rows) == 1 and isinstance(getattr(rows[0], "left", rows[0]), ast.List):
            return unknown("repeats one list, so that its rows share their cells")
        return operation(sign_of(part.op), self.lower(part.left), self.lower(part.right))

    def of_Compare(self, part: ast.Compare) -> Node:
        sides = [self.lower(x) for x in (part.left, *part.comparators)]
        steps = [
            node("compare", _COMPARISONS.get(type(op), ""), x, y) for op, x, y in zip(part.ops, sides, sides[1:])
        ]
        return node("logic", "and", *steps) if steps[1:] else steps[0]

    def of_BoolOp(self, part: ast.BoolOp) -> Node:
        return node("logic", "and" if isinstance(part.op, ast.And) else "or", *map(self.lower, part.values))

    def of_Dict(self, part: ast.Dict) -> Node:
        return node("dictionary", *map(self.lower, part.values))

    def of_IfExp(self, part: ast.IfExp) -> Node:
        return node("conditional", *map(self.lower, (part.test, part.body, part.orelse)))

    def of_Starred(self, part: ast.Starred) -> Node:
        return node("starred", self.lower(part.value))

    def of_Slice(self, part: ast.Slice) -> Node:
        return node("range", *(x and self.lower(x) for x in (part.lower, part.upper, part.step)))

    def indices(self, part: ast.expr) -> Node:
        return node("arguments", *map(self.lower, part.elts if isinstance(part, ast.Tuple) else [part]))

    def of_Subscript(self, part: ast.Subscript) -> Node:
        if name := dotted_name(part):
            return node("variable", name)
        return node("index", self.lower(part.value), "[", self.indices(part.slice))

    def is_rows(self, part: ast.AST) -> bool:
        """Return whether this is a list of lists, none of which is empty."""
        items = getattr(part, "elts", [])
        return bool(items) and all(isinstance(x, ast.List | ast.Tuple) and x.elts for x in items)

    def of_List(self, part: ast.List | ast.Tuple) -> Node:
        table = Table([], *self.span(part), form="list", sure=False)
        lines: list[Any] = [part] if part.elts else []
        if self.is_rows(part) and not any(map(self.is_rows, part.elts)):
            lines, table.form, table.sure = part.elts, "rows", True
        for line in lines:
            table.add_parsed_row(self.span(line)[0], zip(map(self.source, line.elts), line.elts), self.lower)
        return node("table", table)

    of_Tuple = of_List

    def of_ListComp(self, part: ast.ListComp | ast.GeneratorExp) -> Node:
        clauses = []
        for clause in part.generators:
            names = [dotted_name(x) or "_" for x in getattr(clause.target, "elts", [clause.target])]
            clauses.append(node("clause", names, *map(self.lower, (clause.iter, *clause.ifs))))
        return node("comprehension", self.lower(part.elt), *clauses)

    of_GeneratorExp = of_ListComp

    def of_Call(self, call: ast.Call) -> Node:
        """Translate a call into its function's name, its arguments, and its library if that matters."""
        word, given, library = self.callee(call)
        if word == "astype" and not re.search("complex|object|dtype", self.source(call).rpartition("astype")[2]):
            return node("invoke", "astype(real)", node("arguments", *map(self.lower, given[:1])), "numpy")
        text = getattr(given[0], "value", None) if len(given) == 1 else None
        if word.lower() in ("matrix", "mat", "sympify") and isinstance(text, str) and re.search(r"[;\]]", text):
            inside = text if text.lstrip().startswith("[") else f"[{text}]"
            return written(inside, dialects.MATLAB, self.span(given[0])[0])
        keywords = [x for x in call.keywords if x.arg not in _IGNORED_KEYWORDS]
        arguments = [
            *map(self.lower, given),
            *(node("keyword", x.arg or "", self.lower(x.value)) for x in keywords),
        ]
        library = "sympy" if library.startswith("sympy") or word.endswith("Matrix") else library
        return node("invoke", word, node("arguments", *arguments), library)

    def callee(self, call: ast.Call) -> tuple[str, list[ast.expr], str]:
        """Return the function that is called, its arguments without the types, and its library.

        A method is a function of what it is called on, and has the library "method".
        """
        owner = call.func.value if isinstance(call.func, ast.Attribute) else None
        word = call.func.attr if isinstance(call.func, ast.Attribute) else getattr(call.func, "id", "this")
        root = (dotted_name(owner) or "").partition(".")[0]
        data = call.args[:1] if root in self.modules else []  # What comes first may be named like a type.
        given = [x for x in call.args if x in data or not _TYPE.fullmatch(self.source(x)[:40])]
        if owner is None:
            library = self.imported.get(word, self.imported.get("*", ""))
            return "np_append" if word == "append" else self.renamed.get(word, word), given, library
        word = "np.sum" if word == "sum" else word  # It differs from Python's own sum.
        if root in self.modules or root in self.imported or dotted_name(owner) in ("self", "cls"):
            return "np_append" if word == "append" else word, given, self.modules.get(root) or "numpy"
        return word, [owner, *given], "method"

    def viewed(self, part: ast.AST) -> tuple[str, ...]:
        """Return the names whose cells this value shares. A copy has none."""
        while True:
            word = getattr(getattr(part, "func", part), "attr", "")
            if isinstance(part, ast.List | ast.Tuple | ast.Dict):
                items = part.values if isinstance(part, ast.Dict) else part.elts
                return tuple(x.id for x in items if isinstance(x, ast.Name))
            if isinstance(part, ast.Subscript) and not dotted_name(part):
                part = part.value
            elif not side_effects.VIEW.fullmatch(word):
                return tuple(filter(None, [dotted_name(part)]))
            elif isinstance(part, ast.Attribute):
                part = part.value
            elif isinstance(part, ast.Call):
                owner = part.func.value  # type: ignore[attr-defined]
                part = part.args[0] if part.args and dotted_name(owner) in self.modules else owner
