"""Translates the expressions of MATLAB into our trees.

The grammar of tree-sitter groups powers otherwise than MATLAB, so all operators are grouped anew.
"""

import re
from collections import deque

import tree_sitter

from cod_explorer.formats.reading import dialects
from cod_explorer.formats.reading.expressions.indexing import END
from cod_explorer.formats.reading.expressions.syntax import Token
from cod_explorer.formats.reading.parsing.masked_text import written
from cod_explorer.formats.reading.parsing.program import Node, node, unknown
from cod_explorer.formats.reading.tables.rows_and_cells import Row, Table

Syntax = tree_sitter.Node
_OPERATIONS = (
    *("binary_operator", "unary_operator", "postfix_operator", "not_operator"),
    *("comparison_operator", "boolean_operator", "range"),
)
_LEVELS = [("||",), ("&&",), ("|",), ("&",), ("==", "~=", "<", "<=", ">", ">="), (":",), ("+", "-", ".+", ".-")]
_LEVELS += [("*", "/", "\\", ".*", "./", ".\\")]  # from the loosest to the tightest; signs and powers follow
_TYPE_NAMES = ("'sym'", "'double'", "'single'")


def inside(part: Syntax) -> list[Syntax]:
    """Return the parts of a piece of syntax, without its punctuation and comments."""
    return [x for x in part.named_children if x.type not in ("comment", "line_continuation")]


class Expressions:
    """Translates each kind of syntax by its method `of_<kind>`."""

    def __init__(self, text: str) -> None:
        self.text = text

    def source(self, part: Syntax) -> str:
        """Return the text of a piece of syntax."""
        return self.text[part.start_byte : part.end_byte]

    def lowered(self, part: Syntax) -> Node:
        """Return the tree of a whole expression, however deep it is nested."""
        try:
            return self.lower(part)
        except RecursionError:
            return unknown("is nested too deeply")

    def lower(self, part: Syntax) -> Node:
        """Return the tree of a part of an expression."""
        if part.type in _OPERATIONS:
            return _grouped(self.operands_and_signs(part), 0)
        if lower := getattr(self, f"of_{part.type}", None):
            return lower(part)
        return unknown("is not understood", *map(self.lower, inside(part)))

    def operands_and_signs(self, operation: Syntax) -> deque[Node | str]:
        """Return what a chain of operators holds, in the order in which it is written."""
        found: deque[Node | str] = deque()
        pending = [operation]
        while pending:
            part = pending.pop()
            if part.type in _OPERATIONS:
                pending += reversed(part.children)
            elif part.type not in ("comment", "line_continuation"):
                found.append(self.lower(part) if part.is_named else part.type)
        return found

    def of_number(self, part: Syntax) -> Node:
        found = re.fullmatch(r"([0-9]++\.?[0-9]*|\.[0-9]+)(?:[eEdD]([-+]?[0-9]+))?([ijIJ]?)", self.source(part))
        if not found:
            return unknown("has a number that is not understood")
        digits = f"{found[1]}e{found[2]}" if found[2] else found[1]
        return node("imaginary" if found[3] else "number", Token("NUMBER", digits))

    def of_identifier(self, part: Syntax) -> Node:
        return node("variable", self.source(part))

    def of_end_keyword(self, part: Syntax) -> Node:
        return node("variable", END)

    def of_spread_operator(self, part: Syntax) -> Node:
        return node("range", None, None)

    def of_string(self, part: Syntax) -> Node:
        return node("string", Token("STRING", self.source(part)[1:-1]))

    def of_parenthesis(self, part: Syntax) -> Node:
        return node("group", self.lower(inside(part)[0]))

    def of_matrix(self, part: Syntax) -> Node:
        """Return the table of a matrix, or of a cell array, which is a list of its items."""
        strings = [x for row in inside(part) for x in inside(row) if x.type == "string"]
        has_quoted_rows = part.type == "matrix" and len(strings) == len(inside(part)) > 1
        if has_quoted_rows and re.search(r"['\"]\s*-", self.source(part)):
            return written(self.source(part), dialects.MATLAB, part.start_byte)  # ['a b'; '-b a']
        table = Table([], part.start_byte, part.end_byte)
        for row in inside(part):
            if cells := inside(row):
                table.add_parsed_row(row.start_byte, zip(map(self.source, cells), cells), self.lower)
        if part.type == "cell":
            table.form = "list"
            table.rows = [Row(part.start_byte, [x for row in table.rows for x in row.cells])] if table.rows else []
        table.sure = len(table.rows) > 1
        return node("table", table)

    of_cell = of_matrix

    def of_function_call(self, part: Syntax, owner: str = "") -> Node:
        """Translate a name with brackets. Only its value can tell whether they call it or pick from it."""
        callee = inside(part)[0]
        given = [x for y in part.children if y.type == "arguments" for x in inside(y)]
        texts = [self.source(x) if x.type == "string" else "" for x in given]
        given = [x for x, text in zip(given, texts) if text not in _TYPE_NAMES]
        given = given[: texts.index("'like'")] if "'like'" in texts else given
        bracket = "{" if part.children[-1].type == "}" else "("
        if self.source(callee) in ("sym", "str2sym") and texts and texts[0][1:].lstrip().startswith("["):
            return written(texts[0][1:-1], dialects.MATLAB, given[0].start_byte + 1)
        arguments = node("arguments", *map(self.lower, given))
        if any(x.type == "=" for y in part.children if y.type == "arguments" for x in y.children):
            arguments.children.append(unknown("has an argument with a name"))
        if callee.type != "identifier":
            picked = self.of_function_call(callee, owner) if callee.type == "function_call" else self.lower(callee)
            return node("index", picked, bracket, arguments)
        name = owner + self.source(callee)
        if bracket == "{":
            return node("index", node("variable", name), "{", arguments)
        return node("apply", name, arguments)

    def of_field_expression(self, part: Syntax) -> Node:
        """Translate a field of a structure, which is a name of its own, such as code.G."""
        *owners, last = inside(part)
        if all(x.type == "identifier" for x in owners):
            owner = "".join(f"{self.source(x)}." for x in owners)
            if last.type == "identifier":
                return node("variable", owner + self.source(last))
            if last.type == "function_call":
                return self.of_function_call(last, owner)
        return unknown("has a field that cannot be followed", *map(self.lower, owners))


def _grouped(parts: deque[Node | str], level: int) -> Node:
    """Take from the front of `parts` an expression whose operators are at least as tight as this level."""
    if level == len(_LEVELS):
        return _signed(parts, with_powers=True)
    operands, signs = [_grouped(parts, level + 1)], []
    while parts and isinstance(parts[0], str) and parts[0] in _LEVELS[level]:
        signs.append(str(parts.popleft()))
        operands.append(_grouped(parts, level + 1))
    result = operands[0]
    if not signs:
        return result
    if signs[0] == ":":
        if signs[2:]:
            return unknown("has a range of ranges, which is not understood", *operands)
        return node("range", *operands)
    if signs[0][-1] in "+-":
        return node("sum", result, *(x for sign, term in zip(signs, operands[1:]) for x in (sign[-1], term)))
    if signs[0][0] in "&|":
        return node("logic", "and" if signs[0][0] == "&" else "or", *operands)
    for sign, operand in zip(signs, operands[1:]):
        result = node("operation" if sign in _LEVELS[-1] else "compare", sign.replace("~", "!"), result, operand)
    return result


def _signed(parts: deque[Node | str], with_powers: bool) -> Node:
    """Take an operand with its signs and powers from the front of `parts`.

    Powers and dashes bind tighter than a sign before them, and group from the left: 2^-1^2 is (2^-1)^2.
    """
    first = parts.popleft() if parts else unknown("is not complete")
    if isinstance(first, str):
        operand = _signed(parts, with_powers)
        return node("with_sign", first, operand) if first in "+-" else node("not", operand)
    while with_powers and parts and isinstance(parts[0], str) and parts[0] in ("^", ".^", "'", ".'"):
        if (sign := str(parts.popleft())).endswith("^"):
            first = node("operation", sign, first, _signed(parts, with_powers=False))
        else:
            first = node("function", Token("METHOD", "adjoint" if sign == "'" else "transpose"), first)
    return first
