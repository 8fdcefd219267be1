"""Storage by whole matrices, for floating-point designs that are mostly nonzero."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from cod_explorer.model.core import limits, progress
from cod_explorer.model.core.scalars import Approx
from cod_explorer.model.core.sparse import Cell, Listing, Palette, Sparse, Terms

_MAX_CONVERTED = 2**16  # coefficients that go into a palette in a moment
_STRIP = 2**18  # coefficients worked on at once


@dataclass(frozen=True, eq=False)
class Dense:
    """The store holds one complex array of shape (slots, p, n). `Store` explains its methods."""

    array: np.ndarray
    error: float = 0.0  # the margin of each part, as in `Approx.rounded`
    exact = False

    def __post_init__(self) -> None:
        self.array.setflags(write=False)

    @property
    def shape(self) -> Cell:
        return self.array.shape[1], self.array.shape[2]

    @property
    def slots(self) -> int:
        return len(self.array)

    @property
    def terms(self) -> int:
        return self.array.size

    @cached_property
    def is_real(self) -> bool:
        return not any(matrix.imag.any() for matrix in self.array)

    @property
    def radicals(self) -> set[int]:
        return set()

    @property
    def shared_error(self) -> float:
        return self.error

    def cell(self, r: int, c: int) -> Terms:
        return [
            (s, Approx.rounded(value, self.error)) for s, value in enumerate(self.array[:, r, c].tolist()) if value
        ]

    def used_slots(self) -> np.ndarray:
        return np.array([matrix[0].any() or matrix.any() for matrix in self.array], bool)

    def row_counts(self) -> np.ndarray:
        return np.full(self.shape[0], self.slots * self.shape[1])

    def listing(self) -> Listing:
        row, column, slot = np.nonzero(self.array.transpose(1, 2, 0))
        return Listing(row, column, slot, self.array[slot, row, column])

    def leaders(self) -> tuple[Listing, np.ndarray]:
        slots, counts = np.zeros((2, *self.shape), np.int32)
        height = max(1, _STRIP // max(self.slots * self.shape[1], 1))
        for start in progress.steps(range(0, self.shape[0] if self.slots else 0, height)):
            part = self.array[:, start : start + height]
            sizes = part.real**2 + part.imag**2
            slots[start : start + height], counts[start : start + height] = (
                sizes.argmax(0),
                np.count_nonzero(sizes, 0),
            )
        row, column = np.nonzero(counts)
        slot = slots[row, column]
        return Listing(row, column, slot, self.array[slot, row, column]), counts[row, column]

    def as_terms(self) -> Sparse:
        row, column, slot, value = self.listing()
        numbers, codes = np.unique(value, return_inverse=True)
        palette = [Approx.rounded(z, self.error) for z in numbers.tolist()]
        return Sparse.build(self.shape, self.slots, row, column, slot, codes, palette)

    def few_values(self, most: int) -> Sparse | None:
        if self.terms > _MAX_CONVERTED or np.count_nonzero(np.unique(self.array)) > most:
            return None
        return self.as_terms()

    def stack(self, exact: bool = False) -> np.ndarray:
        return self.array

    def matrix(self, slot: int) -> np.ndarray:
        return self.array[slot]

    def combine(self, weights: np.ndarray) -> np.ndarray:
        # np.tensordot would hold the interpreter while it clears the result, and so stall the window.
        return (weights.astype(complex) @ self.array.reshape(self.slots, math.prod(self.shape))).reshape(
            self.shape
        )

    def only(self, slot: int) -> Dense:
        return Dense(self.array[slot][None])

    def conjugated(self) -> Dense:
        return Dense(self.array.conj(), self.error)

    def dual(self) -> Dense:
        return Dense(np.ascontiguousarray(self.array.T), self.error)

    def transposed(self) -> Dense:
        return Dense(np.ascontiguousarray(self.array.transpose(0, 2, 1)), self.error)

    def take(self, axis: int, lines: np.ndarray) -> Dense:
        limits.require_dense(self.slots, len(lines), self.shape[1 - axis])
        array = self.array.take(lines, axis + 1)
        np.moveaxis(array, axis + 1, 0)[lines < 0] = 0
        return Dense(array, self.error)

    def scaled(self, axis: int, codes: np.ndarray, factors: Palette) -> Dense:
        numbers = np.array([complex(factor) for factor in factors])[codes]
        return Dense(self.array * (numbers if axis else numbers[:, None]), self.error * np.abs(numbers).max())

    def substituted(self, images: Sequence[Terms], slots: int) -> Dense:
        limits.require_dense(slots, *self.shape)
        array, gain = np.zeros((slots, *self.shape), complex), np.zeros(slots)
        for matrix, image in zip(self.array, progress.steps(images)):
            for slot, factor in image:
                array[slot] += complex(factor) * matrix
                gain[slot] += abs(complex(factor))
        return Dense(array, self.error * gain.max(initial=0))

    def cleared(self, rows: range, columns: range) -> Dense:
        array = self.array.copy()
        array[:, rows.start : rows.stop, columns.start : columns.stop] = 0
        return Dense(array, self.error)

    def with_cells(self, cells: Mapping[Cell, Terms]) -> Dense:
        array = self.array.copy()
        for (r, c), terms in cells.items():
            array[:, r, c] = 0
            for slot, value in terms:
                array[slot, r, c] = complex(value)
        return Dense(array, self.error)
