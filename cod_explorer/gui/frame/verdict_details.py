"""All that is known of the verdict, and every way to mend the design, on a panel that drops from its line."""

from html import escape

from PySide6.QtCore import QUrl, Signal
from PySide6.QtWidgets import QFrame

from cod_explorer.gui.frame.repair_button import RepairButton
from cod_explorer.gui.state.analysis import Analysis
from cod_explorer.gui.state.document import Document
from cod_explorer.gui.state.workspace import Workspace
from cod_explorer.gui.widgets import controls
from cod_explorer.gui.widgets.flow_layout import FlowLayout
from cod_explorer.model.core.sparse import Cell
from cod_explorer.model.verify.diagnosis import Diagnosis, Fix
from cod_explorer.model.verify.repairs import Repair
from cod_explorer.wording import describe_equations, describe_identity, describe_remedies, describe_verdict

_MOST_BUTTONS = 4


def shown_fixes(diagnosis: Diagnosis) -> list[Fix]:
    """Give every remedy and as many repairs as there is room for, the likeliest first."""
    repairs = [*diagnosis.repairs, *diagnosis.joint_repairs][: max(1, _MOST_BUTTONS - len(diagnosis.remedies))]
    return [fix for fix in diagnosis.fixes if isinstance(fix, str) or any(fix is x for x in repairs)]


def _link(cell: Cell, text: str) -> str:
    return f'<a href="cell:{cell[0]},{cell[1]}">{escape(text)}</a>'


def _linked_change(change: Repair) -> str:
    return _link(change.cell, describe_remedies.change(change))


def _paragraphs(analysis: Analysis) -> list[str]:
    """Give them as HTML."""
    design, report, diagnosis = analysis.design, analysis.report, analysis.diagnosis
    if report is None:
        return [escape(analysis.problem)]
    lines = [f"<b>{escape(describe_verdict.headline(design, report))}</b>"]
    if diagnosis:
        lines += [describe_remedies.advice(fix, diagnosis, _linked_change) for fix in shown_fixes(diagnosis)]
        lines += map(escape, describe_remedies.couplings(design, diagnosis))
    lines += map(escape, [*analysis.findings, describe_verdict.evidence(design, report), analysis.caption])
    if analysis.decomposition:
        lines.append(escape(describe_equations.decomposition(analysis.decomposition)))
    if analysis.matches:
        known_as = escape(describe_identity.known_as(analysis.matches))
        lines.append(f'{known_as} <a href="page:Identity">Show the proof</a>')
    lines += map(escape, analysis.formulas)
    if analysis.formulas and len(report.wrong) > len(analysis.formulas):
        lines.append('For the other wrong entries, click them under <a href="page:Structure/Why">Why</a>.')
    return lines


class VerdictDetails(QFrame):
    closed = Signal()

    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self.workspace, self.text = workspace, controls.text_view("Reasons for the verdict")
        self.buttons = [RepairButton() for _ in range(_MOST_BUTTONS)]
        self.setObjectName("floating")
        close = controls.tool("close", "Close the details", self.closed.emit)
        top = controls.row((self.text, 1), controls.column(close, None))
        self.setLayout(controls.column((top, 1), FlowLayout(*self.buttons, gap=controls.GAP), margin=12))
        self.text.anchorClicked.connect(self._visit)

    def show_document(self, document: Document) -> None:
        """Show what the verdict rests on, and the ways to mend the design.

        The likeliest way to mend it has its button on the verdict's line, so only the others stand here.
        """
        analysis = document.analysis
        lines = _paragraphs(analysis) if analysis else [escape(document.halted or "Checking…")]
        if document.notes:
            change = ' (<a href="reread:">change…</a>)' if document.can_be_read_again else ""
            lines.append(f"On reading{change}: {escape(' '.join(document.notes))}")
        self.text.setHtml("".join(f'<p style="margin: 0 0 6px">{line}</p>' for line in lines if line))
        diagnosis = analysis.diagnosis if analysis else None
        others = (
            [x for x in shown_fixes(diagnosis) if x is not analysis.likeliest_fix]
            if analysis and diagnosis
            else []
        )
        for index, button in enumerate(self.buttons):
            button.setVisible(index < len(others))
            if diagnosis and index < len(others):
                button.show_fix(document, others[index], diagnosis)

    def height_for(self, width: int) -> int:
        self.resize(width, self.height())
        layout, text = self.layout(), self.text.document()
        assert layout
        layout.activate()
        text.setTextWidth(self.text.width())
        return layout.heightForWidth(width) - self.text.sizeHint().height() + int(text.size().height()) + 12

    def _visit(self, link: QUrl) -> None:
        self.closed.emit()
        if link.scheme() == "reread":
            self.workspace.rereading_wanted.emit()
        elif link.scheme() == "page":
            page, _, view = link.path().partition("/")
            self.workspace.view_wanted.emit(page, view)
        elif document := self.workspace.current:
            row, column = map(int, link.path().split(","))
            document.pointed.emit((row, column), [])
