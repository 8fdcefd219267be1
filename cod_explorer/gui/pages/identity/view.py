"""The one view of the Identity page: the questions at the left, and the answer to the chosen one beside them."""

from functools import partial

from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QBoxLayout, QLayout, QMenu

from cod_explorer.formats.file_types import EQUATION_FORMATS
from cod_explorer.gallery import recognition
from cod_explorer.gui.drawing.figure import Figure
from cod_explorer.gui.pages.base import MARGIN, DesignView
from cod_explorer.gui.pages.gallery.opening import open_known_design
from cod_explorer.gui.pages.identity.answer_pane import AnswerPane
from cod_explorer.gui.pages.identity.answers import Answer, spelled_ahead
from cod_explorer.gui.pages.identity.question_list import QuestionList
from cod_explorer.gui.pages.identity.questions import KNOWN, PLAINEST, questions_on
from cod_explorer.gui.pages.suggestions import Suggestion
from cod_explorer.gui.widgets import controls
from cod_explorer.model.core.design import Design
from cod_explorer.model.core.errors import DesignError
from cod_explorer.model.identity.identify import Identification
from cod_explorer.model.identity.matrices import fits

_FOLDS_BELOW = 1080  # the width of the view. In less, the list would leave long entries no room to be read.
_SEARCH = "Searching the gallery"


class IdentityView(DesignView):
    title = "Identity"
    meaning = "Which known design is this, what is its plainest form, and is it another design in disguise?"
    example = "Tarokh's H3"

    def build(self) -> tuple[QLayout, QLayout]:
        self.found: Identification | None = None
        self._searched: Design | None = None  # the design that `found` is of
        self.question_list = QuestionList()
        self.use = controls.button("Simplify", self._use, "Replace this design by S. Undo brings it back.", "main")
        self.open = controls.button("Open in a tab", self._open, "Open the other design, and keep this one.")
        self.plainest = controls.button("Find its plainest form", partial(self.question_list.choose, PLAINEST))
        self.export = controls.menu_button(
            "Export", self._offer_exports, "As a figure, or U, V and the substitution as text or arrays."
        )
        self.pane = AnswerPane(self.use, self.open, self.plainest, self.export)
        self.question_list.changed.connect(self._ask)
        self.workspace.view_wanted.connect(self._show_the_match)
        self._arrange()
        return controls.column(self.question_list), controls.column(self.pane)

    def resizeEvent(self, event: QResizeEvent) -> None:
        if self.body:
            self._arrange()

    def _arrange(self) -> None:
        is_narrow = self.width() < _FOLDS_BELOW
        self.question_list.fold(is_narrow)
        self.column.setSpacing(controls.GAP if is_narrow else MARGIN)
        self.column.setDirection(
            QBoxLayout.Direction.TopToBottom if is_narrow else QBoxLayout.Direction.LeftToRight
        )

    def inputs(self) -> object:
        return [(document.draft, document.name) for document in self.workspace.documents]

    def suggestions_for(self, design: Design) -> list[Suggestion]:
        """Offer the other way of comparing, since each can decide some pairs that the other cannot."""
        switch = self.question_list.any_variables
        if not self.question_list.question.has_options or self.question_list.question.key == PLAINEST:
            return []
        return [("Compare them as written" if switch.isChecked() else "Let the variables change", switch.toggle)]

    def refresh(self) -> None:
        design, document = self.current_design(), self.workspace.current
        if design is not self._searched:
            self.workspace.jobs.drop(_SEARCH)
            self.found, self._searched = None, design
        self.question_list.setVisible(
            bool(design or (document and document.is_being_checked and self.question_list.rows))
        )
        if design is None:
            return
        self._list(design)
        is_needed = self.question_list.question.answer is None
        if self.found is None:
            done, failed = partial(self._identified, design), partial(self._search_failed, design)
            search = partial(recognition.identify, design)
            self.workspace.jobs.start(_SEARCH, _SEARCH, search, done, failed, self.quick and is_needed)
        if not is_needed or self.found is None:  # or else the search has ended already, and asked
            self._ask()

    def _list(self, design: Design) -> None:
        others = [x for x in self.workspace.documents if x is not self.workspace.current]
        self.question_list.show_questions(questions_on(design, self.found, others))

    def _identified(self, design: Design, found: Identification) -> None:
        if design is self.design:
            was_waiting, self.found = self.question_list.question.answer is None, found
            self._list(design)
            if was_waiting:
                self._ask()

    def _search_failed(self, design: Design, error: DesignError) -> None:
        if design is self.design and self.question_list.question.answer is None:
            self.say(str(error), [("Try again", self.refresh)])

    def _ask(self) -> None:
        if self.design is None:
            return
        if answer := self.question_list.question.answer:
            work = partial(answer, self.question_list.any_variables.isChecked(), self.question_list.seed.value())
            self.compute(partial(spelled_ahead, work), self._show)
        elif _SEARCH in self.workspace.jobs.wanted:
            self.workspace.jobs.drop(self.title)
            self.say(f"{_SEARCH}…")
        else:
            self.workspace.jobs.drop(self.title)
            self.say("The search of the gallery was stopped.", [("Try again", self.refresh)])

    def _show(self, answer: Answer) -> None:
        assert self.design
        question = self.question_list.question
        self.use.setVisible(answer.plainer is not None)
        self.open.setVisible(bool(answer.plainer or question.known_design))
        self.plainest.setVisible(question.key == KNOWN and not self.found and fits(self.design))
        self.pane.show_answer(answer, question.subject)

    def _show_the_match(self, page: str, view: str) -> None:
        """Turn to the closest match, whose proof the verdict's link to this page promises."""
        if page == self.title and self.question_list.rows and self.question_list.question.key != KNOWN:
            self.question_list.choose(KNOWN)

    def _use(self) -> None:
        if self.pane.answer and (plain := self.pane.answer.plainer):
            self.apply("Simplify", lambda design: plain.but(title=design.title))

    def _open(self) -> None:
        if self.pane.answer and self.pane.answer.plainer:
            self.workspace.add(self.pane.answer.plainer)
        elif known_design := self.question_list.question.known_design:
            open_known_design(self.workspace, known_design)

    def figure(self) -> Figure | None:
        """Give the answer as a figure.

        The substitution and the tolerance stand in the small print, since the pictures depend on them.
        """
        from cod_explorer.gui.drawing.row_figure import RowFigure

        if not (self.body and self.body.isVisible() and (answer := self.pane.shown)):
            return None
        verdict = " ".join(
            [f"{answer.headline}.", self.question_list.question.subject, "Exact." * answer.is_exact]
        )
        caveats = [answer.sentence, *answer.figures]
        return RowFigure(answer.headline, answer.row, answer.marks, " ".join(verdict.split()), caveats)

    def _offer_exports(self, menu: QMenu) -> None:
        menu.addAction("A Figure…", lambda: self.workspace.figure_wanted.emit(self.figure()))
        answer = self.pane.answer
        if answer and (equation := (answer.after_change or answer).equation):
            export = partial(self.workspace.export_wanted.emit, equation, EQUATION_FORMATS, "equivalence")
            menu.addAction("U, V and the Substitution…", lambda: export())
