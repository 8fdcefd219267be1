"""Error rates as a chart: simulated points with their intervals, upper bounds, and exact curves."""

from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from cod_explorer.gui.widgets.plot.chart import MARKS, Axis, Chart, Series
from cod_explorer.model.construct.canonical import canonical
from cod_explorer.model.core.phrases import counted, listed
from cod_explorer.model.link.code import Code
from cod_explorer.model.link.constellations import CONSTELLATIONS
from cod_explorer.model.link.intervals import MEASURES
from cod_explorer.model.link.runs import Run
from cod_explorer.model.link.settings import Link
from cod_explorer.model.link.theory import exact_rates
from cod_explorer.wording import describe_link

UNCODED = "uncoded, 1 antenna"
_SMOOTH = 41  # points of an exact curve
_ALONE = 1  # dB to each side of a single point
_DEPTH = 30  # an exact curve is cut off this many times below the lowest point
_USUAL_FLOOR = 1e-4  # before there are points


class ExactCurve(NamedTuple):
    snr: np.ndarray
    rates: dict[str, np.ndarray]  # those that have a formula


class ChartedCurve(NamedTuple):
    """A curve as the chart needs it."""

    name: str
    run: Run
    snr: Sequence[float]
    exact: ExactCurve
    colour: int
    old: bool = False  # whether its design has been edited since
    unfinished: bool = False


def _reference_link(link: Link, curves: Sequence[ChartedCurve]) -> Link:
    """Give the link of the uncoded antenna. It knows its channel, and so has a formula.

    It has the receivers and the fading of the curves if they share those, and otherwise those of `link`. If all
    curves carry the same bits per time slot, and a constellation has just so many, it takes that one.
    """
    channels = {(x.run.link.receive, x.run.link.rician, x.run.link.receive_correlation) for x in curves}
    if len(channels) == 1:
        link = replace(curves[0].run.link, constellation=link.constellation)
    loads = {x.run.code.bits_per_slot for x in curves}
    fair = next((x.name for x in CONSTELLATIONS.values() if loads == {x.bits}), link.constellation)
    return replace(link, constellation=fair, detector="ml", estimate_error=0, transmit_correlation=0)


def _exact(code: Code, link: Link, first: float, last: float, codewords: bool = True) -> ExactCurve:
    snr = np.linspace(first, last, _SMOOTH) if last > first else np.linspace(first - _ALONE, last + _ALONE, 3)
    return ExactCurve(snr, exact_rates(code, link, snr, codewords))


def exact_curves(run: Run, snr: Sequence[float]) -> ExactCurve:
    return _exact(run.code, run.link, min(snr), max(snr))


@lru_cache(8)
def _uncoded(link: Link, first: float, last: float) -> ExactCurve:
    return _exact(Code(canonical(1), link.alphabet), link, first, last, codewords=False)  # one is one symbol


def _labels(curves: Sequence[ChartedCurve], reference: Link | None) -> tuple[list[str], str]:
    """Give what tells each curve apart, the reference last, and a caption with what they all share."""
    parts = [describe_link.link_parts(x.run.link) for x in curves]
    if not parts:
        return [UNCODED], listed(describe_link.link_parts(reference)) if reference else ""
    differs = [len(set(column)) > 1 for column in zip(*parts)]
    names = [listed([x.name, *(a for a, b in zip(own, differs) if b)]) for x, own in zip(curves, parts)]
    shared = [part if not apart else "" for part, apart in zip(parts[0], differs)]
    if reference:
        own = describe_link.link_parts(replace(reference, detector=curves[0].run.link.detector))
        own[2] = shared[2]  # one symbol is decided alike by every detector
        known = "known channel" if any(x.run.link.estimate_error for x in curves) else ""
        names.append(listed([UNCODED, *(a for a, b in zip(own, shared) if a != b), known]))
    loads = [x.run.code.bits_per_slot for x in curves] + ([reference.alphabet.bits] if reference else [])
    if len(set(loads)) == 1:
        return names, listed([describe_link.per_slot(loads[0]), *shared])
    return [f"{name}, {per_slot(load)}" for name, load in zip(names, loads)], listed(shared)


def per_slot(bits: float) -> str:
    """Give the bits per time slot in the few letters that a legend has room for."""
    return f"{describe_link.number(bits)} {'bit' if bits == 1 else 'bits'}/slot"


def _caveats(curves: Sequence[ChartedCurve], reference: Link | None) -> list[str]:
    loads = [x.run.code.bits_per_slot for x in curves]
    caveats = [describe_link.unequal_loads(loads, reference.alphabet.bits if reference else None)]
    if unfinished := dict.fromkeys(x.name for x in curves if x.unfinished):
        caveats.append(f"Not simulated to the end: {'; '.join(unfinished)}.")
    caveats += [f"{x.name}: {note}" for x in curves for note in x.run.code.notes]
    return list(dict.fromkeys(filter(None, caveats)))


def _points(curve: ChartedCurve, name: str, measure: str, shift: float, has_formula: bool) -> list[Series]:
    run, noun = curve.run, MEASURES[measure]
    rates = [(snr, run.rate(run.tally(snr), measure)) for snr in sorted(set(curve.snr)) if snr in run.points]
    series = []
    for bounds in (False, True):
        chosen = [(snr, x) for snr, x in rates if bounds == (not x.errors)]
        tips = [
            f"{name} at {describe_link.number(snr - shift)} dB: "
            f"{describe_link.rate_with_interval(x.errors, x.rate, x.low, x.high)}, "
            f"from {counted(x.errors, 'error')} in {counted(x.trials, noun)}"
            for snr, x in chosen
        ]
        xs, highs = [snr - shift for snr, _ in chosen], [x.high for _, x in chosen]
        if bounds:
            series.append(Series("", xs, highs, curve.colour, "none", "down", 9, hollow=True, tips=tips))
            continue
        series.append(
            Series(
                name,
                xs,
                [x.rate for _, x in chosen],
                curve.colour,
                "none" if has_formula else "dotted",
                MARKS[curve.colour % len(MARKS)],
                hollow=curve.old,
                interval=([x.low for _, x in chosen], highs),
                tips=tips,
            )
        )
    return series


def curve_chart(
    curves: Sequence[ChartedCurve], reference: Link | None, measure: str, per_bit: bool, span: Sequence[float] = ()
) -> Chart:
    """Chart the curves, and one uncoded antenna on the `reference` link. With no curve, it covers `span`."""
    reference = reference and _reference_link(reference, curves)
    names, caption = _labels(curves, reference)
    points: list[Series] = []
    exact: list[Series] = []
    reached = [] if curves else list(span)
    for curve, name in zip(curves, names):
        shift = curve.run.ebn0_offset if per_bit else 0.0
        snr, rates = curve.exact
        reached += [min(curve.snr) - shift, max(curve.snr) - shift]
        points += _points(curve, name, measure, shift, measure in rates)
        if measure in rates:
            tips = [
                f"{name} at {describe_link.number(x - shift)} dB: exactly {describe_link.number(y)}"
                for x, y in zip(snr, rates[measure])
            ]
            exact.append(Series("", snr - shift, rates[measure], curve.colour, tips=tips))
    key = [Series("exact", [], [], "faint")] if exact else []
    if any(len(x.x) for x in points if x.mark == "down"):
        key.append(Series("no errors: upper bound", [], [], "faint", "none", "down", 9, hollow=True))
    if reference and reached:
        shift = 10 * np.log10(reference.alphabet.bits) if per_bit else 0.0
        snr, rates = _uncoded(reference, min(reached) + shift, max(reached) + shift)
        exact.insert(
            0, Series(names[-1], snr - shift, rates["ber" if measure == "ber" else "ser"], "faint", "dashed")
        )
    floor = min((y for series in points for y in series.y), default=_USUAL_FLOOR) / _DEPTH
    lines = [replace(x, y=np.where(np.asarray(x.y) >= floor, x.y, np.nan)) for x in exact]
    return Chart(
        Axis("Eb/N0 (dB)" if per_bit else "SNR (dB)", reaches=tuple(reached)),
        Axis(f"{MEASURES[measure]} error rate", log=True),
        [*(x for x in lines if not x.name), *points, *(x for x in lines if x.name), *key],
        caption=caption,
        legend_inside=True,
        caveats=_caveats(curves, reference),
    )
