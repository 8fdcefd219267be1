"""A plot with a legend, values under the pointer, and zoom. pyqtgraph is imported when one is first shown.

plot = Plot("Residual of each start")
plot.draw(Chart(Axis("step", whole=True), Axis("residual", log=True), [Series("start 1", steps, residuals)]))
workspace.figure_wanted.emit(plot.figure())
"""

from typing import TYPE_CHECKING

from PySide6.QtCore import QTimer
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QWidget

from cod_explorer.gui.drawing.figure import Figure
from cod_explorer.gui.widgets import controls
from cod_explorer.gui.widgets.look import look
from cod_explorer.gui.widgets.plot.chart import MARKS, Axis, Chart, Series

if TYPE_CHECKING:
    from cod_explorer.gui.widgets.plot.canvas import PlotCanvas

__all__ = ["MARKS", "Axis", "Chart", "Plot", "Series"]


class Plot(QWidget):
    """`draw` may be called many times a second. A zoom lasts until the axes change."""

    def __init__(self, name: str) -> None:
        super().__init__()
        self.chart = Chart(Axis(""), Axis(""))
        self.canvas: PlotCanvas | None = None
        self.whole = controls.button("Show all", self._show_all, "Undo the zoom. A double click does it too.")
        self.whole.setParent(self)
        self.whole.hide()
        self.box = controls.column()
        self.setLayout(self.box)
        self.setAccessibleName(name)
        self.setAccessibleDescription("The wheel zooms, dragging pans, and the pointer shows values.")
        self.setMinimumSize(160, 100)
        self._due = QTimer(self, singleShot=True)  # so that several changes in a row cost one redrawing
        self._due.timeout.connect(self._redraw)
        look().changed.connect(self._due.start)

    def draw(self, chart: Chart) -> None:
        self.chart = chart
        self._due.start()

    def figure(self) -> Figure:
        """Give the chart as it is now, zoom included, for the export dialog."""
        from cod_explorer.gui.widgets.plot.figure import ChartFigure

        return ChartFigure(self.accessibleName(), self.chart, self.canvas.zoom if self.canvas else None)

    def showEvent(self, event: QShowEvent) -> None:
        self._due.start()

    def _redraw(self) -> None:
        """Draw the chart. The canvas is made first, in a turn of its own after the rest of its view is painted."""
        if not self.isVisible():
            return
        if self.canvas is not None:
            return self.canvas.draw(self.chart, look().scheme)
        from cod_explorer.gui.widgets.plot.canvas import PlotCanvas

        self.canvas = PlotCanvas()
        self.canvas.zoomed.connect(self._offer_whole)
        self.box.addWidget(self.canvas)
        self._due.start()

    def _offer_whole(self, zoomed: bool) -> None:
        assert self.canvas is not None
        self.whole.adjustSize()
        self.whole.move(self.canvas.view.sceneBoundingRect().topLeft().toPoint())
        self.whole.setVisible(zoomed)
        self.whole.raise_()

    def _show_all(self) -> None:
        assert self.canvas is not None
        self.canvas.show_all()
