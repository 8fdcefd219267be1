"""A text with one sign in place of each matrix. The parsers of prose and of other languages cut it up."""

import re
from bisect import bisect_left

from cod_explorer.formats.reading.dialects import Dialect
from cod_explorer.formats.reading.expressions import spelling
from cod_explorer.formats.reading.expressions.vocabulary import MATRIX
from cod_explorer.formats.reading.outcome import Span
from cod_explorer.formats.reading.parsing.program import Node, Program, Written, node
from cod_explorer.formats.reading.source.positions import Rewritten
from cod_explorer.formats.reading.tables.finding import within
from cod_explorer.formats.reading.tables.rows_and_cells import Table


def written(text: str, dialect: Dialect, offset: int = 0) -> Node:
    """Return the node for an expression that is given as text, and that starts at this offset."""
    return node("written", Written(*within(text, offset, dialect, False), dialect))


class MaskedText:
    """A program's text with the sign ▦ in place of each table, so that no cell is mistaken for a statement.

    The parsers may blank parts of `text`, and keep its length. The spans that the methods take count in it.
    """

    def __init__(self, program: Program, tables: list[Table]) -> None:
        edits = [(table.start, table.stop, MATRIX.join(table.around)) for table in tables]
        self.program, self.dialect, self.tables = program, program.dialect, tables
        self.source = Rewritten(program.source.text.replace(MATRIX, "�"), edits)
        self.text = spelling.same_length(self.source.text)
        self.places = [start + len(table.around[0]) for start, table in zip(self.source.starts, tables)]

    def origin(self, span: Span) -> Span:
        """Return where a stretch stands in the program's text, without the spaces around it."""
        piece = self.text[slice(*span)]
        start, stop = span[1] - len(piece.lstrip()), span[0] + len(piece.rstrip())
        return self.source.before(start), self.source.before(max(start, stop), end=True)

    def value(self, span: Span, text: str | None = None) -> Node:
        """Return the node for the expression in this stretch, or for a respelling of it."""
        text = self.text[slice(*span)].strip() if text is None else text
        return node(
            "written", Written(re.sub(f"[\"']{MATRIX}[\"']", MATRIX, text), self.tables_in(*span), self.dialect)
        )

    def as_written(self, span: Span) -> str:
        """Return a stretch with its tables written out again."""
        return spelling.same_length(self.program.source.text[slice(*self.origin(span))])

    def tables_in(self, start: int, stop: int) -> list[Table]:
        """Return the tables whose signs stand in a stretch."""
        return self.tables[bisect_left(self.places, start) : bisect_left(self.places, stop)]

    def lists_values(self, value: Span) -> bool:
        """Return whether this is the first of several values, as in k = 1, 2, …, which defines nothing."""
        goes_on = re.compile(r"\s*,\s*(?:[-+]?[0-9]+\s*(?:[,.$]|$|\\)|\\[lc]?dots|\.\.\.|…|\\pi\b)")
        return bool(goes_on.match(self.text, value[1])) and not self.tables_in(*value)
