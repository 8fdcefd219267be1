"""The one view of the Sizes page: the fields of a size, the map of sizes, and the answer beside it."""

from functools import partial

from PySide6.QtCore import QSignalBlocker
from PySide6.QtGui import QPalette, QShowEvent

from cod_explorer.gui.dialogs import prompts
from cod_explorer.gui.drawing.figure import Figure
from cod_explorer.gui.pages.base import MARGIN, View
from cod_explorer.gui.pages.sizes.answer import AnswerPanel
from cod_explorer.gui.pages.sizes.size_fields import Size, SizeFields
from cod_explorer.gui.pages.sizes.size_map import SizeMap
from cod_explorer.gui.state.jobs import Stopped
from cod_explorer.gui.state.workspace import Workspace
from cod_explorer.gui.widgets import controls
from cod_explorer.gui.widgets.elided_label import ElidedLabel
from cod_explorer.gui.widgets.flow_layout import captioned
from cod_explorer.model.core import limits
from cod_explorer.model.core.design import Kind
from cod_explorer.model.core.errors import DesignError
from cod_explorer.model.search.size_table import SizeTable, known, size_table

_FIRST = Size(Kind.COD, 15, 5, 10)  # where the page starts if it has no design to start from
_MOST_ANTENNAS = 64  # of a map, beyond which one takes too long to work out
_SPAN = 19  # time slots beyond the square that the map shows unasked
_ANSWER_WIDTHS, _GUTTER = (324, 480), 20
_BEYOND = f"The map goes up to {_MOST_ANTENNAS} antennas."
_FACTS = """\
<p><b>Square designs are settled.</b> A COD [n, n, k] exists just if 2<sup>k−1</sup> divides n, and so does an
HOD in 2k or 2k − 1 variables. An OD exists just if k ≤ ρ(n), the Hurwitz–Radon number. Square designs are of one
<i>class</i> if unitary matrices U and V turn one into the other.</p>
<p><b>Nonsquare designs are not.</b> Wang and Xia: a COD with <nobr>n &gt; 2</nobr> has k/p ≤ 3/4, whatever its
entries. Liang: one <i>without linear combinations</i> has <nobr>k/p ≤ (m + 1)/(2m),</nobr> where
<nobr>m = ⌈n/2⌉.</nobr> Hopf: an OD needs the binomial coefficients C(p, i) to be even for
<nobr>p − k &lt; i &lt; n.</nobr></p>
<p><b>Two conjectures, both unproved and not used here:</b> that every size of COD is reached without linear
combinations, and that every size of OD over ℂ is reached over the integers.</p>
<p><b>“Not known” means to this program.</b> The literature settles some more sizes.</p>"""


class SizesView(View):
    title = "Sizes"
    meaning = "Which sizes exist, which are ruled out, and a search for the rest."

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self._design_size: Size | None = None
        self._followed: object = None  # the document and its size, when the page last looked
        self._mapped: object = None  # what the map that is shown, or under way, was asked for
        self._asked: object = None  # the same for the answer
        self.fields, self.map, self.panel = SizeFields(), SizeMap(), AnswerPanel(workspace)
        self.fields.show_size(_FIRST)
        self.reach = controls.spin("Time slots on the map", 1, limits.SEARCH_ROWS, 1 + _SPAN, self._draw_map)
        self.reach.setKeyboardTracking(False)
        self.hint = ElidedLabel(lines=1)
        self.hint.setForegroundRole(QPalette.ColorRole.PlaceholderText)
        self.yours = controls.button("Your design's size", self._choose_design_size, manner="link")
        self.retry = controls.button("Try again", self._retry, manner="link")
        self.retry.hide()
        facts = partial(prompts.show_page, self, "What Is Known", _FACTS, 520, 330)
        self.facts = controls.button("What is known", facts, "The theorems and the conjectures.", "link")
        self.export = controls.tool("export", "Export the map", self._export, "Export the map as a figure.")
        reach = captioned("Time slots up to", self.reach)
        head = controls.row(self.fields.kind, self.retry, (self.hint, 1), reach, self.export)
        chart = controls.column(self.fields, controls.rule(), head, (self.map, 1))
        side = controls.container(controls.column((self.panel, 1), controls.row(self.facts, self.yours, None)))
        side.setMinimumWidth(_ANSWER_WIDTHS[0])
        side.setMaximumWidth(_ANSWER_WIDTHS[1])
        whole = controls.row((chart, 2), (side, 1), margin=MARGIN)
        whole.setSpacing(_GUTTER)
        self.setLayout(whole)
        self.fields.changed.connect(self._take_size)
        self.map.picked.connect(self.choose)
        self.map.activated.connect(self.panel.act)
        self.panel.size_wanted.connect(self.choose)
        workspace.changed.connect(self._follow)

    def choose(self, size: Size) -> None:
        self.fields.show_size(size)
        self._take_size()

    def showEvent(self, event: QShowEvent) -> None:
        self._follow()

    def _follow(self) -> None:
        """Turn to the design's size when that or the tab changes, if it has a map and no search is on show."""
        if not self.isVisible():
            return
        document = self.workspace.current
        design = document.analysis.design if document and document.analysis else None
        if design or not document:
            size = Size(design.kind, *design.size) if design and design.variables else None
            followed = document and document.id, size
            is_new, self._followed, self._design_size = followed != self._followed, followed, size
            is_watching = self.panel.job.is_running and self.panel.searched == self.fields.chosen
            if size and is_new and size.n <= _MOST_ANTENNAS and not is_watching:
                return self.choose(size)
        if self._asked is None:
            return self._take_size()
        self._refresh()

    def _choose_design_size(self) -> None:
        if self._design_size:
            self.choose(self._design_size)

    def _take_size(self) -> None:
        """Let the map reach the size. For another number of antennas it starts as narrow as it can again."""
        size = self.fields.chosen
        if size.n <= _MOST_ANTENNAS:
            with QSignalBlocker(self.reach):
                least = self.reach.value() if size.n == self.reach.minimum() else size.n + _SPAN
                self.reach.setMinimum(size.n)
                self.reach.setValue(max(least, size.p) if size.p <= limits.SEARCH_ROWS else least)
        self._refresh()

    def _refresh(self) -> None:
        size = self.fields.chosen
        self.map.mark(size, self._design_size)
        self.yours.setVisible(self._design_size not in (None, size))
        self._answer()
        self._draw_map()
        self._show_hint()

    def _retry(self) -> None:
        self._asked = self._mapped = None
        self.retry.hide()
        self._refresh()

    def _answer(self) -> None:
        size, finds, jobs = self.fields.chosen, self.workspace.finds, self.workspace.jobs
        if self._asked == (asked := (size, len(finds))):
            return
        self._asked = asked

        def failed(error: DesignError) -> None:
            self.panel.show_answer(size, None, str(error))
            self.retry.setVisible(isinstance(error, Stopped))

        is_map_current = self._mapped == self._map_wanted() and not self.map.message
        if is_map_current and self.map.size_table and (spot := self.map.spot_of(size)):
            jobs.drop((self, "answer"))
            return self.panel.show_answer(size, self.map.size_table.answers[spot])
        work, show = partial(known, *size, finds), partial(self.panel.show_answer, size)
        jobs.start(
            (self, "answer"), "Looking up the size", work, show, failed, quick=self.panel.chosen is not None
        )
        if self.panel.chosen != size:
            show(None)

    def _map_wanted(self) -> object:
        size = self.fields.chosen
        return size.kind, size.n, self.reach.value(), len(self.workspace.finds)

    def _draw_map(self) -> None:
        size, finds, jobs = self.fields.chosen, self.workspace.finds, self.workspace.jobs
        if self._mapped == (wanted := self._map_wanted()):
            return
        self._mapped = wanted
        self.retry.hide()
        self.reach.setEnabled(size.n <= _MOST_ANTENNAS)
        if size.n > _MOST_ANTENNAS:
            jobs.drop((self, "map"))
            return self._show_map(None, _BEYOND)
        self._show_map(self.map.size_table, "Working out the map…")
        work = partial(size_table, size.kind, size.n, self.reach.value(), finds)
        jobs.start((self, "map"), "Working out the map", work, self._show_map, self._map_failed)

    def _show_map(self, chart: SizeTable | None, message: str = "") -> None:
        self.map.show_table(chart, message)
        controls.enable_unless(self.export, message)
        self._show_hint()

    def _show_hint(self) -> None:
        hint = "click a size" if self.map.spot_of(self.fields.chosen) else "that size is off this map"
        self.hint.show_text("" if self.map.message else hint)

    def _map_failed(self, error: DesignError) -> None:
        self._show_map(None, str(error))
        self.retry.show()

    def figure(self) -> Figure | None:
        from cod_explorer.gui.pages.sizes.map_figure import MapFigure

        return MapFigure(self.map.size_table) if self.map.size_table and not self.map.message else None

    def _export(self) -> None:
        self.workspace.figure_wanted.emit(self.figure())
