"""The rail at the left of the window, with a button for each page."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QSize, Qt
from PySide6.QtWidgets import QFrame, QToolButton

from cod_explorer.gui.drawing.theme import SMALL, font
from cod_explorer.gui.pages import TOPICS
from cod_explorer.gui.widgets import controls
from cod_explorer.gui.widgets.look import look

_WIDTH, _MARGIN = 76, 5


def _button(name: str, icon: str, meaning: str, action: Callable[[], object]) -> QToolButton:
    button = controls.tool(icon, name, action, meaning)
    look().set_icon(button, icon, "rail_ink")
    button.setText(name)
    button.setFont(font(SMALL))
    button.setIconSize(QSize(22, 22))
    button.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextUnderIcon)
    button.setFixedWidth(_WIDTH - 2 * _MARGIN)
    return button


class Rail(QFrame):
    def __init__(self, show_page: Callable[[str], object], start_tour: Callable[[], object]) -> None:
        super().__init__()
        self.setObjectName("rail")
        self.buttons = {
            x.name: _button(x.name, x.name.lower(), x.question, partial(show_page, x.name)) for x in TOPICS
        }
        for button in self.buttons.values():
            button.setCheckable(True)
        self.tour = _button("Tour", "help", "A short tour of this window.", start_tour)
        layout = controls.column(*self.buttons.values(), None, self.tour)
        layout.setContentsMargins(_MARGIN, 10, _MARGIN, 10)
        self.setLayout(layout)

    def mark(self, name: str) -> None:
        for own, button in self.buttons.items():
            button.setChecked(own == name)
