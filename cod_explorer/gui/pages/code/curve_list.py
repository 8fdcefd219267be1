"""The list of curves: a row for each, with a box that shows it and a button that removes it."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QSignalBlocker
from PySide6.QtGui import QMouseEvent, QPainter, QPaintEvent
from PySide6.QtWidgets import QCheckBox, QWidget

from cod_explorer.gui.drawing.theme import SMALL
from cod_explorer.gui.pages.code.curve_chart import per_slot
from cod_explorer.gui.pages.code.curves import PlottedCurve, names_of
from cod_explorer.gui.pages.code.simulator import Simulator
from cod_explorer.gui.widgets import controls
from cod_explorer.gui.widgets.elided_label import ElidedLabel
from cod_explorer.gui.widgets.look import look
from cod_explorer.model.core.phrases import listed
from cod_explorer.wording import describe_link

_ROW_HEIGHT, _SWATCH = 26, 10  # pixels


class _Swatch(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.colour = 0
        self.setFixedSize(_SWATCH, _SWATCH)

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), look().scheme.variable(self.colour))


class CurveRow(QWidget):
    def __init__(self, ticked: Callable[[bool], object], remove: Callable[[], object]) -> None:
        super().__init__()
        self.box, self.swatch, self.name = QCheckBox(), _Swatch(), ElidedLabel(1)
        self.facts = controls.label(faint=True, size=SMALL)
        self.remove = controls.tool("close", "Remove this curve", remove)
        self.remove.setFixedSize(_ROW_HEIGHT, _ROW_HEIGHT)
        self.box.toggled.connect(ticked)
        row = controls.row(self.box, self.swatch, (self.name, 1), self.facts, self.remove)
        row.setSpacing(controls.GAP - 2)
        self.setLayout(row)

    def show_curve(self, curve: PlottedCurve, name: str, differences: str) -> None:
        """Show the curve, with those of its settings that not all curves share."""
        run = curve.run
        settings = f"{listed(describe_link.link_parts(run.link))}, seed {run.seed}"
        controls.named(self.box, f"{name}, {settings}", "Show this curve.")
        self.remove.setAccessibleName(f"Remove {name}")
        self.setToolTip(controls.tip(f"{name}: {settings}"))
        with QSignalBlocker(self.box):
            self.box.setChecked(curve.visible)
        self.name.show_text(listed([name, differences]))
        self.facts.setText(f"{run.link.alphabet.title}, {per_slot(run.code.bits_per_slot)}")
        if self.swatch.colour != curve.colour:
            self.swatch.colour = curve.colour
            self.swatch.update()

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self.box.toggle()


class CurveList(QWidget):
    def __init__(self, simulator: Simulator) -> None:
        super().__init__()
        self.simulator = simulator
        self.rows: dict[PlottedCurve, CurveRow] = {}
        self.column = controls.column()
        self.column.setSpacing(0)
        self.setLayout(self.column)

    def follow(self) -> None:
        simulator, names = self.simulator, names_of(self.simulator.curves)
        for curve in self.rows.keys() - names.keys():
            self.column.removeWidget(row := self.rows.pop(curve))
            row.hide()
            row.deleteLater()
        parts = {curve: describe_link.link_parts(curve.run.link)[1:] for curve in names}  # but the constellation
        differs = [len(set(column)) > 1 for column in zip(*parts.values())]
        for place, (curve, name) in enumerate(names.items()):
            if curve not in self.rows:
                self.rows[curve] = CurveRow(partial(simulator.tick, curve), partial(simulator.remove, [curve]))
            if self.column.indexOf(row := self.rows[curve]) != place:
                self.column.removeWidget(row)
                self.column.insertWidget(place, row)
            row.show_curve(curve, name, listed(x for x, own in zip(parts[curve], differs) if own))
        self.setVisible(bool(names))
