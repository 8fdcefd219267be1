"""What the views of the Code page share: the settings, a bar above a plot and a side column, and the export."""

from collections.abc import Callable, Iterable
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QFrame, QLayout, QMenu, QPushButton, QScrollArea, QWidget

from cod_explorer.formats import file_types
from cod_explorer.formats.plot_tables import TABLE_FORMATS, Table
from cod_explorer.gui.drawing.figure import Figure
from cod_explorer.gui.pages.base import MARGIN, DesignView
from cod_explorer.gui.pages.code.link_controls import LinkControls
from cod_explorer.gui.pages.code.link_settings import LinkSettings
from cod_explorer.gui.state.workspace import Workspace
from cod_explorer.gui.widgets import controls
from cod_explorer.gui.widgets.plot.widget import Plot
from cod_explorer.model.core import edits
from cod_explorer.model.core.design import Kind
from cod_explorer.model.link.code import Code

_SIDE_SHARE, _NARROWEST_SIDE, _WIDEST_SIDE = 0.31, 330, 460  # of the view's width; pixels


def add_entry(menu: QMenu, text: str, action: Callable[[], object], obstacle: str = "") -> None:
    """Add an entry to a menu. With an obstacle it is disabled, and says why."""
    entry = menu.addAction(text.replace("&", "&&"))
    entry.triggered.connect(lambda: action())
    entry.setEnabled(not obstacle)
    entry.setToolTip(controls.tip(obstacle))


class LinkView(DesignView):
    plot: Plot

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self.settings = LinkSettings.of(workspace)
        self.link_controls = LinkControls(self.settings)
        self.side = QScrollArea(self, widgetResizable=True)
        self.side.setFrameShape(QFrame.Shape.NoFrame)
        self.side.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.side.setFocusPolicy(Qt.FocusPolicy.NoFocus)  # it scrolls to whatever in it has the focus
        self.side.viewport().setAutoFillBackground(False)

    def bar(self, *widgets: QWidget) -> QLayout:
        """Lay out the controls above the plot, with Export at the right."""
        meaning = "The plot, its numbers, or code that sends and receives."
        self.export = controls.menu_button("Export plot", self._list_exports, meaning)
        return controls.row(*widgets, None, self.export)

    def plot_beside(self, *parts: controls.Part) -> QLayout:
        """Lay out the plot, and at its right a column that scrolls where the window is low."""
        column = controls.column(*parts, None)
        column.setContentsMargins(0, controls.GAP // 2, 2, 0)
        self.side.setWidget(holder := controls.container(column))
        holder.setAutoFillBackground(False)
        body = controls.row((self.plot, 1), self.side)
        body.setSpacing(MARGIN)
        return body

    def resizeEvent(self, event: QResizeEvent) -> None:
        self.side.setFixedWidth(min(max(round(_SIDE_SHARE * self.width()), _NARROWEST_SIDE), _WIDEST_SIDE))

    def complex_button(self) -> QPushButton:
        self.as_complex = controls.button(
            "Read as complex symbols",
            partial(self.apply, "Read as Complex Symbols", partial(edits.with_kind, kind=Kind.COD)),
            "Make each real variable a complex one.",
        )
        return self.as_complex

    def offer_complex(self, code: Code | None) -> None:
        self.as_complex.setVisible(code is not None and code.may_be_complex)

    @property
    def has_result(self) -> bool:
        """Tell whether the plot shows something that can be exported."""
        raise NotImplementedError

    def tables(self) -> Iterable[Table]:
        """Give the numbers of the plot. A worker goes through them."""
        raise NotImplementedError

    def figure(self) -> Figure | None:
        return self.plot.figure() if self.body and self.body.isVisible() and self.has_result else None

    def _list_exports(self, menu: QMenu) -> None:
        wanted, design = self.workspace.export_wanted.emit, self.design
        empty, name = "" if self.figure() else "Nothing is plotted yet.", self.plot.accessibleName()
        add_entry(menu, "Figure for a Paper…", lambda: self.workspace.figure_wanted.emit(self.figure()), empty)
        add_entry(menu, "Numbers as CSV, JSON or .mat…", lambda: wanted(self.tables(), TABLE_FORMATS, name), empty)
        add_entry(
            menu,
            "Encoder and Combiner…",
            partial(self.export_design, file_types.encoder_formats(), "encoder"),
            "" if design and design.variables else "It needs a design with variables.",
        )
