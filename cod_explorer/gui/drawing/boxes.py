"""The boxes of which a formula is built, as in TeX: glyphs, rows, scripts, fractions, roots and tables.

Lengths are in ems, with y running down from the baseline. A box holds outlines, so it draws at any size and on any
device, and a figure needs no font.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cache, cached_property
from typing import NamedTuple

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFontMetricsF, QPainter, QPainterPath, QPolygonF, QTransform

from cod_explorer.gui.drawing.theme import Scheme, math_font

AXIS = 0.26  # the height of a minus sign and of a fraction's bar
SCRIPT = 0.72  # the size of an index
_EM = 200  # pixels of the font that the outlines are taken from
_RULE = 0.05
FRACTION = 0.92  # the size of a numerator


class _Part(NamedTuple):
    box: "Box"
    x: float
    y: float
    scale: float
    colour: str


@dataclass(eq=False)
class Box:
    width: float = 0.0
    ascent: float = 0.0
    descent: float = 0.0
    overhang: float = 0.0  # of a slanted last glyph, which a raised index has to clear
    outlines: list[QPainterPath] = field(default_factory=list)  # its own, such as a glyph's
    parts: list["_Part"] = field(default_factory=list)

    @property
    def height(self) -> float:
        """Give the height that it needs when its axis is in the middle."""
        return 2 * max(self.ascent - AXIS, self.descent + AXIS)

    def put(self, other: "Box", x: float, y: float = 0.0, scale: float = 1.0, colour: str = "") -> None:
        """Put another box in, with its baseline starting at (x, y)."""
        self.parts.append(_Part(other, x, y, scale, colour))
        self.width = max(self.width, x + scale * other.width)
        self.ascent = max(self.ascent, scale * other.ascent - y)
        self.descent = max(self.descent, scale * other.descent + y)

    def rule(self, x: float, y: float, width: float, height: float = _RULE) -> None:
        self.outlines.append(outline := QPainterPath())
        outline.addRect(QRectF(x, y, width, height))
        self.width = max(self.width, x + width)
        self.ascent, self.descent = max(self.ascent, -y), max(self.descent, y + height)

    @cached_property
    def paths(self) -> dict[str, QPainterPath]:
        """Gather all its outlines by colour, where "" is that of the text around.

        Many boxes are only measured, so this waits until one is drawn.
        """
        paths: dict[str, QPainterPath] = {}
        waiting = [_Part(self, 0, 0, 1, "")]
        while waiting:
            box, x, y, scale, colour = waiting.pop()
            for outline in box.outlines:
                if colour not in paths:
                    paths[colour] = QPainterPath()
                    paths[colour].setFillRule(Qt.FillRule.WindingFill)
                paths[colour].addPath(QTransform(scale, 0, 0, scale, x, y).map(outline))
            waiting += [
                _Part(part.box, x + scale * part.x, y + scale * part.y, scale * part.scale, part.colour or colour)
                for part in box.parts
                if part.box.parts or part.box.outlines
            ]
        return paths

    def draw(self, painter: QPainter, start: QPointF, size: float, ink: str, scheme: Scheme | None = None) -> None:
        """Draw it with its baseline from `start`, at `size` units to the em. Without a scheme it is all in ink."""
        move = QTransform(size, 0, 0, size, start.x(), start.y())
        was_smooth = painter.testRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        for name, path in self.paths.items():
            colour = ink
            if scheme and name:
                colour = scheme.variable(int(name)) if name.isdigit() else scheme.role[name]
            painter.fillPath(move.map(path), QColor(colour))
        painter.setRenderHint(QPainter.RenderHint.Antialiasing, was_smooth)

    def draw_centred(
        self, painter: QPainter, centre: QPointF, size: float, ink: str, scheme: Scheme | None = None
    ) -> None:
        self.draw(painter, centre + QPointF(-self.width / 2, AXIS) * size, size, ink, scheme)


@cache
def glyph(character: str) -> Box:
    path = QPainterPath()
    path.addText(0, 0, math_font(_EM), character)
    path = QTransform.fromScale(1 / _EM, 1 / _EM).map(path)
    bounds, width = path.boundingRect(), QFontMetricsF(math_font(_EM)).horizontalAdvance(character) / _EM
    return Box(width, -bounds.top(), bounds.bottom(), max(0.0, bounds.right() - width), [path])


def row(parts: Sequence[Box]) -> Box:
    if len(parts) == 1:
        return parts[0]
    box, x = Box(), 0.0
    for part in parts:
        box.put(part, x)
        x += part.width
    box.width, box.overhang = x, parts[-1].overhang if parts else 0.0
    return box


def coloured(inner: Box, colour: str) -> Box:
    box = Box(overhang=inner.overhang)
    box.put(inner, 0, colour=colour)
    return box


def with_scripts(base: Box, below: Box | None, above: Box | None) -> Box:
    box = Box()
    box.put(base, 0)
    if below:
        box.put(below, base.width, max(0.26 if above else 0.18, base.descent), SCRIPT)
    if above:
        box.put(above, base.width + base.overhang, -max(0.36, base.ascent - 0.34), SCRIPT)
    box.width += 0.03
    return box


def fraction(above: Box, below: Box) -> Box:
    box, width = Box(), FRACTION * max(above.width, below.width) + 0.1
    box.put(above, (width - FRACTION * above.width) / 2, -AXIS - 0.12 - FRACTION * above.descent, FRACTION)
    box.put(below, (width - FRACTION * below.width) / 2, -AXIS + 0.12 + FRACTION * below.ascent, FRACTION)
    box.rule(0, -AXIS - _RULE / 2, width)
    return row([Box(0.06), box, Box(0.06)])


def root(inner: Box) -> Box:
    top, bottom = -inner.ascent - 0.14, inner.descent + 0.06
    hook = bottom - min(0.42, (bottom - top) / 2)
    corners = [(0.04, hook + 0.06), (0.17, hook), (0.31, bottom - 0.13), (0.54, top), (0.59, top + _RULE)]
    corners += [(0.58, top + _RULE), (0.3, bottom), (0.27, bottom), (0.11, hook + 0.07), (0.06, hook + 0.1)]
    sign = QPainterPath()
    sign.addPolygon(QPolygonF([QPointF(*corner) for corner in corners]))
    box = Box()
    box.put(Box(0.6, -top, bottom, outlines=[sign]), 0)
    box.put(inner, 0.6)
    box.rule(0.54, top, inner.width + 0.1)
    return box


def accented(inner: Box, accent: str) -> Box:
    """Put a sign above it, or a line if `accent` is empty."""
    box = Box(overhang=inner.overhang)
    box.put(inner, 0)
    if accent:
        mark = glyph(accent)
        box.put(mark, (inner.width - mark.width) / 2 + 0.06, 0.48 - inner.ascent)
    else:
        box.rule(0.03, -inner.ascent - 0.13, inner.width - 0.03)
    box.width = inner.width
    return box


def underlined(inner: Box) -> Box:
    box = Box()
    box.put(inner, 0)
    box.rule(0, max(inner.descent, 0.2) + 0.08, inner.width, 1.6 * _RULE)
    return box


def fence(character: str, height: float) -> Box:
    """Give a bracket that is at least this high, about the axis."""
    plain = glyph(character)
    stretch = height / (plain.ascent + plain.descent) if character.strip() else 0
    if stretch <= 1:
        return plain
    box = Box(0.36)
    if character in "[]":  # stretching would thicken its serifs
        box.rule(0.08 if character == "[" else 0.23, -AXIS - height / 2, _RULE, height)
        for y in (-height / 2, height / 2 - _RULE):
            box.rule(0.08, y - AXIS, 0.2)
        return box
    move = QTransform(1, 0, 0, stretch, 0, stretch * (plain.ascent - plain.descent) / 2 - AXIS)
    return Box(plain.width, AXIS + height / 2, height / 2 - AXIS, outlines=[move.map(plain.paths[""])])


def table(rows: Sequence[Sequence[Box]], shares: Sequence[float], gap: float, leading: float) -> Box:
    """Stack rows about the axis. `shares` places the cells of each column in turn: 0 is left and 1 right."""
    widths = [max(x[c].width for x in rows if c < len(x)) for c in range(max(map(len, rows)))]
    extents = [(max(0.66, *(x.ascent for x in line)), max(0.2, *(x.descent for x in line))) for line in rows]
    box, y = Box(), -AXIS - (sum(a + d + leading for a, d in extents) - leading) / 2
    for line, (ascent, descent) in zip(rows, extents):
        x = 0.0
        for c, (cell, width) in enumerate(zip(line, widths)):
            box.put(cell, x + shares[c % len(shares)] * (width - cell.width), y + ascent)
            x += width + gap
        y += ascent + descent + leading
    return box
