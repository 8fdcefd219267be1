"""What stands on a page, and where. Lengths are in points from the top left corner of the page as it is shown."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple

AXIS_HEIGHT = 0.25  # ems above the baseline, where minus signs and fraction bars lie
MINUS_WIDTH = 0.6  # ems


class Box(NamedTuple):
    """A rectangle on the page. `x` and `y` are its centre, and y grows downwards."""

    left: float
    top: float
    right: float
    bottom: float

    @staticmethod
    def around(boxes: Iterable[Box]) -> Box:
        """Give the smallest box that holds all of these."""
        lefts, tops, rights, bottoms = zip(*boxes)
        return Box(min(lefts), min(tops), max(rights), max(bottoms))

    @property
    def width(self) -> float:
        return self.right - self.left

    @property
    def height(self) -> float:
        return self.bottom - self.top

    @property
    def x(self) -> float:
        return (self.left + self.right) / 2

    @property
    def y(self) -> float:
        return (self.top + self.bottom) / 2

    def grown(self, across: float, down: float) -> Box:
        """Move the sides outwards by `across`, and the top and the bottom by `down`. Either may be negative."""
        return Box(self.left - across, self.top - down, self.right + across, self.bottom + down)

    def holds_centre_of(self, other: Box) -> bool:
        return self.left <= other.x <= self.right and self.top <= other.y <= self.bottom

    def overlap(self, other: Box) -> Box | None:
        """Give the part that the two boxes share, or None if that has no area."""
        shared = Box(*map(max, self[:2], other[:2]), *map(min, self[2:], other[2:]))
        return shared if shared.width > 0 and shared.height > 0 else None


@dataclass(frozen=True)
class Glyph:
    """A character of a font, or a blot of ink that may be one."""

    character: str  # what the PDF says that it is, or "" if it does not say
    box: Box  # around its ink
    baseline: float
    size: float  # of its font, or 0 if that is unknown
    font: str
    shape: str  # the same for all glyphs that look the same
    handle: object = None  # PDFium's object that draws it


@dataclass(frozen=True)
class PrintedMatrix:
    """A matrix as it was found on a page. Its text can be trusted only if there is no `problem`."""

    page: int  # from 1
    box: Box  # around its brackets, with the factor and the exponent that were read
    text: str  # LaTeX
    shape: tuple[int, int] | None  # its rows and columns, if they could be told
    problem: str = ""
    equation: str = ""  # the number that is printed beside it, without parentheses
    notes: tuple[str, ...] = ()
    shapes: tuple[tuple[str, Box], ...] = ()  # each that only the user can name, with one place where it stands

    @property
    def place(self) -> str:
        return f"page {self.page}" + (f", equation ({self.equation})" if self.equation else "")


def separate_runs(intervals: Iterable[tuple[float, float]], least_gap: float) -> list[tuple[float, float]]:
    """Merge intervals into runs, from left to right, that are at least this far apart."""
    runs: list[tuple[float, float]] = []
    for start, stop in sorted(intervals):
        if runs and start - runs[-1][1] < least_gap:
            runs[-1] = runs[-1][0], max(runs[-1][1], stop)
        else:
            runs.append((start, stop))
    return runs
