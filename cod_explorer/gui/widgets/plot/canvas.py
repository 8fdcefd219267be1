"""A chart drawn by pyqtgraph. A logarithmic axis is a linear one in log₁₀, so that error bars work on it too."""

from collections.abc import Hashable, Iterator
from html import escape
from typing import Any

import numpy as np
from PySide6.QtCore import QPointF, QRect, QRectF, QSizeF, Qt, Signal
from PySide6.QtGui import QFontMetricsF, QMouseEvent, QPainter, QResizeEvent
from PySide6.QtWidgets import QToolTip

# isort: split
import pyqtgraph as pg  # after PySide6, so that it picks that binding

from cod_explorer.gui.drawing.theme import BODY, SMALL, Scheme, font
from cod_explorer.gui.widgets import controls
from cod_explorer.gui.widgets.plot.chart import Axis, Chart, Series
from cod_explorer.gui.widgets.plot.legend import PlotLegend
from cod_explorer.gui.widgets.plot.markers import colour_of
from cod_explorer.gui.widgets.plot.scale import Scale, drawn, span
from cod_explorer.model.core.phrases import USUAL_DIGITS, figure

Ranges = list[list[float]]  # of x and of y, as drawn
_STYLES = {"solid": Qt.PenStyle.SolidLine, "dashed": Qt.PenStyle.DashLine, "dotted": Qt.PenStyle.DotLine}
_SYMBOLS = {"circle": "o", "square": "s", "diamond": "d", "up": "t1", "down": "t", "plus": "+", "cross": "x"}
_HOVER_REACH = 14  # pixels
_TICK_ROOM = {"left": 34, "bottom": 64}  # the fewest pixels between two labelled ticks
_OVERHANG, _CAPTION = 8, 19  # pixels
_INSIDE = 0.8, 0.5  # the most that a legend in a corner takes of the frame's width and height
_BESIDE = 0.36  # the most that a legend beside the frame takes of the plot's width
_AROUND_FRAME = QSizeF(70, 70)  # about what the numbers, the names and the caption take
_PIECES = 8  # into which each stretch of a line is cut, to see what the legend would cover
_POINTED = 1.25  # by which a mark with points is enlarged, to look as large as a circle
_WIDEST_LOG = 300  # decades that a float can hold
_TYPESET = {"Eb/N0": "<i>E</i><sub>b</sub>/<i>N</i><sub>0</sub>"}  # in the name of an axis


class _Ruler(pg.AxisItem):
    """An axis with its grid lines, at the ticks that a figure on paper has too."""

    def __init__(self, side: str, view: pg.ViewBox) -> None:
        super().__init__(side, linkView=view)
        self.axis = Axis("")
        self._texts: dict[float, str] = {}
        self.enableAutoSIPrefix(False)
        self.setStyle(tickFont=font(SMALL), hideOverlappingLabels=False, tickAlpha=255, maxTextLevel=0)
        self.setGrid(255)
        self.setZValue(-1000)
        self.label.setFont(font(BODY))

    def dress(self, axis: Axis, scheme: Scheme) -> None:
        self.axis, name = axis, escape(axis.name)
        for plain, typeset in _TYPESET.items():
            name = name.replace(plain, typeset)
        self.setPen(scheme.role["edge"])
        self.setTickPen(scheme.role["line"])
        self.setTextPen(scheme.role["faint"])
        self.setLabel(name, color=scheme.role["ink"])

    def boundingRect(self) -> QRectF:
        """Widen the bounds, since pyqtgraph leaves out a number that reaches beyond them."""
        return super().boundingRect().adjusted(0, -_OVERHANG, _OVERHANG, _OVERHANG)

    def tickValues(self, low: float, high: float, pixels: float) -> list[tuple[float, list[float]]]:
        self._texts = dict(Scale(self.axis, low, high).ticks(pixels / _TICK_ROOM[self.orientation]))
        return [(1, list(self._texts))]

    def tickStrings(self, values: list[float], scale: float, spacing: float) -> list[str]:
        return [self._texts[x] for x in values]


class PlotCanvas(pg.GraphicsView):
    """The legend stands in the emptiest corner if the chart allows it and it is small, and else at the right."""

    zoomed = Signal(bool)

    def __init__(self) -> None:
        super().__init__()
        self.chart, self.scheme = Chart(Axis(""), Axis("")), Scheme()
        self.zoom: Ranges | None = None
        self._dressed: object = None
        self._items: dict[Hashable, list[pg.GraphicsObject]] = {}  # by all that decides how a series looks
        self.legend, self._is_inside = PlotLegend([], QSizeF()), False
        self.view = pg.ViewBox(enableMenu=False)
        self.view.disableAutoRange()
        self.view.sigRangeChangedManually.connect(self._moved)
        self.rulers = _Ruler("bottom", self.view), _Ruler("left", self.view)
        self.grid = pg.GraphicsLayout()
        self.grid.setSpacing(0)
        self.grid.addItem(self.rulers[1], 0, 0)
        self.grid.addItem(self.view, 0, 1)
        self.grid.addItem(self.rulers[0], 1, 1)
        self.setCentralItem(self.grid)
        self.setViewportUpdateMode(self.ViewportUpdateMode.FullViewportUpdate)  # since the legend may move
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)

    def draw(self, chart: Chart, scheme: Scheme) -> None:
        if (chart.x.name, chart.y.name) != (self.chart.x.name, self.chart.y.name):
            self.zoom = None
            self.zoomed.emit(False)
        self.chart, self.scheme = chart, scheme
        if self._dressed != (dress := (chart.x, chart.y, chart.square, scheme)):
            self._dressed = dress
            self.setBackground(scheme.role["paper"])
            self.view.setAspectLocked(chart.square)
            for ruler, axis, name in zip(self.rulers, (chart.x, chart.y), "xy"):
                ruler.dress(axis, scheme)
                reach = _WIDEST_LOG if axis.log else 1e300
                self.view.setLimits(**{f"{name}Min": -reach, f"{name}Max": reach})
        self._replace_items()
        self._lay_out()
        self.viewport().update()

    def show_all(self) -> None:
        self.zoom = None
        self._frame()
        self.zoomed.emit(False)

    def tip_at(self, place: QPointF) -> str:
        """Describe the point nearest to this place of the scene, if one is near."""
        at, (wide, high) = self.view.mapSceneToView(place), self.view.viewPixelSize()
        nearest, text = float(_HOVER_REACH), ""
        for series in self.chart.series:
            x, y = drawn(self.chart.x, series.x), drawn(self.chart.y, series.y)
            far = np.nan_to_num(np.hypot((x - at.x()) / wide, (y - at.y()) / high), nan=np.inf)
            if len(far) and far[i := int(far.argmin())] <= nearest:
                pairs = (self.chart.x, series.x[i]), (self.chart.y, series.y[i])
                values = ", ".join(f"{axis.name} = {figure(float(x), USUAL_DIGITS)}" for axis, x in pairs)
                nearest = far[i]
                text = series.tips[i] if series.tips else f"{series.name}: {values}".removeprefix(": ")
        return text

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        super().mouseMoveEvent(event)
        text = "" if event.buttons() else self.tip_at(self.mapToScene(event.position().toPoint()))
        QToolTip.showText(event.globalPosition().toPoint(), controls.tip(text), self)

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        self.show_all()

    def resizeEvent(self, event: QResizeEvent | None) -> None:
        super().resizeEvent(event)
        if event is not None:
            self._lay_out()

    def _moved(self) -> None:
        self.zoom = self.view.viewRange()
        self.zoomed.emit(True)

    def _replace_items(self) -> None:
        """Make items only for the series that have changed. While a simulation runs, most have not."""
        old, self._items = self._items, {}
        for place, series in enumerate(self.chart.series):
            numbers = (np.asarray(x, float).tobytes() for x in (series.x, series.y, *(series.interval or ())))
            style = series.colour, series.line, series.mark, series.size, series.hollow
            key = place, self.scheme, self.chart.x.log, self.chart.y.log, style, *numbers
            if key in old:
                self._items[key] = old.pop(key)
                continue
            self._items[key] = list(self._items_of(series))
            for item in self._items[key]:
                item.setZValue(place)
                self.view.addItem(item, ignoreBounds=True)
        for items in old.values():
            for item in items:
                self.view.removeItem(item)

    def _items_of(self, series: Series) -> Iterator[pg.GraphicsObject]:
        x, y = drawn(self.chart.x, series.x), drawn(self.chart.y, series.y)
        seen, colour = np.isfinite(x) & np.isfinite(y), colour_of(series, self.scheme)
        if not seen.any():
            return
        if series.line != "none":
            pen = pg.mkPen(colour, width=1.5, style=_STYLES[series.line])
            yield pg.PlotCurveItem(x, y, pen=pen, connect="finite", antialias=True)
        if series.interval:
            low, high = (drawn(self.chart.y, ends)[seen] for ends in series.interval)
            low = np.nan_to_num(low, nan=y[seen].min() - 10)  # an interval that reaches 0 leaves the picture
            yield pg.PlotCurveItem(
                np.repeat(x[seen], 2), np.stack([low, high], 1).ravel(), connect="pairs", pen=pg.mkPen(colour)
            )
        if series.mark:
            size = series.size * (1 if series.mark in ("circle", "square") else _POINTED)
            marks: dict[str, Any] = {"symbol": _SYMBOLS.get(series.mark, series.mark), "size": size}
            marks |= {"pen": colour, "brush": self.scheme.colour("paper") if series.hollow else colour}
            yield pg.ScatterPlotItem(x[seen], y[seen], antialias=True, **marks)

    def _lay_out(self) -> None:
        chart, frame = self.chart, QSizeF(self.size()) - _AROUND_FRAME
        self.legend = PlotLegend(chart.series, QSizeF(frame.width() * _INSIDE[0], frame.height() * _INSIDE[1]))
        self._is_inside = chart.legend_inside and self.legend.is_whole
        if not self._is_inside:
            self.legend = PlotLegend(chart.series, QSizeF(self.width() * _BESIDE, self.height() - _CAPTION))
        beside = 0 if self._is_inside else self.legend.size.width()
        self.grid.setContentsMargins(0, _CAPTION if chart.caption else _OVERHANG, _OVERHANG + beside, 0)
        self.grid.layout.activate()
        self._frame()

    def _frame(self) -> None:
        self.view.setRange(None, *(self.zoom or [span(self.chart, "x"), span(self.chart, "y")]), padding=0)

    def _inked(self, frame: QRectF) -> list[np.ndarray]:
        """Give the x and the y of places in the scene where the series have marks or lines."""
        places = []
        for name, (low, high) in zip("xy", self.view.viewRange()):
            values = [np.zeros(0)]
            for series in self.chart.series:
                values.append(own := drawn(getattr(self.chart, name), getattr(series, name)))
                if series.line != "none":
                    values.append(np.linspace(own[:-1], own[1:], _PIECES).ravel())
            places.append((np.concatenate(values) - low) / (high - low))
        return [frame.left() + places[0] * frame.width(), frame.bottom() - places[1] * frame.height()]

    def drawForeground(self, painter: QPainter, area: QRectF | QRect) -> None:
        frame, metrics = self.view.sceneBoundingRect(), QFontMetricsF(font(SMALL))
        painter.setFont(font(SMALL))
        painter.setPen(self.scheme.colour("faint"))
        caption = metrics.elidedText(self.chart.caption, Qt.TextElideMode.ElideRight, self.width() - frame.left())
        painter.drawText(QPointF(frame.left(), metrics.ascent() + 1), caption)
        corner = self.legend.emptiest_corner(frame, *self._inked(frame)) if self._is_inside else frame.topRight()
        self.legend.draw(painter, corner, self.scheme, framed=self._is_inside)
