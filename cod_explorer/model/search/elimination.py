"""The solutions of a linear system: exactly, by sparse elimination, or in floating point."""

from typing import Any, Protocol

import numpy as np

from cod_explorer.model.core import progress, tolerances
from cod_explorer.model.core.scalars import ONE, ZERO
from cod_explorer.model.core.work import Budget, OutOfWork

Equation = dict[int, Any]  # Σ coefficient · unknown = 0, by the number of the unknown
CONSTANT = 2**62  # the number of the "unknown" that is 1
_NULL = 1e-5  # singular values below it count as zero. No solution is long enough for them to make up that miss.
_DUST = 1e-8
_MOST_PRODUCTS = 1_000_000  # a few seconds of exact arithmetic
_MOST_FLOATS = 1000  # unknowns: their eigenproblem takes a second


class Inconsistent(Exception):
    """The equations have no solution."""

    pass


class Arithmetic(Protocol):
    """An arithmetic solves linear systems, either exactly or in floating point."""

    zero: Any
    one: Any
    budget: Budget  # Raising `OutOfWork` means that the system is too large for this arithmetic.

    def is_zero(self, value: Any) -> bool: ...

    def solved(self, equations: list[Equation]) -> dict[int, Equation]:
        """Express unknowns as combinations of free ones and the constant. Those that are not listed are free."""


class Exactly:
    """This arithmetic works on surds, by sparse Gaussian elimination."""

    zero: Any = ZERO
    one: Any = ONE

    def __init__(self) -> None:
        self.budget = Budget(_MOST_PRODUCTS)

    def is_zero(self, value: Any) -> bool:
        return not value

    def solved(self, equations: list[Equation]) -> dict[int, Equation]:
        """Eliminate forwards, with the shortest equations first, and then substitute backwards."""
        pivots: dict[int, Equation] = {}  # an unknown, as a combination of later ones
        for given in progress.steps(sorted(equations, key=len)):
            equation = {number: value for number, value in given.items() if value}
            while equation and (first := min(equation)) in pivots:
                self._substitute(equation, first, pivots[first])
            if equation.keys() == {CONSTANT}:
                raise Inconsistent
            if equation:
                if not (factor := -equation.pop(first).inverse()).exact:
                    raise OutOfWork
                pivots[first] = {number: value * factor for number, value in equation.items()}
        for first in progress.steps(sorted(pivots, reverse=True)):
            for number in [x for x in pivots[first] if x in pivots]:
                self._substitute(pivots[first], number, pivots[number])
        return pivots

    def _substitute(self, equation: Equation, number: int, combination: Equation) -> None:
        """Replace one unknown of the equation by its combination of others, in place."""
        factor = equation.pop(number)
        # Long numbers are dearer, and so are sums of many roots.
        self.budget.spend(len(combination) * len(factor.parts) ** 2 * (1 + factor.den.bit_length() // 64))
        for other, value in combination.items():
            if total := equation.pop(other, ZERO) + factor * value:
                equation[other] = total


class Numerically:
    """This arithmetic works on floats, by the eigenvectors of the normal equations."""

    zero: Any = 0.0
    one: Any = 1.0

    def __init__(self) -> None:
        self.budget = Budget(_MOST_PRODUCTS)

    def is_zero(self, value: Any) -> bool:
        return abs(value) <= tolerances.CONTRADICTION

    def solved(self, equations: list[Equation]) -> dict[int, Equation]:
        """Solve by least squares. The free unknowns get negative numbers, as coordinates in the null space."""
        from scipy.sparse import csr_array

        if not equations:
            return {}
        numbers = sorted({CONSTANT}.union(*equations))
        if len(numbers) > _MOST_FLOATS:
            raise OutOfWork
        column = {number: i for i, number in enumerate(numbers)}
        rows, columns, values = zip(*((r, column[x], v) for r, e in enumerate(equations) for x, v in e.items()))
        whole = csr_array((np.array(values, complex), (rows, columns)), (len(equations), len(numbers)))
        normal = (whole.conj().T @ whole).toarray()
        squares, vectors = np.linalg.eigh(normal[:-1, :-1])
        kept = squares > _NULL**2
        solution = vectors[:, kept] @ (vectors[:, kept].conj().T @ -normal[:-1, -1] / squares[kept])
        if np.linalg.norm(whole @ np.append(solution, 1)) > tolerances.CONTRADICTION:
            raise Inconsistent
        solution[np.abs(solution) < _DUST] = 0
        return {
            number: {CONSTANT: value} | {-1 - j: x for j, x in enumerate(line) if abs(x) >= _DUST}
            for number, value, line in zip(numbers, solution.tolist(), vectors[:, ~kept].tolist())
        }
