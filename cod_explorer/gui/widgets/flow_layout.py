"""A row of controls that goes on in another line where the window is narrow."""

from PySide6.QtCore import QPoint, QRect, QSize
from PySide6.QtWidgets import QLayout, QLayoutItem, QWidget

from cod_explorer.gui.widgets import controls

_BETWEEN_LINES = 6


def captioned(caption: str | QWidget, control: QWidget) -> QWidget:
    """Give a control with its caption before it, as one piece that is never parted."""
    first = controls.label(caption, faint=True) if isinstance(caption, str) else caption
    return controls.container(controls.row(first, control))


class FlowLayout(QLayout):
    def __init__(self, *widgets: QWidget, gap: int = 14) -> None:
        super().__init__()
        self._items: list[QLayoutItem] = []
        self._gap = gap
        self.setContentsMargins(0, 0, 0, 0)
        for widget in widgets:
            self.addWidget(widget)

    def addItem(self, item: QLayoutItem) -> None:
        self._items.append(item)

    def count(self) -> int:
        return len(self._items)

    def itemAt(self, index: int) -> QLayoutItem | None:
        return self._items[index] if 0 <= index < len(self._items) else None

    def takeAt(self, index: int) -> QLayoutItem | None:
        return self._items.pop(index) if 0 <= index < len(self._items) else None

    def hasHeightForWidth(self) -> bool:
        return True

    def heightForWidth(self, width: int) -> int:
        return max((place.bottom() + 1 for _, place in self._places(width)), default=0)

    def sizeHint(self) -> QSize:
        return self.minimumSize()

    def minimumSize(self) -> QSize:
        size = QSize(0, 0)
        for item in self._items:
            size = size.expandedTo(item.minimumSize())
        return size

    def setGeometry(self, area: QRect) -> None:
        super().setGeometry(area)
        for item, place in self._places(area.width()):
            item.setGeometry(place.translated(area.topLeft()))

    def _places(self, width: int) -> list[tuple[QLayoutItem, QRect]]:
        shown = [(item, item.sizeHint()) for item in self._items if not item.isEmpty()]
        height, at, places = max((size.height() for _, size in shown), default=0), QPoint(), []
        for item, size in shown:
            if at.x() and at.x() + size.width() > width:
                at = QPoint(0, at.y() + height + _BETWEEN_LINES)
            places.append((item, QRect(at, QSize(min(size.width(), width), height))))
            at += QPoint(size.width() + self._gap, 0)
        return places
