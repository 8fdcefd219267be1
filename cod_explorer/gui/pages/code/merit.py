"""The figures of merit of the current design, which stand beside the curves."""

from collections.abc import Iterator
from contextlib import suppress
from functools import partial
from html import escape
from typing import NamedTuple

import numpy as np
from PySide6.QtCore import QEvent, QObject, Qt, QTimer, Signal
from PySide6.QtGui import QHelpEvent, QPalette
from PySide6.QtWidgets import QPushButton, QToolTip, QWidget

from cod_explorer.formats.plot_tables import Table
from cod_explorer.gui.glossary import TERMS
from cod_explorer.gui.pages.code.link_settings import INFORMATION, RATE, LinkSettings
from cod_explorer.gui.pages.code.paragraphs import ColouredParagraphs, coloured
from cod_explorer.gui.pages.code.rate import why_above
from cod_explorer.gui.state.jobs import Stopped
from cod_explorer.gui.state.workspace import Workspace
from cod_explorer.gui.widgets import controls
from cod_explorer.gui.widgets.elided_label import ElidedLabel
from cod_explorer.gui.widgets.look import look
from cod_explorer.gui.widgets.plot.chart import Axis, Chart, Series
from cod_explorer.gui.widgets.text_views import FittedText
from cod_explorer.model.core.design import Design, Kind
from cod_explorer.model.core.errors import DesignError
from cod_explorer.model.core.phrases import counted
from cod_explorer.model.link import distance
from cod_explorer.model.link.code import Code, as_meant
from cod_explorer.model.link.information import Information, information
from cod_explorer.model.link.measure import USUAL_SNR, Merit, merit, with_worst
from cod_explorer.model.link.metrics import Metrics, metrics
from cod_explorer.model.link.settings import Link
from cod_explorer.model.verify.check import check
from cod_explorer.wording import describe_link
from cod_explorer.wording.describe_link import Figure

_SNRS = np.arange(-4.0, 31, 2)  # dB
_NEARLY_ALL = 0.999  # a larger share of zeros would be rounded to all entries
_PATIENCE_MS = 80  # for which the last figures stay, so that quick work does not flicker
_JOB = "figures of merit"


class Measured(NamedTuple):
    """What is known of a design. One that is too large to send has its metrics, and an obstacle."""

    design: Design
    metrics: Metrics
    above: str  # how its rate comes to lie above a bound
    obstacle: str = ""
    code: Code | None = None
    merit: Merit | None = None
    information: Information | None = None
    is_final: bool = True


def _stages(design: Design, link: Link) -> Iterator[Measured]:
    """Search quickly first, so that the figures follow the typing; then thoroughly, if that adds anything."""
    with suppress(DesignError):  # it is too large to be a code, which is said below
        design = as_meant(design)
    sizes = metrics(design, link.alphabet)
    basic = Measured(design, sizes, why_above(design, sizes.rate, check(design)))
    try:
        code = Code(design, link.alphabet)
    except DesignError as error:
        yield basic._replace(obstacle=str(error))
        return
    carried = information(code, link.receive, _SNRS)
    found = merit(code, link.receive, distance.worst_difference(code, distance.QUICK), carried, USUAL_SNR)
    basic = basic._replace(code=code, information=carried)
    yield basic._replace(merit=found, is_final=found.complete)
    if not found.complete:
        yield basic._replace(merit=with_worst(found, code, distance.worst_difference(code)))


def _figures(found: Measured, link: Link) -> list[Figure]:
    """List the figures. The rate comes first, and the mutual information last if there is one."""
    sizes, real = found.metrics, "" if found.design.kind is Kind.COD else "Two real variables count as one symbol."
    if found.merit:
        rate, *rest = describe_link.figures(found.merit, searching=not found.is_final)
    else:
        peak = f"{describe_link.number(sizes.peak_to_average)} ({sizes.decibels:.2f} dB)"
        worst = f"At the worst antenna, over all {link.alphabet.title} symbols."
        rate, rest = Figure("Rate", str(sizes.rate), ""), [Figure("Peak-to-average power", peak, worst)]
    zeros = f"{sizes.zero_share:.1%}" if sizes.zero_share <= _NEARLY_ALL else f"over {_NEARLY_ALL:.1%}"
    return [
        rate._replace(remark=" ".join(filter(None, [TERMS["Rate"], real, rate.remark, found.above]))),
        Figure("Delay", counted(sizes.delay, "time slot"), TERMS["Delay"]),
        Figure("Zeros", zeros, "The share of entries in which an antenna is silent."),
        *rest,
    ]


def information_chart(name: str, found: Measured) -> Chart:
    carried, axes = found.information, (Axis("SNR (dB)"), Axis("bits per time slot", reaches=(0,)))
    if not (carried and found.merit):
        return Chart(*axes)
    series = [
        Series("capacity", carried.snr, carried.capacity, "faint", "dashed"),
        Series(name, carried.snr, carried.code, 0, mark="circle", size=5),
    ]
    caption = f"Gaussian symbols, Rayleigh fading, {counted(found.merit.receive, 'receiver')}"
    return Chart(*axes, series, caption=caption, legend_inside=True, caveats=found.merit.notes)


def information_table(name: str, found: Measured) -> Table:
    carried = found.information
    assert carried and found.merit and found.code
    columns = {"snr": carried.snr, "mutual_information": carried.code, "margin": carried.margin}
    lists = {key: values.tolist() for key, values in (columns | {"capacity": carried.capacity}).items()}
    settings = {"receive": found.merit.receive, "sampled_channels": carried.channels}
    return Table(name, found.code.design, settings, **lists)


class MeritPanel(QWidget):
    changed = Signal()

    def __init__(self, workspace: Workspace, as_complex: QPushButton) -> None:
        super().__init__()
        self.workspace, self.settings = workspace, LinkSettings.of(workspace)
        self.found: Measured | None = None
        self.figures: list[Figure] = []
        self._asked: tuple[Design | None, str, int] = None, "", 0
        self._message = ""
        self._patience = QTimer(self, singleShot=True, interval=_PATIENCE_MS)
        self._patience.timeout.connect(lambda: self._show(None, "Working…"))
        self.subject, self.notes = ElidedLabel(1), ColouredParagraphs("Notes on the figures")
        self.subject.setForegroundRole(QPalette.ColorRole.PlaceholderText)
        self.explain = controls.button("Explain", self._write, "Say what each figure means.", "link")
        self.explain.setCheckable(True)
        self.table = controls.text_view("Figures of merit", FittedText())
        self.table.setFocusPolicy(Qt.FocusPolicy.ClickFocus)
        self.table.anchorClicked.connect(lambda url: self.settings.set("plotted", url.toString()))
        self.table.viewport().installEventFilter(self)
        self.again = controls.button("Try again", self._measure)
        self.turn = controls.button(
            "Seek full diversity",
            partial(workspace.view_wanted.emit, "Code", "Sweep"),
            "Sweep a turn of some symbols, and see whether it gives a coding gain.",
        )
        head = controls.row(controls.heading("Figures of merit"), (self.subject, 1), self.explain)
        buttons = controls.column(*(controls.row(x, None) for x in (self.turn, as_complex, self.again)))
        self.setLayout(column := controls.column(head, self.table, self.notes, buttons))
        column.setSpacing(controls.GAP // 2)
        look().changed.connect(self._write)

    def follow(self, design: Design | None, message: str) -> None:
        """Measure this design, unless that has been done. With none, show the message."""
        link, document = self.settings.link, self.workspace.current
        self.subject.show_text(document.name if document else "")
        if design is None or design is not self._asked[0] or (link.constellation, link.receive) != self._asked[1:]:
            self._asked = design, link.constellation, link.receive
            self.workspace.jobs.drop(_JOB)
            self._measure() if design else self._show(None, message)

    def _measure(self) -> None:
        assert self._asked[0]
        self.found, work = None, partial(_stages, self._asked[0], self.settings.link)
        self.workspace.jobs.start(_JOB, "Measuring", work, self._show, self._failed)
        self._patience.start()

    def _failed(self, error: DesignError) -> None:
        self._show(None, str(error))
        self.again.setVisible(isinstance(error, Stopped))

    def _show(self, found: Measured | None, message: str = "") -> None:
        self._patience.stop()
        self.found, self._message = found, found.obstacle if found else message
        self.figures = _figures(found, self.settings.link) if found else []
        code, best = (found.code, found.merit) if found else (None, None)
        may_gain = code and best and best.rank < code.antennas <= code.slots and code.real_variables > 1
        self.turn.setVisible(bool(may_gain))
        self.again.hide()
        self._write()
        self.changed.emit()

    def _write(self) -> None:
        best = self.found.merit if self.found else None
        plots = {0: (RATE, "bounds")} | ({len(self.figures) - 1: (INFORMATION, "plot")} if best else {})
        rows = []
        for index, (name, value, remark) in enumerate(self.figures):
            link = ' &nbsp;<a href="{}">{}</a>'.format(*plots[index]) if index in plots else ""
            label = escape(name) if self.explain.isChecked() else coloured(name, "faint")
            rows.append(
                f'<tr><td style="padding: 3px 12px 0 0; white-space: nowrap">{label}</td>'
                f'<td width="100%" style="padding-top: 3px">{escape(value)}{link}</td></tr>'
            )
            if self.explain.isChecked():
                rows.append(
                    f'<tr><td colspan="2" style="padding-bottom: 6px">{coloured(remark, "faint")}</td></tr>'
                )
        self.table.setHtml(f'<table cellspacing="0" width="100%">{"".join(rows)}</table>')
        self.table.setVisible(bool(rows))
        self.explain.setVisible(bool(rows))
        notes = [(note, "unsure") for note in (best.notes if best else ())]
        method = ""
        if best and self.found and not self.explain.isChecked():
            method = describe_link.search_method(best, searching=not self.found.is_final)
        self.notes.say([(self._message, "faint"), (method, "faint"), *notes])

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        """Show a figure's remark under the pointer."""
        if event.type() != QEvent.Type.ToolTip or not isinstance(event, QHelpEvent):
            return False
        cursor = self.table.cursorForPosition(event.pos())
        if (table := cursor.currentTable()) and not self.explain.isChecked():
            QToolTip.showText(event.globalPos(), controls.tip(self.figures[table.cellAt(cursor).row()].remark))
        return True
