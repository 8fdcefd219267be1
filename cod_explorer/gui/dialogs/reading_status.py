"""What came of reading, in a few lines, and the ways on where it failed."""

from collections.abc import Callable
from pathlib import Path

from PySide6.QtCore import QRect, Signal
from PySide6.QtGui import QPaintEvent
from PySide6.QtWidgets import QApplication, QWidget

from cod_explorer.formats import probing, suffixes
from cod_explorer.formats.file_types import Format
from cod_explorer.formats.reading.options import (
    ParseError,
    SeveralLanguages,
    SeveralMatrices,
    Undecided,
    UnknownConstants,
    Unread,
)
from cod_explorer.gui.dialogs import prompts
from cod_explorer.gui.dialogs.reading_attempt import Attempt
from cod_explorer.gui.widgets import controls
from cod_explorer.gui.widgets.banner import paint_banner
from cod_explorer.gui.widgets.look import look
from cod_explorer.gui.widgets.text_views import Paragraphs
from cod_explorer.model.core.errors import DesignError

PYTHON_LINE = 'import cod_explorer as cod; cod.save(cod.from_function(encoder, k), "design.json")'
_ICON, _MARGIN = 20, 10
_QUESTIONS = SeveralMatrices, SeveralLanguages, UnknownConstants, Undecided  # which find no fault with the text
_PROBING = {
    "matlab": "Or let MATLAB call the encoder for its k symbols: run cod_probe(@encoder, k, 'out.mat'), and open "
    "that file here.",
    "python": "Or let Python call the encoder for its k symbols, with cod.from_function(encoder, k).",
}


def _words(attempt: Attempt) -> tuple[str, list[str]]:
    """Return the tone, which is a colour and an icon, and the paragraphs."""
    design, error = attempt.design, attempt.error
    if error is None:
        return "good", [f"It reads as {design.size_in_words}." if design else ""]
    if design:
        return "unsure", ["The text has several matrices. This is the likeliest: open it, or choose another."]
    way_on = error.way_on if isinstance(error, Unread) else ""
    probe = _PROBING.get(attempt.language, "") if isinstance(error, Unread) and error.offer_probing else ""
    paragraphs = [str(error).removesuffix(way_on).strip(), way_on, probe]
    if isinstance(error, _QUESTIONS):
        return "unsure", paragraphs
    return "bad" if isinstance(error, ParseError) and not probe else "calm", paragraphs


class ReadingStatus(QWidget):
    place_wanted = Signal()  # that of the fault
    guess_wanted = Signal(str)  # the best guess, as a text

    def __init__(self, folder: Callable[[], str]) -> None:
        """Build the panel. `folder` gives the place at which to offer to save a file."""
        super().__init__()
        self.folder, self.tone, self._guess = folder, "calm", ""
        self.text = Paragraphs()
        controls.text_view("What was read", self.text)
        self.text.setObjectName("bare")
        self.show_line = controls.button("Show the Line", self.place_wanted.emit, manner="link")
        self.take_guess = controls.button(
            "Use the Best Guess",
            lambda: self.guess_wanted.emit(self._guess),
            "Put it in place of the text, to correct.",
        )
        self.save_script = controls.button(f"Save {probing.SCRIPT_NAME}…", self._save_script)
        self.copy_line = controls.button("Copy the Python Line", self._copy_line, PYTHON_LINE)
        self.buttons = self.take_guess, self.save_script, self.copy_line, self.show_line
        layout = controls.column(self.text, controls.row(*self.buttons, None))
        layout.setSpacing(0)
        layout.setContentsMargins(_MARGIN + _ICON + controls.GAP, _MARGIN, _MARGIN, _MARGIN // 2 + 2)
        self.setLayout(layout)
        look().changed.connect(self.update)
        self.show_words("calm", "Reading…")

    def show_words(self, tone: str, *paragraphs: str) -> None:
        self.tone = tone
        self.text.show_paragraphs(filter(None, paragraphs))
        for button in self.buttons:
            button.hide()
        self.update()

    def show_attempt(self, attempt: Attempt) -> None:
        tone, paragraphs = _words(attempt)
        self.show_words(tone, *paragraphs)
        error, is_shown = attempt.error, attempt.origin.text is not None
        self._guess = error.guess if isinstance(error, Undecided) and is_shown else ""
        can_probe = isinstance(error, Unread) and error.offer_probing and not attempt.design
        self.take_guess.setVisible(bool(self._guess))
        self.save_script.setVisible(can_probe and attempt.language == "matlab")
        self.copy_line.setVisible(can_probe and attempt.language == "python")
        self.show_line.setVisible(is_shown and isinstance(error, ParseError) and not self._guess)

    def _save_script(self) -> None:
        formats = [Format("MATLAB function", suffixes.MATLAB)]
        name = Path(probing.SCRIPT_NAME).stem
        if chosen := prompts.ask_to_save(self, "Save Beside the Encoder", self.folder(), name, formats):
            try:
                self.show_words("calm", *probing.save_script(chosen[0]))
            except DesignError as error:
                prompts.warn(self, str(error))

    def _copy_line(self) -> None:
        QApplication.clipboard().setText(PYTHON_LINE)
        self.show_words(
            "calm",
            f"Copied: {PYTHON_LINE}",
            "Put in your encoder and its number of symbols, run it, and open design.json here.",
        )

    def paintEvent(self, event: QPaintEvent) -> None:
        icon = "help" if self.tone == "unsure" else self.tone
        paint_banner(self, self.tone, icon, QRect(_MARGIN, _MARGIN - 1, _ICON, _ICON))
