"""Paints the lines and the marks of a chart on paper. Lengths are in points."""

import cmath

import numpy as np
from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPen, QPolygonF

from cod_explorer.gui.drawing.theme import Scheme
from cod_explorer.gui.widgets.plot.chart import Series

THIN, _THICK = 0.6, 1.0
_PIXEL = 0.6  # points for each pixel that a mark has on the screen
_SAMPLE_SIZES = 5, 9  # pixels, between which a mark is kept in the legend
_DASHES = {"solid": [], "dashed": [4, 2.5], "dotted": [1, 1.6]}
_PIECE = 50  # points that are drawn at once, since Qt holds the interpreter meanwhile
_CLOUD_FROM = 500  # round marks. That many are drawn as dots of a pen, which take far less room in a file.


def _corners(count: int, radius: float, turn: float = 0, inner: float = 1) -> list[complex]:
    """Give a polygon whose first corner points up before it is turned. `inner` draws every second one in."""
    return [cmath.rect(radius * inner ** (i % 2), 2 * cmath.pi * (i / count + turn - 0.25)) for i in range(count)]


_PLUS = [z * 1j**i for i in range(4) for z in (0.6 - 0.14j, 0.6 + 0.14j, 0.14 + 0.14j)]
_SHAPES = {  # at a size of 1
    "square": _corners(4, 0.65, 1 / 8),
    "diamond": _corners(4, 0.65),
    "up": _corners(3, 0.65),
    "down": _corners(3, 0.65, 1 / 2),
    "star": _corners(10, 0.65, inner=0.42),
    "plus": _PLUS,
    "cross": [z * cmath.rect(1, cmath.pi / 4) for z in _PLUS],
}


def colour_of(series: Series, scheme: Scheme) -> QColor:
    return QColor(scheme.role[series.colour] if isinstance(series.colour, str) else scheme.variable(series.colour))


def _pen(series: Series, scheme: Scheme) -> QPen:
    pen = QPen(colour_of(series, scheme), _THICK, c=Qt.PenCapStyle.FlatCap, j=Qt.PenJoinStyle.RoundJoin)
    if dashes := _DASHES[series.line]:
        pen.setDashPattern(dashes)
    return pen


def _inside(x: np.ndarray, y: np.ndarray, box: QRectF) -> list[list[QPointF]]:
    """Cut a line to the box, and at its gaps. It is done here because Qt's SVG files hold no clipping."""
    start, end = np.zeros(len(x) - 1), np.ones(len(x) - 1)
    with np.errstate(all="ignore"):
        for values, low, high in ((x, box.left(), box.right()), (y, box.top(), box.bottom())):
            first, second = ((edge - values[:-1]) / np.diff(values) for edge in (low, high))
            start, end = np.maximum(start, np.minimum(first, second)), np.minimum(end, np.maximum(first, second))
    pieces: list[list[QPointF]] = []
    last = -2
    for i in np.flatnonzero(start <= end).tolist():
        a, b = (QPointF(x[i] + t * (x[i + 1] - x[i]), y[i] + t * (y[i + 1] - y[i])) for t in (start[i], end[i]))
        if i != last + 1 or start[i] > 0 or len(pieces[-1]) >= _PIECE:
            pieces.append([a])
        pieces[-1].append(b)
        last = i
    return pieces


def draw_line(
    painter: QPainter, x: np.ndarray, y: np.ndarray, box: QRectF, series: Series, scheme: Scheme
) -> None:
    if series.line != "none" and len(x) > 1:
        painter.setPen(_pen(series, scheme))
        painter.setBrush(Qt.BrushStyle.NoBrush)
        for piece in _inside(x, y, box):
            painter.drawPolyline(QPolygonF(piece))


def draw_marks(
    painter: QPainter, x: np.ndarray, y: np.ndarray, series: Series, scheme: Scheme, pixels: float = 0
) -> None:
    if not series.mark:
        return
    colour, size = colour_of(series, scheme), (pixels or series.size) * _PIXEL
    centres = list(map(QPointF, x.tolist(), y.tolist()))
    if len(centres) >= _CLOUD_FROM and series.mark == "circle" and not series.hollow:
        painter.setPen(QPen(colour, size, c=Qt.PenCapStyle.RoundCap))
        for first in range(0, len(centres), _PIECE):
            painter.drawPoints(QPolygonF(centres[first : first + _PIECE]))
        return
    painter.setPen(QPen(colour, THIN, j=Qt.PenJoinStyle.MiterJoin) if series.hollow else Qt.PenStyle.NoPen)
    painter.setBrush(scheme.colour("paper") if series.hollow else colour)
    shape = QPolygonF([QPointF(z.real, z.imag) * size for z in _SHAPES.get(series.mark, [])])
    for centre in centres:
        if series.mark in _SHAPES:
            painter.drawPolygon(shape.translated(centre))
        else:
            painter.drawEllipse(centre, size / 2, size / 2)
    painter.setBrush(Qt.BrushStyle.NoBrush)


def draw_sample(painter: QPainter, line: QLineF, series: Series, scheme: Scheme) -> None:
    """Draw a series as the legend shows it."""
    if series.line != "none":
        painter.setPen(_pen(series, scheme))
        painter.drawLine(line)
    x, y = np.array([[line.center().x()], [line.center().y()]])
    draw_marks(painter, x, y, series, scheme, float(np.clip(series.size, *_SAMPLE_SIZES)))
