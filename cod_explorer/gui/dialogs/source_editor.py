"""The text of a design, in which names can be clicked and lines selected.

Only what is in view is marked, so that the length of the text costs nothing.
"""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator
from itertools import takewhile

from PySide6.QtCore import QPoint, QPointF, QRect, QRectF, Qt, Signal
from PySide6.QtGui import (
    QFontDatabase,
    QMouseEvent,
    QPainter,
    QPaintEvent,
    QResizeEvent,
    QTextCharFormat,
    QTextCursor,
    QTextFormat,
)
from PySide6.QtWidgets import QPlainTextEdit, QTextEdit, QWidget

from cod_explorer.formats.reading.outcome import Name, Span
from cod_explorer.formats.reading.source.decoding import as_plain_text
from cod_explorer.gui.dialogs.pointing_bar import Pointing, Target
from cod_explorer.gui.dialogs.reading_attempt import TextMarks
from cod_explorer.gui.drawing.theme import SMALL, font
from cod_explorer.gui.widgets import controls
from cod_explorer.gui.widgets.look import look

_MOST_MARKS = 600  # of each sort in view, which only a text without line breaks reaches
_PADDING, _BAR = 7, 3  # pixels: on each side of a line's number, and of the bar beside a selected line
_EXAMPLE = """Paste or type a matrix, a construction or a program:

A = [z1 z2; -z2' z1']
C = [A z3*eye(2); -z3'*eye(2) A']

LaTeX, Typst, MATLAB, Python, Julia, R, Mathematica,
CSV and plain text are read."""


class SourceEditor(QPlainTextEdit):
    name_clicked = Signal(str)
    lines_selected = Signal(int, int)  # the first and the last, from 1

    def __init__(self, text: str) -> None:
        super().__init__()
        controls.named(self, "The text to read")
        face = QFontDatabase.systemFont(QFontDatabase.SystemFont.FixedFont)
        face.setPixelSize(SMALL)
        self.setFont(face)
        self.setTabStopDistance(4 * self.fontMetrics().horizontalAdvance(" "))
        self.setPlainText(as_plain_text(text))
        self.setPlaceholderText(_EXAMPLE)
        self.setTabChangesFocus(True)
        self.marks, self.pointing = TextMarks(), Pointing()
        self.numbers = _LineNumbers(self)
        self.viewport().setMouseTracking(True)
        self.blockCountChanged.connect(self._make_room)
        self.updateRequest.connect(self.numbers.update_all)
        self.verticalScrollBar().valueChanged.connect(self._mark_view)
        self.textChanged.connect(self._forget_marks)
        look().changed.connect(self._mark_view)
        self._make_room()

    def show_marks(self, marks: TextMarks) -> None:
        self.marks = marks
        self._mark_view()

    def show_pointing(self, pointing: Pointing) -> None:
        self.pointing = pointing
        self._mark_view()

    def bring_into_view(self) -> None:
        """Scroll to the fault, or else to the end of what was used, unless that is in view already."""
        fault, used = self.marks.fault, self.marks.used
        if fault is None and not used:
            return
        cursor = self._cursor_at(used[-1][1] if fault is None else fault)
        if not self.viewport().rect().contains(self.cursorRect(cursor)):
            self.setTextCursor(cursor)
            self.centerCursor()

    def replace_text(self, text: str) -> None:
        """Replace the whole text in a way that Undo takes back."""
        self.selectAll()
        self.insertPlainText(text)

    def line_at(self, height: int) -> int:
        return self.cursorForPosition(QPoint(0, height)).blockNumber() + 1

    def lines_in_view(self) -> Iterator[tuple[int, Span, QRectF]]:
        """Give the number, the positions and the place of each line that can be seen."""
        block = self.firstVisibleBlock()
        while block.isValid():
            place = self.blockBoundingGeometry(block).translated(self.contentOffset())
            if place.top() > self.viewport().height():
                return
            yield block.blockNumber() + 1, (block.position(), block.position() + block.length()), place
            block = block.next()

    def used_within(self, span: Span) -> list[Span]:
        first = bisect_right(self.marks.used, span[0], key=lambda x: x[1])
        return list(takewhile(lambda x: x[0] < span[1], self.marks.used[first : first + _MOST_MARKS]))

    def _names_within(self, span: Span) -> list[Name]:
        first = bisect_left(self.marks.names, span[0], key=lambda x: x.span[1])
        return list(takewhile(lambda x: x.span[0] <= span[1], self.marks.names[first : first + _MOST_MARKS]))

    def _can_be_clicked(self, name: Name) -> bool:
        target = self.pointing.target
        return target is Target.GAINS or (target is Target.RESULT and name.is_set)

    def _name_at(self, point: QPoint) -> str:
        position = self.cursorForPosition(point).position()
        for name in filter(self._can_be_clicked, self._names_within((position, position))):
            start, stop = (self.cursorRect(self._cursor_at(x)) for x in name.span)
            if start.united(stop).contains(point):
                return name.name
        return ""

    def _cursor_at(self, position: int) -> QTextCursor:
        cursor = QTextCursor(self.document())
        cursor.setPosition(min(position, self.document().characterCount() - 1))
        return cursor

    def _mark(self, span: Span, paper: str = "", ink: str = "") -> QTextEdit.ExtraSelection:
        mark = QTextEdit.ExtraSelection()
        mark.cursor = self._cursor_at(span[0])
        mark.cursor.setPosition(self._cursor_at(span[1]).position(), QTextCursor.MoveMode.KeepAnchor)
        if paper:
            mark.format.setBackground(look().colour(paper))
        if ink:
            mark.format.setForeground(look().colour(ink))
        return mark

    def _mark_view(self) -> None:
        corner = self.viewport().rect().bottomRight()
        view = self.cursorForPosition(QPoint()).position(), self.cursorForPosition(corner).position() + 1
        marks = [self._mark(span, "selected") for span in self.used_within(view)]
        if (fault := self.marks.fault) is not None:
            marks.append(self._mark((fault, fault), "unsure_paper"))
            marks[-1].format.setProperty(QTextFormat.Property.FullWidthSelection, True)
        for name in self._names_within(view):
            if name.is_set and name.name in self.pointing.result:
                marks.append(self._mark(name.span, "accent", "paper"))
            elif name.name in self.pointing.gains:
                marks.append(self._mark(name.span, "lit", "unsure"))
            elif self._can_be_clicked(name):
                marks.append(self._mark(name.span, ink="accent"))
                marks[-1].format.setUnderlineStyle(QTextCharFormat.UnderlineStyle.DotLine)
        self.setExtraSelections(marks)
        self.numbers.update()

    def _forget_marks(self) -> None:
        """Forget the marks' positions after an edit. The marks that are shown move with the text."""
        self.marks = TextMarks()

    def _make_room(self) -> None:
        digits = max(2, len(str(self.blockCount())))
        width = digits * self.numbers.fontMetrics().horizontalAdvance("0") + 2 * _PADDING
        self.setViewportMargins(width, 0, 0, 0)
        inside = self.contentsRect()
        self.numbers.setGeometry(QRect(inside.left(), inside.top(), width, inside.height()))

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._make_room()
        self._mark_view()

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        super().mouseMoveEvent(event)
        is_on_name = not event.buttons() and self._name_at(event.position().toPoint())
        self.viewport().setCursor(Qt.CursorShape.PointingHandCursor if is_on_name else Qt.CursorShape.IBeamCursor)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        super().mouseReleaseEvent(event)
        if event.button() != Qt.MouseButton.LeftButton or self.pointing.target is Target.NOTHING:
            return
        cursor = self.textCursor()
        if not cursor.hasSelection():
            if name := self._name_at(event.position().toPoint()):
                self.name_clicked.emit(name)
            return
        ends = cursor.selectionStart(), cursor.selectionEnd() - 1
        first, last = (self._cursor_at(x).blockNumber() + 1 for x in ends)
        if first < last:
            cursor.clearSelection()
            self.setTextCursor(cursor)
            self.lines_selected.emit(first, last)


class _LineNumbers(QWidget):
    """The margin, in which a click or a drag selects lines."""

    def __init__(self, editor: SourceEditor) -> None:
        super().__init__(editor)
        self.editor = editor
        self._dragged: tuple[int, int] | None = None  # the lines where the drag began, and where it is
        self.setFont(font(SMALL - 1))
        self.setCursor(Qt.CursorShape.PointingHandCursor)
        controls.named(self, "Line numbers", "Click or drag here to read only those lines.")

    def update_all(self) -> None:
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        first, last = sorted(self._dragged or self.editor.pointing.lines or (0, 0))
        with QPainter(self) as painter:
            for number, span, place in self.editor.lines_in_view():
                line = QRectF(0, place.top(), self.width(), place.height())
                is_used = bool(self.editor.used_within(span))
                if first <= number <= last:
                    painter.fillRect(line, look().colour("selected"))
                    painter.fillRect(line.adjusted(self.width() - _BAR, 0, 0, 0), look().colour("accent"))
                painter.setPen(look().colour("accent" if is_used else "zero"))
                left = self.width() - _PADDING - self.fontMetrics().horizontalAdvance(str(number))
                painter.drawText(QPointF(left, place.top() + self.editor.fontMetrics().ascent()), str(number))

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if event.button() == Qt.MouseButton.LeftButton:
            line = self.editor.line_at(int(event.position().y()))
            self._dragged = line, line
            self.update()

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if self._dragged:
            height, bar = int(event.position().y()), self.editor.verticalScrollBar()
            bar.setValue(bar.value() + (height > self.height()) - (height < 0))
            self._dragged = self._dragged[0], self.editor.line_at(min(max(height, 0), self.height()))
            self.update()

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        if self._dragged:
            lines, self._dragged = sorted(self._dragged), None
            self.editor.lines_selected.emit(*lines)
