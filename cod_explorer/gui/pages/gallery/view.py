"""The one view of the Gallery page: a search, the thumbnails, and the chosen design beside them."""

from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QLineEdit

from cod_explorer.gallery.catalogue import KnownDesign, known_designs
from cod_explorer.gui.drawing.pictures import Picture
from cod_explorer.gui.pages.base import MARGIN, View
from cod_explorer.gui.pages.gallery.details import KnownDesignDetails
from cod_explorer.gui.pages.gallery.grid import ThumbnailGrid, pictures_by_group
from cod_explorer.gui.pages.gallery.opening import known_design_in, open_known_design
from cod_explorer.gui.state.draft import Draft
from cod_explorer.gui.state.workspace import Workspace
from cod_explorer.gui.widgets import controls

_GRID_SHARE, _DETAILS_SHARE = 3, 2  # of the width


class GalleryView(View):
    title, meaning = "Gallery", "Known designs, to open and explore."

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self._seen: Draft | None = None  # the current design when the choice last followed it
        self.search, self.count = QLineEdit(), controls.label(faint=True)
        self.grid, self.details = ThumbnailGrid(), KnownDesignDetails(self._open_chosen)
        controls.named(
            self.search, "Search the gallery", "For example: golden, Tarokh, 8x4, rate 3/4, 4 antennas."
        )
        self.search.setPlaceholderText("Search by name, author, 8x4, rate 3/4, 4 antennas")
        self.show_all = controls.button("Show all", self.search.clear, "Clear the search.", "link")
        policy = self.details.sizePolicy()
        policy.setRetainSizeWhenHidden(True)
        self.details.setSizePolicy(policy)
        left = controls.column(controls.row((self.search, 1), self.count, self.show_all), (self.grid, 1))
        whole = controls.row((left, _GRID_SHARE), (self.details, _DETAILS_SHARE), margin=MARGIN)
        whole.setSpacing(MARGIN)
        self.setLayout(whole)
        self.setFocusProxy(self.search)
        self.search.textChanged.connect(self._filter)
        self.search.returnPressed.connect(self._open_chosen)
        self.grid.chosen.connect(self._describe)
        self.grid.opened.connect(self._open)
        workspace.changed.connect(self._follow)
        self._filter()
        workspace.jobs.start(self.title, "", pictures_by_group, self._take_pictures, workspace.fail)

    def showEvent(self, event: QShowEvent) -> None:
        self._follow()

    def _follow(self) -> None:
        """Choose the current design, if it is one of the gallery and the search shows it."""
        document = self.workspace.current
        if self.isVisible() and document and document.draft is not self._seen:
            self._seen, known_design = document.draft, known_design_in(document)
            if known_design and known_design.answers_to(self.search.text()):
                self.grid.choose(known_design)

    def _filter(self) -> None:
        query, total = self.search.text(), len(known_designs())
        found = [x for x in known_designs() if x.answers_to(query)]
        self.count.setText(f"{total} designs" if len(found) == total else f"{len(found)} of {total}")
        self.show_all.setVisible(bool(query))
        self.grid.show_only(found)
        if found and (query or self.grid.current is None):
            self.grid.choose(next((x for x in found if x.name.casefold() == query.strip().casefold()), found[0]))
        self._describe()

    def _take_pictures(self, found: dict[str, Picture]) -> None:
        self.grid.take_pictures(found)
        self._describe()

    def _describe(self) -> None:
        self.details.setHidden(self.grid.current is None)
        if chosen := self.grid.current:
            self.details.show_known_design(chosen.known_design, chosen.picture)

    def _open_chosen(self) -> None:
        if self.grid.current:
            self._open(self.grid.current.known_design)

    def _open(self, known_design: KnownDesign) -> None:
        open_known_design(self.workspace, known_design)
        self.workspace.view_wanted.emit("Structure", "")
