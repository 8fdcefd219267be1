"""Finds what code writes out in brackets: [a b; c d], lists, lists of lists, and lists of strings."""

from __future__ import annotations

import re
from dataclasses import dataclass, field

from cod_explorer.formats.reading import dialects
from cod_explorer.formats.reading.dialects import Dialect
from cod_explorer.formats.reading.options import MAX_NESTING, Refusal
from cod_explorer.formats.reading.separators import cut, pieces
from cod_explorer.formats.reading.tables.rows_and_cells import Row, Table, by_spaces, has_bare_constants
from cod_explorer.model.core import progress

_STRING = re.compile(r""""[^"\n]*"|'[^'\n]*'""")
_STRINGS = re.compile(rf"(?:\s*(?:{_STRING.pattern})\s*[,;]?)++\s*")
# Julia may put a type before the brackets, as in Num[a b; c d], and SymPy the sizes, as in Matrix(2, 2, [a, …]).
_TYPE = re.compile(r"\b(?:ComplexF(?:32|64)|Complex\{\w+\}|Float(?:32|64)|Int(?:64)?|Any|Num|Sym)$")
_FLAT = re.compile(r"Matrix\(\s*([0-9]{1,6}\s*,\s*([0-9]{1,6})\s*,\s*)$")
_MESSAGE = r"""(?<=[(,=]) ?(?:"[^"\n]{0,400}"|'[^'\n]{0,400}')(?=[ \t]*[,;)\n])"""
# Brackets around one word, as in conj(z1) and s[0], cannot hold a matrix.
# The look ahead only saves time, by passing over most characters at once.
_BRACKET = re.compile(
    rf"""(?=[()\[\]{{}}"']| ["'])(?:(?<=\w)(?:\(\w+\)|\[\w+\])|([(\[{{])|([)\]}}])|({_MESSAGE}))"""
)
_LOOK_BACK = 40  # characters


class NestedTooDeep(Refusal):
    """The text passes the limit on nesting, whether it is a program or a grid."""


@dataclass
class _Group:
    """A pair of brackets, with the pairs that stand directly inside it."""

    start: int
    stop: int = 0  # just past the closing bracket
    children: list[_Group] = field(default_factory=list)


def find(text: str, dialect: Dialect, stars_multiply: bool = False) -> list[Table]:
    """Return the outermost tables. What their cells hold is found when those are read."""
    finder = _Finder(text, dialect, stars_multiply)
    return [table for group in progress.steps(_groups(text)) for table in finder.tables(group)]


def _groups(text: str) -> list[_Group]:
    """Return the outermost pairs of brackets. Refuse a bracket that is left open, or closed by another kind."""
    stack, at, count = [_Group(0)], 0, 0
    while match := _BRACKET.search(text, at):
        at, count = match.end(), count + 1
        if count % 4096 == 0:
            progress.report(at / len(text))
        if match[3] and re.fullmatch(r" ?.\[.*\].", match[3]):  # a matrix in quotes
            at = match.start() + match[3].index("[")
        elif match[1]:
            stack.append(_Group(match.start()))
            if len(stack) > MAX_NESTING + 1:
                raise NestedTooDeep(f"brackets are nested more than {MAX_NESTING} deep.", match.start())
        elif match[2] and len(stack) > 1:
            group = stack.pop()
            if text[group.start] + match[2] not in "()[]{}":
                raise Refusal(f"this “{text[group.start]}” is closed by “{match[2]}”.", group.start)
            group.stop = match.end()
            stack[-1].children.append(group)
    if len(stack) > 1:
        raise Refusal(f"this “{text[stack[-1].start]}” is never closed.", stack[-1].start)
    return stack[0].children


class _Finder:
    """Decides what each pair of brackets is in one language."""

    def __init__(self, text: str, dialect: Dialect, stars_multiply: bool) -> None:
        self.text, self.dialect, self.stars_multiply = text, dialect, stars_multiply

    def inside(self, group: _Group) -> str:
        return self.text[group.start + 1 : group.stop - 1]

    def is_list_of_rows(self, group: _Group) -> bool:
        """Return whether the brackets hold nothing but rows in brackets, as [[a, b], [c, d]] does."""
        starts = [group.start + 1, *(child.stop for child in group.children)]
        stops = [*(child.start for child in group.children), group.stop - 1]
        gaps = [self.text[start:stop] for start, stop in zip(starts, stops)]
        if not group.children or any(gap.strip(" \t\n,;") for gap in gaps):
            return False
        if self.text[group.start] == "(" and len(group.children) == 1:
            return False
        if self.dialect in (dialects.MATLAB, dialects.JULIA, dialects.PLAIN) and self.text[group.start] != "(":
            parting = "[;\n]" if self.dialect is dialects.MATLAB else "[,;\n]"
            if not all(re.search(parting, gap) for gap in gaps[1:-1]):
                return False
            if any(len(pieces(self.inside(x).strip(), r";|(?<!,)\n")) > 1 for x in group.children):
                return False  # they are blocks
        return all(self.text[x.start] != "(" or len(cut(self.inside(x), ",")) > 1 for x in group.children)

    def tables(self, group: _Group) -> list[Table]:
        """Return the table that these brackets are, or else the tables inside them."""
        text, inside = self.text, self.inside(group)
        before = text[max(0, group.start - _LOOK_BACK) : group.start]
        typed = _TYPE.search(before) if text[group.start] == "[" else None
        table = Table([], group.start - len(typed[0]) if typed else group.start, group.stop)
        may_be_factor = re.search(r"(?:\b[0-9.]+|return|\))$", before) or before[-1:] + text[group.start] == "]{"
        follows_value = bool(re.match(r"[\w\])}^]", before[-1:])) and not typed
        called = follows_value or before[-1:] + text[group.start] == "@("  # It holds arguments or indices.
        if _STRINGS.fullmatch(inside) and (not called or re.search(r"(?:[mM]at(?:rix)?|sym)$", before)):
            return self.of_strings(group, table, called)
        free = not called or bool(may_be_factor)
        if free and self.is_list_of_rows(group) and not any(map(self.is_list_of_rows, group.children)):
            table.rows = self.rows([(x.start + 1, self.inside(x)) for x in group.children], listed=True)
            table.form = "rows"
            return [table] if table.rows else []
        filled = free and self.fill(group, table, before)
        stands_alone = table.sure or not called or before.endswith("return")
        if filled and stands_alone and not self.is_collection(group, table):
            return [table]
        return [table for child in group.children for table in self.tables(child)]

    def of_strings(self, group: _Group, table: Table, called: bool) -> list[Table]:
        """Return the table whose rows are strings, as in ['a b'; '-b a'] or np.matrix("a b; -b a")."""
        spans = [(group.start + 2 + x.start(), x[0][1:-1]) for x in _STRING.finditer(self.inside(group))]
        table.rows = self.rows([(start + at, line) for start, string in spans for at, line in pieces(string, ";")])
        table.sure = len(table.rows) > 1 and any(len(row.cells) > 1 for row in table.rows)
        if called:
            table.start, table.stop = table.start + 1, table.stop - 1
        return [table] if table.rows else []

    def fill(self, group: _Group, table: Table, before: str) -> bool:
        """Give the table its rows. Return False if these brackets only group, or hold statements."""
        inside, bracket = self.inside(group), self.text[group.start]
        if flat := _FLAT.search(before):
            cells, width = cut(inside.rstrip(", \n"), ","), max(int(flat[2]), 1)
            table.rows = [Row(group.start, cells[i : i + width]) for i in range(0, len(cells), width)]
            table.start -= len(flat[1])
            return True
        lines = [(group.start + 1 + at, line) for at, line in pieces(inside, r"[;\n]") if line.strip()]
        if bracket != "[" and ("=" in inside or "<-" in inside or (bracket == "{" and pieces(inside, ":")[1:])):
            return False
        if bracket == "[" and self.dialect in (dialects.MATHEMATICA, dialects.R) and len(lines) <= 1:
            return False  # There it holds arguments or indices.
        if (items := self.items_of_list(group, lines, before)) is not None:
            table.rows, table.form, table.sure = [Row(group.start + 1, items)] if lines else [], "list", False
            if lines and len(items) == 1 and bracket == "[" and not re.search(r"\bfor\b", inside):
                table.rows = self.rows(lines, listed=True)
            return True
        table.rows = self.rows(lines)
        table.sure = bracket == "[" and len(table.rows) > 1
        several = len(table.rows) > 1 and len(table.rows[0].cells) > 1
        return bracket == "[" or (several and not any(x.sure for y in group.children for x in self.tables(y)))

    def items_of_list(self, group: _Group, lines: list[tuple[int, str]], before: str) -> list[str] | None:
        """Return the items, if these brackets are a list in this language or one of MATLAB's cell arrays."""
        inside, bracket = self.inside(group), self.text[group.start]
        if self.dialect is dialects.MATLAB and bracket == "{" and before.rstrip().endswith("="):
            return by_spaces(re.sub(r"(?<=\])\s*[;\n]", " ", inside))
        if not self.dialect.row_major and self.dialect is not dialects.JULIA:
            return None
        is_stacked = ";" in inside or any(not line.rstrip().endswith((",", *"+-*/")) for _, line in lines[:-1])
        if is_stacked and len(lines) > 1:
            return None
        own = "{" if self.dialect is dialects.MATHEMATICA else "["
        is_list = (self.dialect.row_major and bracket == own) or len(pieces(inside, ",")) > 1
        return cut(inside.rstrip(", \n"), ",") if is_list else None

    def is_collection(self, group: _Group, table: Table) -> bool:
        """Return whether the table is a list of designs, which are then offered one by one."""
        if table.form != "list" or re.search(r"\(\s*$|\w\[$", self.text[max(0, group.start - 9) : group.start]):
            return False
        members = [x for child in group.children for x in self.tables(child)]
        return bool(members) and all(x.sure and x.has_variables and x.is_two_dimensional for x in members)

    def rows(self, lines: list[tuple[int, str]], listed: bool = False) -> list[Row]:
        """Cut each line into cells.

        In a list of lists, commas alone separate. In MATLAB spaces do too, unless that leaves no matrix.
        """
        lines = [(offset, line) for offset, line in lines if line.strip()]
        by_commas = [cut(line.rstrip().removesuffix(","), ",") for _, line in progress.steps(lines)]
        cells = by_commas
        distinct = set().union(*by_commas)
        has_spaces = any(" " in x or "\t" in x for x in distinct)
        if has_spaces and not (listed and any(len(row) > 1 for row in by_commas)):
            cells = [by_spaces(line, self.stars_multiply) for _, line in progress.steps(lines)]
            sound = len({len(row) for row in cells}) == 1 and not has_bare_constants(cells)
            one_column = all(len(row) == 1 for row in by_commas)
            even = len({len(row) for row in by_commas}) == 1 and not one_column
            if not sound and (even or (listed and one_column)) and not _are_numbers(cells):
                cells = by_commas
        if any("'" in x[:1] or '"' in x for x in distinct) or cells is not by_commas:
            cells = [[x[1:-1] if x[:1] in "'\"" and _STRING.fullmatch(x) else x for x in row] for row in cells]
        return [Row(offset, row) for (offset, _), row in zip(lines, cells)]


def _are_numbers(rows: list[list[str]]) -> bool:
    """Return whether every cell is a plain number, as in a table of signed integers."""
    return all(re.fullmatch(r"[-+]?[0-9.]*[ij]?(?:[-+]1?[ij])?", cell) for row in rows for cell in row)
