"""From a rough solution to one at full precision, and from a crowded one to a sparse one."""

import time

import numpy as np

from cod_explorer.model.core import progress
from cod_explorer.model.core.roots import nearest_roots
from cod_explorer.model.search.lbfgs import Lbfgs, Objective
from cod_explorer.model.search.residual import Residual, flat

SOLVED = 1e-12  # a residual that rounding explains, and far below what the check allows
_NEWTON_STEPS = 60  # at a degenerate solution each takes only a factor of 4 off the residual
_INNER_STEPS, _INNER_GOAL = 400, 0.03  # of conjugate gradients, and the share of the residual that they may leave
_LEVEL = 2 / 3  # the power of the precision below which a slope, as a share of the residual, is rounding noise
_SLOWEST, _PATIENCE = 0.8, 6  # it gives up when so many Newton steps together leave more than this share
_GOOD_GAIN = 0.5  # once a Newton step leaves a greater share of the residual, double precision takes over
_DAMPING, _BACK = 0.01, 100  # μ as a multiple of the residual: the least for a long step, and that of a short one
_PULLS, _PULL_STEPS = (0.3, 0.3, 0.05, 0.0), 100  # a stronger pull tears the point off the solutions
_SINGLE_PRECISION = 1e-8  # a squared residual near the least that it can tell from zero
_KICK = 0.5  # the noise before a further attempt, as a share of the point
_FAINT = 0.05  # a coefficient below this, once the pull has acted, is on its way to zero
_SQUARES = 24  # plain coefficients have squares that are multiples of one in so many
_CROWDED = 4  # terms for each variable in a column, beyond which a point is not worth pruning


def is_solution(residual: Residual, w: np.ndarray) -> bool:
    """Tell whether the residual at W is no more than floating point explains."""
    return bool(np.linalg.norm(residual.errors(w)) < SOLVED)


def polished(residual: Residual, w: np.ndarray, free: np.ndarray, deadline: float = np.inf) -> np.ndarray:
    """Follow Gauss–Newton from W until the deadline, and change it only where `free`.

    Given time, that is a solution if one is near. Steps are found in single precision, which is nearly twice as
    fast, for as long as they gain well.
    """
    errors, share, single = residual.errors(w), _DAMPING, True

    def step(point: np.ndarray, left: np.ndarray, damping: float) -> np.ndarray:
        size = _square(left) ** 0.5 or 1.0  # scaled, since single precision cannot square what is very small
        point, left = (_single(point), _single(left / size)) if single else (point, left / size)
        return size * _newton_step(residual, point, left, free, damping * size, deadline).astype(w.dtype)

    sizes = [float(np.linalg.norm(errors))]
    while sizes[-1] >= SOLVED and len(sizes) <= _NEWTON_STEPS and time.perf_counter() < deadline:
        if len(sizes) > _PATIENCE and sizes[-1] > _SLOWEST * sizes[-1 - _PATIENCE]:
            break
        # A long step leaves the curved valley of a degenerate solution, and a short one leads back into it.
        trial = w + step(w, errors, share)
        trial += step(trial, residual.errors(trial), _BACK)
        left = residual.errors(trial)
        if (size := float(np.linalg.norm(left))) < sizes[-1]:
            w, errors, share = trial, left, max(share / 3, _DAMPING)
        elif not single:
            share *= 10
        single = single and size < _GOOD_GAIN * sizes[-1]
        sizes.append(min(size, sizes[-1]))
    return w


def _newton_step(
    residual: Residual, w: np.ndarray, errors: np.ndarray, free: np.ndarray, damping: float, deadline: float
) -> np.ndarray:
    """Find the D that minimises ‖R + J D‖² + μ ‖D‖², by conjugate gradients. The Jacobian J is never formed."""
    adjoint = w.conj().swapaxes(2, 3)
    step, left = np.zeros_like(w), -errors
    direction = slope = 4 * (w @ left) * free
    steepness, goal = _square(slope), _INNER_GOAL**2 * _square(errors)
    level = float(np.finfo(w.dtype).eps) ** (2 * _LEVEL) * _square(errors)
    for _ in range(_INNER_STEPS):
        progress.report(0)
        if steepness <= level or time.perf_counter() > deadline:
            break
        half = residual.paired(adjoint @ direction)
        image = half + half.conj().swapaxes(2, 3)
        stretch = _square(image) + damping * _square(direction)
        step += steepness / stretch * direction
        left -= steepness / stretch * image
        slope, before = 4 * (w @ left) * free - damping * step, steepness
        steepness = _square(slope)
        if _square(left) < goal or steepness < _INNER_GOAL**2 * damping**2 * _square(step):
            break
        direction = slope + steepness / before * direction
    return step


def _single(array: np.ndarray) -> np.ndarray:
    return array.astype(np.complex64 if np.iscomplexobj(array) else np.float32)


def _square(array: np.ndarray) -> float:
    return float(np.vdot(array, array).real)


def sparsest(
    residual: Residual,
    w: np.ndarray,
    free: np.ndarray,
    attempts: int,
    seed: int,
    deadline: float,
    peak: float = np.inf,
) -> np.ndarray | None:
    """Return the solution with the fewest terms that so many attempts reach from a rough one, if they reach any.

    With a `peak`, coefficients are drawn to that size and no further. It leaves half the time to the
    deadline for polishing the rough solution instead.
    """
    rng, deadline = np.random.default_rng(seed), (time.perf_counter() + deadline) / 2
    fewest = residual.columns * (residual.slots - residual.pairs)  # one for each variable in each column
    best, terms = None, _CROWDED * fewest + np.count_nonzero(w * ~free)
    for attempt in range(attempts):
        if time.perf_counter() > deadline:
            break
        noise = rng.standard_normal(flat(w).shape).view(w.dtype).reshape(w.shape)
        kick = _KICK * np.linalg.norm(w * free) / np.linalg.norm(noise * free) if attempt else 0.0
        sharp = _sharpened(residual, w + kick * noise * free, free, peak, deadline)
        flat(sharp)[np.abs(flat(sharp)) < _FAINT] = 0
        sharp = np.where(free, sharp, w)
        if np.count_nonzero(sharp) >= terms:
            continue
        plain = np.where(free, nearest_roots(flat(sharp), _SQUARES).view(w.dtype).reshape(w.shape), w)
        found = plain if is_solution(residual, plain) else polished(residual, sharp, free & (sharp != 0), deadline)
        if is_solution(residual, found):
            best, terms = found, np.count_nonzero(found)
            if terms <= fewest:
                break
    return best


def _sharpened(residual: Residual, w: np.ndarray, free: np.ndarray, peak: float, deadline: float) -> np.ndarray:
    """Move W along the solutions toward few large coefficients that are real or imaginary.

    It minimises ‖R‖² − 2λ Σ x⁴ over the real and imaginary parts x, while the pull λ falls to zero. Unlike a
    change of basis, that can reach a design which is not equivalent to the one it leaves.
    """
    points = _single(w)
    for pull in _PULLS:
        # The coefficients of complex variables are √2 times as large.
        descent = Lbfgs(confined(residual, free, pull / 2 if residual.pairs else pull, peak), points)
        for _ in progress.steps(range(_PULL_STEPS)):
            descent.step()
            if (not pull and descent.values[0] < _SINGLE_PRECISION) or time.perf_counter() > deadline:
                break
        points = descent.points
    return points.astype(w.dtype)


def confined(residual: Residual, free: np.ndarray, pull: float = 0.0, peak: float = np.inf) -> Objective:
    """Return ‖R‖² − 2 · pull · Σ (x⁴ − x⁶ / (2 peak²)), as a function of the free coefficients."""

    def objective(w: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        values, gradients = residual(w)
        if pull:
            parts = flat(w)
            squares = parts * parts
            excess = squares / peak**2
            gradients -= (pull * parts * squares * (1 - 0.75 * excess)).view(w.dtype).reshape(w.shape)
            values -= 2 * pull * np.vecdot(squares * squares, 1 - 0.5 * excess)
        return values, gradients * free

    return objective
