"""The functions that join matrices, or move their cells."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from cod_explorer.formats.reading import dialects
from cod_explorer.formats.reading.expressions.blocks import joined
from cod_explorer.formats.reading.expressions.calls import Call, named
from cod_explorer.formats.reading.expressions.linear_forms import Form
from cod_explorer.formats.reading.expressions.values import (
    MATRIX_AXES,
    MAX_AXES,
    NOTHING,
    UNIT,
    Array,
    Blank,
    Items,
    Value,
    filled,
)


@named("block bmat arrayflatten blockmatrix")
def _block(call: Call, x: Value) -> Value:
    """Join nested lists of blocks, as np.block and ArrayFlatten do."""
    if isinstance(x, Array) and x.cells.ndim == MATRIX_AXES:  # its blocks are single entries
        return call.made(x.cells)
    if isinstance(x, Array) and x.cells.ndim == MAX_AXES:  # all its blocks have one size
        x = Items([Items([Array(block) for block in row]) for row in x.cells])
    rows = call.items([x])
    grid = [call.items([row]) if isinstance(row, Items) or _is_row(row) else None for row in rows]
    blocks = [rows] if None in grid else [row for row in grid if row is not None]
    result = joined(call.algebra, blocks, stretch=call.dialect is dialects.MATHEMATICA)
    return result if call.name.lower() == "bmat" else call.made(result.cells)


def _is_row(value: Value) -> bool:
    """Return whether the value is a list of numbers, or of matrices of one size."""
    return isinstance(value, Array) and value.sort == "list" and value.cells.ndim % 2 == 1


def _stacked(call: Call, parts: Sequence[Value], axis: int) -> Value:
    """Join the parts along an axis that they have already."""
    arrays = [call.algebra.array(x) for x in parts]
    cells = [np.atleast_1d(x.cells) for x in arrays if x.cells.size]
    if not call.dialect.row_major:
        cells = [x.reshape(x.shape + (1,) * (max(2, axis + 1) - x.ndim)) for x in cells]
    call.algebra.room_for(sum(x.size for x in cells))
    sort = next((x for x in arrays if x.shape and x.sort != "list"), call.made(cells[0]))
    return sort.with_cells(np.concatenate(cells, axis))


@named("vstack row_stack rbind col_join")
def _rows(call: Call, *parts: Value) -> Value:
    return _stacked(call, [_two_axes(call, x, column=False) for x in call.items(parts)], 0)


@named("column_stack cbind row_join horzcat hcat")
def _columns(call: Call, *parts: Value) -> Value:
    return _stacked(call, [_two_axes(call, x, column=True) for x in call.items(parts)], 1)


def _two_axes(call: Call, x: Value, column: bool) -> Array:
    """Return a value as a matrix, in which a vector becomes a column or a row."""
    array = call.algebra.array(x)
    return array.with_cells(array.cells[:, None] if column and array.cells.ndim == 1 else call.algebra.matrix(x))


@named("vertcat vcat")
def _below(call: Call, *parts: Value) -> Value:
    return _stacked(call, parts, 0)


@named("hstack")
def _beside(call: Call, *parts: Value) -> Value:
    items = call.items(parts)
    return _stacked(call, items, 1 if len(call.algebra.array(items[0]).shape) > 1 else 0)


@named("concatenate concat")
def _concatenate(call: Call, parts: Value, axis: Value = NOTHING, dim: Value | None = None) -> Value:
    return _stacked(call, call.items([parts]), call.integer(dim or axis))


@named("cat")
def _cat(call: Call, *parts: Value, **keywords: Value) -> Value:
    if call.dialect.row_major:
        return _concatenate(call, *parts, **keywords)
    (axis,) = keywords.values() if keywords else parts[:1]
    call.algebra.room_for(*[1] * call.integer(axis))
    return _stacked(call, parts if keywords else parts[1:], call.axis(axis))


@named("join", only_in="mathematica")
def _join(call: Call, *parts: Value) -> Value:
    if isinstance(parts[-1], Form):
        return _stacked(call, parts[:-1], call.axis(parts[-1]))
    return _stacked(call, parts, 0)


@named("stack")
def _stack(call: Call, parts: Value, axis: Value = NOTHING, dim: Value | None = None) -> Value:
    if not call.dialect.row_major:
        raise TypeError
    return call.moved(parts, lambda x: np.moveaxis(x, 0, call.integer(dim or axis)))


@named("flipud")
@named("reverse", only_in="mathematica")
def _upside_down(call: Call, x: Value) -> Value:
    return call.moved(x, np.flipud)


@named("fliplr")
def _mirrored(call: Call, x: Value) -> Value:
    return call.moved(x, np.fliplr)


@named("flip flipdim")
def _flip(call: Call, x: Value, axis: Value | None = None) -> Value:
    return call.moved(x, lambda cells: np.flip(cells, _axis_or_default(call, cells, axis)))


def _axis_or_default(call: Call, cells: np.ndarray, axis: Value | None) -> Any:
    """Return the axis that is given. Without one, NumPy means all axes, and MATLAB the first longer than 1."""
    if axis is not None:
        return call.axis(axis)
    return None if call.dialect.row_major else int(np.argmax(np.array(cells.shape) > 1))


@named("rot90")
def _turned(call: Call, x: Value, k: Value = UNIT) -> Value:
    return call.moved(x, lambda cells: np.rot90(cells, call.integer(k)))


@named("circshift roll")
def _shifted(call: Call, x: Value, shift: Value, axis: Value | None = None) -> Value:
    steps, cells = call.integers(shift), call.algebra.array(x).cells
    if axis is None and call.dialect is dialects.PYTHON and call.algebra.array(x).sort == "matrix":
        raise TypeError  # NumPy then leaves an np.matrix as it is, which nobody means
    by_axis = axis is None and not call.dialect.row_major and (len(steps) > 1 or call.dialect is dialects.JULIA)
    axes = tuple(range(len(steps))) if by_axis else _axis_or_default(call, cells, axis)
    return call.moved(x, lambda cells: np.roll(cells, steps, axes))


@named("rotateleft rotateright")
def _rotated(call: Call, x: Value, shift: Value = UNIT) -> Value:
    steps = np.array(call.integers(shift)) * (-1 if call.name.lower() == "rotateleft" else 1)
    return call.moved(x, lambda cells: np.roll(cells, steps, tuple(range(len(steps)))))


@named("triu tril uppertriangularize lowertriangularize")
def _triangle(call: Call, x: Value, k: Value = NOTHING) -> Value:
    upper, cells = call.name.lower().startswith(("triu", "upper")), np.atleast_1d(call.algebra.array(x).cells)
    diagonal = np.arange(cells.shape[1]) - np.arange(len(cells))[:, None] - call.integer(k)
    return call.moved(x, lambda _: np.where(diagonal >= 0 if upper else diagonal <= 0, cells, NOTHING))  # type: ignore[call-overload]


@named("fill_diagonal", only_in="python")
def _with_diagonal(call: Call, x: Value, entries: Value) -> Value:
    if not isinstance(x, Array | Blank):
        raise ValueError
    cells = call.algebra.matrix(x).copy()
    np.fill_diagonal(cells, call.algebra.array(entries).cells)
    return call.moved(x, lambda _: cells)


@named("reshape arrayreshape")
@named("view", only_in="python")
def _reshape(call: Call, x: Value, *sizes: Value, order: Value = "") -> Value:
    open_size = [isinstance(size, Array) and not size.cells.size for size in sizes]  # MATLAB's []
    shape = call.integers(*(Form.of(-1) if is_open else size for size, is_open in zip(sizes, open_size)))
    by_rows = {"": call.dialect.row_major, "C": True, "F": False}.get(str(order))
    if by_rows is None:
        raise ValueError
    return call.moved(x, lambda cells: cells.reshape(shape, order="C" if by_rows else "F"))


@named("flatten ravel", only_in="python")
def _flattened(call: Call, x: Value, order: Value = "") -> Value:
    return x if isinstance(x, Form) else _reshape(call, x, Form.of(-1), order=order)


@named("repmat tile")
def _repeated(call: Call, x: Value, *counts: Value) -> Value:
    array, repeats = call.algebra.array(x), call.integers(*call.shape(counts))
    call.algebra.room_for(array.cells.size, math.prod(repeats))
    return call.algebra.wrapped(np.tile(array.cells, repeats), array if array.shape else call.made(array.cells))


@named("permute permutedims")
def _permuted(call: Call, x: Value, *axes: Value) -> Value:
    order = [axis - call.dialect.first_index for axis in call.integers(*axes)]
    return call.moved(
        x, lambda cells: cells.reshape(cells.shape + (1,) * (len(order) - cells.ndim)).transpose(order)
    )


@named("swapaxes moveaxis expand_dims unsqueeze", only_in="python")
def _with_axes_moved(
    call: Call, x: Value, *axes: Value, axis: Value | None = None, dim: Value | None = None
) -> Value:
    move = {"swapaxes": np.swapaxes, "moveaxis": np.moveaxis}.get(call.name, np.expand_dims)
    return call.moved(x, lambda cells: move(cells, *call.integers(*axes, *filter(None, (axis, dim)))))  # type: ignore[operator]


@named("repeat repelem", only_in="python matlab")
def _each_repeated(call: Call, x: Value, count: Value, axis: Value | None = None) -> Value:
    array, times = call.algebra.array(x), call.integer(count)
    call.algebra.room_for(array.cells.size, times)
    if not call.dialect.row_major and (axis or array.is_matrix):
        raise TypeError
    return call.made(np.repeat(np.atleast_1d(array.cells), times, _axis_or_default(call, array.cells, axis)))


@named("upsample downsample", only_in="matlab")
def _resampled(call: Call, x: Value, factor: Value, phase: Value = NOTHING) -> Value:
    """Spread the samples out with zeros between them, or keep only every n-th. `phase` is the first such place."""
    array, step, first = call.algebra.array(x), call.integer(factor), call.integer(phase)
    if not 0 <= first < step or not array.shape:
        raise ValueError
    axis = _axis_or_default(call, array.cells, None)
    places = (*[slice(None)] * axis, slice(first, None, step))
    if call.name == "downsample":
        return call.moved(x, lambda cells: cells[places])
    call.algebra.room_for(*(shape := [side * step if i == axis else side for i, side in enumerate(array.shape)]))
    spread = filled(shape)
    spread[places] = array.cells
    return array.with_cells(spread)


@named("np_append", only_in="python")
def _with_more(call: Call, x: Value, more: Value, axis: Value | None = None) -> Value:
    parts = [x, more] if axis else [Array(call.algebra.array(y).cells.ravel(), "array") for y in (x, more)]
    return _stacked(call, parts, call.integer(axis or NOTHING))


@named("squeeze")
def _squeezed(call: Call, x: Value) -> Value:
    return call.moved(x, lambda cells: cells.squeeze() if cells.shape[2:] or call.dialect.row_major else cells)
