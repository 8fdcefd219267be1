"""A page of the rail: a card, with a tab for each view that applies to the current design."""

from importlib import import_module

from PySide6.QtCore import Qt
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QFrame, QSizePolicy, QStackedWidget, QTabBar, QWidget

from cod_explorer.gui.pages.base import MARGIN, View
from cod_explorer.gui.state.workspace import Workspace
from cod_explorer.gui.widgets import controls


def views_of(page: str) -> list[type[View]]:
    """Import the folder of the page that has this name, and give its views."""
    return import_module(f"cod_explorer.gui.pages.{page.lower()}").VIEWS


class Page(QFrame):
    def __init__(self, workspace: Workspace, kinds: list[type[View]]) -> None:
        """Make the tabs. Each view is made when it is first shown."""
        super().__init__()
        self.workspace, self.kinds = workspace, kinds
        self.views: dict[str, View] = {}
        self._wanted = 0  # the view that the user chose. It comes back once it applies again.
        self._insisted_on: object = None  # the draft for which it was asked for by name, and so shows in any case
        self.setObjectName("card")
        self.tabs = QTabBar(expanding=False, drawBase=False, usesScrollButtons=False)
        self.tabs.setObjectName("views")
        self.tabs.setAccessibleName("Views")
        self.tabs.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        for index, kind in enumerate(kinds):
            self.tabs.addTab(kind.title)
            self.tabs.setTabToolTip(index, controls.tip(kind.meaning))
        self.stack = QStackedWidget()
        self.stack.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Ignored)
        self.heading = controls.row(self.tabs, None)
        self.heading.setContentsMargins(MARGIN, 0, MARGIN // 2, 0)
        head = controls.container(controls.column(self.heading, controls.rule()))
        self.column = controls.column(head, (self.body(), 1), margin=0)
        for layout in (head.layout(), self.column):
            layout.setSpacing(0)  # type: ignore[union-attr]
        self.setLayout(self.column)
        head.setVisible(len(kinds) > 1)
        self.tabs.currentChanged.connect(self._choose)
        self.tabs.tabBarClicked.connect(self._choose)
        workspace.changed.connect(self._follow)

    def body(self) -> QWidget:
        """Give what stands beneath the tabs."""
        return self.stack

    def make(self, kind: type[View]) -> View:
        return kind(self.workspace)

    @property
    def current(self) -> View:
        return self.view(self.kinds[self.tabs.currentIndex()].title)

    def view(self, title: str) -> View:
        if title not in self.views:
            self.views[title] = self.make(next(kind for kind in self.kinds if kind.title == title))
            self.stack.addWidget(self.views[title])
        return self.views[title]

    def take_focus(self) -> None:
        """Give the keyboard to the view itself. Qt would light up whichever control came first."""
        self.current.setFocus()

    def show_view(self, title: str) -> None:
        """Show it even if it does not apply. It then says why, and what would make it apply."""
        self._wanted = [kind.title for kind in self.kinds].index(title)
        self._insisted_on = self.workspace.current and self.workspace.current.draft
        self._follow(at_once=True)

    def _choose(self, index: int) -> None:
        if index >= 0:
            self._wanted, self._insisted_on = index, None
            self._follow(at_once=True)

    def showEvent(self, event: QShowEvent) -> None:
        self._follow()

    def _follow(self, at_once: bool = False) -> None:
        """Show the tabs of the views that apply.

        Until the analysis can tell which views apply, the tabs stay as they are, so as not to flicker.
        """
        if not (at_once or self.isVisible()):
            return
        document, count = self.workspace.current, len(self.kinds)
        analysis, shown = document and document.analysis, [self.tabs.isTabVisible(i) for i in range(count)]
        if analysis and analysis.row:
            shown = [kind.applies(analysis) for kind in self.kinds]
        elif document is None:
            shown = [True] * count
        shown[self._wanted] |= bool(document and document.draft is self._insisted_on) or not any(shown)
        self.tabs.blockSignals(True)
        for index, is_shown in enumerate(shown):
            if is_shown != self.tabs.isTabVisible(index):
                self.tabs.setTabVisible(index, is_shown)
                self.tabs.updateGeometry()
        self.tabs.setCurrentIndex(self._wanted if shown[self._wanted] else shown.index(True))
        self.tabs.blockSignals(False)
        self.stack.setCurrentWidget(self.current)
