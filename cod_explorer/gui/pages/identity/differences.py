"""Finds the cells in which two designs of one shape differ, and draws the two with those cells framed."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from cod_explorer.gui.drawing import pictures
from cod_explorer.gui.drawing.marks import Marks
from cod_explorer.model.core import edits
from cod_explorer.model.core.design import Design
from cod_explorer.model.core.phrases import counted
from cod_explorer.model.core.scalars import ONE
from cod_explorer.model.core.sparse import Cell
from cod_explorer.model.core.store import is_full, peak, total

_FEW = 1 / 2  # of the cells that are not zero. C₂ and C₂⁻ differ in that share.
_MOST_RINGS = 128  # with more, the cells are too small for a ring each
_MOST_VEILED = 2**16  # cells, for each of which a veil holds a number
_STRENGTH_OF_EQUAL = 0.62  # at which a cell can still be read
_MOST_FLOATS = 2**22  # of a dense design, above which a copy is too dear for a hint
_ROUNDING = 1e-12  # of the largest coefficient: floats that are this close count as equal


class Difference(NamedTuple):
    cells: np.ndarray  # a row and a column for each
    are_few: bool
    is_last_variable: bool  # whether they are just the cells that hold it, as with C_k and C_k^-

    @property
    def has_rings(self) -> bool:
        return len(self.cells) <= _MOST_RINGS

    @property
    def marks(self) -> Marks:
        return Marks(highlights=tuple(map(tuple, self.cells.tolist())) if self.has_rings else ())

    def marks_with_veil(self, shape: Cell) -> Marks:
        """Give the frames, with the cells that agree a little paler."""
        if not self.has_rings or shape[0] * shape[1] > _MOST_VEILED:
            return self.marks
        strengths = np.full(shape, _STRENGTH_OF_EQUAL)
        strengths[tuple(self.cells.T)] = 1
        return replace(self.marks, strengths=strengths)

    @property
    def sentence(self) -> str:
        is_framed = self.has_rings or self.is_last_variable
        return f"They differ in {counted(len(self.cells), 'framed cell' if is_framed else 'cell')}."

    def picture_of(self, design: Design) -> pictures.Picture:
        if self.is_last_variable and not self.has_rings:
            return pictures.of_blocks(design, frames_last=True)
        return pictures.of_design(design)


def difference(a: Design, b: Design) -> Difference | None:
    """Give None if the two are equal, or differ in shape or in their variables."""
    if (a.shape, a.variables, a.kind.width) != (b.shape, b.variables, b.kind.width):
        return None
    if any(is_full(x.store) and x.store.terms > _MOST_FLOATS for x in (a, b)):
        return None
    gaps = total(a.store, edits.scale(b, -ONE).store).leaders()[0]
    differs = np.abs(gaps.value) > (0 if a.exact and b.exact else _ROUNDING * peak(a.store))
    if not differs.any():
        return None
    cells, entries = np.column_stack([gaps.row, gaps.column])[differs], [x.store.leaders()[0] for x in (a, b)]
    are_few = len(cells) <= max(1, _FEW * max(len(x.row) for x in entries))
    with_last = (np.column_stack([x.row, x.column])[x.slot >= a.store.slots - a.kind.width] for x in entries)
    return Difference(cells, are_few, all(np.array_equal(cells, x) for x in with_last))
