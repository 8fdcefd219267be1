"""Indices and slices, as each dialect counts them."""

from dataclasses import dataclass

import numpy as np

from cod_explorer.formats.reading import dialects
from cod_explorer.formats.reading.dialects import Dialect
from cod_explorer.formats.reading.expressions.linear_forms import Form, listed
from cod_explorer.formats.reading.expressions.values import MAX_AXES, UNIT, Algebra, Array, Value
from cod_explorer.formats.reading.options import EntryError, Misfit

END = "end"  # MATLAB's name for the last index, which is an unknown until the size is known


@dataclass(frozen=True)
class Range:
    """A range. An end that is not given is None."""

    start: Form | None = None
    stop: Form | None = None
    step: Form | None = None

    @property
    def is_whole(self) -> bool:
        return self.start is self.stop is self.step is None

    @property
    def is_open(self) -> bool:
        """Return whether the range runs on to an end that the text does not give."""
        if self.stop is None:
            return True
        return bool((self.stop if self.start is None else self.stop.add(self.start.negated())).terms)


Index = Range | Value


def whole_number(form: Value, size: int | None = None) -> int:
    """Return the integer that an index is. `size` is what `end` stands for."""
    if isinstance(form, Form) and size is not None and (END, False) in form.terms:
        others = {symbol: value for symbol, value in form.terms.items() if symbol[0] != END}
        form = Form(others, form.constant).add(Form.of(size).scaled(form.terms[END, False]))
    if isinstance(form, Form) and form.terms:
        raise EntryError(
            f"has an index that depends on {listed(form.names)}, whose value is not known.", form.names[0]
        )
    if not isinstance(form, Form) or form.integer is None:
        raise Misfit("has an index that is not a whole number.")
    return form.integer


def members(span: Range, dialect: Dialect, algebra: Algebra) -> list[Form]:
    """List the members of a range with both ends. The two may share an unknown, as in n:n+3."""
    start = span.start or Form.of(dialect.first_index)
    step = whole_number(span.step or UNIT)
    if span.stop is None or not step:
        raise EntryError("has a range without an end.")
    length = whole_number(span.stop.add(start.negated()))
    if dialect is dialects.R and length < 0:
        step = -1
    steps = range(0, length if dialect.first_index == 0 else length + (1 if step > 0 else -1), step)
    algebra.room_for(abs(length // step))
    algebra.spend(len(steps))
    return [start.add(Form.of(x)) for x in steps]


def positions(index: Index, size: int, dialect: Dialect, algebra: Algebra, grows: bool = False) -> int | list[int]:
    """Return the positions that an index picks, counted from 0. With `grows`, they may lie past the end."""
    if isinstance(index, Range):
        ends = [None if x is None else whole_number(x, size) for x in (index.start, index.stop, index.step)]
        if ends[2] == 0:
            raise EntryError("has a range with step 0.")
        if dialect.first_index == 0:
            return list(range(size)[slice(*ends)])
        start, stop = (default if x is None else x for x, default in zip(ends, (1, size)))
        if dialect is dialects.MATHEMATICA:
            start, stop = (x + size + 1 if x < 0 else x for x in (start, stop))
        numbers = [
            whole_number(x) for x in members(Range(Form.of(start), Form.of(stop), index.step), dialect, algebra)
        ]
    else:
        numbers = [whole_number(x, size) for x in algebra.array(index).cells.ravel("F").tolist()]
    if dialect is dialects.R and numbers and max(numbers) < 0:
        return [i for i in range(size) if -i - 1 not in numbers]
    from_the_end = dialect.row_major
    found = [x + size if x < 0 and from_the_end else x - dialect.first_index for x in numbers]
    for number, position in zip(numbers, found):
        if position < 0 and grows:
            raise EntryError(f"has the index {number}, but indices start at {dialect.first_index}.")
        if position < 0 or (position >= size and not grows):
            raise Misfit(
                f"has the index {number}, outside {dialect.first_index} to {size - 1 + dialect.first_index}."
            )
    return found[0] if isinstance(index, Form) else found


def picked(array: Array, indices: list[Index], dialect: Dialect, algebra: Algebra) -> Value:
    """Return the cells that these indices pick from an array."""
    cells = array.cells
    require_both_indices(indices, cells.ndim, dialect)
    if len(indices) == 1 and (not dialect.row_major or dialect is dialects.SYMPY) and cells.ndim > 1:
        return _picked_from_all_cells(array, indices[0], dialect, algebra)
    if dialect is dialects.MATLAB and len(indices) <= MAX_AXES:
        cells = cells.reshape(cells.shape + (1,) * (len(indices) - cells.ndim))
    if len(indices) > cells.ndim or (len(indices) < cells.ndim and not dialect.row_major):
        raise EntryError(f"has {len(indices)} indices for an array with {cells.ndim} axes.")
    require_one_list(indices, dialect)
    keeps_axes = array.sort == "matrix" and dialect is not dialects.JULIA
    for axis in reversed(range(len(indices))):
        wanted = np.array(positions(indices[axis], cells.shape[axis], dialect, algebra), int)
        algebra.room_for(wanted.size, cells.size // max(cells.shape[axis], 1))
        cells = np.asarray(cells.take(np.atleast_1d(wanted) if keeps_axes and axis <= 1 else wanted, axis))
    return algebra.wrapped(cells, array)


def _picked_from_all_cells(array: Array, index: Index, dialect: Dialect, algebra: Algebra) -> Value:
    """Apply a single index, which runs through all the cells. MATLAB has rules for the shape of the result."""
    flat = array.cells.ravel("C" if dialect.row_major else "F")
    found = flat[positions(index, len(flat), dialect, algebra)]
    if isinstance(found, Form) or dialect is not dialects.MATLAB:
        return algebra.wrapped(found, array)
    if isinstance(index, Array) and (min(index.shape) > 1 or min(array.shape) > 1):
        shape = index.shape
    else:
        shape = (-1, 1) if (isinstance(index, Range) and index.is_whole) or array.shape[1] == 1 else (1, -1)
    return algebra.wrapped(found.reshape(shape, order="F"), array)


def require_both_indices(indices: list[Index], axes: int, dialect: Dialect) -> None:
    """Refuse too few indices in C++, whose libraries disagree on what they pick."""
    if dialect is dialects.C and len(indices) < axes:
        raise EntryError("has one index for a matrix. That is a row in some libraries, and a cell in others.")


def require_one_list(indices: list[Index], dialect: Dialect) -> None:
    """Refuse lists for several indices in NumPy, which pairs their items where others cross them."""
    lists = [index for index in indices if not isinstance(index, Range | Form)]
    if dialect is dialects.PYTHON and (len(lists) > 1 or any(isinstance(x, Array) and x.shape[1:] for x in lists)):
        raise EntryError("has lists for several indices, which is not understood.")
