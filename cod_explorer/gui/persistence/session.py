"""Stores the settings and the open tabs soon after each change, so that even a kill keeps them."""

from collections.abc import Callable
from copy import deepcopy
from dataclasses import replace
from functools import partial
from itertools import chain, repeat
from pathlib import Path

from PySide6.QtCore import QObject, QTimer

from cod_explorer.formats.project import write_project
from cod_explorer.formats.reading.options import Options
from cod_explorer.gui.persistence import stored_options
from cod_explorer.gui.persistence.curve_files import CurveFiles
from cod_explorer.gui.persistence.settings import Settings
from cod_explorer.gui.state.document import Origin
from cod_explorer.gui.state.draft import Draft
from cod_explorer.gui.state.workspace import Workspace

_DELAY_MS = 300
Tabs = dict[str, tuple[Path | Draft, Options | None]]  # by the document's id
Texts = dict[Path | Draft, str]


def _text_of(tab: Path | Draft) -> str:
    return str(tab) if isinstance(tab, Path) else "".join(write_project(tab.build()))


def _store(folder: Path, settings: Settings, tabs: Tabs, known: Texts) -> Texts:
    """Write the settings, and give the tabs' texts. Those that are known are not made again."""
    texts = {tab: known.get(tab) or _text_of(tab) for tab, _ in tabs.values()}
    options = [stored_options.as_text(options) for _, options in tabs.values()]
    stored = [texts[tab] for tab, _ in tabs.values()]
    replace(settings, tabs=stored, tab_ids=list(tabs), tab_options=options).save(folder)
    return texts


class Session(QObject):
    def __init__(
        self, workspace: Workspace, folder: Path, settings: Settings, layout: Callable[[], list[str]]
    ) -> None:
        super().__init__(workspace)
        self.workspace, self.folder, self.settings, self.layout = workspace, folder, settings, layout
        self.has_begun = False  # until the last run's tabs are open, storing would lose them
        self._stored: tuple[Settings, Tabs] | None = None
        self._texts: Texts = {}
        self.curve_files = CurveFiles(workspace, folder / "curves")
        self.timer = QTimer(self, singleShot=True, interval=_DELAY_MS)
        self.timer.timeout.connect(self._keep)
        for signal in (workspace.changed, workspace.told):
            signal.connect(self.store_soon)

    @staticmethod
    def of(workspace: Workspace) -> "Session":
        session = workspace.findChild(Session)
        assert session
        return session

    def last_tabs(self) -> list[Origin]:
        ids, options = (chain(x, repeat("")) for x in (self.settings.tab_ids, self.settings.tab_options))
        return [
            Origin(tab, former_id=key)
            if tab.startswith("{")
            else Origin(path=Path(tab), options=stored_options.from_text(stored), former_id=key)
            for tab, key, stored in zip(self.settings.tabs, ids, options)
            if "\0" not in tab
        ]

    def store_soon(self) -> None:
        """Store the session soon, since something in it may have changed."""
        if not self.timer.isActive():
            self.timer.start()

    def _state(self) -> tuple[Settings, Tabs]:
        """Gather the settings and the tabs.

        A file is kept by its path and how it is read. A small design without one is kept as last saved or made.
        """
        tabs: Tabs = {}
        for document in self.workspace.documents:
            if document is self.workspace.current:
                self.settings.current_tab = len(tabs)
            if document.path:
                tabs[document.id] = document.path, document.saved_options
            elif document.saved and document.saved.is_small:
                tabs[document.id] = document.saved, None
        self.settings.layout = self.layout()
        return deepcopy(self.settings), tabs

    def _keep(self) -> None:
        if not self.has_begun or "settings" in self.workspace.jobs.wanted:
            return self.timer.start()
        state = self._state()
        if self._stored is None or (state[0], [*state[1].items()]) != (
            self._stored[0],
            [*self._stored[1].items()],
        ):
            self._stored = state
            work = partial(_store, self.folder, *state, self._texts)
            self.workspace.jobs.start("settings", "", work, self._kept, lambda _: None)

    def _kept(self, texts: Texts) -> None:
        self._texts = texts

    def close(self) -> None:
        self.timer.stop()
        self.curve_files.close()
        if self.has_begun:
            _store(self.folder, *self._state(), self._texts)
