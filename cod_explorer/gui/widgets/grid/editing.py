"""The editor of O: what the mouse and the keyboard do on its canvas."""

from dataclasses import replace

from PySide6.QtCore import QEvent, QItemSelection, QItemSelectionModel, QPointF, Qt, Signal
from PySide6.QtGui import QFocusEvent, QKeyEvent, QMouseEvent
from PySide6.QtWidgets import QAbstractItemDelegate, QLineEdit, QToolTip, QWidget

from cod_explorer.gui.drawing.camera import LEGIBLE
from cod_explorer.gui.widgets import controls
from cod_explorer.gui.widgets.grid import headers
from cod_explorer.gui.widgets.grid.canvas import GridCanvas
from cod_explorer.gui.widgets.grid.headers import Drag, Handle
from cod_explorer.gui.widgets.grid.table_model import CellDelegate, CellSource, Index
from cod_explorer.gui.widgets.heatmap import CLICK_SLACK, aimed_cell, tell_cell
from cod_explorer.model.core.sparse import Cell

_Key, _Modifier, _Flag = Qt.Key, Qt.KeyboardModifier, QItemSelectionModel.SelectionFlag
_ARROWS = {_Key.Key_Left: (0, -1), _Key.Key_Right: (0, 1), _Key.Key_Up: (-1, 0), _Key.Key_Down: (1, 0)}
_SELECTED_FROM = 6  # the side of a cell. Among smaller ones, dragging pans and typing zooms in first.
_LINES = ("Row {:,}, a time slot", "Column {:,}, an antenna")


class Grid(GridCanvas):
    typed = Signal(int, int, str)
    moved = Signal()  # to another current cell
    touched = Signal()  # by a click or a key, before that has any effect
    hovered = Signal(object)  # a cell, or None
    dragged = Signal(object)  # the `Shift` of lines that are held, or None when they are let go
    lines_moved = Signal(int, object, int)  # the axis, a range of lines, and by how many places
    line_negated = Signal(int, int)  # the axis, and the line

    def __init__(self) -> None:
        super().__init__()
        self.anchor: Cell = 0, 0  # the corner of the selection that stays
        self._others = QItemSelection()  # what was selected before that corner, with Ctrl
        self._pressed: QPointF | None = None
        self._drag: Drag | None = None
        self._hovered: Cell | None = None
        self.setItemDelegate(CellDelegate(self, self.typed.emit))
        self.viewport().setMouseTracking(True)

    def show_source(self, source: CellSource) -> None:
        """Follow it with `show_picture`."""
        is_reshaped = source.shape != self.table.shape
        self.table.show_source(source)
        if is_reshaped:
            self.take_camera()
            self.select(self.within(*self.current))

    def within(self, row: int, column: int) -> Cell:
        """Give the nearest cell that exists."""
        p, n = self.table.shape
        return min(max(row, 0), p - 1), min(max(column, 0), n - 1)

    def select(self, cell: Cell, extend: bool = False, add: bool = False) -> None:
        """Make it the current cell. `extend` selects all from the anchor to it, and `add` keeps other ranges."""
        model = self.selectionModel()
        if not extend:
            self.anchor, self._others = cell, model.selection() if add else QItemSelection()
        (top, bottom), (left, right) = map(sorted, zip(self.anchor, cell))
        selection = QItemSelection(self.table.index(top, left), self.table.index(bottom, right))
        selection.merge(self._others, _Flag.Select)
        model.setCurrentIndex(self.table.index(*cell), _Flag.NoUpdate)
        model.select(selection, _Flag.ClearAndSelect)

    def select_lines(self, axis: int, first: int, last: int, add: bool = False) -> None:
        p, n = self.table.shape
        self.select((p - 1, first) if axis else (first, n - 1), add=add)
        self.select((0, last) if axis else (last, 0), extend=True)

    def lines(self, axis: int) -> list[int]:
        return sorted({line for area in self.areas() for line in area[axis]})

    def go_to(self, cell: Cell) -> None:
        """Select the cell, and zoom in on it if it could not be seen."""
        self.select(cell)
        if self.camera.cell.height() < _SELECTED_FROM or not self.camera.box.contains(self.camera.place(*cell)):
            self.camera.make_legible(LEGIBLE)
            self.camera.centre_on(cell)
        self.look_again()

    def commit(self) -> None:
        """Finish the cell that is being typed."""
        for editor in self.viewport().findChildren(QLineEdit):
            if not editor.isHidden():
                self.commitData(editor)
                self.closeEditor(editor, QAbstractItemDelegate.EndEditHint.NoHint)

    def currentChanged(self, current: Index, previous: Index) -> None:
        super().currentChanged(current, previous)
        if current.isValid():
            self.current = current.row(), current.column()
            self.viewport().update()
            self.moved.emit()

    def closeEditor(self, editor: QWidget, hint: QAbstractItemDelegate.EndEditHint) -> None:
        super().closeEditor(editor, hint)
        r, c = self.current
        self._move_to(
            self.within(r + (hint == QAbstractItemDelegate.EndEditHint.SubmitModelCache), c), quietly=True
        )

    def _move_to(self, cell: Cell, extend: bool = False, quietly: bool = False) -> None:
        if not (quietly and cell == self.current == self.anchor):
            self.select(cell, extend)
        self.scrollTo(self.currentIndex())

    def _target(self, key: Qt.Key, is_far: bool) -> Cell | None:
        """Give the cell that a key leads to. With Ctrl it goes as far as it can."""
        (r, c), (p, n), page = self.current, self.table.shape, max(1, int(self.camera.view.height()) - 1)
        if key in _ARROWS:
            down, across = _ARROWS[key]
            return self.within(r + down * (p if is_far else 1), c + across * (n if is_far else 1))
        if key in (_Key.Key_Tab, _Key.Key_Backtab):
            return divmod((r * n + c + (1 if key == _Key.Key_Tab else -1)) % (p * n), n)
        targets = {
            _Key.Key_Home: (0 if is_far else r, 0),
            _Key.Key_End: (p if is_far else r, n),
            _Key.Key_PageUp: (r - page, c),
            _Key.Key_PageDown: (r + page, c),
        }
        return self.within(*targets[key]) if key in targets else None

    def keyPressEvent(self, event: QKeyEvent) -> None:
        key, modifiers = Qt.Key(event.key()), event.modifiers()
        is_far, is_typing = (
            bool(modifiers & _Modifier.ControlModifier),
            self.state() == GridCanvas.State.EditingState,
        )
        target = self._target(key, is_far)
        if key == _Key.Key_Escape and self._drag:
            return self._let_go()
        if target or key == _Key.Key_F2 or (event.text() and not is_far):
            self.touched.emit()
            if self.camera.cell.height() < _SELECTED_FROM:
                self.go_to(self.current)
        if target:
            self._move_to(target, extend=bool(modifiers & _Modifier.ShiftModifier) and key != _Key.Key_Backtab)
        elif key in (_Key.Key_Return, _Key.Key_Enter) and self.hasFocus() and not is_typing:
            self.scrollTo(self.currentIndex())
            self.edit(self.currentIndex())
        else:
            if event.text() and not is_far:
                self.scrollTo(self.currentIndex())
            super().keyPressEvent(event)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self.commit()
        self.touched.emit()
        at, button = event.position(), event.button()
        extend, add = (bool(event.modifiers() & x) for x in (_Modifier.ShiftModifier, _Modifier.ControlModifier))
        self._pressed = at
        if handle := headers.handle_at(self.camera, at):
            self._grasp(handle, event, extend, add)
        elif not (self.picture and (cell := aimed_cell(self.camera, self.picture, at))):
            self._pressed = None
        elif button == Qt.MouseButton.LeftButton or (
            button == Qt.MouseButton.RightButton and not self._holds(cell)
        ):
            self.select(cell, extend, add)

    def _holds(self, cell: Cell) -> bool:
        return any(cell[0] in rows and cell[1] in columns for rows, columns in self.areas())

    def _grasp(self, handle: Handle, event: QMouseEvent, extend: bool, add: bool) -> None:
        axis, line, is_left = handle.axis, handle.line, event.button() == Qt.MouseButton.LeftButton
        if handle.is_button and is_left:
            self._pressed = None
            return self.line_negated.emit(axis, line)
        whole = (
            x[axis] for x in self.areas() if line in x[axis] and len(x[1 - axis]) == self.table.shape[1 - axis]
        )
        held = next(whole, None)
        if extend or not held or len(held) == self.table.shape[axis]:
            self.select_lines(axis, self.anchor[axis] if extend else line, line, add)
            held = range(line, line + 1)
        if is_left and not (extend or add):
            self._drag = Drag(axis, held, self.table.shape[axis], self._along(axis, event.position()))
        else:
            self._pressed = None

    def _along(self, axis: int, position: QPointF) -> float:
        cells = self.camera.cells_at(position)
        return cells.x() if axis else cells.y()

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        at, pressed = event.position(), self._pressed
        if pressed is None:
            return self._point(event)
        is_small = min(self.camera.cell.width(), self.camera.cell.height()) < _SELECTED_FROM
        if self._drag:
            if self.marks.shift or (at - pressed).manhattanLength() > CLICK_SLACK:
                self._pull(self._drag, at)
        elif event.buttons() & Qt.MouseButton.MiddleButton or is_small:
            self.pan(at - pressed)
            self._pressed = at
        elif (
            event.buttons() & Qt.MouseButton.LeftButton and (cell := self.camera.nearest_cell(at)) != self.current
        ):
            self._move_to(cell, extend=True)

    def _pull(self, drag: Drag, position: QPointF) -> None:
        if self.camera.zoomed:  # so that a line can be taken beyond the part in view
            line, view = self.camera.nearest_cell(position)[drag.axis], self.camera.view
            self.scrollTo(
                self.table.index(
                    *((int(view.center().y()), line) if drag.axis else (line, int(view.center().x())))
                )
            )
        drag.move_to(self._along(drag.axis, position))
        self.viewport().setCursor(Qt.CursorShape.ClosedHandCursor)
        self.set_marks(replace(self.marks, shift=drag.shift, highlights=()))
        self.dragged.emit(self.marks.shift)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        drag = self._drag
        self._let_go()
        if drag and drag.steps:
            self.lines_moved.emit(drag.axis, drag.lines, drag.steps)
            self.select_lines(drag.axis, drag.lines[0] + drag.steps, drag.lines[-1] + drag.steps)
        self._point(event)

    def _let_go(self) -> None:
        drag, self._drag, self._pressed = self._drag, None, None
        if drag:
            self.set_marks(replace(self.marks, shift=None))
            self.dragged.emit(None)

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        if not self.camera.box.contains(event.position()):
            self.mousePressEvent(event)
        elif self.camera.cell.height() < _SELECTED_FROM:
            self.go_to(self.current)
        elif event.button() == Qt.MouseButton.LeftButton:
            self.edit(self.currentIndex())

    def _point(self, event: QMouseEvent) -> None:
        at, picture = event.position(), self.stand_in[1] if self.stand_in else self.picture
        handle = headers.handle_at(self.camera, at)
        cell = aimed_cell(self.camera, picture, at) if picture else None
        if (handle, cell) == (self.handle, self._hovered):
            return
        self._hover(handle, cell)
        where = event.globalPosition().toPoint()
        problem = self.table.source.problem(*cell) if cell and self.table.source else ""
        if handle:
            advice = "Click to negate it." if handle.is_button else "Drag to move it."
            self.viewport().setToolTip(controls.tip(f"{_LINES[handle.axis].format(handle.line + 1)}. {advice}"))
        elif problem:
            QToolTip.showText(where, controls.tip(problem), self)
        elif cell and picture and (self.camera.cell.height() < LEGIBLE or picture.sizes):
            tell_cell(self, where, cell, picture.value(*cell))

    def _hover(self, handle: Handle | None, cell: Cell | None) -> None:
        QToolTip.hideText()
        self.viewport().setToolTip("")
        shape = Qt.CursorShape.PointingHandCursor if handle and handle.is_button else Qt.CursorShape.OpenHandCursor
        self.viewport().setCursor(shape if handle else Qt.CursorShape.ArrowCursor)
        if handle != self.handle:
            self.viewport().update()
        self.handle, self._hovered = handle, cell
        self.hovered.emit(cell)

    def leaveEvent(self, event: QEvent) -> None:
        self._hover(None, None)

    def focusInEvent(self, event: QFocusEvent) -> None:
        super().focusInEvent(event)
        self.viewport().update()
