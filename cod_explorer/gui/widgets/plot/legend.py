"""The legend of a plot on the screen."""

from collections.abc import Sequence

import numpy as np
from PySide6.QtCore import QLineF, QPointF, QRectF, QSizeF, Qt
from PySide6.QtGui import QFontMetricsF, QPainter

from cod_explorer.gui.drawing.theme import SMALL, Scheme, font
from cod_explorer.gui.widgets.plot import markers
from cod_explorer.gui.widgets.plot.chart import Series

_LINE, _SAMPLE, _PADDING, _INSET = 18, 26, 7, 8  # pixels
_PIXELS_PER_POINT = 1.6  # by which a sample, which is drawn as on paper, is enlarged
_OPACITY = 0.88  # so that a curve beneath the legend can still be followed


def _two_lines(name: str, metrics: QFontMetricsF, room: float) -> list[str]:
    """Break a name that is too long for one line, at a comma if one is near. Shorten one too long for two."""
    words = name.split(" ")
    fit = max(i for i in range(len(words) + 1) if metrics.horizontalAdvance(" ".join(words[:i])) <= room)
    if fit < len(words):
        fit = max((i + 1 for i in range(fit // 3, fit) if words[i].endswith(",")), default=fit)
    lines = filter(None, [" ".join(words[:fit]), " ".join(words[fit:])])
    return [metrics.elidedText(line, Qt.TextElideMode.ElideMiddle, room + 1) for line in lines]


class PlotLegend:
    def __init__(self, series: Sequence[Series], room: QSizeF) -> None:
        """Lay out the series that have names in this room. Those that do not fit are counted."""
        metrics, indent = QFontMetricsF(font(SMALL)), _SAMPLE + 3 * _PADDING
        width, most = max(room.width() - indent, 1), max(1, int((room.height() - 2 * _PADDING) // _LINE))
        named = [x for x in series if x.name]
        self.entries = [(x, _two_lines(x.name, metrics, width)) for x in named]
        if sum(len(lines) for _, lines in self.entries) > most:
            self.entries = [(x, [metrics.elidedText(x.name, Qt.TextElideMode.ElideMiddle, width)]) for x in named]
        self.is_whole = len(named) <= most
        if not self.is_whole:
            self.entries[most - 1 :] = [(Series("", [], [], line="none"), [f"and {len(named) - most + 1} more"])]
        lines = [line for _, lines in self.entries for line in lines]
        widest = max(map(metrics.horizontalAdvance, lines), default=0)
        self.size = QSizeF(widest + indent, len(lines) * _LINE + 2 * _PADDING) if lines else QSizeF(0, 0)

    def emptiest_corner(self, frame: QRectF, x: np.ndarray, y: np.ndarray) -> QPointF:
        """Give the place in the frame at which the legend covers the fewest of these points."""
        wide, high = self.size.width(), self.size.height()
        left, right = frame.left() + _INSET, frame.right() - _INSET - wide
        top, bottom = frame.top() + _INSET, frame.bottom() - _INSET - high

        def covered(at: tuple[float, float]) -> int:
            return int(((abs(x - at[0] - wide / 2) <= wide / 2) & (abs(y - at[1] - high / 2) <= high / 2)).sum())

        return QPointF(*min([(left, bottom), (right, top), (left, top), (right, bottom)], key=covered))

    def draw(self, painter: QPainter, corner: QPointF, scheme: Scheme, framed: bool) -> None:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        if framed and self.entries:
            paper = scheme.colour("paper")
            paper.setAlphaF(_OPACITY)
            painter.setBrush(paper)
            painter.setPen(scheme.colour("line"))
            painter.drawRoundedRect(QRectF(corner, self.size), _PADDING - 2, _PADDING - 2)
        painter.setFont(font(SMALL))
        at = corner + QPointF(_PADDING, _PADDING)
        for series, lines in self.entries:
            painter.save()
            painter.translate(at + QPointF(0, _LINE / 2))
            painter.scale(_PIXELS_PER_POINT, _PIXELS_PER_POINT)
            markers.draw_sample(painter, QLineF(0, 0, _SAMPLE / _PIXELS_PER_POINT, 0), series, scheme)
            painter.restore()
            painter.setPen(scheme.colour("ink"))
            for line in lines:
                place = QRectF(at.x() + _SAMPLE + _PADDING, at.y(), self.size.width(), _LINE)
                painter.drawText(place, Qt.AlignmentFlag.AlignVCenter, line)
                at += QPointF(0, _LINE)
