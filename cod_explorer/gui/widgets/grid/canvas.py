"""The matrix O as a picture in a table view: the painting, zooming and scrolling of the editor.

The view supplies what Qt knows of tables: the selection, the cell editor, and the cells that a screen reader
walks through. Where its cells lie and how they look is left to a `Camera` and the painter of heatmaps.
"""

from collections.abc import Collection
from functools import partial

from PySide6.QtCore import (
    QItemSelection,
    QItemSelectionModel,
    QMargins,
    QModelIndex,
    QPoint,
    QPointF,
    QRect,
    QRectF,
    Qt,
    Signal,
)
from PySide6.QtGui import QPainter, QPaintEvent, QRegion, QResizeEvent, QWheelEvent
from PySide6.QtWidgets import QScrollBar, QTableView

from cod_explorer.gui.drawing.camera import LEGIBLE, Camera
from cod_explorer.gui.drawing.labels import wanted_width
from cod_explorer.gui.drawing.marks import Marks
from cod_explorer.gui.drawing.paint import HeatmapPainter
from cod_explorer.gui.drawing.pictures import Picture
from cod_explorer.gui.drawing.theme import SMALL, font
from cod_explorer.gui.drawing.typeset import from_plain, typeset
from cod_explorer.gui.widgets.grid import headers
from cod_explorer.gui.widgets.grid.headers import Handle
from cod_explorer.gui.widgets.grid.table_model import CellModel, Index
from cod_explorer.gui.widgets.heatmap import zoom_by_wheel
from cod_explorer.gui.widgets.look import look
from cod_explorer.model.core.sparse import Cell

TOP, _SCROLL_BAR, _EDGE = 46, 10, 3  # above the matrix, and beside it
_TITLE_SIZE, _TITLE_BASELINE = 19, 20
_BAR_UNITS = 16  # of a scroll bar, for each cell
_TABLE_COLUMNS = 24  # up to which a tall design is shown as a table that scrolls, and not whole
_SELECTION_OPACITY = 26  # of 255. More would turn a variable's colour into another's.


class GridCanvas(QTableView):
    looked = Signal()  # the zoom or the part in view has changed

    def __init__(self) -> None:
        super().__init__()
        self.table, self.camera = CellModel(self), Camera((1, 1), QRectF())
        self.picture: Picture | None = None
        self.stand_in: tuple[str, Picture] | None = None  # shown in place of O, under another name
        self.hint, self.current, self.marks = "", (0, 0), Marks()
        self.suspects: tuple[Cell, ...] = ()
        self.handle: Handle | None = None  # under the pointer
        self.title_room = 0  # pixels at the right of the title that are taken
        self._is_fresh = False  # whether the camera is still as the shape alone has set it
        self.bars = [QScrollBar(x, self.viewport()) for x in (Qt.Orientation.Vertical, Qt.Orientation.Horizontal)]
        for axis, bar in enumerate(self.bars):
            bar.setAccessibleName(("Rows in view", "Columns in view")[axis])
            bar.valueChanged.connect(partial(self._scrolled, axis))
            bar.hide()
        self.setModel(self.table)
        for header in (self.verticalHeader(), self.horizontalHeader()):
            header.hide()
            # A header that shares the view's selection walks a whole column to learn whether it is selected.
            header.setSelectionModel(QItemSelectionModel(self.table, self))
        self.setFrameShape(QTableView.Shape.NoFrame)
        self.setAutoScroll(False)
        self.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)

    @staticmethod
    def margins(rows: int) -> QMargins:
        """Give the room around a matrix with this many rows."""
        return QMargins(headers.width_for(rows) + headers.BUTTON, TOP, _EDGE, _EDGE)

    def take_camera(self, camera: Camera | None = None) -> None:
        """Look at the model's cells as a camera from before did, if it fits them, and otherwise afresh."""
        self._is_fresh = not (camera and camera.shape == self.table.shape)
        self.camera = (
            camera if camera and not self._is_fresh else Camera(self.table.shape, QRectF(), anchor=(0.5, 0))
        )

    def show_picture(self, picture: Picture | None) -> None:
        """Show the picture of the model's cells, or nothing while there is none."""
        self.picture, self.camera.wanted_width = picture, wanted_width(picture) if picture else 0
        self.look_again()

    def show_stand_in(self, stand_in: tuple[str, Picture] | None) -> None:
        if stand_in != self.stand_in:
            self.stand_in = stand_in
            self.viewport().update()

    def set_marks(self, marks: Marks) -> None:
        if not marks.looks_like(self.marks):
            self.viewport().update()
        self.marks = marks

    def suspect(self, cells: Collection[Cell]) -> None:
        if tuple(cells) != self.suspects:
            self.suspects = tuple(cells)
            self.viewport().update()

    @property
    def unzoomed(self) -> Camera:
        """Give the camera that shows all of O. What stands beside O goes by it, so that zooming moves nothing."""
        room = QRectF(self.viewport().rect().marginsRemoved(self.margins(self.camera.shape[0])))
        return Camera(self.camera.shape, room, self.camera.wanted_width, self.camera.anchor)

    def look_again(self) -> None:
        """Fit the camera to the room, and the scroll bars to the camera."""
        camera, (p, n) = self.camera, self.camera.shape
        camera.room = whole = self.unzoomed.room
        if self._is_fresh and p > 2 * n and n <= _TABLE_COLUMNS:
            camera.show_all()
            camera.make_legible(min(LEGIBLE, (whole.width() - _SCROLL_BAR) // n))
        is_cut = camera.view.height() < p - 1e-6, camera.view.width() < n - 1e-6
        camera.room = whole.adjusted(0, 0, -_SCROLL_BAR * is_cut[0], -_SCROLL_BAR * is_cut[1])
        view, box = camera.view, camera.box.toRect()
        places = (
            QRect(box.right() + _EDGE, box.top(), _SCROLL_BAR, box.height()),
            QRect(box.left(), box.bottom() + _EDGE, box.width(), _SCROLL_BAR),
        )
        spans = (view.top(), view.height(), p), (view.left(), view.width(), n)
        for bar, shown, place, (first, seen, count) in zip(self.bars, is_cut, places, spans):
            bar.setVisible(shown)
            if shown:
                bar.blockSignals(True)
                bar.setGeometry(place)
                bar.setRange(0, round((count - seen) * _BAR_UNITS))
                bar.setPageStep(round(seen * _BAR_UNITS))
                bar.setValue(round(first * _BAR_UNITS))
                bar.blockSignals(False)
        self.updateEditorGeometries()
        self.viewport().update()
        self.looked.emit()

    def zoom(self, factor: float) -> None:
        """Zoom about the current cell if it is in view."""
        at = self.camera.place(*self.current).center()
        is_in_view = self.camera.box.contains(at)
        self.camera.zoom(factor, at if is_in_view else None)
        if is_in_view:
            self.camera.bring_into_view(self.current)
        self._moved_by_hand()

    def pan(self, pixels: QPointF) -> None:
        self.camera.pan(pixels)
        self._moved_by_hand()

    def show_all(self) -> None:
        self.camera.show_all()
        self._moved_by_hand()

    def _moved_by_hand(self) -> None:
        self._is_fresh = False
        self.look_again()

    def _scrolled(self, axis: int, value: int) -> None:
        self.camera.corner = self.camera.view.topLeft()
        (self.camera.corner.setX if axis else self.camera.corner.setY)(value / _BAR_UNITS)
        self.look_again()

    def areas(self) -> list[tuple[range, range]]:
        """Give the selected rectangles, as rows and columns."""
        spans = [(x.top(), x.bottom(), x.left(), x.right()) for x in self.selectionModel().selection()]  # type: ignore[attr-defined]
        r, c = self.current
        return [(range(top, low + 1), range(left, right + 1)) for top, low, left, right in spans or [(r, r, c, c)]]

    def visualRect(self, index: Index) -> QRect:
        return self.camera.place(index.row(), index.column()).toAlignedRect() if index.isValid() else QRect()

    def indexAt(self, position: QPoint) -> QModelIndex:
        inside = self.camera.box.contains(position)
        return self.table.index(*self.camera.nearest_cell(QPointF(position))) if inside else QModelIndex()

    def visualRegionForSelection(self, selection: QItemSelection) -> QRegion:
        return QRegion(self.viewport().rect())

    def scrollTo(self, index: Index, hint: QTableView.ScrollHint = QTableView.ScrollHint.EnsureVisible) -> None:
        if index.isValid():
            self.camera.bring_into_view((index.row(), index.column()))
            self.look_again()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self.look_again()

    def wheelEvent(self, event: QWheelEvent) -> None:
        """Scroll a tall table, and any design under two fingers. Otherwise, or with Ctrl, zoom."""
        is_table = self.bars[0].isVisible() and not self.bars[1].isVisible()
        is_touch = event.phase() != Qt.ScrollPhase.NoScrollPhase and self.camera.zoomed
        if (is_table or is_touch) and not event.modifiers() & Qt.KeyboardModifier.ControlModifier:
            self.pan(QPointF(event.pixelDelta() if is_touch else event.angleDelta() * 0.65))
        elif self.picture:
            zoom_by_wheel(self.camera, self.picture, event)
            self._moved_by_hand()

    def paintEvent(self, event: QPaintEvent) -> None:
        name, picture = self.stand_in or ("O", self.picture)
        scheme, camera, marks = look().scheme, self.camera, self.marks
        with QPainter(self.viewport()) as painter:
            self._paint_title(painter, name, "" if self.stand_in else self.hint if picture else "Drawing…")
            if self.handle and not marks.shift:
                headers.draw_handle(painter, camera, scheme, self.handle)
            lit = [
                [x.start for x in lines] or [at] for lines, at in zip((marks.rows, marks.columns), self.current)
            ]
            if (shift := marks.shift) and shift.held:  # the places that a drop would give them
                lit[shift.axis] = [line + round(shift.offsets[line]) for line in shift.held]
            headers.draw_numbers(painter, camera, scheme, tuple(lit))
            if picture:
                heatmap = HeatmapPainter(painter, picture, camera, scheme, self.devicePixelRatioF())
                is_as_it_stands = not (self.stand_in or marks.shift)
                heatmap.draw(marks)
                if is_as_it_stands:
                    self._paint_selection(painter, heatmap)
                    for cell in self.suspects:
                        heatmap.ring(*cell, "bad")

    def _paint_title(self, painter: QPainter, name: str, hint: str) -> None:
        scheme, title, left = look().scheme, typeset(from_plain(name)), self.margins(self.table.shape[0]).left()
        title.draw(painter, QPointF(left, _TITLE_BASELINE), _TITLE_SIZE, scheme.role["ink"])
        start = int(left + title.width * _TITLE_SIZE + 10)
        painter.setFont(font(SMALL))
        painter.setPen(scheme.colour("faint"))
        if (
            painter.fontMetrics().horizontalAdvance(hint) < self.width() - start - self.title_room
            and not self.handle
        ):
            painter.drawText(start, _TITLE_BASELINE - 1, hint)

    def _paint_selection(self, painter: QPainter, heatmap: HeatmapPainter) -> None:
        wash = look().colour("accent")
        wash.setAlpha(_SELECTION_OPACITY)
        areas = self.areas()
        for rows, columns in areas:
            if len(rows) * len(columns) * len(areas) > 1:
                area = heatmap.place(rows.start, columns.start, len(rows), len(columns))
                painter.fillRect(area.intersected(heatmap.box), wash)
                heatmap.outline(area, "accent", 1.5)
        heatmap.ring(*self.current, "accent" if self.hasFocus() else "faint")
