"""The sum-of-squares identity of a real design, and its dual."""

from functools import partial

from PySide6.QtWidgets import QApplication, QLayout, QPlainTextEdit, QSizePolicy

from cod_explorer.formats.file_types import Format
from cod_explorer.formats.writing.squares import identity_sides, verified, write_identity
from cod_explorer.gui.drawing.cell_text import coloured
from cod_explorer.gui.drawing.theme import math_font
from cod_explorer.gui.pages.base import DesignView
from cod_explorer.gui.pages.suggestions import Suggestion
from cod_explorer.gui.state.analysis import Analysis
from cod_explorer.gui.widgets import controls
from cod_explorer.gui.widgets.formula import Formula
from cod_explorer.model.construct.real import dual, realified
from cod_explorer.model.core import edits
from cod_explorer.model.core.design import Design, Kind
from cod_explorer.model.core.errors import TooLarge
from cod_explorer.model.verify.check import check
from cod_explorer.wording import describe_verdict
from cod_explorer.wording.notation import LATEX

_MOST_TYPESET, _MOST_IN_A_SQUARE = 16, 10  # squares, and terms of one. A longer identity is plain text.
_FORMATS = [
    Format("LaTeX", ".tex", partial(write_identity, latex=True)),
    Format("Unicode text", ".txt", partial(write_identity, latex=False)),
]


def _identity(design: Design) -> tuple[str, str, str]:
    """Give its caption, the identity as text if it can be written out, and as LaTeX if it is short."""
    report, (p, n, k) = verified(design), design.size
    caption = f"A sum of {k} squares times a sum of {n} is a sum of {p}."
    caption += f" Verified by expanding it ({describe_verdict.precision(report.tolerance)})."
    try:
        text = write_identity(design, latex=False)
    except TooLarge as error:
        return f"{caption} {error}", "", ""
    if p > _MOST_TYPESET or design.store.row_counts().max() > _MOST_IN_A_SQUARE or not design.exact:
        return caption, text, ""
    left, first, *rest = identity_sides(design, LATEX, "^2", lambda x: coloured(x, design.index[x[0]]))
    lines = [f"& {left}", f"= {{}} & {first}", *(f"+ \\; & {square}" for square in rest)]
    return caption, text, "\\begin{aligned}" + " \\\\ ".join(lines) + "\\end{aligned}"


class SquaresView(DesignView):
    title = "Sums of squares"
    meaning = "A real design is a formula for a product of two sums of squares."
    example = "Quaternions"

    @classmethod
    def applies(cls, analysis: Analysis) -> bool:
        return bool(analysis.report) and analysis.design.kind is not Kind.COD and analysis.design.store.is_real

    def suggestions_for(self, design: Design) -> list[Suggestion]:
        if check(design) and design.is_hermitian and (design.kind is Kind.COD or not design.store.is_real):
            return [
                (
                    "Open it as a real design of twice the size",
                    partial(self.workspace.create, "Converting", partial(realified, design)),
                )
            ]
        if check(design) and design.kind is Kind.HOD:
            return [
                ("Read it as an OD", partial(self.apply, "Switch to OD", partial(edits.with_kind, kind=Kind.OD)))
            ]
        return []

    def build(self) -> tuple[None, QLayout]:
        self.caption, self.text = controls.label(wrap=True), QPlainTextEdit(readOnly=True)
        controls.named(self.text, "The identity")
        self.formula = Formula(size=20)
        self.formula.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Ignored)
        self.text.setFont(math_font(17))
        self.dual = controls.button(
            "Open the dual", self._open_dual, "The design [p, k, n] that swaps the roles of x and y."
        )
        self.export = controls.button("Export…", lambda: self.export_design(_FORMATS, "identity"))
        self.copy = controls.button("Copy", lambda: QApplication.clipboard().setText(self.text.toPlainText()))
        return None, controls.column(
            self.caption, (self.formula, 1), (self.text, 1), controls.row(self.copy, self.export, self.dual, None)
        )

    def refresh(self) -> None:
        if design := self.current_design():
            self.compute(partial(_identity, design), self._show)

    def _show(self, result: tuple[str, str, str]) -> None:
        caption, text, latex = result
        self.caption.setText(caption)
        self.text.setPlainText(text)
        self.formula.show_formula(latex, text if latex else "")
        self.formula.setVisible(bool(latex))
        self.text.setVisible(not latex)
        for button in (self.copy, self.export):
            button.setVisible(bool(text))

    def _open_dual(self) -> None:
        if self.design:
            self.workspace.create("Building the dual", partial(dual, self.design))
