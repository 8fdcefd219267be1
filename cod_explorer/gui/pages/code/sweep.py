"""The coding gain against a turn of some symbols or a parameter of the text, with the best value to apply."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np
from PySide6.QtCore import QSignalBlocker, Qt
from PySide6.QtWidgets import QCheckBox, QGridLayout, QLayout, QLineEdit

from cod_explorer.formats import parameters
from cod_explorer.formats.parameters import Parameter
from cod_explorer.formats.plot_tables import Table
from cod_explorer.gui.pages.code.link_view import LinkView
from cod_explorer.gui.pages.code.paragraphs import ColouredParagraphs
from cod_explorer.gui.state.document import Origin, Provenance
from cod_explorer.gui.state.draft import Draft
from cod_explorer.gui.state.jobs import Stopped
from cod_explorer.gui.widgets import controls
from cod_explorer.gui.widgets.plot.widget import Axis, Chart, Plot, Series
from cod_explorer.model.core.design import Design, Kind
from cod_explorer.model.core.errors import DesignError, NotApplicable
from cod_explorer.model.link import distance, sweep
from cod_explorer.model.link.code import Code, as_meant
from cod_explorer.model.link.constellations import Constellation
from cod_explorer.model.link.sweep import Sweep
from cod_explorer.wording.describe_link import number
from cod_explorer.wording.notation import DISPLAY

_TURN = ""  # in place of a parameter's name
_WORTH_APPLYING = 1e-4  # a gain that is higher by this share
_BOXES_IN_A_ROW = 3  # which fit even with names such as x₁₁ + i x₁₂


class _Sweepable(NamedTuple):
    """What can be swept in a design."""

    code: Code
    parameters: dict[str, Parameter]
    likely: list[int]  # the symbols to turn at first; none if turning does nothing


class _Found(NamedTuple):
    sweep: Sweep
    present: float  # the gain of the design as it is
    present_complete: bool
    parameter: Parameter | None
    symbols: list[int]
    best: Design


def _symbol_names(design: Design) -> list[str]:
    """Name the symbols that can be turned. A last odd real variable has no partner to turn with."""
    names = list(map(DISPLAY.name, design.variables))
    return names if design.kind is Kind.COD else [f"{a} + i {b}" for a, b in zip(names[::2], names[1::2])]


def _choices(design: Design, alphabet: Constellation, origin: Origin) -> _Sweepable:
    code = Code(as_meant(design), alphabet)
    if code.slots < code.antennas:
        raise NotApplicable("With fewer time slots than antennas, no turn or parameter gives full diversity.")
    found = parameters.parameters(origin.text, origin.options, design, origin.suffix) if origin.text else []
    likely = sweep.likely_symbols(code)
    if not found and not likely:
        why = (
            "The design is orthogonal, so turning its symbols changes nothing"
            if code.orthogonal
            else "It has no symbol to turn"
        )
        raise NotApplicable(f"{why}. Nor was it read from a text with a constant that could be varied.")
    return _Sweepable(code, {x.name: x for x in found}, likely)


def _found(code: Code, work: Callable[[], Sweep], parameter: Parameter | None, symbols: list[int]) -> _Found:
    result, worst = work(), distance.worst_difference(code)
    if parameter:
        best = parameter.design_at(parameters.plainest(result.best))
    else:
        best = sweep.turned(code.design, symbols, result.best)
    return _Found(result, distance.coding_gain(code, worst, code.power), worst.complete, parameter, symbols, best)


class SweepView(LinkView):
    title = "Sweep"
    meaning = "The coding gain against a turn of some symbols, or against a parameter of the text."
    example = "Jafarkhani's code"

    def build(self) -> tuple[QLayout, QLayout]:
        self.choices: _Sweepable | None = None
        self.found: _Found | None = None
        self.ticked: dict[tuple[str, ...], list[int]] = {}  # by the user, for these names of symbols
        self.ranges: dict[str, tuple[str, str]] = {}
        self.wanted = _TURN  # what the user last chose to sweep, which comes back whenever it is on offer
        self.what = controls.combo(
            "What to sweep", [], self._chosen, "A turn, or a constant of the design's text."
        )
        self.boxes: list[QCheckBox] = []  # one for each symbol that can be turned
        self._grid = QGridLayout()
        self._grid.setContentsMargins(0, 0, 0, 0)
        self.symbols = controls.container(self._grid)
        self.ends = QLineEdit(), QLineEdit()
        for end, name in zip(self.ends, ("From", "To")):
            controls.named(end, name, "A number, or a formula such as pi/2.")
            end.editingFinished.connect(self._ranged)
        self.range = controls.container(
            controls.row(controls.label("from"), self.ends[0], controls.label("to"), self.ends[1])
        )
        self.take = controls.button(
            "Apply the best", self._apply, "Change the design. Undo takes it back.", "main"
        )
        self.again = controls.button("Try again", self._sweep)
        self.words, self.plot = ColouredParagraphs("The best value"), Plot("Coding gain")
        return self.bar(self.link_controls.constellation()), self.plot_beside(
            controls.row(controls.heading("What to sweep"), None, self.what),
            self.symbols,
            self.range,
            self.words,
            controls.row(self.take, self.again, None),
            controls.row(self.complex_button(), None),
        )

    def inputs(self) -> object:
        return self.settings.link.constellation, self.workspace.current and self.workspace.current.origin

    def refresh(self) -> None:
        self.link_controls.follow()
        self.choices = self.found = None
        if design := self.current_design():
            document = self.workspace.current
            assert document
            self.compute(partial(_choices, design, self.settings.link.alphabet, document.origin), self._offer)

    def _offer(self, choices: _Sweepable) -> None:
        self.choices = choices
        self.offer_complex(choices.code)
        turn = [("Turn symbols", _TURN)] if choices.likely else []
        controls.refill(self.what, [*turn, *((f"Vary {name}", name) for name in choices.parameters)])
        with QSignalBlocker(self.what):
            self.what.setCurrentIndex(max(0, self.what.findData(self.wanted)))
        names = _symbol_names(choices.code.design) if choices.likely else []
        ticked = self.ticked.get(tuple(names), choices.likely)
        self._list_symbols(names, ticked)
        self._lay_out()

    def _list_symbols(self, names: list[str], ticked: list[int]) -> None:
        for box in self.boxes[len(names) :]:
            box.hide()
            box.deleteLater()
        del self.boxes[len(names) :]
        while len(self.boxes) < len(names):
            row, column = divmod(len(self.boxes), _BOXES_IN_A_ROW)
            self._grid.addWidget(box := QCheckBox(), row, column, Qt.AlignmentFlag.AlignLeft)
            box.clicked.connect(self._ticked)
            self.boxes.append(box)
        for index, (box, name) in enumerate(zip(self.boxes, names)):
            controls.named(box, f"Turn {name}", "The ticked symbols are turned by the same angle.")
            box.setText(name)
            box.setChecked(index in ticked)

    @property
    def parameter(self) -> Parameter | None:
        return self.choices.parameters.get(self.what.currentData()) if self.choices else None

    def _chosen_symbols(self) -> list[int]:
        return [index for index, box in enumerate(self.boxes) if box.isChecked()]

    def _chosen(self) -> None:
        self.wanted = self.what.currentData()
        self._lay_out()

    def _lay_out(self) -> None:
        self.symbols.setVisible(not self.parameter)
        self.range.setVisible(bool(self.parameter))
        if parameter := self.parameter:
            for end, text in zip(self.ends, self.ranges.setdefault(parameter.name, parameter.usual_range)):
                end.setText(text)
        self._sweep()

    def _ticked(self) -> None:
        self.ticked[tuple(box.text() for box in self.boxes)] = self._chosen_symbols()
        self._sweep()

    def _ranged(self) -> None:
        typed = self.ends[0].text(), self.ends[1].text()
        if self.parameter and typed != self.ranges[self.parameter.name]:
            self.ranges[self.parameter.name] = typed
            self._sweep()

    def _sweep(self) -> None:
        if not self.choices:
            return
        code, parameter, symbols = self.choices.code, self.parameter, self._chosen_symbols()
        self.workspace.jobs.drop(self.title)
        self.found = None
        self.plot.draw(Chart(*self._axes()))
        work: Callable[[], Sweep] = partial(sweep.sweep_turn, code, symbols)
        if parameter:
            try:
                first, last = (parameters.real_number(end.text()) for end in self.ends)
            except DesignError as error:
                return self._failed(error)
            work = partial(
                sweep.sweep_parameter, lambda x: as_meant(parameter.design_at(x)), code.alphabet, first, last
            )
        elif not symbols:
            return self._tell("Tick the symbols to turn.")
        self._tell("Sweeping…")
        self.workspace.jobs.start(
            self.title, "Sweeping", partial(_found, code, work, parameter, symbols), self._show, self._failed
        )

    def _failed(self, error: DesignError) -> None:
        self._tell(str(error), "ink" if isinstance(error, Stopped) else "bad")
        self.again.setVisible(isinstance(error, Stopped))

    def _tell(self, text: str, role: str = "ink", can_apply: bool = False) -> None:
        self.again.hide()
        controls.enable_unless(self.take, None if can_apply else text)
        method = "Exhaustive at each value." if self.found and self.found.sweep.complete else ""
        self.words.say([(text, role), (method, "faint"), *((x, "unsure") for x in self._caveats())])

    def _caveats(self) -> list[str]:
        caveats = self.choices.code.notes if self.choices else []
        if self.found and not self.found.sweep.complete:
            best = " The best was checked exhaustively." if self.found.sweep.best_complete else ""
            caveats.append(f"Differences were sampled, so the curve is an upper bound.{best}")
        return caveats

    def _axes(self) -> tuple[Axis, Axis]:
        return Axis(self.parameter.name if self.parameter else "turn (degrees)"), Axis("coding gain", reaches=(0,))

    def _show(self, found: _Found) -> None:
        assert self.choices
        self.found, result = found, found.sweep
        best = f"{number(result.best, 6)}°"
        if found.parameter:
            best = (
                f"{found.parameter.name} = {parameters.plainest(result.best).replace('pi', 'π').replace('*', '')}"
            )
        gain = f"{'' if result.best_complete else 'at most '}{number(result.best_gain)}"
        now = f"{'at most ' if found.present and not found.present_complete else ''}{number(found.present)}"
        if not result.best_gain:
            self._tell(
                "No value was found that gives full diversity."
                + ("" if found.parameter else " Try other symbols.")
            )
        elif result.best_gain > found.present * (1 + _WORTH_APPLYING):
            self._tell(
                f"The best is {best}, with a coding gain of {gain}. Now it is {now}.",
                can_apply=True,
            )
        else:
            self._tell(f"No value was found that improves on the present coding gain of {now}.")
        place = np.searchsorted(result.values, result.best)
        values, gains = (
            np.insert(result.values, place, result.best),
            np.insert(result.gains, place, result.best_gain),
        )
        series = [
            Series("now", result.values[[0, -1]], [found.present] * 2, "faint", "dashed"),
            Series("coding gain" if result.complete else "upper bound", values, gains),
            *(
                [Series(f"best: {best}", [result.best], [result.best_gain], 1, "none", "star", 16)]
                if result.best_gain
                else []
            ),
        ]
        caption = f"{self.choices.code.alphabet.title}, {self._swept()}"
        self.plot.draw(Chart(*self._axes(), series, caption=caption, legend_inside=True, caveats=self._caveats()))

    def _swept(self) -> str:
        assert self.found
        names = [self.boxes[i].text() for i in self.found.symbols]
        return f"varying {self.found.parameter.name}" if self.found.parameter else f"turning {', '.join(names)}"

    def _apply(self) -> None:
        document, found = self.workspace.current, self.found
        assert document and found
        if not found.parameter:
            return document.push(f"Turn by {number(found.sweep.best, 6)}°", Draft(found.best))
        value = parameters.plainest(found.sweep.best)
        label = f"Set {found.parameter.name} = {value}"
        origin = replace(document.origin, options=found.parameter.options_at(value))
        document.push(label, Draft(found.best), Provenance(origin, found.best.notes))

    @property
    def has_result(self) -> bool:
        return self.found is not None

    def tables(self) -> list[Table]:
        assert self.found and self.choices and self.workspace.current
        result, code = self.found.sweep, self.choices.code
        settings = {"constellation": code.alphabet.name, "swept": self._swept(), "complete": result.complete}
        settings |= {"best": result.best, "best_gain": result.best_gain}
        known = np.isfinite(result.gains)
        columns = {"value": result.values[known].tolist(), "coding_gain": result.gains[known].tolist()}
        return [Table(self.workspace.current.name, code.design, settings, **columns)]
