"""A chart as a figure for a paper. It is painted without pyqtgraph, whose scenes cannot be used from a worker."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace

import numpy as np
from PySide6.QtCore import QLineF, QPointF, QRectF, QSizeF, Qt
from PySide6.QtGui import QPainter, QPen

from cod_explorer.formats.writing.text import one_line
from cod_explorer.gui.drawing import captions
from cod_explorer.gui.drawing.figure import LEAST_TEXT, LEGEND, TITLE, Drawing
from cod_explorer.gui.drawing.theme import Scheme
from cod_explorer.gui.drawing.typeset import typeset
from cod_explorer.gui.widgets.plot import markers
from cod_explorer.gui.widgets.plot.chart import Chart, Series
from cod_explorer.gui.widgets.plot.scale import Scale, drawn, span

CAPTION, GRID, ERROR_BARS = "Settings", "Grid", "Error bars"
_NUMBER_SIZE, _NAME_SIZE, _SYMBOL_SIZE = LEAST_TEXT, 8, 9  # points
_SYMBOLS = {"Eb/N0 ": r"E_{\mathrm{b}}/N_0\ "}
_TOP, _RIGHT, _BELOW_AXIS, _BESIDE_NUMBERS = 4, 9, 25, 17  # points around the frame
_SHAPE, _TALLEST = 0.76, 270  # the frame's height as a share of its width, and at the most
_TICK, _TICK_ROOM = 2.5, (30, 16)  # a tick's length, and the least room between two along x and along y
_SAMPLE, _SAMPLE_GAP, _COLUMN_GAP, _LINE = 18, 4, 12, 9.5  # of the legend
_FAR = 1e4  # points beyond the frame, at which a line is cut so that no device overflows


@dataclass(frozen=True, eq=False)
class ChartFigure:
    name: str
    chart: Chart
    zoom: Sequence[Sequence[float]] | None = None  # the ranges of x and of y, as drawn

    @property
    def parts(self) -> list[str]:
        series = self.chart.series
        offered = {
            TITLE: self.name,
            LEGEND: any(x.name for x in series),
            CAPTION: self.chart.caption,
            ERROR_BARS: any(x.interval for x in series),
            GRID: True,
        }
        return [part for part, applies in offered.items() if applies]

    def drawing(self, width: float, parts: Collection[str], scheme: Scheme) -> Drawing:
        chart = self.chart
        frame = _Frame(chart, self.zoom or (span(chart, "x"), span(chart, "y")), width)
        series = [x if ERROR_BARS in parts else replace(x, interval=None) for x in chart.series]
        key = _Legend([x for x in series if x.name and LEGEND in parts], width)
        bottom = frame.box.bottom() + _BELOW_AXIS

        def draw(painter: QPainter) -> None:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            frame.draw(painter, series, GRID in parts, scheme)
            key.draw(painter, frame.box.center().x(), bottom, scheme)

        body = Drawing(QSizeF(width, bottom + key.height), draw)
        small_print = [chart.caption if CAPTION in parts else "", " ".join(chart.caveats)]
        return captions.captioned(body, self.name if TITLE in parts else "", small_print, scheme)


def _write_name(painter: QPainter, middle: QPointF, name: str, scheme: Scheme) -> None:
    """Write the name of an axis, with a symbol at its start typeset."""
    symbol = next((x for x in _SYMBOLS if name.startswith(x)), "")
    formula, words = typeset(_SYMBOLS.get(symbol, "")), one_line(name.removeprefix(symbol))
    first = formula.width * _SYMBOL_SIZE
    start = middle - QPointF((first + captions.text_width(words, _NAME_SIZE)) / 2, 0)
    formula.draw(painter, start, _SYMBOL_SIZE, scheme.role["ink"])
    captions.write(painter, start + QPointF(first, 0), words, _NAME_SIZE)


class _Frame:
    """The axes, and the curves between them."""

    def __init__(self, chart: Chart, ranges: Sequence[Sequence[float]], width: float) -> None:
        self.x, self.y = Scale(chart.x, *ranges[0]), Scale(chart.y, *ranges[1])
        across = width - 2 * _BESIDE_NUMBERS - _RIGHT
        height = min(across * (1 if chart.square else _SHAPE), _TALLEST)
        if chart.square:
            longest = max(self.x.length, self.y.length)
            self.x, self.y = self.x.widened(longest), self.y.widened(longest)
        self.y_ticks = self.y.ticks(height / _TICK_ROOM[1])
        self.numbers = max((captions.text_width(text, _NUMBER_SIZE) for _, text in self.y_ticks), default=0)
        left = _BESIDE_NUMBERS + self.numbers
        self.box = QRectF(left, _TOP, width - left - _RIGHT, height)
        if chart.square:
            side = min(height, self.box.width())
            self.box = QRectF(max(left, (width - side) / 2), _TOP, side, side)
        ticks = self.x.ticks(self.box.width() / _TICK_ROOM[0])
        widest = max((captions.text_width(text, _NUMBER_SIZE) for _, text in ticks), default=0)
        self.x_ticks = self.x.ticks(self.box.width() / max(_TICK_ROOM[0], widest + _COLUMN_GAP))
        self.width = width

    def _across(self, values: np.ndarray | float) -> np.ndarray:
        return np.clip(self.box.left() + self.x.share(values) * self.box.width(), -_FAR, _FAR)

    def _down(self, values: np.ndarray | float) -> np.ndarray:
        return np.clip(self.box.bottom() - self.y.share(values) * self.box.height(), -_FAR, _FAR)

    def draw(self, painter: QPainter, series: Sequence[Series], has_grid: bool, scheme: Scheme) -> None:
        box = self.box
        xs, ys = [float(self._across(x)) for x, _ in self.x_ticks], [float(self._down(y)) for y, _ in self.y_ticks]
        between = [float(self._down(y)) for y in self.y.minor_ticks(box.height() / _TICK_ROOM[1])]
        if has_grid:
            painter.setPen(QPen(scheme.colour("line"), 0.25))
            painter.drawLines([QLineF(box.left(), y, box.right(), y) for y in between])
            painter.setPen(QPen(scheme.colour("edge"), 0.3))
            painter.drawLines([QLineF(box.left(), y, box.right(), y) for y in ys])
            painter.drawLines([QLineF(x, box.top(), x, box.bottom()) for x in xs])
        for one in series:
            self._draw_series(painter, one, scheme)
        painter.setPen(QPen(scheme.colour("ink"), 0.5, j=Qt.PenJoinStyle.MiterJoin))
        painter.setBrush(Qt.BrushStyle.NoBrush)
        painter.drawRect(box)
        painter.drawLines([QLineF(x, box.bottom(), x, box.bottom() - _TICK) for x in xs])
        painter.drawLines([QLineF(box.left(), y, box.left() + _TICK, y) for y in ys])
        painter.drawLines([QLineF(box.left(), y, box.left() + _TICK / 2, y) for y in between])
        for x, (_, text) in zip(xs, self.x_ticks):
            half = captions.text_width(text, _NUMBER_SIZE) / 2
            start = QPointF(min(x, self.width - half - 1) - half, box.bottom() + 3 + _NUMBER_SIZE)
            captions.write(painter, start, text, _NUMBER_SIZE)
        for y, (_, text) in zip(ys, self.y_ticks):
            left = box.left() - 3 - captions.text_width(text, _NUMBER_SIZE)
            captions.write(painter, QPointF(left, y + 0.36 * _NUMBER_SIZE), text, _NUMBER_SIZE)
        below = QPointF(box.center().x(), box.bottom() + _BELOW_AXIS - 4)
        _write_name(painter, below, self.x.axis.name, scheme)
        painter.save()
        painter.translate(box.left() - self.numbers - _BESIDE_NUMBERS + _NAME_SIZE + 1, box.center().y())
        painter.rotate(-90)
        _write_name(painter, QPointF(), self.y.axis.name, scheme)
        painter.restore()

    def _draw_series(self, painter: QPainter, series: Series, scheme: Scheme) -> None:
        x, y = self._across(drawn(self.x.axis, series.x)), self._down(drawn(self.y.axis, series.y))
        box = self.box
        markers.draw_line(painter, x, y, box, series, scheme)
        seen = (x >= box.left()) & (x <= box.right()) & (y >= box.top()) & (y <= box.bottom())
        if series.interval:
            # An interval that reaches 0 runs to the foot of a logarithmic axis.
            ends = [np.nan_to_num(self._down(drawn(self.y.axis, end)), nan=_FAR) for end in series.interval]
            low, high = (end[seen].clip(box.top(), box.bottom()).tolist() for end in ends)
            painter.setPen(QPen(markers.colour_of(series, scheme), markers.THIN))
            painter.drawLines([QLineF(at, a, at, b) for at, a, b in zip(x[seen].tolist(), low, high)])
        markers.draw_marks(painter, x[seen], y[seen], series, scheme)


class _Legend:
    """The names of the curves in columns. A long name takes more lines, and is never cut."""

    def __init__(self, series: Sequence[Series], width: float) -> None:
        self.page_width, indent = width, _SAMPLE + _SAMPLE_GAP
        names = [captions.wrapped(x.name, width - indent - _COLUMN_GAP, LEAST_TEXT) for x in series]
        widths = [indent + max((captions.text_width(x, LEAST_TEXT) for x in lines), default=0) for lines in names]
        self.entries: list[tuple[QPointF, Series, list[str]]] = []
        self.width = self.height = 0.0
        for rows in range(1, len(series) + 1):
            columns = [range(i, min(i + rows, len(series))) for i in range(0, len(series), rows)]
            if sum(max(widths[i] for i in column) + _COLUMN_GAP for column in columns) <= width:
                break
        for column in columns if series else ():
            top = 0.0
            for i in column:
                self.entries.append((QPointF(self.width, top + _LINE / 2 + 2), series[i], names[i]))
                top += _LINE * len(names[i])
            self.width += max(widths[i] for i in column) + _COLUMN_GAP
            self.height = max(self.height, top + 3)

    def draw(self, painter: QPainter, middle: float, top: float, scheme: Scheme) -> None:
        width = self.width - _COLUMN_GAP
        corner = QPointF(max(min(middle - width / 2, self.page_width - width - _RIGHT), 2), top)
        for offset, series, lines in self.entries:
            at = corner + offset
            markers.draw_sample(painter, QLineF(at, at + QPointF(_SAMPLE, 0)), series, scheme)
            painter.setPen(scheme.colour("ink"))
            for i, line in enumerate(lines):
                start = at + QPointF(_SAMPLE + _SAMPLE_GAP, 0.36 * LEAST_TEXT + i * _LINE)
                captions.write(painter, start, line, LEAST_TEXT)
