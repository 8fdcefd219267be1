"""The main window: the rail, the open designs, Generate, the verdict, and the page."""

from functools import partial
from pathlib import Path

from PySide6.QtCore import QByteArray, QEvent, QSize, Qt, QTimer
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent
from PySide6.QtWidgets import QApplication, QBoxLayout, QMainWindow, QStackedWidget, QWidget

from cod_explorer.gui.actions.edit_actions import EditActions
from cod_explorer.gui.actions.figures import FigureActions
from cod_explorer.gui.actions.file_actions import FileActions
from cod_explorer.gui.actions.menu_bar import fill_menu_bar
from cod_explorer.gui.actions.menus import Menus
from cod_explorer.gui.dialogs import prompts
from cod_explorer.gui.frame.design_tabs import DesignTabs
from cod_explorer.gui.frame.generate_bar import GenerateBar
from cod_explorer.gui.frame.notices import Notices
from cod_explorer.gui.frame.rail import Rail
from cod_explorer.gui.frame.small_design import SmallDesign
from cod_explorer.gui.frame.tour import Tour
from cod_explorer.gui.frame.verdict_line import VerdictLine
from cod_explorer.gui.pages.base import View
from cod_explorer.gui.pages.page import Page, views_of
from cod_explorer.gui.pages.structure.page import StructurePage
from cod_explorer.gui.persistence.recovery import Recovery
from cod_explorer.gui.persistence.session import Session
from cod_explorer.gui.persistence.settings import Settings
from cod_explorer.gui.state.document import Document
from cod_explorer.gui.state.workspace import Workspace
from cod_explorer.gui.widgets import controls
from cod_explorer.gui.widgets.look import THEMES, application_icon, look

_USUAL, _SMALLEST = QSize(1366, 768), QSize(960, 600)
_FRAMED_HEIGHT = 820  # pixels of a screen that holds a window of the usual height with its frame
_TOOLS = {"Undo": "undo", "Redo": "redo", "Open": "open", "Paste as New Design": "paste", "Save": "save"}


class MainWindow(QMainWindow):
    def __init__(self, folder: Path) -> None:
        """Build the window. `folder` holds the settings and the recovery files."""
        super().__init__()
        self.folder, self.settings, self._settled = folder, Settings.load(folder), False
        self.workspace = workspace = Workspace(self)
        self.session = Session(workspace, folder, self.settings, self._layout)
        self.set_look()
        self.recovery = Recovery(workspace, folder / "recovery")
        self.tabs, self.generate = DesignTabs(workspace), GenerateBar(workspace, lambda: self.show_generate(False))
        self.small_design, self.verdict = SmallDesign(workspace), VerdictLine(workspace)
        self.structure, self.stack = StructurePage(workspace), QStackedWidget()
        self.editor = self.structure.editor
        self.pages: dict[str, Page] = {"Structure": self.structure}  # the others are made when first shown
        self._awaited_page = ""  # that was clicked, and is being made
        self.stack.addWidget(self.structure)
        self.setCentralWidget(centre := QWidget())
        self.tour, self.notices = Tour(workspace, centre, self._reveal), Notices(workspace, centre)
        self.rail = Rail(self._turn_to, self.tour.start)
        self.file_actions = FileActions(self, workspace, self.settings)
        self.figure_actions = FigureActions(self, workspace, self.file_actions)
        self.edit_actions = EditActions(workspace, self.editor, self.file_actions.paste)
        self.menus = Menus(self, self)
        fill_menu_bar(self.menus)
        centre.setLayout(self._lay_out())
        self._connect()
        self.setWindowIcon(application_icon())
        self.setAcceptDrops(True)
        self._take_size()
        self.show_page("Structure")
        self._follow()

    def _lay_out(self) -> QBoxLayout:
        actions = self.menus.actions
        self.new = controls.tool("new", "New design", lambda: None, "Start, type, paste or open a design.")
        self.new.setMenu(self.menus.for_new_tab())
        self.new.setPopupMode(self.new.ToolButtonPopupMode.InstantPopup)
        self.tools = {name: controls.tool(icon, name, actions[name]) for name, icon in _TOOLS.items()}
        self.export = controls.button(
            "Export", lambda: None, "As a figure, text, arrays or code.", "menu", "export"
        )
        self.export.setMenu(self.menus.menus["Export"])
        self.unfold = controls.button(
            "Generate", lambda: self.show_generate(True), "Show the bar that generates a design.", "link"
        )
        top = controls.row(self.tabs, self.new, None, self.unfold, *self.tools.values(), self.export)
        top.setSpacing(4)
        verdict = controls.row(self.small_design, (self.verdict, 1))
        body = controls.column(top, self.generate, verdict, (self.stack, 1))
        body.setContentsMargins(12, 6, 12, 10)
        body.setSpacing(7)
        whole = controls.row(self.rail, (body, 1))
        whole.setSpacing(0)
        return whole

    def _connect(self) -> None:
        workspace, tabs = self.workspace, self.tabs
        tabs.context_actions = self.menus.for_tabs()
        tabs.renaming_wanted.connect(self.menus.actions["Set Title"].trigger)
        tabs.tabBarClicked.connect(self._leave_paper)
        tabs.closing_wanted.connect(self._close_tab)
        self.editor.grid.addActions(self.menus.for_grid())
        self.tour.left.connect(lambda: self.page.take_focus())
        self.recovery.restored.connect(workspace.arrange)
        workspace.added.connect(self._welcome)
        workspace.changed.connect(self._follow)
        workspace.refused.connect(self._warn)
        workspace.view_wanted.connect(self.show_page)

    def _take_size(self) -> None:
        room = self.screen().availableSize()
        self.setMinimumSize(_SMALLEST.boundedTo(room))
        self.resize((room * 0.85).expandedTo(_USUAL).boundedTo(room))
        if self.settings.layout:
            self.restoreGeometry(QByteArray.fromBase64(self.settings.layout[0].encode("ascii", "ignore")))
        elif room.height() < _FRAMED_HEIGHT:  # there is no room for a frame around it
            self.setWindowState(Qt.WindowState.WindowMaximized)

    def _layout(self) -> list[str]:
        return [bytes(self.saveGeometry().toBase64().data()).decode()]

    def event(self, event: QEvent) -> bool:
        if event.type() in (QEvent.Type.Move, QEvent.Type.Resize):
            self.session.store_soon()
        return super().event(event)

    @property
    def page(self) -> Page:
        return next(page for page in self.pages.values() if page is self.stack.currentWidget())

    def _turn_to(self, name: str) -> None:
        """Follow a click on the rail. A new page is imported, built and shown in turns, so no stall is long."""
        if name in self.pages:
            return self.show_page(name)
        self._awaited_page = name

        def view() -> View:
            return self._page(name).current

        def show() -> None:
            if self._awaited_page == name:
                self.show_page(name)

        self.workspace.jobs.in_turns(
            partial(views_of, name), view, lambda: view().prepare(), lambda: view().ensurePolished(), show
        )

    def _page(self, name: str) -> Page:
        if name not in self.pages:
            self.pages[name] = Page(self.workspace, views_of(name))
            self.stack.addWidget(self.pages[name])
        return self.pages[name]

    def show_page(self, name: str, view: str = "") -> None:
        """Turn to a page of the rail, and to the view that has this title if one is given."""
        page, focus, self._awaited_page = self._page(name), self.focusWidget(), ""
        self.workspace.is_editor_shown = page is self.structure
        if page is not self.page:
            self.editor.commit()
            self.tour.withdraw_offer()
        if view:
            page.show_view(view)
        self.generate.setVisible(page is self.structure and not self.settings.generate_hidden)
        self.unfold.setVisible(page is self.structure and self.settings.generate_hidden)
        self.small_design.setVisible(page is not self.structure and name != "Paper")
        self.verdict.setVisible(name != "Paper")  # a paper has verdicts of its own
        self.stack.setCurrentWidget(page)
        self.rail.mark(name)
        if focus and not focus.isVisibleTo(self):
            page.take_focus()

    def show_generate(self, shown: bool) -> None:
        self.settings.generate_hidden = not shown
        self.menus.actions["Generate Bar"].setChecked(shown)
        self.show_page("Structure")
        self.session.store_soon()

    def set_look(self, theme: str | None = None, safe: bool | None = None) -> None:
        settings = self.settings
        settings.theme = theme or (settings.theme if settings.theme in THEMES else THEMES[0])
        settings.safe_colours = settings.safe_colours if safe is None else safe
        look().choose(settings.theme, settings.safe_colours)
        self.session.store_soon()
        self.update()

    def focus_next_part(self) -> None:
        """Focus the next part of the window.

        Tab moves within the matrix, so the keyboard needs another way out of it.
        """
        parts = self.rail, self.tabs, self.generate, self.verdict, self.page.tabs, self.editor.grid
        shown = [part for part in (*parts, self.editor.foot, self.page.current) if part.isVisible()]
        focus = QApplication.focusWidget()
        at = next((i for i, part in enumerate(shown) if focus and part.isAncestorOf(focus)), -1)
        for part in shown[at + 1 :] + shown[: at + 1]:
            if target := next(filter(_takes_focus, (part, *part.findChildren(QWidget))), None):
                return target.setFocus(Qt.FocusReason.TabFocusReason)

    def _reveal(self, part: str, view: str) -> QWidget:
        self.show_generate(True)
        self.show_page("Structure", view)
        parts = {"matrix": self.editor, "verdict": self.verdict, "rail": self.rail, "generate": self.generate}
        return parts.get(part, self.structure.stack)

    def _welcome(self, document: Document) -> None:
        """Turn to a design that was just opened.

        A design that was generated leaves the keyboard in the bar, for the next change.
        """
        if self.workspace.documents[1:]:  # the user has found the way, and the offer would hide some words
            self.tour.withdraw_offer()
        self._leave_paper()
        if self.page is self.pages.get("Gallery"):
            self.show_page("Structure")
        if not (document.request and self.generate.isAncestorOf(QApplication.focusWidget() or self)):
            QTimer.singleShot(0, self, self._focus_editor)

    def _leave_paper(self) -> None:
        """The Paper page shows nothing of the current design, so a turn to a design is a turn to Structure."""
        if self.page is self.pages.get("Paper"):
            self.show_page("Structure")

    def _focus_editor(self) -> None:
        if self.editor.isVisible() and not self.tour.isAncestorOf(self.focusWidget() or self):
            self.editor.setFocus()

    def _close_tab(self, document: Document) -> None:
        self.editor.commit()
        self.file_actions.close(document)

    def _follow(self) -> None:
        current = self.workspace.current
        name = current.name.replace("[*]", "[*][*]") if current else ""
        self.setWindowTitle(f"{name} — COD Explorer" if current else "COD Explorer")
        self.export.setEnabled(current is not None)

    def _warn(self, text: str) -> None:
        prompts.warn(self, text)

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if event.mimeData().hasUrls() or event.mimeData().hasText():
            event.acceptProposedAction()

    def dropEvent(self, event: QDropEvent) -> None:
        if paths := [Path(url.toLocalFile()) for url in event.mimeData().urls() if url.isLocalFile()]:
            self.file_actions.open(paths)
        else:
            self.file_actions.paste(event.mimeData().text())

    def closeEvent(self, event: QCloseEvent) -> None:
        if not self._settled:
            # Questions and saves take their own time, so this request is refused and another follows them.
            event.ignore()
            self.editor.commit()
            return self.file_actions.ask_about_unsaved(list(self.workspace.documents), self._close_when_written)
        self.workspace.jobs.shut_down()
        self.session.close()
        self.recovery.close()
        event.accept()

    def _close_when_written(self) -> None:
        self._settled = not self.file_actions.writing
        QTimer.singleShot(
            0 if self._settled else 50, self, self.close if self._settled else self._close_when_written
        )

    def begin(self, paths: list[Path]) -> None:
        """Open the tabs of the last run and these files, and offer what a crash left and the tour."""
        if not self.settings.tour_offered:
            self.settings.tour_offered = True
            self.tour.offer(self.stack)

        def reopened() -> None:
            self.session.has_begun = True
            if documents := self.workspace.documents:
                self.workspace.select(documents[min(max(self.settings.current_tab, 0), len(documents) - 1)])
            if paths:
                self.file_actions.open(paths)
            elif not documents:
                self.workspace.show_generated(request := self.generate.request(), request.build())
            QTimer.singleShot(0, self, self._offer_recovery)

        self.file_actions.read(self.session.last_tabs(), reopened, quietly=True)

    def _offer_recovery(self) -> None:
        if count := self.recovery.claim_orphans():
            what = "a design" if count == 1 else f"{count} designs"
            question = f"COD Explorer did not close normally, and kept unsaved work on {what}."
            answer = prompts.choose(self, question, "Restore", "Discard", "Ask Me Next Time")
            if answer == "Restore":
                self.recovery.restore()
            else:
                self.recovery.release_orphans(delete=answer == "Discard")


def _takes_focus(widget: QWidget) -> bool:
    return widget.isVisible() and widget.isEnabled() and bool(widget.focusPolicy() & Qt.FocusPolicy.TabFocus)
