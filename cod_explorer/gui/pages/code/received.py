"""The received constellation, after combining."""

from dataclasses import asdict
from functools import partial

import numpy as np
from PySide6.QtWidgets import QLayout

from cod_explorer.formats.plot_tables import Table
from cod_explorer.gui.pages.code.link_view import LinkView
from cod_explorer.gui.pages.code.paragraphs import ColouredParagraphs
from cod_explorer.gui.pages.suggestions import Suggestion
from cod_explorer.gui.widgets import controls
from cod_explorer.gui.widgets.flow_layout import captioned
from cod_explorer.gui.widgets.plot.widget import Axis, Chart, Plot, Series
from cod_explorer.model.core.design import Design
from cod_explorer.model.core.phrases import counted, listed
from cod_explorer.model.link.code import Code, as_meant
from cod_explorer.model.link.received import Received, received
from cod_explorer.model.link.settings import DETECTORS, Link
from cod_explorer.wording import describe_link

_REACH = 2.2  # of the picture, for symbols of energy 1. A deep fade throws a few estimates far beyond.


def _received(design: Design, link: Link, snr: float) -> tuple[Code, Received]:
    code = Code(as_meant(design), link.alphabet)
    return code, received(code, link, snr)


def _in_view(values: np.ndarray) -> np.ndarray:
    return np.maximum(np.abs(values.real), np.abs(values.imag)) <= _REACH


class ReceivedView(LinkView):
    title = "Received"
    meaning = "The received constellation: the symbols after combining, before they are decided."

    def build(self) -> tuple[QLayout, QLayout]:
        self.found: tuple[Code, Received] | None = None
        self.words, self.plot = ColouredParagraphs("What was received"), Plot("Received constellation")
        link = self.link_controls
        self.snr = link.received_snr()
        bar = self.bar(captioned("SNR", self.snr), link.constellation(), link.receivers(), link.more(False))
        heading = controls.heading("The symbols before they are decided")
        return bar, self.plot_beside(heading, self.words, controls.row(self.complex_button(), None))

    def inputs(self) -> object:
        return self.settings.link, self.settings.choices.received_snr

    def suggestions_for(self, design: Design) -> list[Suggestion]:
        return (
            [("Use MMSE", partial(self.settings.set, "detector", "mmse"))]
            if self.settings.link.detector == "zf"
            else []
        )

    def refresh(self) -> None:
        self.link_controls.follow()
        self.found = None
        self.offer_complex(None)
        if design := self.current_design():
            self.compute(partial(_received, design, self.settings.link, self.snr.value()), self._show)

    def _show(self, found: tuple[Code, Received]) -> None:
        self.found = code, seen = found
        self.offer_complex(code)
        shown = _in_view(seen.estimates)
        right, wrong = seen.estimates[shown & ~seen.wrong], seen.estimates[shown & seen.wrong]
        points = np.concatenate([part.alphabet.points for part in code.parts])
        series = [
            Series("nearest to the point sent", right.real, right.imag, 0, "none", "circle", 3),
            Series("nearer to another", wrong.real, wrong.imag, 1, "none", "cross", 6),
            Series(
                "constellation",
                points.real,
                points.imag,
                "ink",
                "none",
                "plus",
                min(14, 4 + 8 * code.alphabet.distance),
            ),
        ]
        axes = (Axis(name, reaches=(-1.5, 1.5)) for name in ("real part", "imaginary part"))
        caption = f"{listed(describe_link.link_parts(seen.link))}, {self.snr.value()} dB"
        outside = int((~shown).sum())
        stands_in = "Maximum likelihood has no such estimates, and makes fewer errors than these suggest."
        caveats = [stands_in] if seen.link.detector != self.settings.link.detector else []
        caveats += [f"{counted(outside, 'estimate')} fell beyond the picture."] if outside else []
        caveats += code.notes
        self.plot.draw(Chart(next(axes), next(axes), series, square=True, caption=caption, caveats=caveats))
        how = "the linear combiner" if code.orthogonal else DETECTORS[seen.link.detector]
        count = (
            f"Of {len(seen.sent):,} symbols after {how}, {int(seen.wrong.sum()):,} fell nearest to a wrong point."
        )
        self.words.say([(count, "ink"), *((caveat, "unsure") for caveat in caveats)])

    @property
    def has_result(self) -> bool:
        return self.found is not None

    def tables(self) -> list[Table]:
        assert self.found and self.workspace.current
        code, seen = self.found
        columns = {
            f"{name}_{part}": getattr(values, part).tolist()
            for name, values in (("sent", seen.sent), ("estimate", seen.estimates))
            for part in ("real", "imag")
        }
        settings = asdict(seen.link) | {"snr": self.snr.value()}
        return [Table(self.workspace.current.name, code.design, settings, **columns)]
