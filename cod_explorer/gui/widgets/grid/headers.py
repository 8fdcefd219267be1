"""The numbers of the rows and columns, by which a line is chosen, dragged and negated."""

import math
from collections.abc import Collection
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QFontMetricsF, QPainter, QStaticText

from cod_explorer.gui.drawing.camera import Camera
from cod_explorer.gui.drawing.marks import Shift
from cod_explorer.gui.drawing.theme import Scheme, font
from cod_explorer.gui.drawing.typeset import typeset

HEIGHT, BUTTON = 18, 18  # of the columns' numbers, and of the button that negates a line
_TEXT = 11
_DIGIT = 7  # the width of one
_BESIDE_ROW, _EDGE_OVERHANG = 6, 4  # between a number and its row, and by which one may pass the last column
_GRASPED_FROM = 6  # the side of a cell from which single lines can be pointed at


class Handle(NamedTuple):
    """The header of a row (axis 0) or a column, or the button beside it."""

    axis: int
    line: int
    is_button: bool = False


def width_for(rows: int) -> int:
    return _DIGIT * max(2, len(f"{rows:,}")) + 8


def _strip(camera: Camera, axis: int, line: float) -> QRectF:
    box = camera.box
    if axis:
        return QRectF(camera.place(0, line).left(), box.top() - HEIGHT, camera.cell.width(), HEIGHT)
    width = width_for(camera.shape[0])
    return QRectF(box.left() - width, camera.place(line, 0).top(), width, camera.cell.height())


def place_of(camera: Camera, handle: Handle) -> QRectF:
    strip = _strip(camera, handle.axis, handle.line)
    if not handle.is_button:
        return strip
    button, centre = QRectF(0, 0, BUTTON, BUTTON), strip.center()
    beyond = QPointF(0, HEIGHT + BUTTON) if handle.axis else QPointF(strip.width() + BUTTON, 0)
    button.moveCenter(centre - beyond / 2)
    return button


def handle_at(camera: Camera, position: QPointF) -> Handle | None:
    box, (row, column) = camera.box, camera.nearest_cell(position)
    before = box.topLeft() - position
    if box.top() <= position.y() < box.bottom() and camera.cell.height() >= _GRASPED_FROM:
        if 0 < before.x() <= (width := width_for(camera.shape[0])) + BUTTON:
            return Handle(0, row, before.x() > width)
    elif box.left() <= position.x() < box.right() and camera.cell.width() >= _GRASPED_FROM:
        return Handle(1, column, before.y() > HEIGHT) if 0 < before.y() <= HEIGHT + BUTTON else None
    return None


def _round_step(least: float) -> int:
    """Give the first of 1, 2, 5, 10, 20, … that is not less."""
    power = 10 ** max(0, math.floor(math.log10(max(least, 1))))
    return next(power * digit for digit in (1, 2, 5, 10) if power * digit >= least)


@lru_cache(maxsize=1024)
def _number(line: int, axis: int, is_bold: bool) -> tuple[QStaticText, QPointF]:
    """Lay out a line's number, and give the point of it that is anchored: the centre, or for a row the right."""
    text = QStaticText(f"{line + 1:,}")
    text.prepare(font=font(_TEXT, is_bold))
    return text, QPointF(text.size().width() / (2 if axis else 1), text.size().height() / 2)


def draw_numbers(painter: QPainter, camera: Camera, scheme: Scheme, bold: tuple[Collection[int], ...]) -> None:
    """Number as many of the lines in view as there is room for."""
    view, box, cell = camera.view, camera.box, camera.cell
    widest = QFontMetricsF(font(_TEXT)).horizontalAdvance(f"{camera.shape[1]:,}") + 4
    sides = (
        (view.top(), view.bottom(), (_TEXT + 1) / cell.height()),
        (view.left(), view.right(), widest / cell.width()),
    )
    for axis, (first, last, lines_each) in enumerate(sides):
        step, strip = _round_step(lines_each if lines_each <= 1 else 1.5 * lines_each), _strip(camera, axis, 0)
        along = QPointF(cell.width(), 0) if axis else QPointF(0, cell.height())
        first_anchor = strip.center() if axis else QPointF(strip.right() - _BESIDE_ROW, strip.center().y())
        was_bold = None
        for line in range(math.ceil((first + 0.5) / step) * step - 1, int(last + 0.5), step):
            if (is_bold := line in bold[axis]) is not was_bold:
                painter.setFont(font(_TEXT, was_bold := is_bold))
                painter.setPen(scheme.colour("ink" if is_bold else "faint"))
            anchor, (text, offset) = first_anchor + along * line, _number(line, axis, is_bold)
            if not axis or step == 1 or anchor.x() + widest / 2 <= box.right() + _EDGE_OVERHANG:
                painter.drawStaticText(anchor - offset, text)


def draw_handle(painter: QPainter, camera: Camera, scheme: Scheme, handle: Handle) -> None:
    """Light the header under the pointer, and show the button that negates its line."""
    button = place_of(camera, handle._replace(is_button=True))
    painter.save()
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    painter.setPen(Qt.PenStyle.NoPen)
    painter.setBrush(scheme.colour("selected"))
    painter.drawRoundedRect(_strip(camera, handle.axis, handle.line), 4, 4)
    painter.setPen(scheme.colour("accent"))
    painter.setBrush(scheme.colour("accent" if handle.is_button else "paper"))
    painter.drawEllipse(button.adjusted(1, 1, -1, -1))
    typeset(r"\pm").draw_centred(
        painter, button.center(), 14, scheme.role["paper" if handle.is_button else "accent"]
    )
    painter.restore()


@dataclass
class Drag:
    """A run of rows (axis 0) or columns that is held, and the other lines, which make way for it."""

    axis: int
    lines: range
    count: int  # of all lines
    grasped: float  # where the pointer took hold, in cells
    distance: float = 0.0

    def move_to(self, at: float) -> None:
        self.distance = min(max(at - self.grasped, -self.lines.start), self.count - self.lines.stop)

    @property
    def steps(self) -> int:
        """Tell how many places the lines would move if they were dropped now."""
        return round(self.distance)

    @property
    def shift(self) -> Shift:
        offsets, start, stop = np.zeros(self.count), self.lines.start, self.lines.stop
        offsets[stop : stop + max(self.steps, 0)] = -len(self.lines)
        offsets[start + min(self.steps, 0) : start] = len(self.lines)
        offsets[start:stop] = self.distance
        return Shift(self.axis, offsets, held=self.lines)
