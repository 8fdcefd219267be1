"""How a function of our table is named and called."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from cod_explorer.formats.reading import dialects
from cod_explorer.formats.reading.dialects import Dialect
from cod_explorer.formats.reading.expressions.linear_forms import Form, listed
from cod_explorer.formats.reading.expressions.values import Algebra, Array, Items, Value
from cod_explorer.formats.reading.options import EntryError, Misfit, NotLinear, quoted


@dataclass(frozen=True)
class Call:
    """One call of a function. Each function's parameters are named as the keywords that it accepts."""

    name: str
    algebra: Algebra
    dialect: Dialect

    def integer(self, value: Value) -> int:
        """Return the whole number that an argument is, or refuse it."""
        if isinstance(value, Form) and value.terms:
            raise NotLinear(f"needs a whole number for {self.name}, and has {listed(value.names)}.", value.names)
        if not isinstance(value, Form) or value.integer is None:
            raise Misfit(f"needs a whole number for {quoted(self.name)}.", self.name)
        return value.integer

    def flat(self, values: Sequence[Value]) -> list[Value]:
        """Return the numbers in one list, since sizes may be given one by one or as a list."""
        return [x for value in values for x in self.algebra.array(value).cells.ravel().tolist()]

    def integers(self, *values: Value) -> list[int]:
        return [self.integer(x) for x in self.flat(values)]

    def items(self, values: Sequence[Value]) -> list[Value]:
        """Return the items one by one, although Python and Mathematica give them in one list."""
        if len(values) == 1 and isinstance(values[0], Items):
            return list(values[0].items)
        if len(values) == 1 and isinstance(values[0], Array) and self.dialect.row_major and values[0].shape:
            return [self.algebra.wrapped(row, values[0]) for row in values[0].cells]
        return list(values)

    def made(self, cells: np.ndarray) -> Array:
        """Return these cells as a new array of the dialect's usual sort."""
        return Array(cells, "array" if self.dialect.elementwise else "matrix")

    def moved(self, value: Value, move: Callable[[np.ndarray], np.ndarray]) -> Value:
        """Return the value with its cells rearranged by a function of NumPy."""
        array = self.algebra.array(value)
        self.algebra.room_for(*array.shape)
        return self.algebra.wrapped(move(array.cells), array)

    def axis(self, value: Value) -> int:
        """Return the axis that an argument names, counted from 0."""
        return self.integer(value) - self.dialect.first_index

    def shape(self, sizes: Sequence[Value]) -> list[Value]:
        """Return the shape that these sizes mean.

        One size is a square in MATLAB and SymPy, and a vector elsewhere.
        """
        flat = self.flat(sizes)
        vector = self.dialect.elementwise or self.dialect is dialects.JULIA
        return flat * 2 if len(flat) == 1 and not vector else flat


Function = Callable[..., Value]
TABLE: dict[str, Function] = {}
_ONLY_IN: dict[str, str] = {}  # names that are functions in some languages, and fair variables elsewhere
# The libraries of C++ do not agree on what the other names mean.
_IN_C = {"kron", "eye", "zeros", "ones", "transpose", "adjoint", "pow", "complex", "fliplr", "flipud"}


def named(names: str, only_in: str = "") -> Callable[[Function], Function]:
    """Enter the decorated function in the table under these names. `only_in` lists the dialects that have it.

    The function raises `TypeError` or `ValueError` for arguments that it does not understand.
    """

    def register(function: Function) -> Function:
        TABLE.update(dict.fromkeys(names.split(), function))
        _ONLY_IN.update(dict.fromkeys(names.split() if only_in else (), only_in))
        return function

    return register


def is_function(word: str, dialect: Dialect) -> bool:
    """Return whether the table has this function for this dialect."""
    low = word.lower()
    if dialect is dialects.C:
        return low in _IN_C
    return (
        low in TABLE
        and (low not in _ONLY_IN or dialect.name in _ONLY_IN[low].split())
        and (len(word) > 1 or word in "ctI")
    )


def apply(call: Call, arguments: Sequence[Value], keywords: dict[str, Value]) -> Value:
    """Call a function of the table, and refuse the arguments that it does not understand."""
    try:
        return TABLE[call.name.lower()](call, *arguments, **keywords)
    except EntryError:
        raise
    except (TypeError, ValueError, IndexError, ZeroDivisionError) as error:
        if type(error).__module__.startswith("cod_explorer"):
            raise
        raise Misfit(f"calls {quoted(call.name)} with arguments that are not understood.", call.name) from None
