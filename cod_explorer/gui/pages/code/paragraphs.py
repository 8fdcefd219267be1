"""Plain text as rich text, in the colours of the theme."""

from collections.abc import Iterable
from html import escape

from PySide6.QtCore import Qt

from cod_explorer.gui.widgets import controls
from cod_explorer.gui.widgets.look import look
from cod_explorer.gui.widgets.text_views import FittedText

Sentence = tuple[str, str]  # a text, and the role of its colour
_BETWEEN = 5  # pixels


def coloured(text: str, role: str) -> str:
    return f'<span style="color: {look().scheme.role[role]}">{escape(text)}</span>'


class ColouredParagraphs(FittedText):
    """Sentences that can be copied. With none to show, it takes no room."""

    def __init__(self, name: str) -> None:
        super().__init__()
        self._sentences: list[Sentence] = []
        controls.text_view(name, self)
        self.setFocusPolicy(Qt.FocusPolicy.ClickFocus)
        self.hide()
        look().changed.connect(self._write)

    def say(self, sentences: Iterable[Sentence]) -> None:
        """Show these in place of the last. Empty ones are left out."""
        if (wanted := [x for x in sentences if x[0]]) != self._sentences:
            self._sentences = wanted
            self._write()
            self.setVisible(bool(wanted))

    def _write(self) -> None:
        self.setHtml(
            "".join(
                f'<p style="margin: {_BETWEEN if i else 0}px 0 0 0">{coloured(text, role)}</p>'
                for i, (text, role) in enumerate(self._sentences)
            )
        )
