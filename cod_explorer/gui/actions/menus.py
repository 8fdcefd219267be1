"""The register of the window's actions. It finds each by its name, and disables those that cannot apply."""

from collections.abc import Callable
from typing import Protocol

from PySide6.QtCore import QObject
from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QMainWindow, QMenu

from cod_explorer.gui.actions import preconditions
from cod_explorer.gui.actions.edit_actions import EditActions
from cod_explorer.gui.actions.figures import FigureActions
from cod_explorer.gui.actions.file_actions import FileActions
from cod_explorer.gui.actions.preconditions import Precondition
from cod_explorer.gui.frame.design_tabs import DesignTabs
from cod_explorer.gui.frame.generate_bar import GenerateBar
from cod_explorer.gui.frame.tour import Tour
from cod_explorer.gui.pages.page import Page
from cod_explorer.gui.pages.structure.editor import Editor
from cod_explorer.gui.pages.structure.page import StructurePage
from cod_explorer.gui.persistence.settings import Settings
from cod_explorer.gui.state.document import Document
from cod_explorer.gui.state.workspace import Workspace
from cod_explorer.gui.widgets.controls import tip

Key = QKeySequence.StandardKey


class MenuTarget(Protocol):
    """What the menus act on."""

    workspace: Workspace
    settings: Settings
    file_actions: FileActions
    edit_actions: EditActions
    figure_actions: FigureActions
    structure: StructurePage
    editor: Editor
    generate: GenerateBar
    tour: Tour
    tabs: DesignTabs

    @property
    def page(self) -> Page: ...
    def show_page(self, name: str, view: str = "") -> None: ...
    def show_generate(self, shown: bool) -> None: ...
    def focus_next_part(self) -> None: ...
    def set_look(self, theme: str | None = None, safe: bool | None = None) -> None: ...


def _name(action: QAction) -> str:
    return action.text().replace("&", "").rstrip("…")


class Menus(QObject):
    def __init__(self, frame: QMainWindow, window: MenuTarget) -> None:
        super().__init__(frame)
        self.frame, self.window, self.workspace, self.bar = frame, window, window.workspace, frame.menuBar()
        self.actions: dict[str, QAction] = {}
        self.menus: dict[str, QMenu] = {}
        self._needs: list[tuple[QAction, Precondition]] = []
        self._reasons: dict[QAction, str] = {}  # why each is disabled
        self.workspace.changed.connect(self.update)

    @property
    def document(self) -> Document:
        assert self.workspace.current
        return self.workspace.current

    def _register(self, action: QAction, need: Precondition) -> None:
        self.actions[_name(action)] = action
        self._needs.append((action, need))

    def add(
        self,
        menu: QMenu,
        text: str,
        act: Callable[[], object],
        keys: str | Key = "",
        need: Precondition = preconditions.any_design,
    ) -> QAction:
        def triggered() -> None:
            self.window.editor.commit()
            act()

        action = menu.addAction(text)
        action.setShortcuts(
            QKeySequence.listFromString(keys) if isinstance(keys, str) else QKeySequence.keyBindings(keys)
        )
        action.triggered.connect(triggered)
        self._register(action, need)
        return action

    def add_edit(
        self,
        menu: QMenu,
        text: str,
        act: Callable[[], object],
        keys: str | Key = "",
        need: Precondition = preconditions.any_design,
    ) -> None:
        """Add an action on the selected cells. It turns to the editor, so that nothing changes unseen."""

        def on_the_editor() -> None:
            self.window.show_page("Structure")
            act()

        self.add(menu, text, on_the_editor, keys, need)

    def menu(self, parent: QMenu | None, text: str, need: Precondition = None) -> QMenu:
        menu = QMenu(text, parent or self.bar)
        (parent or self.bar).addMenu(menu)
        menu.setToolTipsVisible(True)
        self._register(menu.menuAction(), need)
        self.menus[_name(menu.menuAction())] = menu
        return menu

    def update(self) -> None:
        document, reopen = self.workspace.current, self.actions["Reopen Closed Tab"]
        for action, need in self._needs:
            reason = ((need(document) if document else "No design is open.") if need else None) or ""
            if action is reopen and not self.workspace.closed:
                reason = "No tab has been closed."
            if reason != self._reasons.get(action):
                self._reasons[action] = reason
                keys = action.shortcut().toString(QKeySequence.SequenceFormat.NativeText)
                name = f"{_name(action)} ({keys})" if keys else _name(action)
                action.setEnabled(not reason)
                action.setStatusTip(reason)
                action.setToolTip(tip(f"{name}: {reason}") if reason else f"<nobr>{name}</nobr>")

    def for_new_tab(self) -> QMenu:
        menu = QMenu(self.frame)
        menu.addActions(
            [self.actions[x] for x in ("New", "Type a Matrix or Construction", "Paste as New Design", "Open")]
        )
        return menu

    def for_tabs(self) -> list[QAction]:
        names = ["Set Title", "Duplicate Tab", "Save", "Close Tab", "Close Other Tabs", "Reopen Closed Tab"]
        return [self.actions[name] for name in names]

    def for_grid(self) -> list[QAction]:
        names = ["Cut", "Copy", "Paste", "Clear", "Negate Cells", "Conjugate Cells", "Complete"]
        names += ["Rows and Columns", "Variables", "Transpose", "Copy As"]
        return [self.actions[name] for name in names]
