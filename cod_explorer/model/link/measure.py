"""The figures of merit of a design with a constellation."""

import math
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any

import numpy as np

from cod_explorer.model.core import tolerances
from cod_explorer.model.core.arguments import within
from cod_explorer.model.core.design import Design, Kind
from cod_explorer.model.core.errors import DesignError
from cod_explorer.model.link import distance
from cod_explorer.model.link.code import Code, as_meant
from cod_explorer.model.link.complexity import decoding_exponent
from cod_explorer.model.link.distance import WorstDifference
from cod_explorer.model.link.information import Information, information
from cod_explorer.model.link.metrics import metrics
from cod_explorer.model.link.settings import HIGHEST_DB, LOWEST_DB, Link

USUAL_SNR = 20  # dB
_DIGITS = 12  # that survive the rounding errors, so that 1/5 is 0.2
_WIDEST_LOG = 700  # of a float


@dataclass(frozen=True)
class Merit:
    """These are the figures that `measure` finds. What is below `tolerance` beside its parts counts as 0."""

    constellation: str
    receive: int
    antennas: int
    rate: Fraction
    bits_per_slot: float
    rank: int  # the least of any difference of two codewords
    diversity: int
    min_determinant: float
    coding_gain: float
    pair: tuple[dict[str, complex], dict[str, complex]]  # values of the variables; the others may be any, if equal
    complete: bool  # False if differences were sampled: then the rank and the determinant are upper bounds
    differences: int  # that were tried; 0 for an orthogonal design, which has a formula
    groups: list[list[str]]
    decoding_exponent: float
    exponent_is_least: bool
    peak_to_average: float
    snr: float
    mutual_information: float
    information_margin: float  # half its 95% interval; 0 if it was integrated
    capacity: float
    notes: list[str]
    tolerance: float = tolerances.NEGLIGIBLE_IN_A_CODE


def measure(design: Design, constellation: str = "qpsk", receive: int = 1, snr: float = USUAL_SNR) -> Merit:
    """Find the figures of merit of any design as a space-time block code.

    Over all differences Δ of two codewords, the diversity is the least rank of Δ times the receive antennas.
    `min_determinant` is the least det(ΔᴴΔ), for the design as written and a constellation of minimum distance 1.
    `coding_gain` is its n-th root for symbols of unit mean energy and time slots of mean energy 1.
    With square M-QAM, maximum likelihood needs at most M^`decoding_exponent` trials.

    Args:
        design: rows are time slots and columns antennas. Two real variables make one symbol.
        constellation: "bpsk", "qpsk" (or "qam4"), "psk8", "qam16", "qam64" or "qam256".
        receive: the number of receive antennas, from 1 to 8.
        snr: in dB, for `mutual_information` and `capacity`, which assume Gaussian symbols and Rayleigh fading.

    Returns:
        Those figures, with `pair`, two sets of symbols whose codewords attain them, and `groups`, the real
        variables that are decided apart. `complete` is False if there were too many differences to try them all.

    >>> import cod_explorer as cod
    >>> merit = cod.measure(cod.parse("[a b; -b' a']"), constellation="qam16", receive=2)
    >>> merit.diversity, merit.min_determinant, merit.coding_gain, merit.decoding_exponent, merit.complete
    (4, 1.0, 0.2, 0.0, True)
    """
    if not isinstance(design, Design):
        raise DesignError(
            f"Only a design can be measured, not a {type(design).__name__}. Use parse or load first."
        )
    link = Link(constellation, receive)
    snr = within("The SNR in dB", snr, LOWEST_DB, HIGHEST_DB)
    code = Code(as_meant(design), link.alphabet)
    carried = information(code, link.receive, np.array([snr]))
    return merit(code, link.receive, distance.worst_difference(code), carried, snr)


def merit(code: Code, receive: int, worst: WorstDifference, carried: Information, snr: float) -> Merit:
    """Gather the figures of merit, with the mutual information at `snr`, which is one of those of `carried`."""
    sizes, at = metrics(code.design, code.alphabet), carried.snr.tolist().index(snr)
    exponent, is_least = (0.0, True) if code.orthogonal else decoding_exponent(code.coupled)
    return Merit(
        constellation=code.alphabet.name,
        receive=receive,
        antennas=code.antennas,
        rate=sizes.rate,
        bits_per_slot=code.bits_per_slot,
        **_of_worst(code, receive, worst),
        groups=[[code.variable_name(x) for x in group.tolist()] for group in code.groups],
        decoding_exponent=exponent,
        exponent_is_least=is_least,
        peak_to_average=_rounded(sizes.peak_to_average),
        snr=snr,
        mutual_information=float(carried.code[at]),
        information_margin=float(carried.margin[at]),
        capacity=float(carried.capacity[at]),
        notes=code.notes,
    )


def with_worst(found: Merit, code: Code, worst: WorstDifference) -> Merit:
    """Replace the figures that follow from the worst difference by those of another search."""
    return replace(found, **_of_worst(code, found.receive, worst))


def _of_worst(code: Code, receive: int, worst: WorstDifference) -> dict[str, Any]:
    """Give the figures of merit that follow from the worst difference of two codewords."""
    return {
        "rank": worst.rank,
        "diversity": worst.rank * receive,
        "min_determinant": _min_determinant(code, worst),
        "coding_gain": _rounded(distance.coding_gain(code, worst, code.power)),
        "pair": _pair(code, worst.difference),
        "complete": worst.complete,
        "differences": worst.tried,
    }


def _rounded(number: float) -> float:
    return float(f"{number:.{_DIGITS}g}")


def _min_determinant(code: Code, worst: WorstDifference) -> float:
    """Return the least det(ΔᴴΔ), for a constellation of minimum distance 1."""
    if worst.rank < code.antennas:
        return 0.0
    log = worst.log_volume - 2 * code.antennas * math.log(code.alphabet.distance)
    if abs(log) > _WIDEST_LOG:
        raise DesignError(
            f"The minimum determinant is about 1e{log / math.log(10):.0f}, past the range of a float. "
            "Rescale the design."
        )
    return _rounded(math.exp(log))


def _pair(code: Code, difference: np.ndarray) -> tuple[dict[str, complex], dict[str, complex]]:
    """Find two sets of points with this difference, for the symbols where it is not 0, at minimum distance 1."""
    steps = np.append(difference, [0.0] if len(difference) % 2 else []).view(complex)
    pair: tuple[dict[str, complex], dict[str, complex]] = {}, {}
    for symbol in np.flatnonzero(np.abs(steps) > tolerances.NEGLIGIBLE_IN_A_CODE).tolist():
        points = code.alphabet_of(2 * symbol).points
        points = points[np.argsort(np.abs(points).round(_DIGITS), kind="stable")]
        misses = np.abs(points[:, None] - points - steps[symbol])
        for values, index in zip(pair, np.argwhere(misses < tolerances.NEGLIGIBLE_IN_A_CODE)[0]):
            point = complex(np.round(points[index] / code.alphabet.distance, _DIGITS)) + 0
            if code.design.kind is Kind.COD:
                values[code.design.variables[symbol]] = point
            else:
                values.update(zip(code.design.variables[2 * symbol : 2 * symbol + 2], (point.real, point.imag)))
    return pair
