"""One open paper: its pages or its source, the list of its matrices, and the chosen one."""

from collections import Counter
from functools import partial
from pathlib import Path

from PySide6.QtGui import QPalette
from PySide6.QtWidgets import QProgressBar, QSizePolicy, QWidget

from cod_explorer.gui.drawing.paint import CENTRE
from cod_explorer.gui.drawing.theme import SMALL, font
from cod_explorer.gui.pages.base import MARGIN
from cod_explorer.gui.pages.paper.details import MatrixDetails
from cod_explorer.gui.pages.paper.matrix_list import MatrixList
from cod_explorer.gui.pages.paper.open_paper import OpenPaper
from cod_explorer.gui.pages.paper.page_strip import ZOOM_STEP, PageStrip
from cod_explorer.gui.pages.paper.source_text import SourceText
from cod_explorer.gui.state.workspace import Workspace
from cod_explorer.gui.widgets import controls
from cod_explorer.gui.widgets.elided_label import ElidedLabel
from cod_explorer.model.core.phrases import counted

SOURCE_SHARE, LIST_SHARE = 9, 11  # of the width


def _summary(paper: OpenPaper) -> str:
    tones, count = Counter(item.assessment.tone for item in paper.items), len(paper.items)
    parts = [f"{count or 'No'} {'matrix' if count == 1 else 'matrices'}"]
    parts += [f"{tones['good']} orthogonal"] * bool(tones["good"])
    parts += [counted(tones["bad"], "probable typo")] * bool(tones["bad"])
    parts += [f"{tones['unread']} unread"] * bool(tones["unread"])
    if paper.done < paper.total:
        unit = "page" if paper.pdf else "matrix"
        parts.insert(
            0, f"{'At' if paper.is_scanning else 'Stopped at'} {unit} {paper.done + 1:,} of {paper.total:,}"
        )
    return " · ".join(parts)


class PaperTab(QWidget):
    def __init__(self, workspace: Workspace, path: Path) -> None:
        super().__init__()
        self.workspace, self.paper = workspace, (paper := OpenPaper(path, workspace.jobs, self))
        self.source: PageStrip | SourceText | None = None
        self._suggested = -1  # the item that was chosen for the user
        self._is_browsing = False  # whether the user has scrolled the pages or the source
        self.summary, self.bar = ElidedLabel(lines=1), QProgressBar(textVisible=False)
        controls.named(self.bar, "Progress")
        self.bar.setFixedWidth(90)
        self.cancel = controls.button("Cancel", paper.cancel, "Stop looking. What was found stays.", "link")
        self.resume = controls.button("Continue", paper.resume, "Look through the rest.", "link")
        self.list, self.details = MatrixList(paper), MatrixDetails(workspace, paper)
        self.notes, self.message = ElidedLabel(lines=2), controls.label(wrap=True)
        self.notes.setFont(font(SMALL))
        self.message.setAlignment(CENTRE)
        for part in (self.list, self.details):
            part.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Ignored)
        self.left = controls.column()
        self.left_side = controls.container(self.left)
        self.left_side.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Ignored)
        self.status = controls.container(controls.row((self.summary, 1), self.bar, self.cancel, self.resume))
        right = controls.column((self.list, 3), self.notes, (self.details, 6), (self.message, 6))
        self.setLayout(whole := controls.row((self.left_side, SOURCE_SHARE), (right, LIST_SHARE)))
        whole.setSpacing(MARGIN)
        paper.opened.connect(self._show_source)
        paper.changed.connect(self._follow)
        paper.marked.connect(self.list.choose)
        self.list.chosen.connect(self._show_chosen)
        self.list.itemActivated.connect(self.details.open_design)
        self.destroyed.connect(partial(OpenPaper.close, paper))
        self._follow()

    def _show_source(self) -> None:
        hint = ElidedLabel(lines=1)
        if self.paper.listing:
            self.source, origin = SourceText(self.paper), self.paper.whole_text()
            hint.show_text("Click a tinted matrix to choose it.")
            meaning = "Open the whole text in the dialog, to point at a name or at lines."
            tools: list[QWidget] = [
                controls.button(
                    "Read it as one text…", partial(self.workspace.text_wanted.emit, origin), meaning, "link"
                )
            ]
        else:
            self.source = pages = PageStrip(self.paper)
            hint.show_text("Drag around a table or a missed matrix.")
            tools = [
                controls.tool("zoom_out", "Zoom out", partial(pages.zoom_by, 1 / ZOOM_STEP)),
                controls.tool("zoom_in", "Zoom in", partial(pages.zoom_by, ZOOM_STEP)),
            ]
        hint.setForegroundRole(QPalette.ColorRole.PlaceholderText)
        self.left.addWidget(self.source, 1)
        self.left.addLayout(controls.row((hint, 1), *tools))
        self.source.verticalScrollBar().actionTriggered.connect(self._notice_browsing)
        self.source.chosen.connect(self.list.choose)
        self._follow()
        self.source.show()  # now, so that its first page is asked for before the scan begins

    def _follow(self) -> None:
        paper = self.paper
        self.left_side.setVisible(self.source is not None)
        self.summary.show_text(_summary(paper) if self.source else "")
        self.bar.setRange(0, paper.total)
        self.bar.setValue(paper.done)
        for part in (self.bar, self.cancel):
            part.setVisible(paper.is_scanning)
        self.resume.setVisible(
            not (paper.is_scanning or paper.failure or (self.source and paper.done == paper.total))
        )
        self.notes.show_text(" ".join(paper.notes))
        self.notes.setVisible(bool(paper.notes))
        self.list.follow()
        self.list.setVisible(bool(paper.items))
        self.message.setText(self._message())
        self.message.setVisible(not paper.items)
        self._suggest()
        self._show_chosen(self.list.current)

    def _message(self) -> str:
        paper = self.paper
        if paper.failure:
            return f"{paper.path.name} could not be opened.\n{paper.failure}"
        if paper.is_scanning:
            return "Looking for matrices…" if self.source else f"Opening {paper.path.name}…"
        if not self.source or paper.done < paper.total:
            return "Cancelled."
        return (
            "No matrix in brackets was found. Drag a rectangle around a table."
            if paper.pdf
            else "No matrix was found."
        )

    def _notice_browsing(self) -> None:
        self._is_browsing = True

    def _suggest(self) -> None:
        """Choose the first matrix that is found, and then the first design, unless the user is busy."""
        items, current = self.paper.items, self.list.current
        is_busy = self._is_browsing or self.details.text.document().isModified()
        if items and (current < 0 or (current == self._suggested and not items[current].picture and not is_busy)):
            self._suggested = next((i for i, item in enumerate(items) if item.picture), 0)
            if self.source and is_busy:
                self.source.current = self._suggested  # so that it does not scroll there
            self.list.choose(self._suggested)

    def _show_chosen(self, index: int) -> None:
        self.details.setVisible(index >= 0)
        if index >= 0:
            self.details.show_item(index)
        if self.source and self.source.current != index:
            self.source.show_item(index)
