"""Error rates by simulation, as curves."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import asdict, dataclass
from typing import Any

from cod_explorer.model.core.arguments import within
from cod_explorer.model.core.design import Design
from cod_explorer.model.core.errors import DesignError, TooLarge
from cod_explorer.model.core.phrases import figure
from cod_explorer.model.core.threads import threads_to_start
from cod_explorer.model.link import runs
from cod_explorer.model.link.code import as_meant
from cod_explorer.model.link.intervals import MEASURES
from cod_explorer.model.link.runs import Run, Task
from cod_explorer.model.link.settings import Link, StoppingRule, decibels
from cod_explorer.model.link.theory import exact_rates

USUAL_SNR = "0:20:2"
HOUR = 3600
_UNITS = (("years", 365 * 24 * HOUR), ("days", 24 * HOUR), ("hours", HOUR), ("minutes", 60))


class TooSlow(TooLarge):
    """A simulation would take longer than was allowed, and has not begun."""

    def __init__(self, seconds: float) -> None:
        self.seconds = seconds
        super().__init__(
            f"This could take about {duration(seconds)}. Ask for fewer bits or less precision; if the search is "
            "slow, a smaller constellation, more receive antennas or MMSE will help."
        )


def duration(seconds: float) -> str:
    """Put a time into words, in the largest unit of which it has at least one and a half."""
    unit, length = next((x for x in _UNITS if seconds >= 1.5 * x[1]), ("seconds", 1))
    return f"{figure(seconds / length)} {unit}"


@dataclass(frozen=True)
class Curve:
    """A curve has lists with one value for each point.

    `low` and `high` end a 95% interval, and `theory` is the exact rate.
    """

    name: str
    design: Design
    bits_per_slot: float
    settings: dict[str, Any]
    snr: list[float]
    ebn0: list[float]
    bits: list[int]
    errors: list[int]
    ber: list[float]
    low: list[float]
    high: list[float]
    theory: list[float] | None
    symbols: list[int]
    symbol_errors: list[int]
    ser: list[float]
    ser_low: list[float]
    ser_high: list[float]
    ser_theory: list[float] | None
    codewords: list[int]
    codeword_errors: list[int]
    cer: list[float]
    cer_low: list[float]
    cer_high: list[float]
    cer_theory: list[float] | None
    notes: list[str]


COLUMNS = {  # of each rate: the fields of a curve for its errors, trials, rate, interval and theory
    "ber": ("errors", "bits", "ber", "low", "high", "theory"),
    "ser": ("symbol_errors", "symbols", "ser", "ser_low", "ser_high", "ser_theory"),
    "cer": ("codeword_errors", "codewords", "cer", "cer_low", "cer_high", "cer_theory"),
}


def curve_of(run: Run, snr: Sequence[float], rule: StoppingRule, name: str) -> Curve:
    """Return the curve as far as the run has come. Points that have not begun are left out."""
    points = run.points.copy()
    snr = [x for x in snr if x in points]
    exact, columns = exact_rates(run.code, run.link, snr), dict[str, Any]()
    for measure in MEASURES:
        rates = [run.rate(points[x].tally, measure) for x in snr]
        *counted, theory = COLUMNS[measure]
        columns |= {column: [rate[i] for rate in rates] for i, column in enumerate(counted)}
        columns[theory] = exact[measure].tolist() if measure in exact else None
    settings = asdict(run.link) | asdict(rule) | {"seed": run.seed}
    ebn0 = [round(x - run.ebn0_offset, 9) + 0.0 for x in snr]
    return Curve(name, run.design, run.code.bits_per_slot, settings, snr, ebn0, **columns, notes=run.code.notes)


@dataclass(frozen=True)
class Simulation:
    """A simulation has a curve for each design. With one design, it also has the attributes of that curve."""

    curves: list[Curve]

    def __getattr__(self, name: str) -> Any:
        if name not in Curve.__dataclass_fields__:
            raise AttributeError(f"A simulation has no attribute {name}.")
        if len(self.curves) != 1:
            raise AttributeError(f"There are {len(self.curves)} curves. Use .curves[i].{name}.")
        return getattr(self.curves[0], name)

    def __dir__(self) -> Iterable[str]:
        return [*super().__dir__(), *Curve.__dataclass_fields__]


@dataclass(frozen=True)
class SnrPoints:
    """The points of a curve are given in dB, as values of the SNR or of Eb/N0."""

    values: list[float]
    per_bit: bool = False

    @staticmethod
    def of(snr: Any, ebn0: Any) -> "SnrPoints":
        if ebn0 is None:
            return SnrPoints(decibels(USUAL_SNR if snr is None else snr))
        if snr is not None:
            raise DesignError("Give the SNR or Eb/N0, and not both.")
        return SnrPoints(decibels(ebn0, "Eb/N0"), per_bit=True)

    def points(self, run: Run) -> list[float]:
        """Return the points as SNRs, for the bits per time slot of this run."""
        return [round(x + run.ebn0_offset, 12) + 0.0 for x in self.values] if self.per_bit else self.values


def run_to_completion(tasks: Sequence[Task], rule: StoppingRule, threads: int | None, hours: float) -> None:
    """Run the tasks until they meet the rule, or raise `TooSlow` if that is forecast to take more hours."""
    threads = threads_to_start(threads)
    limit = within("The number of hours", hours, 0, math.inf) * HOUR
    if limit < math.inf and (seconds := runs.forecast(tasks, rule, threads)) > limit:
        raise TooSlow(seconds)
    runs.advance(tasks, rule, threads)


def simulate(
    design: Design | Sequence[Design],
    constellation: str = "qpsk",
    receive: int = 1,
    snr: float | Iterable[float] | str | None = None,
    bits: int | None = None,
    seed: int = 0,
    threads: int | None = None,
    *,
    ebn0: float | Iterable[float] | str | None = None,
    detector: str = "ml",
    rician: float = 0,
    transmit_correlation: float = 0,
    receive_correlation: float = 0,
    estimate_error: float = 0,
    precision: float = 0.1,
    most_bits: int = 10**7,
    hours: float = 1,
) -> Simulation:
    """Simulate the bit, symbol and codeword error rates of any design on the fading channel Y = X H + N.

    X is the design at Gray-labelled symbols of mean energy 1, scaled so that a time slot sends energy 1. H has
    entries of mean power 1 and holds for one codeword. N has entries of variance 1/SNR.

    Args:
        design: one design, or a list of them. Rows are time slots and columns antennas.
        constellation: "bpsk", "qpsk" (or "qam4"), "psk8", "qam16", "qam64" or "qam256".
        receive: the number of receive antennas, from 1 to 8.
        snr: in dB: a number, several, or a text first:last:step. The default is "0:20:2".
        bits: at least so many at each point, with no early stop. Without it `precision` and `most_bits` apply.
        seed: the same seed gives the same counts, on any number of threads.
        threads: how many to use, up to one for each core, which is the default.
        ebn0: in place of `snr`. Eb/N0 is the SNR over the bits of a time slot.
        detector: "ml" (maximum likelihood), "zf" (zero forcing) or "mmse".
        rician: K, the power of the line of sight over that of the scatter. 0 is Rayleigh fading.
        transmit_correlation: ρ, for a correlation of ρ^|i − j| between antennas i and j.
        receive_correlation: the same at the receiver.
        estimate_error: the variance of the noise on each entry of the H that the receiver uses.
        precision: a point stops once half its interval is at most this share of its bit error rate,
        most_bits: or else after so many bits.
        hours: a simulation that is forecast to take longer is refused.

    Returns:
        `curves`, one for each design. A curve has lists with one value for each point: `snr`, `ebn0`, `bits`,
        `errors`, `ber`, the 95% interval from `low` to `high`, and `theory`, which is None if there is no formula.
        `ser` and `cer` are the rates of symbols and codewords. For one design, the result has these lists itself.

    >>> import cod_explorer as cod
    >>> result = cod.simulate(cod.parse("[a b; -b' a']"), receive=2, snr=10, bits=10**6)
    >>> round(result.theory[0], 8), abs(result.ber[0] / result.theory[0] - 1) < 0.2
    (0.00103867, True)
    """
    designs: list[Any] = list(design) if isinstance(design, list | tuple) else [design]
    if not designs or not all(isinstance(x, Design) for x in designs):
        raise DesignError("Only a design, or a list of designs, can be simulated. Use parse or load first.")
    link = Link(
        constellation, receive, detector, rician, transmit_correlation, receive_correlation, estimate_error
    )
    rule = StoppingRule(precision, most_bits) if bits is None else StoppingRule(None, bits)
    wanted = SnrPoints.of(snr, ebn0)
    tasks = [(run, wanted.points(run)) for run in (Run(as_meant(x), link, seed) for x in designs)]
    run_to_completion(tasks, rule, threads, hours)
    return Simulation([curve_of(run, points, rule, run.design.title) for run, points in tasks])
