"""The design as a space-time block code: its figures, and its rate against the bounds."""

from fractions import Fraction
from functools import cached_property, partial
from importlib import import_module
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QLayout

from cod_explorer.gui.drawing.fonts import font
from cod_explorer.gui.glossary import TERMS
from cod_explorer.gui.panels.base import View
from cod_explorer.gui.widgets import controls
from cod_explorer.gui.widgets.look import look
from cod_explorer.model.design import Design, Kind
from cod_explorer.model.metrics import Metrics, metrics
from cod_explorer.model.nonsquare import liang_bound, square_bound


def _measured(design: Design) -> Metrics:
    import_module("pyqtgraph")  # on the worker, since it takes a quarter of a second. It makes no Qt object.
    return metrics(design)


class RatePanel(View):
    title = "Rate"
    meaning = "Rate, delay, zeros and peak power, and the rate against the known bounds."

    def build(self) -> tuple[None, QLayout]:
        self.figures, self.key = controls.reader("Figures of merit"), controls.label(wrap=True)
        self.chart = controls.column(self.key)
        self.key.setTextFormat(Qt.TextFormat.RichText)
        look().changed.connect(self.refresh)
        return None, controls.row((self.figures, 2), (self.chart, 3))

    @cached_property
    def plot(self) -> Any:
        import pyqtgraph

        plot = pyqtgraph.PlotWidget(enableMenu=False)
        controls.named(plot, "Rate against the number of antennas")
        plot.setMouseEnabled(False, False)
        plot.hideButtons()
        menu = plot.getPlotItem().ctrlMenu  # pyqtgraph builds it even so, and leaves it without an owner
        menu.setParent(plot, menu.windowFlags())
        self.chart.insertWidget(0, plot, 1)
        return plot

    def refresh(self) -> None:
        if design := self.current_design():
            self.compute(partial(_measured, design), self._show)

    def _show(self, found: Metrics) -> None:
        assert self.design
        real = " Two real variables count as one symbol." * (self.design.kind is not Kind.COD)
        rows = [
            ("Rate", f"{found.rate}", TERMS["Rate"] + real),
            ("Delay", f"{found.delay:,}", TERMS["Delay"]),
            ("Zeros", f"{found.zero_share:.1%}", "The share of entries in which an antenna is silent."),
            (
                "Peak-to-average power",
                f"{found.peak_to_average:.4g} ({found.decibels:.2f} dB)",
                "For QPSK symbols, at the worst antenna.",
            ),
        ]
        faint = look().scheme.role["faint"]
        self.figures.setHtml(
            "".join(f'<p>{a}: <b>{b}</b><br><span style="color: {faint}">{c}</span></p>' for a, b, c in rows)
        )
        self._draw(self.design.shape[1], float(found.rate))

    def _draw(self, n: int, rate: float) -> None:
        import pyqtgraph

        scheme, plot, wide = look().scheme, self.plot, n > 32
        xs = sorted(
            {
                *range(1, max(17, min(n + 3, 35))),
                *(x for e in range(5, n.bit_length() + 1) for x in (2**e, 2**e + 1) if wide),
            }
        )
        plot.clear()
        plot.setBackground(scheme.role["paper"])
        plot.setLogMode(x=wide)
        plot.setYRange(0, max(1.0, rate))
        plot.enableAutoRange(x=True)
        for side, text in (("bottom", "antennas n"), ("left", "rate")):
            axis = plot.getAxis(side)
            axis.enableAutoSIPrefix(False)
            axis.setTextPen(scheme.role["ink"])
            axis.setTickFont(font(11))
            axis.setLabel(text, color=scheme.role["ink"])
        curves = [
            ("┄┄", "3/4: any COD with n > 2", xs[2:], lambda n: Fraction(3, 4), Qt.PenStyle.DashLine, None),
            ("●", "Liang: no linear combinations", xs, liang_bound, Qt.PenStyle.SolidLine, "o"),
            ("■", "cut from a square COD", xs, square_bound, Qt.PenStyle.SolidLine, "s"),
        ]
        key = []
        for index, (mark, text, at, bound, style, symbol) in enumerate(curves):
            colour = scheme.variable(index)
            pen = pyqtgraph.mkPen(colour, width=1.5, style=style)
            plot.plot(
                at,
                [float(bound(x)) for x in at],
                pen=pen,
                symbol=symbol,
                symbolSize=6,
                symbolBrush=colour,
                symbolPen=None,
                antialias=True,
            )
            key.append(f'<span style="color: {colour}">{mark}</span>&nbsp;{text.replace(">", "&gt;")}')
        plot.plot(
            [n],
            [rate],
            pen=None,
            symbol="star",
            symbolSize=20,
            symbolBrush=scheme.role["ink"],
            symbolPen=None,
            antialias=True,
        )
        self.key.setText(" &nbsp; ".join(["★&nbsp;this design", *key]))
