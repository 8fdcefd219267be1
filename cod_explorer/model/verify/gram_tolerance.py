"""How far a coefficient of O^H O may be from its right value before floating point cannot be to blame."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from cod_explorer.model.core import limits, tolerances
from cod_explorer.model.core.design import Design
from cod_explorer.model.core.store import column_squares, peak
from cod_explorer.model.verify.rounding_bounds import RoundingBounds

_MAX_LENGTHS = 10**7


@dataclass(frozen=True, eq=False)
class Tolerance:
    """A product of two columns of coefficients may be off by `share` times their two lengths."""

    share: float = 0.0
    longest: float = 0.0
    lengths: np.ndarray | None = None  # of each variable (axis 1) in each column. None: all count as the longest
    rounding: RoundingBounds | None = None  # how much further rounded decimals may have moved each coefficient
    excused: float = 0.0  # the largest error that was put down to that

    @property
    def widest(self) -> float:
        return max(self.share * self.longest**2, self.excused)

    @property
    def narrowest(self) -> float:
        return self.share * (self.longest if self.lengths is None else float(self.lengths.min())) ** 2

    @property
    def short_decimals(self) -> bool:
        """Tell whether the design holds short decimals, which may be rounded."""
        return self.share == tolerances.SHORT_DECIMALS

    @property
    def full_precision(self) -> bool:
        """Tell whether its floats are given in full."""
        return self.share == tolerances.FULL_PRECISION

    def of_products(self, a: Any, b: Any, i: Any, j: Any) -> Any:
        """Give the tolerance for a product of variables i and j in entry (a, b). All four may be arrays."""
        if (lengths := self.lengths) is None:
            return self.narrowest
        return self.share * np.maximum(lengths[a, i] * lengths[b, j], lengths[a, j] * lengths[b, i])

    @staticmethod
    def flat(limit: float) -> "Tolerance":
        """Make the tolerance that is this limit for every coefficient."""
        return Tolerance(limit, 1.0)


def calculates_exactly(design: Design) -> bool:
    """Tell whether the design is exact, and has so few distinct roots that exact products stay short."""
    return design.exact and len(design.store.radicals) <= limits.MAX_RADICALS


def tolerance_of(design: Design) -> Tolerance:
    """Choose the tolerance from the design's digits and the lengths of its columns. It is 0 for an exact one."""
    if calculates_exactly(design):
        return Tolerance()
    slot, column, squares = column_squares(design.store)
    _, n, k = design.size
    places, place = np.unique(column * np.int64(k) + design.kind.variable_of(slot), return_inverse=True)
    lengths = np.sqrt(np.bincount(place, squares))
    longest = float(lengths.max(initial=0))
    if longest < limits.SMALLEST:
        limits.require_not_tiny(peak(design.store), "The design")
    share = (
        tolerances.SHORT_DECIMALS
        if design.store.error > tolerances.LEAST_SHORT_MARGIN * longest
        else tolerances.FULL_PRECISION
    )
    if n * k > _MAX_LENGTHS or not longest:
        return Tolerance(share, longest)
    table = np.full(n * k, longest)
    table[places] = np.maximum(lengths, tolerances.FAINTEST_COLUMN * longest)
    return Tolerance(share, longest, table.reshape(n, k))
