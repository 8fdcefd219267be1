"""What stands beside the map: the answer for one size, a design that has it, and the search for one."""

from collections.abc import Callable
from fractions import Fraction
from functools import partial

from PySide6.QtCore import Signal
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QSizePolicy, QStackedWidget, QWidget

from cod_explorer.gui.drawing import pictures
from cod_explorer.gui.drawing.theme import SMALL
from cod_explorer.gui.pages.sizes.size_fields import Size
from cod_explorer.gui.state.search_job import SearchJob
from cod_explorer.gui.state.workspace import Workspace
from cod_explorer.gui.widgets import controls
from cod_explorer.gui.widgets.formula import Formula
from cod_explorer.gui.widgets.heatmap import Heatmap
from cod_explorer.gui.widgets.plot.widget import Plot
from cod_explorer.gui.widgets.search_progress import Headline, SearchControls, residual_chart
from cod_explorer.gui.widgets.text_views import Paragraphs
from cod_explorer.model.construct.existence import Existence
from cod_explorer.model.core.design import Design, Kind
from cod_explorer.model.core.phrases import counted
from cod_explorer.model.search.outcome import too_large
from cod_explorer.model.search.sizes import searching
from cod_explorer.wording import describe_search

_ABOUT_SEARCH = (
    "A search lets random starts descend toward an orthogonal design, on all cores. What it finds is simplified, "
    "checked and opened in a tab. If it finds nothing, that proves nothing."
)
_OPENED = "It has been opened in a new tab."
_MOST_PREVIEWED = 128 * 64  # cells of a design that is built unasked: those of the largest size on a map
_QUICK_PREVIEW = 256  # cells up to which the picture is waited for, so that it does not blink
_PLOT_HEIGHT = 170  # the least that leaves room for curves beside the legend and the axes
_ROOM_FOR_VERDICT, _ROOM_FOR_REASON = 480, 640  # the heights from which each stays on show above a search


def _in_words(size: Size) -> str:
    variable = "variable" if size.kind is Kind.COD else "real variable"
    counts = counted(size.p, "time slot"), counted(size.n, "antenna"), counted(size.k, variable)
    return f"{', '.join(counts)}, rate {Fraction(size.k, size.p)}"


def _picture_of(build: Callable[[], Design]) -> pictures.Picture:
    return pictures.of_design(build())


class AnswerPanel(QWidget):
    """A search goes on while other sizes are looked at, until it ends or another starts."""

    size_wanted = Signal(object)

    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self.workspace, self.job = workspace, SearchJob(workspace, "Searching", self)
        self.chosen: Size | None = None
        self.answer: Existence | None = None
        self.searched: Size | None = None
        self._problem, self._is_previewed = "", False
        self._is_unseen = False  # whether the search runs, or has ended, while another size is on show
        self.name, self.words = Formula(size=21), controls.label(wrap=True, faint=True)
        self.verdict, self.reason = Headline(), Paragraphs()
        self.source = controls.label(wrap=True, faint=True, size=SMALL)
        self.open = controls.button("Open one", self._open, "Build a design of this size, in a new tab.", "main")
        self.search = SearchControls(self._start_or_stop, self._open_miss)
        self.back = controls.button("Back to the search", self._go_back, manner="link")
        self.progress, self.report = Headline(), Paragraphs()
        controls.text_view("The reason", self.reason)
        controls.text_view("The result of the search", self.report)
        self.nothing, self.preview, self.plot = QWidget(), Heatmap((0, 0)), Plot("The residual of each start")
        self.pictures = QStackedWidget()
        self.pictures.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Ignored)
        for widget in (self.nothing, self.preview, self.plot):
            self.pictures.addWidget(widget)
        title = controls.column(self.name, self.words)
        title.setSpacing(0)
        title.addSpacing(controls.GAP)
        buttons = controls.row(self.open, self.search.go, self.search.allowance, None)
        known = self.verdict, self.reason, self.source
        search = (controls.row((self.progress, 1), self.search.miss), self.report, controls.row(self.back, None))
        self.setLayout(controls.column(title, *known, buttons, *search, (self.pictures, 1)))
        self.job.changed.connect(self._arrange)
        self.job.found.connect(workspace.add)

    def show_answer(self, size: Size, answer: Existence | None, problem: str = "") -> None:
        """Show what is known of a size. With neither an answer nor a problem, it is still being worked out."""
        if (size, problem) == (self.chosen, self._problem) and answer is self.answer:
            return
        self.chosen, self.answer, self._problem, self._is_previewed = size, answer, problem, False
        self.workspace.jobs.drop((self, "preview"))
        self.name.show_formula(rf"\mathrm{{{size.kind}}}\;[{size.p}, {size.n}, {size.k}]", size.name)
        self.words.setText(_in_words(size))
        if answer is None:
            self.verdict.show_answer("No answer" if problem else "Working…")
            self.reason.show_paragraphs([problem])
        else:
            is_open = answer.status == "not known"
            self.verdict.show_answer(describe_search.verdict(answer), answer.status)
            self.reason.show_paragraphs([answer.reason, *[too_large(*size) or _ABOUT_SEARCH] * is_open])
        self.source.setText(f"Source: {answer.source}." if answer is not None and answer.source else "")
        if answer and answer.build and size.p * size.n <= _MOST_PREVIEWED:
            work, is_quick = partial(_picture_of, answer.build), size.p * size.n <= _QUICK_PREVIEW
            self.workspace.jobs.start((self, "preview"), "", work, self._show_preview, lambda _: None, is_quick)
        self._arrange()

    def act(self) -> None:
        """Open a design of a size that exists, or search for one of a size that is not known."""
        if self.answer:
            self._open()
        elif self._can_search and not (self.job.is_running and self.searched == self.chosen):
            self._start_or_stop()

    @property
    def _can_search(self) -> bool:
        answer, size = self.answer, self.chosen
        return answer is not None and answer.status != "ruled out" and size is not None and not too_large(*size)

    def _show_preview(self, picture: pictures.Picture) -> None:
        self.preview.show_picture("an example", picture)
        self._is_previewed = True
        self._arrange()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._arrange()

    def _arrange(self) -> None:
        job, is_searched = self.job, self.searched is not None and self.searched == self.chosen
        outcome, is_running = job.outcome if is_searched else None, is_searched and job.is_running
        has_room = not is_searched or self.height() >= _ROOM_FOR_REASON
        self.reason.setVisible(has_room)
        for widget in (self.words, self.verdict):
            widget.setVisible(not is_searched or self.height() >= _ROOM_FOR_VERDICT)
        self.source.setVisible(has_room and bool(self.source.text()))
        self._is_unseen = not is_searched and (job.is_running or self._is_unseen)
        self.search.make_main(not self.answer)
        self.open.setVisible(bool(self.answer))
        self.search.show_state(is_running or self._can_search, is_running, outcome)
        self.back.setVisible(self._is_unseen)
        self.progress.setVisible(is_searched)
        self.report.setVisible(is_searched)
        self.pictures.setMinimumHeight(_PLOT_HEIGHT * is_searched)
        if is_searched:
            status = "" if outcome is None else outcome.status
            self.progress.show_answer(job.headline, status)
            paragraphs = [" ".join(job.lines + [_OPENED] * (status == "found"))]
            if self.answer is not None and not (has_room or is_running):
                paragraphs.append(self.answer.reason)
            self.report.show_paragraphs(paragraphs)
            self.plot.draw(residual_chart(outcome))
        self.pictures.setCurrentWidget(
            self.plot if is_searched else self.preview if self._is_previewed else self.nothing
        )

    def _open(self) -> None:
        if self.answer and self.answer.build:
            self.workspace.create("Building", self.answer.build)

    def _start_or_stop(self) -> None:
        size, again = self.chosen, self.searched == self.chosen
        assert size
        if again and self.job.is_running:
            return self.job.stop()
        self.searched = size
        self.job.start(partial(searching, size.kind, size.numbers), self.search.seconds.value(), again)

    def _go_back(self) -> None:
        self.size_wanted.emit(self.searched)

    def _open_miss(self) -> None:
        if self.job.outcome is not None and self.job.outcome.nearest:
            self.workspace.add(self.job.outcome.nearest)
