"""What the list of a paper says of each matrix.

Most matrices in a paper are not meant to be designs. So only one that a small repair makes orthogonal is called
a probable typo, and only if the gallery does not know it as it stands.
"""

from dataclasses import dataclass, replace
from typing import Literal

from cod_explorer.gallery import recognition
from cod_explorer.model.core.design import Design
from cod_explorer.model.core.sparse import Cell
from cod_explorer.model.verify.check import check
from cod_explorer.model.verify.diagnosis import Diagnosis, diagnose
from cod_explorer.model.verify.joint_repairs import JointRepair
from cod_explorer.model.verify.repairs import Repair
from cod_explorer.papers.matrix import ScannedMatrix
from cod_explorer.wording import describe_remedies, describe_verdict, verdict_line

_CELLS_PER_TYPO = 4  # for each change, at least. Two changes would make many a 2 × 2 matrix orthogonal.
_CAVEAT_ON_BLOCKS = "That holds if its capital letters are single variables. If they are blocks, it says nothing."


@dataclass(frozen=True)
class Assessment:
    """An assessment is what one line of a paper's list shows. Its `tone` picks the colour."""

    title: str
    tone: Literal["good", "bad", "calm", "unread"]
    sentence: str
    precision: str = ""  # whether the verdict is exact, and its tolerance if not
    known_as: str = ""  # its name in the gallery
    changes: tuple[Repair, ...] = ()  # the changes that mend a probable typo
    is_transposed: bool = False  # whether its transpose is orthogonal, though it is not
    caveat: str = ""  # what the verdict leaves out of account, which must be shown with it

    @property
    def cells(self) -> tuple[Cell, ...]:
        return tuple(change.cell for change in self.changes)


def assess(matrix: ScannedMatrix) -> Assessment:
    """Give the verdict on a matrix of a paper, with a caveat on whatever that leaves out of account."""
    if (design := matrix.design) is None:
        return Assessment("Unread", "unread", matrix.reason)
    left_out = matrix.printed.notes if matrix.printed and not matrix.is_corrected else ()
    blocks = [_CAVEAT_ON_BLOCKS] if _may_have_blocks(design) else []
    return replace(_assess_design(design), caveat=" ".join([*blocks, *left_out]))


def _may_have_blocks(design: Design) -> bool:
    return any(name[0].isupper() for name in design.variables)


def _assess_design(design: Design) -> Assessment:
    """Give the verdict. If it is no, look for the kindest explanation: a transpose, a typo, or a code meant so."""
    report = check(design)
    title, sentence, precision = verdict_line.line(design, report)
    match = next((x for x in recognition.identify(design).matches if not x.left_out), None)
    known_as = match.name if match else ""
    if report.verdict != "not-orthogonal":
        is_sound = report.orthogonal or bool(describe_verdict.type_name(design))
        return Assessment(title, "good" if is_sound else "calm", sentence, precision, known_as)
    diagnosis = diagnose(design)
    if diagnosis.transpose_is_orthogonal:
        advice = describe_remedies.advice("transpose", diagnosis)
        return Assessment("Orthogonal transposed", "good", advice, precision, known_as, is_transposed=True)
    if _may_have_blocks(design):
        return Assessment("Not orthogonal", "calm", sentence, precision, known_as)
    if not known_as and (repair := _small_repair(design, diagnosis)):
        changes = repair.changes if isinstance(repair, JointRepair) else (repair,)
        advice = f"It is not orthogonal. {describe_remedies.advice(repair, diagnosis)}"
        return Assessment("Probable typo", "bad", advice, precision, changes=changes)
    p, n, k = design.size
    if diagnosis.is_quasi_orthogonal and k < p * n:  # a channel matrix, with a variable for each cell, is no code
        title, sentence = "Quasi-orthogonal", "It is not orthogonal, but its symbols decode apart in groups."
    elif "real" in diagnosis.remedies:
        sentence = describe_remedies.advice("real", diagnosis)
    return Assessment(title, "calm", sentence, precision, known_as)


def _small_repair(design: Design, diagnosis: Diagnosis) -> Repair | JointRepair | None:
    """Give a repair of one cell, or one of several that is small beside the matrix and keeps every variable."""
    if diagnosis.repairs:
        return diagnosis.repairs[0]
    most = design.shape[0] * design.shape[1] // _CELLS_PER_TYPO
    return next((x for x in diagnosis.joint_repairs if not x.dropped and len(x.changes) <= most), None)
