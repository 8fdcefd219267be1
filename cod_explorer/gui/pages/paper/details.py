"""The chosen matrix of a paper: its verdict, and the crop beside the reading, so that the eye can confirm it."""

from functools import partial

from PySide6.QtCore import QSignalBlocker, QTimer
from PySide6.QtGui import QPalette
from PySide6.QtWidgets import QSizePolicy, QStackedWidget, QWidget

from cod_explorer.gui.dialogs.source_editor import SourceEditor
from cod_explorer.gui.drawing import pictures
from cod_explorer.gui.drawing.heatmap_title import TITLE_HEIGHT
from cod_explorer.gui.drawing.marks import Marks
from cod_explorer.gui.drawing.paint import CENTRE
from cod_explorer.gui.drawing.theme import HEADLINE, SMALL, font
from cod_explorer.gui.drawing.typeset import text
from cod_explorer.gui.pages.paper.crop import Crop
from cod_explorer.gui.pages.paper.glyph_dialog import GlyphDialog
from cod_explorer.gui.pages.paper.matrix_list import ROLES
from cod_explorer.gui.pages.paper.open_paper import Item, OpenPaper
from cod_explorer.gui.state.workspace import Workspace
from cod_explorer.gui.widgets import controls
from cod_explorer.gui.widgets.elided_label import ElidedLabel
from cod_explorer.gui.widgets.formula import Formula
from cod_explorer.gui.widgets.heatmap import Heatmap
from cod_explorer.gui.widgets.look import look

_AROUND = 3, 4  # points of the page that show beside a matrix, and above and beneath it
_CAPTION = 19  # pixels, as in the title of the picture beside it
_TYPING_MS = 250
_HINT = "Type the matrix, for example:\n[x1 x2; -x2* x1*]"


class MatrixDetails(QWidget):
    def __init__(self, workspace: Workspace, paper: OpenPaper) -> None:
        super().__init__()
        self.workspace, self.paper, self.index = workspace, paper, -1
        self._shown: Item | None = None
        self.title, self.precision = controls.label(), controls.label(faint=True, size=SMALL)
        self.title.setFont(font(HEADLINE, bold=True))
        self.precision.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self.sentence, self.caveat, self.notes = ElidedLabel(lines=2), ElidedLabel(lines=2), ElidedLabel(lines=1)
        self.caveat.setFont(font(SMALL, bold=True))
        self.notes.setFont(font(SMALL))
        self.notes.setForegroundRole(QPalette.ColorRole.PlaceholderText)
        self.open = controls.button(
            "Open as a design", self.open_design, "Open it in a tab, to explore it.", "main"
        )
        self.crop, self.picture, self.reading = Crop(paper, "The matrix as printed"), Heatmap(), QStackedWidget()
        self.nothing = controls.label("The reading appears here once the text is a design.", True, True)
        self.nothing.setAlignment(CENTRE)
        self.reading.addWidget(self.nothing)
        self.reading.addWidget(self.picture)
        self.text, self.timer = SourceEditor(""), QTimer(self, singleShot=True, interval=_TYPING_MS)
        self.text.setPlaceholderText(_HINT)
        self.text.setLineWrapMode(self.text.LineWrapMode.NoWrap)
        self.text.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Ignored)
        self.text.textChanged.connect(self._typed)
        self.timer.timeout.connect(self._correct)
        link = partial(controls.button, manner="link")
        self.edit = link("Correct the text", self._edit, "Show the text that was read, to change it.")
        self.accept = link("It is right", self._correct, "The text is what the page shows. Read it as it stands.")
        self.name = link("Name the shapes…", self._name_shapes, "Say once what each unnamed shape is.")
        self.remove = link("Remove", lambda: paper.remove(self.index), "Take this rectangle off the list.")
        self._lay_out()
        look().changed.connect(self._fill)

    def _lay_out(self) -> None:
        caption = Formula(text("As printed"), "As printed", _CAPTION, centred=True)
        caption.setFixedHeight(TITLE_HEIGHT)
        self.printed = controls.container(printed := controls.column(caption, (self.crop, 1)))
        printed.setSpacing(0)
        self.setLayout(
            controls.column(
                controls.row(self.title, (self.precision, 1), self.open),
                self.sentence,
                self.caveat,
                (controls.row((self.printed, 1), (self.reading, 1)), 5),
                (self.text, 4),
                controls.row((self.notes, 1), self.name, self.accept, self.edit, self.remove),
            )
        )
        self.layout().setSpacing(5)  # type: ignore[union-attr]

    def show_item(self, index: int) -> None:
        """Show an item, or what has become of it. Text that was typed for the one before is read first."""
        item = self.paper.items[index]
        if item is self._shown:
            return
        if index != self.index and self.timer.isActive():
            self._correct()
        if index != self.index or not item.matrix.is_corrected:
            with QSignalBlocker(self.text):
                self.text.setPlainText(item.matrix.text)
            self.edit.setCheckable(item.matrix.printed is not None)
            self.edit.setChecked(item.matrix.design is None or item.matrix.is_corrected)
        self.index, self._shown = index, item
        if printed := item.matrix.printed:
            self.crop.show_area(printed.page, printed.box.grown(*_AROUND))
        if item.picture:
            self._show_picture(item.picture, item)
        self._fill()

    def _show_picture(self, picture: pictures.Picture, item: Item) -> None:
        self.picture.show_picture("As read", picture)
        self.picture.set_marks(Marks(rings=item.assessment.cells))

    def _fill(self) -> None:
        if self._shown is None:
            return
        (matrix, assessment, picture), palette = self._shown, QPalette()
        palette.setColor(QPalette.ColorRole.WindowText, look().colour(ROLES[assessment.tone]))
        self.title.setPalette(palette)
        self.title.setText(assessment.title)
        self.precision.setText(assessment.precision)
        known = f" In the gallery: {assessment.known_as}." if assessment.known_as else ""
        self.sentence.show_text(assessment.sentence + known)
        self.caveat.show_text(assessment.caveat)
        self.caveat.setVisible(bool(assessment.caveat))
        notes = () if matrix.design is None else matrix.design.notes
        self.notes.show_text(" ".join(note for note in reversed(notes) if note not in assessment.caveat))
        self.printed.setVisible(matrix.printed is not None)
        self.reading.setCurrentWidget(self.picture if picture else self.nothing)
        self.text.setVisible(self.edit.isChecked())
        self.edit.setText("Hide the text" if self.edit.isChecked() else "Correct the text")
        is_doubted = bool(matrix.printed and matrix.printed.problem and not matrix.is_corrected)
        has_shapes = bool(matrix.printed and matrix.printed.shapes and not matrix.is_corrected)
        self.accept.setVisible(is_doubted and bool(matrix.text) and not has_shapes and self.edit.isChecked())
        self.name.setVisible(has_shapes)
        self.remove.setVisible(not matrix.number)
        controls.enable_unless(
            self.open, "It is unread. Correct its text first." if matrix.design is None else None
        )

    def _edit(self) -> None:
        """Let the user correct the matrix.

        A matrix of a text may need its macros and definitions, so it is corrected in the whole text.
        """
        if self.paper.listing and self._shown:
            self.workspace.text_wanted.emit(self.paper.whole_text(self._shown.matrix.number))
        self._fill()

    def _typed(self) -> None:
        controls.enable_unless(self.open, "The text is being read.")
        self.timer.start()

    def _correct(self) -> None:
        self.timer.stop()
        if self.index < len(self.paper.items):
            self.paper.correct(self.index, self.text.toPlainText())

    def _name_shapes(self) -> None:
        if self._shown and self._shown.matrix.printed:
            GlyphDialog(self, self.paper, self._shown.matrix.printed).open()

    def open_design(self) -> None:
        if self.open.isEnabled() and self._shown:
            self.workspace.add(*self.paper.as_design(self.index))
            self.workspace.view_wanted.emit("Structure", "")
