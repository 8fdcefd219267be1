"""What an expression can be worth, and the arithmetic of matrices of linear forms."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Literal

import numpy as np

from cod_explorer.formats.reading.expressions.linear_forms import Form, listed, shown
from cod_explorer.formats.reading.options import EntryError, Misfit, NotLinear, TooMuchWork
from cod_explorer.model.core import progress, work

MAX_CELLS = 2**20  # of a calculated value, unless the text is longer than that
BASE_WORK, WORK_PER_CHARACTER = 300_000, 6  # in operations on coefficients
MATRIX_AXES, MAX_AXES = 2, 4
_CELLS_PER_OPERATION = 8  # moving this many cells costs as much as one multiplication
_ITEMS_PER_OPERATION = 2  # and so does taking this many items from a list
_REPORT_EVERY = 20_000
NOTHING, UNIT = Form(), Form.of(1)


@dataclass(frozen=True, eq=False)
class Array:
    """A vector, a matrix or an array of up to four axes, whose cells are linear forms."""

    cells: np.ndarray  # of Form
    # What * and + mean: those of matrices, those of each cell, or those of Python's lists.
    sort: Literal["matrix", "array", "list"] = "matrix"
    scaled: tuple[Form, Array] | None = None  # the constant and the matrix whose product this is
    open_axes: frozenset[int] = frozenset()  # those of unknown length, along which it grows as it is filled

    @property
    def shape(self) -> tuple[int, ...]:
        return self.cells.shape

    @cached_property
    def distinct(self) -> list[Form]:
        """Each different cell, once."""
        return list(dict.fromkeys(self.cells.ravel().tolist()))

    @cached_property
    def symbolic(self) -> bool:
        """Whether any cell has a variable."""
        return any(form.terms for form in self.distinct)

    @property
    def is_matrix(self) -> bool:
        """Return whether the array is more than one row or column."""
        return sum(side > 1 for side in self.shape) > 1

    def with_cells(self, cells: np.ndarray) -> Array:
        """Return an array of the same sort with other cells. What is made from a list is an array."""
        return Array(cells, "array" if self.sort == "list" else self.sort)


@dataclass(frozen=True)
class Identity:
    """A multiple of the identity matrix, whose size its neighbours decide."""

    factor: Form = UNIT


@dataclass(frozen=True)
class Blank:
    """Zeros that wait to be filled in. A size is None if the text does not give it."""

    sizes: tuple[int | None, ...]
    sort: Literal["matrix", "array"] = "matrix"


@dataclass(frozen=True, eq=False)
class Items:
    """A list with more than numbers in it, such as the blocks of np.block."""

    items: Sequence[Value]


Value = Form | Array | Identity | Blank | Items | str


def size_in_words(shape: Sequence[int]) -> str:
    return " × ".join(f"{side:,}" for side in shape) if len(shape) > 1 else f"{math.prod(shape):,}-entry"


def filled(shape: Sequence[int], form: Form = NOTHING) -> np.ndarray:
    """Return cells of this shape that all hold one form."""
    return np.full(shape, form, object)


def is_symbolic(value: Value) -> bool:
    """Return whether the value has a variable."""
    if isinstance(value, Items):
        return any(map(is_symbolic, value.items))
    if isinstance(value, Identity):
        return bool(value.factor.terms)
    return value.symbolic if isinstance(value, Array) else isinstance(value, Form) and bool(value.terms)


def forms_in(value: Value | None) -> list[Form]:
    """Return each different cell of a value once."""
    if isinstance(value, Items):
        return [form for item in value.items for form in forms_in(item)]
    return value.distinct if isinstance(value, Array) else [value] if isinstance(value, Form) else []


def variables_of(value: Value | None) -> list[str]:
    """Return the names of the value's variables, in the order in which they come."""
    return list(dict.fromkeys(name for form in forms_in(value) for name, _ in form.terms))


def _has_gains(*values: Value) -> bool:
    return any(form.is_gain for value in values for form in forms_in(value))


class Algebra:
    """Operations on values. It counts its work, since a few definitions can describe an enormous matrix."""

    def __init__(self, characters: int) -> None:
        self.allowed, self.spent, self.reported = BASE_WORK + WORK_PER_CHARACTER * characters, 0.0, 0.0
        self.limit = self.allowed  # for the whole text, whatever share of it is allowed at the moment
        self.most_cells = max(MAX_CELLS, characters)

    def allow_for(self, characters: int) -> None:
        """Raise the limit for a further text of this length."""
        self.limit = self.allowed = self.allowed + WORK_PER_CHARACTER * characters

    def counting_scalars(self) -> AbstractContextManager[None]:
        """Count an operation on long exact numbers as many steps."""
        return work.metered(lambda products: self.spend(products / work.PLAIN))

    @contextmanager
    def share(self, most: float) -> Iterator[None]:
        """Allow at most this much work, and not all that is left, so that some remains if it runs out."""
        allowed, self.allowed = self.allowed, int(self.spent + min(most, 0.8 * (self.allowed - self.spent)))
        try:
            yield
        finally:
            self.allowed, self.spent = allowed, min(self.spent, self.allowed)

    def spend(self, steps: float) -> None:
        """Count some steps of work. Raise `TooMuchWork` past the limit."""
        self.spent += steps
        if self.spent > self.allowed:
            raise TooMuchWork(
                f"the text takes more than {self.limit:,} steps to work out, the limit for its length."
            )
        if self.spent > self.reported + _REPORT_EVERY:
            self.reported = self.spent
            progress.report(self.spent / self.allowed)

    def room_for(self, *shape: int) -> None:
        """Check the limits and count the work, before a value of this shape is made."""
        if len(shape) > MAX_AXES:
            raise EntryError(f"makes an array with more than {MAX_AXES} axes.")
        if min(shape, default=0) < 0:
            raise EntryError("asks for a negative size.")
        if max((math.prod(shape), *shape)) > self.most_cells:
            raise EntryError(f"makes a {size_in_words(shape)} matrix. Up to {self.most_cells:,} cells fit.")
        self.spend(math.prod(shape) / _CELLS_PER_OPERATION)

    def array(self, value: Value) -> Array:
        """Return the value as an array.

        A number becomes an array without axes, and a list of equal arrays gets one more axis.
        """
        if isinstance(value, Array):
            return value
        if isinstance(value, Form):
            return Array(filled((), value))
        if isinstance(value, Blank):
            if None in value.sizes:
                raise EntryError("uses a matrix of zeros whose size is not known.")
            self.room_for(*(sizes := [size or 0 for size in value.sizes]))
            return Array(filled(sizes), value.sort)
        if isinstance(value, Identity):
            raise EntryError("has an identity matrix whose size is not known. Write it as in I_2.", "I")
        if isinstance(value, str):
            raise EntryError("has text in quotes where a number or a matrix should stand.")
        self.spend(len(value.items) / _ITEMS_PER_OPERATION)
        parts = [self.array(item).cells for item in value.items]
        if len({part.shape for part in parts}) > 1:
            raise Misfit("has a list whose items differ in size. To join blocks, use np.block or the like.")
        self.room_for(len(parts), *parts[0].shape)
        return Array(np.stack(parts), "array")

    def listed(self, items: Sequence[Value]) -> Value:
        """Make a list of the items. A list of numbers, or of such lists, is an array."""
        rows = [x for x in items if isinstance(x, Array) and x.sort == "list"]
        regular = len(rows) == len(items) and len({x.shape for x in rows}) == 1
        if not items:
            return Array(np.empty(0, object), "list")
        if regular or all(isinstance(x, Form) for x in items):
            return Array(self.array(Items(items)).cells, "list")
        return Items(items)

    def matrix(self, value: Value) -> np.ndarray:
        """Return the cells of the value with two axes. A vector counts as a row."""
        cells = np.atleast_2d(self.array(value).cells)
        if cells.shape[2:]:
            raise EntryError(f"has a {size_in_words(cells.shape)} array where a matrix should stand.")
        return cells

    def wrapped(self, cells: Any, like: Array) -> Value:
        """Make a value of the cells, of the same sort as `like`. A single cell is a number."""
        if isinstance(cells, Form):
            return cells
        is_number = cells.size == 1 and (like.sort == "matrix" or not cells.ndim)
        return cells.item() if is_number else like.with_cells(cells)

    def each(self, function: Callable[..., Form], *values: Value) -> Value:
        """Apply the function to each cell, working it out once for cells that are alike."""
        if all(isinstance(value, Form) for value in values):
            result = function(*values)
            self.spend(1 + len(result.terms))
            return result
        arrays = [self.array(value) for value in values]
        try:
            shape = np.broadcast_shapes(*(x.shape for x in arrays))
        except ValueError:
            raise _mismatch("combines", *(x.shape for x in arrays)) from None
        self.room_for(*shape)
        keys = list(zip(*(np.broadcast_to(x.cells, shape).ravel().tolist() for x in arrays)))
        results = {key: self.each(function, *key) for key in dict.fromkeys(keys)}
        cells = np.fromiter(map(results.__getitem__, keys), object, len(keys)).reshape(shape)
        sorts = {x.sort for x in arrays if x.shape}
        return Array(cells, "matrix" if "matrix" in sorts else "array")

    def linear(self, function: Callable[[Form], Form], value: Value) -> Value:
        """Apply a function that takes 0 to 0 to each cell."""
        if isinstance(value, Identity):
            return Identity(function(value.factor))
        return value if isinstance(value, Blank) else self.each(function, value)

    def add(self, x: Value, y: Value) -> Value:
        """Return x + y. A multiple of the identity takes its size from the other."""
        if isinstance(x, Identity) and isinstance(y, Identity):
            return Identity(x.factor.add(y.factor))
        for first, second in ((x, y), (y, x)):
            if isinstance(first, Blank) and None in first.sizes and not isinstance(second, Form):
                return second
            if isinstance(first, Identity):
                return self.add(self.identity(self.matrix(second).shape[0], first.factor), second)
            if isinstance(first, Form) and not isinstance(second, Form) and first.terms:
                message = f"adds something to the matrix whose size is not known: {listed(first.names)}."
                raise NotLinear(message)
            if isinstance(first, Form) and first.constant and not isinstance(second, Form) and is_symbolic(second):
                raise EntryError("adds something constant to every entry. Each term needs a variable.", "+")
        return self.each(Form.add, x, y)

    def identity(self, side: int, factor: Form = UNIT) -> Array:
        self.room_for(side, side)
        np.fill_diagonal(cells := filled((side, side)), factor)
        return Array(cells)

    def scale(self, x: Value, y: Value) -> Value:
        """Multiply cell by cell."""
        for first, second in ((x, y), (y, x)):
            if isinstance(first, Form) and not isinstance(second, Form):
                if first.terms and is_symbolic(second) and not _has_gains(x, y):
                    message = f"is a product of variables: the matrix and {listed(first.names)}."
                    if first.names[0][0].isupper():
                        message += " If that is a matrix, the text does not define it."
                    raise NotLinear(message, map(shown, first.names))
                product = self.linear(first.times, second)
                if isinstance(product, Array) and isinstance(second, Array) and not first.terms:
                    factor, plain = second.scaled or (UNIT, second)
                    return replace(product, scaled=(factor.times(first), plain))
                return product
        return self.each(Form.times, x, y)

    def dot(self, x: Value, y: Value) -> Value:
        """Return the matrix product."""
        if isinstance(x, Form) or isinstance(y, Form):
            return self.scale(x, y)
        if isinstance(x, Identity):
            return self.scale(x.factor, y)
        if isinstance(y, Identity):
            return self.scale(x, y.factor)
        first, second = self.array(x), self.array(y)
        left = self.matrix(first)
        right = self.matrix(second).T if second.cells.ndim == 1 else self.matrix(second)
        if left.shape[1] != right.shape[0]:
            raise _mismatch("multiplies", left.shape, right.shape)
        if first.symbolic and second.symbolic and not _has_gains(x, y):
            raise NotLinear("is a product of two matrices of variables, which is not linear.")
        self.room_for(len(left), right.shape[1])
        cells = filled((len(left), right.shape[1]))
        reached = [[(c, form) for c, form in enumerate(row) if not form.is_zero] for row in right.tolist()]
        for r, row in enumerate(left.tolist()):
            parts: dict[int, list[Form]] = {}
            for factor, partners in zip(row, reached):
                for c, form in () if factor.is_zero else partners:
                    self.spend(1 + len(factor.terms) + len(form.terms))
                    parts.setdefault(c, []).append(factor.times(form))
            for c, forms in parts.items():
                cells[r, c] = Form.total(forms)
        return self.wrapped(cells.reshape(first.shape[:-1] + second.shape[1:]), first)

    def kron(self, x: Value, y: Value) -> Value:
        """Return the Kronecker product x ⊗ y."""
        first, second = self.array(x), self.array(y)
        if first.symbolic and second.symbolic:
            lone = [name for v in (x, y) if isinstance(v, Form) for name in v.names]
            hint = f" If {listed(lone)} is a matrix, the text does not define it." if lone else ""
            raise NotLinear(f"is a Kronecker product of variables with variables.{hint}")
        left, right = self.matrix(first), self.matrix(second)
        shape = left.shape[0] * right.shape[0], left.shape[1] * right.shape[1]
        self.room_for(*shape)
        products = self.each(Form.times, Array(left[:, None, :, None]), Array(right[None, :, None, :]))
        cells = self.array(products).cells
        flat = max(first.cells.ndim, second.cells.ndim) == 1
        return self.wrapped(cells.reshape(-1 if flat else shape), first if first.shape else second)

    def direct_sum(self, *values: Value) -> Array:
        """Return the block-diagonal matrix of these blocks."""
        parts = [self.matrix(value) for value in values]
        corners = np.cumsum([(0, 0), *(part.shape for part in parts)], 0).tolist()
        self.room_for(*corners[-1])
        cells = filled(corners[-1])
        for part, (r, c) in zip(parts, corners):
            cells[r : r + part.shape[0], c : c + part.shape[1]] = part
        return Array(cells)

    def transposed(self, value: Value) -> Value:
        """Return the transpose, without conjugating."""
        if isinstance(value, Blank):
            return replace(value, sizes=value.sizes[::-1])
        if isinstance(value, Form | Identity):
            return value
        array = self.array(value)
        return array.with_cells((self.matrix(array) if array.sort == "matrix" else array.cells).T)


def _mismatch(verb: str, *shapes: Sequence[int]) -> Misfit:
    return Misfit(f"{verb} matrices whose sizes do not fit: {' and '.join(map(size_in_words, shapes))}.")
