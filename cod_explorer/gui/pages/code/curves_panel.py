"""Beside the plot: the curves, ways to add more, how the simulation stands, and what makes it unfair."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from itertools import groupby

from PySide6.QtWidgets import QMenu, QWidget

from cod_explorer.gallery.catalogue import KnownDesign, known_designs
from cod_explorer.gui.pages.code.curve_list import CurveList
from cod_explorer.gui.pages.code.curves import PlottedCurve, SourceTab
from cod_explorer.gui.pages.code.equal_rates import equal_rates
from cod_explorer.gui.pages.code.link_view import add_entry
from cod_explorer.gui.pages.code.paragraphs import ColouredParagraphs
from cod_explorer.gui.pages.code.simulator import CurveRequest, Simulator
from cod_explorer.gui.pages.suggestions import Suggestion
from cod_explorer.gui.state.document import Document
from cod_explorer.gui.widgets import controls
from cod_explorer.model.core.errors import DesignError
from cod_explorer.model.core.phrases import counted
from cod_explorer.model.link import compiling
from cod_explorer.model.link.intervals import MEASURES
from cod_explorer.model.link.settings import Link
from cod_explorer.model.link.simulate import duration
from cod_explorer.wording import describe_link

_WORTH_TELLING = 90  # seconds that a run is forecast to take
_NO_CURVES = "Simulate this design, or add curves of open designs and gallery designs to compare them."
_NEVER_EQUAL = "No choice of constellations, from BPSK to 256-QAM, makes these rates equal."


def _again(curve: PlottedCurve, link: Link, seed: int) -> CurveRequest:
    design = curve.run.design
    return CurveRequest(curve.name, lambda: design, link, seed, curve.source, replaces=curve)


class CurvesPanel(QWidget):
    def __init__(self, simulator: Simulator) -> None:
        super().__init__()
        self.simulator, self.workspace, self.settings = simulator, simulator.workspace, simulator.settings
        self._suggestion: Suggestion | None = None
        meaning = "Draw the curve of the current design, with the settings above."
        self.go = controls.button("Simulate", self._simulate_current, meaning, "main")
        self.add = controls.menu_button("Add a curve", self._list_designs, "Of an open design or a known one.")
        self.more = controls.menu_button("More", self._list_more, "Simulate again, or remove curves.")
        self.list, self.state = CurveList(simulator), ColouredParagraphs("How the simulation stands")
        self.step = controls.button("", lambda: self._suggestion and self._suggestion[1]())
        self.caveats = ColouredParagraphs("Caveats")
        self.equalise = controls.button("Make the rates equal", self._equalise)
        self.setLayout(
            controls.column(
                controls.row(self.go, self.add, None, self.more),
                self.list,
                controls.row((self.state, 1), self.step),
                self.caveats,
                controls.row(self.equalise, None),
            )
        )

    def follow(self, caveats: Sequence[str], obstacle: str) -> None:
        """Show how things stand. `obstacle` is why the current design cannot be simulated, if it cannot."""
        simulator, mistake = self.simulator, self._mistake()
        waiting = mistake or ("" if simulator.is_ready else "The curves of the last run are being read.")
        controls.enable_unless(self.go, waiting or obstacle or self._already_there())
        for button in (self.add, self.more):
            controls.enable_unless(button, waiting)
        self.list.follow()
        state, self._suggestion = self._state(bool(mistake))
        controls.relabel([self.step], [self._suggestion[0]] if self._suggestion else [])
        remarks = [(x, "unsure") for x in (*simulator.unreadable, *simulator.remarks)]
        self.state.say([(mistake, "bad"), *remarks, (state, "faint")])
        self.caveats.say([*((x, "unsure") for x in caveats), (self._offer_equal_rates(), "faint")])
        controls.enable_unless(self.equalise, waiting)

    def _mistake(self) -> str:
        try:
            self.settings.choices.abscissae()
        except DesignError as error:
            return str(error)
        return ""

    def _already_there(self) -> str:
        """Say so if simulating the current design would add nothing."""
        document, settings = self.workspace.current, self.settings
        at, wanted = settings.choices.abscissae(), (settings.link, settings.choices.seed)
        is_finished = any(
            curve.snr == at.points(curve.run) and not curve.points_to_go(curve.snr, settings.stopping_rule)
            for curve in self.simulator.ticked
            if document and curve.source and curve.source.draft is document.draft
            if (curve.run.link, curve.run.seed) == wanted
        )
        return "This design's curve is finished. Settings can ask for more precision." if is_finished else ""

    def _state(self, has_mistake: bool) -> tuple[str, Suggestion | None]:
        """Give a sentence on how the simulation stands, and the step that would take it on."""
        simulator, batch, stopping_rule = self.simulator, self.simulator.batch, self.settings.stopping_rule
        if simulator.running and batch:
            left = sum(x.curve.points_to_go(x.snr, batch.stopping_rule) for x in batch.tasks)
            forecast = f" It could take {duration(batch.seconds)}." if batch.seconds > _WORTH_TELLING else ""
            return f"{counted(left, 'point')} to go.{forecast}", ("Stop", simulator.stop)
        if simulator.running:
            first_time = "Preparing the detectors. The first time, compiling them takes some seconds."
            return "Preparing…" if compiling.is_ready() else first_time, ("Stop", simulator.stop)
        if batch:
            return "", ("Run anyway", simulator.run_anyway)
        if has_mistake or not simulator.ticked:
            return "" if has_mistake or simulator.curves or not simulator.is_ready else _NO_CURVES, None
        at = self.settings.choices.abscissae()
        if any(curve.snr != at.points(curve.run) for curve in simulator.ticked):
            return "The curves were simulated at other points.", ("Update", simulator.start)
        if left := sum(curve.points_to_go(curve.snr, stopping_rule) for curve in simulator.ticked):
            return f"{counted(left, 'point')} to go.", ("Continue", simulator.start)
        if self._has_changed():
            return "The design has changed. Simulate it to compare.", None
        return f"Finished, with 95% intervals. {describe_link.stopping(stopping_rule)}", None

    def _has_changed(self) -> bool:
        document = self.workspace.current
        own = [x for x in self.simulator.curves if document and x.source and x.source.document == document.id]
        return bool(own) and all(curve.old for curve in own)

    def _offer_equal_rates(self) -> str:
        """Show the button if it can help, and give a sentence on what it would do, or on why nothing can."""
        curves = self.simulator.ticked
        is_unequal = len({curve.run.code.bits_per_slot for curve in curves}) > 1
        found = equal_rates([curve.run.code for curve in curves]) if is_unequal else None
        self.equalise.setVisible(found is not None)
        if not found:
            return _NEVER_EQUAL if is_unequal else ""
        load, alphabets = found
        choice = "; ".join(dict.fromkeys(f"{x.title} for {curve.name}" for curve, x in zip(curves, alphabets)))
        controls.relabel([self.equalise], [f"Make the rates equal: {describe_link.per_slot(float(load))}"])
        self.equalise.setAccessibleDescription(f"Simulate with {choice}.")
        return ""

    def _equalise(self) -> None:
        curves, document = self.simulator.ticked, self.workspace.current
        found = equal_rates([curve.run.code for curve in curves])
        assert found
        wanted = [
            _again(curve, replace(curve.run.link, constellation=alphabet.name), curve.run.seed)
            for curve, alphabet in zip(curves, found[1])
        ]
        for request in wanted:  # so that the figures of merit, and Simulate, are those of the curve that shows
            if document and request.source and request.source.draft is document.draft:
                self.settings.set("constellation", request.link.constellation)
        self._start(wanted)

    def _start(self, wanted: Sequence[CurveRequest]) -> None:
        if self.settings.choices.plotted not in MEASURES:
            self.settings.set("plotted", "ber")
        self.simulator.start(wanted)

    def _simulate_current(self) -> None:
        assert self.workspace.current
        self._add_open([self.workspace.current])

    def _add_open(self, documents: Sequence[Document]) -> None:
        link, seed = self.settings.link, self.settings.choices.seed
        self._start([CurveRequest(x.name, x.draft.build, link, seed, SourceTab.of(x)) for x in documents])

    def _add_known(self, known_design: KnownDesign) -> None:
        self._start(
            [
                CurveRequest(
                    known_design.name, lambda: known_design.design, self.settings.link, self.settings.choices.seed
                )
            ]
        )

    def _list_designs(self, menu: QMenu) -> None:
        documents = list(self.workspace.documents)
        for submenu in menu.findChildren(QMenu):  # clearing a menu leaves them behind
            submenu.deleteLater()
        if documents:
            menu.addAction("Open Designs").setEnabled(False)
            for document in documents:
                add_entry(menu, document.name, partial(self._add_open, [document]))
            if len(documents) > 1:
                add_entry(menu, "All Open Designs", partial(self._add_open, documents))
            menu.addSeparator()
        menu.addAction("From the Gallery").setEnabled(False)
        for group, members in groupby(known_designs(), lambda x: x.group):
            submenu = QMenu(group, menu)
            menu.addMenu(submenu)
            for known_design in members:
                add_entry(submenu, known_design.name, partial(self._add_known, known_design))

    def _simulate_again(self) -> None:
        link, seed = self.settings.link, self.settings.choices.seed
        ticked = self.simulator.ticked
        self._start([_again(x, replace(link, constellation=x.run.link.constellation), seed) for x in ticked])

    def _list_more(self, menu: QMenu) -> None:
        simulator, uncoded, none = self.simulator, self.settings.choices.uncoded, "There are none."
        add_entry(menu, "Uncoded Single Antenna", partial(self.settings.set, "uncoded", not uncoded))
        menu.actions()[-1].setCheckable(True)
        menu.actions()[-1].setChecked(uncoded)
        again = "Redo Ticked Curves with These Receivers and Settings"
        add_entry(menu, again, self._simulate_again, "" if simulator.ticked else none)
        menu.addSeparator()
        for text, chosen in (
            ("Remove Old Curves", [x for x in simulator.curves if x.old]),
            ("Remove Unticked Curves", [x for x in simulator.curves if not x.visible]),
            ("Remove All Curves", list(simulator.curves)),
        ):
            add_entry(menu, text, partial(simulator.remove, chosen), "" if chosen else none)
        add_entry(menu, "Bring Back Removed Curves", simulator.bring_back, "" if simulator.removed else none)
