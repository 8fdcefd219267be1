"""Which part of a matrix is seen, and where each of its cells lies."""

from functools import lru_cache

from PySide6.QtCore import QPointF, QRectF, QSizeF

from cod_explorer.model.core.sparse import Cell

LEGIBLE = 26  # the side of a cell in which a lone term reads well
_LARGEST, _CLOSEST = 150, 220  # the side of a cell when all is shown, and when zoomed in
_WIDEST_STRETCHED = 70
_NEARLY = 0.6
_WHOLE_FROM = 8  # cells this large get whole pixels, so that they all look alike
_LONG = 2  # a matrix with this many times more rows than columns, or the reverse, has its cells stretched


def _filling(shape: Cell, width: float, height: float) -> tuple[float, float]:
    """Give the width and the height of cells that would just fill a room of this size."""
    return max(width, 1) / shape[1], max(height, 1) / shape[0]


@lru_cache(maxsize=64)
def _cell(shape: Cell, width: float, height: float, zoomed: float | None, wanted: float) -> tuple[float, ...]:
    """Give the width and the height of a cell. Those of a long matrix are stretched into the room to spare."""
    (p, n), (widest, tallest) = shape, _filling(shape, width, height)
    side = zoomed or min(widest, tallest, _LARGEST)
    stretched = max(LEGIBLE, min(_LONG * side, _WIDEST_STRETCHED)) if p > _LONG * n else 0
    across = max(side, min(widest, max(wanted, stretched)))
    down = max(side, min(tallest, LEGIBLE if n > _LONG * p else 0))
    return tuple(int(x) if x >= _WHOLE_FROM else x for x in (across, down))


class Camera:
    """Shows a matrix in `room`. Zooming enlarges its cells, until it fills the room and beyond."""

    def __init__(
        self, shape: Cell, room: QRectF, wanted_width: float = 0, anchor: tuple[float, float] = (0.5, 0.5)
    ) -> None:
        """Show the whole matrix.

        `anchor` places a matrix that leaves room to spare: (0, 0) is the upper left, (1, 1) the opposite.
        """
        self.shape, self.room, self.wanted_width, self.anchor = shape, room, wanted_width, anchor
        self.zoomed: float | None = None  # the side of a cell, unless all is shown
        self.corner = QPointF()  # of the view, in cells

    @property
    def _whole(self) -> float:
        """Give the side of a cell when all is shown."""
        return min(*_filling(self.shape, self.room.width(), self.room.height()), _LARGEST)

    @property
    def cell(self) -> QSizeF:
        return QSizeF(*_cell(self.shape, self.room.width(), self.room.height(), self.zoomed, self.wanted_width))

    @property
    def box(self) -> QRectF:
        """Give the part of the room that the matrix fills."""
        (p, n), cell, room = self.shape, self.cell, self.room
        size = QSizeF(n * cell.width(), p * cell.height()).boundedTo(room.size()).expandedTo(QSizeF(1, 1))
        spare = room.size() - size
        left, top = room.left() + self.anchor[0] * spare.width(), room.top() + self.anchor[1] * spare.height()
        return QRectF(QPointF(round(left), round(top)), size)

    @property
    def view(self) -> QRectF:
        """Give the cells that the box shows."""
        (p, n), cell, box = self.shape, self.cell, self.box
        width, height = min(n, box.width() / cell.width()), min(p, box.height() / cell.height())
        left, top = min(max(self.corner.x(), 0), n - width), min(max(self.corner.y(), 0), p - height)
        return QRectF(left, top, width, height)

    def cells_at(self, position: QPointF) -> QPointF:
        offset, cell = position - self.box.topLeft(), self.cell
        return self.view.topLeft() + QPointF(offset.x() / cell.width(), offset.y() / cell.height())

    def nearest_cell(self, position: QPointF) -> Cell:
        (p, n), at = self.shape, self.cells_at(position)
        return min(max(int(at.y()), 0), p - 1), min(max(int(at.x()), 0), n - 1)

    def place(self, row: float, column: float, rows: float = 1, columns: float = 1) -> QRectF:
        box, view, (width, height) = self.box, self.view, (self.cell.width(), self.cell.height())
        left, top = box.left() + (column - view.left()) * width, box.top() + (row - view.top()) * height
        return QRectF(left, top, columns * width, rows * height)

    def show_all(self) -> None:
        self.zoomed = None

    def zoom(self, factor: float, about: QPointF | None = None) -> None:
        about = self.box.center() if about is None else about
        fixed, side = self.cells_at(about), min((self.zoomed or self._whole) * factor, _CLOSEST)
        self.zoomed = side if side > self._whole * (1 + 1e-9) else None
        self.corner = self.view.topLeft() + fixed - self.cells_at(about)

    def pan(self, pixels: QPointF) -> None:
        cell = self.cell
        self.corner = self.view.topLeft() - QPointF(pixels.x() / cell.width(), pixels.y() / cell.height())

    def make_legible(self, side: float = LEGIBLE) -> None:
        """Zoom in to cells of this side, unless they are nearly that large already."""
        if self.cell.height() < _NEARLY * side:
            self.zoomed = side

    def centre_on(self, cell: Cell) -> None:
        view = self.view
        self.corner = QPointF(cell[1] + 0.5 - view.width() / 2, cell[0] + 0.5 - view.height() / 2)

    def bring_into_view(self, cell: Cell) -> None:
        (r, c), view = cell, self.view
        left, top = max(min(view.left(), c), c + 1 - view.width()), max(min(view.top(), r), r + 1 - view.height())
        self.corner = QPointF(left, top)
