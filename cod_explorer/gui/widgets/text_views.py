"""Text that never ends in the upper half of a line."""

import math
import re
from collections.abc import Iterable
from html import escape

from PySide6.QtCore import QPoint, QSize, Qt
from PySide6.QtGui import QRegion, QResizeEvent
from PySide6.QtWidgets import QSizePolicy, QTextBrowser

_NUMBERS = re.compile(r"(?:\b[CH]?OD )?[\[(]\w+(?:, \w+){1,2}[\])]")  # such as COD [8, 8, 3], kept on one line


class ScrollingText(QTextBrowser):
    def __init__(self) -> None:
        super().__init__()
        self.textChanged.connect(self._trim)
        self.verticalScrollBar().valueChanged.connect(self._trim)

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._trim()

    def _trim(self) -> None:
        """Hide a line that the lower edge cuts. The scroll bar shows that there is more."""
        view = self.viewport()
        line = self.cursorRect(self.cursorForPosition(QPoint(0, view.height() - 1)))
        if 0 < line.top() < view.height() <= line.bottom():
            view.setMask(QRegion(0, 0, view.width(), line.top()))
        else:
            view.clearMask()
        view.update()


class FittedText(QTextBrowser):
    """It is as high as its text."""

    def __init__(self) -> None:
        super().__init__()
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Fixed)
        self.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.document().documentLayout().documentSizeChanged.connect(self.updateGeometry)

    def sizeHint(self) -> QSize:
        return QSize(0, math.ceil(self.document().size().height()))

    def minimumSizeHint(self) -> QSize:
        return self.sizeHint()


class Paragraphs(ScrollingText):
    """Plain paragraphs that take the height that they need, and scroll where they cannot have it."""

    def __init__(self) -> None:
        super().__init__()
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Maximum)
        self.document().documentLayout().documentSizeChanged.connect(self.updateGeometry)

    def show_paragraphs(self, paragraphs: Iterable[str]) -> None:
        texts = (_NUMBERS.sub(lambda match: match[0].replace(" ", "&nbsp;"), escape(text)) for text in paragraphs)
        self.setHtml("".join(f'<p style="margin: 0 0 5px 0">{text}</p>' for text in texts))

    def sizeHint(self) -> QSize:
        return QSize(0, math.ceil(self.document().size().height()))

    def minimumSizeHint(self) -> QSize:
        return QSize(0, min(self.sizeHint().height(), 2 * self.fontMetrics().lineSpacing() + 4))
