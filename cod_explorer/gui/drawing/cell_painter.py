"""Draws the cells of a picture that a camera shows: as pixels, as tiles, or as small bar charts."""

import math
import time
from collections.abc import Iterator
from itertools import compress

import numpy as np
from PySide6.QtCore import QLineF, QPointF, QRectF
from PySide6.QtGui import QImage, QPainter, QPen

from cod_explorer.gui.drawing import colours, tiles
from cod_explorer.gui.drawing.camera import Camera
from cod_explorer.gui.drawing.labels import OTHERS_FROM, TERMS_FROM, labels_of
from cod_explorer.gui.drawing.marks import Shift
from cod_explorer.gui.drawing.pictures import Picture
from cod_explorer.gui.drawing.raster import step_for
from cod_explorer.gui.drawing.theme import VARIABLE_COLOURS, Scheme

_TILES_FROM, _RULED_FROM = 4, 12  # the side of a cell that is a tile and not a pixel, and that has lines around it
_VARIED_TILES_FROM = 13  # the same for many different numbers, each of which needs a tile of its own
_MOST_TILES, _MOST_SHAPES = 1600, 5000  # on the screen and in a file. A picture with more is an image.
OUTLINE_FROM = 9  # the side of a cell. A smaller one is marked by a ring around it.
_STRIP = 64  # rows of an image that go into a file at once
_BREATHER = 0.004  # seconds left to the window after each strip


def image_over(pixels: np.ndarray, form: QImage.Format) -> QImage:
    """Wrap pixels in an image. It shares the array's memory, so the array must outlive it."""
    return QImage(pixels.data, pixels.shape[1], pixels.shape[0], form)


def _spans(
    lines: np.ndarray, origin: float, side: float, gap: float, shift: Shift | None
) -> tuple[list[float], list[float]]:
    """Give where each of these rows or columns starts and how thick it is, as the shift moves and turns it."""
    thickness = np.ones(len(lines)) if shift is None or shift.thickness is None else shift.thickness[lines]
    places = lines + (shift.offsets[lines] if shift else 0) + (1 - thickness) / 2
    return (origin + side * places).tolist(), (side * thickness - gap).tolist()


class CellPainter:
    def __init__(
        self,
        painter: QPainter,
        picture: Picture,
        camera: Camera,
        scheme: Scheme,
        density: float = 1,
        vector: bool = False,
    ) -> None:
        """Prepare to draw the cells in view.

        `density` is device pixels for each unit. `vector` draws shapes where it can, as suits PDF and SVG.
        """
        self.painter, self.picture, self.scheme = painter, picture, scheme
        self.box, self.view, self.density, self.vector = camera.box, camera.view, density, vector
        self.width, self.height = camera.cell.width(), camera.cell.height()
        view, dots = self.view, density / (2 if picture.raster.thin else 1)
        self.steps = step_for(1 / (self.height * dots), 1), step_for(1 / (self.width * dots), 1)
        (p, n), (down, across) = picture.shape, self.steps
        self.rows = range(int(view.top()) // down * down, min(math.ceil(view.bottom()), p), down)
        self.columns = range(int(view.left()) // across * across, min(math.ceil(view.right()), n), across)
        self.area = self.place(
            self.rows.start, self.columns.start, len(self.rows) * down, len(self.columns) * across
        )

    def place(self, row: float, column: float, rows: float = 1, columns: float = 1) -> QRectF:
        left, top = (column - self.view.left()) * self.width, (row - self.view.top()) * self.height
        return QRectF(self.box.left() + left, self.box.top() + top, columns * self.width, rows * self.height)

    def _held_area(self, shift: Shift) -> QRectF:
        assert shift.held
        (p, n), start, count = (
            self.picture.shape,
            shift.held.start + shift.offsets[shift.held.start],
            len(shift.held),
        )
        return self.place(0, start, p, count) if shift.axis else self.place(start, 0, count, n)

    def _codes(self) -> np.ndarray:
        rows, columns, picture = self.rows, self.columns, self.picture
        codes = picture.raster.window((rows.start, rows.stop), (columns.start, columns.stop), self.steps)
        if picture.patches and self.steps == (1, 1):
            codes = codes.copy()
            for (r, c), code in picture.patches.items():
                if r in rows and c in columns:
                    codes[r - rows.start, c - columns.start] = code
        return codes

    def _cells(self, shift: Shift | None) -> None:
        """Draw the cells in view: as pixels if they are too small or too many, and else as tiles and bars."""
        codes, picture, side = self._codes(), self.picture, min(self.width, self.height)
        has_bars = picture.sizes and side * self.density >= 2 + 1.5 * min(len(picture.variables), VARIABLE_COLOURS)
        as_bars = colours.is_sum(codes) if has_bars else np.zeros(codes.shape, bool)
        tiled = np.where(as_bars, 0, codes)
        count, fewest = np.count_nonzero(tiled), _VARIED_TILES_FROM if picture.is_varied else _TILES_FROM
        is_tiled = self.steps == (1, 1) and count <= (_MOST_SHAPES if self.vector else _MOST_TILES)
        if not (is_tiled and side * self.density >= fewest):
            return self._draw_pixels(colours.table(self.scheme)[self._reordered(codes, shift)])
        if side < TERMS_FROM and not (self.vector or shift):
            self._bars(as_bars, None)
            return self._mosaic(tiled, is_ruled=side >= _RULED_FROM)
        if side >= _RULED_FROM:
            self._rule()
        self._tiles_and_bars(codes, as_bars, shift)
        if shift and shift.held:  # again, so that they lie on top
            is_held = np.expand_dims(
                np.isin(self.columns if shift.axis else self.rows, shift.held), 1 - shift.axis
            )
            self.painter.fillRect(self._held_area(shift), self.scheme.colour("paper"))
            self._tiles_and_bars(codes * is_held, as_bars & is_held, shift)

    def _reordered(self, codes: np.ndarray, shift: Shift | None) -> np.ndarray:
        """Put the lines in the order that dropping the held ones would give, if each has pixels of its own."""
        if not (shift and shift.held and self.steps[shift.axis] == 1):
            return codes
        lines = np.array(self.columns if shift.axis else self.rows)
        return codes.take(np.argsort(lines + np.rint(shift.offsets[lines])), shift.axis)

    def _tiles_and_bars(self, codes: np.ndarray, as_bars: np.ndarray, shift: Shift | None) -> None:
        """Draw each cell by itself. A sum is written out if it fits, and otherwise stays a bar chart."""
        has_room_for_sums = min(self.width, self.height) >= OTHERS_FROM
        r, c = np.nonzero(codes if has_room_for_sums else codes * ~as_bars)
        rows, columns = r + self.rows.start, c + self.columns.start
        cells = list(zip(rows.tolist(), columns.tolist(), codes[r, c].tolist()))
        labels = labels_of(self.picture, cells, int(self.width), int(self.height), even=self.vector)
        is_tile = np.array(list(map(bool, labels)), bool) | ~as_bars[r, c]
        unwritten = as_bars.copy()
        unwritten[r[is_tile], c[is_tile]] = False
        self._bars(unwritten, shift)
        kept = list(compress(labels, is_tile.tolist()))
        self._tiles(rows[is_tile], columns[is_tile], codes[r, c][is_tile].tolist(), kept, shift)

    def _rule(self) -> None:
        """Draw the lines between the cells."""
        left, top, right, bottom = self.area.left(), self.area.top(), self.area.right(), self.area.bottom()
        across = (top + i * self.height for i in range(1, len(self.rows)))
        down = (left + i * self.width for i in range(1, len(self.columns)))
        role, width = ("line", 0.4) if self.vector else ("shade", 0)
        self.painter.setPen(QPen(self.scheme.colour(role), width))
        self.painter.drawLines(
            [QLineF(left, y, right, y) for y in across] + [QLineF(x, top, x, bottom) for x in down]
        )

    @property
    def _gap(self) -> int:
        """Give the room between two tiles."""
        side = min(self.width, self.height)
        return 0 if side < OUTLINE_FROM else 1 if side < 4 * _RULED_FROM else 2

    def _mosaic(self, codes: np.ndarray, is_ruled: bool) -> None:
        """Draw tiles that are too small for labels as one image, which is quicker than one by one."""
        width, height, gap = (round(x * self.density) for x in (self.width, self.height, self._gap))
        pixels = np.ascontiguousarray(tiles.mosaic(codes, width, height, gap, is_ruled, self.density, self.scheme))
        self.painter.drawImage(self.area, image_over(pixels, QImage.Format.Format_ARGB32_Premultiplied))

    def _tiles(
        self,
        rows: np.ndarray,
        columns: np.ndarray,
        codes: list[int],
        labels: list[tiles.Label | None],
        shift: Shift | None,
    ) -> None:
        """Draw a tile for each of these cells, with its label if it has one."""
        painter, density, scheme, gap = self.painter, self.density, self.scheme, self._gap
        origin = self.place(0, 0).topLeft() + QPointF(gap, gap) / 2
        tops, heights = _spans(rows, origin.y(), self.height, gap, shift if shift and not shift.axis else None)
        lefts, widths = _spans(columns, origin.x(), self.width, gap, shift if shift and shift.axis else None)
        if self.vector:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            for cell, code, label in zip(map(QRectF, lefts, tops, widths, heights), codes, labels):
                tiles.draw_tile(painter, cell, code, scheme, label)
            return painter.setRenderHint(QPainter.RenderHint.Antialiasing, False)
        dots = math.ceil((self.width - gap) * density), math.ceil((self.height - gap) * density)
        images = {kind: tiles.tile_image(*kind, *dots, density, scheme) for kind in set(zip(codes, labels))}
        places: Iterator[QRectF | QPointF] = map(QPointF, lefts, tops)
        if shift and shift.thickness is not None:  # stretching is slower, so it is kept for lines that turn over
            places = map(QRectF, lefts, tops, widths, heights)
        for place, kind in zip(places, zip(codes, labels)):
            painter.drawImage(place, images[kind])

    def _bars(self, wanted: np.ndarray, shift: Shift | None) -> None:
        """Draw the wanted cells as small bar charts of their sums."""
        if not (self.picture.sizes and wanted.any()):
            return None
        sizes = self.picture.sizes(self.rows, self.columns).clip(0, 1) * wanted[..., None]
        width, height = (round(x * self.density) for x in (self.width, self.height))
        pixels = tiles.bar_pixels(sizes, self.picture.first_colour, width, height, self.scheme)
        image = image_over(pixels, QImage.Format.Format_ARGB32_Premultiplied)
        if self.vector:  # viewers blend in the colour of clear pixels, and black would give grey fringes
            pixels[pixels == 0] = self.scheme.colour("paper").rgb() & 0xFFFFFF
            image = image_over(pixels, QImage.Format.Format_ARGB32)
        self.painter.setRenderHint(QPainter.RenderHint.LosslessImageRendering)
        inset = tiles.bar_gap(width, height) // 2 / self.density
        if not shift:
            return self._draw_image(self.area.translated(inset, inset), image)
        area, lines = self.area, np.array(self.columns if shift.axis else self.rows)
        origin, side = (
            (self.place(0, 0).left(), self.width) if shift.axis else (self.place(0, 0).top(), self.height)
        )
        for i, (start, length) in enumerate(zip(*_spans(lines, origin, side, 0, shift))):
            if shift.axis:
                place, part = (
                    QRectF(start, area.top(), length, area.height()),
                    QRectF(i * width, 0, width, image.height()),
                )
            else:
                place, part = (
                    QRectF(area.left(), start, area.width(), length),
                    QRectF(0, i * height, image.width(), height),
                )
            self.painter.drawImage(place.translated(inset, inset), image, part)

    def _sharp(self, pixels: np.ndarray) -> np.ndarray:
        if self.vector:  # viewers blur a small image
            self.painter.setRenderHint(QPainter.RenderHint.LosslessImageRendering)
            down, across = (max(1, 768 // side) for side in pixels.shape)
            pixels = pixels.repeat(down, 0).repeat(across, 1)
        return np.ascontiguousarray(pixels)

    def _draw_pixels(self, pixels: np.ndarray) -> None:
        pixels = self._sharp(pixels)
        self._draw_image(self.area, image_over(pixels, QImage.Format.Format_RGB32))

    def _draw_image(self, area: QRectF, image: QImage) -> None:
        if not self.vector:
            return self.painter.drawImage(area, image)
        # In strips, since Qt holds the interpreter while it packs an image. They overlap, so that no seam shows.
        line = area.height() / image.height()
        for top in range(0, image.height(), _STRIP):
            strip = image.copy(0, top, image.width(), min(_STRIP + 2, image.height() - top))
            place = QRectF(area.left(), area.top() + top * line, area.width(), strip.height() * line)
            self.painter.drawImage(place, strip)
            time.sleep(_BREATHER)
