"""What a link is like, and when a simulation of it stops. Settings are checked when they are made."""

import math
from dataclasses import dataclass
from typing import Any

from cod_explorer.model.core.arguments import whole, within
from cod_explorer.model.core.errors import DesignError
from cod_explorer.model.core.phrases import listed
from cod_explorer.model.link.constellations import Constellation, constellation_named

MAX_RECEIVE = 8
MAX_CORRELATION = 0.99
MAX_RICIAN = 1000
MAX_BITS = 10**18  # so that counts fit 64 bits
MAX_SEED = 2**64 - 1
MAX_POINTS = 200
LOWEST_DB, HIGHEST_DB = -30, 80
FINEST_PRECISION = 0.001
DETECTORS = {"ml": "maximum likelihood", "zf": "zero forcing", "mmse": "MMSE"}
_DB_DECIMALS = 9  # so that 0.1 + 0.2 dB is the point 0.3 dB


@dataclass(frozen=True)
class Link:
    """A link is everything between the bits and their decisions, but for the design and the SNR."""

    constellation: str = "qpsk"
    receive: int = 1
    detector: str = "ml"
    rician: float = 0.0  # K: the power of the line of sight over that of the scatter
    transmit_correlation: float = 0.0  # ρ: the scatter at antennas i and j has the correlation ρ^|i − j|
    receive_correlation: float = 0.0
    estimate_error: float = 0.0  # the variance of the noise on each entry of the receiver's H

    def __post_init__(self) -> None:
        if not isinstance(self.detector, str) or self.detector.lower() not in DETECTORS:
            known = listed(DETECTORS, last=" or ")
            raise DesignError(f"There is no detector “{str(self.detector)[:20]}”. Use {known}.")
        checked = {
            "constellation": constellation_named(self.constellation).name,
            "receive": whole("The number of receive antennas", self.receive, 1, MAX_RECEIVE),
            "detector": self.detector.lower(),
            "rician": within("The Rician factor K", self.rician, 0, MAX_RICIAN),
            "estimate_error": within("The variance of the channel estimate's error", self.estimate_error, 0, 1),
        }
        for side in ("transmit", "receive"):
            name = f"{side}_correlation"
            checked[name] = within(f"The {side} correlation", getattr(self, name), 0, MAX_CORRELATION)
        for name, value in checked.items():
            object.__setattr__(self, name, value)

    @property
    def alphabet(self) -> Constellation:
        return constellation_named(self.constellation)

    @property
    def is_plain_rayleigh(self) -> bool:
        return not (self.rician or self.transmit_correlation or self.receive_correlation)


@dataclass(frozen=True)
class StoppingRule:
    """A point stops at `most_bits`, or once half its interval is at most `precision` times its bit error rate."""

    precision: float | None = 0.1
    most_bits: int = 10**7

    def __post_init__(self) -> None:
        if self.precision is not None:
            object.__setattr__(self, "precision", within("The precision", self.precision, FINEST_PRECISION, 1))
        object.__setattr__(self, "most_bits", whole("The number of bits", self.most_bits, 1, MAX_BITS))


def decibels(values: Any, what: str = "The SNR") -> list[float]:
    """Read dB from a number, from several, or from a text such as "0:20:2" (first, last, step) or "0, 5, 12"."""
    if isinstance(values, str):
        values = [x for part in values.split(",") for x in _range(part, what)]
    try:
        values = iter(values)
    except TypeError:
        values = [values.item() if hasattr(values, "item") else values]
    found: list[float] = []
    for value in values:
        found.append(round(within(f"{what} in dB", value, LOWEST_DB, HIGHEST_DB), _DB_DECIMALS) + 0.0)
        if len(found) > MAX_POINTS:
            raise DesignError(f"{what} has more than {MAX_POINTS} values. Take a longer step.")
    if not found:
        raise DesignError(f"{what} needs at least one value.")
    return found


def _range(text: str, what: str) -> list[float]:
    """Read one value, or first:last:step."""
    try:
        numbers = [float(part) for part in text.replace("−", "-").split(":")]
    except ValueError:
        numbers = []
    if len(numbers) not in (1, 3) or not all(map(math.isfinite, numbers)):
        raise DesignError(
            f"{what} is one value in dB, several with commas, or first:last:step such as 0:20:2, "
            f"and not “{text.strip()[:30]}”."
        )
    if len(numbers) == 1:
        return numbers
    first, last, step = numbers
    if step <= 0 or last < first:
        raise DesignError(f"{what} is first:last:step, so it needs last ≥ first and a step above 0.")
    if 0 < last - first < step:
        raise DesignError(
            f"{what} is first:last:step, and a step of {step:g} passes {last:g} at once. "
            f"Did you mean {first:g}:{step:g}:{last:g}?"
        )
    steps = math.floor(round(min((last - first) / step, MAX_POINTS), _DB_DECIMALS))
    return [first + i * step for i in range(steps + 1)]
