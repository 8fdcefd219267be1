"""The Structure page: the editor at the left, and beside it the view that goes on from O."""

from PySide6.QtCore import QRect, QRectF, QSize, Qt
from PySide6.QtGui import QPalette, QResizeEvent
from PySide6.QtWidgets import QWidget

from cod_explorer.gui.drawing import row_layout
from cod_explorer.gui.drawing.camera import Camera
from cod_explorer.gui.drawing.theme import SMALL, font
from cod_explorer.gui.pages.base import MARGIN, View
from cod_explorer.gui.pages.page import Page
from cod_explorer.gui.pages.structure.blocks import BlocksView
from cod_explorer.gui.pages.structure.coefficients import CoefficientsView
from cod_explorer.gui.pages.structure.editor import FOOT, Editor
from cod_explorer.gui.pages.structure.extend import ExtendView
from cod_explorer.gui.pages.structure.group import GroupView
from cod_explorer.gui.pages.structure.squares import SquaresView
from cod_explorer.gui.pages.structure.why.view import WhyView
from cod_explorer.gui.state.workspace import Workspace
from cod_explorer.gui.widgets import controls
from cod_explorer.gui.widgets.elided_label import ElidedLabel

VIEWS: list[type[View]] = [BlocksView, WhyView, CoefficientsView, GroupView, ExtendView, SquaresView]
_NARROWEST_EDITOR, _LOWEST_MATRIX = 300, 200  # of the lines beneath O, and of the room above them
_SEEN_WHOLE = 32  # rows and columns up to which nobody needs to zoom
_WIDEST_SHARE = 0.46  # of the page, for a design with long entries
_BOTTOM = 6


class _Body(QWidget):
    def __init__(self, editor: Editor, views: QWidget) -> None:
        super().__init__()
        self.editor, self.views = editor, views
        for part in (editor, views):
            part.setParent(self)
        editor.rearranged.connect(self.arrange)

    def resizeEvent(self, event: QResizeEvent) -> None:
        self.arrange()

    def arrange(self) -> None:
        """Give O the size at which the blocks can be as large, with U, V and the signs between them."""
        grid, width, height = self.editor.grid, self.width(), self.height() - _BOTTOM
        if self.editor.document is None:
            return self.views.setGeometry(self.rect())
        (p, n), margins = grid.table.shape, grid.margins(grid.table.shape[0])
        around = margins.left() + margins.right()
        across = width - around - MARGIN - sum(map(row_layout.sign_width, "=··"))
        tallest = height - FOOT - margins.top() - margins.bottom()
        side = min(tallest, across / (2 + 2 * row_layout.FACTOR_SHARE))
        wanted = min(n * grid.camera.wanted_width, _WIDEST_SHARE * width)
        room = QRectF(0, 0, max(side, wanted) if p >= n else _WIDEST_SHARE * width, side if p == n else tallest)
        whole = Camera((p, n), room, grid.camera.wanted_width).box.size().toSize()
        if max(p, n) > _SEEN_WHOLE:  # the room is kept for zooming in
            whole = QSize(int(room.width()), int(room.height()))
        pane = around + max(whole.width(), _NARROWEST_EDITOR)
        height = max(whole.height(), _LOWEST_MATRIX) + FOOT + margins.top() + margins.bottom()
        self.editor.setGeometry(QRect(0, 0, pane, height))
        self.views.setGeometry(QRect(pane, 0, width - pane, self.height()))


class StructurePage(Page):
    def __init__(self, workspace: Workspace) -> None:
        self.editor = Editor(workspace)
        super().__init__(workspace, VIEWS)
        self.no_blocks = ElidedLabel(lines=1)
        self.no_blocks.setFont(font(SMALL))
        self.no_blocks.setForegroundRole(QPalette.ColorRole.PlaceholderText)
        self.no_blocks.setAlignment(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
        self.split = controls.button(
            "Look for blocks", self._split, "Find its finest blocks. That may take long.", "link"
        )
        self.heading.takeAt(1)
        self.heading.addWidget(self.no_blocks, 1)
        self.heading.addWidget(self.split)
        workspace.changed.connect(self._explain)
        self._explain()

    def body(self) -> QWidget:
        self._body = _Body(self.editor, self.stack)
        return self._body

    def make(self, kind: type[View]) -> View:
        return BlocksView(self.workspace, self.editor) if kind is BlocksView else super().make(kind)

    def take_focus(self) -> None:
        (self.editor if self.editor.document else self.current).setFocus()

    def _split(self) -> None:
        if document := self.workspace.current:
            document.analyse(split_anyway=True)

    def _explain(self) -> None:
        """Say where the blocks are, when their tab is gone."""
        document = self.workspace.current
        analysis = document.analysis if document else None
        if document is None:
            self._body.arrange()
        elif not (analysis and analysis.row):
            return
        reason = analysis.caption if analysis and not BlocksView.applies(analysis) else ""
        self.no_blocks.show_text(reason)
        self.split.setVisible(bool(analysis and analysis.can_split))
