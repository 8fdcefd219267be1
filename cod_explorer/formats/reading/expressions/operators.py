"""What the signs between two values mean in each dialect."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import reduce

import numpy as np

from cod_explorer.formats.reading import dialects
from cod_explorer.formats.reading.dialects import Dialect
from cod_explorer.formats.reading.expressions.calls import Call
from cod_explorer.formats.reading.expressions.linear_forms import Form
from cod_explorer.formats.reading.expressions.values import Algebra, Array, Identity, Items, Value
from cod_explorer.formats.reading.expressions.variables import Variables
from cod_explorer.formats.reading.options import EntryError

_MAX_MATRIX_POWER = 64


@dataclass(frozen=True)
class Operators:
    """Applies the signs of one dialect to values."""

    dialect: Dialect
    algebra: Algebra
    variables: Variables
    is_vector: Callable[[str], bool]  # whether a name without a value stands for a vector of variables

    def total(self, signs: list[str], terms: list[Value]) -> Value:
        """Add up the terms, each with its sign. ⊕ makes a direct sum, and + joins the lists of Python."""
        terms = [self.algebra.linear(Form.negated, x) if sign == "-" else x for sign, x in zip(signs, terms)]
        forms = [x for x in terms if isinstance(x, Form)]
        if len(forms) == len(terms) and "⊕" not in signs:
            self.algebra.spend(sum(len(x.terms) for x in forms))
            return Form.total(forms)
        total = terms[0]
        for sign, term in zip(signs[1:], terms[1:]):
            if sign == "⊕":
                total = self.algebra.direct_sum(total, term)
            elif self.is_python_list(total) and self.is_python_list(term):
                total = self.algebra.listed([*self.items(total), *self.items(term)])
            else:
                total = self.algebra.add(*self.aligned(total, term))
        return total

    def is_python_list(self, value: Value) -> bool:
        listed = isinstance(value, Items) or (isinstance(value, Array) and value.sort == "list")
        return listed and self.dialect.name == "python"

    def items(self, value: Value) -> list[Value]:
        """Return the items of a list or the rows of an array. Julia and R run through an array cell by cell."""
        if isinstance(value, Array) and self.dialect in (dialects.JULIA, dialects.R):
            return list(value.cells.ravel("F"))
        return Call("list", self.algebra, self.dialect).items([value])

    def operate(self, operator: str, x: Value, y: Value) -> Value:
        """Return a product or a quotient. The operator is "" if the two stand side by side."""
        algebra = self.algebra
        if not isinstance(x, Form) or not isinstance(y, Form):
            x, y = self.as_vector(x, y, operator, True), self.as_vector(y, x, operator, False)
            x, y = (x, y) if operator in ("@", "⊗") else self.aligned(x, y)
        if operator in ("/", "./", "//", "\\"):
            x, y = (y, x) if operator == "\\" else (x, y)
            by_cells = operator == "./" or (isinstance(y, Array) and y.sort != "matrix")
            if not isinstance(y, Form) and not by_cells:
                raise EntryError("divides by a matrix, which is not understood.", operator)
            if operator == "//" and self.dialect.name == "python":
                raise EntryError("has a division that rounds, which is not understood.", operator)
            return algebra.scale(x, algebra.each(Form.inverse, y))
        if operator == "⊗":
            return algebra.kron(x, y)
        for items, count in ((x, y), (y, x)):
            repeats = count.integer if isinstance(count, Form) else None
            if repeats is not None and self.is_python_list(items) and not self.is_table(items):
                algebra.room_for(repeats, len(once := self.items(items)))
                return algebra.listed(once * repeats)
        matrices = any(isinstance(v, Identity) or getattr(v, "sort", "") == "matrix" for v in (x, y))
        return algebra.dot(x, y) if operator == "@" or (matrices and operator != ".*") else algebra.scale(x, y)

    def as_vector(self, x: Value, other: Value, operator: str, on_the_left: bool) -> Value:
        """Expand a name that stands for a vector. In U*s and s.*w, s is as long as the constants beside it ask."""
        if not isinstance(x, Form) or not x.lone_name or not isinstance(other, Array) or other.symbolic:
            return x
        by_cells = operator in (".*", "./") or (other.sort != "matrix" and operator != "@")
        if not other.shape or (operator != "@" and not self.is_vector(x.lone_name)):
            return x
        if by_cells == (sum(side > 1 for side in other.shape) > 1) and operator != "@":
            return x  # a·[1 −1] is a multiple of a vector
        length = other.cells.size if by_cells else other.shape[0 if on_the_left else -1]
        self.algebra.spend(length)
        cells = np.array([self.variables.item(x, [Form.of(self.dialect.first_index + i)]) for i in range(length)])
        shape = (-1,) if other.sort != "matrix" else (1, -1) if on_the_left else (-1, 1)
        return other.with_cells(cells.reshape(other.shape if by_cells else shape))

    def aligned(self, x: Value, y: Value) -> tuple[Value, Value]:
        """Line up the axes of two arrays.

        Mathematica and R pair a vector with the rows of a matrix. NumPy pairs it with the columns.
        """
        if self.dialect in (dialects.MATHEMATICA, dialects.R) and isinstance(x, Array) and isinstance(y, Array):
            axes = max(x.cells.ndim, y.cells.ndim)
            x, y = (v.with_cells(v.cells.reshape(v.shape + (1,) * (axes - v.cells.ndim))) for v in (x, y))
        return x, y

    def is_table(self, value: Value) -> bool:
        """Return whether a list has several rows. Nobody who writes 2*[[a, b], [c, d]] means its rows twice."""
        return isinstance(value, Array) and value.cells.ndim > 1 and len(value.cells) > 1

    def power(self, base: Value, exponent: Value, by_cells: bool) -> Value:
        """Return a power: of each cell, or of a matrix as a repeated product."""
        if by_cells or all(isinstance(v, Form) or getattr(v, "sort", "") == "array" for v in (base, exponent)):
            return self.algebra.each(Form.raised, base, exponent)
        count = exponent.integer if isinstance(exponent, Form) else None
        if count is None or not 0 < count <= _MAX_MATRIX_POWER:
            raise EntryError(
                f"has a power of a matrix. Only those from 1 to {_MAX_MATRIX_POWER} are understood.", "^"
            )
        return reduce(self.algebra.dot, [base] * count)
