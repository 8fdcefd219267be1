"""The matrices of coefficients of which O is the sum, and O at a point."""

from functools import partial

import numpy as np
from PySide6.QtWidgets import QLayout, QLineEdit

from cod_explorer.formats.reading.entry import EntryReader
from cod_explorer.formats.reading.options import EntryError
from cod_explorer.formats.reading.separators import cut
from cod_explorer.gui.drawing import pictures
from cod_explorer.gui.drawing.figure import Figure
from cod_explorer.gui.glossary import TERMS
from cod_explorer.gui.pages.base import DesignView
from cod_explorer.gui.state.analysis import Analysis
from cod_explorer.gui.widgets import controls
from cod_explorer.gui.widgets.flow_layout import FlowLayout, captioned
from cod_explorer.gui.widgets.formula import Formula
from cod_explorer.gui.widgets.picture_row import PictureRow
from cod_explorer.model.core import edits
from cod_explorer.model.core.design import Design, Kind
from cod_explorer.model.core.errors import DesignError
from cod_explorer.model.core.names import subscripted
from cod_explorer.model.core.phrases import counted
from cod_explorer.wording.notation import DISPLAY

_MODES = [
    ("Coefficients of z and z*", "AB"),
    ("Coefficients of real variables", "E"),
    ("O with numbers put in", "point"),
]
_SUMS = {"AB": (r"O = \sum (z_i A_i + z_i^* B_i)", "O = Σ zᵢAᵢ + zᵢ*Bᵢ"), "E": (r"O = \sum x_j E_j", "O = Σ xⱼEⱼ")}
_VALUES_SHOWN = 5  # of a point, in the caption
_MOST_LISTED = 500  # variables


def _point(design: Design, text: str) -> np.ndarray:
    """Read a value for each variable. Values that are not given are random, so that every variable shows."""
    point = design.random_point(np.random.default_rng(0)).astype(complex).round(2)
    values = [value for value in cut(text, "[,;]") if value]
    if len(values) > len(point):
        raise DesignError(
            f"The point has {len(values)} values, but the design has {counted(len(point), 'variable')}."
        )
    for i, value in enumerate(values):
        try:
            point[i] = complex(EntryReader().form(value).value("a value"))
        except EntryError as error:
            raise DesignError(f"Value {i + 1} of the point {error}") from None
    if design.kind is not Kind.COD and point.imag.any():
        raise DesignError("The variables are real, so the point must be too.")
    return point


def _assignment(name: str, z: complex) -> str:
    value = f"{z.real:g}{z.imag:+g}i" if z.imag else f"{z.real:g}"
    return f"{DISPLAY.name(name)} = {value.replace('-', '−')}"


def _at_a_point(design: Design, text: str) -> tuple[pictures.Row, str]:
    point = _point(design, text)
    values = [_assignment(name, z) for name, z in zip(design.variables, point[:_VALUES_SHOWN])]
    more = ", …" if len(point) > _VALUES_SHOWN else "."
    return [
        ("", "O at this point", pictures.of_array(design.at(point)))
    ], f"O is shown at {', '.join(values)}{more}"


def _coefficients(design: Design, mode: str, variable: int) -> tuple[pictures.Row, str]:
    """Picture the matrices that one variable multiplies, and say what they are."""
    alone = edits.renamed(design, [x if i == variable else None for i, x in enumerate(design.variables)])
    z, width = DISPLAY.name(design.variables[variable]), design.kind.width
    if mode == "AB":
        names, symbols = [x + subscripted(variable + 1) for x in "AB"], [z, f"{z}*"]
    else:
        names = [f"E{subscripted(width * variable + j + 1)}" for j in range(width)]
        alone, symbols = edits.in_real_variables(alone), [f"Re {z}", f"Im {z}"] if design.kind is Kind.COD else [z]
    row = [("", name, pictures.of_matrix(edits.slot_matrix(alone, slot))) for slot, name in enumerate(names)]
    held = [f"{name} holds the coefficients of {symbol}" for name, symbol in zip(names, symbols)]
    return row, f"{', and '.join(held)}."


class CoefficientsView(DesignView):
    title = "Coefficients"
    meaning = "The constant matrices that each variable multiplies, or O with numbers put in."

    @classmethod
    def applies(cls, analysis: Analysis) -> bool:
        return analysis.report is not None

    def build(self) -> tuple[QLayout, QLayout]:
        self.mode = controls.combo("What to show", _MODES, self.refresh, TERMS["Aᵢ, Bᵢ, Eⱼ"])
        self.variable = controls.combo("Variable", [], self.refresh)
        self.point = QLineEdit(placeholderText="1, i, 0.5-2i, …")
        controls.named(self.point, "The point", "A value for each variable, in order. The rest are random.")
        self.point.editingFinished.connect(self.refresh)
        self.choosers = captioned("Variable", self.variable), captioned("Values", self.point)
        self.sum, self.caption, self.pictures = Formula(), controls.label(wrap=True), PictureRow(2)
        words = controls.row(self.sum, (self.caption, 1))
        words.setSpacing(3 * controls.GAP)
        return FlowLayout(self.mode, *self.choosers), controls.column(words, (self.pictures, 1))

    def refuse(self, reason: str) -> None:
        self.say(reason)

    def figure(self) -> Figure | None:
        return self.figure_of(self.pictures.row)

    def refresh(self) -> None:
        if not (design := self.current_design()):
            return
        controls.refill(self.mode, _MODES if design.kind is Kind.COD else _MODES[1:])
        controls.refill(
            self.variable, [(DISPLAY.name(x), i) for i, x in enumerate(design.variables[:_MOST_LISTED])]
        )
        mode = self.mode.currentData()
        self.sum.show_formula(*_SUMS.get(mode, ("", "")))
        self.sum.setVisible(mode in _SUMS)
        self.choosers[0].setVisible(mode != "point")
        self.choosers[1].setVisible(mode == "point")
        if mode == "point":
            self.compute(partial(_at_a_point, design, self.point.text()), self._show)
        else:
            self.compute(partial(_coefficients, design, mode, self.variable.currentData()), self._show)

    def _show(self, result: tuple[pictures.Row, str]) -> None:
        self.pictures.show_row(result[0])
        self.caption.setText(result[1])
