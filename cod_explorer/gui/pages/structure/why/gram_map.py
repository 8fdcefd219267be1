"""O^H O as a grid of right and wrong entries, one of which is chosen."""

import numpy as np
from PySide6.QtCore import QMarginsF, QPointF, QRectF, Qt
from PySide6.QtGui import QKeyEvent, QPainter, QPaintEvent, QWheelEvent

from cod_explorer.gui.drawing import colours
from cod_explorer.gui.drawing.camera import LEGIBLE
from cod_explorer.gui.drawing.cell_text import Spellings
from cod_explorer.gui.drawing.marks import Marks
from cod_explorer.gui.drawing.paint import HeatmapPainter
from cod_explorer.gui.drawing.pictures import Picture
from cod_explorer.gui.drawing.raster import Raster
from cod_explorer.gui.drawing.theme import SMALL, font
from cod_explorer.gui.drawing.typeset import from_plain, typeset
from cod_explorer.gui.widgets.grid import headers
from cod_explorer.gui.widgets.heatmap import Heatmap
from cod_explorer.gui.widgets.look import look
from cod_explorer.model.core.design import Design, Kind
from cod_explorer.model.core.names import split_name
from cod_explorer.model.core.sparse import Cell
from cod_explorer.model.verify.check import check
from cod_explorer.wording.describe_verdict import gram_name

TILED_UP_TO = 16  # columns. With more, the zeros are left blank, which is also quicker to paint.
_TOP, _EDGE, _TITLE_SIZE, _TITLE_BASELINE = 46, 4, 19, 20
_HINT = "click an entry"
_MOVES = {Qt.Key.Key_Up: (-1, 0), Qt.Key.Key_Down: (1, 0), Qt.Key.Key_Left: (0, -1), Qt.Key.Key_Right: (0, 1)}


def _squares(design: Design) -> str:
    """Give the LaTeX for what the diagonal should hold. A scale other than 1 is called c."""
    stem = split_name(design.variables[0])[0]
    is_shared = stem.isascii() and len(stem) == 1 and split_name(design.variables[-1])[0] == stem
    letter = stem if is_shared else "z" if design.kind is Kind.COD else "x"
    scale = "" if complex(check(design).usual_weight) == 1 else "c"
    return f"{scale}\\sum |{letter}|^2" if design.kind is Kind.COD else f"{scale}\\sum {letter}^2"


def gram_picture(design: Design, is_mistake: bool) -> Picture:
    """Picture which entries the check found wrong. They are red only if they are probably a mistake."""
    report, n = check(design), design.shape[1]
    a, b = report.wrong.astype(np.int64).T
    wrong = np.union1d(a * n + b, b * n + a)  # as places in reading order
    places = np.union1d(wrong, np.arange(n) * (n + 1)) if report.complete else wrong
    if n <= TILED_UP_TO:
        places = np.arange(n * n)
    row, column = np.divmod(places, n)
    codes = np.where(row == column, colours.RIGHT, colours.NIL).astype(np.uint16)
    codes[places.searchsorted(wrong)] = colours.WRONG if is_mistake else colours.COUPLED
    squares = _squares(design)

    def is_wrong(r: int, c: int) -> bool:
        at = wrong.searchsorted(r * n + c)
        return bool(at < len(wrong) and wrong[at] == r * n + c)

    def value(r: int, c: int) -> str:
        if is_wrong(r, c):
            return "not the sum of squares that it should be" if r == c else "not 0"
        if not report.complete:
            return "the check stopped early, so it is not known until it is worked out"
        return "the sum of the squares, as it should be" if r == c else "0, as it should be"

    def spellings(r: int, c: int) -> Spellings:
        if is_wrong(r, c):
            return Spellings((f"\\ne \\\\ {squares}",) if r == c else (r"\!\!\ne\! 0",), (r"\!\!\ne\!\!",))
        return Spellings((squares,), (r"\sum",)) if r == c else Spellings(("0",))

    return Picture(Raster.of_points((n, n), row, column, codes), "remarks", value, spellings)


class GramMap(Heatmap):
    """The arrows move the choice, and so tell of it as a click does."""

    def __init__(self) -> None:
        super().__init__(anchor=(0, 0), can_enlarge=False)
        self.chosen: Cell = (0, 0)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setCursor(Qt.CursorShape.PointingHandCursor)

    def show_gram(self, design: Design, picture: Picture) -> None:
        self.show_picture(gram_name(design), picture)
        self.camera.room = self._room

    def choose(self, cell: Cell) -> None:
        assert self.picture
        self.chosen = cell
        self.camera.bring_into_view(cell)
        self.update()
        self.setAccessibleName(
            f"{self.name}, row {cell[0] + 1}, column {cell[1] + 1}: {self.picture.value(*cell)}"
        )
        self.setAccessibleDescription("The arrows choose the entry to work out. + and − zoom.")

    @property
    def margins(self) -> QMarginsF:
        return QMarginsF(headers.width_for(self.camera.shape[0]), _TOP, _EDGE, _EDGE)

    @property
    def _room(self) -> QRectF:
        return QRectF(self.rect()).marginsRemoved(self.margins)

    def set_side(self, side: int) -> None:
        """Take the size at which the matrix has this side."""
        size = QRectF(0, 0, side, side).marginsAdded(self.margins).size().toSize()
        if size != self.size():
            self.setFixedSize(size)

    def paintEvent(self, event: QPaintEvent) -> None:
        if not self.picture:
            return
        scheme, camera = look().scheme, self.camera
        with QPainter(self) as painter:
            start = QPointF(camera.box.left(), _TITLE_BASELINE)
            title = typeset(from_plain(self.name))
            title.draw(painter, start, _TITLE_SIZE, scheme.role["ink"])
            painter.setFont(font(SMALL))
            painter.setPen(scheme.colour("faint"))
            painter.drawText(start + QPointF(title.width * _TITLE_SIZE + 10, -1), _HINT)
            headers.draw_numbers(painter, camera, scheme, ([self.chosen[0]], [self.chosen[1]]))
            heatmap = HeatmapPainter(painter, self.picture, camera, scheme, self.devicePixelRatioF())
            heatmap.draw(Marks())
            heatmap.ring(*self.chosen, "accent" if self.hasFocus() else "ink")

    def wheelEvent(self, event: QWheelEvent) -> None:
        """Zoom, or let the view scroll where there is nothing to zoom into."""
        if self.camera.zoomed or self.camera.cell.width() < LEGIBLE / 2:
            super().wheelEvent(event)
        else:
            event.ignore()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        key, last = Qt.Key(event.key()), self.camera.shape[0] - 1
        if key in _MOVES:
            self.clicked.emit(*(min(max(at + step, 0), last) for at, step in zip(self.chosen, _MOVES[key])))
        elif key not in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            super().keyPressEvent(event)
