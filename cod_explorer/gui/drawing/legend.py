"""The key to a row of heatmaps. It takes more lines rather than leave anything out."""

from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache, reduce
from operator import or_
from typing import NamedTuple

import numpy as np
from PySide6.QtCore import QPointF, QRectF, QSizeF, Qt
from PySide6.QtGui import QColor, QFontMetricsF, QPainter

from cod_explorer.gui.drawing import colours, tiles
from cod_explorer.gui.drawing.labels import OTHERS_FROM
from cod_explorer.gui.drawing.pictures import Picture
from cod_explorer.gui.drawing.theme import SMALL, VARIABLE_COLOURS, Scheme, font
from cod_explorer.gui.drawing.typeset import from_plain, typeset
from cod_explorer.wording.notation import LATEX

LINE = 20  # the height of a line
_SWATCH, _GAP, AFTER_KEY, _MATH_SIZE = 13, 4, 11, 14
_NUMBERS_WRITTEN_FROM = 34  # the side of a cell that holds any number in readable digits
_SAMPLE_BARS = (0.55, 1, 0.3)


class Key(NamedTuple):
    """A sample tile, and its meaning in words or as a formula."""

    code: int
    words: str = ""
    latex: str = ""

    @property
    def width(self) -> float:
        return bool(self.code) * (_SWATCH + _GAP) + _text_width(self.words, self.latex) + AFTER_KEY


@lru_cache(maxsize=256)
def _text_width(words: str, latex: str) -> float:
    return QFontMetricsF(font(SMALL)).horizontalAdvance(words) + typeset(latex).width * _MATH_SIZE


def unwritten(picture: Picture, size: QSizeF) -> list[Picture]:
    """Give as much of the picture as needs a key when it has this size. What is written out needs none."""
    cell = QSizeF(size.width() / picture.shape[1], size.height() / picture.shape[0])
    if picture.legend == "numbers":
        return [] if cell.height() >= (_NUMBERS_WRITTEN_FROM if picture.is_graded else OTHERS_FROM) else [picture]
    is_written = cell.height() >= _NUMBERS_WRITTEN_FROM and cell.width() * cell.height() >= 2 * picture.sum_area
    return [replace(picture, sizes=None) if is_written else picture]


def _variable_keys(pictures: Sequence[Picture]) -> list[Key]:
    names = {x.first_colour + i: name for x in reversed(pictures) for i, name in enumerate(x.variables[:1000])}
    keys = [Key(int(colours.term_codes(i)), latex=LATEX.name(names[i])) for i in sorted(names)[:VARIABLE_COLOURS]]
    return keys if len(names) == len(keys) else [*keys, Key(0, "… (colours repeat)")]


def _mark_keys(pictures: Sequence[Picture]) -> list[Key]:
    if not (designs := [picture for picture in pictures if picture.variables]):
        return []
    marks, first = reduce(or_, (x.marks for x in designs)), int(colours.term_codes(designs[0].first_colour))
    meanings = (colours.NEGATIVE, "negated"), (colours.CONJUGATE, "conjugated")
    keys = [Key(first | mark, words) for mark, words in meanings if marks & mark]
    if any(picture.sizes for picture in designs):
        keys.append(Key(int(colours.sum_codes(0, 1, 1)), "sizes in a sum"))
    if framed := next((x for x in designs if x.marks & colours.DIFFERS), None):
        last = int(colours.term_codes(framed.first_colour + len(framed.variables) - 1))
        block = framed.blocks[0].label.removesuffix("⁻") if framed.blocks else ""
        keys.append(Key(last | colours.DIFFERS, latex=from_plain(f"{block} ≠ {block}⁻" if block else "differs")))
    return keys


def _number_keys(pictures: Sequence[Picture]) -> list[Key]:
    if not (numbers := [picture for picture in pictures if picture.legend == "numbers"]):
        return []
    is_real = all(picture.is_real for picture in numbers)
    phases = {1: "+1", -1: "-1"} if is_real else {1: "+1", 1j: r"+\mathrm{i}", -1: "-1", -1j: r"-\mathrm{i}"}
    keys = [Key(int(colours.phase_codes(np.array(z), 1)), latex=latex) for z, latex in phases.items()]
    if not any(picture.is_graded or picture.peak != 1 for picture in numbers):
        return keys
    if is_real:
        keys = [Key(key.code, words) for key, words in zip(keys, ("positive", "negative"))]
    return [*([] if is_real else [Key(0, "phase")]), *keys, Key(0, "faint is near 0")]


def lines_of(pictures: Sequence[Picture], width: float, names_variables: bool = True) -> list[list[Key]]:
    lines: list[list[Key]] = []
    for group in (
        _variable_keys(pictures) if names_variables else [],
        _mark_keys(pictures),
        _number_keys(pictures),
    ):
        if group and (not lines or sum(x.width for x in lines[-1] + group) > width):
            lines.append([])
        for key in group:
            if lines[-1] and sum(x.width for x in lines[-1]) + key.width > width:
                lines.append([])
            lines[-1].append(key)
    return lines


def _draw_swatch(painter: QPainter, cell: QRectF, code: int, scheme: Scheme) -> None:
    if not colours.is_sum(code):
        return tiles.draw_tile(painter, cell, code, scheme)
    painter.fillRect(cell, scheme.colour("shade"))
    width = cell.width() / len(_SAMPLE_BARS)
    for i, share in enumerate(_SAMPLE_BARS):
        bar = QRectF(cell.left() + i * width, cell.bottom(), width, -share * cell.height()).normalized()
        painter.fillRect(bar, QColor(scheme.tile(i)))


def draw_legend(painter: QPainter, area: QRectF, lines: list[list[Key]], scheme: Scheme) -> None:
    painter.save()
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    painter.setFont(font(SMALL))
    for number, line in enumerate(lines):
        x, y = (
            int(area.center().x() - (sum(key.width for key in line) - AFTER_KEY) / 2),
            int(area.top() + number * LINE),
        )
        for key in line:
            start = x + bool(key.code) * (_SWATCH + _GAP)
            if key.code:
                _draw_swatch(painter, QRectF(x, y + (LINE - _SWATCH) // 2, _SWATCH, _SWATCH), key.code, scheme)
            painter.setPen(scheme.colour("faint"))
            painter.drawText(QRectF(start, y, key.width, LINE), Qt.AlignmentFlag.AlignVCenter, key.words)
            typeset(key.latex).draw(painter, QPointF(start, y + 0.7 * LINE), _MATH_SIZE, scheme.role["ink"])
            x += round(key.width)
    painter.restore()
