"""The text of a design beside the matrix that it gives, with all the ways to say how it should be read."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

from PySide6.QtCore import QSignalBlocker, QSize, Qt, QTimer
from PySide6.QtWidgets import QDialog, QStackedLayout, QWidget

from cod_explorer.formats.reading.options import LANGUAGES, Options, UnknownConstants
from cod_explorer.formats.reading.outcome import Guess
from cod_explorer.gui.dialogs.candidate_list import CandidateList
from cod_explorer.gui.dialogs.guess_list import GuessList
from cod_explorer.gui.dialogs.pointing_bar import PointingBar, Target
from cod_explorer.gui.dialogs.reading_attempt import Attempt, TextMarks, attempt
from cod_explorer.gui.dialogs.reading_status import ReadingStatus
from cod_explorer.gui.dialogs.source_editor import SourceEditor
from cod_explorer.gui.drawing.theme import SMALL
from cod_explorer.gui.state.document import Origin
from cod_explorer.gui.state.jobs import Jobs
from cod_explorer.gui.widgets import controls
from cod_explorer.gui.widgets.elided_label import ElidedLabel
from cod_explorer.gui.widgets.heatmap import Heatmap
from cod_explorer.model.core.design import Design
from cod_explorer.model.core.errors import DesignError

MAX_SHOWN = 300_000  # characters. A longer text is not put in an editor.
_SIZE, _SIZE_WITHOUT_TEXT = QSize(960, 640), QSize(520, 560)
_TYPING_PAUSE_MS = 200
_SLOW_MS = 400  # after which the last result is no longer left standing as if it were the new one
_LEAST_MATRIX_HEIGHT = 170


def _constants_wanted(error: DesignError | None, options: Options) -> list[Guess]:
    """Return a guess for each constant that has or needs a value, since a failed reading may list none."""
    if error is None:
        return []
    unknown = error.names if isinstance(error, UnknownConstants) else ()
    names = dict.fromkeys([*(name for name, _ in options.values), *unknown])
    return [Guess(f"Give {name} a value", option="values", value=(name, "")) for name in names]


class ReadingDialog(QDialog):
    def __init__(
        self, parent: QWidget, jobs: Jobs, origin: Origin, opened: Callable[[Design, Origin], object]
    ) -> None:
        """Build the dialog.

        `opened` gets the design and its source, whose text is that of `origin` unless the user changed it.
        """
        super().__init__(parent)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.setWindowTitle(f"Read {origin.path.name}" if origin.path else "Read a Design")
        self.jobs, self.origin, self.opened, self.key = jobs, origin, opened, object()
        self.options, self.attempt = origin.options, Attempt(origin)
        self._follows_result = True  # whether the text scrolls to the next result, as it must not under a click
        self.text, self.pointing = SourceEditor(origin.text or ""), PointingBar()
        self._first_text, self._line_count = self.text.toPlainText(), self.text.blockCount()
        self.language = controls.combo("Language", [], self._language_chosen)
        self.language.setSizeAdjustPolicy(self.language.SizeAdjustPolicy.AdjustToContents)
        self.language_note = ElidedLabel(lines=1)
        self.status = ReadingStatus(lambda: str(origin.path.parent) if origin.path else "")
        self.picture, self.shown = Heatmap(can_enlarge=False), QStackedLayout()
        self.candidates, self.guesses = CandidateList(), GuessList()
        self.go = controls.button("Open", self._open, manner="main")
        self.go.setDefault(True)
        self.start_over = controls.button("Start Over", self._start_over, "Take back every choice.", "link")
        self.timer = QTimer(self, singleShot=True, interval=_TYPING_PAUSE_MS)
        self.slow_timer = QTimer(self, singleShot=True, interval=_SLOW_MS)
        self.pointing.show_options(origin.options)
        self.guesses.show_guesses(_constants_wanted(DesignError(), self.options), self.options, False)
        self._lay_out()
        self._connect()
        self.text.setFocus()
        self._read()

    def _lay_out(self) -> None:
        self.language_note.setForegroundRole(self.palette().ColorRole.PlaceholderText)
        top = controls.row(controls.label("Language"), self.language, (self.language_note, 1))
        source = controls.container(controls.column(top, (self.text, 1), self.pointing))
        source.setVisible(self.origin.text is not None)
        nothing = controls.label("The matrix appears here.", faint=True)
        nothing.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.shown.addWidget(nothing)
        self.shown.addWidget(self.picture)
        matrix = controls.card(controls.column(self.shown, margin=8))
        matrix.setMinimumHeight(_LEAST_MATRIX_HEIGHT)
        self.found = self._section("Found in the text", self.candidates)
        self.assumed = self._section("Assumed", self.guesses)
        outcome = controls.container(controls.column(self.status, (matrix, 1), self.assumed, self.found))
        sides = controls.row((source, 4), (outcome, 3))
        sides.setSpacing(14)
        buttons = controls.row(self.start_over, None, controls.button("Cancel", self.reject), self.go)
        self.setLayout(controls.column((sides, 1), buttons, margin=12))
        size = _SIZE_WITHOUT_TEXT if self.origin.text is None else _SIZE
        self.resize(size.boundedTo(self.screen().availableSize()))

    @staticmethod
    def _section(title: str, content: QWidget) -> QWidget:
        column = controls.column(controls.label(title, faint=True, size=SMALL), content)
        column.setSpacing(3)
        section = controls.container(column)
        section.hide()
        return section

    def _connect(self) -> None:
        self.timer.timeout.connect(self._read)
        self.slow_timer.timeout.connect(self._show_waiting)
        self.text.textChanged.connect(self._edited)
        self.text.name_clicked.connect(self._name_clicked)
        self.text.lines_selected.connect(self._lines_selected)
        self.pointing.changed.connect(self._pointing_typed)
        self.pointing.target_changed.connect(self._show_pointing)
        self.candidates.chosen.connect(self._candidate_chosen)
        self.guesses.chosen.connect(lambda option, value: self._choose(**{option: value}))
        self.guesses.value_typed.connect(self._read_soon)
        self.status.place_wanted.connect(self.text.bring_into_view)
        self.status.guess_wanted.connect(self.text.replace_text)
        self.finished.connect(self._stop)

    def _stop(self) -> None:
        self.timer.stop()
        self.slow_timer.stop()
        self.jobs.drop(self.key)

    def _edited(self) -> None:
        self.pointing.aim(Target.NOTHING)
        if self._line_count != self.text.blockCount():  # the numbers now mean other lines
            self._line_count = self.text.blockCount()
            self.pointing.lines.clear()
        self._follows_result = False
        self._read_soon()

    def _name_clicked(self, name: str) -> None:
        self.pointing.toggle_name(name)
        self._follows_result = False
        self._read()

    def _lines_selected(self, first: int, last: int) -> None:
        self.pointing.toggle_lines(first, last)
        self._follows_result = False
        self._read()

    def _pointing_typed(self) -> None:
        self.options = replace(self.options, matrix=None)
        self._show_pointing()
        self._read_soon()

    def _show_pointing(self) -> None:
        self.text.show_pointing(self.pointing.pointing)

    def _candidate_chosen(self, number: int) -> None:
        self.pointing.show_options(Options())
        self._follows_result = True
        self._choose(matrix=number)

    def _language_chosen(self) -> None:
        self._choose(language=self.language.currentData(), matrix=None)

    def _start_over(self) -> None:
        self.options, self._follows_result = Options(), True
        self.pointing.show_options(self.options)
        self.guesses.clear()
        self._read()

    def _choose(self, **choices: Any) -> None:
        self.options = replace(self.options, **choices)
        self._read()

    def _read_soon(self) -> None:
        self.jobs.drop(self.key)
        controls.enable_unless(self.go, "The text is being read.")
        self.timer.start()

    def _read(self) -> None:
        self._stop()
        self._show_pointing()
        controls.enable_unless(self.go, "The text is being read.")
        try:
            self.options = replace(self.options, values=self.guesses.values, **self.pointing.choices())
        except DesignError as error:
            return self._failed(error)
        text = self.text.toPlainText()
        text_read = None if self.origin.text is None else text
        work = partial(attempt, replace(self.origin, text=text_read, options=self.options))
        self.slow_timer.start()
        self.jobs.start(self.key, "Reading", work, self._show, self._failed)

    def _show_waiting(self) -> None:
        self.status.show_words("calm", "Reading…")
        self.picture.setEnabled(False)

    def _failed(self, error: DesignError) -> None:
        """Show an error that tells nothing of the text. The names that were known stay clickable."""
        marks = TextMarks(names=self.text.marks.names)
        self._show(replace(self.attempt, design=None, picture=None, error=error, guesses=(), marks=marks))

    def _show(self, attempt: Attempt) -> None:
        self.slow_timer.stop()
        before, self.attempt = self.attempt, attempt
        is_first = before.origin is self.origin
        is_edited = attempt.origin.text != before.origin.text and not is_first
        if self.options.matrix and is_edited and len(attempt.candidates) != len(before.candidates):
            return self._choose(matrix=None)  # the number may now mean another matrix
        is_empty = attempt.origin.text is not None and not attempt.origin.text.strip()
        if is_first and attempt.marks.names and not self.text.document().isModified():
            self.pointing.aim(Target.RESULT)
        self.text.show_marks(attempt.marks)
        if self._follows_result:
            self.text.bring_into_view()
        self._show_language(attempt)
        self._show_matrix(attempt, is_empty)
        self.candidates.show_candidates(attempt.candidates, attempt.chosen)
        others = [x for x in attempt.candidates if x.number != attempt.chosen]
        self.found.setVisible(len(attempt.candidates) > 1 or any(not x.refusal for x in others))
        failure = None if attempt.design else attempt.error
        guesses = [*_constants_wanted(failure, self.options), *attempt.guesses]
        self.guesses.show_guesses(guesses, self.options, keep_controls=bool(failure) and not is_empty)
        self.assumed.setVisible(bool(self.guesses.rows))
        if is_empty:
            self.status.show_words("calm", "Paste or type a text.")
        else:
            self.status.show_attempt(attempt)
        self.start_over.setVisible(self.options != Options())
        controls.enable_unless(self.go, str(failure) if failure else None)
        if isinstance(failure, UnknownConstants) and is_first:
            self.guesses.constants[failure.names[0]].setFocus()

    def _show_language(self, attempt: Attempt) -> None:
        items: list[tuple[str, object]] = [(title, language) for language, title in LANGUAGES.items()]
        controls.refill(self.language, [*items, *[("Automatic", None)] * bool(self.options.language)])
        with QSignalBlocker(self.language):
            self.language.setPlaceholderText("JSON" if attempt.language == "json" else "Choose")
            self.language.setCurrentIndex(self.language.findData(self.options.language or attempt.language))
        self.language_note.show_text(next((x.why for x in attempt.guesses if x.option == "language"), ""))

    def _show_matrix(self, attempt: Attempt, is_empty: bool) -> None:
        """Show the matrix that was read.

        The last matrix stays, faded, while the text does not read, so that typing does not make it flicker.
        """
        if attempt.picture:
            self.picture.show_picture("The matrix", attempt.picture)
        elif self.picture.picture:
            self.picture.show_picture("The last matrix that was read", self.picture.picture)
        self.picture.setEnabled(attempt.picture is not None)
        self.shown.setCurrentIndex(self.picture.picture is not None and not is_empty)

    def _open(self) -> None:
        if design := self.attempt.design:
            origin = self.attempt.origin
            self.opened(
                design, replace(origin, text=self.origin.text) if origin.text == self._first_text else origin
            )
            self.accept()
