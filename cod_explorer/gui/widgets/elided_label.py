"""Text in a fixed number of lines."""

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QLabel, QSizePolicy

from cod_explorer.gui.widgets import controls


class ElidedLabel(QLabel):
    """What does not fit ends in dots, and shows in full under the pointer."""

    def __init__(self, lines: int) -> None:
        super().__init__()
        self.lines, self.whole = lines, ""
        self.setTextFormat(Qt.TextFormat.PlainText)
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)

    def show_text(self, text: str) -> None:
        if text != self.whole:
            self.whole = text
            self.setAccessibleName(text)
            self._fit()

    def sizeHint(self) -> QSize:
        return QSize(0, self.lines * self.fontMetrics().lineSpacing())

    def minimumSizeHint(self) -> QSize:
        return self.sizeHint()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._fit()

    def _fit(self) -> None:
        metrics, words = self.fontMetrics(), self.whole.split()
        lines: list[str] = []
        while len(lines) + 1 < self.lines and metrics.horizontalAdvance(" ".join(words)) > self.width():
            fitting = (
                i
                for i in range(2, len(words) + 1)
                if metrics.horizontalAdvance(" ".join(words[:i])) > self.width()
            )
            count = next(fitting, 2) - 1
            lines.append(" ".join(words[:count]))
            words = words[count:]
        rest = " ".join(words)
        last = metrics.elidedText(rest, Qt.TextElideMode.ElideRight, self.width())
        self.setText("\n".join([*lines, last]))
        self.setToolTip(controls.tip(self.whole if last != rest else ""))
