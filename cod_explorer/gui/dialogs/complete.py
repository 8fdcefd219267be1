"""The Complete dialog: fills in unknown cells, or adds a column or a variable, so that a design is orthogonal."""

from functools import partial

from PySide6.QtCore import QSize, Qt
from PySide6.QtWidgets import QBoxLayout, QDialog, QProgressBar, QRadioButton, QSizePolicy, QStackedWidget, QWidget

from cod_explorer.gui.dialogs.marked_cells import MarkedCells
from cod_explorer.gui.drawing import pictures
from cod_explorer.gui.drawing.paint import CENTRE
from cod_explorer.gui.state.document import Document
from cod_explorer.gui.state.draft import Draft
from cod_explorer.gui.state.search_job import SearchJob
from cod_explorer.gui.state.workspace import Workspace
from cod_explorer.gui.widgets import controls
from cod_explorer.gui.widgets.formula import Formula
from cod_explorer.gui.widgets.plot.widget import Plot
from cod_explorer.gui.widgets.search_progress import Headline, SearchControls, residual_chart
from cod_explorer.gui.widgets.text_views import Paragraphs
from cod_explorer.model.core import edits
from cod_explorer.model.core.design import Design
from cod_explorer.model.core.phrases import counted
from cod_explorer.model.core.sparse import Cell
from cod_explorer.model.search.completion import completing
from cod_explorer.model.search.gaps import Addition

_TASKS: dict[Addition | None, str] = {
    None: "Fill in cells",
    "column": "Add a column",
    "variable": "Add a variable",
}
_HOW = "Click a cell to mark it as unknown, or to unmark it."
_METHOD = "The linear conditions are solved first, which may prove that it cannot be done. The rest is searched."
_TOO_MANY_SELECTED = "More cells were selected than can be sought."
_UNCHANGED = "The design is that already, so there is nothing to change."
_SIZE, _TEXT_HEIGHT = QSize(780, 550), 62


def _before(draft: Draft, add: Addition | None) -> tuple[Design, pictures.Picture]:
    """Give the design, and its picture with room for what is added."""
    design = draft.build()
    return design, pictures.of_design(edits.insert(design, 1, design.shape[1]) if add == "column" else design)


def _after(design: Design, completed: Design) -> tuple[bool, pictures.Picture]:
    """Tell whether the completion differs from the design, and give its picture."""
    return bool(design.unparsed) or completed != design, pictures.of_design(completed)


class CompleteDialog(QDialog):
    """It looks for a completion as soon as the question changes. The design changes only when that is accepted."""

    def __init__(self, parent: QWidget, workspace: Workspace, document: Document) -> None:
        super().__init__(parent)
        self.workspace, self.document, self.draft = workspace, document, document.draft
        self.design: Design | None = None  # the draft, once a worker has built it
        self.completed: Design | None = None  # what accepting would make of it
        self._is_unchanged, self._is_selection_lost = False, not document.selection
        self.cells = set(document.selection)
        if len(self.cells) == 1 and self.draft.base.unparsed:
            self.cells.clear()  # that is only where the cursor came to rest after a "?" was typed
        self.job = SearchJob(workspace, "", self)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.setWindowTitle("Complete")
        self._make_widgets()
        self.setLayout(self._lay_out())
        self.resize(_SIZE.boundedTo(parent.size() * 0.95))
        self.job.changed.connect(self._show_state)
        self.job.found.connect(self._draw_result)
        self.finished.connect(self._drop_work)
        workspace.changed.connect(self._close_if_outdated)
        self._take_task()

    def _make_widgets(self) -> None:
        self.tasks = {add: QRadioButton(text) for add, text in _TASKS.items()}
        self.tasks[None].setChecked(True)
        for button in self.tasks.values():
            controls.named(button, button.text())
            button.clicked.connect(self._take_task)
        self.hint = controls.label(faint=True)
        self.before, self.after = MarkedCells(are_unknown=True), MarkedCells(are_unknown=False)
        self.before.clicked.connect(self._toggle_cell)
        self.plot, self.nothing = Plot("The residual of each start"), controls.label(faint=True)
        self.nothing.setAlignment(CENTRE)
        self.outcomes = QStackedWidget()
        for widget in (self.nothing, self.after, self.plot):
            self.outcomes.addWidget(widget)
        self.headline, self.text = Headline(), Paragraphs()
        controls.text_view("The result", self.text).setFixedHeight(_TEXT_HEIGHT)
        self.progress = QProgressBar(textVisible=False)
        self.progress.setFixedWidth(160)
        controls.named(self.progress, "Progress")
        self.show_plot = controls.button("Show the search", self._show_state, "Plot its starts.", "link")
        self.show_plot.setCheckable(True)
        self.search = SearchControls(self._start_or_stop, self._open_miss)
        self.cancel = controls.button("Cancel", self.reject, "Leave the design as it is.")
        self.use = controls.button("Complete", self._use, "Change the design. Undo takes it back.", "main")
        self.use.setDefault(True)

    def _lay_out(self) -> QBoxLayout:
        arrow = Formula(r"\to", "becomes", 22, centred=True)
        both = controls.card(controls.row((self.before, 1), arrow, (self.outcomes, 1), margin=10))
        for widget in (self.before, self.outcomes):
            widget.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Ignored)
        both.setMinimumHeight(200)
        head = controls.row((self.headline, 1), self.progress, self.show_plot)
        foot = controls.row(self.search.go, self.search.allowance, self.search.miss, None, self.cancel, self.use)
        top = controls.row(*self.tasks.values(), None, self.hint)
        return controls.column(top, (both, 1), head, self.text, foot, margin=14)

    @property
    def addition(self) -> Addition | None:
        return next(add for add, button in self.tasks.items() if button.isChecked())

    def _take_task(self) -> None:
        self._forget()
        self.design = None
        self.hint.setText("" if self.addition else _HOW)
        work = partial(_before, self.draft, self.addition)
        self.workspace.jobs.start(
            (self, "before"), "", work, self._show_before, self.workspace.fail, self.draft.is_small
        )
        self._show_state()

    def _show_before(self, built: tuple[Design, pictures.Picture]) -> None:
        self.design, picture = built
        self.before.show_picture("O", picture)
        self._ask()

    def _toggle_cell(self, row: int, column: int) -> None:
        if self.design and self.addition is None:
            self.cells ^= {(row, column)}
            self._is_selection_lost = False
            self._ask()

    def _unknown_cells(self, design: Design) -> list[Cell]:
        p, n = design.shape
        if self.addition:
            return [(row, n) for row in range(p)] if self.addition == "column" else []
        return sorted(self.cells | {*design.unparsed})

    def _ask(self, again: bool = False) -> None:
        assert self.design
        self._forget()
        cells = self._unknown_cells(self.design)
        self.before.mark(cells)
        self.after.mark(cells)
        if self.addition or cells:
            search = partial(completing, self.design, [] if self.addition else cells, self.addition)
            self.job.start(search, self.search.seconds.value(), again)
        self._show_state()

    def _forget(self) -> None:
        self.job.forget()
        self.workspace.jobs.drop((self, "after"))
        self.completed, self._is_unchanged = None, False
        self.show_plot.setChecked(False)

    def _start_or_stop(self) -> None:
        self.job.stop() if self.job.is_running else self._ask(again=True)

    def _draw_result(self, completed: Design) -> None:
        def show(drawn: tuple[bool, pictures.Picture]) -> None:
            differs, picture = drawn
            self.completed, self._is_unchanged = completed, not differs
            self.after.show_picture("completed", picture)
            self._show_state()

        assert self.design
        self.workspace.jobs.start(
            (self, "after"), "", partial(_after, self.design, completed), show, self.workspace.fail
        )

    def _words(self) -> tuple[str, list[str]]:
        job, count = self.job, len(self.before.cells)
        if self.design is None:
            return "Working…", []
        if not (self.addition or count):
            return "No cell is marked as unknown", [_TOO_MANY_SELECTED] * self._is_selection_lost + [_HOW]
        if job.is_running and job.outcome is None:
            question = f"Is there room for one more {self.addition}?"
            return question if self.addition else f"{counted(count, 'cell')} marked as unknown", [_METHOD]
        return job.headline, [_UNCHANGED] * self._is_unchanged + job.lines

    def _show_state(self) -> None:
        job, outcome = self.job, self.job.outcome
        headline, lines = self._words()
        self.headline.show_answer(headline, "" if outcome is None else outcome.status)
        self.text.show_paragraphs([" ".join(lines)])
        has_starts, is_asked = outcome is not None and outcome.starts > 0, bool(self.addition or self.before.cells)
        self.search.show_state(bool(self.design) and is_asked and not job.is_settled, job.is_running, outcome)
        self.progress.setVisible(job.is_running)
        self.progress.setRange(0, 10 * self.search.seconds.value() if has_starts else 0)
        self.progress.setValue(0 if outcome is None else min(int(10 * outcome.seconds), self.progress.maximum()))
        self.show_plot.setVisible(has_starts and self.completed is not None)
        self.nothing.setText("No completion" if outcome is not None and outcome.status == "ruled out" else "")
        if self.completed and not self.show_plot.isChecked():
            self.outcomes.setCurrentWidget(self.after)
        elif has_starts:
            self.plot.draw(residual_chart(outcome))
            self.outcomes.setCurrentWidget(self.plot)
        else:
            self.outcomes.setCurrentWidget(self.nothing)
        obstacle = (
            _UNCHANGED if self._is_unchanged else None if self.completed else "There is no completion to use."
        )
        controls.enable_unless(self.use, obstacle)

    def _use(self) -> None:
        assert self.completed
        completed = self.completed.but(title=self.draft.base.title)
        self.accept()
        self.document.push("Complete", Draft(completed))

    def _open_miss(self) -> None:
        if self.job.outcome is not None and (miss := self.job.outcome.nearest):
            self.reject()
            self.workspace.add(miss)

    def _close_if_outdated(self) -> None:
        """Work that was under way before the dialog opened may yet change the design, or close it."""
        if self.isVisible() and (
            self.document not in self.workspace.documents or self.document.draft is not self.draft
        ):
            self.reject()
            self.workspace.told.emit("The design changed, so it was not completed.")

    def _drop_work(self) -> None:
        self._forget()
        self.workspace.jobs.drop((self, "before"))
