"""A row of heatmaps, such as O = U · blocks · V, as a figure for a paper."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from itertools import chain, repeat

from PySide6.QtCore import QPointF, QRectF, QSizeF
from PySide6.QtGui import QPainter

from cod_explorer.gui.drawing import captions, colours, figure_layout, heatmap_title, legend, paint, pictures
from cod_explorer.gui.drawing.camera import Camera
from cod_explorer.gui.drawing.figure import LEAST_TEXT, LEGEND, TITLE, Drawing
from cod_explorer.gui.drawing.figure_layout import NAME_SIZE, UNIT, Layout, Placed, Spelling
from cod_explorer.gui.drawing.labels import SMALLEST
from cod_explorer.gui.drawing.marks import Marks
from cod_explorer.gui.drawing.pictures import Picture, Row
from cod_explorer.gui.drawing.theme import SMALL, Scheme
from cod_explorer.gui.drawing.typeset import from_plain, typeset
from cod_explorer.model.core.errors import DesignError
from cod_explorer.model.core.phrases import figure, listed

ENTRIES, VERDICT = "Entries as text", "Verdict"
_EDGE = 2  # units beside the pictures, for their outlines and rings
_LEGEND_UNIT = (LEAST_TEXT + 0.2) / SMALL  # points, at which the legend's words are just large enough
_SIZE_TEXT = 10  # units, of "16 × 16" beside a name
_DENSITY = 4  # dots for each unit, of what is drawn as an image: about 400 to the inch
_LEGEND_MARGIN = 16  # of the legend's own units
_LONGEST_NAME = 40  # characters above a picture
_MARKED_FROM = 4  # the side of a cell whose corner or frame can be seen


@dataclass(frozen=True, eq=False)
class RowFigure:
    name: str
    row: Row
    marks: Sequence[Marks] = ()  # of the first pictures
    verdict: str = ""  # small print that can be left out
    caveats: Sequence[str] = ()  # small print that cannot, such as the tolerance of a numerical result

    @property
    def _is_equation(self) -> bool:
        return [sign[:1] for sign, *_ in self.row] == ["", "=", "·", "·"]

    @property
    def _part_of_each(self) -> list[str]:
        """Give the part to which each picture belongs, or "" for one that is always there."""
        if not self._is_equation:
            return [""] * len(self.row)
        first, left, middle, right = (name for _, name, _ in self.row)
        first = "The left side" if first == middle else first[:1].upper() + first[1:]
        return [
            first,
            f"{left} and {right}",
            "The blocks" if middle == "blocks" else middle,
            f"{left} and {right}",
        ]

    @property
    def parts(self) -> list[str]:
        wanted = [*self._part_of_each, ENTRIES, TITLE * bool(self.name), LEGEND, VERDICT * bool(self.verdict)]
        return list(dict.fromkeys(filter(None, wanted)))

    def _chosen(self, parts: Collection[str]) -> tuple[Row, list[Marks], list[str]]:
        """Give the pictures, their marks, and what their signs mean. What is left of an equation is still true."""
        kept = [i for i, part in enumerate(self._part_of_each) if not part or part in parts]
        if not kept:
            raise DesignError("Tick at least one of the matrices.")
        signs, remarks = [self.row[i][0] for i in kept], []
        if self._is_equation and kept == [1, 2, 3]:
            signs[0] = f"{self.row[0][1]} {signs[0]}"
        elif self._is_equation and kept == [0, 2]:
            signs[1] = "∼"
            scale = "" if self.row[1][0] == "=" else ", and a scale"
            remarks = [f"∼ means equal up to a unitary matrix on each side{scale}."]
        elif len(kept) < len(self.row):
            signs = [""] * len(kept)
        marks = [replace(x, shift=None) for _, x in zip(self.row, chain(self.marks, repeat(Marks())))]
        return [(sign, *self.row[i][1:]) for sign, i in zip(signs, kept)], [marks[i] for i in kept], remarks

    def drawing(self, width: float, parts: Collection[str], scheme: Scheme) -> Drawing:
        row, marks, remarks = self._chosen(parts)
        row = [(sign, _short(heatmap_title.title_of(name, picture)[0]), picture) for sign, name, picture in row]
        layout = figure_layout.arranged(row, width / UNIT - 2 * _EDGE, ENTRIES in parts)
        cameras = [placed.camera for placed in layout.pictures]
        spellings = [
            figure_layout.spelling_of(x, at) if ENTRIES in parts else None for (*_, x), at in zip(row, cameras)
        ]
        remarks += _remarks(row, marks, spellings)
        explained = [
            _to_explain(x, camera, spelling) for (*_, x), camera, spelling in zip(row, cameras, spellings)
        ]
        room = width / _LEGEND_UNIT - _LEGEND_MARGIN
        keys = legend.lines_of(list(filter(None, explained)), room) if LEGEND in parts else []
        row = [
            (sign, name, x if has_text else pictures.without_text(x))
            for (sign, name, x), has_text in zip(row, spellings)
        ]
        tiled = [name for (_, name, _), spelling in zip(row, spellings) if not spelling]
        body = _body(row, marks, layout, keys, width, scheme)._replace(notes=_notes(layout.lines, tiled, parts))
        verdict = [self.verdict] if VERDICT in parts else []
        small_print = [" ".join([*verdict, *self.caveats]), " ".join(remarks)]
        return captions.captioned(body, self.name if TITLE in parts else "", small_print, scheme)


def _short(name: str) -> str:
    return name if len(name) <= _LONGEST_NAME else f"{name[:_LONGEST_NAME]}…"


def _remarks(row: Row, marks: list[Marks], spellings: list[Spelling]) -> list[str]:
    """Give what a reader of the figure has to know of how its entries are shown."""
    remarks = ["A ring marks a cell that is probably at fault."] if any(x.rings for x in marks) else []
    if any(x.kept for x in marks):
        remarks.append("What does not belong to the chosen block is faded.")
    if rounded := [name for (_, name, _), spelling in zip(row, spellings) if spelling == "rounded"]:
        remarks.append(f"The entries of {listed(rounded, last=' and ')} are rounded.")
    peaks = [
        f"{peak} in {name}"
        for (_, name, picture), spelling in zip(row, spellings)
        if picture.legend == "numbers" and not spelling and (peak := figure(picture.peak, 2)) != "1"
    ]
    return [*remarks, f"The largest entry has size {listed(peaks, last=' and ')}."] if peaks else remarks


def _notes(lines: int, tiled: list[str], parts: Collection[str]) -> list[str]:
    """Tell the user what had to give way."""
    notes = [f"The figure takes {lines} lines, since on one it would be too small to read."] if lines > 1 else []
    if tiled and ENTRIES in parts:
        names = listed(["the blocks" if name == "blocks" else name for name in tiled], last=" and ")
        sequel = ", which the legend explains" if LEGEND in parts else ". Tick the legend to explain them"
        notes.append(f"The entries of {names} would be under {LEAST_TEXT} points, so they are tiles{sequel}.")
    return notes


def _to_explain(picture: Picture, camera: Camera, spelling: Spelling) -> Picture | None:
    """Give the picture as the legend should know it, so that there is no key to what cannot be seen."""
    if spelling:
        return None if picture.legend == "numbers" else replace(picture, sizes=None)
    if camera.cell.height() < _MARKED_FROM:
        return replace(picture, marks=picture.marks & colours.NEGATIVE)
    return picture


def _draw_name(painter: QPainter, name: str, placed: Placed, scheme: Scheme) -> None:
    """Write a picture's name above it, with its size if there is room."""
    box, formula, shape = placed.camera.box, typeset(from_plain(name)), "{:,} × {:,}".format(*placed.camera.shape)
    size = min(NAME_SIZE, max(placed.slot / max(formula.width, 1), SMALLEST))
    first, second = formula.width * size, 5 + captions.text_width(shape, _SIZE_TEXT)
    has_shape = first + second <= placed.slot
    start = QPointF(box.center().x() - (first + second * has_shape) / 2, box.top() - 7)
    formula.draw(painter, start, size, scheme.role["ink"])
    if has_shape:
        painter.setPen(scheme.colour("faint"))
        captions.write(painter, start + QPointF(first + 5, 0), shape, _SIZE_TEXT)


def _body(
    row: Row, marks: list[Marks], layout: Layout, keys: list[list[legend.Key]], width: float, scheme: Scheme
) -> Drawing:
    bottom = (layout.height + _EDGE + 4 * bool(keys)) * UNIT

    def draw(painter: QPainter) -> None:
        painter.save()
        painter.scale(UNIT, UNIT)
        painter.translate(_EDGE, 0)
        for (sign, name, picture), placed, mark in zip(row, layout.pictures, marks):
            typeset(from_plain(sign)).draw_centred(painter, placed.sign, NAME_SIZE, scheme.role["ink"])
            _draw_name(painter, name, placed, scheme)
            paint.HeatmapPainter(painter, picture, placed.camera, scheme, _DENSITY, vector=True).draw(mark)
        painter.restore()
        painter.translate(0, bottom)
        painter.scale(_LEGEND_UNIT, _LEGEND_UNIT)
        legend.draw_legend(painter, QRectF(0, 0, width / _LEGEND_UNIT, legend.LINE), keys, scheme)

    return Drawing(QSizeF(width, bottom + len(keys) * legend.LINE * _LEGEND_UNIT), draw)
