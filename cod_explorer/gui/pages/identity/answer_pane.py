"""Shows an answer: first the verdict, then the proof as an equation of pictures, and then the reasons."""

from PySide6.QtCore import QRectF, QSize, Qt
from PySide6.QtGui import QPainter, QPaintEvent, QResizeEvent
from PySide6.QtWidgets import QBoxLayout, QLabel, QWidget

from cod_explorer.gui.drawing import legend, row_layout
from cod_explorer.gui.drawing.heatmap_title import TITLE_HEIGHT
from cod_explorer.gui.drawing.theme import HEADLINE, SMALL, font
from cod_explorer.gui.pages.identity.answers import Answer
from cod_explorer.gui.pages.identity.question_list import UNLIMITED
from cod_explorer.gui.widgets import controls
from cod_explorer.gui.widgets.flow_layout import FlowLayout
from cod_explorer.gui.widgets.formula import Formula
from cod_explorer.gui.widgets.look import look
from cod_explorer.gui.widgets.picture_row import PictureRow

_ICON, _WORDS_WIDTH = 20, 340
_LOW = 480  # pixels of height


def _selectable(faint: bool = False) -> QLabel:
    label = controls.label(wrap=True, faint=faint)
    label.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
    label.setFocusPolicy(Qt.FocusPolicy.NoFocus)
    return label


class _ToneIcon(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.tone = "calm"
        self.setFixedSize(QSize(_ICON, _ICON))

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            look().icon(self.tone, self.tone).paint(painter, self.rect())


class Statement(QWidget):
    """A headline with its precision and some buttons, above a sentence that may end in a substitution."""

    def __init__(self, *buttons: QWidget) -> None:
        super().__init__()
        self.icon, self.headline, self.sentence = _ToneIcon(), _selectable(), _selectable()
        self.headline.setFont(font(HEADLINE, bold=True))
        self.precision = controls.label(faint=True, size=SMALL)
        self.rules = FlowLayout(gap=16)
        self.parts: list[QWidget] = []  # of a sentence with a substitution
        top = controls.row(self.icon, (self.headline, 1), self.precision, *buttons)
        below = controls.column(self.sentence, self.rules)
        below.setContentsMargins(_ICON + controls.GAP, 0, 0, 0)
        for layout, gap in ((below, 0), (whole := controls.column(top, below), 2)):
            layout.setSpacing(gap)
        self.setLayout(whole)

    def show_answer(self, answer: Answer) -> None:
        self.icon.tone = answer.tone
        self.icon.update()
        self.headline.setText(answer.headline)
        self.precision.setText(answer.precision.partition(",")[0].capitalize())  # the figures follow the reasons
        for part in self.parts:
            self.rules.removeWidget(part)
            part.hide()
            part.deleteLater()
        self.parts = [Formula(*rule) for rule in answer.rules]
        if self.parts and answer.after_rules:
            self.parts.append(controls.label(answer.after_rules))
        if self.parts:
            self.parts.insert(0, controls.label(answer.summary))
        for part in self.parts:
            self.rules.addWidget(part)
            part.show()
        self.sentence.setText("" if self.parts else answer.sentence)
        self.sentence.setVisible(not self.parts)


class AnswerPane(QWidget):
    def __init__(self, *buttons: QWidget) -> None:
        """Build the pane. The buttons stand beside the headline."""
        super().__init__()
        self.answer: Answer | None = None
        self.shown: Answer | None = None  # the answer itself, or the one after a change of variables
        self._subject = ""
        self.back = controls.button("As written", self._turn, "Back to the two as written.", "link", "back")
        self.onward = controls.button("Show U and V", self._turn, "Show the proof of this.", "link")
        self.first, self.second = Statement(self.back, *buttons), Statement()
        self.pictures, self.reasons, self.remarks = PictureRow(), _selectable(), _selectable(faint=True)
        for label in (self.reasons, self.remarks):
            label.setIndent(_ICON + controls.GAP)
        below = controls.row((self.remarks, 1), self.onward)
        self.sequel = controls.container(controls.column(controls.rule(), self.second, below))
        self.words = controls.container(controls.column(self.reasons, self.sequel, None))
        self._below, self._body = below, controls.column((self.pictures, 1), self.words)
        self.setLayout(controls.column(self.first, (self._body, 1)))

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._arrange()

    def _arrange(self) -> None:
        """Lay out the words and the pictures.

        In a low window two answers would leave the pictures no height, so the words move beside them.
        """
        is_beside = not self.sequel.isHidden() and self.height() < _LOW
        across, down = QBoxLayout.Direction.LeftToRight, QBoxLayout.Direction.TopToBottom
        self._body.setDirection(across if is_beside else down)
        self._body.setSpacing(controls.GAP * (2 if is_beside else 1))
        self._below.setDirection(down if is_beside else across)
        self.words.setMinimumWidth(_WORDS_WIDTH if is_beside else 0)
        self.words.setMaximumWidth(_WORDS_WIDTH if is_beside else UNLIMITED)
        self.pictures.setMaximumHeight(UNLIMITED if is_beside else self._height_of_pictures())

    def _height_of_pictures(self) -> int:
        """Give the height that they can fill at this width, so that the reasons stand right beneath them."""
        row = self.shown.row if self.shown else []
        boxes = row_layout.arranged(row, QRectF(0, 0, self.width(), self.height()))[1]
        keys = legend.lines_of([picture for *_, picture in row], self.width())
        around = TITLE_HEIGHT + len(keys) * legend.LINE + 2 * controls.GAP
        return int(max((box.height() for box in boxes), default=0)) + around

    def show_answer(self, answer: Answer, subject: str) -> None:
        """Show an answer. `subject` says what the letters stand for."""
        self.answer, self._subject = answer, subject
        self._show(answer)

    def _turn(self) -> None:
        assert self.answer and self.answer.after_change
        had_focus = self.back.hasFocus() or self.onward.hasFocus()
        self._show(self.answer.after_change if self.shown is self.answer else self.answer)
        if had_focus:
            (self.onward if self.shown is self.answer else self.back).setFocus()

    def _show(self, answer: Answer) -> None:
        self.shown, sequel = answer, answer.after_change
        self.first.show_answer(answer)
        self.back.setVisible(answer is not self.answer)
        self.reasons.setText(" ".join([*answer.reasons, *answer.figures, self._subject]).strip())
        self.reasons.setVisible(bool(self.reasons.text()))
        self.sequel.setVisible(sequel is not None)
        if sequel:
            self.second.show_answer(sequel)
            self.remarks.setText(" ".join([*sequel.reasons, *sequel.figures]))
            self.onward.setVisible(len(sequel.row) > len(answer.row))
        self._arrange()
        self.pictures.show_row(answer.row)
        for heatmap, marks in zip(self.pictures.maps, answer.marks):
            heatmap.set_marks(marks)
