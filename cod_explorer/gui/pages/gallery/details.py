"""The chosen design of the gallery: a large picture, its facts, what it shows and its source."""

from collections.abc import Callable
from html import escape

from PySide6.QtWidgets import QWidget

from cod_explorer.gallery.catalogue import KnownDesign
from cod_explorer.gui.drawing.pictures import Picture
from cod_explorer.gui.drawing.theme import HEADLINE, SMALL, font
from cod_explorer.gui.widgets import controls
from cod_explorer.gui.widgets.heatmap import Heatmap
from cod_explorer.gui.widgets.look import look
from cod_explorer.wording import describe_verdict, verdict_line

_PICTURE_SHARE, _WORDS_SHARE = 2, 1  # of the height


def _facts(known_design: KnownDesign) -> str:
    design = known_design.design
    verdicts = {
        "orthogonal": f"Orthogonal: {known_design.kind} {describe_verdict.size(design)}, with",
        "weighted": "Orthogonal columns with unequal weights:",
        "not-orthogonal": "Not orthogonal, by design:",
    }
    return f"{verdicts[known_design.verdict]} {verdict_line.as_a_code(design)}."


class KnownDesignDetails(QWidget):
    def __init__(self, open_it: Callable[[], object]) -> None:
        super().__init__()
        self._shown: tuple[KnownDesign, Picture | None] | None = None
        self.name, self.facts = controls.label(wrap=True), controls.label(wrap=True, faint=True)
        self.name.setFont(font(HEADLINE, bold=True))
        self.open = controls.button("Open", open_it, "Open this design, and turn to its structure.", "main")
        self.heatmap, self.about = Heatmap(anchor=(0.5, 0)), controls.text_view("What it shows, and its source")
        self.setLayout(
            controls.column(
                controls.row((self.name, 1), self.open),
                self.facts,
                (self.heatmap, _PICTURE_SHARE),
                (self.about, _WORDS_SHARE),
            )
        )
        look().changed.connect(self._write)

    def show_known_design(self, known_design: KnownDesign, picture: Picture | None) -> None:
        """Show a known design. The picture is None while the design is being parsed."""
        if (known_design, picture) != self._shown:
            self._shown = known_design, picture
            self.name.setText(known_design.name)
            self.facts.setText(_facts(known_design) if picture else "")
            if picture:
                self.heatmap.show_picture("O", picture)
            else:
                self.heatmap.picture = None
                self.heatmap.update()
            self._write()

    def _write(self) -> None:
        if self._shown:
            known_design, small_print = (
                self._shown[0],
                f"color: {look().scheme.role['faint']}; font-size: {SMALL}px",
            )
            self.about.setHtml(
                f'<p style="margin: 0 0 6px">{escape(known_design.shows)}</p>'
                f'<p style="margin: 0; {small_print}">{escape(known_design.credit)}</p>'
            )
