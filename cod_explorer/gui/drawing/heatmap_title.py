"""The name above a heatmap, and the small print beside it."""

from PySide6.QtCore import QPointF, QRectF
from PySide6.QtGui import QFontMetricsF, QPainter

from cod_explorer.gui.drawing.pictures import Picture
from cod_explorer.gui.drawing.theme import SMALL, Scheme, font
from cod_explorer.gui.drawing.typeset import from_plain, typeset
from cod_explorer.model.core.phrases import figure

TITLE_HEIGHT, _TITLE_SIZE = 28, 19
_UNIT_PEAK = 1e-9  # a largest entry this close to 1 goes without saying


def title_of(name: str, picture: Picture) -> tuple[str, str]:
    """Give the name that stands above a picture, and the small print beside it."""
    note = "{:,} × {:,}".format(*picture.shape)
    if picture.legend == "numbers" and abs(picture.peak - 1) > _UNIT_PEAK:
        note += f", largest {figure(picture.peak, 2)}"
    if sum(run.copies for run in picture.blocks) == 1:
        block = next(run for run in picture.blocks if run.copies)
        return (name, f"{block.label}, damaged") if block.is_damaged else (block.label, f"one block, {note}")
    return name, note


def draw_title(painter: QPainter, box: QRectF, title: tuple[str, str], scheme: Scheme, width: float) -> None:
    """Draw it above the box, within a widget of this width. The small print is left out if it does not fit."""
    name, note = typeset(from_plain(title[0])), title[1]
    size = min(_TITLE_SIZE, max(width / max(name.width, 1), SMALL))
    first, second = name.width * size + 9, QFontMetricsF(font(SMALL)).horizontalAdvance(note)
    has_note = note and first + second <= width
    length = first + second if has_note else first - 9
    start = QPointF(max(0, min(box.center().x() - length / 2, width - length)), box.top() - 9)
    name.draw(painter, start, size, scheme.role["ink"])
    if has_note:
        painter.setFont(font(SMALL))
        painter.setPen(scheme.colour("faint"))
        painter.drawText(start + QPointF(first, 0), note)
