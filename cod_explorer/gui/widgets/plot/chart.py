"""What a plot shows, with no word on how it is drawn. All texts are plain."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

Numbers = Sequence[float] | np.ndarray
MARKS = ("circle", "square", "diamond", "up", "plus", "cross")  # so that curves differ in more than colour


@dataclass(frozen=True)
class Axis:
    name: str
    log: bool = False  # values that are not positive are then left out
    whole: bool = False  # whether it counts something, and so has ticks at whole numbers only
    reaches: tuple[float, ...] = ()  # values that are in view whatever the data


@dataclass(frozen=True, eq=False)
class Series:
    name: str  # for the legend, which leaves out a series without one
    x: Numbers
    y: Numbers
    colour: int | str = 0  # a place in the palette, or a role such as "ink" or "faint"
    line: Literal["solid", "dashed", "dotted", "none"] = "solid"
    mark: str = ""  # one of MARKS, "down" or "star"
    size: float = 7  # of a mark, in pixels
    hollow: bool = False
    interval: tuple[Numbers, Numbers] | None = None  # the lower and the upper ends of error bars
    tips: Sequence[str] = ()  # what hovering says of each point, in place of its coordinates


@dataclass(frozen=True, eq=False)
class Chart:
    x: Axis
    y: Axis
    series: Sequence[Series] = ()
    square: bool = False  # whether a unit is equally long on both axes
    caption: str = ""  # what all the series share. It stands above the plot.
    legend_inside: bool = False  # whether the curves leave a corner free for the legend
    caveats: Sequence[str] = ()  # sentences that a reader needs. The window shows them, and so must a figure.
