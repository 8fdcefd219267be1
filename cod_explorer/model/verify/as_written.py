"""Is O^H O = c (Σ|z_i|²) I, with every number taken as it stands? If not, where does it fail?"""

from dataclasses import replace
from typing import Any

import numpy as np

from cod_explorer.model.core import limits
from cod_explorer.model.core.design import Design, Kind
from cod_explorer.model.core.errors import DesignError
from cod_explorer.model.core.exact_arrays import Array, as_complex, concatenate, nonzero, scalar_at
from cod_explorer.model.core.scalars import ONE, Approx, Scalar
from cod_explorer.model.core.sparse import run_starts
from cod_explorer.model.verify import gram, probes
from cod_explorer.model.verify.gram_tolerance import Tolerance, calculates_exactly, tolerance_of
from cod_explorer.model.verify.permutation_proof import permutation_proof
from cod_explorer.model.verify.report import Report
from cod_explorer.model.verify.unitary_proof import unitary_proof

_LAST_DIGITS = 1e-14  # the share of a float that a few operations can change


def as_written(design: Design) -> Report:
    """Judge the design with every number as it stands. The report is kept with the design."""
    if "as written" not in design.memo:
        design.require_parsed()
        if not design.variables:
            raise DesignError("The design has no variables: every entry is 0.")
        design.memo["as written"] = judged(design, tolerance_of(design))
    return design.memo["as written"]


def judged(design: Design, tolerance: Tolerance) -> Report:
    """Judge within this tolerance: by a decomposition if that proves it, or else by probes or expanding OᴴO."""
    common: dict[str, Any] = {"exact": calculates_exactly(design)}
    if found := permutation_proof(design):
        weight = found.gain * found.gain
        weight = weight if weight.exact else _plainest(complex(weight).real)
        return Report("orthogonal", evidence="decomposition", usual_weight=weight, tolerances=tolerance, **common)
    if tolerance.full_precision and (proof := unitary_proof(design)) and proof.largest_error < tolerance.narrowest:
        weight = _plainest(proof.scale)
        return Report("orthogonal", evidence="decomposition", usual_weight=weight, tolerances=tolerance, **common)
    probing = tolerance.full_precision and probes.worthwhile(design)
    suspects, scale = (probes.suspects(design) if probing else None) or (None, None)
    findings = _Findings(design, tolerance)
    for piece in gram.expand(design, tolerance, suspects):
        findings.add(piece)
        if findings.count > limits.MAX_FAILURES:
            common["complete"] = False
            break
    if scale is not None:
        # The probes vouch for every other column, which therefore carries the weight `scale`.
        findings.fill(scale)
    return findings.report(scale, evidence="expansion" if suspects is None else "probes", **common)


def _plainest(number: float, spread: float = 0.0) -> Approx:
    """Return the shortest decimal that is the number but for rounding, as 0.49 for 0.48999999999999994."""
    reach = max(spread, _LAST_DIGITS * abs(number))
    shortened = (float(f"{number:.{digits}g}") for digits in range(1, 12))
    return Approx(complex(next((x for x in shortened if abs(x - number) <= reach), number)))


class _Findings:
    """The findings sort the monomials of O^H O into weights (|z_i|² on the diagonal) and strays (all others)."""

    def __init__(self, design: Design, tolerance: Tolerance) -> None:
        self.design, self.tolerance, self.limit = design, tolerance, tolerance.widest
        self.count, self.excused = 0, 0.0
        _, self.n, self.k = design.size
        self.seen = np.zeros(self.n, bool)
        self.cells, self.sizes, self.pairs, self.places = (
            [np.zeros(0, dtype)] for dtype in (int, float, int, int)
        )
        self.weights: list[Array] = []

    def add(self, piece: gram.Monomials) -> None:
        """Note the weights among these monomials, and the strays that rounding does not excuse."""
        kind = self.design.kind
        weight = piece.is_weight(kind)
        self.seen[piece.columns] = True
        self.places.append(piece.a[weight] * self.k + kind.variable_of(piece.s[weight]))
        self.weights.append(piece.value[weight])
        stray = ~weight
        if self.tolerance.rounding:
            excused = stray & piece.is_within(self.tolerance.rounding, self.tolerance.narrowest)
            self._excuse(np.abs(piece.value[excused]))
            stray &= ~excused
        a, b, s, t = (x[stray] for x in (piece.a, piece.b, piece.s, piece.t))
        sizes = np.abs(as_complex(piece.value[stray]))
        cells, sizes = _largest(np.minimum(a, b) * self.n + np.maximum(a, b), sizes)
        self.cells.append(cells)
        self.sizes.append(sizes)
        self.pairs.append(np.unique(kind.variable_of(s) * self.k + kind.variable_of(t)))
        self.count += len(cells)

    def _excuse(self, errors: np.ndarray) -> None:
        self.excused = max(self.excused, float(errors.max(initial=0)))

    def fill(self, scale: float) -> None:
        """Give this weight to every variable in the columns that were not expanded."""
        places = (np.flatnonzero(~self.seen)[:, None] * self.k + np.arange(self.k)).ravel()
        self.places.append(places)
        self.weights.append(np.full(len(places), scale, complex))
        self.seen[:] = True

    def report(self, scale: float | None, **known: Any) -> Report:
        """Give the verdict, with the wrong entries. `scale` is the one that probes have found, if any."""
        places, weights = np.concatenate(self.places), concatenate(self.weights)
        numbers = as_complex(weights)
        usual, uneven, are_positive = self._scale(places, weights, scale)
        known["tolerances"] = replace(self.tolerance, excused=self.excused)
        lacking = np.flatnonzero(self.seen & (np.bincount(places // self.k, minlength=self.n) < self.k))
        diagonal = np.r_[places[uneven] // self.k, lacking] * (self.n + 1)
        gaps = np.r_[np.abs(numbers[uneven] - complex(usual)), np.full(len(lacking), abs(complex(usual)))]
        cells, errors = _largest(np.concatenate([*self.cells, diagonal]), np.concatenate([*self.sizes, gaps]))
        known |= {"usual_weight": usual, "wrong": np.stack(np.divmod(cells, self.n), 1), "errors": errors}
        if not len(cells):
            return Report("orthogonal", **known)
        if not self.count and not len(lacking) and are_positive:
            table = weights[np.argsort(places).reshape(self.n, self.k)]
            return Report("weighted", weight_table=table, **known)
        coupled = np.stack(np.divmod(np.unique(np.concatenate(self.pairs)), self.k), 1)
        return Report("not-orthogonal", coupled=coupled, **known)

    def _scale(self, places: np.ndarray, weights: Array, scale: float | None) -> tuple[Scalar, np.ndarray, bool]:
        """Return the usual weight, a mask of the weights that differ from it, and whether all are positive."""
        numbers, rounding = as_complex(weights), self.tolerance.rounding
        leeway = self.limit + rounding.of_weights.ravel()[places] if rounding else None
        positive = np.ones(len(numbers), bool)
        if self.design.kind is Kind.OD:  # whose sums of squares may be negative or complex
            if leeway is None:
                is_real = ~nonzero(weights - weights.conj(), 2 * self.limit)
            else:
                is_real = abs(numbers.imag) <= leeway
            positive = (numbers.real > 0) & is_real
        if leeway is None or not positive.any():
            return *self._usual(weights, numbers.real, positive, scale), bool(positive.all())
        return *self._usual_of_rounded(numbers, positive, leeway), bool(positive.all())

    def _usual(
        self, weights: Array, numbers: np.ndarray, positive: np.ndarray, scale: float | None
    ) -> tuple[Scalar, np.ndarray]:
        """Return the weight that is shared most widely, and a mask of the weights that differ from it."""
        if not positive.any():
            return ONE, ~positive
        order = np.flatnonzero(positive)[np.argsort(numbers[positive], kind="stable")]
        ranked = numbers[order]
        reach = ranked * (1 + 10 * _LAST_DIGITS) + self.limit
        agreeing = np.searchsorted(ranked, reach, "right") - np.arange(len(ranked))
        if not self.limit:
            best = order[agreeing.argmax() + agreeing.max() // 2]
            return scalar_at(weights, best), nonzero(weights - weights[best : best + 1])
        if scale is None:
            scale = float(np.median(ranked[agreeing.argmax() :][: agreeing.max()]))
        uneven = np.abs(weights - scale) > self.limit
        return _plainest(scale, float(np.abs(weights[~uneven] - scale).max(initial=0))), uneven

    def _usual_of_rounded(
        self, numbers: np.ndarray, positive: np.ndarray, leeway: np.ndarray
    ) -> tuple[Scalar, np.ndarray]:
        """Give the weight that the most weights may be roundings of, and tell which cannot be."""
        low, high = numbers.real - leeway, numbers.real + leeway
        starts, ends = np.sort(low[positive]), np.sort(high[positive])
        agreeing = np.searchsorted(starts, starts, "right") - np.searchsorted(ends, starts)
        points = starts[agreeing == agreeing.max()]
        point = points[np.abs(points - np.quantile(numbers.real[positive], 0.5, method="lower")).argmin()]
        even = positive & (low <= point) & (point <= high)
        usual = float(np.clip(np.median(numbers.real[even]), point, high[even].min()))
        plain = _plainest(usual, min(usual - point, high[even].min() - usual, np.abs(numbers[even] - usual).max()))
        self._excuse(np.abs(numbers[even] - complex(plain)))
        return plain, ~even


def _largest(keys: np.ndarray, sizes: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Return the distinct keys in order, and the largest size that each has."""
    if not len(keys):
        return keys, sizes
    order = np.argsort(keys)
    runs = run_starts(keys[order])
    return keys[order[runs]], np.maximum.reduceat(sizes[order], runs)
