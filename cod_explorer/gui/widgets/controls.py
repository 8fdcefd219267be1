"""Small controls, each with an accessible name. Labels never take their text for markup."""

from collections.abc import Callable, Iterable, Sequence
from html import escape
from typing import Literal

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QAction, QPalette
from PySide6.QtWidgets import (
    QBoxLayout,
    QComboBox,
    QFrame,
    QLabel,
    QLayout,
    QMenu,
    QPushButton,
    QSpinBox,
    QTextBrowser,
    QToolButton,
    QWidget,
)

from cod_explorer.gui.drawing.theme import BODY, HEADING, font
from cod_explorer.gui.widgets.look import look
from cod_explorer.gui.widgets.text_views import ScrollingText

GAP = 8  # between neighbours
_SEMIBOLD = "b, h2, h3 { font-weight: 600 }"  # the weight that ships. Qt fakes a bolder one by smearing it.
_ICON = 18
Part = QWidget | QLayout | tuple[QWidget | QLayout, int] | None  # with its share of the room; None is a spring


def tip(text: str) -> str:
    """Wrap plain text for a tooltip, which would otherwise guess whether it is markup."""
    return f"<qt>{escape(text)}</qt>" if text else ""


def named(widget: QWidget, name: str, meaning: str = "") -> None:
    widget.setAccessibleName(name)
    widget.setAccessibleDescription(meaning)
    widget.setToolTip(tip(meaning))


def label(text: str = "", wrap: bool = False, faint: bool = False, size: int = BODY) -> QLabel:
    widget = QLabel(text)
    widget.setFont(font(size))
    widget.setTextFormat(Qt.TextFormat.PlainText)
    widget.setWordWrap(wrap)
    if faint:
        widget.setForegroundRole(QPalette.ColorRole.PlaceholderText)
    return widget


def heading(text: str = "", wrap: bool = False) -> QLabel:
    widget = label(text, wrap)
    widget.setFont(font(HEADING, bold=True))
    return widget


def _as_shown(text: str, has_icon: bool) -> str:
    """Prepare a button's text. Qt takes & for the mark of a shortcut, and sets text too close to an icon."""
    return " " * has_icon + text.replace("&", "&&")


def button(
    text: str,
    action: Callable[[], object],
    meaning: str = "",
    manner: Literal["", "main", "link", "menu"] = "",
    icon: str = "",
) -> QPushButton:
    """Make a button. A view has one "main" button at most, for what the user most likely wants next."""
    widget = QPushButton(_as_shown(text, has_icon=bool(icon)))
    named(widget, text, meaning)
    widget.setProperty("manner", manner)
    widget.setFocusPolicy(Qt.FocusPolicy.TabFocus)  # a click leaves the keyboard where it was
    if icon:
        look().set_icon(widget, icon, "paper" if manner == "main" else "faint")
    widget.setAutoDefault(True)  # so that Enter presses it when it has the focus
    widget.clicked.connect(lambda: action())
    return widget


def menu_button(text: str, fill: Callable[[QMenu], object], meaning: str = "", icon: str = "") -> QPushButton:
    """Make a button with a menu, which `fill` fills each time that it opens."""
    widget = button(text, lambda: None, meaning, "menu", icon)
    menu = QMenu(widget)
    menu.setToolTipsVisible(True)
    menu.aboutToShow.connect(menu.clear)
    menu.aboutToShow.connect(lambda: fill(menu))
    widget.setMenu(menu)
    return widget


def tool(icon: str, name: str, action: Callable[[], object] | QAction, meaning: str = "") -> QToolButton:
    """Make a flat button that shows only an icon."""
    widget = QToolButton(autoRaise=True)
    widget.setIconSize(QSize(_ICON, _ICON))
    named(widget, name, meaning or name)
    if isinstance(action, QAction):
        look().set_icon(action, icon)
        action.setIconVisibleInMenu(False)
        widget.setDefaultAction(action)
    else:
        look().set_icon(widget, icon)
        widget.clicked.connect(lambda: action())
    return widget


def relabel(buttons: Sequence[QPushButton], texts: Sequence[str]) -> None:
    """Show one button for each text, and hide the rest."""
    for index, widget in enumerate(buttons):
        widget.setVisible(index < len(texts))
        if index < len(texts):
            widget.setText(_as_shown(texts[index], has_icon=not widget.icon().isNull()))
            widget.setAccessibleName(texts[index])


def enable_unless(widget: QWidget, obstacle: str | None) -> None:
    """Disable a control, and have it say why."""
    widget.setEnabled(not obstacle)
    widget.setToolTip(tip(obstacle or widget.accessibleDescription()))


def spin(
    name: str, lowest: int, highest: int, value: int, changed: Callable[[], object], meaning: str = ""
) -> QSpinBox:
    widget = QSpinBox()
    named(widget, name, meaning)
    widget.setRange(lowest, highest)
    widget.setValue(value)
    widget.valueChanged.connect(lambda: changed())
    return widget


def combo(
    name: str, items: Iterable[tuple[str, object]], chosen: Callable[[], object], meaning: str = ""
) -> QComboBox:
    widget = QComboBox()
    named(widget, name, meaning)
    refill(widget, items)
    widget.currentIndexChanged.connect(lambda: chosen())
    return widget


def refill(widget: QComboBox, items: Iterable[tuple[str, object]]) -> None:
    """Replace the items quietly, and keep the choice if it is still there."""
    wanted, old = list(items), widget.currentData()
    if wanted != [(widget.itemText(i), widget.itemData(i)) for i in range(widget.count())]:
        widget.blockSignals(True)
        widget.clear()
        for text, data in wanted:
            widget.addItem(text, data)
        widget.setCurrentIndex(max(0, widget.findData(old)))
        widget.blockSignals(False)


def text_view(name: str, widget: QTextBrowser | None = None) -> QTextBrowser:
    """Make a text that scrolls and can be copied, on the window's own background."""
    if widget is None:
        widget = ScrollingText()
        widget.setMinimumHeight(36)
    named(widget, name)
    widget.setFrameShape(QTextBrowser.Shape.NoFrame)
    widget.setOpenLinks(False)
    widget.viewport().setAutoFillBackground(False)
    widget.document().setDocumentMargin(1)
    widget.document().setDefaultStyleSheet(_SEMIBOLD)
    return widget


def _box(direction: QBoxLayout.Direction, parts: tuple[Part, ...], margin: int) -> QBoxLayout:
    box = QBoxLayout(direction)
    box.setContentsMargins(margin, margin, margin, margin)
    box.setSpacing(GAP)
    for part in parts:
        item, share = part if isinstance(part, tuple) else (part, 0)
        if item is None:
            box.addStretch(1)
        elif isinstance(item, QWidget):
            box.addWidget(item, share)
        else:
            box.addLayout(item, share)
    return box


def row(*parts: Part, margin: int = 0) -> QBoxLayout:
    return _box(QBoxLayout.Direction.LeftToRight, parts, margin)


def column(*parts: Part, margin: int = 0) -> QBoxLayout:
    return _box(QBoxLayout.Direction.TopToBottom, parts, margin)


def rule() -> QWidget:
    """Make a thin line across."""
    widget = QWidget(autoFillBackground=True)
    widget.setBackgroundRole(QPalette.ColorRole.Mid)
    widget.setFixedHeight(1)
    return widget


def card(layout: QLayout, floating: bool = False) -> QFrame:
    """Put a layout on a sheet of paper with rounded corners. A floating one lies over other widgets."""
    widget = QFrame()
    widget.setObjectName("floating" if floating else "card")
    widget.setLayout(layout)
    return widget


def container(layout: QLayout) -> QWidget:
    widget = QWidget()
    widget.setLayout(layout)
    return widget
