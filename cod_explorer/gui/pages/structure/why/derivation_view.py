"""A widget that shows typeset steps, with the terms that cancel tinted and joined."""

import math
import time
from collections.abc import Iterator

from PySide6.QtCore import QEvent, QLineF, QPointF, QRectF, Qt, QTimer
from PySide6.QtGui import QMouseEvent, QPainter, QPainterPath, QPaintEvent, QPen
from PySide6.QtWidgets import QSizePolicy, QWidget

from cod_explorer.formats.proof.entry import Monomial
from cod_explorer.gui.drawing.boxes import Box
from cod_explorer.gui.drawing.theme import SMALL, font
from cod_explorer.gui.drawing.typeset import typeset
from cod_explorer.gui.pages.structure.why.derivation_layout import Arranger, Bracket, Layout, Placed, source_of
from cod_explorer.gui.pages.structure.why.derivations import Fate, Piece, Steps
from cod_explorer.gui.widgets.look import look

_SLICE = 0.005  # seconds of typesetting, which only the GUI thread may do, before the event loop gets a turn
_EDGE = 3  # pixels around the steps, for the mark of the focus
_CORNER = 5
_KEPT_LAYOUTS = 8  # Qt asks for the heights at a few widths, again and again


class DerivationView(QWidget):
    def __init__(self, name: str, in_columns: bool = False) -> None:
        """Make an empty view. With `in_columns`, steps that are short enough stand side by side."""
        super().__init__()
        self.content, self.in_columns, self.em, self.fault = Steps(), in_columns, 17.0, "calm"
        self.lit: Monomial | None = None  # under the pointer
        self._boxes: dict[Piece, Box] = {}
        self._layouts: dict[int, Layout] = {}
        self._typesetting: Iterator[None] = iter(())
        self._timer = QTimer(self, interval=0)
        self._timer.timeout.connect(self._go_on)
        policy = QSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Preferred)
        policy.setHeightForWidth(True)
        self.setSizePolicy(policy)
        self.setAccessibleName(name)
        self.setMouseTracking(True)
        self.setFocusPolicy(Qt.FocusPolicy.TabFocus)

    @property
    def is_ready(self) -> bool:
        return not self._timer.isActive()

    def show_steps(self, content: Steps, spoken: str = "") -> None:
        """Show them once they are typeset. `spoken` is the same in plain text, for screen readers."""
        self.setAccessibleDescription(spoken)
        self._typesetting = self._typeset(content)
        self._go_on()

    def _typeset(self, content: Steps) -> Iterator[None]:
        boxes = {}
        for piece in (piece for step in content.steps for piece in step.left + step.right):
            boxes[piece] = self._boxes.get(piece) or typeset(source_of(piece))
            yield
        if content != self.content:
            self.content, self._boxes, self.lit = content, boxes, None
            self._arrange_anew()

    def _go_on(self) -> None:
        deadline = time.perf_counter() + _SLICE
        for _ in self._typesetting:
            if time.perf_counter() > deadline:
                return self._timer.start()
        self._timer.stop()

    def set_size(self, em: float) -> None:
        if em != self.em:
            self.em = em
            self._arrange_anew()

    def set_fault(self, role: str) -> None:
        """Choose the theme's role for wrong terms: "bad" or "calm"."""
        if role != self.fault:
            self.fault = role
            self.update()

    def _arrange_anew(self) -> None:
        self._layouts.clear()
        self.updateGeometry()
        self.update()

    def arranged(self, width: int | None = None) -> Layout:
        """Give the places of the pieces, at this width or at its own."""
        width = self.width() if width is None else width
        if width not in self._layouts:
            if len(self._layouts) >= _KEPT_LAYOUTS:
                self._layouts.clear()
            arranger, room = Arranger(self.content, self._boxes, self.em * self.content.scale), width - 2 * _EDGE
            self._layouts[width] = arranger.in_columns(room) if self.in_columns else arranger.stacked(room)
        return self._layouts[width]

    def heightForWidth(self, width: int) -> int:
        return math.ceil(self.arranged(width).height) + _EDGE

    def position_of(self, placed: Placed) -> QPointF:
        return placed.area.center() + QPointF(_EDGE, _EDGE)

    def _light(self, monomial: Monomial | None) -> None:
        if monomial != self.lit:
            self.lit = monomial
            self.update()

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        at = event.position() - QPointF(_EDGE, _EDGE)
        self._light(next((x.piece.monomial for x in self.arranged().pieces if x.area.contains(at)), None))

    def leaveEvent(self, event: QEvent) -> None:
        self._light(None)

    def _role(self, fate: Fate) -> str:
        return "good" if fate == "right" else self.fault

    def paintEvent(self, event: QPaintEvent) -> None:
        layout, scheme, seen = self.arranged(), look().scheme, QRectF(event.rect()).translated(-_EDGE, -_EDGE)
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            if self.hasFocus():
                painter.setPen(QPen(scheme.colour("accent"), 2))
                painter.drawRoundedRect(QRectF(self.rect()).adjusted(1, 1, -1, -1), _CORNER, _CORNER)
            painter.translate(_EDGE, _EDGE)
            painter.setFont(font(SMALL))
            painter.setPen(scheme.colour("faint"))
            for text, x, y in layout.labels:
                painter.drawText(QPointF(x, y - 0.05 * self.em), text)
            painter.setPen(scheme.colour("edge"))
            painter.drawLines([QLineF(0, int(y) + 0.5, layout.width, int(y) + 0.5) for y in layout.rules])
            shown = [x for x in layout.pieces if x.area.bottom() >= seen.top() and x.area.top() <= seen.bottom()]
            self._tint(painter, shown)
            for placed in shown:
                is_quiet, start = placed.piece.fate == "zero", QPointF(placed.start, placed.baseline)
                ink = scheme.role["faint" if is_quiet else "ink"]
                self._boxes[placed.piece].draw(painter, start, placed.size, ink, None if is_quiet else scheme)
            for bracket in layout.brackets:
                self._draw_bracket(painter, bracket, max(x.x for x in layout.brackets))

    def _tint(self, painter: QPainter, shown: list[Placed]) -> None:
        """Put one patch behind each run of pieces that belong together."""
        runs: list[tuple[Piece, QRectF]] = []
        for piece, area, *_ in shown:
            if runs and runs[-1][0][1:] == piece[1:] and runs[-1][1].topRight() == area.topLeft():
                runs[-1] = piece, runs[-1][1].united(area)
            elif piece.fate in ("right", "wrong"):
                runs.append((piece, area))
        for piece, area in runs:
            role, is_lit = self._role(piece.fate), self.lit is not None and piece.monomial == self.lit
            painter.setPen(QPen(look().colour(role), 1.5) if is_lit else Qt.PenStyle.NoPen)
            painter.setBrush(look().colour("lit" if is_lit else f"{role}_paper"))
            inset = 1 if piece.monomial else 0
            painter.drawRoundedRect(area.adjusted(inset, 0, -inset, 0), _CORNER, _CORNER)
        painter.setBrush(Qt.BrushStyle.NoBrush)

    def _draw_bracket(self, painter: QPainter, bracket: Bracket, outermost: float) -> None:
        """Draw an arm to each term. It is dashed if they fail to cancel, so that colour is not the only sign."""
        join, x, ends = bracket
        (first, top), (last, bottom) = ends[0], ends[-1]
        path = QPainterPath(QPointF(first, top))
        path.lineTo(x - _CORNER, top)
        path.quadTo(x, top, x, top + _CORNER)
        path.lineTo(x, bottom - _CORNER)
        path.quadTo(x, bottom, x - _CORNER, bottom)
        path.lineTo(last, bottom)
        for end, y in ends[1:-1]:
            path.moveTo(end, y)
            path.lineTo(x, y)
        style = Qt.PenStyle.DashLine if join.fate == "wrong" else Qt.PenStyle.SolidLine
        painter.setPen(QPen(look().colour(self._role(join.fate)), 1.4, style))
        painter.drawPath(path)
        is_alone = len(self.content.joins) == 1
        start = QPointF(outermost + 8, ((top + bottom) / 2 if is_alone else top) + SMALL / 3)
        if start.x() + painter.fontMetrics().horizontalAdvance(join.caption) < self.width() - 2 * _EDGE:
            painter.drawText(start, join.caption)
