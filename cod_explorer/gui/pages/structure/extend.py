"""Adds a variable to a design that has an odd number of real ones."""

from functools import partial

from PySide6.QtCore import QSignalBlocker
from PySide6.QtWidgets import QLayout

from cod_explorer.gui.drawing import pictures
from cod_explorer.gui.drawing.figure import Figure
from cod_explorer.gui.glossary import TERMS
from cod_explorer.gui.pages.base import DesignView
from cod_explorer.gui.pages.suggestions import Suggestion
from cod_explorer.gui.state.analysis import Analysis
from cod_explorer.gui.state.draft import Draft
from cod_explorer.gui.widgets import controls
from cod_explorer.gui.widgets.flow_layout import FlowLayout, captioned
from cod_explorer.gui.widgets.picture_row import PictureRow
from cod_explorer.model.construct.canonical import block_name, class_count, sum_name
from cod_explorer.model.construct.families import Request
from cod_explorer.model.construct.scramble import SIGNED
from cod_explorer.model.core import edits
from cod_explorer.model.core.design import Design
from cod_explorer.model.structure.decompose import obstacle
from cod_explorer.model.structure.extend import Extension, extension
from cod_explorer.wording.notation import DISPLAY


def _extended(design: Design, n1: int) -> tuple[Extension, pictures.Row]:
    found = extension(design, n1)
    added = pictures.of_blocks(found.added, first_colour=len(design.variables))
    return found, [
        ("+", "Lₓ", added),
        ("=", "extended", pictures.of_design(found.design)),
    ]


def _without_last_real_variable(design: Design) -> Design:
    real = edits.in_real_variables(design)
    return edits.drop_variable(real, real.variables[-1])


class ExtendView(DesignView):
    title = "Extend"
    meaning = "Add one more variable to a square design in an odd number of real variables."
    example = "3 × H₃ scrambled"

    @classmethod
    def applies(cls, analysis: Analysis) -> bool:
        return analysis.decomposition is not None and analysis.design.store.slots % 2 == 1

    def open_example(self) -> None:
        self.workspace.create("Generating", Request("hod", 3, 3, 0, SIGNED, 1).build)

    def suggestions_for(self, design: Design) -> list[Suggestion]:
        if obstacle(design) or design.store.slots % 2:
            return []
        label = "Drop its last real variable"
        return [(label, partial(self.apply, label, _without_last_real_variable))]

    def build(self) -> tuple[None, QLayout]:
        self.found: Extension | None = None
        self.n1 = controls.spin(
            "Count of plain blocks, n₁", 0, 10**6, 10**6, self.refresh, TERMS["Class (n₁, n₂)"]
        )
        self.counted, self.text, self.pictures = (
            controls.label(faint=True),
            controls.label(wrap=True),
            PictureRow(2),
        )
        self.extend = controls.button("Extend", self._extend, "Add Lₓ to the design. It can be undone.", "main")
        choice = FlowLayout(captioned(self.counted, self.n1), self.extend)
        return None, controls.column((self.pictures, 1), self.text, choice)

    def figure(self) -> Figure | None:
        return (
            self.figure_of([("", "O", pictures.of_design(self.design)), *self.pictures.row])
            if self.design
            else None
        )

    def refresh(self) -> None:
        if design := self.current_design():
            blocks = max(1, design.shape[1] // design.block_side)
            with QSignalBlocker(self.n1):
                if blocks != self.n1.maximum():
                    self.n1.setMaximum(blocks)
                    self.n1.setValue(blocks)
            self.compute(partial(_extended, design, self.n1.value()), self._show)

    def _show(self, result: tuple[Extension, pictures.Row]) -> None:
        found, row = result
        self.found, name = found, DISPLAY.name(found.added.variables[0])
        block = block_name(found.design.kind, len(found.design.variables))
        classes = class_count(found.design.kind, len(found.design.variables), found.n1 + found.n2)
        self.text.setText(
            f"Lₓ brings in {name}. The extended design is {sum_name(block, found.n1, found.n2)}: "
            f"its class, ({found.n1}, {found.n2}), is one of {classes} that can be reached."
        )
        self.counted.setText(f"{block} blocks")
        self.pictures.show_row(row)

    def _extend(self) -> None:
        if self.workspace.current and self.found:
            self.workspace.current.push("Extend", Draft(self.found.design))
