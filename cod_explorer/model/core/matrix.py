"""Constant matrices, such as U and V."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from cod_explorer.model.core import limits
from cod_explorer.model.core.scalars import ONE, PHASES, ZERO, Scalar
from cod_explorer.model.core.sparse import Cell, Sparse
from cod_explorer.model.core.store import Store, floats


@dataclass(frozen=True, eq=False)
class Matrix:
    """A constant matrix is a store with a single slot."""

    store: Store
    memo: dict[str, Any] = field(default_factory=dict, init=False, repr=False)  # what is known of it

    @staticmethod
    def of(array: np.ndarray) -> Matrix:
        return Matrix(floats(array[None]))

    @staticmethod
    def permutation(rows: np.ndarray, phases: np.ndarray) -> Matrix:
        """Make the matrix whose column j holds i^phases[j] in row rows[j]."""
        return Matrix(Sparse.monomial(rows, phases % 4, PHASES))

    @staticmethod
    def identity(n: int) -> Matrix:
        return Matrix.permutation(np.arange(n), np.zeros(n, int))

    @property
    def shape(self) -> Cell:
        return self.store.shape

    @property
    def exact(self) -> bool:
        return self.store.exact

    def entry(self, row: int, column: int) -> Scalar:
        return next((value for _, value in self.store.cell(row, column)), ZERO)

    @property
    def numbers(self) -> Any:
        """Return a NumPy array, or a SciPy sparse array for a permutation of more than 2,048 rows."""
        if isinstance(self.store, Sparse) and max(self.shape) > limits.MAX_DENSE_SIDE:
            return self.store.combine(np.ones(1))
        return np.array(self.store.matrix(0))

    def adjoint(self) -> Matrix:
        return Matrix(self.store.transposed().conjugated())

    @property
    def is_signed_permutation(self) -> bool:
        """Tell whether all entries of this unitary matrix are 0, 1 or −1."""
        return isinstance(self.store, Sparse) and set(self.store.palette) <= {ONE, -ONE}


@dataclass(frozen=True, eq=False)
class Factors:
    """Factors are two unitary matrices U and V, with how well they reproduce the input."""

    left: Matrix
    right: Matrix
    residual: float  # the largest error in any coefficient, for a design of scale 1

    @property
    def u(self) -> Any:
        return self.left.numbers

    @property
    def v(self) -> Any:
        return self.right.numbers

    @property
    def signed_permutation(self) -> bool:
        return self.left.is_signed_permutation and self.right.is_signed_permutation
