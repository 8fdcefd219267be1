"""What a search or a completion comes to, and how it stands meanwhile."""

import math
import time
from collections import deque
from collections.abc import Callable, Generator, Iterator
from dataclasses import dataclass, replace
from functools import lru_cache, partial
from numbers import Real
from typing import Literal

import numpy as np

from cod_explorer.model.core import limits
from cod_explorer.model.core.arguments import checked_seed
from cod_explorer.model.core.design import Design, Kind
from cod_explorer.model.core.errors import DesignError, TooLarge
from cod_explorer.model.core.threads import threads_to_start
from cod_explorer.model.identity.simplify import without_linear_combinations
from cod_explorer.model.search.batches import Batch, Multistart, Trace, one_blas_thread
from cod_explorer.model.verify.check import check

GRACE = 3  # seconds to polish a start, and as many to simplify a design, even if it came at the last moment
_UNPOLISHED = "A start had come near a design, and was still being polished. More time may be all that it needs."


@dataclass(frozen=True, eq=False, repr=False)
class Outcome:
    """An outcome is true if a design was found. "ruled out" is a proof, and "not found" is none."""

    kind: Kind
    size: tuple[int, int, int]
    status: Literal["found", "ruled out", "not found", "searching", "polishing", "simplifying"]
    design: Design | None = None  # checked
    reason: str = ""  # why it is ruled out, or why it is "not found" without a search
    tolerance: float = 0.0  # of the check of the design, or of the proof. 0 if that is exact.
    starts: int = 0
    seconds: float = 0.0
    nearest: Design | None = None  # if none was found: the best point of any start
    residual: float | None = None  # of that point
    best: Trace | None = None  # the start that led to the design, or to the nearest miss
    traces: tuple[Trace, ...] = ()  # of the latest starts
    completes: bool = False  # whether it is about the gaps of a given design
    unique: bool = False  # whether the completion is the only one
    known: bool = False  # whether a construction gives the size, whatever the search finds
    notes: tuple[str, ...] = ()

    @property
    def found(self) -> bool:
        return self.design is not None

    def __bool__(self) -> bool:
        return self.found

    def __repr__(self) -> str:
        return f"<Outcome: {self.kind} {list(self.size)} {self.status}>"

    @property
    def exact(self) -> bool:
        """Tell whether a design was found that passes the check in exact arithmetic."""
        return self.design is not None and not self.tolerance

    @property
    def without_linear_combinations(self) -> bool:
        return self.design is not None and without_linear_combinations(self.design)

    def stopped(self) -> "Outcome":
        """Return what it comes to if it ends here."""
        if self.status == "polishing":
            return replace(self, status="not found", notes=(*self.notes, _UNPOLISHED))
        return self if self.status == "ruled out" else replace(self, status="found" if self else "not found")


@dataclass(frozen=True)
class Effort:
    """The effort of a search is its time, its seed and its threads, which are checked when it is made."""

    seconds: float
    seed: int
    threads: int | None

    def __post_init__(self) -> None:
        checked_seed(self.seed)
        if not isinstance(self.seconds, Real) or not 0 < self.seconds < math.inf:
            raise DesignError("The time to search must be a positive number of seconds.")
        threads_to_start(self.threads)


def too_large(kind: Kind, p: int, n: int, k: int) -> str | None:
    """Name the limit of the search that a size is beyond, if it is."""
    if p <= limits.SEARCH_ROWS and n * k * kind.width <= limits.SEARCH_WIDTH:
        return None
    return (
        f"The search takes up to {limits.SEARCH_ROWS} rows, "
        f"and columns times variables up to {limits.SEARCH_WIDTH // kind.width:,}. "
        f"{kind} {[p, n, k]} has {p:,} and {n * k:,}."
    )


def require_room(kind: Kind, p: int, n: int, k: int) -> None:
    """Raise `TooLarge` if the size is beyond the limits of the search."""
    if limit := too_large(kind, p, n, k):
        raise TooLarge(limit)


def run_multistart(
    pending: Outcome,
    effort: Effort,
    schedule: Callable[[], Iterator[Batch]],
    miss: Callable[[np.ndarray], Design],
    finish: Callable[[np.ndarray, float], Design | None],
) -> Generator[Outcome, None, None]:
    """Yield how the search stands, about ten times a second, and last how it ends.

    `miss` and `finish` take the matrices of the slots at a point. The first shows them as they are, and the second
    makes a checked design of them if it can, by a deadline on `time.perf_counter`.
    """
    multistart = Multistart(schedule, effort.seed, effort.seconds, threads_to_start(effort.threads))
    shown = lru_cache(maxsize=1)(lambda batch: miss(batch.matrices()))
    standing = partial(_standing, pending, multistart, shown)
    with one_blas_thread():
        while True:
            for _ in multistart.run():
                yield replace(standing(), status="searching")
            if multistart.hit:
                yield replace(standing(), status="polishing")
                deadline = time.perf_counter() + max(effort.seconds - multistart.elapsed, GRACE)
                if design := finish(multistart.hit.matrices(), deadline):
                    yield succeeded(standing(), design)
                    return
                if time.perf_counter() >= deadline:
                    yield replace(standing(), status="polishing").stopped()
                    return
            if multistart.elapsed >= effort.seconds:
                yield replace(standing(), status="not found")
                return


def _standing(pending: Outcome, multistart: Multistart, shown: Callable[[Batch], Design]) -> Outcome:
    """Return the outcome with the counts, the traces and the nearest miss so far."""
    now = replace(pending, starts=multistart.starts, seconds=multistart.elapsed, traces=tuple(multistart.traces()))
    if (nearest := multistart.nearest) is None:
        return now
    return replace(now, nearest=shown(nearest), residual=nearest.residual, best=multistart.best_trace)


def succeeded(outcome: Outcome, design: Design) -> Outcome:
    """Return the outcome as "found", with this checked design."""
    tolerance = check(design).tolerance
    return replace(outcome, status="found", design=design, tolerance=tolerance, nearest=None, residual=None)


def final(outcomes: Iterator[Outcome]) -> Outcome:
    """Run a search to its end, and return its last outcome."""
    return deque(outcomes, maxlen=1)[0]
