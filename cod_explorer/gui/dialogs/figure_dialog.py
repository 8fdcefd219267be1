"""The one dialog through which every figure is exported: its parts, its width, its format, and a preview."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial

from PySide6.QtCore import QRectF, QSize, QSizeF, Qt, Signal
from PySide6.QtGui import QImage, QPainter, QPaintEvent, QResizeEvent
from PySide6.QtWidgets import QButtonGroup, QCheckBox, QDialog, QRadioButton, QWidget

from cod_explorer.formats.file_types import Format
from cod_explorer.gui.drawing import devices
from cod_explorer.gui.drawing.figure import LEAST_TEXT, MILLIMETRE, ONE_COLUMN, TWO_COLUMNS, Drawing, Figure
from cod_explorer.gui.drawing.theme import SMALL, Scheme
from cod_explorer.gui.state.jobs import Jobs
from cod_explorer.gui.widgets import controls
from cod_explorer.gui.widgets.look import look
from cod_explorer.model.core.errors import DesignError

_WIDTHS = {"One column, 88 mm": ONE_COLUMN, "Two columns, 181 mm": TWO_COLUMNS}
_FORMATS = {"PDF, for LaTeX": ".pdf", "SVG, for editing": ".svg", f"PNG, {devices.PRINT_DENSITY} dpi": ".png"}
_SIZE, _SMALLEST, _SIDE_WIDTH = QSize(1100, 680), QSize(720, 480), 200
_AROUND, _PAPER_MARGIN = 14, 10  # pixels around the sheet of paper, and on it around the figure
_MOST_ZOOM = 1.8  # pixels for each point
_JOB = "figure preview"


@dataclass
class FigureChoices:
    """What the user chose last, with which the next dialog starts."""

    width: float = TWO_COLUMNS
    suffix: str = ".pdf"
    left_out: set[str] = field(default_factory=set)


def _previewed(lay_out: Callable[[], Drawing], room: QSizeF, ratio: float) -> tuple[Drawing, QImage]:
    """Draw it as large as the room allows. It is drawn twice as fine and then reduced, to keep thin lines even."""
    drawing = lay_out()
    zoom = min(room.width() / drawing.size.width(), room.height() / drawing.size.height(), _MOST_ZOOM)
    pixels = max(1, int(zoom * drawing.size.width() * ratio))
    image = devices.image_of(drawing, 2 * pixels)
    image = image.scaledToWidth(pixels, Qt.TransformationMode.SmoothTransformation)
    image.setDevicePixelRatio(ratio)
    return drawing, image


class Preview(QWidget):
    resized = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.image: QImage | None = None
        self.message = "Drawing…"  # in place of an image
        self.setAccessibleName("Preview")

    @property
    def room(self) -> QSizeF:
        margin = 2 * (_AROUND + _PAPER_MARGIN)
        return QSizeF(self.width() - margin, self.height() - margin).expandedTo(QSizeF(1, 1))

    def show_image(self, image: QImage | None, message: str = "") -> None:
        self.image, self.message = image, message
        self.setAccessibleDescription(message)
        self.update()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self.resized.emit()

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setPen(Qt.PenStyle.NoPen)
            painter.setBrush(look().colour("line"))
            painter.drawRoundedRect(QRectF(self.rect()), 7, 7)
            if self.image is None:
                painter.setPen(look().colour("ink"))
                flags = Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextWordWrap
                painter.drawText(self.rect(), flags, self.message)
                return
            size = self.image.deviceIndependentSize()
            size.scale(size.boundedTo(self.room), Qt.AspectRatioMode.KeepAspectRatio)
            left, top = (self.width() - size.width()) // 2, (self.height() - size.height()) // 2
            place, margin = QRectF(left, top, size.width(), size.height()), _PAPER_MARGIN
            painter.fillRect(place.adjusted(-margin, -margin, margin, margin), Scheme().colour("paper"))
            painter.drawImage(place, self.image)


class FigureDialog(QDialog):
    def __init__(
        self,
        parent: QWidget,
        jobs: Jobs,
        figure: Figure,
        choices: FigureChoices,
        save: Callable[[list[Format]], bool],
    ) -> None:
        """Build the dialog.

        `save` asks for a file and writes it, in the first of the formats. It tells whether one was named.
        """
        super().__init__(parent)
        self.jobs, self.figure, self.choices, self._save = jobs, figure, choices, save
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.setWindowTitle("Export a Figure")
        self.preview, self.notes = Preview(), controls.label(wrap=True)
        self.measures = controls.label(wrap=True, faint=True, size=SMALL)
        self.parts = {part: self._tick_box(part) for part in figure.parts}
        self.widths = self._one_of(list(_WIDTHS), list(_WIDTHS.values()).index(choices.width))
        self.formats = self._one_of(list(_FORMATS), list(_FORMATS.values()).index(choices.suffix))
        self.export = controls.button("Export…", self._export, "Choose a file, and write the figure.", "main")
        self.export.setDefault(True)
        self.cancel = controls.button("Cancel", self.reject)
        self._lay_out()
        self.export.setFocus()
        self.setMinimumSize(_SMALLEST)
        self.resize(_SIZE.boundedTo(parent.size() * 0.94))
        self.preview.resized.connect(self._refresh)
        self.finished.connect(lambda: jobs.drop(_JOB))

    def _tick_box(self, part: str) -> QCheckBox:
        box = QCheckBox(part.replace("&", "&&"))
        controls.named(box, part)
        box.setChecked(part not in self.choices.left_out)
        box.toggled.connect(self._refresh)
        return box

    def _one_of(self, names: list[str], chosen: int) -> QButtonGroup:
        group = QButtonGroup(self)
        for index, name in enumerate(names):
            button = QRadioButton(name, self)
            controls.named(button, name)
            button.setChecked(index == chosen)
            group.addButton(button, index)
        group.idToggled.connect(self._refresh)
        return group

    def _lay_out(self) -> None:
        side = controls.column()
        side.setSpacing(5)
        groups = {"Include": self.parts.values(), "Width": self.widths.buttons(), "Format": self.formats.buttons()}
        for title, buttons in groups.items():
            if buttons:
                for widget in (controls.heading(title), *buttons):
                    side.addWidget(widget)
                side.addSpacing(12)
        side.addStretch(1)
        side.addLayout(controls.row((self.cancel, 1), (self.export, 1)))
        choices = controls.container(side)
        choices.setFixedWidth(_SIDE_WIDTH)
        self.notes.setAlignment(Qt.AlignmentFlag.AlignTop)
        self.notes.setMinimumHeight(2 * self.notes.fontMetrics().lineSpacing())
        shown = controls.column((self.preview, 1), self.measures, self.notes)
        shown.setSpacing(5)
        whole = controls.row((shown, 1), choices, margin=_AROUND)
        whole.setSpacing(18)
        self.setLayout(whole)

    def _read_choices(self) -> list[str]:
        """Remember what is chosen, and give the parts that are ticked."""
        choices, ticked = self.choices, [part for part, box in self.parts.items() if box.isChecked()]
        choices.width = list(_WIDTHS.values())[self.widths.checkedId()]
        choices.suffix = list(_FORMATS.values())[self.formats.checkedId()]
        choices.left_out = choices.left_out.union(self.parts).difference(ticked)
        return ticked

    def _refresh(self) -> None:
        parts = self._read_choices()
        lay_out = partial(devices.laid_out, self.figure, self.choices.width, parts, look().scheme)
        work = partial(_previewed, lay_out, self.preview.room, self.devicePixelRatioF())
        self.jobs.start(_JOB, "", work, self._show, self._refuse)

    def _show(self, result: tuple[Drawing, QImage]) -> None:
        drawing, image = result
        size = drawing.size / MILLIMETRE
        self.preview.show_image(image)
        self.measures.setText(
            f"{size.width():.0f} × {size.height():.0f} mm. At this size no text is under {LEAST_TEXT} points."
        )
        self.notes.setText(" ".join(drawing.notes))
        controls.enable_unless(self.export, None)

    def _refuse(self, error: DesignError) -> None:
        self.preview.show_image(None, str(error))
        self.measures.setText(" ")
        self.notes.clear()
        controls.enable_unless(self.export, str(error))

    def _export(self) -> None:
        parts, figure, choices = self._read_choices(), self.figure, self.choices
        formats = devices.formats_for(lambda _: figure, look().scheme, choices.width, parts)
        if self._save(sorted(formats, key=lambda form: form.suffix != choices.suffix)):
            self.accept()
