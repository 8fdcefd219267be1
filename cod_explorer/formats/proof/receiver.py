"""What a receiver with one antenna gets from a design, and what its linear combiner makes of that.

In time slot t it gets r_t = Σ_a O[t, a] h_a + n_t. Putting those into the combiner's sum for a variable leaves
each symbol times a form Σ c h_a* h_b in the gains. For an orthogonal design only the variable itself is left.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from cod_explorer.formats.proof.entry import tolerance_for
from cod_explorer.formats.writing.combiner import Tap, channel_report, taps
from cod_explorer.model.core import progress
from cod_explorer.model.core.design import Design, Kind
from cod_explorer.model.core.scalars import HALF, ZERO, Scalar
from cod_explorer.model.core.sparse import Terms
from cod_explorer.model.verify.report import Report

ChannelForm = dict[tuple[int, int], Scalar]  # the coefficient of each h_a* h_b
_MOST_LINES = 64  # time slots, antennas or variables: about two pages of equations
_MOST_TERMS, _MOST_IN_A_ROW = 600, 24  # of the design, past which its equations are no longer read
_MOST_IN_A_RESULT = 100  # terms that are left in one estimate


class Estimate(NamedTuple):
    """The combiner's sum for one variable, and what it comes to apart from the noise."""

    taps: list[Tap]
    gain: ChannelForm  # that multiplies the variable itself
    interference: dict[int, ChannelForm]  # that multiplies the symbol of each other slot


@dataclass(frozen=True, eq=False)
class Receiver:
    """The receiver's equations. A design too large to read has no rows and no estimates."""

    design: Design
    report: Report  # on O^H O, even for an OD
    rows: list[dict[int, Terms]]  # the nonzero cells of each time slot, by antenna
    estimates: list[Estimate]


def receiver_of(design: Design) -> Receiver:
    """Work out the estimate of every variable, unless there would be too much to read.

    >>> import cod_explorer as cod
    >>> [(list(x.gain), x.interference) for x in receiver_of(cod.parse("[z1 z2; -z2' z1']")).estimates]
    [([(0, 0), (1, 1)], {}), ([(0, 0), (1, 1)], {})]
    """
    report, (p, n) = channel_report(design), design.shape
    too_large = Receiver(design, report, [], [])
    if max(design.size) > _MOST_LINES:
        return too_large
    counts = np.bincount(design.store.listing().row, minlength=p)
    if counts.sum() > _MOST_TERMS or counts.max() > _MOST_IN_A_ROW:
        return too_large
    rows = [{a: cell for a in range(n) if (cell := design.store.cell(t, a))} for t in range(p)]
    estimates = []
    for variable, own_taps in zip(progress.steps(range(len(design.variables))), taps(design)):
        forms = _without_zeros(design, report, variable, _substituted(design.kind, rows, own_taps))
        if sum(map(len, forms.values())) > _MOST_IN_A_RESULT:
            return too_large
        estimates.append(Estimate(own_taps, forms.pop(design.kind.slot(variable), {}), forms))
    return Receiver(design, report, rows, estimates)


def _substituted(kind: Kind, rows: list[dict[int, Terms]], own_taps: list[Tap]) -> dict[int, ChannelForm]:
    """Put r_t = Σ_b O[t, b] h_b into one variable's sum, and collect the terms by the slot of their symbol.

    A tap adds weight · h_a* r_t, or weight · h_a r_t* if it is conjugated. A real variable takes the real part.
    """
    forms: dict[int, ChannelForm] = {}

    def add(slot: int, pair: tuple[int, int], value: Scalar) -> None:
        form = forms.setdefault(slot, {})
        form[pair] = form.get(pair, ZERO) + value

    for t, a, conjugated, weight in own_taps:
        for b, cell in rows[t].items():
            for slot, value in cell:
                if conjugated:
                    add(kind.mirror(slot), (b, a), weight * value.conjugate())
                elif kind is Kind.COD:
                    add(slot, (a, b), weight * value)
                else:  # the real part of a term is half of it and half of its conjugate
                    add(slot, (a, b), half := HALF * weight * value)
                    add(slot, (b, a), half.conjugate())
    return forms


def _without_zeros(
    design: Design, report: Report, variable: int, forms: dict[int, ChannelForm]
) -> dict[int, ChannelForm]:
    """Drop the coefficients that the verdict counts as 0.

    The sum is the derivative of h^H O^H O h by z*, or half of that by a real x. So each coefficient is one of
    O^H O, doubled for (z*)² and halved for two different real variables, and the tolerance goes with it.
    """
    kind, tolerance = design.kind, tolerance_for(report)

    def is_nonzero(slot: int, a: int, b: int, value: Scalar) -> bool:
        if report.exact:
            return bool(value)
        other = kind.variable_of(slot)
        if kind is Kind.COD:
            multiple = 2.0 if other == variable and kind.is_conjugate(slot) else 1.0
        else:
            multiple = 1.0 if other == variable else 0.5
        return abs(complex(value)) > multiple * float(tolerance.of_products(a, b, variable, other))

    kept = {
        slot: {pair: value for pair, value in sorted(form.items()) if is_nonzero(slot, *pair, value)}
        for slot, form in sorted(forms.items())
    }
    return {slot: form for slot, form in kept.items() if form}
