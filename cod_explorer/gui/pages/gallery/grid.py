"""The thumbnails of the gallery, in their groups. One of them is chosen."""

from collections.abc import Iterator
from functools import partial
from itertools import groupby

from PySide6.QtCore import Qt, QTimer, Signal
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QButtonGroup, QScrollArea, QWidget

from cod_explorer.gallery.catalogue import KnownDesign, known_designs
from cod_explorer.gui.drawing import pictures
from cod_explorer.gui.pages.gallery.thumbnail import SIZE, Thumbnail
from cod_explorer.gui.widgets import controls

_HEADING_HEIGHT = 32
_NOTHING = "No known design fits. Try a name, a size such as 8x4, “rate 3/4” or “4 antennas”."


def pictures_by_group() -> Iterator[dict[str, pictures.Picture]]:
    """Parse the designs and picture them, by name. This is a worker's job."""
    for _, members in groupby(known_designs(), lambda x: x.group):
        yield {x.name: pictures.of_design(x.design) for x in members}


class ThumbnailGrid(QScrollArea):
    chosen = Signal()
    opened = Signal(object)  # a KnownDesign

    def __init__(self) -> None:
        super().__init__()
        self.thumbnails = {x.name: Thumbnail(x) for x in known_designs()}
        self.groups = {group: controls.heading(group) for group in dict.fromkeys(x.group for x in known_designs())}
        self.nothing = controls.label(_NOTHING, wrap=True, faint=True)
        self._found = known_designs()
        self._buttons = QButtonGroup(self)  # which also makes the arrow keys move the choice
        self._drawing = QTimer(self, singleShot=True, interval=0)
        self._content = QWidget()
        self.setWidget(self._content)
        for part in (self.nothing, *self.groups.values(), *self.thumbnails.values()):
            part.setParent(self._content)
        for thumbnail in self.thumbnails.values():
            self._buttons.addButton(thumbnail)
            thumbnail.opened.connect(partial(self.opened.emit, thumbnail.known_design))
            thumbnail.image_wanted.connect(self._drawing.start)
        self._content.setAutoFillBackground(False)
        self.viewport().setAutoFillBackground(False)
        self.setFrameShape(QScrollArea.Shape.NoFrame)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setAccessibleName("Known designs")
        self._drawing.timeout.connect(self._draw_next)
        self._buttons.buttonToggled.connect(self._toggled)

    @property
    def current(self) -> Thumbnail | None:
        """Give the chosen thumbnail, unless the search hides it."""
        return next((x for x in self.thumbnails.values() if x.isChecked() and not x.isHidden()), None)

    def choose(self, known_design: KnownDesign) -> None:
        self.thumbnails[known_design.name].setChecked(True)

    def show_only(self, found: list[KnownDesign]) -> None:
        self._found, names = found, {x.name for x in found}
        for name, thumbnail in self.thumbnails.items():
            thumbnail.setHidden(name not in names)
        for group, heading in self.groups.items():
            heading.setVisible(any(x.group == group for x in found))
        self.nothing.setVisible(not found)
        self._place()
        self._reveal()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._place()
        super().resizeEvent(event)
        self._reveal()

    def _place(self) -> None:
        """Place everything in one pass. A flowing layout would be asked for its height hundreds of times."""
        width = self.width() - self.verticalScrollBar().sizeHint().width()
        columns, top = max(1, width // SIZE.width()), 0
        for group, members in groupby(self._found, lambda x: x.group):
            self.groups[group].setGeometry(0, top, width, _HEADING_HEIGHT)
            for place, known_design in enumerate(members):
                row, column = divmod(place, columns)
                corner = column * width // columns, top + _HEADING_HEIGHT + row * SIZE.height()
                self.thumbnails[known_design.name].move(*corner)
            top = corner[1] + SIZE.height()
        self.nothing.setGeometry(0, 0, width, 2 * _HEADING_HEIGHT)
        self._content.resize(width, max(top, self.nothing.height()))

    def take_pictures(self, found: dict[str, pictures.Picture]) -> None:
        for name, picture in found.items():
            self.thumbnails[name].picture = picture
            self.thumbnails[name].update()

    def _toggled(self, thumbnail: Thumbnail, is_chosen: bool) -> None:
        if is_chosen:
            self._reveal()
            self.chosen.emit()

    def _reveal(self) -> None:
        if self.current:
            self.ensureWidgetVisible(self.current, 0, 0)

    def _draw_next(self) -> None:
        """Draw one thumbnail that is in view, and leave the rest to later turns of the event loop."""
        for thumbnail in self.thumbnails.values():
            if thumbnail.needs_image and not thumbnail.visibleRegion().isEmpty():
                thumbnail.draw_image()
                return self._drawing.start()
