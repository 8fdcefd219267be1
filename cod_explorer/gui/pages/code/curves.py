"""The curves of the plot. They outlive edits, closed tabs and restarts, so that designs can be compared."""

import secrets
from collections import Counter
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import asdict, astuple, dataclass, field
from typing import NamedTuple

from cod_explorer.gui.pages.code.curve_chart import ChartedCurve, ExactCurve, exact_curves
from cod_explorer.gui.persistence.curve_files import StoredCurve
from cod_explorer.gui.state.document import Document
from cod_explorer.gui.state.draft import Draft
from cod_explorer.model.construct.families import Request
from cod_explorer.model.core.errors import DesignError
from cod_explorer.model.link.code import as_meant
from cod_explorer.model.link.intervals import Counts, Tally
from cod_explorer.model.link.runs import Point, Run
from cod_explorer.model.link.settings import Link, StoppingRule


class SourceTab(NamedTuple):
    """The tab that a curve's design came from, as it was then."""

    document: str  # its id
    draft: Draft
    generated_by: Request | None

    @staticmethod
    def of(document: Document) -> "SourceTab":
        return SourceTab(document.id, document.draft, document.request)


@dataclass(eq=False)
class PlottedCurve:
    name: str
    run: Run
    snr: Sequence[float]
    exact: ExactCurve
    stopping_rule: StoppingRule
    source: SourceTab | None = None
    colour: int = 0
    visible: bool = True
    old: bool = False  # whether its tab has been edited since
    place: int = 0  # in the list
    key: str = field(default_factory=lambda: secrets.token_hex(6))

    def is_of(self, document: Document) -> bool:
        """Tell whether the tab holds this curve's design. A large design is not compared entry by entry."""
        draft = document.draft
        if self.source and self.source.draft is draft:
            return True
        if not (draft.is_small and draft.shape == self.run.design.shape):
            return False
        design = draft.build()
        with suppress(DesignError):  # it is no code, as when a cell does not parse
            design = as_meant(design)
        return design == self.run.design

    def follow(self, documents: Sequence[Document]) -> None:
        """Be old while the tab is edited, and no longer once the edit is undone. Take the tab's name."""
        source = self.source
        own = next((x for x in documents if source and x.id == source.document), None)
        if own and source and self.is_of(own):
            self.source, self.name, self.old = SourceTab.of(own), own.name, False
        elif own and source and own.request is source.generated_by:
            self.old = True
        else:  # the tab is closed, is of an earlier run, or has had another design generated into it
            same_named = next((x for x in documents if x.name == self.name), None)
            self.source = SourceTab.of(same_named) if same_named and self.is_of(same_named) else None
            if same_named and same_named.draft.is_small:  # the legend must not pass the curve off as that tab's
                self.old = self.source is None

    def points_to_go(self, snr: Sequence[float], stopping_rule: StoppingRule) -> int:
        return sum(self.run.share_done(x, stopping_rule) < 1 for x in set(snr))

    def shown(self, name: str) -> ChartedCurve:
        unfinished = self.points_to_go(self.snr, self.stopping_rule) > 0
        return ChartedCurve(name, self.run, self.snr, self.exact, self.colour, self.old, unfinished)

    def stored(self) -> StoredCurve:
        points = self.run.points.copy()  # a worker may be counting
        facts = {name: getattr(self, name) for name in ("name", "place", "colour", "visible", "old")}
        facts |= {"link": asdict(self.run.link), "seed": self.run.seed, "goal": asdict(self.stopping_rule)}
        facts |= {"snr": list(self.snr), "points": [(x, y.blocks, *astuple(y.tally)) for x, y in points.items()]}
        return StoredCurve(self.run.design, facts)


def restored(key: str, stored: StoredCurve) -> PlottedCurve:
    """Make the curve again that was stored. It goes on counting where it stopped."""
    facts = stored.facts
    run = Run(stored.design, Link(**facts["link"]), facts["seed"])
    for snr, blocks, codewords, wrong, bits, symbols in facts["points"]:
        run.points[snr] = Point(blocks, Tally(codewords, wrong, Counts(*bits), Counts(*symbols)))
    looks = {name: facts[name] for name in ("place", "colour", "visible", "old")}
    exact, stopping_rule = exact_curves(run, facts["snr"]), StoppingRule(**facts["goal"])
    curve = PlottedCurve(facts["name"], run, facts["snr"], exact, stopping_rule, key=key, **looks)
    curve.points_to_go(curve.snr, stopping_rule)  # it imports SciPy, so that the window need not wait for that
    return curve


def names_of(curves: Sequence[PlottedCurve]) -> dict[PlottedCurve, str]:
    """Name each curve. Those that nothing else tells apart are numbered."""
    names, seen = {}, Counter[object]()
    for curve in curves:
        seen[key := (curve.name, curve.old, curve.run.link)] += 1
        marks = ["old"] if curve.old else []
        marks += [str(seen[key])] if seen[key] > 1 else []
        names[curve] = f"{curve.name} ({' '.join(marks)})" if marks else curve.name
    return names
