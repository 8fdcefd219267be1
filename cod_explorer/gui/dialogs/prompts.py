"""Every question and message that stops the window. Their texts are never taken for markup."""

import re
import unicodedata
from pathlib import Path

from PySide6.QtCore import QSize, Qt
from PySide6.QtWidgets import (
    QApplication,
    QDialog,
    QDialogButtonBox,
    QFileDialog,
    QFormLayout,
    QInputDialog,
    QMessageBox,
    QWidget,
)

from cod_explorer.formats import suffixes
from cod_explorer.formats.file_types import Format
from cod_explorer.gui.widgets import controls

_READABLE = f"Designs and papers ({' '.join(f'*{suffix}' for suffix in suffixes.READABLE)});;All files (*)"


def _box(parent: QWidget | None, icon: QMessageBox.Icon, text: str) -> QMessageBox:
    box = QMessageBox(icon, "COD Explorer", text, parent=parent)
    box.setTextFormat(Qt.TextFormat.PlainText)
    return box


def warn(parent: QWidget | None, text: str, details: str = "") -> None:
    box = _box(parent, QMessageBox.Icon.Warning, text)
    box.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    box.addButton(QMessageBox.StandardButton.Ok)
    if details:
        box.setDetailedText(details)
        copy = box.addButton("Copy Details", QMessageBox.ButtonRole.ActionRole)
        copy.clicked.connect(lambda: QApplication.clipboard().setText(details))
    box.show()


def choose(parent: QWidget, text: str, *answers: str) -> str:
    """Ask a question. The first answer is the default, and the last is what Escape gives."""
    box = _box(parent, QMessageBox.Icon.Question, text)
    buttons = [box.addButton(answer, QMessageBox.ButtonRole.ActionRole) for answer in answers]
    box.setDefaultButton(buttons[0])
    box.setEscapeButton(buttons[-1])
    box.exec()
    box.deleteLater()
    return next((answer for answer, button in zip(answers, buttons) if button is box.clickedButton()), answers[-1])


def show_page(parent: QWidget, title: str, html: str, width: int, height: int) -> None:
    """Show a page of our own to read, beside the window."""
    dialog, text = QDialog(parent), controls.text_view(title)
    dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    dialog.setWindowTitle(title)
    text.setHtml(html)
    dialog.setLayout(
        controls.column((text, 1), controls.row(None, controls.button("Close", dialog.accept)), margin=12)
    )
    dialog.resize(QSize(width, height).boundedTo(parent.screen().availableSize() * 0.92))
    dialog.show()


def ask_text(parent: QWidget, title: str, question: str, text: str) -> str | None:
    answer, accepted = QInputDialog.getText(parent, title, question, text=text)
    return answer.strip() if accepted else None


def ask_numbers(parent: QWidget, title: str, fields: dict[str, tuple[int, int]]) -> list[int] | None:
    """Ask for whole numbers. Each field has a first value and a highest one. The lowest is 1."""
    dialog, form = QDialog(parent), QFormLayout()
    dialog.setWindowTitle(title)
    boxes = [controls.spin(name, 1, highest, value, lambda: None) for name, (value, highest) in fields.items()]
    for name, box in zip(fields, boxes):
        form.addRow(name, box)
    buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Ok | QDialogButtonBox.StandardButton.Cancel)
    buttons.accepted.connect(dialog.accept)
    buttons.rejected.connect(dialog.reject)
    dialog.setLayout(controls.column(form, buttons, margin=12))
    dialog.setMinimumWidth(260)
    boxes[0].setFocus()
    boxes[0].selectAll()
    values = [box.value() for box in boxes] if dialog.exec() else None
    dialog.deleteLater()
    return values


def ask_to_open(parent: QWidget, folder: str) -> list[Path]:
    return [Path(name) for name in QFileDialog.getOpenFileNames(parent, "Open", folder, _READABLE)[0]]


def file_stem(name: str) -> str:
    """Turn a design's name into one that suits a file and a MATLAB function: C₃⁻ becomes C3_minus."""
    name = unicodedata.normalize("NFKD", name.replace("⁻", " minus "))
    name = re.sub(r"\.\w{1,4}\b(?<!\d)|['’]s\b|[\u0300-\u036f]", "", name)  # an extension, an 's, or an accent
    return re.sub(r"\W+", "_", name, flags=re.ASCII).strip("_") or "design"


def ask_to_save(
    parent: QWidget, title: str, folder: str, name: str, formats: list[Format]
) -> tuple[Path, Format] | None:
    """Ask for a file's name and format.

    An extension that the user types wins over the format chosen in the list.
    """
    filters = {f"{form.name} (*{form.suffix})": form for form in formats}
    dialog = QFileDialog(parent, title, str(Path(folder) / file_stem(name)), ";;".join(filters))
    dialog.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)
    dialog.setDefaultSuffix(formats[0].suffix)
    dialog.filterSelected.connect(lambda chosen: dialog.setDefaultSuffix(filters[chosen].suffix))
    accepted = dialog.exec()
    dialog.deleteLater()
    if not accepted:
        return None
    path, chosen = Path(dialog.selectedFiles()[0]), filters.get(dialog.selectedNameFilter(), formats[0])
    return path, next((form for form in (chosen, *formats) if form.suffix == path.suffix.lower()), chosen)
