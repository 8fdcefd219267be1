"""The look of one cell, on the screen and in figures.

A lone term is a tile in its variable's colour: pale if it is negative, and with a corner cut off if it is
conjugated. A sum is written out in its variables' colours, or else shown as a bar for the size of each variable. A
number is a grey square whose area is its size; one that is not real is a disc, with a hand that shows its phase.
"""

import cmath
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QImage, QPainter, QPen

from cod_explorer.gui.drawing import colours
from cod_explorer.gui.drawing.colours import HUES, LEVELS
from cod_explorer.gui.drawing.theme import Scheme, mixed
from cod_explorer.gui.drawing.typeset import typeset

_MARKS_FROM = 5  # units of a side that have room for a minus sign or a hand
_CORNER, _CORNER_BESIDE_TEXT = 0.45, 0.24  # shares of the side
_PALE_ON_DARK = 0.3
_TEXT_BACKGROUND = 0.3  # the strength of the largest number's tile, when the number is written on it


class Label(NamedTuple):
    latex: str
    size: float


def _minus(painter: QPainter, cell: QRectF, colour: str) -> None:
    if cell.height() >= _MARKS_FROM:
        bar = QRectF(0, 0, 0.5 * min(cell.width(), cell.height()), max(1, 0.1 * cell.height()))
        bar.moveCenter(cell.center())
        painter.fillRect(bar, QColor(colour))


def _term(painter: QPainter, cell: QRectF, code: int, scheme: Scheme, has_text: bool) -> str:
    variable, role = colours.variable_of(code), scheme.role
    fill, ink = scheme.tile(variable), role["on_colour"]
    if code & colours.NEGATIVE:
        strength = _PALE_ON_DARK if scheme.dark else colours.PALE
        fill = mixed(role["paper"], fill, strength if has_text else 1.6 * strength)
        ink = mixed(scheme.variable(variable), role["ink"], 0.25)
    corners = [cell.bottomRight(), cell.bottomLeft(), cell.topLeft(), cell.topRight()]
    if code & colours.CONJUGATE:
        leg = min(cell.width(), cell.height()) * (_CORNER_BESIDE_TEXT if has_text else _CORNER)
        corners[-1:] = cell.topRight() - QPointF(leg, 0), cell.topRight() + QPointF(0, leg)
    painter.setBrush(QColor(fill))
    painter.drawPolygon(corners)
    if code & colours.NEGATIVE and not has_text:
        _minus(painter, cell, ink)
    return ink


def _number(painter: QPainter, cell: QRectF, code: int, scheme: Scheme, has_text: bool) -> str:
    level, hue = divmod(code, HUES)
    size, role = level / (LEVELS - 1), scheme.role
    full = colours.colour_of((LEVELS - 1) * HUES + hue, scheme)
    if has_text:
        painter.fillRect(cell, QColor(mixed(role["paper"], full, _TEXT_BACKGROUND * size)))
        return role["ink"]
    side = min(cell.width(), cell.height()) * size**0.5
    shape = QRectF(0, 0, side, side)
    shape.moveCenter(cell.center())
    painter.setBrush(QColor(full))
    if hue % (HUES // 2) == 0:
        painter.drawRoundedRect(shape, side / 8, side / 8)
        if hue:
            _minus(painter, shape, role["ink"])
        return role["ink"]
    painter.drawEllipse(shape)
    if side >= _MARKS_FROM:
        hand = cmath.rect(0.45 * side, 2 * cmath.pi * hue / HUES)
        painter.setPen(
            QPen(scheme.colour("paper" if abs(hue - HUES / 2) > HUES / 6 else "ink"), max(1, side / 12))
        )
        painter.drawLine(QLineF(shape.center(), shape.center() + QPointF(hand.real, -hand.imag)))
    return role["ink"]


def draw_tile(painter: QPainter, cell: QRectF, code: int, scheme: Scheme, label: Label | None = None) -> None:
    painter.setPen(Qt.PenStyle.NoPen)
    if colours.is_term(code):
        ink = _term(painter, cell, code, scheme, bool(label))
    elif colours.is_number(code):
        ink = _number(painter, cell, code, scheme, bool(label))
    else:
        ink_role, paper_role = colours.NOTE_ROLES.get(code, ("ink", "shade"))
        ink = scheme.role[ink_role]
        painter.fillRect(cell, QColor(scheme.role[paper_role] if label else colours.colour_of(code, scheme)))
    painter.setBrush(Qt.BrushStyle.NoBrush)
    if label:
        in_colours = scheme if colours.is_sum(code) else None
        typeset(label.latex, tight=True).draw_centred(painter, cell.center(), label.size, ink, in_colours)
    if code & colours.DIFFERS:
        line = min(max(1, cell.height() / 30), 2)
        painter.setPen(QPen(scheme.colour("ink"), line, j=Qt.PenJoinStyle.MiterJoin))
        painter.drawRect(cell.adjusted(line / 2, line / 2, -line / 2, -line / 2))


@lru_cache(maxsize=768)
def tile_image(code: int, label: Label | None, width: int, height: int, density: float, scheme: Scheme) -> QImage:
    """Give a tile of that many device pixels. Most cells are alike, so each kind is drawn only once."""
    image = QImage(width, height, QImage.Format.Format_ARGB32_Premultiplied)
    image.setDevicePixelRatio(density)
    image.fill(Qt.GlobalColor.transparent)
    with QPainter(image) as painter:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        draw_tile(painter, QRectF(0, 0, width / density, height / density), code, scheme, label)
    return image


def mosaic(
    codes: np.ndarray, width: int, height: int, gap: int, is_ruled: bool, density: float, scheme: Scheme
) -> np.ndarray:
    """Give the pixels of many tiles without labels as one image. Each cell begins with a gap, or a line."""
    kinds = np.flatnonzero(np.bincount(codes.ravel()))
    cells = np.zeros((len(kinds), height, width), np.uint32)
    if is_ruled:
        cells[:, 0] = cells[:, :, 0] = scheme.colour("shade").rgba()
    for cell, code in zip(cells, kinds.tolist()):
        if code:
            tile = tile_image(code, None, width - gap, height - gap, density, scheme)
            cell[gap:, gap:] = np.frombuffer(tile.constBits(), np.uint32).reshape(height - gap, width - gap)
    return cells[kinds.searchsorted(codes)].swapaxes(1, 2).reshape(len(codes) * height, -1)


def bar_gap(width: int, height: int) -> int:
    """Give the pixels that are left clear to the right of a cell's bars and beneath them."""
    return min(max(1, min(width, height) // 6), 6)


def bar_pixels(sizes: np.ndarray, first_colour: int, width: int, height: int, scheme: Scheme) -> np.ndarray:
    """Give a small bar chart for each cell, as one image with cells of `width` × `height` pixels.

    `sizes` has shape (rows, columns, variables), and runs from 0 to 1. Cells whose sizes are all 0 stay clear.
    """
    rows, columns, count = sizes.shape
    gap = bar_gap(width, height)
    variable = np.minimum(np.arange(width) * count // (width - gap), count - 1)
    inner = height - gap
    tops = np.floor(inner * (1 - sizes)).astype(np.int16)
    tops[~sizes.any(2)] = inner + 1
    table = colours.table(scheme)
    bars, behind = table[colours.term_codes(variable + first_colour)], table[colours.NIL]
    tops, y = tops[:, :, variable].reshape(rows, 1, -1), np.arange(height, dtype=np.int16)[:, None]
    is_inside = np.tile(np.arange(width) < width - gap, columns) & (tops <= inner)
    pixels = np.where(y >= tops, np.tile(bars, columns) * is_inside, behind * is_inside)
    pixels[:, inner:] = 0
    return pixels.reshape(rows * height, columns * width)
