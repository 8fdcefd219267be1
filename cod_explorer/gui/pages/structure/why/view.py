"""Why the design is orthogonal, or is not: one entry of O^H O worked out, and the receiver's equations."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtGui import QHideEvent, QResizeEvent, QShowEvent
from PySide6.QtWidgets import QApplication, QLayout, QPushButton, QScrollArea, QWidget

from cod_explorer.formats import file_types
from cod_explorer.formats.proof import entry_text, excerpts
from cod_explorer.formats.proof.document import proof_format
from cod_explorer.formats.proof.entry import telling_entry
from cod_explorer.gui.drawing.pictures import Picture
from cod_explorer.gui.drawing.theme import SMALL
from cod_explorer.gui.pages.base import MARGIN, DesignView
from cod_explorer.gui.pages.structure.why import derivations
from cod_explorer.gui.pages.structure.why.derivation_view import DerivationView
from cod_explorer.gui.pages.structure.why.derivations import EntryDerivation, ReceiverDerivation, Steps
from cod_explorer.gui.pages.structure.why.gram_map import TILED_UP_TO, GramMap, gram_picture
from cod_explorer.gui.state.analysis import Analysis
from cod_explorer.gui.widgets import controls
from cod_explorer.gui.widgets.flow_layout import FlowLayout, captioned
from cod_explorer.model.core.design import Design
from cod_explorer.model.core.sparse import Cell
from cod_explorer.model.verify.check import check

_NARROW = 620  # pixels of the view's width
_SIZES = ((1000, 20), (_NARROW, 17), (0, 15))  # from each width of the view on, the pixels to an em
_GRAM_SHARE, _GRAM_CELL = 0.28, 3.0  # the most for the side of O^H O: of the view's width, and in ems for a cell
_LEAST_GRAM = 136  # pixels of its side, which leave room for its title
_SIDES = ("Row", "Column")
_GAP = 20  # pixels between O^H O and the entry


def _overview(design: Design, is_mistake: bool, kept: Cell | None) -> tuple[Picture, Cell]:
    """Picture O^H O, and choose an entry. One that was chosen stays, unless others are wrong and it is not."""
    wrong = check(design).wrong
    if kept is None or max(kept) >= design.shape[1] or (len(wrong) and not (wrong == sorted(kept)).all(1).any()):
        kept = telling_entry(design)
    return gram_picture(design, is_mistake), kept


class WhyView(DesignView):
    title = "Why"
    meaning = "Any entry of OᴴO worked out term by term, and what the receiver makes of it."
    entry: EntryDerivation | None = None
    receiver: ReceiverDerivation | None = None
    _pictured: Design | None = None  # the design whose O^H O is shown
    _document: object = None  # that it belongs to

    @classmethod
    def applies(cls, analysis: Analysis) -> bool:
        return analysis.report is not None

    def build(self) -> tuple[None, QLayout]:
        self.column.setContentsMargins(MARGIN, 0, MARGIN // 2, MARGIN // 2)  # so that the titles line up with O's
        self.workspace.changed.connect(self._forget)
        top = controls.row(self._build_gram(), (self._build_entry(), 1))
        top.setSpacing(_GAP)
        self._beneath = controls.column(top)
        content = controls.container(controls.column(self._beneath, controls.rule(), self._build_receiver(), None))
        self.scroller = QScrollArea(widgetResizable=True)
        self.scroller.setWidget(content)
        self.scroller.setFrameShape(QScrollArea.Shape.NoFrame)
        self.scroller.setFocusPolicy(Qt.FocusPolicy.NoFocus)  # the derivations take it, and pass its keys on
        self.scroller.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        for part in (content, self.scroller.viewport()):
            part.setAutoFillBackground(False)
        self.export_proof = controls.button(
            "Export the proof…",
            lambda: self.export_design([proof_format(self.gram.chosen)], "proof"),
            "Write the entries and the receiver's equations as a LaTeX document.",
            icon="export",
        )
        self.export_code = controls.button(
            "Encoder and combiner…",
            lambda: self.export_design(file_types.encoder_formats(), "encoder"),
            "Write them as MATLAB or Python. A design that is neither orthogonal nor weighted gets no combiner.",
            icon="export",
        )
        return None, controls.column((self.scroller, 1), controls.row(self.export_proof, self.export_code, None))

    def _build_gram(self) -> QWidget:
        self.gram = GramMap()
        self.gram.clicked.connect(lambda *cell: self._pick(cell))
        self.blanks = controls.label(wrap=True, faint=True, size=SMALL)
        self.blanks.setAlignment(Qt.AlignmentFlag.AlignRight)
        self._gram_column = controls.container(controls.column(self.gram, self.blanks, None))
        return self._gram_column

    def _copy_button(self, what: str, latex: Callable[[], str | None]) -> QPushButton:
        def copy() -> None:
            if text := latex():
                QApplication.clipboard().setText(text)
                self.workspace.told.emit(f"Copied {what} as LaTeX.")

        button = controls.button("Copy as LaTeX", copy, f"Copy {what}. It needs the package amsmath.", "link")
        button.setAccessibleName(f"Copy {what} as LaTeX")
        return button

    def _build_entry(self) -> QLayout:
        self.place = [controls.spin(f"{x} of the entry", 1, 1, 1, self._pick_by_number) for x in _SIDES]
        self.next_wrong = controls.button("Next wrong entry", self._pick_next_wrong, manner="link")
        self.finder = controls.container(FlowLayout(*map(captioned, _SIDES, self.place), self.next_wrong))
        self.finder.setContentsMargins(0, 0, 0, controls.GAP)
        self.heading, self.conclusion = controls.heading(wrap=True), controls.label(wrap=True)
        self.rows = DerivationView("The entry, worked out")
        self.small_print = controls.label(wrap=True, faint=True, size=SMALL)
        self.copy_entry = self._copy_button(
            "the entry", lambda: self.entry and excerpts.entry_as_latex(self.entry.worked)
        )
        foot = controls.row((self.small_print, 1), self.copy_entry)
        self._working = controls.container(controls.column(self.rows, foot))
        self._beside = column = controls.column(self.finder, self.heading, self.conclusion, self._working, None)
        column.setContentsMargins(0, controls.GAP - 2, 0, 0)
        column.setSpacing(controls.GAP // 2)
        return column

    def _build_receiver(self) -> QLayout:
        self.setting, self.outcome = controls.label(wrap=True, faint=True, size=SMALL), controls.label(wrap=True)
        self.received = DerivationView("The received signals", in_columns=True)
        self.estimates = DerivationView("The receiver's equations")
        self.copy_receiver = self._copy_button(
            "the receiver's equations",
            lambda: self.receiver and excerpts.receiver_as_latex(self.receiver.receiver),
        )
        head = controls.row(controls.heading("What the receiver does"), None, self.copy_receiver)
        column = controls.column(head, self.setting, self.received, self.estimates, self.outcome)
        column.setSpacing(controls.GAP // 2)
        return column

    @property
    def derivation_views(self) -> list[DerivationView]:
        return [self.rows, self.received, self.estimates]

    def inputs(self) -> bool:
        """Tell whether the wrong entries are probably a mistake, which the analysis may find out later."""
        document = self.workspace.current
        return bool(document and document.analysis and document.analysis.tone == "bad")

    def refresh(self) -> None:
        self.workspace.jobs.drop((self.title, "overview"))
        if not (design := self.current_design()):
            return
        document = self.workspace.current
        was_edited = document is not None and (document.modified or document.history.count() > 0)
        is_edit = was_edited and document is self._document
        kept = self.gram.chosen if is_edit or design is self._pictured else None
        work, show = partial(_overview, design, self.inputs(), kept), partial(self._show_overview, design)
        if not self.quick:
            return self.compute(work, show)
        if is_edit and self._pictured and self._pictured.shape == design.shape and not self.message.text():
            # The edit is painted first. What is here stays for that moment, so that nothing flickers.
            self.workspace.lit.emit((), set(self.gram.chosen))
            return self._start("overview", work, show, after_painting=True)
        show(work(), after_painting=was_edited)
        self.say("")

    def _forget(self) -> None:
        """Drop the formulas of a design that has changed out of sight, or Qt would lay them out at the return."""
        if self._pictured and self._pictured is not self.design and not self.isVisible():
            for part in ("overview", "entry", "receiver"):
                self.workspace.jobs.drop((self.title, part))
            self._pictured = self.entry = self.receiver = None
            self._clear()

    def _show_overview(self, design: Design, overview: tuple[Picture, Cell], after_painting: bool = False) -> None:
        """Show O^H O. The formulas follow from workers."""
        (picture, cell), report, n = overview, check(design), design.shape[1]
        is_recoloured, is_elsewhere = design is self._pictured, self.workspace.current is not self._document
        self._pictured, self._document = design, self.workspace.current
        self.gram.show_gram(design, picture)
        for derivation in self.derivation_views:
            derivation.set_fault("bad" if self.inputs() else "calm")
        if is_recoloured:
            return self._mark(self.gram.chosen)
        self.blanks.setText("Blank entries are 0." if report.complete else "Not all blank entries were checked.")
        for part in (self.finder, self.blanks):
            part.setVisible(n > TILED_UP_TO)
        self.next_wrong.setVisible(len(report.wrong) > 1)
        self._fit()
        self.entry = self.receiver = None
        if is_elsewhere or not self.quick:
            self._clear()
        self._work_out(cell, after_painting)
        self._start(
            "receiver", partial(derivations.receiver_derivation, design), self._show_receiver, after_painting
        )

    def _clear(self) -> None:
        self.scroller.verticalScrollBar().setValue(0)
        for label in (self.heading, self.conclusion, self.small_print, self.setting, self.outcome):
            label.clear()
        for derivation in self.derivation_views:
            derivation.show_steps(Steps())

    def _start(
        self, part: str, work: Callable[[], Any], show: Callable[[Any], None], after_painting: bool
    ) -> None:
        workspace = self.workspace
        workspace.jobs.start((self.title, part), "", work, show, workspace.fail, after_painting=after_painting)

    def _mark(self, cell: Cell) -> None:
        self.gram.choose(cell)
        for box, number in zip(self.place, cell):
            box.blockSignals(True)
            box.setMaximum(self.gram.camera.shape[0])
            if box.value() != number + 1:
                box.setValue(number + 1)
            box.blockSignals(False)
        if self.isVisible():
            self.workspace.lit.emit((), set(cell))

    def _work_out(self, cell: Cell, after_painting: bool = False) -> None:
        assert self._pictured
        self._mark(cell)
        self._start(
            "entry", partial(derivations.entry_derivation, self._pictured, cell), self._show_entry, after_painting
        )

    def _pick(self, cell: Cell) -> None:
        """Work out the entry that the user chose, and bring its columns into view in O."""
        self._work_out(cell)
        self.workspace.pointed.emit(None, sorted(set(cell)))

    def _pick_by_number(self) -> None:
        self._pick((self.place[0].value() - 1, self.place[1].value() - 1))

    def _pick_next_wrong(self) -> None:
        assert self._pictured
        wrong, (a, b) = check(self._pictured).wrong, sorted(self.gram.chosen)
        is_later = (wrong[:, 0] > a) | ((wrong[:, 0] == a) & (wrong[:, 1] > b))
        row, column = wrong[np.argmax(is_later)].tolist()
        self._pick((row, column))

    def _show_entry(self, entry: EntryDerivation) -> None:
        self.entry = entry
        self.heading.setText(entry_text.heading(entry.worked))
        self.conclusion.setText(entry.conclusion)
        self.small_print.setText(entry.small_print)
        self.rows.show_steps(entry.steps, entry.spoken)
        self._place_working()

    def _place_working(self) -> None:
        """Put the worked entry beside OᴴO.

        In a narrow view, an entry with sums gets the whole width beneath O^H O.
        """
        if self.entry:
            is_cramped = self.width() < _NARROW and not self.entry.is_plain
            old, new = (self._beside, self._beneath) if is_cramped else (self._beneath, self._beside)
            if old.indexOf(self._working) >= 0:
                old.removeWidget(self._working)
                new.insertWidget(new.count() if is_cramped else new.count() - 1, self._working)

    def _show_receiver(self, receiver: ReceiverDerivation) -> None:
        self.receiver = receiver
        self.setting.setText(receiver.setting)
        self.outcome.setText(receiver.conclusion)
        self.received.setVisible(bool(receiver.received.steps))
        self.received.show_steps(receiver.received, receiver.spoken_signals)
        self.estimates.show_steps(receiver.estimates, receiver.spoken_estimates)

    def _fit(self) -> None:
        """Size O^H O and the formulas by the width of the view."""
        em = next(em for least, em in _SIZES if self.width() >= least)
        side = min(_GRAM_SHARE * self.width(), self.gram.camera.shape[0] * _GRAM_CELL * em)
        self.gram.set_side(int(max(side, _LEAST_GRAM)))
        self._gram_column.setFixedWidth(self.gram.width())
        for derivation in self.derivation_views:
            derivation.set_size(em)
        self._place_working()

    def resizeEvent(self, event: QResizeEvent) -> None:
        if self.body:
            self._fit()

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        if self.design and self.design is self._pictured:
            self._fit()
            self._mark(self.gram.chosen)

    def hideEvent(self, event: QHideEvent) -> None:
        self.workspace.lit.emit((), ())
