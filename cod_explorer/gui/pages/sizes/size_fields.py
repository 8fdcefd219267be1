"""The fields in which a kind and a size [p, n, k] are set."""

from typing import NamedTuple

from PySide6.QtCore import QSignalBlocker, Signal
from PySide6.QtWidgets import QWidget

from cod_explorer.gui.glossary import TERMS
from cod_explorer.gui.widgets import controls
from cod_explorer.gui.widgets.flow_layout import captioned
from cod_explorer.gui.widgets.formula import Formula
from cod_explorer.model.core.design import Kind
from cod_explorer.wording import describe_search

_KINDS = {Kind.COD: "complex", Kind.HOD: "Hermitian", Kind.OD: "real"}
_FIELDS = (("Time slots", "p", "rows"), ("Antennas", "n", "columns"), ("Variables", "k", "variables"))
_HIGHEST, _FIELD_WIDTH, _BETWEEN_FIELDS = 10**9, 72, 9


class Size(NamedTuple):
    kind: Kind
    p: int
    n: int
    k: int

    @property
    def numbers(self) -> tuple[int, int, int]:
        return self.p, self.n, self.k

    @property
    def name(self) -> str:
        return describe_search.named_size(self.kind, self.numbers)


class SizeFields(QWidget):
    """It lays out the three numbers. Its owner places `kind`, which heads the map."""

    changed = Signal()  # by the user

    def __init__(self) -> None:
        super().__init__()
        kinds = [(f"{kind}, {word}", kind.value) for kind, word in _KINDS.items()]
        self.kind = controls.combo("Kind", kinds, self.changed.emit, " ".join(TERMS[kind] for kind in Kind))
        self.boxes, row = [], controls.row()
        for words, letter, counts in _FIELDS:
            box = controls.spin(f"{words} {letter}", 1, _HIGHEST, 1, self.changed.emit, f"The number of {counts}.")
            box.setFixedWidth(_FIELD_WIDTH)
            symbol = Formula(letter, letter, 16)
            symbol.setFixedWidth(symbol.sizeHint().width())
            caption = controls.row(controls.label(words, faint=True), symbol)
            caption.setSpacing(4)
            row.addWidget(captioned(controls.container(caption), box))
            self.boxes.append(box)
        row.setSpacing(_BETWEEN_FIELDS)
        row.addStretch(1)
        self.setLayout(row)

    @property
    def chosen(self) -> Size:
        return Size(Kind(self.kind.currentData()), *(box.value() for box in self.boxes))

    def show_size(self, size: Size) -> None:
        """Set the fields without emitting `changed`."""
        with QSignalBlocker(self):
            self.kind.setCurrentIndex(self.kind.findData(size.kind.value))
            for box, number in zip(self.boxes, size.numbers):
                box.setValue(number)
