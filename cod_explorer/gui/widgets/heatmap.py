"""A heatmap that zooms, pans and tells the value under the pointer."""

from PySide6.QtCore import QEvent, QMarginsF, QPoint, QPointF, QRectF, QSize, Qt, Signal
from PySide6.QtGui import (
    QContextMenuEvent,
    QEnterEvent,
    QKeyEvent,
    QMouseEvent,
    QPainter,
    QPaintEvent,
    QResizeEvent,
    QWheelEvent,
)
from PySide6.QtWidgets import QDialog, QMenu, QSizePolicy, QToolButton, QToolTip, QWidget

from cod_explorer.gui.drawing import heatmap_title, paint
from cod_explorer.gui.drawing.camera import Camera
from cod_explorer.gui.drawing.labels import wanted_width
from cod_explorer.gui.drawing.marks import Marks
from cod_explorer.gui.drawing.pictures import Picture
from cod_explorer.gui.widgets import controls
from cod_explorer.gui.widgets.legend import Legend
from cod_explorer.gui.widgets.look import look
from cod_explorer.model.core.sparse import Cell

CLICK_SLACK = 3  # pixels that the pointer may move before a click becomes a drag
MARGINS = QMarginsF(3, heatmap_title.TITLE_HEIGHT, 3, 3)  # around the matrix
_ARROWS = {Qt.Key.Key_Left: (-1, 0), Qt.Key.Key_Right: (1, 0), Qt.Key.Key_Up: (0, -1), Qt.Key.Key_Down: (0, 1)}
_AIM = 3  # pixels within which the pointer finds a cell that is smaller than that
_TIP_LINE = 70  # characters from which a tooltip wraps
_NOTCH, _NOTCH_ZOOM = 120, 1.5  # a notch of the wheel, in Qt's units, and what it does
HOW = "Scroll to zoom, drag to pan, double-click to see all."


def aimed_cell(camera: Camera, picture: Picture, position: QPointF) -> Cell | None:
    """Give the cell under the pointer. Among cells smaller than its aim, that is the nearest with an entry."""
    if not camera.box.contains(position):
        return None
    reach = int(_AIM / camera.cell.height()), int(_AIM / camera.cell.width())
    return picture.raster.nearest(camera.nearest_cell(position), reach)


def zoom_by_wheel(camera: Camera, picture: Picture, event: QWheelEvent) -> None:
    at, notches = event.position(), event.angleDelta().y() / _NOTCH
    aimed = aimed_cell(camera, picture, at) if notches > 0 and camera.cell.width() < _AIM else None
    camera.zoom(_NOTCH_ZOOM**notches, at)
    if aimed:  # so that zooming into a sparse matrix ends on an entry, not among its zeros
        camera.pan(at - camera.place(*aimed).center())


def tell_cell(widget: QWidget, at: QPoint, cell: Cell, value: str) -> None:
    text = f"Row {cell[0] + 1:,}, column {cell[1] + 1:,}:  {value}"
    QToolTip.showText(
        at, controls.tip(text).replace("<qt>", "<nobr>" if len(text) < _TIP_LINE else "<qt>"), widget
    )


class Heatmap(QWidget):
    clicked = Signal(int, int)
    shown = Signal(str, object)  # its new name and picture
    hovered = Signal(object)  # a cell, or None

    def __init__(self, anchor: tuple[float, float] = (0.5, 0.5), can_enlarge: bool = True) -> None:
        """Make an empty heatmap. `anchor` places a matrix that leaves room to spare, as in `Camera`."""
        super().__init__()
        self.picture: Picture | None = None
        self.name, self.marks, self.camera = "", Marks(), Camera((1, 1), QRectF(), anchor=anchor)
        self.can_enlarge = can_enlarge
        self._pressed: QPointF | None = None
        self._dragged = False
        self._hovered: Cell | None = None
        self._enlarge: QToolButton | None = None  # made when the pointer first comes
        self.setMouseTracking(True)
        self.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Expanding)
        self.setAccessibleDescription(
            f"{HOW} From the keyboard: +, −, the arrows, 0, F to enlarge it, and Enter for the middle cell."
        )

    def minimumSizeHint(self) -> QSize:
        return QSize(60, 70)

    def show_picture(self, name: str, picture: Picture) -> None:
        """Show it without marks. The zoom stays if the shape does."""
        if picture.shape != self.camera.shape:
            self.camera = Camera(picture.shape, self._room, anchor=self.camera.anchor)
        self.camera.wanted_width = wanted_width(picture)
        self.picture, self.name, self.marks = picture, name, Marks()
        self.setAccessibleName(f"Heatmap of {name}")
        self.update()
        self.shown.emit(name, picture)

    def set_marks(self, marks: Marks) -> None:
        if not marks.looks_like(self.marks):
            self.update()
        self.marks = marks

    @property
    def title(self) -> tuple[str, str]:
        assert self.picture
        name, note = heatmap_title.title_of(self.name, self.picture)
        if self.camera.zoomed:
            view = self.camera.view
            note = f"from row {int(view.top()) + 1:,}, column {int(view.left()) + 1:,}"
        return name, note

    @property
    def _room(self) -> QRectF:
        return QRectF(self.rect()).marginsRemoved(MARGINS)

    def position_of(self, cell: Cell) -> QPointF:
        return self.camera.place(*cell).center()

    def cell_at(self, position: QPointF) -> Cell | None:
        return aimed_cell(self.camera, self.picture, position) if self.picture else None

    def show_all(self) -> None:
        self.camera.show_all()
        self.update()

    def zoom(self, factor: float, about: QPointF | None = None) -> None:
        self.camera.zoom(factor, about)
        self.update()

    def pan(self, pixels: QPointF) -> None:
        self.camera.pan(pixels)
        self.update()

    def show_cell(self, cell: Cell) -> None:
        """Zoom in until entries can be read, with this one in the middle."""
        self.camera.make_legible()
        self.camera.centre_on(cell)
        self.update()

    def enlarge(self) -> None:
        """Show the picture in a large window of its own, which follows this one."""
        assert self.picture
        dialog, large, legend = QDialog(self), Heatmap(can_enlarge=False), Legend([self.picture])
        dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        dialog.setWindowTitle(self.name)
        large.show_picture(self.name, self.picture)
        self.shown.connect(large.show_picture)
        self.shown.connect(legend.show_one)
        foot = controls.row(controls.label(HOW, faint=True), None, controls.button("Close", dialog.accept))
        dialog.setLayout(
            controls.column(controls.card(controls.column((large, 1), legend, margin=8)), foot, margin=12)
        )
        side = int(0.92 * min(self.window().width(), self.window().height()))
        dialog.resize(side, side)
        dialog.show()

    def _hover(self, cell: Cell | None) -> None:
        if cell != self._hovered:
            self._hovered = cell
            self.hovered.emit(cell)

    def resizeEvent(self, event: QResizeEvent) -> None:
        self.camera.room = self._room

    def enterEvent(self, event: QEnterEvent) -> None:
        if self.picture and self.can_enlarge:
            if self._enlarge is None:
                self._enlarge = controls.tool("whole", "Enlarge", self.enlarge, f"Enlarge this picture. {HOW}")
                self._enlarge.setParent(self)
                self._enlarge.setFocusPolicy(Qt.FocusPolicy.NoFocus)  # the F key does the same
                self._enlarge.setAutoFillBackground(True)
                self._enlarge.setFixedSize(24, 24)
            self._enlarge.move(self.camera.box.topRight().toPoint() - QPoint(24, 26))
            self._enlarge.show()

    def leaveEvent(self, event: QEvent) -> None:
        self._hover(None)
        if self._enlarge:
            self._enlarge.hide()

    def paintEvent(self, event: QPaintEvent) -> None:
        if not self.picture:
            return
        scheme, box = look().scheme, self.camera.box
        with QPainter(self) as painter:
            painter.setOpacity(1 if self.isEnabled() else 0.2)
            heatmap_title.draw_title(painter, box, self.title, scheme, self.width())
            heatmap = paint.HeatmapPainter(painter, self.picture, self.camera, scheme, self.devicePixelRatioF())
            heatmap.draw(self.marks)
            if self.hasFocus():
                heatmap.outline(box, "accent", 3)

    def wheelEvent(self, event: QWheelEvent) -> None:
        if self.picture:
            zoom_by_wheel(self.camera, self.picture, event)
            self.update()

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if event.button() == Qt.MouseButton.LeftButton:
            self._pressed, self._dragged = event.position(), False

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if self._pressed is not None:
            if self._dragged or (event.position() - self._pressed).manhattanLength() > CLICK_SLACK:
                self.pan(event.position() - self._pressed)
                self._pressed, self._dragged = event.position(), True
        elif self.picture and (cell := self.cell_at(event.position())):
            self._hover(cell)
            tell_cell(self, event.globalPosition().toPoint(), cell, self.picture.value(*cell))
        else:
            self._hover(None)
            QToolTip.hideText()

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        if self._pressed is not None and not self._dragged and (cell := self.cell_at(event.position())):
            self.clicked.emit(*cell)
        self._pressed = None

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        self.show_all()

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        if not self.picture:
            return
        menu, at = QMenu(self), QPointF(event.pos())
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        menu.addAction("Zoom In", lambda: self.zoom(3, at))
        menu.addAction("Zoom Out", lambda: self.zoom(1 / 3, at))
        if cell := self.cell_at(at):
            menu.addAction("Zoom to This Cell", lambda: self.show_cell(cell))
        menu.addAction("Show All", self.show_all)
        if self.can_enlarge:
            menu.addAction("Enlarge", self.enlarge)
        menu.popup(event.globalPos())

    def keyPressEvent(self, event: QKeyEvent) -> None:
        key = Qt.Key(event.key())
        if key in _ARROWS:
            self.pan(QPointF(*_ARROWS[key]) * -30)
        elif key in (Qt.Key.Key_Plus, Qt.Key.Key_Equal, Qt.Key.Key_Minus):
            self.zoom(0.5 if key == Qt.Key.Key_Minus else 2)
        elif key == Qt.Key.Key_F and self.picture and self.can_enlarge:
            self.enlarge()
        elif key == Qt.Key.Key_0:
            self.show_all()
        elif key in (Qt.Key.Key_Return, Qt.Key.Key_Enter) and (cell := self.cell_at(self.camera.box.center())):
            self.clicked.emit(*cell)
        else:
            super().keyPressEvent(event)
