"""Sets some cells of an array, as X(2, 1) = …, X[0, 1::2] = … and A{2} = … do."""

from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from cod_explorer.formats.reading import dialects
from cod_explorer.formats.reading.dialects import Dialect
from cod_explorer.formats.reading.expressions import indexing
from cod_explorer.formats.reading.expressions.indexing import END, Index, Range
from cod_explorer.formats.reading.expressions.linear_forms import Form
from cod_explorer.formats.reading.expressions.values import (
    MATRIX_AXES,
    MAX_AXES,
    Algebra,
    Array,
    Blank,
    Items,
    Value,
    filled,
    size_in_words,
)
from cod_explorer.formats.reading.options import EntryError, Misfit


@dataclass
class CellSetter:
    """Carries out one assignment to cells, by the rules of its language."""

    dialect: Dialect
    algebra: Algebra
    may_grow: bool  # even where the language forbids it, since the sizes are only trial values
    in_place: bool  # No other name holds the old cells, so they need no copy.
    has_set: bool = True  # False after indices that pick no cell

    def with_item(self, base: Value | None, indices: list[Index], value: Value) -> Items:
        """Return the list or cell array with one item set."""
        items = list(base.items) if isinstance(base, Items) else []
        places = [x for x in indices if not isinstance(x, Form) or x.integer != 1] or indices[:1]
        if len(places) != 1 or not isinstance(places[0], Form) or (isinstance(base, Array) and base.cells.size):
            raise EntryError("sets an item of a list in a way that is not understood.")
        (place,) = np.atleast_1d(indexing.positions(places[0], len(items), self.dialect, self.algebra, grows=True))
        self.algebra.room_for(place)
        items += [""] * (place + 1 - len(items))
        items[place] = value
        return Items(items)

    def with_cells(self, base: Value | None, indices: list[Index], value: Value) -> Array:
        """Return the array with the value in the cells that the indices pick."""
        indexing.require_one_list(indices, self.dialect)
        given, dialect = self.algebra.array(value).cells, self.dialect
        array = self.start(base, indices, given)
        indexing.require_both_indices(indices, array.cells.ndim, dialect)
        if len(indices) == 1 and array.cells.ndim > 1 and (not dialect.row_major or dialect is dialects.SYMPY):
            if array.is_matrix or (array.cells.ndim > MATRIX_AXES and array.cells.size):
                return self.in_sequence(array, indices[0], given)
            is_column = array.shape[1] == 1 and array.shape[0] != 1
            indices = [indices[0], Form.of(dialect.first_index)][:: 1 if is_column else -1]
        if dialect.row_major:
            indices = indices + [Range()] * (array.cells.ndim - len(indices))
        elif array.cells.ndim < len(indices) <= MAX_AXES:
            array = replace(
                array, cells=array.cells.reshape(array.shape + (1,) * (len(indices) - array.cells.ndim))
            )
        if len(indices) != array.cells.ndim:
            raise EntryError(f"has {len(indices)} indices for an array with {array.cells.ndim} axes.")
        places = self.places(array, indices, given)
        self.has_set = all(places)
        if not given.size and all(places):
            return self.without(array, places)
        cells = self.grown(array.cells, places)
        cells[np.ix_(*places)] = self.fitted(given, places, indices)
        kept = max([MATRIX_AXES, *(axis + 1 for axis in array.open_axes)])
        while dialect is dialects.MATLAB and cells.ndim > kept and cells.shape[-1] == 1:
            cells = cells[..., 0]  # MATLAB drops last axes of length 1.
        return Array(cells, array.sort, open_axes=array.open_axes)

    def start(self, base: Value | None, indices: list[Index], given: np.ndarray) -> Array:
        """Return the array that is written into. One that the text does not make is empty, and of unknown size."""
        if isinstance(base, Form):
            base = Array(filled((1, 1), base)) if self.dialect is dialects.MATLAB else "not an array"
        if isinstance(base, Array) and base.cells.size:
            return base
        if base is not None and not isinstance(base, Blank | Array):
            raise EntryError("sets a cell of something that is not known to be a matrix.")
        if not isinstance(base, Blank):
            more = (
                given.ndim - sum(not isinstance(index, Form) for index in indices) if self.dialect.row_major else 0
            )
            axes = max(len(indices) + max(more, 0), MATRIX_AXES if self.dialect is dialects.MATLAB else 1)
            base = Blank((None,) * axes, "array" if self.dialect.elementwise else "matrix")
        self.algebra.room_for(*(shape := [side or 0 for side in base.sizes]))
        return Array(
            filled(shape), base.sort, open_axes=frozenset(i for i, x in enumerate(base.sizes) if x is None)
        )

    def places(self, array: Array, indices: list[Index], given: np.ndarray) -> list[list[int]]:
        """Return the positions along each axis. A range to an unknown end is as long as the value asks."""
        lengths, found, endless = [side for side in given.shape if side > 1], [], {}
        for axis, (index, side) in enumerate(zip(indices, array.shape)):
            is_open = axis in array.open_axes
            grows = is_open or self.may_grow or self.dialect is dialects.MATLAB
            span = index if isinstance(index, Range) else None
            runs_on = span and (span.stop is None or END in span.stop.names)
            reach = max(side, span.stop.integer or 0) if span and span.stop and grows and not runs_on else side
            found.append(
                np.atleast_1d(indexing.positions(index, reach, self.dialect, self.algebra, grows)).tolist()
            )
            if len(found[-1]) in lengths:
                lengths.remove(len(found[-1]))
            elif is_open and span and runs_on and END not in (span.start or Form()).names:
                endless[axis] = span
        if len(endless) == given.ndim and not any(x[1:] for x in found):
            lengths = list(given.shape)
        for axis in reversed(endless):
            length, span = lengths.pop() if lengths else len(found[axis]) or 1, endless[axis]
            start = indexing.whole_number(span.start) - self.dialect.first_index if span.start else 0
            step = indexing.whole_number(span.step) if span.step else 1
            if length > len(found[axis]) and start >= 0 < step:
                found[axis] = list(range(start, start + length * step, step))
        return found

    def grown(self, cells: np.ndarray, places: list[list[int]]) -> np.ndarray:
        """Return cells to write into, with zeros added as far as the places reach."""
        shape = tuple(max(side, max(x, default=-1) + 1) for side, x in zip(cells.shape, places))
        if shape == cells.shape and self.in_place:
            return cells
        self.algebra.room_for(*shape)
        larger = filled(shape)
        larger[tuple(map(slice, cells.shape))] = cells
        return larger

    def fitted(self, given: np.ndarray, places: list[list[int]], indices: list[Index]) -> np.ndarray:
        """Return the given cells in the shape of the places, broadcast where the language does that."""
        self.algebra.room_for(*(shape := [len(x) for x in places]))
        if [side for side in given.shape if side != 1] == [side for side in shape if side != 1]:
            return given.reshape(shape)
        kept = [side for side, index in zip(shape, indices) if not isinstance(index, Form)]
        try:
            if given.size > 1 and not self.dialect.row_major:
                raise ValueError
            return np.broadcast_to(given if given.size != 1 else given.item(), kept).reshape(shape)
        except ValueError:
            raise Misfit(f"puts a {size_in_words(given.shape)} value in a {size_in_words(shape)} place.") from None

    def in_sequence(self, array: Array, index: Index, given: np.ndarray) -> Array:
        """Set cells of a matrix through one index, which runs through them all."""
        self.algebra.room_for(*array.shape)
        order: Literal["C", "F"] = "C" if self.dialect.row_major else "F"
        flat = array.cells.flatten(order)
        found = np.array(indexing.positions(index, len(flat), self.dialect, self.algebra), int, ndmin=1)
        if given.size not in (1, len(found)):
            raise Misfit(f"puts {given.size} values in {len(found)} places.")
        flat[found] = given.ravel(order)
        return array.with_cells(flat.reshape(array.shape, order=order))

    def without(self, array: Array, places: list[list[int]]) -> Array:
        """Carry out MATLAB's X(:, 4) = []."""
        partial = [axis for axis, x in enumerate(places) if len(x) != array.shape[axis]]
        if len(partial) != 1 or self.dialect is not dialects.MATLAB:
            raise EntryError("deletes cells in a way that is not understood.")
        if max(places[partial[0]]) >= array.shape[partial[0]]:
            raise EntryError("deletes a row or a column that is not there.")
        return array.with_cells(np.delete(array.cells, places[partial[0]], partial[0]))
