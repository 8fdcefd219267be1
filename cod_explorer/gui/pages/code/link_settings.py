"""The choices that the views of the Code page share. They are stored with the window's settings."""

from contextlib import suppress
from dataclasses import asdict, dataclass, replace
from typing import Any

from PySide6.QtCore import QObject

from cod_explorer.gui.persistence.session import Session
from cod_explorer.gui.state.workspace import Workspace
from cod_explorer.model.core.arguments import whole
from cod_explorer.model.core.errors import DesignError
from cod_explorer.model.link.intervals import MEASURES
from cod_explorer.model.link.settings import HIGHEST_DB, LOWEST_DB, Link, StoppingRule
from cod_explorer.model.link.simulate import USUAL_SNR, SnrPoints

INFORMATION, RATE = "information", "rate"
PLOTS = {name: f"{noun.capitalize()} errors" for name, noun in MEASURES.items()}
PLOTS |= {INFORMATION: "Mutual information", RATE: "Rate and bounds"}
HIGHEST_SEED = 2**31 - 1  # that a spin box holds


@dataclass(frozen=True)
class PlotChoices:
    """What is chosen besides the link and the goal of a simulation."""

    seed: int = 0
    points: str = USUAL_SNR  # as typed, so it may have a mistake
    per_bit: bool = False  # whether the points are values of Eb/N0
    plotted: str = "ber"
    uncoded: bool = True  # whether one uncoded antenna is drawn beside the curves
    received_snr: int = 15

    def __post_init__(self) -> None:
        whole("The seed", self.seed, 0, HIGHEST_SEED)
        whole("The SNR", self.received_snr, LOWEST_DB, HIGHEST_DB)
        if self.plotted not in PLOTS:
            raise DesignError(f"There is no plot “{self.plotted}”.")

    def abscissae(self) -> SnrPoints:
        """Read the points, or raise an error that says what is wrong with them."""
        return SnrPoints.of(None, self.points) if self.per_bit else SnrPoints.of(self.points, None)


class LinkSettings(QObject):
    """A change reaches the views as one of the workspace, and they compare their `inputs`."""

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self.workspace, self.stored = workspace, Session.of(workspace).settings
        self.link, self.stopping_rule, self.choices = Link(), StoppingRule(), PlotChoices()
        for name, default in self.values().items():
            if type(value := self.stored.simulation.get(name)) is type(default):
                with suppress(DesignError):  # a damaged value leaves the default in place
                    self._take(name, value)

    @staticmethod
    def of(workspace: Workspace) -> "LinkSettings":
        return workspace.findChild(LinkSettings) or LinkSettings(workspace)

    def values(self) -> dict[str, Any]:
        return asdict(self.link) | asdict(self.stopping_rule) | asdict(self.choices)

    def set(self, name: str, value: Any) -> None:
        self._take(name, value)
        self.stored.simulation = self.values()
        self.workspace.changed.emit()

    def _take(self, name: str, value: Any) -> None:
        if hasattr(self.link, name):
            self.link = replace(self.link, **{name: value})
        elif hasattr(self.stopping_rule, name):
            self.stopping_rule = replace(self.stopping_rule, **{name: value})
        else:
            self.choices = replace(self.choices, **{name: value})
