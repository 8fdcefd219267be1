"""A short guided tour on a live example. It is offered once, and never forced."""

from collections.abc import Callable
from typing import NamedTuple

from PySide6.QtCore import QEvent, QObject, QPoint, QRect, QRectF, Qt, QTimer, Signal
from PySide6.QtGui import QPainter, QPaintEvent, QPen
from PySide6.QtWidgets import QBoxLayout, QFrame, QWidget

from cod_explorer.gui.state.document import Document
from cod_explorer.gui.state.draft import Draft
from cod_explorer.gui.state.workspace import Workspace
from cod_explorer.gui.widgets import controls
from cod_explorer.gui.widgets.look import look
from cod_explorer.model.construct.families import Request
from cod_explorer.model.core import edits

_WIDTH, _MARGIN = 440, 14
_EXAMPLE = Request("cod", 2, 2, 1, "signed", 1)


class _Stop(NamedTuple):
    part: str  # of the window
    heading: str
    text: str
    view: str = "Blocks"
    is_spoiled: bool = False


_STOPS = [
    _Stop(
        "matrix",
        "This is a design",
        "Each row is a moment and each column an antenna. An entry says what that antenna sends: a symbol, in its "
        "own colour. A pale tile is negated, and one with a corner cut off is conjugated. Click a cell and type.",
    ),
    _Stop(
        "view",
        "Why it is orthogonal",
        "In the product of any two columns the terms cancel, whatever the symbols are. So a receiver can tell the "
        "symbols apart with simple sums. Click any entry of OᴴO to see it worked out.",
        "Why",
    ),
    _Stop(
        "verdict",
        "A typo",
        "We have just flipped one sign. The verdict follows every edit, the cells that may be at fault are "
        "ringed, and the Repair button puts it right.",
        is_spoiled=True,
    ),
    _Stop(
        "view",
        "Every square design is blocks in disguise",
        "This one hides two copies of C₂, which is Alamouti's code, and one of its mirror image C₂⁻. U and V are "
        "the disguise. Press Take apart to watch them being undone.",
    ),
    _Stop(
        "matrix",
        "Try the theorem by hand",
        "Drag a row by its number, or negate it with the ± beside that: U changes, and the blocks do not. Then "
        "click z₂ beneath the matrix. That conjugates it, and the counts of C₂ and C₂⁻ trade places.",
    ),
    _Stop(
        "rail",
        "More to ask",
        "Identity tells whether a design is a known one in disguise. Code simulates it on a fading channel. Sizes "
        "shows which designs exist, and the Gallery holds the famous ones.",
    ),
    _Stop(
        "generate",
        "Now make your own",
        "Every change here shows at once: try the scramble “Random unitary”, and the blocks still come out. Or "
        "copy a matrix from a paper and press Ctrl+Shift+V. F1 explains each term.",
    ),
]


def _clear_of(target: QRect, card: QRect, room: QRect) -> QRect:
    """Move the card above the target, where it hides no picture, or else beneath it, or else beside it."""
    left = room.right() - card.width()
    places = (
        QRect(QPoint(left, target.top() - _MARGIN - card.height()), card.size()),
        QRect(QPoint(left, target.bottom() + _MARGIN), card.size()),
        QRect(QPoint(target.right() + _MARGIN, room.center().y() - card.height() // 2), card.size()),
    )
    return next(filter(room.contains, places), card.translated(left, room.top()))


class _Spotlight(QWidget):
    """A frame that lets every click through."""

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setPen(QPen(look().colour("accent"), 3))
            painter.drawRoundedRect(QRectF(self.rect()).adjusted(1.5, 1.5, -1.5, -1.5), 8, 8)


class Tour(QFrame):
    left = Signal()  # it has ended while it had the keyboard, which now needs a new place

    def __init__(self, workspace: Workspace, parent: QWidget, reveal: Callable[[str, str], QWidget]) -> None:
        """Make the tour's card.

        `reveal` shows a view of the Structure page, and gives the part of the window that has this name.
        """
        super().__init__(parent)
        self.workspace, self.reveal, self.at = workspace, reveal, -1
        self.document: Document | None = None
        self._target: QWidget | None = None
        self.setObjectName("floating")
        self.spotlight = _Spotlight(parent)
        self.spotlight.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
        self.heading, self.text, self.count = (
            controls.heading(),
            controls.label(wrap=True),
            controls.label(faint=True),
        )
        self.back = controls.button("Back", lambda: self._go(self.at - 1))
        self.next = controls.button("Next", lambda: self._go(self.at + 1), manner="main")
        self.leave = controls.button("Close", self.end, manner="link")
        buttons = controls.row(self.count, None, self.leave, self.back, self.next)
        self.box = controls.column(self.heading, self.text, buttons)
        self.setLayout(self.box)
        self.end()
        parent.installEventFilter(self)

    def offer(self, page: QWidget) -> None:
        self._target = page
        page.installEventFilter(self)
        self._say("New to orthogonal designs?", "", "Take the tour", "No thanks")

    def withdraw_offer(self) -> None:
        if self.at < 0:
            self.end()

    def start(self) -> None:
        self._go(0)

    def end(self) -> None:
        had_focus = self.next.hasFocus() or self.leave.hasFocus()
        self.at, self._target = -1, None
        self.spotlight.hide()
        self.hide()
        if had_focus:
            self.left.emit()

    def _say(self, heading: str, text: str, forward: str, leave: str) -> None:
        self.heading.setText(heading)
        self.text.setText(text)
        self.text.setVisible(bool(text))
        self.box.setDirection(QBoxLayout.Direction.TopToBottom if text else QBoxLayout.Direction.LeftToRight)
        self.box.setContentsMargins(*((_MARGIN,) * 4 if text else (_MARGIN, 3, 4, 3)))
        controls.relabel([self.next, self.leave], [forward, leave])
        self.count.setText(f"{self.at + 1} of {len(_STOPS)}" if self.at >= 0 else "")
        self.back.setVisible(self.at > 0)
        self.show()
        self._place()
        QTimer.singleShot(0, self, self._place)  # once the window has settled

    def _go(self, at: int) -> None:
        if at >= len(_STOPS):
            return self.end()
        self.at, stop = at, _STOPS[at]
        self._set_example(stop.is_spoiled)
        self._target = self.reveal(stop.part, stop.view)
        self._say(stop.heading, stop.text, "Next" if at + 1 < len(_STOPS) else "Finish", "Close")
        self.next.setFocus()

    def _place(self) -> None:
        """Put the card clear of what it speaks of, and the offer in the empty end of the page's tabs."""
        parent = self.parentWidget()
        if not (parent and self._target) or self.isHidden():
            return
        target = QRect(self._target.mapTo(parent, QPoint()), self._target.size())
        room = parent.rect().adjusted(_MARGIN, 0, -_MARGIN, -_MARGIN)
        if self.at < 0:
            card = QRect(QPoint(), self.sizeHint())
            card.moveTopRight(target.topRight())
        else:
            card = QRect(0, 0, _WIDTH, self.box.totalHeightForWidth(_WIDTH))
            card = _clear_of(target, card, room)
            self.spotlight.setGeometry(target.adjusted(-2, -2, 4, 4) & parent.rect())
            self.spotlight.show()
            self.spotlight.raise_()
        self.setGeometry(card)
        self.raise_()

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() in (QEvent.Type.Resize, QEvent.Type.Move):
            QTimer.singleShot(0, self, self._place)
        return False

    def _set_example(self, is_spoiled: bool) -> None:
        """Show the tour's design, sound or spoiled.

        The tour's own changes are not the user's work, so they leave nothing to save.
        """
        design = _EXAMPLE.build().but(title="Tour")
        if self.document not in self.workspace.documents:
            self.document = self.workspace.add(design)
            self.document.own_titles.add(design.title)
        assert self.document
        self.workspace.select(self.document)
        if is_spoiled:
            column = next(c for c in range(design.shape[1]) if design.entry(0, c))
            design = edits.negate_cells(design, [(range(1), range(column, column + 1))])
        if self.document.draft.base != design:
            draft = Draft(design, last_equation=self.document.last_equation)
            if not self.document.modified:
                self.document.saved = draft
            self.document.push("Tour", draft)
