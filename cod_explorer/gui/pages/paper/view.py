"""The one view of the Paper page: a tab for each open paper, or an invitation to open one."""

from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QSizePolicy, QStackedWidget, QTabBar

from cod_explorer.gui.dialogs import prompts
from cod_explorer.gui.drawing.paint import CENTRE
from cod_explorer.gui.pages.base import MARGIN, View
from cod_explorer.gui.pages.paper.paper_tab import LIST_SHARE, SOURCE_SHARE, PaperTab
from cod_explorer.gui.persistence.session import Session
from cod_explorer.gui.state.workspace import Workspace
from cod_explorer.gui.widgets import controls

_WIDEST_NAME = 170  # pixels. Tabs that do not fit are scrolled, since shorter names would all look alike.
_INVITATION = (
    "Drop a PDF, a LaTeX file or a notebook on this window.\n"
    "Every matrix in it is found and checked, and a click opens one as a design."
)


class PaperView(View):
    title, meaning = "Paper", "Every matrix of a PDF, a LaTeX file or a notebook, checked."

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self.paper_tabs: list[PaperTab] = []
        self.tabs = QTabBar(
            expanding=False, drawBase=False, tabsClosable=True, elideMode=Qt.TextElideMode.ElideNone
        )
        self.tabs.setObjectName("designs")
        self.tabs.setAccessibleName("Open papers")
        self.stack = QStackedWidget()
        meaning = "List the matrices of a PDF, a LaTeX file, a notebook or a program."
        self.first = controls.button("Open a paper…", self._ask, meaning, "main", "open")
        self.another = controls.tool("new", "Open another paper", self._ask, meaning)
        heading, words = controls.heading("Check a whole paper"), controls.label(_INVITATION, faint=True)
        for label in (heading, words):
            label.setAlignment(CENTRE)
        self.invitation = controls.container(
            controls.column(None, heading, words, controls.row(None, self.first, None), None)
        )
        self.statuses = QStackedWidget()  # they share the row of the tabs, since height is scarce
        sides = controls.container(controls.row(self.tabs, self.another, None)), self.statuses
        for side in sides:
            side.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Maximum)
        self.head = controls.container(head := controls.row(*zip(sides, (SOURCE_SHARE, LIST_SHARE))))
        head.setSpacing(MARGIN)
        self.stack.addWidget(self.invitation)
        self.setLayout(layout := controls.column(self.head, (self.stack, 1)))
        layout.setContentsMargins(MARGIN, controls.GAP, MARGIN, controls.GAP)
        layout.setSpacing(6)
        self.tabs.currentChanged.connect(self._follow)
        self.tabs.tabCloseRequested.connect(self.close_paper)
        workspace.papers_wanted.connect(self.open_papers)
        self._follow()

    @property
    def tab(self) -> PaperTab:
        return self.paper_tabs[self.tabs.currentIndex()]

    def _ask(self) -> None:
        self.open_papers(prompts.ask_to_open(self, Session.of(self.workspace).settings.folder))

    def open_papers(self, paths: list[Path]) -> None:
        """Open each in a tab of its own. A file that is open already is read anew, since it may have changed."""
        for path in paths:
            Session.of(self.workspace).settings.remember(path)
            self.paper_tabs.append(tab := PaperTab(self.workspace, path))
            self.stack.addWidget(tab)
            self.statuses.addWidget(tab.status)
            name = self.tabs.fontMetrics().elidedText(path.name, Qt.TextElideMode.ElideMiddle, _WIDEST_NAME)
            index = self.tabs.addTab(name.replace("&", "&&"))
            self.tabs.setTabToolTip(index, controls.tip(str(path)))
            self.tabs.setCurrentIndex(index)
        self._follow()

    def close_paper(self, index: int) -> None:
        tab = self.paper_tabs.pop(index)
        tab.paper.close()
        self.stack.removeWidget(tab)
        self.statuses.removeWidget(tab.status)
        tab.status.deleteLater()
        tab.deleteLater()
        self.tabs.removeTab(index)
        self._follow()

    def _follow(self) -> None:
        self.head.setVisible(bool(self.paper_tabs))
        self.stack.setCurrentWidget(self.tab if self.paper_tabs else self.invitation)
        if self.paper_tabs:
            self.statuses.setCurrentWidget(self.tab.status)
