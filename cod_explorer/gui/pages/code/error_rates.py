"""Error rates against the SNR, sharpening as they are simulated, with the figures of merit beside them."""

from collections.abc import Iterable
from contextlib import suppress

from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QLayout

from cod_explorer.formats.plot_tables import Table, table_of
from cod_explorer.gui.pages.code.curve_chart import curve_chart
from cod_explorer.gui.pages.code.curves import names_of
from cod_explorer.gui.pages.code.curves_panel import CurvesPanel
from cod_explorer.gui.pages.code.link_settings import INFORMATION, PLOTS, RATE
from cod_explorer.gui.pages.code.link_view import LinkView
from cod_explorer.gui.pages.code.merit import MeritPanel, information_chart, information_table
from cod_explorer.gui.pages.code.rate import rate_chart, rate_tables
from cod_explorer.gui.pages.code.simulator import Simulator
from cod_explorer.gui.widgets import controls
from cod_explorer.gui.widgets.plot.widget import Axis, Chart, Plot
from cod_explorer.model.core.errors import DesignError
from cod_explorer.model.link.intervals import MEASURES
from cod_explorer.model.link.simulate import curve_of


class ErrorRatesView(LinkView):
    title = "Error rates"
    meaning = "Error rates of several designs on a fading channel, with diversity, coding gain and rate."

    def build(self) -> tuple[QLayout, QLayout]:
        self.plot, self.simulator = Plot("Error rates"), Simulator(self.workspace, self)
        self.curves, self.merit = CurvesPanel(self.simulator), MeritPanel(self.workspace, self.complex_button())
        self.simulator.changed.connect(self._draw)
        self.merit.changed.connect(self._draw)
        self._is_refreshing = False
        link = self.link_controls
        self.points = link.points()
        self.points.returnPressed.connect(self._entered)
        bar = self.bar(
            link.plotted(), link.axis(), self.points, link.constellation(), link.receivers(), link.more(True)
        )
        return bar, self.plot_beside(self.curves, controls.rule(), self.merit)

    def inputs(self) -> object:
        documents = [(x.id, x.name, x.draft) for x in self.workspace.documents]
        return self.settings.values(), documents, self.workspace.current

    def refresh(self) -> None:
        """Bring all parts up to date, and then draw once."""
        self._is_refreshing = True
        try:
            self.say("")
            self.link_controls.follow()
            self.simulator.forget_forecast()
            self.simulator.follow_documents()
            self.merit.follow(self.design, self._why_no_design())
        finally:
            self._is_refreshing = False
        self._draw()

    def _why_no_design(self) -> str:
        document = self.workspace.current
        if document is None:
            return "No design is open."
        if self.design:
            return ""
        return (document.analysis.problem if document.analysis else document.halted) or "Checking…"

    def _entered(self) -> None:
        if self.simulator.ticked:
            self.simulator.start()
        else:
            self.curves.go.click()

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self._draw()

    def _draw(self) -> None:
        if self._is_refreshing or not self.isVisible():
            return
        found = self.merit.found
        chart = self._chart() if self.simulator.is_ready else self.plot.chart
        self.plot.setAccessibleName("Error rates" if self._plotted in MEASURES else PLOTS[self._plotted])
        self.plot.draw(chart)
        self.curves.follow(chart.caveats, self._why_no_design() or (found.obstacle if found else ""))
        self.offer_complex(found.code if found else None)

    @property
    def _plotted(self) -> str:
        return self.settings.choices.plotted

    def _chart(self) -> Chart:
        choices, found, document = self.settings.choices, self.merit.found, self.workspace.current
        if self._plotted in MEASURES:
            span = []
            with suppress(DesignError):  # the panel shows the mistake
                span = choices.abscissae().values
            reference = self.settings.link if choices.uncoded else None
            return curve_chart(self.simulator.shown(), reference, self._plotted, choices.per_bit, span)
        if not (found and document):
            return Chart(Axis(""), Axis(""))
        if self._plotted == INFORMATION:
            return information_chart(document.name, found)
        return rate_chart(document.name, found.design.shape[1], found.metrics.rate, found.above)

    @property
    def has_result(self) -> bool:
        if self._plotted in MEASURES:
            return any(curve.run.points for curve in self.simulator.ticked)
        return bool(self.plot.chart.series)

    def tables(self) -> Iterable[Table]:
        if self._plotted in MEASURES:
            names = names_of(self.simulator.curves)
            curves = [(x.run, x.snr, x.stopping_rule, names[x]) for x in self.simulator.ticked]
            return (table_of(curve_of(*curve)) for curve in curves)
        found, document = self.merit.found, self.workspace.current
        assert found and document
        if self._plotted == RATE:
            return rate_tables(self.plot.chart, found.design)
        return [information_table(document.name, found)]
