"""The editor of the current design: O, a line for the current entry, and the variables."""

from collections.abc import Callable, Collection, Sequence
from functools import partial
from weakref import WeakKeyDictionary

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QResizeEvent, QShowEvent
from PySide6.QtWidgets import QLineEdit, QWidget

from cod_explorer.gui.dialogs.syntax import show_syntax
from cod_explorer.gui.drawing.camera import LEGIBLE, Camera
from cod_explorer.gui.drawing.marks import Marks
from cod_explorer.gui.drawing.theme import SMALL
from cod_explorer.gui.pages.structure.variables import Variables
from cod_explorer.gui.state.document import Document
from cod_explorer.gui.state.draft import reread
from cod_explorer.gui.state.workspace import Workspace
from cod_explorer.gui.widgets import controls
from cod_explorer.gui.widgets.formula import FormulaButton
from cod_explorer.gui.widgets.grid.editing import Grid
from cod_explorer.gui.widgets.grid.table_model import LONGEST_ENTRY
from cod_explorer.model.core import edits
from cod_explorer.model.core.design import Design, Kind
from cod_explorer.model.core.sparse import Cell

LINES = ("Row", "Column")
FOOT, FOOT_LINE = 72, 28  # the height of what stands beneath O, and of each of its two lines
_HINT = "type in a cell, or drag a row or a column"
_MOST_LIT = 64  # lines


class Editor(QWidget):
    rearranged = Signal()  # O has moved or changed its size

    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self.workspace, self.grid = workspace, Grid()
        self.document: Document | None = None
        self._places: WeakKeyDictionary[Document, tuple[Cell, Camera]] = WeakKeyDictionary()  # as last seen
        controls.named(self.grid, "The matrix")
        self.grid.hint = _HINT
        self.place, self.line = controls.label(faint=True, size=SMALL), QLineEdit(maxLength=LONGEST_ENTRY)
        self._line_cell = 0, 0
        self._lacks_picture = False
        self._needs: object = None  # all that decided how much room O was given
        controls.named(
            self.line, "The current entry", "Type an entry, such as -z2* or i z3/sqrt(2), and press Enter."
        )
        self.negate = self._cell_button("-z", "Negate", edits.negate_cells)
        self.conjugate = self._cell_button("z^*", "Conjugate", edits.conjugate_cells)
        self.syntax = controls.tool("help", "How to write an entry", partial(show_syntax, self))
        self.variables = Variables(self._switch_kind)
        entry = controls.row(self.place, (self.line, 1), self.negate, self.conjugate, self.syntax)
        entry.setSpacing(4)
        self.foot = controls.container(controls.column(entry, self.variables))
        self.foot.setFixedHeight(FOOT - 6)
        zooms = ("zoom_out", "Zoom out", 0.5), ("zoom_in", "Zoom in", 2)
        tools = [controls.tool(icon, name, partial(self.grid.zoom, factor)) for icon, name, factor in zooms]
        self.zoom = controls.container(
            controls.row(*tools, controls.tool("whole", "Show all", self.grid.show_all))
        )
        self.zoom.layout().setSpacing(0)  # type: ignore[union-attr]
        for part in (self.grid, self.foot, self.zoom):
            part.setParent(self)
        self.setFocusProxy(self.grid)
        self._connect()
        self._follow()

    def _connect(self) -> None:
        grid, workspace = self.grid, self.workspace
        grid.typed.connect(self._type_in)
        grid.moved.connect(self._show_entry)
        grid.looked.connect(self._arrange_tools)
        grid.lines_moved.connect(self.move_lines)
        grid.line_negated.connect(lambda axis, line: self.negate_lines(axis, [line]))
        grid.selectionModel().selectionChanged.connect(self._tell_selection)
        grid.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)
        self.line.editingFinished.connect(self._commit_line)
        self.line.returnPressed.connect(grid.setFocus)
        self.variables.chosen.connect(self._turn_variable)
        workspace.changed.connect(self._follow)
        workspace.pointed.connect(self._point)
        workspace.lit.connect(self._light)

    def _cell_button(self, latex: str, verb: str, edit: Callable[..., Design]) -> FormulaButton:
        button = FormulaButton(partial(self.edit_cells, verb, edit))
        button.show_formula("", latex, f"{verb} the selected cells")
        button.setFixedSize(34, FOOT_LINE)
        return button

    def apply(self, label: str, edit: Callable[[Design], Design], axis: int | None = None) -> None:
        self.commit()
        if self.document:
            self.document.apply(label, edit, axis)

    def edit_cells(self, verb: str, edit: Callable[..., Design]) -> None:
        self.apply(f"{verb} Cells", partial(edit, areas=self.grid.areas()))

    def move_lines(self, axis: int, lines: range, places: int) -> None:
        self.apply(f"Move {LINES[axis]}s", partial(edits.move, axis=axis, lines=lines, places=places), axis)

    def negate_lines(self, axis: int, lines: Sequence[int]) -> None:
        self.apply(f"Negate {LINES[axis]}s", partial(edits.negate, axis=axis, lines=lines), axis)

    def _turn_variable(self, name: str) -> None:
        if self.document and self.document.draft.base.kind is Kind.COD:
            self.apply("Conjugate Variable", partial(edits.conjugate_variable, name=name))
        else:
            self.apply("Negate Variable", partial(edits.negate_variable, name=name))

    def _switch_kind(self, kind: Kind) -> None:
        if self.document and kind is not self.document.draft.base.kind:
            self.apply(f"Switch to {kind}", lambda design: reread(edits.with_kind(design, kind)))

    def commit(self) -> None:
        """Finish whatever is being typed."""
        self.grid.commit()
        self._commit_line()

    def _type_in(self, row: int, column: int, text: str) -> None:
        if self.document:
            self.document.type_in(row, column, text)

    def _commit_line(self) -> None:
        if self.line.isModified():
            self.line.setModified(False)
            self._type_in(*self._line_cell, self.line.text())

    def _tell_selection(self) -> None:
        if self.document:
            self.document.select(self.grid.areas())

    def _follow(self) -> None:
        document, grid = self.workspace.current, self.grid
        if is_another := document is not self.document:
            if self.document in self.workspace.documents:
                self.commit()
                self._places[self.document] = grid.current, grid.camera
            self.line.setModified(False)
            self.document = document
        self.setVisible(document is not None)
        if document is None:
            return
        draft, picture = document.draft, document.picture
        if is_edited := is_another or draft is not grid.table.source:
            self.line.setModified(False)
            grid.show_source(draft)
            grid.set_marks(Marks())
            self.variables.show_design(draft.base)
            controls.enable_unless(
                self.conjugate, None if draft.base.variables else "There is nothing to conjugate yet."
            )
        if is_another:
            cell, camera = self._places.get(document, ((0, 0), None))
            grid.take_camera(camera)
            grid.select(grid.within(*cell))
            self._tell_selection()
        self._lacks_picture |= is_edited or picture is not grid.picture
        if self._lacks_picture and self.workspace.is_editor_shown:  # typesetting it can wait until it is seen
            self._lacks_picture = False
            grid.show_picture(picture)
            self._follow_size()
        if is_edited:
            self._show_entry()
        grid.suspect(document.analysis.suspect_cells if document.analysis else [])

    def _follow_size(self) -> None:
        if (needs := (self.grid.camera, self.grid.camera.wanted_width)) != self._needs:
            self._needs = needs
            self.rearranged.emit()

    def _show_entry(self) -> None:
        self._commit_line()
        r, c = self._line_cell = self.grid.current
        self.place.setText(f"Row {r + 1:,}, column {c + 1:,}")
        self.line.setText(self.document.draft.typed(r, c) if self.document else "")
        self.line.setCursorPosition(0)

    def _point(self, cell: Cell | None, columns: Sequence[int]) -> None:
        self._light((), columns)
        if cell:
            self.workspace.view_wanted.emit("Structure", "")
            self.grid.go_to(cell)
            self.grid.setFocus()
        elif columns:
            self.grid.scrollTo(self.grid.table.index(int(self.grid.camera.view.center().y()), columns[0]))

    def _light(self, rows: Collection[int], columns: Collection[int]) -> None:
        down, across = (tuple(range(x, x + 1) for x in sorted(lines)[:_MOST_LIT]) for lines in (rows, columns))
        self.grid.set_marks(Marks(down, across))

    def showEvent(self, event: QShowEvent) -> None:
        if self._lacks_picture:
            self._follow()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self.grid.setGeometry(0, 0, self.width(), self.height() - FOOT)
        self._arrange_tools()

    def _arrange_tools(self) -> None:
        camera, size = self.grid.camera, self.zoom.sizeHint()
        is_wanted = bool(camera.zoomed) or camera.cell.height() < 0.6 * LEGIBLE
        self.zoom.setVisible(is_wanted)
        self.grid.title_room = size.width() * is_wanted
        self.zoom.setGeometry(self.width() - size.width(), 0, size.width(), size.height())
        left = self.grid.margins(1).left()
        self.foot.setGeometry(left, self.height() - FOOT + 6, self.width() - left - 3, FOOT)
