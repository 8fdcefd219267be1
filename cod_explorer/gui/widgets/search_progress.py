"""What the Sizes page and the Complete dialog both show of a search: its controls, its answer and its plot."""

from collections.abc import Callable
from typing import Literal

import numpy as np
from PySide6.QtGui import QPalette
from PySide6.QtWidgets import QLabel, QWidget

from cod_explorer.gui.drawing.theme import HEADLINE, font
from cod_explorer.gui.widgets import controls
from cod_explorer.gui.widgets.flow_layout import captioned
from cod_explorer.gui.widgets.look import look
from cod_explorer.gui.widgets.plot.widget import Axis, Chart, Series
from cod_explorer.model.search.batches import NEAR, Trace
from cod_explorer.model.search.outcome import Outcome
from cod_explorer.model.search.starts import FAMILIES

_LINES: tuple[Literal["solid", "dashed", "dotted"], ...] = ("solid", "dashed", "dotted")  # one for each family
_POINTS = 60  # of a curve: more of them only take longer to draw
_ICON, _SECONDS_WIDTH = 18, 78
# The icon and the colour of each status. Nothing is red, since a size that is ruled out is no mistake.
_MARKS = {
    "exists": ("good", "good"),
    "found": ("good", "good"),
    "ruled out": ("bad", "calm"),
    "not known": ("help", "unsure"),
    "not found": ("help", "unsure"),
}


class Headline(QWidget):
    """An answer in a few words, with the icon and the colour of its status."""

    def __init__(self) -> None:
        super().__init__()
        self.status, self.icon, self.words = "", QLabel(), controls.label(wrap=True)
        self.words.setFont(font(HEADLINE, bold=True))
        self.setLayout(controls.row(self.icon, (self.words, 1)))
        look().changed.connect(self._colour)

    def text(self) -> str:
        return self.words.text()

    def show_answer(self, text: str, status: str = "") -> None:
        self.status = status
        self.words.setText(text)
        self._colour()

    def _colour(self) -> None:
        icon, role = _MARKS.get(self.status, ("", "ink"))
        palette = self.words.palette()
        palette.setColor(QPalette.ColorRole.WindowText, look().colour(role))
        self.words.setPalette(palette)
        self.icon.setVisible(bool(icon))
        if icon:
            self.icon.setPixmap(look().icon(icon, role).pixmap(_ICON))


class SearchControls:
    """The owner lays out `go`, `allowance` and `miss`."""

    def __init__(self, start_or_stop: Callable[[], object], open_miss: Callable[[], object]) -> None:
        self.go = controls.button("Search", start_or_stop, "Look for one from random starts.")
        self.seconds = controls.spin("Time allowed", 1, 9999, 10, lambda: None, "It stops sooner if it succeeds.")
        self.seconds.setSuffix(" s")
        self.seconds.setFixedWidth(_SECONDS_WIDTH)
        self.allowance = captioned("for up to", self.seconds)
        self.miss = controls.button(
            "Nearest miss", open_miss, "Open it in a new tab, to see where it fails.", "link"
        )

    def make_main(self, is_main: bool) -> None:
        """Say whether a search is what the user most likely wants next."""
        if self.go.property("manner") != (manner := "main" if is_main else ""):
            self.go.setProperty("manner", manner)
            self.go.style().polish(self.go)

    def show_state(self, is_offered: bool, is_running: bool, outcome: Outcome | None) -> None:
        name = "Stop" if is_running else "Search" if outcome is None else "Search again"
        self.go.setText(name)
        self.go.setAccessibleName(name)
        self.seconds.setEnabled(not is_running)
        for widget in (self.go, self.allowance):
            widget.setVisible(is_offered)
        self.miss.setVisible(not is_running and outcome is not None and outcome.nearest is not None)


def _thinned(trace: Trace) -> tuple[np.ndarray, np.ndarray]:
    count = len(trace.residuals)
    steps = np.unique(np.geomspace(1, count, _POINTS).round().astype(int)) - 1
    return steps, trace.residuals[steps]


def residual_chart(outcome: Outcome | None) -> Chart:
    """Give one series for each family of starts, in which a gap parts one start from the next."""
    series, traces = [], () if outcome is None else outcome.traces
    for index, family in enumerate(FAMILIES):
        if curves := [_thinned(trace) for trace in traces if trace.family == family]:
            x, y = (np.concatenate([np.append(part, np.nan) for part in axis]) for axis in zip(*curves))
            series.append(Series(family, x, y, index, _LINES[index]))
    if outcome is not None and outcome.best:
        name = "the start that won" if outcome else "the nearest start"
        series.append(Series(name, *_thinned(outcome.best), "ink", mark="circle", size=3))
    axes = Axis("step", whole=True, reaches=(0, 20)), Axis("residual", log=True, reaches=(NEAR, 10))
    return Chart(*axes, series, legend_inside=True)
