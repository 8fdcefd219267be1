"""A design's rate against the known bounds."""

from fractions import Fraction

from cod_explorer.formats.plot_tables import Table
from cod_explorer.gui.widgets.plot.chart import Axis, Chart, Series
from cod_explorer.model.construct.nonsquare import FULL_RATE_ANTENNAS, WANG_XIA_BOUND, liang_bound, square_bound
from cod_explorer.model.core.design import Design
from cod_explorer.model.core.phrases import counted
from cod_explorer.model.verify.report import Report

_EVERY_N_UP_TO = 32  # antennas. Further on, the curves have points only where the square bound steps.
_LINEAR_UP_TO = 36  # antennas. A longer axis is logarithmic.


def why_above(design: Design, rate: Fraction, report: Report) -> str:
    """Say how the design comes to lie above a bound, if it does."""
    p, n = design.shape
    highest = WANG_XIA_BOUND if n > FULL_RATE_ANTENNAS else Fraction(1)
    passed = [bound for bound in (highest, liang_bound(n), square_bound(n)) if rate > bound]
    if not passed:
        return ""
    above = f"It lies above the bound of {passed[0]} for {counted(n, 'antenna')}"
    if report.verdict == "weighted":
        return f"{above}, which holds only if every column carries every variable with one weight."
    if not (report.orthogonal and design.is_hermitian):
        return f"{above}, which holds for orthogonal designs only. This one gives up orthogonality for its rate."
    if rate > liang_bound(n):
        return f"{above}, which is proved for complex variables without linear combinations only."
    return f"{above}, which holds for columns cut from a square design. This one takes {p:,} time slots instead."


def rate_chart(name: str, n: int, rate: Fraction, above: str) -> Chart:
    """Chart a design for n antennas among the bounds. `above` is what `why_above` says of it."""
    far = (x for e in range(5, n.bit_length() + 1) for x in (2**e, 2**e + 1) if n > _EVERY_N_UP_TO)
    xs = sorted({*range(1, max(17, min(n, _EVERY_N_UP_TO) + 3)), *far})
    many = [x for x in xs if x > FULL_RATE_ANTENNAS]
    series = [
        Series("3/4: any COD with n > 2", many, [float(WANG_XIA_BOUND)] * len(many), 0, "dashed"),
        Series("Liang: no linear combinations", xs, [float(liang_bound(x)) for x in xs], 1, mark="circle"),
        Series("cut from a square COD", xs, [float(square_bound(x)) for x in xs], 2, mark="square"),
        Series(name, [n], [float(rate)], "ink", "none", "star", size=18),
    ]
    return Chart(
        Axis("antennas n", log=xs[-1] > _LINEAR_UP_TO, whole=True),
        Axis("rate (symbols per time slot)", reaches=(0, 1)),
        series,
        caption="The highest rates of complex orthogonal designs",
        legend_inside=True,
        caveats=[f"{name}: {above}"] if above else [],
    )


def rate_tables(chart: Chart, design: Design) -> list[Table]:
    """Give the numbers of that chart: a table for each bound, and one for the design."""
    return [Table(x.name, design, {}, n=list(x.x), rate=list(x.y)) for x in chart.series]
