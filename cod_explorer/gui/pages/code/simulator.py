"""Holds the curves, and brings all that are ticked to the chosen points and precision."""

from collections.abc import Callable, Sequence
from functools import partial
from itertools import count
from pathlib import Path
from typing import NamedTuple

from PySide6.QtCore import QObject, QTimer, Signal

from cod_explorer.gui.pages.code.curve_chart import ChartedCurve, ExactCurve, curve_chart, exact_curves
from cod_explorer.gui.pages.code.curves import PlottedCurve, SourceTab, names_of, restored
from cod_explorer.gui.pages.code.link_settings import LinkSettings
from cod_explorer.gui.persistence.curve_files import read_curves
from cod_explorer.gui.persistence.session import Session
from cod_explorer.gui.state.document import Document
from cod_explorer.gui.state.jobs import Stopped
from cod_explorer.gui.state.workspace import Workspace
from cod_explorer.model.core.design import Design
from cod_explorer.model.core.errors import DesignError
from cod_explorer.model.core.threads import cores
from cod_explorer.model.link import compiling, runs
from cod_explorer.model.link.code import as_meant
from cod_explorer.model.link.runs import Run
from cod_explorer.model.link.settings import Link, StoppingRule, decibels
from cod_explorer.model.link.simulate import HOUR, USUAL_SNR, SnrPoints, TooSlow

_SIMULATING, _COMPILING, _READING = "simulation", "compiling", "reading curves"  # the keys of jobs
_REDRAW = 150  # ms


class CurveRequest(NamedTuple):
    """A curve that the user has asked for. A worker builds its design."""

    name: str
    build: Callable[[], Design]
    link: Link
    seed: int
    source: SourceTab | None = None
    replaces: PlottedCurve | None = None  # which is unticked once this one begins


class _Task(NamedTuple):
    curve: PlottedCurve
    snr: list[float]
    exact: ExactCurve


class Batch(NamedTuple):
    """The curves that are simulated side by side."""

    tasks: list[_Task]
    made: list[tuple[CurveRequest, PlottedCurve]]
    stopping_rule: StoppingRule
    seconds: float  # as forecast
    left_out: list[str]  # why some designs are not among them


def _read(folder: Path, link: Link) -> tuple[list[PlottedCurve], list[str]]:
    """Read the stored curves. A first chart is made here too, so that the window need not wait for its tables."""
    curve_chart([], link, "ber", per_bit=False, span=decibels(USUAL_SNR))
    return read_curves(folder, restored)


def _curve_for(
    wanted: CurveRequest, known: list[PlottedCurve], at: SnrPoints, stopping_rule: StoppingRule
) -> PlottedCurve:
    """Find the curve of this name, design and link among those that are known, or else make it."""
    design = as_meant(wanted.build())
    for curve in known:
        run = curve.run
        if (curve.name, run.link, run.seed) == (wanted.name, wanted.link, wanted.seed) and run.design == design:
            return curve
    run = Run(design, wanted.link, wanted.seed)
    snr, old = at.points(run), bool(wanted.replaces and wanted.replaces.old)
    return PlottedCurve(wanted.name, run, snr, exact_curves(run, snr), stopping_rule, old=old)


def _batch(
    known: list[PlottedCurve], wanted: list[CurveRequest], at: SnrPoints, stopping_rule: StoppingRule
) -> Batch:
    made: list[tuple[CurveRequest, PlottedCurve]] = []
    left_out = []
    for request in wanted:
        try:
            made.append((request, _curve_for(request, known + [curve for _, curve in made], at, stopping_rule)))
        except DesignError as error:
            left_out.append(f"{request.name} was left out. {error}")
    replaced = {request.replaces for request, _ in made}
    curves = dict.fromkeys([*(x for x in known if x.visible and x not in replaced), *(x for _, x in made)])
    tasks = [_Task(x, at.points(x.run), exact_curves(x.run, at.points(x.run))) for x in curves]
    seconds = runs.forecast([(x.curve.run, x.snr) for x in tasks], stopping_rule, cores())
    return Batch(tasks, made, stopping_rule, seconds, left_out)


class Simulator(QObject):
    changed = Signal()

    def __init__(self, workspace: Workspace, parent: QObject) -> None:
        super().__init__(parent)
        self.workspace, self.settings = workspace, LinkSettings.of(workspace)
        self.curves: list[PlottedCurve] = []
        self.removed: list[PlottedCurve] = []  # in this run, so that a slip of the mouse loses nothing
        self.batch: Batch | None = None  # that is under way, or else waits for the user's leave
        self.running = self.is_ready = self._counting = False
        self.remarks: list[str] = []
        self.unreadable: list[str] = []  # a sentence on each stored curve that did not come back
        self._wanted: list[CurveRequest] = []
        self._files = Session.of(workspace).curve_files
        self._timer = QTimer(self, interval=_REDRAW)
        self._timer.timeout.connect(self.changed)
        self.changed.connect(self._files.store_soon)
        workspace.jobs.changed.connect(self._follow_jobs)
        workspace.removed.connect(self._stop_with)
        QTimer.singleShot(0, self, self._load)  # once the view is built, which workers would slow down

    def _load(self) -> None:
        jobs = self.workspace.jobs
        work = partial(_read, self._files.folder, self.settings.link)
        jobs.start(_READING, "", work, self._take_stored, lambda error: self._take_stored(([], [str(error)])))
        if not compiling.is_ready():
            label = "Preparing the detectors"
            jobs.start(_COMPILING, label, compiling.prepare, lambda _: None, lambda _: None, after_painting=True)

    def _take_stored(self, found: tuple[list[PlottedCurve], list[str]]) -> None:
        self.curves, self.unreadable, self.is_ready = sorted(found[0], key=lambda x: x.place), found[1], True
        self._files.watch(lambda: {curve.key: curve.stored() for curve in self.curves})
        self.follow_documents()

    def follow_documents(self) -> None:
        for curve in self.curves:
            curve.follow(self.workspace.documents)
        self.changed.emit()

    @property
    def ticked(self) -> list[PlottedCurve]:
        return [curve for curve in self.curves if curve.visible]

    def shown(self) -> list[ChartedCurve]:
        return [curve.shown(name) for curve, name in names_of(self.curves).items() if curve.visible]

    def start(self, wanted: Sequence[CurveRequest] = ()) -> None:
        """Add these curves, and simulate them with those that are ticked. A run under way takes them in."""
        try:
            at = self.settings.choices.abscissae()
        except DesignError:  # the view shows the mistake
            return self.stop()
        self._wanted = [*(self._wanted if self.running else ()), *wanted]
        self.running, self.batch, self.remarks = True, None, []
        work = partial(_batch, list(self.curves), self._wanted, at, self.settings.stopping_rule)
        self.workspace.jobs.start(_SIMULATING, "Preparing the simulation", work, self._consider, self._ended)
        self.changed.emit()

    def _consider(self, batch: Batch) -> None:
        self.batch = batch
        if batch.seconds <= HOUR:
            return self.run_anyway()
        self.running, self.remarks = False, [*batch.left_out, str(TooSlow(batch.seconds))]
        self.changed.emit()

    def run_anyway(self) -> None:
        """Begin the batch that has been prepared, however long it is forecast to take."""
        batch = self.batch
        assert batch
        for request, _ in batch.made:
            if request.replaces:
                request.replaces.visible = False
        for request, curve in batch.made:
            curve.visible, curve.source = True, request.source or curve.source
            if curve not in self.curves:
                self._enter(curve, request.replaces)
        for curve, snr, exact in batch.tasks:
            curve.snr, curve.exact, curve.stopping_rule = snr, exact, batch.stopping_rule
        self.running, self._wanted, self.remarks = True, [], batch.left_out
        work = partial(runs.advance, [(x.curve.run, x.snr) for x in batch.tasks], batch.stopping_rule, cores())
        self.workspace.jobs.start(_SIMULATING, "Simulating", work, self._ended, self._ended)
        self._timer.start()
        self.follow_documents()

    def _enter(self, curve: PlottedCurve, after: PlottedCurve | None = None) -> None:
        taken = {x.colour for x in self.curves}
        curve.colour = next(colour for colour in count() if colour not in taken)
        if after in self.curves and after:  # it takes that one's place, and its colour
            curve.colour, after.colour = after.colour, curve.colour
            self.curves[self.curves.index(after)], curve = curve, after
        self.curves.append(curve)
        for place, each in enumerate(self.curves):
            each.place = place

    def stop(self) -> None:
        self.workspace.jobs.drop(_SIMULATING)
        self._ended(None)

    def _stop_with(self, closed: Document) -> None:
        """Stop a run that holds the design of a tab that has been closed. Its curve can be continued."""
        sources = [x.source for x in self.ticked] + [x.source for x in self._wanted]
        if self.running and any(source and source.document == closed.id for source in sources):
            self.stop()

    def forget_forecast(self) -> None:
        """Drop a batch that waits, and the remarks on it, since the settings have changed."""
        if not self.running:
            self.batch, self.remarks = None, []

    def _ended(self, error: DesignError | None) -> None:
        self.running, self.batch, self._wanted = False, None, []
        self._timer.stop()
        if error and not isinstance(error, Stopped):
            self.remarks = [str(error)]
        self.changed.emit()

    def _follow_jobs(self) -> None:
        """Redraw once the counting has ended. A stopped run may count one more block before its thread ends."""
        counted_before, self._counting = self._counting, _SIMULATING in self.workspace.jobs.running
        if counted_before and not self._counting:
            self.changed.emit()

    def tick(self, curve: PlottedCurve, visible: bool) -> None:
        curve.visible = visible
        self._go_on()

    def remove(self, curves: Sequence[PlottedCurve]) -> None:
        self.curves, self.removed = [x for x in self.curves if x not in curves], [*self.removed, *curves]
        self._go_on()

    def bring_back(self) -> None:
        while self.removed:
            self._enter(self.removed.pop(0))
        self.follow_documents()
        self._go_on()

    def _go_on(self) -> None:
        """Let a run under way go on with the curves that are ticked now."""
        self.forget_forecast()
        self.start() if self.running else self.changed.emit()
