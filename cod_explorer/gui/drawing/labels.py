"""Chooses how the cells in view are written, and how large."""

from collections.abc import Sequence
from functools import lru_cache

import numpy as np

from cod_explorer.gui.drawing import colours
from cod_explorer.gui.drawing.cell_text import Spellings
from cod_explorer.gui.drawing.pictures import Picture
from cod_explorer.gui.drawing.tiles import Label
from cod_explorer.gui.drawing.typeset import typeset

SMALLEST = 9.4  # the least size of text that can be read: in pixels, or 7 points in a figure
_COMFORTABLE, _LARGEST = 14, 32
_SHARE_OF_CELL = 0.32  # the size of text in a large cell
_SHARE_OF_WIDTH = 0.8  # that a long entry takes of its cell, unless it would then be hard to read
_MOST_CONTRAST = 1.2  # between the largest text of a picture and its smallest
TERMS_FROM, OTHERS_FROM = 15, 22  # the least height of a cell for a lone term, and for a sum or a number
_SAMPLED_ROWS, _SAMPLED_COLUMNS = 16, 8  # whose entries decide how wide the cells should be
_WIDEST_ENTRY = 16  # ems
_MOST_AREA_ACROSS = 8000  # square pixels of the sums of a row. With more they are bars, which need no width.


def _size(latex: str, width: int, height: int) -> float:
    box, margin = typeset(latex, tight=True), min(1 + width // 12, width / 10)
    roomy = min(_SHARE_OF_CELL * min(width, height), _SHARE_OF_WIDTH * width / max(box.width, 0.1))
    most = min(max(_COMFORTABLE, roomy), _LARGEST)
    return min((width - margin) / max(box.width, 0.1), (height - 1) / max(box.height, 0.1), most)


@lru_cache(maxsize=4096)
def _fitting(spellings: Spellings, width: int, height: int) -> Label | None:
    """Take the first spelling that reads comfortably, or else the one that can be largest."""
    for texts in spellings:
        labels = []
        for latex in texts:
            labels.append(Label(latex, round(4 * _size(latex, width, height)) / 4))
            if labels[-1].size >= _COMFORTABLE - 1:
                return labels[-1]
        if labels and (best := max(labels, key=lambda label: label.size)).size >= SMALLEST:
            return best
    return None


def labels_of(
    picture: Picture, cells: Sequence[tuple[int, int, int]], width: int, height: int, even: bool = False
) -> list[Label | None]:
    """Give a label for each (row, column, code).

    Numbers are labelled all or none, or a few would stand out. So are lone terms in small cells.
    With `even`, as on paper, short entries are hardly larger than long ones, however small those are.
    """
    found: list[Label | None] = [None] * len(cells)
    if min(width, height) < TERMS_FROM:
        return found
    has_room = min(width, height) >= OTHERS_FROM
    has_room_for_sums = has_room and width * height >= picture.sum_area  # or else trying is slow, and in vain
    for i, (r, c, code) in enumerate(cells):
        if has_room_for_sums if colours.is_sum(code) else has_room or not colours.is_number(code):
            found[i] = _fitting(picture.spellings(r, c), width, height)
        if not found[i] and (picture.legend == "numbers" or (colours.is_term(code) and not has_room)):
            return [None] * len(cells)
    distinct = {label for label in found if label}
    most = _MOST_CONTRAST * min((label.size for label in distinct), default=0)
    alike = {
        label: Label(label.latex, min(label.size, most if even else max(most, _COMFORTABLE))) for label in distinct
    }
    return [label and alike[label] for label in found]


def wanted_width(picture: Picture) -> float:
    """Give the width of a cell in which the entries of a narrow design read comfortably, or 0 for a wide one."""
    p, n = picture.shape
    if picture.legend != "variables" or n > _SAMPLED_COLUMNS or picture.sum_area * n > _MOST_AREA_ACROSS:
        return 0
    cells = np.argwhere(picture.raster.window((0, min(p, _SAMPLED_ROWS)), (0, n), (1, 1))).tolist()
    texts = {text for r, c in cells for text in picture.spellings(r, c).whole[:1]}
    ems = max((typeset(text, tight=True).width for text in texts), default=0)
    return min(ems, _WIDEST_ENTRY) * (_COMFORTABLE + 1) * 1.08 + 4
