"""The rest of the equation O = U · blocks · V, beside the editor that shows O."""

from dataclasses import replace
from functools import partial

from PySide6.QtCore import QPointF, QRect, QRectF, QSizeF, Qt
from PySide6.QtGui import QHideEvent, QPainter, QPaintEvent, QResizeEvent, QShowEvent

from cod_explorer.gui.dialogs.syntax import syntax_table
from cod_explorer.gui.dialogs.theorem import show_theorem
from cod_explorer.gui.drawing import legend, pictures, row_layout
from cod_explorer.gui.drawing.figure import Figure
from cod_explorer.gui.drawing.marks import Marks, Shift
from cod_explorer.gui.drawing.theme import SMALL
from cod_explorer.gui.pages.base import MARGIN, View
from cod_explorer.gui.pages.design_figure import design_figure
from cod_explorer.gui.pages.structure import tracing
from cod_explorer.gui.pages.structure.editor import FOOT, FOOT_LINE, Editor
from cod_explorer.gui.pages.structure.take_apart import TakeApart
from cod_explorer.gui.state.analysis import Analysis
from cod_explorer.gui.state.correspondence import Correspondence
from cod_explorer.gui.state.workspace import Workspace
from cod_explorer.gui.widgets import controls
from cod_explorer.gui.widgets.heatmap import MARGINS, Heatmap
from cod_explorer.gui.widgets.legend import Legend
from cod_explorer.gui.widgets.look import look
from cod_explorer.model.core.sparse import Cell

_LARGEST_FACTOR = 0.8  # the side of U and V beside that of the blocks, where there is room to spare
_NARROWEST_TIMELINE = 300
_DONE = "It is apart: O has become its blocks, and U and V have become I."


class BlocksView(View):
    title = "Blocks"
    meaning = "O = U · blocks · V: the standard blocks that the design hides, and the U and V that hide them."

    @classmethod
    def applies(cls, analysis: Analysis) -> bool:
        return analysis.equation is not None or analysis.report is None

    def __init__(self, workspace: Workspace, editor: Editor) -> None:
        super().__init__(workspace)
        self.editor, self.grid = editor, editor.grid
        self.analysis: Analysis | None = None
        self.correspondence: Correspondence | None = None
        self.choice: tracing.Choice | None = None  # a block that was clicked
        self._pointed: tuple[int, Cell] | None = None  # the picture under the pointer, and its cell
        self._dragged: Shift | None = None
        self._signs: list[tuple[str, QPointF]] = []
        self._boxes: list[QRect] = []  # of U, the blocks and V
        self.maps = self.left, self.middle, self.right = Heatmap(), Heatmap(), Heatmap()
        self.take_apart = TakeApart(workspace.jobs)
        self.legends = [Legend([], names_variables=False) for _ in "UV"]  # of the designs, and of the numbers
        self.caption = controls.label(wrap=True, faint=True, size=SMALL)
        self.caption.setAlignment(Qt.AlignmentFlag.AlignVCenter)
        self.theorem = controls.button(
            "The theorem", partial(show_theorem, self), "What this picture says.", "link"
        )
        self.notice = controls.text_view("What to do next")
        for part in (*self.maps, self.take_apart, *self.legends, self.caption, self.theorem, self.notice):
            part.setParent(self)
        for picture, heatmap in enumerate(self.maps, tracing.LEFT):
            heatmap.clicked.connect(partial(self._choose, picture))
            heatmap.hovered.connect(partial(self._point, picture))
        self.grid.hovered.connect(partial(self._point, tracing.DESIGN))
        self.grid.moved.connect(self._mark)
        self.grid.touched.connect(self._come_back)
        self.grid.dragged.connect(self._drag)
        self.take_apart.moved.connect(self._show)
        editor.rearranged.connect(self._arrange)
        workspace.changed.connect(self._follow)

    def showEvent(self, event: QShowEvent) -> None:
        self._follow()
        self._show()

    def hideEvent(self, event: QHideEvent) -> None:
        self._come_back()
        self.grid.show_stand_in(None)
        self.grid.set_marks(replace(self.grid.marks, highlights=(), kept=None, strengths=None, shift=None))

    def _follow(self) -> None:
        if not self.isVisible():
            return
        document = self.workspace.current
        analysis = document.analysis if document and document.analysis and document.analysis.row else None
        old, self.analysis = self.analysis, analysis
        if old and analysis and old.row is analysis.row:
            return self._mark()
        equation = analysis.equation if analysis else None
        self.workspace.jobs.drop("chosen block")
        self.correspondence, self.choice, self._pointed = (
            Correspondence(equation) if equation else None,
            None,
            None,
        )
        self.take_apart.load(equation)
        is_pending = bool(document and not analysis and self.middle.picture)  # then the old pictures stay, faded
        is_pending = is_pending and self.middle.camera.shape == self.grid.table.shape
        for part in (*self.maps, self.take_apart, self.caption, self.theorem):
            part.setVisible(bool(equation or is_pending))
        for heatmap in self.maps:
            heatmap.setEnabled(bool(equation))
            heatmap.picture = heatmap.picture if equation or is_pending else None
        self.notice.setVisible(not (equation or is_pending))
        if not equation:
            self._say_why()
        self._show_pictures()
        self._arrange()

    def _say_why(self) -> None:
        document, analysis = self.workspace.current, self.analysis
        self.caption.setText("Working… The faded pictures are out of date.")
        if analysis and analysis.report is None:
            self.notice.setHtml(syntax_table())
        elif analysis:
            self.notice.setPlainText(analysis.caption)
        elif document:
            self.notice.setPlainText(document.halted or "Working…")
        else:
            self.notice.setPlainText(
                "No design is open. Generate one above, open one from the Gallery, or paste one."
            )

    @property
    def row(self) -> pictures.Row:
        """Give the equation as it is on the screen, O included."""
        assert self.analysis
        row, moment = self.analysis.row, self.take_apart.moment
        if moment:
            names = (row[2][1], "I", "I") if self.take_apart.is_done else ("O′", "U′", "V′")
            design, left, right = zip((row[0][0], row[1][0], row[3][0]), names, moment.pictures)
            return [design, left, row[2], right]
        if self.choice and self.choice.share:
            return [("", f"the share of {self.choice.name} in O", self.choice.share), *row[1:]]
        return row

    def _show(self) -> None:
        self._show_pictures()
        self._show_legends()

    def _show_pictures(self) -> None:
        if not (self.analysis and self.analysis.equation and self.isVisible()):
            return self.grid.show_stand_in(None)
        row, moment = self.row, self.take_apart.moment
        self.grid.show_stand_in(row[0][1:] if row[0] is not self.analysis.row[0] else None)
        for heatmap, (_, name, picture) in zip(self.maps, row[1:]):
            if (name, picture) != (heatmap.name, heatmap.picture):
                heatmap.show_picture(name, picture)
        words = self.choice.words if self.choice else self.analysis.caption
        if max(self.grid.table.shape) > self.grid.camera.room.height():
            words += " A pixel stands for many cells, and shows one of their entries. Scroll to zoom in."
        self.caption.setText(_DONE if self.take_apart.is_done else moment.words if moment else words)
        self._mark()

    @property
    def marks(self) -> list[Marks]:
        """Give the marks of the four pictures, without those that follow the pointer."""
        marks, moment = [Marks()] * 4, self.take_apart.moment
        shift = moment.shift if moment else self._dragged
        if moment and moment.step and not (shift or self.take_apart.is_done):
            lines = tuple(range(x, x + 1) for x in moment.step.lines)
            marks[0] = marks[3 if moment.step.axis else 1] = (
                Marks(columns=lines) if moment.step.axis else Marks(lines)
            )
        elif shift:
            marks[0] = marks[3 if shift.axis else 1] = Marks(shift=shift)
        elif self.correspondence and self.analysis and not moment:
            marks = tracing.veils(self.correspondence, self.choice) if self.choice else marks
            marks = tracing.with_faults(marks, self.correspondence, self.analysis.suspect_cells)
        return marks

    def figure(self) -> Figure | None:
        return (
            design_figure(self.analysis, self.row, self.marks) if self.analysis and self.correspondence else None
        )

    def _mark(self) -> None:
        if not (self.correspondence and self.isVisible()):
            return
        marks = self.marks
        picture, cell = self._pointed or (tracing.DESIGN, self.grid.current)
        if not (self.take_apart.moment or self._dragged or self.choice):
            marks = tracing.highlighted(marks, self.correspondence, picture, cell)
        is_own = picture == tracing.DESIGN  # the editor marks its current cell itself
        self.grid.set_marks(replace(marks[0], rings=(), highlights=() if is_own else marks[0].highlights))
        for heatmap, mark in zip(self.maps, marks[1:]):
            heatmap.set_marks(mark)

    def _point(self, picture: int, cell: Cell | None) -> None:
        self._pointed = (picture, cell) if cell else None
        self._mark()

    def _drag(self, shift: Shift | None) -> None:
        self._dragged = shift
        self._mark()

    def _come_back(self) -> None:
        """Show the design as it stands, since the user is about to work on it."""
        self.take_apart.rewind()
        if self.choice:
            self._take_choice(None)

    def _take_choice(self, choice: tracing.Choice | None) -> None:
        self.choice = choice
        self._show()

    def _choose(self, picture: int, row: int, column: int) -> None:
        """Choose the block that was clicked. A second click on a block, or one beside the blocks, lets it go."""
        block = tracing.block_at(self.correspondence, picture, (row, column)) if self.correspondence else None
        was_chosen = self.choice and self.choice.block == block
        self._come_back()
        if self.correspondence and block is not None and not was_chosen:
            work = partial(tracing.choose, self.correspondence, block)
            self.workspace.jobs.start(
                "chosen block", "Drawing", work, self._take_choice, self.workspace.fail, True
            )

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._arrange()

    def _arrange(self) -> None:
        """Put the blocks level with O and as high, and let U and V share what room is left."""
        self.notice.setGeometry(self.rect().adjusted(3 * MARGIN, 3 * MARGIN, -MARGIN, -MARGIN))
        if not self.middle.picture:
            self._show_signs([])
            for key in self.legends:
                key.hide()
            return
        signs = (
            [sign for sign, *_ in self.analysis.row[1:]]
            if self.analysis and self.correspondence
            else ["=", "·", "·"]
        )
        gaps, room = [row_layout.sign_width(sign) for sign in signs], self.grid.unzoomed.room
        across = self.width() - MARGIN - sum(gaps)
        side = min(room.height(), max(room.width(), 0), across / (1 + 2 * row_layout.FACTOR_SHARE))
        middle = row_layout.natural_size(self.middle.picture, side, self.middle.camera.wanted_width)
        middle.setWidth(min(middle.width(), across - 2 * row_layout.FACTOR_SHARE * side))
        factor = int(min((across - middle.width()) / 2, _LARGEST_FACTOR * max(middle.height(), middle.width())))
        x, axis = 0.0, room.top() + max(middle.height(), self.grid.unzoomed.box.height()) / 2
        boxes, placed = [], []
        for heatmap, sign, gap, size in zip(
            self.maps, signs, gaps, (QSizeF(factor, factor), middle, QSizeF(factor, factor))
        ):
            placed.append((sign, QPointF(x + gap / 2, axis)))
            boxes.append(QRectF(QPointF(round(x + gap), round(axis - size.height() / 2)), size))
            heatmap.setGeometry(boxes[-1].marginsAdded(MARGINS).toRect())
            x += gap + size.width()
        self._show_signs(placed)
        self._boxes = [box.toRect() for box in boxes]
        self._arrange_foot(*self._boxes)
        self._show_legends()

    def _show_signs(self, signs: list[tuple[str, QPointF]]) -> None:
        if signs != self._signs:  # a repaint of this view is one of all its pictures
            self._signs = signs
            self.update()

    def _show_legends(self) -> None:
        """Explain what the pictures show now. A legend that has no room is left out."""
        if not (self._boxes and self.middle.picture):
            return
        (left, middle, right), grid = self._boxes, self.grid
        shown = [(grid.stand_in[1] if grid.stand_in else grid.picture, grid.unzoomed.box.toRect())]
        shown += [(heatmap.picture, box) for heatmap, box in zip(self.maps, self._boxes)]
        needing = [x for picture, box in shown if picture for x in legend.unwritten(picture, QSizeF(box.size()))]
        for key, box, kind in zip(self.legends, (left, right), ("variables", "numbers")):
            key.resize(box.width() + 18, key.height())
            key.show_for([picture for picture in needing if picture.legend == kind])
            top = box.bottom() + 10
            if kind == "variables":  # this key is not about U, so it keeps away, between O and the blocks
                top = max(top, middle.bottom() - key.height())
            key.move(box.left() - 6, top)
            key.setVisible(key.fits and key.geometry().bottom() < self._foot_top)

    @property
    def _foot_top(self) -> int:
        return self.editor.height() - FOOT + 6

    def _arrange_foot(self, left: QRect, middle: QRect, right: QRect) -> None:
        top, edge = self._foot_top, self.width() - MARGIN
        width = max(middle.width(), _NARROWEST_TIMELINE)
        start = max(min(middle.center().x() - width // 2, edge - self.theorem.sizeHint().width() - width), MARGIN)
        self.take_apart.setGeometry(start, top, width, FOOT_LINE + 2)
        self.theorem.resize(self.theorem.sizeHint())
        self.theorem.move(max(right.right(), start + width + self.theorem.width()) - self.theorem.width(), top)
        self.caption.setGeometry(left.left(), top + FOOT_LINE + 4, edge - left.left(), FOOT - FOOT_LINE - 6)

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            for sign, centre in self._signs:
                row_layout.draw_sign(painter, sign, centre, look().scheme)
