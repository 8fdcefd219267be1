"""What the views of every page share."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QLayout, QWidget

from cod_explorer.formats.file_types import Format
from cod_explorer.gallery.catalogue import known_designs
from cod_explorer.gui.drawing.figure import Figure
from cod_explorer.gui.drawing.paint import CENTRE
from cod_explorer.gui.drawing.pictures import Row
from cod_explorer.gui.pages.suggestions import Suggestion
from cod_explorer.gui.state.analysis import Analysis
from cod_explorer.gui.state.jobs import Stopped
from cod_explorer.gui.state.workspace import Workspace
from cod_explorer.gui.widgets import controls
from cod_explorer.model.core.design import Design
from cod_explorer.model.core.errors import DesignError

_QUICK_SIDE = 64  # up to which a view's work is worth waiting a moment for
_MOST_BUTTONS = 3
MARGIN = 14  # between a view and the edge of its card


class View(QWidget):
    """What fills a page's card. It has a title for its tab, and its meaning in one line."""

    title = meaning = ""

    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self.workspace = workspace
        self.setAccessibleName(self.title)

    @classmethod
    def applies(cls, analysis: Analysis) -> bool:
        """Tell whether the view has anything to say of this design. If not, its tab is out of the way."""
        return True

    def prepare(self) -> None:
        """Build what was left until the view is about to be shown."""

    def figure(self) -> Figure | None:
        """Give what the view shows as a figure for a paper, if it has one now."""
        return None


class DesignView(View):
    """A view of the current design. It is built when first shown, and works only while it is seen.

    A subclass gives `build`, which lays it out, and `refresh`, which usually calls `compute`. Where the view
    does not apply, it shows the reason, the buttons of `suggestions_for`, and one that opens its example.
    """

    example = "Alamouti's code"  # from the gallery: a design to which the view applies

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self.design: Design | None = None
        self.body: QWidget | None = None
        self._shown: object = None
        self._refusal = ""
        self.message = controls.label(wrap=True, faint=True)
        self.message.setAlignment(CENTRE)
        self.suggestions: list[Suggestion] = []
        self.buttons = [controls.button("", partial(self._accept, i)) for i in range(_MOST_BUTTONS)]
        self.notice = controls.container(
            controls.column(None, self.message, *(controls.row(None, x, None) for x in self.buttons), None)
        )
        self.column = controls.column((self.notice, 1), margin=MARGIN)
        self.setLayout(self.column)
        workspace.changed.connect(self._follow)

    def build(self) -> tuple[QLayout | None, QLayout]:
        """Make the controls that are always there, and the body that a message replaces."""
        raise NotImplementedError

    def refresh(self) -> None:
        raise NotImplementedError

    def inputs(self) -> object:
        """Give what else, besides the design, calls for a refresh when it changes."""
        return None

    def suggestions_for(self, design: Design) -> list[Suggestion]:
        """List the changes to the design that would make the view apply."""
        return []

    def apply(self, label: str, edit: Callable[[Design], Design]) -> None:
        """Make an undoable edit of the current design."""
        if self.workspace.current:
            self.workspace.current.apply(label, edit)

    def export_design(self, formats: list[Format], part: str) -> None:
        """Ask for a file, and suggest the design's name with that of the part of it that is written."""
        if document := self.workspace.current:
            self.workspace.export_wanted.emit(self.design, formats, f"{document.name} {part}")

    def figure_of(self, row: Row) -> Figure | None:
        """Give a row of pictures in the view's body as a figure, unless a message stands in its place."""
        from cod_explorer.gui.drawing.row_figure import RowFigure

        return RowFigure(self.design.title, row) if self.design and row and self.notice.isHidden() else None

    @property
    def quick(self) -> bool:
        return self.design is None or max(self.design.shape) <= _QUICK_SIDE

    def _accept(self, index: int) -> None:
        self.suggestions[index][1]()

    def open_example(self) -> None:
        self.workspace.add(next(x.design for x in known_designs() if x.name == self.example))

    def refuse(self, reason: str) -> None:
        """Say why the view does not apply, and offer a way on."""
        own = self.suggestions_for(self.design)[: _MOST_BUTTONS - 1] if self.design else []
        self.say(reason, [*own, (f"Open an example: {self.example}", self.open_example)])
        self._refusal = reason

    def say(self, text: str, suggestions: Sequence[Suggestion] = ()) -> None:
        """Show a message in place of the body, or with no text the body again."""
        assert self.body
        self._refusal = ""
        self.message.setText(text)
        self.suggestions = list(suggestions)
        controls.relabel(self.buttons, [label for label, _ in suggestions])
        self.body.setVisible(not text)
        self.notice.setVisible(bool(text))

    def compute(self, work: Callable[[], Any], show: Callable[[Any], None]) -> None:
        """Show what a worker finds, or else why the operation does not apply."""
        answered = []

        def done(result: Any) -> None:
            answered.append(True)
            show(result)
            self.say("")

        def failed(error: DesignError) -> None:
            answered.append(True)
            if isinstance(error, Stopped):
                self.say(str(error), [("Try again", self.refresh)])
            else:
                self.refuse(str(error))

        self.workspace.jobs.start(self.title, self.title, work, done, failed, self.quick)
        if not answered:
            self.say("Working…")

    def prepare(self) -> None:
        if self.body is None:
            bar, body = self.build()
            self.body = controls.container(body)
            self.column.insertWidget(0, self.body, 1)
            if bar is not None:
                self.column.insertLayout(0, bar)

    def showEvent(self, event: QShowEvent) -> None:
        self.prepare()
        self._follow()

    def _follow(self) -> None:
        document = self.workspace.current
        analysis = document.analysis if document else None
        design = analysis.design if analysis and analysis.report is not None else None
        if design is not self.design:
            self.workspace.jobs.drop(self.title)
            self.design, self._shown = design, None
        if self.body is None or not self.isVisible():
            return
        if design and self._shown == (state := [self.inputs()]):
            if self._refusal:  # a repair may have been found since
                self.refuse(self._refusal)
            return
        self._shown = state if design else None
        self.refresh()

    def current_design(self) -> Design | None:
        """Give the design, or None once the view says why there is none."""
        if self.design is None:
            document = self.workspace.current
            if document is None:
                self.refuse("No design is open.")
            elif document.analysis:
                self.refuse(document.analysis.problem)
            elif document.halted:
                self.say(document.halted, [("Check again", document.analyse)])
            else:
                self.say("Checking…")
        return self.design
