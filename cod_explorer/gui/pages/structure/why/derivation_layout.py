"""Where the steps of the Why view lie in a given width. Long formulas break into lines."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from PySide6.QtCore import QRectF
from PySide6.QtGui import QFontMetricsF

from cod_explorer.gui.drawing.boxes import Box
from cod_explorer.gui.drawing.theme import SMALL, font
from cod_explorer.gui.pages.structure.why.derivations import Join, Piece, Step, Steps

LANE = 9  # pixels from one bracket to the next
_LABEL_GAP, _COLUMN_GAP = 12, 34  # pixels
_PADDING, _LEADING, _INDENT, _RULE_GAP = 0.16, 0.2, 1.0, 0.5  # ems
_ASCENT, _DESCENT = 0.8, 0.38  # the least of a line, in ems: that of a letter with both indices
_WIDEST_LEFT = 0.45  # the share of the width up to which the left parts get a column of their own
_SHORT_SIDE = 0.25  # the share of a line up to which one side of an equation is not worth a line of its own
_RELATIONS = ("=", r"\approx")


class Placed(NamedTuple):
    piece: Piece
    area: QRectF  # as high as its line
    start: float  # of its ink, from the left of the view
    baseline: float
    size: float


class Bracket(NamedTuple):
    join: Join
    x: float
    ends: list[tuple[float, float]]  # where each of its arms meets a step


@dataclass
class Layout:
    pieces: list[Placed] = field(default_factory=list)
    labels: list[tuple[str, float, float]] = field(default_factory=list)  # with the start of each baseline
    rules: list[float] = field(default_factory=list)
    brackets: list[Bracket] = field(default_factory=list)
    width: float = 0  # of the formulas
    height: float = 0


def source_of(piece: Piece) -> str:
    """Give the LaTeX to typeset. A sign that continues a formula gets the space of an operator."""
    return "{}" + piece.latex if piece.latex.startswith(("+ ", "- ", r"\cdot ")) else piece.latex


def _lanes(joins: Sequence[Join]) -> list[int]:
    """Give each bracket the innermost lane in which it overlaps no other, the shorter ones first."""
    lanes: dict[Join, int] = {}
    for join in sorted(joins, key=lambda x: x.steps[-1] - x.steps[0]):
        taken = {i for x, i in lanes.items() if x.steps[0] <= join.steps[-1] and join.steps[0] <= x.steps[-1]}
        lanes[join] = min(set(range(len(taken) + 1)) - taken)
    return [lanes[join] for join in joins]


class Arranger:
    """Lays out steps whose pieces are typeset already, at `em` pixels to the em."""

    def __init__(self, content: Steps, boxes: Mapping[Piece, Box], em: float) -> None:
        self.steps, self.joins, self.boxes, self.em = content.steps, content.joins, boxes, em
        self.widths = {x: em * (box.width + 2 * _PADDING * (x.monomial is not None)) for x, box in boxes.items()}
        metrics = QFontMetricsF(font(SMALL))
        labels = [metrics.horizontalAdvance(step.label) + _LABEL_GAP for step in self.steps if step.label]
        self.margin = max(labels, default=0.0)
        self.left = max((self._width(step.left) for step in self.steps), default=0.0)

    def _width(self, pieces: Sequence[Piece]) -> float:
        return sum(map(self.widths.__getitem__, pieces))

    def in_columns(self, width: float) -> Layout:
        """Put short steps side by side, in as many columns as fit."""
        each = self.left + max((self._width(step.right) for step in self.steps), default=0.0) + _COLUMN_GAP
        count = max(1, int((width + _COLUMN_GAP) // each))
        down, layout = max(1, math.ceil(len(self.steps) / count)), Layout()
        for column, first in enumerate(range(0, len(self.steps), down)):
            y = 0.0
            for step in self.steps[first : first + down]:
                y = self._place(layout, step, column * each + self.left, width, y)
            layout.height = max(layout.height, y)
        return layout

    def stacked(self, width: float) -> Layout:
        """Put each step beneath the last, with the brackets at their right."""
        lanes, layout, ends = _lanes(self.joins), Layout(), []
        limit = width - LANE * (max(lanes) + 2 if lanes else 0)
        is_aligned = self.left <= _WIDEST_LEFT * width
        for step in self.steps:
            if step.is_ruled:
                layout.rules.append(layout.height + (_RULE_GAP - _LEADING) * self.em / 2)
                layout.height += _RULE_GAP * self.em
            shown = step if is_aligned else step._replace(left=(), right=step.left + step.right)
            layout.height = self._place(layout, shown, self.margin + self.left * is_aligned, limit, layout.height)
            last = layout.pieces[-1].area
            ends.append((last.right(), last.center().y()))
        bottom = max((y for _, y in ends[:-1]), default=0.0)  # the total is not in the way of a bracket
        first = max((x.area.right() for x in layout.pieces if x.area.top() < bottom), default=0.0) + 1.5 * LANE
        for join, lane in zip(self.joins, lanes):
            layout.brackets.append(Bracket(join, first + lane * LANE, [ends[i] for i in join.steps]))
        return layout

    def _lines(self, pieces: Sequence[Piece], room: float) -> list[tuple[float, list[Piece]]]:
        """Break a formula that is too long, before each relation and where the room ends. Each has its indent."""
        is_long, used = self._width(pieces) > room, 0.0
        lines: list[tuple[float, list[Piece]]] = [(0.0, [])]
        for piece in pieces:
            width, line = self.widths[piece], lines[-1][1]
            is_relation = piece.latex.startswith(_RELATIONS)
            starts_a_side = is_relation and used > _SHORT_SIDE * room
            has_term = any(x.latex not in _RELATIONS for x in line)
            if is_long and has_term and (starts_a_side or used + width > room):
                used = 0.0 if is_relation else _INDENT * self.em
                lines.append((used, []))
            lines[-1][1].append(piece)
            used += width
        return lines

    def _place(self, layout: Layout, step: Step, middle: float, limit: float, y: float) -> float:
        """Place a step with its right part from `middle` on, and return where the next one starts."""
        for number, (indent, line) in enumerate(self._lines(step.right, limit - middle)):
            # A piece cannot break, so one that is wider than the view shrinks.
            scale = min(1.0, max(limit - middle - indent, self.em) / self._width(line))
            left = step.left if number == 0 else ()
            boxes = [self.boxes[piece] for piece in (*left, *line)]
            ascent = self.em * (max(_ASCENT, *(box.ascent for box in boxes)) + _PADDING)
            height = ascent + self.em * (max(_DESCENT, *(box.descent for box in boxes)) + _PADDING / 2)
            if number == 0 and step.label:
                layout.labels.append((step.label, 0.0, y + ascent))
            x = middle + indent - self._width(left)
            for piece, share in [*((piece, 1.0) for piece in left), *((piece, scale) for piece in line)]:
                size, area = share * self.em, QRectF(x, y, share * self.widths[piece], height)
                start = x + size * _PADDING * (piece.monomial is not None)
                layout.pieces.append(Placed(piece, area, start, y + ascent, size))
                x = area.right()
            layout.width, y = max(layout.width, x), y + height + _LEADING * self.em
        return y
