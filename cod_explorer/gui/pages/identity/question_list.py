"""The list of questions, with the options of the search. In a narrow window it folds into a drop-down list."""

from itertools import groupby

from PySide6.QtCore import QModelIndex, QPersistentModelIndex, QRectF, QSize, Qt, Signal
from PySide6.QtGui import QFontMetrics, QPainter, QPen
from PySide6.QtWidgets import (
    QBoxLayout,
    QCheckBox,
    QComboBox,
    QListWidget,
    QListWidgetItem,
    QStyle,
    QStyledItemDelegate,
    QStyleOptionViewItem,
    QWidget,
)

from cod_explorer.gui.drawing.theme import BODY, SMALL, font
from cod_explorer.gui.pages.identity.questions import KNOWN, Question
from cod_explorer.gui.widgets import controls
from cod_explorer.gui.widgets.flow_layout import captioned
from cod_explorer.gui.widgets.look import look
from cod_explorer.model.identity.matrices import LIMITS

_CAPTION = Qt.ItemDataRole.AccessibleDescriptionRole
_WIDTH, _ROW_HEIGHT, _HEADING_HEIGHT, _PADDING = 216, 42, 28, 8
_MAX_SEED = 9999
UNLIMITED = 16_777_215  # Qt's value for a width that has no limit
_NAME, _MEANING = "Known as, or compare with", "What this design is known as, and what it can be compared with."
Index = QModelIndex | QPersistentModelIndex


class _RowPainter(QStyledItemDelegate):
    """Draws a question as a title above a caption. A row with no caption is the heading of a group."""

    def sizeHint(self, option: QStyleOptionViewItem, index: Index) -> QSize:
        return QSize(0, _ROW_HEIGHT if index.data(_CAPTION) else _HEADING_HEIGHT)

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        scheme, area, state = look().scheme, QRectF(option.rect).adjusted(1, 1, -3, -1), option.state
        painter.save()
        if (caption := index.data(_CAPTION)) is None:
            lines = [(index.data(), font(SMALL, bold=True), "faint", 20)]
        else:
            lines = [(index.data(), font(BODY), "ink", 17), (caption, font(SMALL), "faint", 33)]
            is_chosen = QStyle.StateFlag.State_Selected in state
            if is_chosen or QStyle.StateFlag.State_MouseOver in state:
                has_focus = QStyle.StateFlag.State_HasFocus in state
                painter.setRenderHint(QPainter.RenderHint.Antialiasing)
                painter.setPen(QPen(scheme.colour("accent"), 2) if has_focus else Qt.PenStyle.NoPen)
                painter.setBrush(scheme.colour("selected" if is_chosen else "shade"))
                painter.drawRoundedRect(area, 6, 6)
        for text, face, role, baseline in lines:
            painter.setFont(face)
            painter.setPen(scheme.colour(role))
            fitting = QFontMetrics(face).elidedText(
                text, Qt.TextElideMode.ElideRight, int(area.width()) - _PADDING
            )
            painter.drawText(int(area.left()) + _PADDING, int(area.top()) + baseline, fitting)
        painter.restore()


class QuestionList(QWidget):
    changed = Signal()  # the question or an option, by the user's hand

    def __init__(self) -> None:
        super().__init__()
        self.rows: list[Question | None] = []  # None stands for a heading
        self._wanted = KNOWN  # the key of the user's choice. It comes back once it is listed again.
        self._texts: list[tuple[str, str, str]] = []
        self.list, self.folded = QListWidget(), QComboBox()
        self.list.setObjectName("bare")
        self.list.setMouseTracking(True)
        self.list.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.list.setVerticalScrollMode(QListWidget.ScrollMode.ScrollPerPixel)
        self.folded.setModel(self.list.model())
        self.folded.setMinimumWidth(_WIDTH + 60)
        self.folded.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        for widget in (self.list, self.folded):
            widget.setItemDelegate(_RowPainter(widget))
            controls.named(widget, _NAME, _MEANING)
        self.any_variables = QCheckBox("Variables may change")
        self.any_variables.setChecked(True)
        meaning = "Allow a relabelling or a rotation of the variables, and in a comparison a factor."
        controls.named(self.any_variables, self.any_variables.text(), f"{meaning} The search takes {LIMITS}.")
        meaning = "The same seed gives the same random starts, and so the same answer."
        self.seed = controls.spin("Seed", 0, _MAX_SEED, 0, self.changed.emit, meaning)
        self.seed.setWrapping(True)
        self.box = controls.column(
            (self.list, 1),
            captioned("Set against", self.folded),
            self.any_variables,
            controls.row(captioned("Seed", self.seed), None),
        )
        self.setLayout(self.box)
        self.list.currentRowChanged.connect(self._choose)
        self.folded.activated.connect(self._choose)
        self.any_variables.toggled.connect(self.changed)

    @property
    def question(self) -> Question:
        listed = [x for x in self.rows if x]
        return next((x for x in listed if x.key == self._wanted), listed[0])

    def fold(self, is_folded: bool) -> None:
        self.list.setVisible(not is_folded)
        self.folded.parentWidget().setVisible(is_folded)  # type: ignore[union-attr]
        self.box.setDirection(QBoxLayout.Direction.LeftToRight if is_folded else QBoxLayout.Direction.TopToBottom)
        self.setMinimumWidth(_WIDTH)
        self.setMaximumWidth(UNLIMITED if is_folded else _WIDTH)

    def show_questions(self, questions: list[Question]) -> None:
        texts, self.rows = [], []
        for group, members in groupby(questions, lambda x: x.group):
            for question in (None, *members):
                self.rows.append(question)
                texts.append((question.key, question.title, question.caption) if question else ("", group, ""))
        if texts != self._texts:
            self._texts = texts
            self._fill()
        self._mark()

    def choose(self, key: str) -> None:
        self._wanted = key
        if self.rows:
            self._mark()
            self.changed.emit()

    def _choose(self, row: int) -> None:
        if row >= 0 and (question := self.rows[row]):
            self.choose(question.key)

    def _fill(self) -> None:
        self.list.blockSignals(True)
        self.list.clear()
        for key, title, caption in self._texts:
            item = QListWidgetItem(title)
            if key:
                item.setData(_CAPTION, caption)
                item.setToolTip(controls.tip(f"{title}: {caption}"))
            else:
                item.setFlags(Qt.ItemFlag.NoItemFlags)
            self.list.addItem(item)
        self.list.blockSignals(False)

    def _mark(self) -> None:
        row = self.rows.index(self.question)
        self.list.blockSignals(True)
        self.list.setCurrentRow(row)
        self.list.blockSignals(False)
        self.folded.setCurrentIndex(row)
        obstacle = None if self.question.has_options else "It counts for the plainest form and for a comparison."
        for option in (self.any_variables, self.seed):
            controls.enable_unless(option, obstacle)
