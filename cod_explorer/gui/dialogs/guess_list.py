"""What the reader assumed, each assumption with the control that changes it."""

from collections.abc import Iterable
from itertools import count

from PySide6.QtCore import QSignalBlocker, QSize, Qt, Signal
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QComboBox, QFrame, QLineEdit, QScrollArea, QSizePolicy, QWidget

from cod_explorer.formats.reading.options import Options
from cod_explorer.formats.reading.outcome import Guess
from cod_explorer.gui.drawing.theme import SMALL
from cod_explorer.gui.widgets import controls

_CONTROL_WIDTH = 164
_MOST_GUESSES = 60
_SET_ELSEWHERE = ("language", "matrix", "result", "channel", "lines")  # The dialog has a place for each of these.
_AUTOMATIC = "Automatic"


def _constant(guess: Guess) -> tuple[str, str] | None:
    """Return the name and the value of the constant that a guess is about, if it is about one."""
    return guess.value if guess.option == "values" and isinstance(guess.value, tuple) else None


class _Row(QWidget):
    def __init__(self, control: QWidget | None) -> None:
        super().__init__()
        self.sentence = controls.label(wrap=True, size=SMALL)
        self.setLayout(controls.row((self.sentence, 1), *filter(None, [control])))
        if control:
            control.setFixedWidth(_CONTROL_WIDTH)


class GuessList(QScrollArea):
    """A row lasts as long as its guess does, so that a control is never taken from under the user's hand."""

    chosen = Signal(str, object)  # a field of `Options`, and its value or None
    value_typed = Signal()

    def __init__(self) -> None:
        super().__init__()
        controls.named(self, "What was assumed")
        self.rows: dict[str, _Row] = {}
        self.choices: dict[str, QComboBox] = {}
        self.constants: dict[str, QLineEdit] = {}
        self._alternatives: dict[str, list[object]] = {}  # Qt would turn the values into strings and lists.
        self._column = controls.column()
        self._column.setSpacing(5)
        self._column.setAlignment(Qt.AlignmentFlag.AlignTop)
        self.setWidget(rows := controls.container(self._column))
        rows.setMinimumWidth(1)  # The sentences wrap, so the rows never need more width than is in view.
        self.setWidgetResizable(True)
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Maximum)

    def sizeHint(self) -> QSize:
        """Leave room for a scroll bar, or one that appeared for a moment would wrap the text and so stay."""
        width = self.width() - self.verticalScrollBar().sizeHint().width()
        return QSize(0, max(0, self._column.heightForWidth(width)))

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self.updateGeometry()

    def minimumSizeHint(self) -> QSize:
        return QSize(0, min(self.sizeHint().height(), 5 * self.fontMetrics().lineSpacing()))

    @property
    def values(self) -> tuple[tuple[str, str], ...]:
        return tuple((name, field.text()) for name, field in self.constants.items() if field.text().strip())

    def show_guesses(self, guesses: Iterable[Guess], options: Options, keep_controls: bool) -> None:
        """Show these guesses. `keep_controls` keeps earlier controls, whose setting may be why reading fails."""
        wanted, remarks = {}, count()
        for guess in guesses:
            if constant := _constant(guess):
                wanted[f"value of {constant[0]}"] = guess
            elif guess.option and guess.option not in _SET_ELSEWHERE and guess.alternatives:
                wanted[guess.option] = guess
            elif guess.noted and guess.option not in ("language", "matrix"):
                wanted[f"remark {next(remarks)}"] = guess
        for key in [key for key in self.rows if key not in wanted]:
            if not keep_controls or key.startswith("remark "):
                self._remove(key)
        for key, guess in list(wanted.items())[:_MOST_GUESSES]:
            if key not in self.rows:
                self.rows[key] = row = _Row(self._control_for(key, guess, options))
                self._column.insertWidget(len(self.constants) - 1 if _constant(guess) else -1, row)
                row.show()
            self.rows[key].sentence.setText(guess.note)
            if key in self.choices:
                self._offer(key, guess, is_set=getattr(options, key) is not None)
        self.updateGeometry()

    def clear(self) -> None:
        for key in list(self.rows):
            self._remove(key)

    def _control_for(self, key: str, guess: Guess, options: Options) -> QWidget | None:
        if constant := _constant(guess):
            name, offered = constant
            field = self.constants[name] = QLineEdit(dict(options.values).get(name, ""))
            field.setPlaceholderText(f"such as {offered or 'pi/4'}")
            controls.named(field, f"The value of {name}")
            field.textChanged.connect(self.value_typed)
            return field
        if key != guess.option:
            return None
        box = self.choices[key] = controls.combo(
            guess.what,
            [],
            lambda: self.chosen.emit(key, self._alternatives[key][self.choices[key].currentIndex()]),
        )
        box.setPlaceholderText(_AUTOMATIC)
        return box

    def _offer(self, option: str, guess: Guess, is_set: bool) -> None:
        box, items = self.choices[option], [*guess.alternatives, *[(_AUTOMATIC, None)] * is_set]
        values = self._alternatives[option] = [value for _, value in items]
        controls.refill(box, [(label, None) for label, _ in items])
        box.setAccessibleName(guess.what)
        with QSignalBlocker(box):
            box.setCurrentIndex(values.index(guess.value) if guess.value in values else -1)

    def _remove(self, key: str) -> None:
        row = self.rows.pop(key)
        self.choices.pop(key, None)
        self.constants = {name: field for name, field in self.constants.items() if field.parent() is not row}
        self._column.removeWidget(row)
        row.hide()
        row.deleteLater()
