"""Suggestions, each the text of a button with what it does, and those that mend the current design."""

from collections.abc import Callable
from functools import partial

from cod_explorer.gui.state.document import Document
from cod_explorer.gui.state.draft import Draft
from cod_explorer.model.verify.diagnosis import Diagnosis, Fix
from cod_explorer.model.verify.joint_repairs import JointRepair
from cod_explorer.model.verify.repairs import Repair
from cod_explorer.wording import describe_remedies

Suggestion = tuple[str, Callable[[], object]]  # the text of a button, and what it does


def _take(document: Document, fix: Fix, diagnosis: Diagnosis) -> None:
    if isinstance(fix, Repair):
        document.set_cells("Repair", {fix.cell: fix.entry})
        document.pointed.emit(fix.cell, [])
    elif isinstance(fix, JointRepair):
        document.push("Repair", Draft(fix.mended))
        row, column = fix.changes[0].cell
        document.pointed.emit((column, row) if fix.transposed else (row, column), [])
    else:
        document.push(describe_remedies.action(fix), Draft(diagnosis.remedies[fix]))


def suggestion_of(document: Document, fix: Fix, diagnosis: Diagnosis) -> Suggestion:
    text = describe_remedies.action(fix, has_rivals=len(diagnosis.joint_repairs) > 1)
    return text, partial(_take, document, fix, diagnosis)
