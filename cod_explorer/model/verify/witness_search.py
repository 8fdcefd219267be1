"""The search for an orthogonal or weighted design that rounds to the decimals given.

It minimises the errors of O^H O within the slack of the decimals, by L-BFGS-B and then, if the unknowns are few
enough, by Gauss–Newton. Where it stalls, a weighted sum of all the equations may prove that no one rounding causes
all the errors together.
"""

from typing import NamedTuple

import numpy as np

from cod_explorer.model.core.design import Design
from cod_explorer.model.core.store import floats
from cod_explorer.model.verify import rounding
from cod_explorer.model.verify.as_written import as_written, judged
from cod_explorer.model.verify.least_squares import descend, follow_central_path
from cod_explorer.model.verify.witness_equations import Weights, WitnessEquations

_GOAL = 3e-14  # for the errors, as shares of the columns' lengths: safely below the tolerance of the check
_NEARLY_SOLVED = 0.01  # a descent that stalls above this sum of squares, in units of the slack, has met a bound
# Newton's method takes about 25 steps. Each factorises a matrix with a row for each unknown, and first builds a
# Jacobian with about unknowns × slots × columns entries. These sizes keep all that to a few seconds.
_MAX_UNKNOWNS, _MAX_JACOBIAN = 1600, 300_000


class Finding(NamedTuple):
    """A finding is a witness, or a proof that none exists. With neither, the question is open."""

    witness: Design | None = None
    ruled_out: bool = False

    @property
    def is_open(self) -> bool:
        return self.witness is None and not self.ruled_out


def find_orthogonal(design: Design, scale: float | None = None) -> Finding:
    """Look for an orthogonal witness: of this scale, or else first of a plain one such as 1 and then of any."""
    if not rounding.beyond_rounding(design).orthogonal:
        return Finding(ruled_out=True)
    if not rounding.fits(design):
        return Finding()
    search = _Search(design)
    low, high = search.lightest.max(), search.heaviest.min()
    if scale is not None:
        return search.run(np.full(search.lightest.shape, scale))
    if (plain := _plain_between(low, high)) and (
        found := search.run(np.full(search.lightest.shape, plain))
    ).witness:
        return found
    return search.run("equal")


def find_weighted(design: Design) -> Finding:
    """Look for a witness with orthogonal columns: first with plain weights such as 1 and 4, and then with any."""
    if rounding.beyond_rounding(design).verdict == "not-orthogonal":
        return Finding(ruled_out=True)
    if not rounding.fits(design):
        return Finding()
    search = _Search(design)
    plain = np.vectorize(_plain_between)(search.lightest, search.heaviest)
    if plain.all() and (found := search.run(plain)).witness:
        return found
    return search.run("any")


def _plain_between(low: float, high: float) -> float:
    """Give a whole number or a decimal of two digits near the middle of this range, or 0 if there is none."""
    middle = (low + high) / 2
    plain = (float(round(middle)) if high >= 1 else float(f"{middle:.1g}"), float(f"{middle:.2g}"))
    return next((x for x in plain if max(low, 0) <= x <= high), 0.0)


class _Search:
    """The search moves the decimals within their slack. The unknowns are the real parts of Y that have any."""

    def __init__(self, design: Design) -> None:
        self.design, self.tolerances = design, as_written(design).tolerances
        self.y, self.slack = (np.hstack(list(x)) for x in (design.store.stack(), rounding.slack(design)))
        if design.store.is_real and not self.slack.imag.any():
            self.y, self.slack = self.y.real.copy(), self.slack.real.copy()
        self.free = self.slack.view(float) > 0
        self.bounds = self.slack.view(float)[self.free]
        weights = WitnessEquations(design, "any").weights_of(self.y)
        reach = rounding.bounds_on(design).of_weights + self.tolerances.widest
        self.lightest, self.heaviest = weights - reach, weights + reach

    def _moved(self, steps: np.ndarray) -> np.ndarray:
        y = self.y.copy()
        y.view(float)[self.free] += steps
        return y

    def _witness(self, y: np.ndarray, weights: Weights) -> Design | None:
        """Give the design that has these coefficients, if the check finds it to be what was asked for."""
        near = self.design.but(store=floats(np.array(np.hsplit(y, self.design.store.slots))))
        verdict = judged(near, self.tolerances).verdict
        may_differ = weights == "any" if isinstance(weights, str) else np.ptp(weights) > 0
        return near if verdict == "orthogonal" or (verdict == "weighted" and may_differ) else None

    def run(self, weights: Weights) -> Finding:
        """Descend, which settles most cases. Where that crawls, and proves nothing, turn to Newton's method."""
        if not len(self.bounds):
            return Finding(ruled_out=True)
        equations, step = WitnessEquations(self.design, weights), float(np.median(self.bounds))
        unit = step / self.tolerances.longest  # about the error that one such step makes

        def misfit(x: np.ndarray) -> tuple[float, np.ndarray]:
            y = self._moved(step * x)
            errors = equations.errors(y) / unit
            slope = equations.slope(y, errors).view(float)[self.free]
            return np.vdot(errors, errors).real, 2 * slope * step / unit

        def linearised(x: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
            errors, jacobian = equations.linearised(self._moved(self.bounds * x), self.free)
            return errors / unit, jacobian * (self.bounds / unit)

        best = descend(misfit, self.bounds / step, (_GOAL / unit) ** 2, 2 * self.y.size * self.y.shape[1])
        y = self._moved(step * best)
        if witness := self._witness(y, weights):
            return Finding(witness)
        if equations.rule_out(self.y, self.slack, equations.errors(y)):
            return Finding(ruled_out=True)
        count = len(self.bounds)
        if misfit(best)[0] > _NEARLY_SOLVED or count > _MAX_UNKNOWNS or count * y.shape[1] > _MAX_JACOBIAN:
            return Finding()
        best = follow_central_path(linearised, count, _GOAL / unit)
        return Finding(self._witness(self._moved(self.bounds * best), weights))
