"""Accounts for all the ink in an area, so that nothing that a reader would see is passed over in silence.

The area is rendered with its glyphs and without them. Ink that remains without them, or that lies outside their
boxes, was drawn in some other way. An overline is such ink, and so it vanishes from copied text.
"""

from collections.abc import Container, Iterable
from typing import NamedTuple

import numpy as np
from scipy import ndimage

from cod_explorer.formats.pdf import limits, shapes
from cod_explorer.formats.pdf.alphabet import MINUS, ROOT, plain_form
from cod_explorer.formats.pdf.geometry import Box, Glyph
from cod_explorer.formats.pdf.page import Page

_SCALE = 5  # pixels to the point, at which an overline of 0.4 points is two pixels thick
_FAINT = 20  # grey levels by which a thin stroke must differ from both its sides
_STRONG = 110  # grey levels by which any other ink must differ from the paper
_THICKEST_RULE = 1.3  # points
_SLACK = 0.5  # points by which a glyph's ink may leave its box
_LEAST_LENGTH = 2.5  # of a bar, in units of its thickness
_LARGEST_LETTER = 20  # points
_REACH = 0.36  # ems from a letter to what is attached to it
_SMALL_MARK = 0.38  # ems, which a star is not taller than
_MOST_WAVE = 0.07  # points, as a standard deviation along a straight stroke
_SPECK = 3  # pixels, which smoothing may leave beside a glyph
_TABLE_RULE = 0.97  # the share of the entries' width, or height, that a rule of a table runs along


class Ink(NamedTuple):
    glyphs: list[Glyph]  # those that can be seen. A blot as small as a letter counts as one with no character.
    bars: list[Box]  # thin horizontal strokes: overlines, and the bars of fractions and roots
    blots: list[Box]  # all else

    @property
    def boxes(self) -> list[Box]:
        return [*(glyph.box for glyph in self.glyphs), *self.bars, *self.blots]

    def restricted_to(self, boxes: Container[Box]) -> "Ink":
        glyphs = [glyph for glyph in self.glyphs if glyph.box in boxes]
        return Ink(glyphs, [x for x in self.bars if x in boxes], [x for x in self.blots if x in boxes])


def is_flat(box: Box) -> bool:
    """Tell whether a box has the proportions of a bar or a minus."""
    return box.height <= _THICKEST_RULE and box.width >= _LEAST_LENGTH * box.height


def _is_bar(box: Box, darkness: np.ndarray, scale: float) -> bool:
    """Tell whether a mark is flat and straight. A tilde is flat too, but its stroke goes up and down."""
    if not is_flat(box):
        return False
    solid = darkness[:, darkness.sum(0) > darkness.sum(0).max(initial=0) / 3]
    middles = np.arange(len(solid)) @ solid / solid.sum(0)
    return not len(middles) or bool(middles.std() < _MOST_WAVE * scale)


def ink_in(page: Page, area: Box, table: Box | None = None, brackets: Iterable[Box] = ()) -> Ink:
    """Sort the ink of an area into glyphs, bars and blots.

    `table` is the box around the entries, if there are any. A line that runs right across or down it is a rule of
    the table, and is passed over, unless it lies in one of the `brackets`.
    """
    glyphs = page.glyphs_touching(area)
    scale = min(_SCALE, (limits.MAX_PIXELS / (area.width * area.height)) ** 0.5)
    whole, drawn = (page.render(area, scale, without=hidden).astype(np.int16) for hidden in ([], glyphs))
    left, top = round(area.left * scale), round(area.top * scale)

    def pixels(box: Box) -> tuple[slice, slice]:
        rows = (max(round(y * scale) - top, 0) for y in (box.top, box.bottom))
        columns = (max(round(x * scale) - left, 0) for x in (box.left, box.right))
        return slice(*rows), slice(*columns)

    of_glyphs = abs(whole - drawn)
    changed = of_glyphs > _FAINT
    visible = [glyph for glyph in glyphs if changed[pixels(glyph.box.grown(1 / scale, 1 / scale))].any()]
    for glyph in visible:
        changed[pixels(glyph.box.grown(_SLACK, _SLACK))] = False
    rest = changed | _strokes(drawn, round(_THICKEST_RULE * scale))
    if table:
        _erase_table_rules(rest, *pixels(table), spared=[pixels(box)[1] for box in brackets])
    ink = Ink([], [], [])
    for glyph in visible:  # the place of a bar will tell whether it is an overline or a minus, whatever its name
        if plain_form(glyph.character) != MINUS and _is_bar(glyph.box, of_glyphs[pixels(glyph.box)], scale):
            ink.bars.append(glyph.box)
        else:
            ink.glyphs.append(glyph)
    if rest.any():
        _sort_blots(rest, abs(whole - int(np.median(whole[::4, ::4]))), (left, top), scale, ink)
    return ink


def _sort_blots(marked: np.ndarray, darkness: np.ndarray, corner: tuple[int, int], scale: float, ink: Ink) -> None:
    """Add each connected part of the marked pixels to the ink. The first pixel lies at `corner` on the page."""
    labels, count = ndimage.label(marked, np.ones((3, 3)))
    if count > limits.MAX_BLOTS:
        return ink.blots.append(Box(*np.add([0, 0, *marked.shape[::-1]], corner * 2) / scale))
    blots = {}
    for label, (rows, columns) in enumerate(ndimage.find_objects(labels), 1):
        left, top, right, bottom = np.add([columns.start, rows.start, columns.stop, rows.stop], corner * 2) / scale
        if (own := labels[rows, columns] == label).sum() > _SPECK:
            blots[Box(left, top, right, bottom)] = darkness[rows, columns] * own
    neighbours = [*blots, *(glyph.box for glyph in ink.glyphs)]
    for box, blot in blots.items():
        if _is_bar(box, blot, scale):
            ink.bars.append(box)
        elif bar := _bar_of_root(box, blot, scale, neighbours):
            ink.bars.append(bar)
            ink.glyphs.append(Glyph(ROOT, box._replace(right=bar.left), box.bottom, 0, "", ""))
        elif max(box.width, box.height) < _LARGEST_LETTER and blot.any():
            ink.glyphs.append(Glyph("", box, box.bottom, 0, "", shapes.key_of(blot, scale)))
        else:
            ink.blots.append(box)


def _bar_of_root(box: Box, blot: np.ndarray, scale: float, neighbours: list[Box]) -> Box | None:
    """Find the bar of a root that is drawn in one stroke: the blot's right part, if something is beneath it."""
    depths = len(blot) - (blot[::-1] > 0).argmax(0)
    deep = np.flatnonzero(depths > _THICKEST_RULE * scale)
    if not len(deep) or deep[-1] + 1 == len(depths):
        return None
    bar = Box(box.left + (deep[-1] + 1) / scale, box.top, box.right, box.top + depths[-1] / scale)
    under = bar._replace(bottom=box.bottom)
    has_radicand = any(under.holds_centre_of(x) and x.bottom < box.bottom + _SLACK for x in neighbours if x != box)
    return bar if has_radicand and is_flat(bar) else None


def with_attachments(held: list[Box], others: list[Box], em: float) -> set[Box]:
    """Add to some marks those that continue their formulas: any close beside them, and small ones close above.

    So a minus, a star or an overline is not lost because it lies just outside a bracket's height or a rectangle.
    """
    found, fresh, reach = set(held), held, _REACH * em
    while fresh and (others := [box for box in others if box not in found]):
        left, top, right, bottom = np.array(fresh).T
        fresh = [
            box
            for box in others
            if (
                (box.right > left - reach)
                & (box.left < right + reach)
                & (box.top < bottom)
                & (box.bottom > top - reach * (box.height < _SMALL_MARK * em))
            ).any()
        ]
        found.update(fresh)
    return found


def _strokes(grey: np.ndarray, reach: int) -> np.ndarray:
    """Mark what stands out from the paper, and thin strokes however pale. A shaded cell is neither."""
    contrast = abs(grey - int(np.median(grey[::4, ::4])))
    marked = contrast > _STRONG
    if len(grey) > 2 * reach:
        sides = np.maximum(contrast[: -2 * reach], contrast[2 * reach :])
        marked[reach:-reach] |= contrast[reach:-reach] - sides > _FAINT
    return marked


def _erase_table_rules(ink: np.ndarray, rows: slice, columns: slice, spared: list[slice]) -> None:
    """Erase the lines that run past all the entries, which span these rows and columns of pixels.

    An upright stroke in the `spared` columns stays whole, even where a rule meets it.
    """
    if not ink[rows, columns].size:
        return
    across = ink[:, columns].mean(1) > _TABLE_RULE
    down = ndimage.binary_dilation(ink[rows].mean(0) > _TABLE_RULE)
    for bracket in spared:
        down[bracket] = False
    ink[:, down] = False
    for (rule,) in ndimage.find_objects(ndimage.label(across)[0]):
        ink[rule] &= ink[max(rule.start - 1, 0)] & ink[min(rule.stop, len(ink) - 1)]
