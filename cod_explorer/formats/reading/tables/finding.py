"""Finds the matrices that a text writes out, whichever way it lays them out."""

import re

from cod_explorer.formats.reading import dialects
from cod_explorer.formats.reading.dialects import Dialect
from cod_explorer.formats.reading.expressions import functions
from cod_explorer.formats.reading.expressions.vocabulary import MATRIX
from cod_explorer.formats.reading.options import Refusal
from cod_explorer.formats.reading.separators import pieces
from cod_explorer.formats.reading.source.positions import Rewritten
from cod_explorer.formats.reading.tables import brackets, grid, latex, typst
from cod_explorer.formats.reading.tables.rows_and_cells import Row, Table

_FILLING = re.compile(
    r"(?m)(?:^[^\S\n]*+|[;,:{]\s*+)[\w.]++\s*+(?:\(.{1,80}\)|\[.{1,80}\]|\{.{1,20}\})\s*(?:=(?!=)|<-)"
)
# An assignment as code writes it, which a title such as "N = 2" is not: with an arrow, a bracket or a semicolon.
_STATEMENT = re.compile(r"(?m)^[ \t]*+(?:\w++ ){0,3}[\w.]++[ \t]*+(?:<-|:?=.*(?:[(\[{]|;[ \t]*+$))")
_OPENS_MATRIX = re.compile(r"(?m)(?:^[ \t]*+|[=(]\s*+)(?:\[|\{\s*+\{)")
_CALL = re.compile(r"\b(\w++)[(\[]")
_SPACED_STAR = re.compile(r"\*(?<=[\w)\]]\*)(?:[ \t]+[\w(]|[ \t]*-[\w(])")
_STAR_OF_CONJUGATE = re.compile(r"[\w)](?<!import )\*(?:[ \t]*(?:[;,\])}\n+/]|$)|[ \t]+[-*][ \t])")
_MAY_HOLD_TABLE = re.compile(
    r"(?<![\w\])}'])\[|(?<![\w_^}])\{[^{}]*[,{]|(?<!\w)\(.*,|\b(?:return|Num|Any)\[", re.DOTALL
)
_LIST_IN_LATEX = re.compile(
    r"(?:\\left|\\[bB]igg?l?|(?<![\w}\])]))\[(?P<inside>[^\[\]]*?)(?:\\right|\\[bB]igg?r?)?\]"
)
_SPACE_IN_LATEX = re.compile(r"(?:(?:(?<!\s)\s++)?(?:\\q?quad|\\[;: ]|~|,(?<!\\,))\s*+)+")


def stars_may_multiply(text: str) -> bool:
    """Return whether the text has a star as in x* 2 or x*-1, and none that can only conjugate."""
    return bool(_SPACED_STAR.search(text)) and not _STAR_OF_CONJUGATE.search(text)


def found_in(
    text: str, dialect: Dialect, entries_only: bool, stars_multiply: bool
) -> tuple[Dialect, list[Table]] | None:
    """Return the tables of a text, and its dialect, which is plain if it is a grid. None means no matrix."""
    if dialect is dialects.LATEX and (tables := latex.find(text) or latex.bare_rows(text)):
        return dialect, tables
    dialect = dialects.dialect_of_code(text) if dialect is dialects.LATEX else dialect
    if dialect is dialects.TYPST and (tables := typst.find(text)):
        return dialect, tables
    try:
        tables = brackets.find(text, dialect, stars_multiply and not dialect.prose)
    except brackets.NestedTooDeep:
        raise
    except Refusal as refusal:
        # A bracket in a cell of a grid is reported as that cell's fault, and one in its title is none.
        if _OPENS_MATRIX.search(text, 0, refusal.offset + 2) or _STATEMENT.search(text):
            raise
    else:
        if (written := _in_brackets(text, dialect, tables)) is not None:
            return dialect, written
    tables = grid.find(text, entries_only)
    return (dialects.PLAIN, tables) if tables and not _is_program(text, tables) else None


def _in_brackets(text: str, dialect: Dialect, tables: list[Table]) -> list[Table] | None:
    """Return the tables that brackets hold, or None if the text is rather a grid, with a row on each line."""
    if any(table.sure or table.is_two_dimensional for table in tables) or _builds_matrix(text, dialect, tables):
        return tables
    line = text.strip().rstrip(";")
    if "\n" in line:
        return None
    if len(tables) == 1 and tables[0].rows:
        return tables
    if "[" not in line and ";" in line and re.search("[ ,]", line.split(";")[0].strip()):  # X = a b; c d
        start = text.find("=") + 1
        (table,) = brackets.find(f"{' ' * start}[{text[start:]}]"[1:] if start else f"[{text}]", dialects.PLAIN)
        table.start, table.stop = start, len(text)
        return [table]
    return None


def _is_program(text: str, grids: list[Table]) -> bool:
    """Return whether what passes for grids are only the lines between the statements of a program.

    Any lone word would pass. So beside a statement, as below the definition of a constant, there must be a block
    of several rows and columns that no bracket encloses.
    """
    outside = Rewritten(text, [(table.start, table.stop, MATRIX) for table in grids]).text
    if not _STATEMENT.search(outside):
        return False
    is_enclosed = any(MATRIX in line and "\n" in line for _, line in pieces(outside, r"\n"))
    return is_enclosed or not any(table.is_two_dimensional for table in grids)


def _builds_matrix(text: str, dialect: Dialect, tables: list[Table]) -> bool:
    """Return whether it is a program that builds its matrix without writing it out."""
    if "=" not in text and "<-" not in text and "\n" in text.strip():
        return False
    if _FILLING.search(text) or any(functions.builds_matrix(name, dialect) for name in set(_CALL.findall(text))):
        return True
    return bool(tables) and all(re.search(r"(?:=|<-).*$", text[max(0, x.start - 80) : x.start]) for x in tables)


def within(text: str, offset: int, dialect: Dialect, stars_multiply: bool) -> tuple[str, list[Table]]:
    """Return the text with a sign in place of each matrix that is written out in it, and those matrices."""
    try:
        if dialect is dialects.LATEX:
            tables = (latex.find(text) if "matrix" in text or "\\begin" in text else []) or _lists_in_latex(text)
        elif dialect is dialects.TYPST:
            tables = typst.find(text)
        else:
            tables = brackets.find(text, dialect, stars_multiply) if _MAY_HOLD_TABLE.search(text) else []
    except Refusal:
        return text, []  # the scanner names the bracket
    if not tables:
        return text, []
    for row in (row for table in tables for row in table.rows):
        row.offset += offset
    return Rewritten(text, [(table.start, table.stop, MATRIX) for table in tables]).text, tables


def _lists_in_latex(text: str) -> list[Table]:
    """Find [A, B] and [A; B]. Square brackets without a separator only group."""
    tables = []
    for found in _LIST_IN_LATEX.finditer(text) if "[" in text else ():
        lines = re.split(r"(?<!\\);", found["inside"])
        rows = [Row(found.start(), _SPACE_IN_LATEX.split(line.strip())) for line in lines]
        is_balanced = all(x.count("{") == x.count("}") for row in rows for x in row.cells)
        if is_balanced and (rows[1:] or rows[0].cells[1:]):
            tables.append(Table(rows, found.start(), found.end(), sure=False))
    return tables
