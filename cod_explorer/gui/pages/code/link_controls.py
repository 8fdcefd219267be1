"""The controls that change the settings of the link."""

from functools import cache, partial
from typing import Any

from PySide6.QtCore import QSignalBlocker
from PySide6.QtWidgets import (
    QComboBox,
    QDoubleSpinBox,
    QFormLayout,
    QLineEdit,
    QPushButton,
    QSpinBox,
    QWidget,
    QWidgetAction,
)

from cod_explorer.gui.pages.code.link_settings import HIGHEST_SEED, PLOTS, LinkSettings
from cod_explorer.gui.widgets import controls
from cod_explorer.model.core.phrases import counted
from cod_explorer.model.link import settings
from cod_explorer.model.link.constellations import CONSTELLATIONS

_PRECISIONS = (0.3, 0.2, 0.1, 0.05, 0.02, 0.01)
_BITS = {5: "100 thousand", 6: "1 million", 7: "10 million", 8: "100 million", 9: "1 billion", 10: "10 billion"}
_BITS |= {11: "100 billion", 12: "1 trillion"}  # by their power of ten
_FADING = [
    ("rician", "Rician K", settings.MAX_RICIAN, 1, "Line of sight over scatter, in power. 0 is Rayleigh fading."),
    ("transmit_correlation", "Transmit correlation", settings.MAX_CORRELATION, 0.1, "Of neighbouring antennas."),
    ("receive_correlation", "Receive correlation", settings.MAX_CORRELATION, 0.1, "Of neighbouring antennas."),
    ("estimate_error", "Estimate error", 1, 0.01, "The variance of the noise on the receiver's idea of H."),
]
_POINTS_WIDTH = 84  # pixels, which hold "-10:30:2.5"


class LinkControls:
    """Each view makes the controls that bear on it, and calls `follow` when it refreshes."""

    def __init__(self, link_settings: LinkSettings) -> None:
        self.settings = link_settings
        self.fields: dict[str, QComboBox | QSpinBox | QDoubleSpinBox | QLineEdit] = {}

    def follow(self) -> None:
        values = self.settings.values()
        for name, field in self.fields.items():
            if self._value(name) != (value := values[name]):
                with QSignalBlocker(field):
                    if isinstance(field, QComboBox):
                        field.setCurrentIndex(field.findData(float(value) if name == "most_bits" else value))
                    elif isinstance(field, QLineEdit):
                        field.setText(value)
                    else:
                        field.setValue(value)

    def _value(self, name: str) -> Any:
        field = self.fields[name]
        if isinstance(field, QComboBox):
            return field.currentData()
        return field.text() if isinstance(field, QLineEdit) else field.value()

    def _chosen(self, name: str) -> None:
        self.settings.set(name, self._value(name))

    def _combo(self, name: str, title: str, items: list[tuple[str, Any]], meaning: str) -> QComboBox:
        self.fields[name] = combo = controls.combo(title, items, partial(self._chosen, name), meaning)
        return combo

    def _spin(self, name: str, title: str, lowest: int, highest: int, meaning: str) -> QSpinBox:
        self.fields[name] = spin = controls.spin(title, lowest, highest, 0, partial(self._chosen, name), meaning)
        return spin

    def constellation(self) -> QComboBox:
        items = [(x.title, x.name) for x in CONSTELLATIONS.values()]
        return self._combo("constellation", "Constellation", items, "The points that each symbol may take.")

    def receivers(self) -> QComboBox:
        items = [(counted(i, "receiver"), i) for i in range(1, settings.MAX_RECEIVE + 1)]
        return self._combo("receive", "Receive antennas", items, "The number of receive antennas.")

    def plotted(self) -> QComboBox:
        return self._combo("plotted", "Plot", [(x, name) for name, x in PLOTS.items()], "What the plot shows.")

    def axis(self) -> QComboBox:
        meaning = "SNR is per receive antenna. Eb/N0 is the SNR over the bits of a time slot."
        return self._combo("per_bit", "Against", [("SNR (dB)", False), ("Eb/N0 (dB)", True)], meaning)

    def points(self) -> QLineEdit:
        self.fields["points"] = line = QLineEdit()
        controls.named(line, "Points", "first:last:step in dB, or values with commas between them.")
        line.setFixedWidth(_POINTS_WIDTH)
        line.textChanged.connect(lambda: self._chosen("points"))
        return line

    def received_snr(self) -> QSpinBox:
        spin = self._spin("received_snr", "SNR", settings.LOWEST_DB, settings.HIGHEST_DB, "At each receiver.")
        spin.setSuffix(" dB")
        return spin

    def more(self, stopping: bool) -> QPushButton:
        """Put the detector and the channel in a form that drops down; and, if asked for, when a point stops."""

        @cache
        def form() -> QWidgetAction:
            action = QWidgetAction(button)  # the button owns it, so it outlasts the clearing of the menu
            action.setDefaultWidget(controls.container(self._form(stopping)))
            self.follow()
            return action

        meaning = "The detector, the fading and the channel estimate."
        button = controls.menu_button("Settings", lambda menu: menu.addAction(form()), meaning)
        return button

    def _form(self, stopping: bool) -> QFormLayout:
        detectors = [(title[0].upper() + title[1:], name) for name, title in settings.DETECTORS.items()]
        rows: list[QWidget] = [self._combo("detector", "Detector", detectors, "How the symbols are decided.")]
        for name, title, highest, step, meaning in _FADING:
            box = QDoubleSpinBox(decimals=4 if name == "estimate_error" else 2, maximum=highest, singleStep=step)
            controls.named(box, title, meaning)
            box.setKeyboardTracking(False)
            box.valueChanged.connect(lambda _, name=name: self._chosen(name))
            self.fields[name] = box
            rows.append(box)
        if stopping:
            shares = [(f"±{share:.0%}", share) for share in _PRECISIONS]
            bits = [(f"{text} bits", float(10**power)) for power, text in _BITS.items()]
            rows += [
                self._combo("precision", "Stop a point at", shares, "Half the 95% interval of its bit errors."),
                self._combo("most_bits", "Or else after", bits, "More bits reach lower error rates."),
                self._spin("seed", "Seed", 0, HIGHEST_SEED, "The same seed gives the same counts."),
            ]
        form = QFormLayout()
        for row in rows:
            form.addRow(row.accessibleName(), row)
        return form
