"""A design as it stands in the editor."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field

from cod_explorer.formats.reading.entry import read_cell
from cod_explorer.formats.reading.options import EntryError
from cod_explorer.model.core import edits
from cod_explorer.model.core.design import Design, Entry
from cod_explorer.model.core.sparse import Cell
from cod_explorer.wording.entries import typed_entry
from cod_explorer.wording.equation import Equation

_SMALL = 30_000  # terms, of which a copy costs a few milliseconds


@dataclass(frozen=True, eq=False)
class Draft:
    """A draft is a design and the cells changed since.

    A large design is not copied for each edit. Its undo steps share one base, and a worker builds the whole.
    """

    base: Design
    changes: Mapping[Cell, Entry | str] = field(default_factory=dict)
    last_equation: Equation | None = None  # of the design that it was edited from, with its lines in today's order

    @property
    def shape(self) -> Cell:
        return self.base.shape

    @property
    def is_small(self) -> bool:
        return self.base.store.terms + len(self.changes) + len(self.base.variables) * 20 < _SMALL

    def build(self) -> Design:
        return edits.with_cells(self.base, self.changes) if self.changes else self.base

    def with_cells(self, cells: Mapping[Cell, Entry | str]) -> Draft:
        draft = Draft(self.base, {**self.changes, **cells})
        return Draft(draft.build()) if draft.is_small else draft

    def read(self, text: str) -> Entry | str:
        """Give the entry that the text means, or the text itself if it does not parse."""
        try:
            return read_cell(self.base, text)
        except EntryError:
            return text

    def cell(self, row: int, column: int) -> Entry | str:
        if (row, column) in self.changes:
            return self.changes[row, column]
        return self.base.unparsed.get((row, column)) or self.base.entry(row, column)

    def typed(self, row: int, column: int) -> str:
        content = self.cell(row, column)
        return content if isinstance(content, str) else typed_entry(self.base, content)

    def problem(self, row: int, column: int) -> str:
        """Say why the cell does not parse, if it does not."""
        if not isinstance(text := self.cell(row, column), str):
            return ""
        try:
            read_cell(self.base, text)
        except EntryError as error:
            return f"Row {row + 1}, column {column + 1} {error}"
        return f"Row {row + 1}, column {column + 1} has not been read yet. Enter it again."

    def colour_index(self, variable: str) -> int:
        return self.base.index.get(variable, len(self.base.variables))


def reread(design: Design) -> Design:
    """Read the cells again that did not parse, as is due when the kind has changed."""
    cells = {cell: Draft(design).read(text) for cell, text in design.unparsed.items()}
    return edits.with_cells(design, cells) if cells else design
