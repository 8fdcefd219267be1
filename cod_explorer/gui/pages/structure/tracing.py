"""Ties the four pictures of an equation together: a block that is clicked, and the way of a cell to the middle."""

from dataclasses import dataclass, replace
from itertools import product
from operator import lt

import numpy as np

from cod_explorer.gui.drawing import pictures
from cod_explorer.gui.drawing.marks import Marks
from cod_explorer.gui.state.correspondence import Correspondence
from cod_explorer.model.core.phrases import FEW, listed
from cod_explorer.model.core.sparse import Cell

DESIGN, LEFT, MIDDLE = range(3)  # the pictures in their order. V comes last.
_MOST_WEIGHED = 2**21  # coefficients
_MOST_HIGHLIGHTS = 16  # cells. With more, the row of U and the column of V say it better.


@dataclass(frozen=True, eq=False)
class Choice:
    block: int
    name: str
    words: str
    share: pictures.Picture | None = None  # if the block is mixed with others in O
    strengths: np.ndarray | None = None  # how much of each cell of O is that share


def block_at(correspondence: Correspondence, picture: int, cell: Cell) -> int | None:
    """Find the block of a cell.

    A column of U belongs to the block that has that row, and a row of V to the block that has that column.
    """
    (rows, columns), (r, c) = correspondence.inner, cell
    if picture == MIDDLE:
        block = rows[r] if rows[r] == columns[c] else -1
    else:
        block = rows[c] if picture == LEFT else columns[r]
    return int(block) if block >= 0 else None


def _counted(lines: np.ndarray) -> str:
    return listed([f"{x + 1:,}" for x in lines[:8].tolist()] + [""] * (len(lines) - 8), FEW) or "none"


def choose(correspondence: Correspondence, block: int) -> Choice:
    label = correspondence.labels[block]
    name = f"Block {block + 1:,}, {label},"
    rows, columns = (np.flatnonzero(x == block) for x in correspondence.outer)
    if correspondence.stands_apart(block):
        words = f"{name} lies in rows {_counted(rows)} and columns {_counted(columns)} of O."
        return Choice(block, label, words)
    if not all((x == block).any() for x in correspondence.inner):
        return Choice(block, label, f"{name} holds only zeros.")
    share, design = correspondence.share(block), correspondence.equation.design
    words = f"{name} is mixed with others in O. The first picture is its share, U · (this block alone) · V"
    if design.store.slots * design.shape[0] * design.shape[1] > _MOST_WEIGHED:
        return Choice(block, label, f"{words}.", share=pictures.of_design(share))
    own, rest = (
        (np.abs(x) ** 2).sum(0) for x in (share.store.stack(), design.store.stack() - share.store.stack())
    )
    strengths = own / np.maximum(own + rest, np.finfo(float).tiny)
    words += ", strongest where it makes up most of a cell."
    return Choice(block, label, words, share=pictures.of_design(share), strengths=strengths / strengths.max())


def veils(correspondence: Correspondence, choice: Choice) -> list[Marks]:
    """Give the marks of the four pictures that veil all but the chosen block."""
    rows, columns = (lines == choice.block for lines in correspondence.inner)
    down, across = (lines == choice.block for lines in correspondence.outer)
    outer = Marks(strengths=choice.strengths) if choice.share else Marks(kept=(down, across))
    return [outer, *(Marks(kept=lines) for lines in ((None, rows), (rows, columns), (columns, None)))]


def with_faults(marks: list[Marks], correspondence: Correspondence, cells: list[Cell]) -> list[Marks]:
    """Ring these cells of O, and the cells of the middle that they are made from."""
    inner = [cell for fault in cells for cell in product(*(x.tolist() for x in correspondence.inward(*fault)))]
    design, u, middle, v = marks
    return [replace(design, rings=tuple(cells)), u, replace(middle, rings=tuple(inner[:_MOST_HIGHLIGHTS])), v]


def highlighted(marks: list[Marks], correspondence: Correspondence, picture: int, cell: Cell) -> list[Marks]:
    """Mark the way of an entry of O to the middle, or of the middle to O."""
    shown = {DESIGN: correspondence.equation.design, MIDDLE: correspondence.equation.middle}.get(picture)
    if shown is None or not (all(map(lt, cell, shown.shape)) and shown.store.cell(*cell)):
        return marks
    r, c = cell
    rows, columns = (correspondence.inward if picture == DESIGN else correspondence.outward)(r, c)
    design, u, middle, v = marks
    if len(rows) * len(columns) > _MOST_HIGHLIGHTS:
        down, across = (range(r, r + 1),), (range(c, c + 1),)
        if picture == DESIGN:
            return [design, replace(u, rows=down), middle, replace(v, columns=across)]
        return [design, replace(u, columns=down), middle, replace(v, rows=across)]
    here, there = ([r], [c]), (rows.tolist(), columns.tolist())
    outer, inner = (here, there) if picture == DESIGN else (there, here)
    sides = [outer, (outer[0], inner[0]), inner, (inner[1], outer[1])]
    cells, equation = [list(product(*lines)) for lines in sides], correspondence.equation
    for index, held in ((DESIGN, equation.design), (MIDDLE, equation.middle)):
        cells[index] = [cell for cell in cells[index] if held.store.cell(*cell)]
    return [replace(mark, highlights=tuple(highlights)) for mark, highlights in zip(marks, cells)]
