"""Figures of merit and error rates in words."""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple

from cod_explorer.model.core.phrases import USUAL_DIGITS, counted, figure
from cod_explorer.model.link.constellations import constellation_named
from cod_explorer.model.link.measure import Merit
from cod_explorer.model.link.settings import DETECTORS, Link, StoppingRule
from cod_explorer.model.link.simulate import Curve
from cod_explorer.wording.notation import DISPLAY

_LISTED_GROUPS, _LISTED_MEMBERS = 4, 8
_RATE_DIGITS = 3
_UNBROKEN = "\N{NO-BREAK SPACE}"


class Figure(NamedTuple):
    """A figure of merit, as one row of a list shows it."""

    name: str
    value: str
    remark: str


def number(value: float, digits: int = USUAL_DIGITS) -> str:
    return figure(value, digits).replace("-", "−")


def per_slot(bits: float) -> str:
    return f"{number(bits)} {'bit' if bits == 1 else 'bits'} per time slot"


def _point(value: complex) -> str:
    if not value.imag:
        return number(value.real)
    imaginary = f"{number(abs(value.imag))}i"
    if not value.real:
        return f"−{imaginary}" if value.imag < 0 else imaginary
    return f"{number(value.real)} {'−' if value.imag < 0 else '+'} {imaginary}"


def _symbols(values: Mapping[str, complex]) -> str:
    return ", ".join(
        f"{DISPLAY.name(name)} = {_point(complex(value))}".replace(" ", _UNBROKEN)
        for name, value in values.items()
    )


def _member(name: str) -> str:
    """Spell the name of a real variable, such as x1 or Re z1."""
    part, space, variable = name.rpartition(" ")
    return part + space + DISPLAY.name(variable)


def _shortened(items: Sequence[str], most: int) -> str:
    return ", ".join([*items[:most], *(["…"] if len(items) > most else [])])


def search_method(merit: Merit, searching: bool) -> str:
    """Say how the worst pair of codewords was found, and so how far the diversity and the gain can be trusted."""
    if not merit.differences:
        return "From orthogonality, for all pairs of codewords."
    tried = f"{counted(merit.differences, 'difference')} of codewords"
    if merit.complete:
        return f"Exhaustive, over {tried}; numerical, to {figure(merit.tolerance)}."
    return f"Sampled{' so far' if searching else ''}, from {tried}: a worse pair may exist."


def _diversity(merit: Merit, searching: bool) -> Figure:
    bound = "" if merit.complete else "at most "
    full = merit.antennas * merit.receive
    share = " (full)" if merit.diversity == full and merit.complete else f" of {full}"
    product = f"Least rank {merit.rank} × {counted(merit.receive, 'receive antenna')}."
    return Figure("Diversity", f"{bound}{merit.diversity}{share}", f"{product} {search_method(merit, searching)}")


def _decoding(merit: Merit) -> Figure:
    """Say which variables are decided apart, and how many trials maximum likelihood needs."""
    alphabet, groups = constellation_named(merit.constellation), [list(map(_member, x)) for x in merit.groups]
    listed = _shortened([f"{{{_shortened(x, _LISTED_MEMBERS)}}}" for x in groups], _LISTED_GROUPS)
    if not merit.decoding_exponent:
        cost = "With square QAM, maximum likelihood only slices (exponent 0)."
    else:
        cost = "With square M-QAM, maximum likelihood needs at most M to the power "
        cost += f"{number(merit.decoding_exponent)} trials"
        if alphabet.is_square:
            cost += f": here {number(2 ** (alphabet.bits * merit.decoding_exponent), 6)}"
        cost += "." if merit.exponent_is_least else ". A lower exponent may exist."
    if len(groups) == 1:
        return Figure("Decoding", "all variables together" if groups[0][1:] else "one real variable", cost)
    stop = "" if len(groups) > _LISTED_GROUPS else "."
    return Figure("Decoding", f"{len(groups):,} separate groups", f"{listed}{stop} {cost}")


def _information(merit: Merit) -> Figure:
    carried = f"{merit.mutual_information:.3f}"
    if round(merit.information_margin, 3):
        carried += f" ± {merit.information_margin:.3f}"
    method = "Sampled" if merit.differences else "Integrated"
    return Figure(
        "Mutual information",
        f"{carried} of {merit.capacity:.3f} bits",
        f"Per time slot at {number(merit.snr)} dB, against the capacity. {method}, for Gaussian symbols on "
        "Rayleigh fading.",
    )


def figures(merit: Merit, searching: bool = False) -> list[Figure]:
    """List the figures of merit, each with its name, its value and a remark."""
    title = constellation_named(merit.constellation).title
    bound = "" if merit.complete or not merit.min_determinant else "at most "
    first, second = map(_symbols, merit.pair)
    gain, peak = merit.coding_gain, merit.peak_to_average
    return [
        Figure("Rate", str(merit.rate), f"With {title}, that is {per_slot(merit.bits_per_slot)}."),
        _diversity(merit, searching),
        Figure(
            "Minimum determinant",
            bound + number(merit.min_determinant, 6),
            f"Between ({first}) and ({second}), any other symbols being equal. Neighbouring points are 1 apart.",
        ),
        Figure(
            "Coding gain",
            f"{bound}{number(gain)} ({number(round(10 * math.log10(gain), 2) + 0.0)} dB)" if gain else "0",
            "With energy 1 in each time slot, so that designs can be compared."
            if gain
            else "There is none without full diversity.",
        ),
        _decoding(merit),
        Figure(
            "Peak-to-average power",
            f"{number(peak)} ({10 * math.log10(peak):.2f} dB)",
            f"At the worst antenna, over all {title} symbols.",
        ),
        _information(merit),
    ]


def channel_parts(link: Link) -> list[str]:
    """Give one phrase for each setting of the channel, or an empty one where there is nothing to say."""
    correlations = ("transmit", link.transmit_correlation), ("receive", link.receive_correlation)
    return [
        f"Rician fading (K = {number(link.rician)})" if link.rician else "Rayleigh fading",
        "all-ones line of sight (which can favour a code)" if link.rician else "",
        *(f"{side} correlation {number(rho)}" if rho else "" for side, rho in correlations),
        f"estimate error {number(link.estimate_error)}" if link.estimate_error else "",
    ]


def link_parts(link: Link) -> list[str]:
    """List the settings of a link as phrases: the constellation, the receivers, the detector and the channel."""
    return [link.alphabet.title, counted(link.receive, "receiver"), DETECTORS[link.detector], *channel_parts(link)]


def stopping(goal: StoppingRule) -> str:
    """Say in a sentence when each point of a simulation stops."""
    if goal.precision is None:
        return f"Each point has at least {goal.most_bits:,} bits."
    return f"Each point stops at ±{number(100 * goal.precision)}%, or at {goal.most_bits:,} bits."


def unequal_loads(bits_per_slot: Iterable[float], uncoded: int | None = None) -> str:
    """Warn if these curves, or they and the uncoded antenna, do not carry the same bits in a time slot."""
    loads = sorted(set(bits_per_slot))
    if len(loads) > 1:
        return (
            f"The curves carry different bits per time slot ({', '.join(map(number, loads))}): compare with care."
        )
    if loads and uncoded and loads != [uncoded]:
        return f"The uncoded antenna carries {per_slot(uncoded)}, against {number(loads[0])}: compare with care."
    return ""


def rate_with_interval(errors: int, rate: float, low: float, high: float) -> str:
    if not errors:
        return f"below {figure(high)}"
    return f"{figure(rate, _RATE_DIGITS)} ({figure(low, _RATE_DIGITS)} to {figure(high, _RATE_DIGITS)})"


def curve_lines(curve: Curve) -> Iterator[str]:
    """Lay out a table with a row for each point."""
    rows = [["SNR", "Eb/N0", "bits", "errors", "BER", "95% from", "to", "exact", "SER", "CER"]]
    for i, snr in enumerate(curve.snr):
        rates = (curve.ber, curve.low, curve.high, curve.theory, curve.ser, curve.cer)
        counts = [f"{snr:g}", f"{curve.ebn0[i]:.2f}", f"{curve.bits[i]:,}", f"{curve.errors[i]:,}"]
        rows.append([*counts, *("none" if x is None else f"{x[i]:.2e}" for x in rates)])
    widths = [max(map(len, column)) for column in zip(*rows)]
    for row in rows:
        yield "  ".join(cell.rjust(width) for cell, width in zip(row, widths))
