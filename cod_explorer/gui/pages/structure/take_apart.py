"""The button, the steps and the slider of Take Apart."""

import math
import time
from collections.abc import Callable
from functools import partial

from PySide6.QtCore import Qt, QTimer, Signal
from PySide6.QtGui import QHideEvent
from PySide6.QtWidgets import QSlider, QWidget

from cod_explorer.gui.pages.structure import timeline
from cod_explorer.gui.pages.structure.timeline import Moment, Timeline
from cod_explorer.gui.state.jobs import Jobs
from cod_explorer.gui.widgets import controls
from cod_explorer.gui.widgets.look import look
from cod_explorer.wording.equation import Equation

TICKS = 60  # places of the slider for each step
_STEP_SECONDS, _LEAST_SECONDS, _MOST_SECONDS = 0.55, 4, 12  # of playing a step, and of playing all
_FRAME_MS = 20
_JOB = "take apart"


class TakeApart(QWidget):
    moved = Signal()

    def __init__(self, jobs: Jobs) -> None:
        super().__init__()
        self.jobs = jobs
        self.equation: Equation | None = None
        self.timeline: Timeline | None = None  # worked out when it is first needed
        self.moment: Moment | None = None  # None while the design is as it stands
        self._started, self._is_drawing, self._labelled = 0.0, False, ("", False)
        self.play = controls.button(
            "", self._toggle, "Watch O turn into its blocks, while U and V turn into I.", "main"
        )
        self.play.setFixedWidth(118)
        self.back = controls.tool("back", "Step back", partial(self._step, -1))
        self.next = controls.tool("next", "Next step", partial(self._step, 1))
        self.slider = QSlider(Qt.Orientation.Horizontal)
        self.slider.setSingleStep(TICKS)
        self.slider.setPageStep(TICKS)
        controls.named(self.slider, "From O to its blocks", "Drag to turn O into its blocks, and back.")
        self.slider.valueChanged.connect(self._draw)
        self.slider.actionTriggered.connect(self.pause)
        self.slider.sliderPressed.connect(self.pause)
        self.timer = QTimer(self, interval=_FRAME_MS)
        self.timer.timeout.connect(self._advance)
        layout = controls.row(self.play, self.back, self.next, (self.slider, 1))
        layout.setSpacing(3)
        self.setLayout(layout)
        self._label_button()

    @property
    def is_done(self) -> bool:
        return self.moment is not None and self.slider.value() == self.slider.maximum()

    def load(self, equation: Equation | None) -> None:
        if equation is self.equation:
            return
        self.rewind()
        self.jobs.drop(_JOB)
        self.equation, self.timeline = equation, None
        self.slider.setMaximum(TICKS)
        if equation:
            controls.enable_unless(self, timeline.obstacle(equation))
            self._label_button()

    def rewind(self) -> None:
        self.pause()
        self.slider.setValue(0)

    def pause(self) -> None:
        if self.timer.isActive():
            self.timer.stop()
            self._label_button()

    def _label_button(self) -> None:
        text, icon = ("Put back", "undo") if self.is_done else ("Take apart", "play")
        if self.timer.isActive():
            text, icon = "Pause", "pause"
        if (text, self.isEnabled()) != self._labelled:
            self._labelled = text, self.isEnabled()
            look().set_icon(self.play, icon, "paper" if self.isEnabled() else "faint")
            controls.relabel([self.play], [text])

    def _when_ready(self, then: Callable[[], None]) -> None:
        def take(found: Timeline) -> None:
            self.timeline, share = found, self.slider.value() / self.slider.maximum()
            self.slider.blockSignals(True)
            self.slider.setMaximum(found.length * TICKS)
            self.slider.setValue(round(share * self.slider.maximum()))
            self.slider.blockSignals(False)
            then()

        if self.timeline:
            then()
        elif self.equation:
            work = partial(timeline.timeline_of, self.equation)
            self.jobs.start(_JOB, "Taking it apart", work, take, lambda error: self.rewind(), quick=True)

    def _toggle(self) -> None:
        if self.timer.isActive():
            self.pause()
            if self.moment and self.moment.shift:  # so that no line is left between two places
                self._step(1)
        elif self.is_done:
            self.rewind()
        else:
            self._when_ready(self._start)

    @property
    def _seconds(self) -> float:
        return min(max(self.slider.maximum() / TICKS * _STEP_SECONDS, _LEAST_SECONDS), _MOST_SECONDS)

    def _start(self) -> None:
        self._started = time.monotonic() - self._seconds * self.slider.value() / self.slider.maximum()
        self.timer.start()
        self._label_button()

    def _advance(self) -> None:
        self.slider.setValue(
            max(1, int((time.monotonic() - self._started) / self._seconds * self.slider.maximum()))
        )
        if self.slider.value() == self.slider.maximum():
            self.pause()

    def _step(self, direction: int) -> None:
        def go() -> None:
            at = self.slider.value() / TICKS
            self.slider.setValue(TICKS * (math.floor(at) + 1 if direction > 0 else math.ceil(at) - 1))

        self.pause()
        self._when_ready(go)

    def _draw(self) -> None:
        """Show the slider's moment.

        A moment that a worker is drawing is never superseded, or slow ones would never show.
        """
        if not (value := self.slider.value()):
            self.jobs.drop(_JOB)
            self._is_drawing = False
            self._show(0, None)
        elif self.timeline is None:
            self._when_ready(self._draw)
        elif self.timeline.is_quick:
            self._show(value, self.timeline.moment(value / TICKS))
        elif not self._is_drawing:
            self._is_drawing = True
            work = partial(self.timeline.moment, value / TICKS)
            self.jobs.start(_JOB, "", work, partial(self._show, value), lambda error: self.rewind())

    def _show(self, value: int, moment: Moment | None) -> None:
        self.moment, self._is_drawing = moment, False
        self._label_button()
        self.moved.emit()
        if value != self.slider.value():
            self._draw()

    def hideEvent(self, event: QHideEvent) -> None:
        self.rewind()
