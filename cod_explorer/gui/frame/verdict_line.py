"""The verdict on the current design in one line, with its likeliest repair as a button."""

from functools import partial
from typing import NamedTuple

from PySide6.QtCore import QPoint, QRect, Qt
from PySide6.QtGui import QPaintEvent, QPalette, QResizeEvent, QShortcut
from PySide6.QtWidgets import QSizePolicy, QWidget

from cod_explorer.gui.drawing.theme import HEADLINE, SMALL, font
from cod_explorer.gui.frame.repair_button import RepairButton
from cod_explorer.gui.frame.verdict_details import VerdictDetails
from cod_explorer.gui.glossary import TERMS
from cod_explorer.gui.state.analysis import Analysis, Tone
from cod_explorer.gui.state.document import Document
from cod_explorer.gui.state.workspace import Workspace
from cod_explorer.gui.widgets import controls
from cod_explorer.gui.widgets.banner import paint_banner
from cod_explorer.gui.widgets.elided_label import ElidedLabel
from cod_explorer.gui.widgets.look import look
from cod_explorer.model.verify.repairs import Repair
from cod_explorer.wording import describe_equations, describe_remedies, verdict_line

_HEIGHT, _ICON, _LEFT = 40, 20, 12
_DETAILS_WIDTH = 640
_LEAST_BESIDE = 560  # pixels that the rest of the line needs beside a repair


class _Words(NamedTuple):
    title: str
    tone: Tone
    sentence: str = ""
    precision: str = ""


def _words(document: Document | None) -> _Words:
    if document is None:
        return _Words("No design is open", "calm", "Generate one, pick one from the gallery, or paste one.")
    if (analysis := document.analysis) is None:
        return _Words("Not checked" if document.halted else "Checking…", "calm", document.halted)
    if analysis.line is None:
        title = "A cell does not parse" if analysis.design.unparsed else "An empty design"
        return _Words(title, analysis.tone, analysis.problem)
    title, sentence, precision = analysis.line
    if analysis.tone == "calm" and analysis.diagnosis:
        sentence = f"{verdict_line.as_a_code(analysis.design)}."
        if analysis.diagnosis.is_quasi_orthogonal:
            title, sentence = "Quasi-orthogonal", "Not orthogonal, but its symbols decode apart in groups."
    return _Words(title, analysis.tone, f"{sentence} {_sequel(analysis)}".strip(), precision)


def _sequel(analysis: Analysis) -> str:
    """Give the one thing more that is most worth saying."""
    diagnosis = analysis.diagnosis
    if analysis.decomposition:
        return f"Made of {describe_equations.made_of(analysis.decomposition)}."
    if analysis.known_as and analysis.tone == "calm":
        return f"No mistake: it matches “{analysis.known_as}” in the gallery."
    if diagnosis is None or analysis.is_sound or (fix := analysis.likeliest_fix) is None:
        return ""
    if isinstance(fix, str):
        return describe_remedies.advice(fix, diagnosis)
    rivals = len(diagnosis.repairs if isinstance(fix, Repair) else diagnosis.joint_repairs) - 1
    return f"Details has {rivals:,} other repair{'s' * (rivals > 1)}." if rivals else ""


class VerdictLine(QWidget):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self.workspace, self.tone = workspace, "calm"
        self._panel: VerdictDetails | None = None  # made when it is first asked for
        self.title, self.sentence, self.notes = controls.label(), ElidedLabel(lines=2), ElidedLabel(lines=1)
        self.title.setFont(font(HEADLINE, bold=True))
        self.precision = controls.label(faint=True, size=SMALL)
        self.precision.setToolTip(controls.tip(TERMS["Exact"]))
        self.notes.setFont(font(SMALL))
        self.notes.setForegroundRole(QPalette.ColorRole.PlaceholderText)
        self.repair = RepairButton()
        self.why = controls.button(
            "Show why", partial(workspace.view_wanted.emit, "Structure", "Why"), manner="link"
        )
        self.details = controls.button(
            "Details", self._follow, "What the verdict rests on, and other repairs.", "link"
        )
        self.details.setCheckable(True)
        self.reread = controls.button(
            "Change…", workspace.rereading_wanted.emit, "Change how it was read.", "link"
        )
        self.reread.setFont(font(SMALL))
        self.reading = controls.container(controls.row((self.notes, 1), self.reread))
        line = controls.row(self.title, (self.sentence, 1), self.repair, self.precision, self.why, self.details)
        line.insertSpacing(1, 4)
        layout = controls.column(line, self.reading)
        layout.setSpacing(0)
        layout.setContentsMargins(_LEFT + _ICON + controls.GAP, 3, 4, 3)
        self.setLayout(layout)
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self.sentence.setMinimumHeight(_HEIGHT - 6)
        self._escape = QShortcut(Qt.Key.Key_Escape, self, enabled=False)
        self._escape.activated.connect(self.details.click)
        self._shown: tuple[object, ...] = ()
        workspace.changed.connect(self._follow)
        look().changed.connect(self._follow)
        self._follow()

    @property
    def panel(self) -> VerdictDetails:
        if self._panel is None:
            self._panel = VerdictDetails(self.workspace)
            self._panel.setParent(self.window())
            self._panel.closed.connect(self.details.click)
        return self._panel

    def _follow(self) -> None:
        document, is_open = self.workspace.current, self.details.isChecked()
        state = document, document and (document.analysis, document.halted, document.notes), is_open, look().scheme
        if state == self._shown:
            return
        self._shown, words = state, _words(document)
        self.tone, palette = words.tone, QPalette()
        palette.setColor(QPalette.ColorRole.WindowText, look().colour(words.tone))
        self.title.setPalette(palette)
        self.title.setText(words.title)
        self.title.setAccessibleName(f"Verdict: {words.title}. {words.sentence} {words.precision}")
        self.sentence.show_text(words.sentence)
        self.precision.setText(words.precision)
        self.notes.show_text(f"On reading: {' '.join(document.notes)}" if document and document.notes else "")
        self.reading.setVisible(bool(document and document.notes))
        self.reread.setVisible(bool(document and document.can_be_read_again))
        self.details.setVisible(bool(document and (words.precision or document.is_being_checked)))
        self._offer(document)
        self._make_room()
        self._show_panel(document if is_open else None)
        self.update()

    def _offer(self, document: Document | None) -> None:
        analysis = document.analysis if document else None
        is_offered = True
        if document and document.halted:
            self.repair.show_suggestion(("Check again", document.analyse))
        elif document and analysis and analysis.design.unparsed:
            self.repair.show_suggestion(
                ("Show it", partial(document.pointed.emit, min(analysis.design.unparsed), []))
            )
        elif document and analysis and analysis.diagnosis and analysis.likeliest_fix:
            self.repair.show_fix(document, analysis.likeliest_fix, analysis.diagnosis)
        else:
            is_offered = False
        self.repair.setVisible(is_offered)

    def _show_panel(self, document: Document | None) -> None:
        self._escape.setEnabled(document is not None)
        if document is None:
            if self._panel:
                self._panel.hide()
            return
        self.panel.show_document(document)
        corner, width = self.mapTo(self.window(), self.rect().bottomRight()), min(_DETAILS_WIDTH, self.width())
        self.panel.show()
        self.panel.resize(width, min(self.panel.height_for(width), self.window().height() - corner.y() - 30))
        self.panel.move(corner + QPoint(1 - width, 4))
        self.panel.raise_()

    def _make_room(self) -> None:
        """Hide “Show why” if a long repair needs its place. The page's tabs repeat it."""
        is_crowded = not self.repair.isHidden() and self.width() - self.repair.sizeHint().width() < _LEAST_BESIDE
        self.why.setVisible(not (self.details.isHidden() or is_crowded))

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._make_room()
        self._show_panel(self.workspace.current if self.details.isChecked() else None)

    def paintEvent(self, event: QPaintEvent) -> None:
        top = self.title.geometry().center().y() - _ICON // 2 + 1
        paint_banner(self, self.tone, self.tone, QRect(_LEFT, top, _ICON, _ICON))
