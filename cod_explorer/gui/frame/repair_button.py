"""A button that mends the design. For a typo it shows the old entry and the new, with the change marked."""

from dataclasses import replace

from cod_explorer.gui.drawing.cell_text import WHOLE
from cod_explorer.gui.drawing.typeset import typeset
from cod_explorer.gui.pages.suggestions import Suggestion, suggestion_of
from cod_explorer.gui.state.document import Document
from cod_explorer.gui.widgets.formula import FormulaButton
from cod_explorer.model.core.design import Entry
from cod_explorer.model.verify.diagnosis import Diagnosis, Fix
from cod_explorer.model.verify.repairs import Repair
from cod_explorer.wording.entries import short_entry
from cod_explorer.wording.notation import LATEX

_INLINE = replace(WHOLE, fraction="")
_DOTS = r"\,\cdots\,"
_WIDEST = 19  # ems of both entries


def _terms(entry: Entry, other: Entry, role: str, most: int | None) -> str:
    """Spell an entry term by term, with those underlined that the other does not have.

    Dots stand for the terms that stay and for all but `most` of the others, unless that is None.
    """
    parts: list[str] = []
    for symbol, value in entry.items():
        stays = other.get(symbol) == value
        if most is None or (most > 0 and not stays):
            text = _INLINE.linear([(LATEX.symbol(symbol), value)])
            signed = text if text.startswith("-") or not parts else f"+{text}"
            parts.append(signed if stays else _marked(signed, role))
            most = most and most - 1
        elif parts[-1:] != [_DOTS]:
            parts.append(_DOTS)
    return " ".join(parts) or _marked("0", role)


def _marked(latex: str, role: str) -> str:
    return f"\\textcolor{{{role}}}{{\\underline{{{latex}}}}}"


def change_formula(old: Entry, new: Entry) -> str:
    """Give old → new, as fully as a button has room for. A term that changes is the last to be left out."""
    formulas = [
        f"{_terms(old, new, 'bad', most)} \\to {_terms(new, old, 'good', most)}" for most in (None, 3, 2, 1)
    ]
    return next((x for x in formulas if typeset(x).width <= _WIDEST), formulas[-1])


class RepairButton(FormulaButton):
    def __init__(self) -> None:
        super().__init__(lambda: self.suggestion and self.suggestion[1]())
        self.suggestion: Suggestion | None = None
        self.setProperty("manner", "offer")

    def show_suggestion(self, suggestion: Suggestion) -> None:
        self.suggestion = suggestion
        self.show_formula(suggestion[0], "", suggestion[0], "One click, which can be undone.")

    def show_fix(self, document: Document, fix: Fix, diagnosis: Diagnosis) -> None:
        self.show_suggestion(suggestion := suggestion_of(document, fix, diagnosis))
        if isinstance(fix, Repair) and not isinstance(old := document.draft.cell(*fix.cell), str):
            place = f"Repair row {fix.cell[0] + 1:,}, column {fix.cell[1] + 1:,}:"
            meaning = f"{place} {short_entry(old)} → {short_entry(fix.entry)}. It can be undone."
            self.show_formula(place, change_formula(old, fix.entry), suggestion[0], meaning)
