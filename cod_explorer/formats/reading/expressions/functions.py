"""The functions that a text may call. There are no others."""

from __future__ import annotations

import math
from functools import reduce

import numpy as np

from cod_explorer.formats.reading import dialects
from cod_explorer.formats.reading.dialects import Dialect
from cod_explorer.formats.reading.expressions import indexing, rearranging
from cod_explorer.formats.reading.expressions.blocks import joined
from cod_explorer.formats.reading.expressions.calls import TABLE, Call, apply, is_function, named
from cod_explorer.formats.reading.expressions.linear_forms import Form
from cod_explorer.formats.reading.expressions.values import (
    MATRIX_AXES,
    NOTHING,
    UNIT,
    Array,
    Blank,
    Items,
    Value,
    filled,
)
from cod_explorer.model.core.scalars import IMAGINARY

__all__ = ["TABLE", "Call", "apply", "builds_matrix", "is_function", "rearranging"]  # importing it fills the table


def builds_matrix(word: str, dialect: Dialect) -> bool:
    """Return whether a call of this function shows that a text is a program.

    A single entry may call the others.
    """
    return is_function(word, dialect) and TABLE[word.lower()] not in _OF_ENTRIES


_WRAPPERS = "sym double single float integer simplify expand full sparse copy deepcopy vpa collect tolist"
_WRAPPERS += " matrixform traditionalform tableform fullsimplify as_explicit astype str2sym sympify"
_WRAPPERS += " clone contiguous detach ascontiguousarray gpuarray complex64 complex128 float32 float64"


@named(_WRAPPERS)
def _same(call: Call, x: Value) -> Value:
    """Return the value as it is. These functions change only its type, its storage or its looks."""
    return x


@named("array asarray tensor constant convert_to_tensor")
def _array(call: Call, x: Value) -> Value:
    return x if isinstance(x, Form | Blank) else Array(call.algebra.array(x).cells, "array")


@named("matrix mat asmatrix immutablematrix")
def _matrix(call: Call, x: Value, *more: Value, **keywords: Value) -> Value:
    """Make a matrix as NumPy, SymPy or R does. SymPy may take its sizes first, and its cells may be blocks."""
    if call.dialect is dialects.R:
        return _matrix_in_r(call, x, *more, **keywords)
    if more:
        columns, cells = more
        return Array(call.algebra.array(cells).cells.reshape(call.integers(x, columns)))
    if keywords:
        raise TypeError
    if isinstance(x, Items) and call.dialect is dialects.SYMPY:
        return joined(
            call.algebra, [call.items([row]) if isinstance(row, Items) else [row] for row in x.items], False
        )
    array = call.algebra.array(x)
    column = call.dialect is dialects.SYMPY and array.cells.ndim == 1
    return x if isinstance(x, Form) else Array(array.cells[:, None] if column else call.algebra.matrix(array))


def _matrix_in_r(
    call: Call, data: Value, nrow: Value | None = None, ncol: Value | None = None, byrow: Value = NOTHING
) -> Value:
    """Fill a matrix from a vector, by columns unless `byrow` says otherwise."""
    cells = call.algebra.array(data).cells.ravel("F")
    shape = [-1 if side is None else call.integer(side) for side in (nrow, ncol if nrow or ncol else UNIT)]
    if len(cells) == 1:
        call.algebra.room_for(*shape)
        return call.made(filled(shape, cells[0]))
    return call.made(cells.reshape(shape, order="C" if call.integer(byrow) else "F"))


@named("c", only_in="r")
def _combine(call: Call, *parts: Value) -> Value:
    return call.made(
        joined(call.algebra, [[Array(call.algebra.array(x).cells.ravel("F")) for x in parts]], False).cells[0]
    )


@named("append extend")
def _appended(call: Call, x: Value, more: Value) -> Value:
    """Append to a list, as Python's methods and Mathematica's function do."""
    if not isinstance(x, Items) and not (isinstance(x, Array) and x.sort == "list"):
        raise TypeError
    items = [*call.items([x]), *(call.items([more]) if call.name == "extend" else [more])]
    return call.algebra.listed(items)


@named("transpose")
@named("t", only_in="r")
def _transpose(call: Call, x: Value) -> Value:
    vector = isinstance(x, Array) and x.cells.ndim == 1 and not call.dialect.row_major
    return call.made(call.algebra.matrix(x)) if vector else call.algebra.transposed(x)


@named("ctranspose adjoint conjugatetranspose")
def _adjoint(call: Call, x: Value) -> Value:
    return call.algebra.linear(Form.conjugate, _transpose(call, x))


@named("rational fraction divide rdivide")
def _quotient(call: Call, x: Value, y: Value) -> Value:
    return call.algebra.scale(x, call.algebra.each(Form.inverse, y))


@named("complex complexf64")
def _complex(call: Call, real: Value = NOTHING, imaginary: Value = NOTHING) -> Value:
    return call.algebra.add(real, call.algebra.scale(Form(constant=IMAGINARY), imaginary))


@named("power pow")
def _power(call: Call, x: Value, y: Value) -> Value:
    return call.algebra.each(Form.raised, x, y)


@named("nthroot root surd")
def _root(call: Call, x: Value, degree: Value) -> Value:
    return _power(call, x, call.algebra.each(Form.inverse, degree))


@named("dot matmul mtimes")
def _dot(call: Call, *factors: Value) -> Value:
    if call.name == "dot" and not call.dialect.row_major:
        raise TypeError  # there it is an inner product
    return reduce(call.algebra.dot, factors)


@named("multiply times")
def _multiply(call: Call, x: Value, y: Value) -> Value:
    return call.algebra.scale(x, y)


@named("kron kronecker kroneckerproduct kronecker_product")
def _kron(call: Call, first: Value, second: Value, *more: Value) -> Value:
    return reduce(call.algebra.kron, (second, *more), first)


@named("blkdiag block_diag blockdiag bdiag blockdiagonalmatrix")
def _direct_sum(call: Call, *parts: Value) -> Value:
    listed_parts = call.items(parts) if isinstance(parts[0], Items) else parts
    return call.made(call.algebra.direct_sum(*listed_parts).cells)


@named("diag diagm diagonal diagonalmatrix")
def _diag(call: Call, x: Value, *more: Value) -> Value:
    """Make a diagonal matrix from a vector, or take a matrix's diagonal. SymPy's `diag` joins blocks."""
    if call.dialect is dialects.SYMPY or (more and call.dialect.prose):
        return _direct_sum(call, x, *more)
    if isinstance(x, Form) and call.dialect is dialects.R:
        return _eye(call, x)
    cells, shift = call.algebra.matrix(x), call.integer(*more) if more else 0
    if min(cells.shape) > 1:
        found = np.diagonal(cells, shift)
        return call.made(found if call.dialect.elementwise else found[:, None])
    call.algebra.room_for(side := cells.size + abs(shift), side)
    result, steps = filled((side, side)), np.arange(cells.size)
    result[steps + max(-shift, 0), steps + max(shift, 0)] = cells.ravel()
    return call.made(result)


@named("eye identity identitymatrix speye")
@named("i", only_in="julia")
def _eye(call: Call, *sizes: Value) -> Value:
    sides = call.integers(*sizes)
    rows, columns = sides * 2 if len(sides) == 1 else sides
    return call.made(call.algebra.identity(max(rows, columns)).cells[:rows, :columns])


@named("zeros empty")
@named("ndarray", only_in="python")
def _zeros(call: Call, *sizes: Value, shape: Value | None = None) -> Value:
    sides = call.shape(sizes if shape is None else [shape])
    known = tuple(None if isinstance(x, Form) and x.terms else call.integer(x) for x in sides)
    return Blank(known, "array" if call.dialect.elementwise else "matrix")


@named("zeros_like empty_like")
def _zeros_like(call: Call, x: Value) -> Value:
    return Blank(call.algebra.array(x).shape or (None,), "array")


@named("range arange")
def _range(call: Call, *ends: Value) -> Value:
    if not call.dialect.row_major:
        raise TypeError
    numbers = [Form.of(call.integer(end)) for end in ends]
    steps = indexing.members(
        indexing.Range(*([None, *numbers] if len(numbers) == 1 else numbers)), call.dialect, call.algebra
    )
    return call.made(np.array(steps, object))


@named("ones")
def _ones(call: Call, *sizes: Value) -> Value:
    return _constant(call, UNIT, *call.shape(sizes))


@named("constantarray fill")
def _constant(call: Call, x: Value, *sizes: Value) -> Value:
    call.algebra.room_for(*(shape := call.integers(*sizes)))
    return call.algebra.scale(x, call.made(filled(shape, UNIT)))


@named("hadamard")
def _hadamard(call: Call, size: Value) -> Value:
    """Return Sylvester's Hadamard matrix, which MATLAB and SciPy both give for a power of two."""
    side = call.integer(size)
    if side < 1 or side & (side - 1):
        raise ValueError
    step = call.made(np.array([[UNIT, UNIT], [UNIT, UNIT.negated()]], object))
    factors: list[Value] = [UNIT, *[step] * (side.bit_length() - 1)]
    return reduce(call.algebra.kron, factors)


@named("size length numel len")
@named("shape rows columns", only_in="python matlab")
def _size(call: Call, x: Value, axis: Value | None = None) -> Value:
    """Return the shape, one side or the number of cells, as this name means it in this dialect."""
    shape = (len(x.items),) if isinstance(x, Items) else call.algebra.array(x).shape
    if not call.dialect.elementwise and call.dialect is not dialects.JULIA:
        shape += (1,) * (MATRIX_AXES - len(shape))
    if axis is not None or call.name in ("len", "rows", "columns"):
        return Form.of((*shape, 1)[call.axis(axis) if axis else int(call.name == "columns")])
    if call.name == "shape" or (call.name == "size" and not call.dialect.row_major):
        sides = np.array([Form.of(side) for side in shape], object)
        return call.made(sides if call.dialect.row_major else sides[None])
    by_longest = call.name == "length" and call.dialect is dialects.MATLAB
    return Form.of(max(shape) if by_longest else shape[0] if call.name == "Length" else math.prod(shape))


@named("sum", only_in="python matlab")
def _sum(call: Call, x: Value, axis: Value | None = None, dim: Value | None = None) -> Value:
    """Add up a value.

    Python's own sum adds up the items of a list. NumPy's adds up every cell, unless it is given an axis.
    """
    axis, array = dim or axis, call.algebra.array(x)
    if axis is None and call.dialect.row_major:
        parts = call.items([x]) if call.name == "sum" else array.cells.ravel().tolist()
        return reduce(call.algebra.add, parts)
    along = call.axis(axis) if axis else int(np.argmax(np.array(array.shape) > 1))
    call.algebra.spend(array.cells.size)
    totals = np.frompyfunc(Form.add, 2, 1).reduce(array.cells, along, keepdims=not call.dialect.row_major)
    return call.algebra.wrapped(totals, array)


@named("list tuple", only_in="python")
def _list(call: Call, *parts: Value) -> Value:
    return call.algebra.listed(call.items(parts))


@named("zip enumerate", only_in="python")
def _zipped(call: Call, *parts: Value) -> Value:
    lists = [call.items([part]) for part in parts]
    if call.name == "enumerate":
        (items,) = lists
        lists = [[Form.of(place) for place in range(len(items))], items]
    return Items([Items(items) for items in zip(*lists)])


@named("cell", only_in="matlab")
def _cell_array(call: Call, *sizes: Value) -> Value:
    return Items([])


TABLE["np.sum"] = _sum
_OF_ENTRIES = (_same, _quotient, _complex, _power, _root, _sum, _list, _zipped, _cell_array)
