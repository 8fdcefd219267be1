"""What is lit, ringed, veiled or moved in a heatmap."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from cod_explorer.model.core.sparse import Cell


class Shift(NamedTuple):
    """Rows (axis 0) or columns that are on their way to other places."""

    axis: int
    offsets: np.ndarray  # of each line from its own place, in cells
    thickness: np.ndarray | None = None  # of each line. It is below 1 while the line turns over.
    held: range | None = None  # the lines that the user drags, which lie on top


@dataclass(frozen=True, eq=False)
class Marks:
    rows: tuple[range, ...] = ()  # lit
    columns: tuple[range, ...] = ()
    rings: tuple[Cell, ...] = ()  # at fault
    highlights: tuple[Cell, ...] = ()  # chosen, or where a chosen cell of another picture goes
    # Whether each row and each column stays bright, while the rest is veiled. None keeps all of that side.
    kept: tuple[np.ndarray | None, np.ndarray | None] | None = None
    strengths: np.ndarray | None = None  # of each cell, from 0 to 1
    shift: Shift | None = None

    def looks_like(self, other: "Marks") -> bool:
        """Tell whether a repaint can be spared. Arrays count as alike only if they are the same object."""
        lists, arrays = ("rows", "columns", "rings", "highlights"), ("kept", "strengths", "shift")
        return all(getattr(self, x) == getattr(other, x) for x in lists) and all(
            getattr(self, x) is getattr(other, x) for x in arrays
        )
