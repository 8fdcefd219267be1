"""Draws one heatmap, for the screen and for figures: its cells, its blocks, and the marks on them."""

from collections.abc import Iterator

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QImage, QPainter, QPen

from cod_explorer.gui.drawing.cell_painter import OUTLINE_FROM, CellPainter, image_over
from cod_explorer.gui.drawing.marks import Marks
from cod_explorer.gui.drawing.pictures import Picture
from cod_explorer.gui.drawing.typeset import from_plain, typeset
from cod_explorer.wording.equation import Blocks

CENTRE = Qt.AlignmentFlag.AlignCenter
_LABEL_FROM = 14  # the height of a block that makes room for its label
_MOST_OUTLINED = 64  # blocks across the view
_VEIL = 0.82


def blocks_of(picture: Picture, view: QRectF) -> Iterator[tuple[Blocks, QRectF]]:
    """Give each block in view with its cells. A run of blocks that are too small to see counts as one."""
    top = left = 0
    for run in picture.blocks:
        label, copies, rows, columns, _ = run
        if copies > 1 and columns * _MOST_OUTLINED < view.width():
            yield run._replace(label=f"{copies:,} × {label}"), QRectF(left, top, copies * columns, copies * rows)
        else:
            first, last = ((int(x) - left) // max(columns, 1) for x in (view.left(), view.right()))
            for i in range(copies)[max(0, first) : max(0, last + 1)] if copies > 1 else range(copies):
                yield run, QRectF(left + i * columns, top + i * rows, columns, rows)
        top, left = top + copies * rows, left + copies * columns


class HeatmapPainter(CellPainter):
    def outline(self, area: QRectF, role: str, width: float) -> None:
        """Draw a line around the part of the area that is in view."""
        if (seen := area.intersected(self.box)).isValid():
            self.painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            self.painter.setPen(QPen(self.scheme.colour(role), width))
            self.painter.drawRoundedRect(seen.adjusted(-0.5, -0.5, 0.5, 0.5) if width < 2 else seen, 2, 2)
            self.painter.setRenderHint(QPainter.RenderHint.Antialiasing, False)

    def ring(self, row: int, column: int, role: str) -> None:
        """Mark a cell. A halo sets the mark off from any colour."""
        cell = self.place(row, column)
        if min(self.width, self.height) >= OUTLINE_FROM:
            self.outline(cell, "paper", 4.5)
            self.outline(cell.adjusted(-1, -1, 1, 1), role, 3 if role == "bad" else 2)
        elif self.box.contains(cell.center()):
            self.painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            for name, width in (("paper", 5), (role, 2)):
                self.painter.setPen(QPen(self.scheme.colour(name), width))
                self.painter.drawEllipse(cell.center(), 7, 7)
            self.painter.setRenderHint(QPainter.RenderHint.Antialiasing, False)

    def draw(self, marks: Marks) -> None:
        painter, (p, n) = self.painter, self.picture.shape
        painter.save()
        painter.setClipRect(self.box, Qt.ClipOperation.IntersectClip)
        self._cells(marks.shift)
        self._veil(marks)
        painter.restore()
        if marks.shift and marks.shift.held:
            self.outline(self._held_area(marks.shift), "accent", 2)
        self.outline(self.box, "edge", 1)
        self._blocks()
        for lines in marks.rows:
            self.outline(self.place(lines.start, 0, len(lines), n), "ink", 2)
        for lines in marks.columns:
            self.outline(self.place(0, lines.start, p, len(lines)), "ink", 2)
        for cells, role in ((marks.highlights, "accent"), (marks.rings, "bad")):
            for cell in cells:
                self.ring(*cell, role)

    def _veil(self, marks: Marks) -> None:
        rows, columns = (slice(x.start, x.stop, x.step) for x in (self.rows, self.columns))
        if marks.strengths is not None:
            opacity = 1 - marks.strengths[rows, columns]
        elif marks.kept:
            bright = np.ones((len(self.rows), len(self.columns)), bool)
            for kept, lines in zip(marks.kept, ((rows, None), (None, columns))):
                if kept is not None:
                    bright &= kept[lines]
            opacity = _VEIL * ~bright
        else:
            return
        pixels = np.rint(255 * opacity).astype(np.uint32) << 24 | np.uint32(
            self.scheme.colour("paper").rgb() & 0xFFFFFF
        )
        pixels = self._sharp(pixels)
        self.painter.drawImage(self.area, image_over(pixels, QImage.Format.Format_ARGB32))

    def _blocks(self) -> None:
        size = 18 if self.box.height() > 200 else 13
        for run, cells in blocks_of(self.picture, self.view):
            area = self.place(cells.top(), cells.left(), cells.height(), cells.width())
            role, seen = "bad" if run.is_damaged else "ink", area.intersected(self.box)
            self.outline(area, role, 2.5 if run.is_damaged else 1.3)
            label = typeset(from_plain(f"{run.label}, damaged" if run.is_damaged else run.label))
            tag = QRectF(0, 0, label.width * size + 10, 1.4 * size)
            # It stands beside the block, where the matrix is zero. A block that fills the view is named above it.
            tag.moveTopLeft(seen.topRight() + QPointF(3, 2))
            if tag.right() > self.box.right():
                tag.moveBottomRight(seen.bottomLeft() - QPointF(3, 2))
            if seen.height() >= _LABEL_FROM and seen.width() > 0 and self.box.contains(tag):
                self.painter.fillRect(tag, self.scheme.colour("paper"))
                label.draw_centred(self.painter, tag.center(), size, self.scheme.role[role])
