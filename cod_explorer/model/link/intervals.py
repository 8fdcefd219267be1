"""Counts of errors, and 95% intervals that allow for their coming in clusters.

Codewords are independent, and their bits are not. Each end of an interval adds one codeword to those seen: a right
one for the lower end, and a bad one for the upper. It is then a quantile of the beta distribution that has the
mean and variance of the Bayesian bootstrap of them all. For the rate of whole codewords, that is the interval of
Clopper and Pearson. With no errors, an interval ends at about 3.7 over the number of codewords.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

_TAIL = 0.025
MEASURES = {"ber": "bit", "ser": "symbol", "cer": "codeword"}


@dataclass(frozen=True)
class Counts:
    """Counts sum up the errors of codewords: their total, the sum of their squares, and the most in one."""

    total: int = 0
    squares: int = 0
    most: int = 0

    @staticmethod
    def of(errors: np.ndarray) -> Counts:
        return Counts(int(errors.sum()), int(errors @ errors), int(errors.max(initial=0)))

    def __add__(self, other: Counts) -> Counts:
        return Counts(self.total + other.total, self.squares + other.squares, max(self.most, other.most))


@dataclass(frozen=True)
class Tally:
    """A tally holds all that is counted at one point of a curve."""

    codewords: int = 0
    wrong: int = 0  # codewords
    bits: Counts = Counts()
    symbols: Counts = Counts()

    def __add__(self, other: Tally) -> Tally:
        return Tally(
            self.codewords + other.codewords,
            self.wrong + other.wrong,
            self.bits + other.bits,
            self.symbols + other.symbols,
        )

    @property
    def words(self) -> Counts:
        return Counts(self.wrong, self.wrong, min(self.wrong, 1))


class Rate(NamedTuple):
    """A rate comes with the ends of its 95% interval."""

    errors: int
    trials: int
    rate: float
    low: float
    high: float


def rate(tally: Tally, counts: Counts, size: int) -> Rate:
    """Return the error rate and its interval, where `size` is the number of bits or symbols in a codeword."""
    trials = tally.codewords * size
    if not trials:
        return Rate(0, 0, 0.0, 0.0, 1.0)
    # Until several codewords have failed, the next may be far worse than any seen.
    bad = max(counts.most, size / (tally.wrong + 1))
    low, high = _end(tally, counts, size, 0, _TAIL), _end(tally, counts, size, bad, 1 - _TAIL)
    seen = counts.total / trials
    return Rate(counts.total, trials, seen, min(low, seen), max(high, seen))


def _end(tally: Tally, counts: Counts, size: int, added: float, share: float) -> float:
    """Return the quantile `share` of the rate, with one more codeword that has `added` errors."""
    from scipy.special import betaincinv

    count = tally.codewords + 1
    mean = (counts.total + added) / (count * size)
    variance = ((counts.squares + added**2) / (count * size**2) - mean**2) / (count + 1)
    if variance <= 0:
        return mean
    weight = mean * (1 - mean) / variance - 1
    return float(betaincinv(mean * weight, (1 - mean) * weight, share))
