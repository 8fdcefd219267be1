"""Asks what the shapes are that a PDF gives no usable names. Each answer holds for the whole paper."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QGridLayout, QLineEdit, QScrollArea, QWidget

from cod_explorer.formats.pdf.alphabet import character_named
from cod_explorer.formats.pdf.geometry import Box, PrintedMatrix
from cod_explorer.gui.pages.paper.crop import Crop
from cod_explorer.gui.pages.paper.open_paper import OpenPaper
from cod_explorer.gui.widgets import controls

_COLUMNS, _SIDE = 6, 84  # of the tiles, and the pixels of each
_CONTEXT = 8  # points around the middle of a shape, at least, which show its size and its height on the line
_MOST_SHAPES = 60  # at a time. The rest are asked for once these are named.
_HELP = (
    "Type what each framed shape is: a letter, a digit or a sign such as *, + or (. "
    "Words such as alpha and sqrt will do too. Each answer holds for the whole paper."
)


class GlyphDialog(QDialog):
    def __init__(self, parent: QWidget, paper: OpenPaper, matrix: PrintedMatrix) -> None:
        super().__init__(parent)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.setWindowTitle("Name the Shapes")
        self.paper, self.fields, self.crops = paper, dict[str, QLineEdit](), list[Crop]()
        tiles, area = QGridLayout(), QScrollArea(widgetResizable=True)
        area.setFrameShape(QScrollArea.Shape.NoFrame)
        tiles.setAlignment(Qt.AlignmentFlag.AlignTop | Qt.AlignmentFlag.AlignLeft)
        tiles.setContentsMargins(0, 0, 0, 0)
        unnamed_first = sorted(matrix.shapes, key=lambda pair: pair[0] in paper.names)[:_MOST_SHAPES]
        for index, (shape, box) in enumerate(unnamed_first):
            tiles.addWidget(self._tile(index + 1, shape, matrix.page, box), *divmod(index, _COLUMNS))
        area.setWidget(controls.container(tiles))
        self.complaint = controls.label(faint=True)
        self.go = controls.button("Read the matrix", self._finish, manner="main")
        self.go.setDefault(True)
        buttons = controls.row((self.complaint, 1), self.go, controls.button("Cancel", self.reject))
        self.setLayout(controls.column(controls.label(_HELP, wrap=True), (area, 1), buttons, margin=14))
        self.resize(_COLUMNS * (_SIDE + controls.GAP) + 40, 130 + min(tiles.rowCount(), 3) * (_SIDE + 48))
        self.finished.connect(self._stop)
        next(iter(self.fields.values())).setFocus()

    def _tile(self, number: int, shape: str, page: int, box: Box) -> QWidget:
        crop, reach = (
            Crop(self.paper, f"Shape {number}", largest=6),
            max(_CONTEXT, 0.7 * max(box.width, box.height)),
        )
        crop.setFixedSize(_SIDE, _SIDE)
        crop.show_area(page, Box(box.x, box.y, box.x, box.y).grown(reach, reach), box)
        self.crops.append(crop)
        field = self.fields[shape] = QLineEdit(
            self.paper.names.get(shape, ""), alignment=Qt.AlignmentFlag.AlignCenter
        )
        controls.named(field, f"The name of shape {number}")
        field.setFixedWidth(_SIDE)
        field.textChanged.connect(self._check)
        return controls.container(controls.column(crop, field))

    def _stop(self) -> None:
        for crop in self.crops:
            crop.stop()

    def _check(self) -> None:
        texts = (field.text().strip() for field in self.fields.values())
        unknown = next((text for text in texts if text and not character_named(text)), "")
        self.complaint.setText(unknown and f"“{unknown[:12]}” is not one letter, digit or sign.")
        controls.enable_unless(self.go, self.complaint.text())

    def _finish(self) -> None:
        self.paper.name_shapes({shape: field.text().strip() for shape, field in self.fields.items()})
        self.accept()
