"""Heatmaps side by side, with the signs between them and one legend."""

from PySide6.QtCore import QMarginsF, QPointF, QRectF, QSize, Signal
from PySide6.QtGui import QPainter, QPaintEvent, QResizeEvent
from PySide6.QtWidgets import QSizePolicy, QWidget

from cod_explorer.gui.drawing import legend, pictures, row_layout
from cod_explorer.gui.widgets import controls
from cod_explorer.gui.widgets.heatmap import MARGINS, Heatmap
from cod_explorer.gui.widgets.legend import Legend
from cod_explorer.gui.widgets.look import look


class PictureRow(QWidget):
    """Designs get the room, and the constant matrices between them are smaller."""

    clicked = Signal(int, int, int)  # which heatmap, and the cell
    hovered = Signal(int, object)  # which heatmap, and the cell or None

    def __init__(self, most: int = 4) -> None:
        super().__init__()
        self.row: pictures.Row = []
        self.maps, self.legend = [Heatmap() for _ in range(most)], Legend([])
        self._signs: list[QPointF] = []
        self.legend.setParent(self)
        for index, heatmap in enumerate(self.maps):
            heatmap.setParent(self)
            heatmap.clicked.connect(lambda r, c, index=index: self.clicked.emit(index, r, c))
            heatmap.hovered.connect(lambda cell, index=index: self.hovered.emit(index, cell))
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Expanding)
        self.show_row([])

    def minimumSizeHint(self) -> QSize:
        return QSize(200, 140)

    def show_row(self, row: pictures.Row) -> None:
        self.row = row
        for index, heatmap in enumerate(self.maps):
            heatmap.setVisible(index < len(row))
            if index < len(row):
                heatmap.show_picture(*row[index][1:])
            else:
                heatmap.picture = None
        self._arrange()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._arrange()

    def _arrange(self) -> None:
        self.legend.resize(self.width(), self.legend.height())
        self.legend.show_for([picture for *_, picture in self.row])
        room = QRectF(self.rect()).marginsRemoved(
            MARGINS + QMarginsF(0, 0, 0, self.legend.height() + controls.GAP)
        )
        self._signs, boxes = row_layout.arranged(self.row, room)
        for heatmap, box in zip(self.maps, boxes):
            heatmap.setGeometry(row_layout.with_room_for_a_title(box).marginsAdded(MARGINS).toAlignedRect())
        shown = zip(self.row, boxes)
        self.legend.show_for([x for (*_, picture), box in shown for x in legend.unwritten(picture, box.size())])
        self.legend.move(0, int(max((box.bottom() for box in boxes), default=0)) + controls.GAP)
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            for (sign, *_), centre in zip(self.row, self._signs):
                row_layout.draw_sign(painter, sign, centre, look().scheme)
