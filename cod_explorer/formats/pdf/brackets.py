"""Finds pairs of tall brackets in the rendered page. Fonts build them from pieces whose codes tell nothing."""

from typing import NamedTuple

import numpy as np
from scipy import ndimage

from cod_explorer.formats.pdf import limits
from cod_explorer.formats.pdf.geometry import Box, separate_runs
from cod_explorer.formats.pdf.page import Page

Directions = dict[Box, int]  # for each bracket, 1 if it opens and −1 if it closes
_SCALE = 2  # pixels to the point, at which nearly all brackets are apart from their entries
_FINE_SCALE = 5  # for a second look at those that are not
_MID_GREY = 127  # Paper that is darker has light ink.
_CONTRAST = 48  # grey levels from the paper. A hairline that is spread over two pixels has about 100.
_LEAST_HEIGHT = 11.5  # points. The parentheses of running text are lower, and those of a small matrix are not.
_TWO_LINES = 18  # points of height, above which a bracket surely spans two lines
_LEAST_RULE = 16  # points, which no bracket's arm reaches
_MOST_WIDTH_SHARE, _MOST_WIDTH = 0.45, 24  # of a bracket: as a share of its height, and in points
_END = 0.06  # the share of the height at each end, where a bracket reaches inwards
_MISMATCH = 1.5  # points by which the tops of a pair may differ, and their bottoms
_BLUR = 0.8  # points by which a bracket's box may be off at _SCALE


class Pair(NamedTuple):
    """An opening bracket and the closing one that answers it."""

    opening: Box
    closing: Box

    @property
    def box(self) -> Box:
        return Box.around(self)

    def owns(self, ink: Box) -> bool:
        """Tell whether this ink is a piece of a bracket. Each reaches the outer edge, and no entry does."""
        is_within = any(x.left - _BLUR <= ink.left and ink.right <= x.right + _BLUR for x in self)
        return is_within and min(abs(ink.left - self.opening.left), abs(ink.right - self.closing.right)) < _BLUR


def find_pairs(page: Page) -> list[Pair]:
    """Give each opening bracket with the closing one of the same height that answers it."""
    found = _brackets_in_pixels(page, page.box, _SCALE)
    found |= _not_yet_known(_brackets_in_glyphs(page), found)
    # The partner of a lone bracket may have run together with an entry, and be apart from it in a finer picture.
    # If it touches the bar of a root, it is apart only in a picture of the glyphs alone.
    for glyphs_only in (False, True):
        paired = {box for pair in _pairs_among(found) for box in pair}
        lone = [(box.top, box.bottom) for box in found if box not in paired and box.height > _TWO_LINES]
        for top, bottom in separate_runs(lone, 0):
            band = Box(0, top - 1, page.box.right, bottom + 1)
            if band.width * band.height * _FINE_SCALE**2 < limits.MAX_PIXELS:
                found |= _not_yet_known(_brackets_in_pixels(page, band, _FINE_SCALE, glyphs_only), found)
    return _pairs_among(found)


def _not_yet_known(brackets: Directions, known: Directions) -> Directions:
    return {box: x for box, x in brackets.items() if not any(other.holds_centre_of(box) for other in known)}


def _pairs_among(brackets: Directions) -> list[Pair]:
    """Go from left to right, and pair each closing bracket with the last open one that is level with it."""
    pairs: list[Pair] = []
    waiting: list[Box] = []
    for box, direction in sorted(brackets.items()):
        if direction > 0:
            waiting.append(box)
        elif opening := next((x for x in reversed(waiting) if _are_level(x, box)), None):
            waiting.remove(opening)
            pairs.append(Pair(opening, box))
    return pairs


def _brackets_in_pixels(page: Page, area: Box, scale: int, glyphs_only: bool = False) -> Directions:
    """Find the connected pieces of ink in an area that are tall, narrow and shaped like a bracket.

    With `glyphs_only`, lines and other drawn ink are left out first.
    """
    grey = page.render(area, scale)
    paper = int(np.median(grey[::8, ::8]))
    ink = grey < paper - _CONTRAST if paper > _MID_GREY else grey > paper + _CONTRAST
    if glyphs_only:
        drawn = page.render(area, scale, without=page.glyphs_touching(area))
        ink &= abs(grey.astype(np.int16) - drawn) > _CONTRAST
    ink[1:-1] |= ink[:-2] & ink[2:]  # the pieces of a bracket may not quite meet
    ink &= ~_ruled_lines(ink, scale)
    labels, found = ndimage.label(ink, np.ones((3, 3)))[0], {}
    for label, (rows, columns) in enumerate(ndimage.find_objects(labels), 1):
        height, width = (rows.stop - rows.start) / scale, (columns.stop - columns.start) / scale
        is_tall = height >= _LEAST_HEIGHT and width <= min(_MOST_WIDTH_SHARE * height, _MOST_WIDTH)
        if is_tall and (direction := _direction(labels[rows, columns] == label)):
            left, top = area.left + columns.start / scale, area.top + rows.start / scale
            found[Box(left, top, left + width, top + height)] = direction
    return found


def _ruled_lines(ink: np.ndarray, scale: int) -> np.ndarray:
    """Mark the long level lines that may join the brackets of a partitioned matrix, but not their crossings."""
    length, marked = _LEAST_RULE * scale + 1, np.zeros_like(ink)
    steps = range(0, length, 2 * scale)
    rows = np.logical_and.reduce([ink[:, i : i - length] for i in steps]).any(1)  # a quick sieve
    marked[rows] = ndimage.grey_opening(ink[rows], (1, length))
    marked[scale:-scale] &= ~(ink[: -2 * scale] & ink[2 * scale :])
    return marked


def _brackets_in_glyphs(page: Page) -> Directions:
    """Find the tall brackets that are one glyph each, which Word sets so close that they may touch an entry."""
    text, boxes = page.characters
    tall = ((Box(*boxes[i].tolist()), text[i]) for i in np.flatnonzero(boxes[:, 3] - boxes[:, 1] > _TWO_LINES))
    return {box: 1 if character in "([" else -1 for box, character in tall if character in "([])"}


def _are_level(first: Box, second: Box) -> bool:
    return max(abs(first.top - second.top), abs(first.bottom - second.bottom)) <= _MISMATCH


def _direction(blot: np.ndarray) -> int:
    """Give 1 for a bracket or parenthesis that opens, −1 for one that closes, and 0 for any other blot.

    A bracket is one stroke in each row of pixels, and both its ends reach to the same side of its middle half.
    """
    height, width = blot.shape
    starts, stops = blot.argmax(1), width - blot[:, ::-1].argmax(1)
    if (stops - starts != blot.sum(1)).mean() > _END:
        return 0
    if abs(int(starts[height // 2]) - int(starts[3 * height // 8])) > max(1, width / 5):  # the point of a brace
        return 0
    end, middle = max(round(_END * height), 2), slice(height // 4, -(height // 4))
    for direction, reach in ((1, stops), (-1, -starts)):
        if min(reach[:end].max(), reach[-end:].max()) > reach[middle].max():
            return direction
    return 0
