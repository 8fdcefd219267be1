"""The value of a syntax tree. It is calculated from a fixed table of operations, and nothing is ever run."""

from __future__ import annotations

import cmath
import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import reduce
from typing import Any

import numpy as np

from cod_explorer.formats.conventions import MAX_ENTRY
from cod_explorer.formats.reading import dialects
from cod_explorer.formats.reading.expressions import functions, indexing, spelling
from cod_explorer.formats.reading.expressions.indexing import Index, Range
from cod_explorer.formats.reading.expressions.linear_forms import Form, literal
from cod_explorer.formats.reading.expressions.name_clashes import SUBSCRIPT, SUPERSCRIPT, index_form
from cod_explorer.formats.reading.expressions.operators import Operators
from cod_explorer.formats.reading.expressions.syntax import Node, Token, tree_of
from cod_explorer.formats.reading.expressions.tokens import scan
from cod_explorer.formats.reading.expressions.values import NOTHING, Algebra, Array, Blank, Identity, Items, Value
from cod_explorer.formats.reading.expressions.variables import Usage, Variables
from cod_explorer.formats.reading.expressions.vocabulary import FUNCTIONS
from cod_explorer.formats.reading.expressions.words import Context
from cod_explorer.formats.reading.options import MAX_DIGITS, EntryError, UnknownFunction
from cod_explorer.model.core.scalars import IMAGINARY, ONE, Approx

Formula = Callable[[Sequence[Value], Mapping[str, Value]], Value]  # a definition such as A(x, y) = …
_OF_CONSTANTS: dict[str, Callable[[Form], Form]] = {
    "sqrt": lambda x: Form(constant=x.value("a square root").sqrt()),
    "abs": lambda x: Form(constant=(x.value("an absolute value") * x.constant.conjugate()).sqrt()),
    "tan": lambda x: x.sin().times(x.cos().inverse()),
    "atan": lambda x: Form(constant=Approx(complex(math.atan(complex(x.value("an arctangent")).real)))),
    "cis": lambda x: x.scaled(IMAGINARY).exp(),
    "exp": Form.exp,
    "cos": Form.cos,
    "sin": Form.sin,
}
_LINEAR = {"conj": Form.conjugate, "re": Form.real_part, "im": Form.imaginary_part}


class Evaluator:
    """Works out an expression, with one method `on_<rule>` for each rule of the grammar.

    By itself it knows no definitions and no written-out matrices. The subclasses in `evaluation` add those.
    """

    def __init__(self, context: Context, usage: Usage, algebra: Algebra) -> None:
        self.context, self.dialect, self.usage, self.algebra = context, context.dialect, usage, algebra
        self.variables = Variables(self.dialect, usage, algebra)
        self.operators = Operators(self.dialect, algebra, self.variables, self.is_vector)

    def tree(self, text: str) -> Node | None:
        """Parse an expression. An empty one has no tree."""
        if len(text) > MAX_ENTRY:
            raise EntryError(f"is longer than {MAX_ENTRY:,} characters.")
        tokens = scan(self.plain(text), self.context)
        self.algebra.spend(len(tokens))
        return tree_of(tokens) if tokens else None

    def plain(self, text: str) -> str:
        """Return the text without what only affects its looks."""
        if "~" in text and self.dialect is dialects.MATLAB:  # elsewhere it is a space
            raise EntryError("has the logical operator “~”, which is not understood.", "~")
        return spelling.plain(text)

    def read(self, text: str) -> Value:
        """Return the value of a text. An empty one is 0."""
        try:
            tree = self.tree(text)
            return NOTHING if tree is None else self.value(tree)
        except RecursionError:
            raise EntryError("is nested too deeply.") from None

    def value(self, node: Node) -> Value:
        """Return the value of a tree."""
        return getattr(self, f"on_{node.data}")(*node.children)

    def on_literal(self, number: Token) -> Value:
        raise EntryError("has a matrix where an entry should stand.")

    def formula(self, name: str, arguments: Node) -> Formula | None:
        """Return the function that the text defines under this name, if there is one."""
        return None

    def is_vector(self, name: str) -> bool:
        """Return whether a name that has no value stands for a vector of variables, and not for one."""
        return False

    def on_number(self, text: Token) -> Value:
        return Form(constant=literal(str(text)))

    def on_imaginary(self, text: Token) -> Value:
        return Form(constant=literal(str(text)) * IMAGINARY)

    def on_unit(self, letter: Token) -> Value:
        self.usage.units.add(str(letter))
        return Form(constant=IMAGINARY)

    def on_pi(self) -> Value:
        return Form(constant=Approx(complex(cmath.pi)), of_pi=ONE)

    def on_name(self, name: Token) -> Value:
        return Form.variable(str(name))

    def on_string(self, text: Token) -> Value:
        return str(text)

    def on_identity(self, size: Token) -> Value:
        sides = [Form.of(int(side[:MAX_DIGITS])) for side in size.split()]
        return self.call("eye", sides) if sides else Identity()

    def on_zeros(self, size: Token) -> Value:
        sides = [int(side[:MAX_DIGITS]) for side in size.split()]
        return Blank((sides[0], sides[-1])) if sides else NOTHING

    def on_group(self, inner: Node) -> Value:
        return self.value(inner)

    def on_with_sign(self, sign: Token, x: Node) -> Value:
        return self.algebra.linear(Form.negated, self.value(x)) if sign == "-" else self.value(x)

    def on_sum(self, first: Node, *rest: Any) -> Value:
        signs, terms = ["+", *rest[::2]], [self.value(node) for node in (first, *rest[1::2])]
        return self.operators.total(signs, terms)

    def on_tensor(self, *factors: Node) -> Value:
        return reduce(self.algebra.kron, map(self.value, factors))

    def on_product(self, first: Node, *rest: Any) -> Value:
        """Multiply and divide from left to right. Factors without a sign between them must leave no doubt."""
        result, before, operator, divided = self.value(first), first, "", False
        for node in rest:
            if isinstance(node, Token):
                operator = str(node)
                continue
            factor = self.value(node)
            if not operator:
                _require_clear_product(before, result, node, factor, divided)
            elif self.dialect is dialects.C and operator == "/" and before is first:
                _require_no_rounding(first, node)
            result = self.operators.operate(operator, result, factor)
            before, operator, divided = node, "", "/" in operator
        return result

    def on_fraction(self, x: Node, y: Node) -> Value:
        return self.operators.operate("/", self.value(x), self.value(y))

    def on_root(self, degree: Node, x: Node) -> Value:
        return self.call("root", [self.value(x), self.value(degree)])

    def on_raised(self, x: Node, y: Node) -> Value:
        base, exponent = self.value(x), self.value(y)
        by_cells = x.data == "method" and x.children[1] == "cells"
        return self.operators.power(base, exponent, by_cells)

    def on_exponential(self, x: Node) -> Value:
        exponent = self.value(x)
        if not isinstance(exponent, Form):
            raise EntryError("has a matrix in an exponent.", "^")
        return exponent.exp()

    def on_piped(self, x: Node, name: Token) -> Value:
        if name.lower() in FUNCTIONS:
            return self.on_function(Token("FUNCTION", FUNCTIONS[name.lower()]), x)
        if not functions.is_function(name, self.dialect):
            raise UnknownFunction.named(name)
        return self.call(name, [self.value(x)])

    def on_method(self, x: Node, name: Token) -> Value:
        return self.on_function(name, x)

    def on_function(self, name: Token, x: Node) -> Value:
        return self.function(str(name), self.value(x))

    def function(self, name: str, x: Value) -> Value:
        """Apply a function of one value that is known in every notation, such as sqrt, conj or a transpose."""
        if name in _OF_CONSTANTS:
            return self.algebra.each(_OF_CONSTANTS[name], x)
        if name == "minus":
            return self.algebra.linear(Form.negated, x)
        if name == "T" and isinstance(x, Form) and (blocks := [v for v in x.names if v[0].isupper()]):
            raise EntryError(
                f"transposes {blocks[0]}, so that is a block, but the text does not define it.", blocks[0]
            )
        if name in ("T", "transpose", "adjoint"):
            x = self.call("transpose", [x])
        if name in ("T", "transpose", "cells"):
            return x
        if isinstance(x, Form):  # a dash on a whole matrix is often meant as a mere transpose
            self.usage.conjugated.update(x.names)
        return self.algebra.linear(_LINEAR.get(name, Form.conjugate), x)

    def call(self, name: str, arguments: Sequence[Value], keywords: dict[str, Value] | None = None) -> Value:
        """Call a function of the table in `functions`."""
        if functions.TABLE[name.lower()] is functions.TABLE["adjoint"] and len(arguments) == 1:
            return self.function("adjoint", arguments[0])
        return functions.apply(functions.Call(str(name), self.algebra, self.dialect), arguments, keywords or {})

    def on_call(self, name: Token, arguments: Node) -> Value:
        return self.call(name, *self.arguments(arguments))

    def on_method_call(self, x: Node, name: Token, arguments: Node) -> Value:
        plain, keywords = self.arguments(arguments)
        return self.call(name, [self.value(x), *plain], keywords)

    def arguments(self, node: Any) -> tuple[list[Value], dict[str, Value]]:
        """Return the values of a call's arguments: those by place, and those by keyword."""
        given = [x for x in node.children if x is not None]
        keywords = {str(x.children[0]): self.value(x.children[1]) for x in given if x.data == "keyword"}
        return [self.value(x) for x in given if x.data != "keyword"], keywords

    def on_keyword(self, name: Token, x: Node) -> Value:
        raise EntryError("has “=” in a place where it makes no sense.", "=")

    def span(self, *ends: Node | None) -> Range:
        """Return the range with these ends, which stand in the order of the dialect."""
        forms = [None if end is None else self.value(end) for end in ends]
        is_compound = any(x is not None and x.data in ("sum", "product", "with_sign") for x in ends)
        unclear = is_compound and self.dialect is dialects.R  # There a colon binds tighter than in our grammar.
        if unclear or not all(x is None or isinstance(x, Form) for x in forms):
            raise EntryError("has a range whose ends are not understood.", ":")
        if forms[2:] and not self.dialect.row_major:
            forms = [forms[0], forms[2], forms[1]]  # the step stands in the middle
        return Range(*forms)  # type: ignore[arg-type]

    def on_range(self, *ends: Node | None) -> Value:
        return self.variables.vector(indexing.members(self.span(*ends), self.dialect, self.algebra))

    def indices(self, node: Any) -> list[Index]:
        """Return what stands in the brackets of an index. An empty place is a whole axis."""
        return [
            Range() if x is None else self.span(*x.children) if x.data == "range" else self.value(x)
            for x in node.children
        ]

    def parsed_indices(self, text: str, bracket: str) -> Node:
        """Parse the indices on the left of an assignment."""
        tokens = scan(self.plain(text), replace(self.context, units=False))
        closing = ")]}"["([{".find(bracket)]
        indexed = [("NAME", "x", ""), ("INDEX", bracket, bracket), *tokens, ("_CLOSE", ")", closing)]
        return tree_of(indexed).children[-1]

    def operand(self, node: Node) -> Value:
        """Return the value of what an index picks from."""
        return self.value(node)

    def starts_with_definition(self, node: Any) -> bool:
        """Return whether an operand, past its marks and indices, is a name that the text defines."""
        while node.data in ("subscript", "index", "method", "group", "function"):
            node = node.children[1 if node.data == "function" else 0]
        return bool(node.data == "defined")

    def on_index(self, x: Any, bracket: Token, arguments: Node) -> Value:
        marked = x.data in ("method", "function")  # as in A^*(x, y)
        called, mark = x.children[:: 1 if x.data == "method" else -1] if marked else (x, "cells")
        while called.data == "group":
            called = called.children[0]
        if called.data == "defined" and (formula := self.formula(str(called.children[0]), arguments)):
            return self.function(str(mark), formula(*self.arguments(arguments)))
        return self.picked(self.operand(x), x, bracket, arguments)

    def picked(self, value: Value, x: Node, bracket: str, arguments: Node) -> Value:
        """Return what some indices pick from the value of `x`."""
        indices = self.indices(arguments)
        lone = indices[0] if len(indices) == 1 and not isinstance(indices[0], Range) else None
        if self.dialect.prose and lone is not None and bracket == "(":
            of_matrix = isinstance(lone, Form) and lone.integer and not isinstance(value, Form)
            picks = of_matrix or (isinstance(lone, Form) and not self.starts_with_definition(x))
            if not picks:
                return self.operators.operate("", value, lone)
        if isinstance(value, Items):
            if lone is not None and isinstance(lone, Form):
                (place,) = np.atleast_1d(indexing.positions(lone, len(value.items), self.dialect, self.algebra))
                return value.items[int(place)]
        elif isinstance(value, Form):
            return self.named_by(index_form(bracket, indices), value, self.variables.item(value, indices))
        return indexing.picked(self.algebra.array(value), indices, self.dialect, self.algebra)

    def on_subscript(self, x: Node, index: Token) -> Value:
        value = self.value(x)
        if isinstance(value, Array) and x.data in ("group", "literal", "method"):
            return value  # a subscript on a matrix gives its size
        if not isinstance(value, Form):
            raise EntryError("has a subscript on a matrix.", "_")
        form = SUPERSCRIPT if index.startswith("(") else SUBSCRIPT
        return self.named_by(form, value, self.variables.subscripted(value, str(index)))

    def named_by(self, form: str, stem: Form, item: Value) -> Value:
        """Record how the name of a variable was written, since two forms may give one name."""
        if isinstance(item, Form):
            self.usage.forms.update((name, form) for name in item.names if name not in stem.names)
        return item


def _require_clear_product(before: Node, x: Value, after: Node, y: Value, divided: bool) -> None:
    """Refuse two things that stand side by side, with no sign between them, if their meaning is unclear."""
    is_constant = isinstance(y, Form) and not y.terms
    if divided and is_constant and (not isinstance(x, Form) or x.terms or after.data != "unit"):
        raise EntryError("is ambiguous: a/bc may mean a/(bc) or (a/b)c. Add brackets.")
    follows_zero = before.data == "number" and isinstance(x, Form) and x.is_zero
    if follows_zero or (after.data == "number" and isinstance(x, Form) and (x.terms or before.data == "number")):
        raise EntryError("looks like two entries: a separator or an operator is missing.")


def _require_no_rounding(numerator: Any, denominator: Any) -> None:
    """Refuse a quotient of two integers, since in C 1/2 is 0."""
    sides = numerator.children[1] if numerator.data == "with_sign" else numerator, denominator
    if all(x.data == "number" and x.children[0].isdigit() for x in sides):
        raise EntryError("divides two integers, which rounds in this language. Write it as in 1.0/2.", "/")
