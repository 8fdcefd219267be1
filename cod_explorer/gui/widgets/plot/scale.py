"""The range of a chart's axis, and its ticks. A logarithmic axis is a linear one in log₁₀."""

import math
from typing import NamedTuple

import numpy as np

from cod_explorer.gui.widgets.plot.chart import Axis, Chart, Numbers
from cod_explorer.model.core.names import superscripted
from cod_explorer.model.core.phrases import figure

_MARGIN = 0.04  # around the data, as a share of its range


def drawn(axis: Axis, values: Numbers) -> np.ndarray:
    """Give the places of values along the axis, with NaN for those that a logarithmic one leaves out."""
    values = np.asarray(values, float)
    return np.log10(np.where(values > 0, values, np.nan)) if axis.log else values


def span(chart: Chart, name: str) -> list[float]:
    """Give the range of the axis "x" or "y" that shows all the data, as drawn."""
    axis: Axis = getattr(chart, name)
    values = [axis.reaches, *(getattr(series, name) for series in chart.series)]
    if name == "y":
        values += [series.interval[1] for series in chart.series if series.interval]
    places = np.concatenate([drawn(axis, part) for part in values])
    places = places[np.isfinite(places)]
    low, high = (places.min(), places.max()) if len(places) else (0, 1)
    margin = _MARGIN * (high - low) if high - low > 1e-9 * abs(high) else 0.5
    return [low - margin, high + margin]


class Scale(NamedTuple):
    axis: Axis
    low: float  # as drawn
    high: float

    @property
    def length(self) -> float:
        return max(self.high - self.low, 1e-12)

    def share(self, places: np.ndarray | float) -> np.ndarray:
        return (np.asarray(places) - self.low) / self.length

    def widened(self, length: float) -> "Scale":
        middle = (self.low + self.high) / 2
        return Scale(self.axis, middle - length / 2, middle + length / 2)

    def ticks(self, most: float) -> list[tuple[float, str]]:
        """Give about this many places or fewer, at round numbers or at powers of ten, each with its text."""
        (axis, low, high), least = self, self.length / max(most, 1)
        if axis.log and high - low > 1:
            step = max(1, math.ceil(least))
            powers = [x * step for x in range(math.ceil(low / step), math.floor(high / step) + 1)]
            return [(x, _plain(10.0**x, 6) if axis.whole or not x else f"10{superscripted(x)}") for x in powers]
        if axis.log:
            least, low, high = least * math.log(10) * 10**high, 10**low, 10**high
        least = max(least, 1) if axis.whole else least
        unit = 10.0 ** math.floor(math.log10(least))
        spacing = next(unit * factor for factor in (1, 2, 5, 10) if unit * factor >= least)
        values = np.arange(math.ceil(low / spacing), math.floor(high / spacing) + 1) * spacing
        return [(place, _plain(x, 10)) for place, x in zip(drawn(axis, values).tolist(), values.tolist())]

    def minor_ticks(self, most: float) -> list[float]:
        """Give the places of 2 to 9 times each power of ten, if each power has a tick."""
        if not (self.axis.log and 1 < self.length <= most):
            return []
        powers = range(math.floor(self.low), math.ceil(self.high))
        return [x for power in powers for k in range(2, 10) if self.low < (x := power + math.log10(k)) < self.high]


def _plain(value: float, digits: int) -> str:
    return figure(value, digits).replace("-", "−")
