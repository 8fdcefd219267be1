"""The bar that generates a design of any family. Every change shows at once, unless the design is very large."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from PySide6.QtWidgets import QFrame, QMenu, QSpinBox

from cod_explorer.gui.glossary import TERMS
from cod_explorer.gui.state.workspace import Workspace
from cod_explorer.gui.widgets import controls
from cod_explorer.gui.widgets.flow_layout import FlowLayout, captioned
from cod_explorer.model.construct.canonical import block_name, class_count, has_minus_block, sum_name
from cod_explorer.model.construct.families import KINDS, Request
from cod_explorer.model.construct.scramble import HADAMARD, SIGNED, UNITARY
from cod_explorer.model.core.design import Design
from cod_explorer.model.core.errors import DesignError

_FAMILIES = {  # the name, and what its one number counts
    "cod": ("Square COD", "Variables"),
    "hod": ("Square HOD", "Variables"),
    "real": ("Real square OD", "Side"),
    "max-rate": ("Maximal rate", "Antennas"),
    "half-rate": ("Rate 1/2", "Antennas"),
    "low-delay": ("Low delay", "Antennas"),
}
SCRAMBLES = {  # the name in this bar, and in the Design menu
    SIGNED: ("Signed permutation", "By Signed Permutations"),
    HADAMARD: ("Hadamard mix", "By a Hadamard Mix"),
    UNITARY: ("Random unitary", "By Random Unitaries"),
}
FIRST_REQUEST = Request("cod", 3, 1, 1, SIGNED, 1)
_USUAL_NUMBERS = 4, 9  # one of which suits every family
_LISTED = 200  # classes
_LIVE_ROWS, _LIVE_DENSE_ROWS = 4096, 256  # a larger design waits for a click
_MOST = 999_999
_BOX_WIDTH = 58
_JOB = "generate"


class GenerateBar(QFrame):
    def __init__(self, workspace: Workspace, hide: Callable[[], object]) -> None:
        super().__init__()
        self.workspace, changed = workspace, self._changed
        self._is_following = False  # whether the controls are being set by the program
        self._shown: object = None  # the document whose request they were last set to
        self._has_no_design = False  # whether the last design has been closed
        self.setObjectName("card")
        families = [(name, family) for family, (name, _) in _FAMILIES.items()]
        self.family = controls.combo("Family", families, self._change_family, "The kind of design to build.")
        self.number = controls.spin("Variables or columns", 1, _MOST, 1, changed)
        self.n1 = controls.spin("Count of plain blocks, n₁", 0, _MOST, 1, changed, TERMS["Block"])
        self.n2 = controls.spin("Count of conjugate blocks, n₂", 0, _MOST, 1, changed, TERMS["Block"])
        self.classes = controls.menu_button("Classes", self._list_classes, TERMS["Class (n₁, n₂)"])
        scrambles = [("None", None), *((name, method) for method, (name, _) in SCRAMBLES.items())]
        self.scramble = controls.combo("Scramble", scrambles, changed, TERMS["Scramble"])
        self.seed = controls.spin("Seed", 0, 2**31 - 1, 1, changed, TERMS["Seed"])
        self.again = controls.tool(
            "again", "Scramble again", self.seed.stepUp, "Scramble again, with the next seed."
        )
        self.go = controls.button(
            "", self.generate, "Build this design. A large one takes a moment, so it waits for this click.", "main"
        )
        self.obstacle = controls.label(wrap=True, faint=True)
        self.captions = {box: controls.label(faint=True) for box in (self.number, self.n1, self.n2)}
        self.groups = {box: captioned(caption, box) for box, caption in self.captions.items()}
        seed = controls.container(controls.row(controls.label("Seed", faint=True), self.seed, self.again))
        self.groups[self.seed] = seed
        number, n1, n2, _ = self.groups.values()
        parts = self.family, number, n1, n2, self.classes, captioned("Scramble", self.scramble), seed
        layout = controls.row(controls.heading("Generate"), (FlowLayout(*parts, self.go, gap=12), 1))
        self.fold = controls.tool("up", "Hide Generate", hide, "Hide this bar, to give the pictures more room.")
        layout.addWidget(self.fold)
        layout.setSpacing(12)
        whole = controls.column(layout, self.obstacle)
        whole.setContentsMargins(12, 6, 6, 6)
        self.setLayout(whole)
        self.show_request(FIRST_REQUEST)
        workspace.changed.connect(self._follow)

    def request(self) -> Request:
        family, number = self.family.currentData(), self.number.value()
        n2 = self.n2.value() if has_minus_block(KINDS[family], number) else 0
        return Request(family, number, self.n1.value(), n2, self.scramble.currentData(), self.seed.value())

    def show_request(self, request: Request) -> None:
        """Set the controls, without generating anything."""
        self._is_following = True
        self.family.setCurrentIndex(self.family.findData(request.family))
        self.scramble.setCurrentIndex(max(0, self.scramble.findData(request.scramble)))
        for box, value in zip(self.groups, (request.number, request.n1, request.n2, request.seed)):
            box.setValue(value)
        self._is_following = False
        self._describe(self.request())

    def generate(self) -> None:
        request, workspace = self.request(), self.workspace
        self.go.hide()

        def done(design: Design) -> None:
            self._shown = None
            workspace.show_generated(request, design)

        workspace.jobs.start(_JOB, "Generating", request.build, done, workspace.fail, quick=True)

    def _follow(self) -> None:
        """Show how the current design was generated, if it was. With no design open, offer the bar's own."""
        document = self.workspace.current
        if self._has_no_design != (document is None):
            self._has_no_design = document is None
            self._describe(self.request())
        if document is not self._shown:
            is_switch, self._shown = self._shown is not None, document
            if document and document.request and is_switch:
                self.show_request(document.request)

    def _change_family(self) -> None:
        """Take another family, with a number that suits it.

        A number that suited one family may be too small for the next, or make it huge.
        """
        if not self._is_following:
            request = self.request()
            tries = (
                replace(request, number=number, n1=max(request.n1, 1))
                for number in (request.number, *_USUAL_NUMBERS)
            )
            self.show_request(next((x for x in tries if _is_live(x)), request))
            self._changed()

    def _changed(self) -> None:
        if not self._is_following:
            self.workspace.jobs.drop(_JOB)
            self._describe(request := self.request(), is_asked=True)
            if _is_live(request):
                self.generate()

    def _describe(self, request: Request, is_asked: bool = False) -> None:
        kind, is_square = KINDS[request.family], request.family in ("cod", "hod")
        block, has_minus = block_name(kind, request.number), is_square and has_minus_block(kind, request.number)
        texts = _FAMILIES[request.family][1], f"{block} blocks", f"{block}⁻ blocks"
        for caption, text in zip(self.captions.values(), texts):
            caption.setText(text)
        for (box, group), is_shown in zip(
            self.groups.items(), (True, is_square, has_minus, bool(request.scramble))
        ):
            group.setVisible(is_shown)
            box.setFixedWidth(_width_of(box))
        self.classes.setVisible(has_minus)
        try:
            p, n, _ = request.size()
            waits = self._has_no_design or (is_asked and not _is_live(request))
            offer, obstacle = [f"Generate {p:,} × {n:,}"] if waits else [], ""
        except DesignError as error:
            offer, obstacle = [], str(error)
        controls.relabel([self.go], offer)
        self.obstacle.setText(obstacle)
        self.obstacle.setVisible(bool(obstacle))

    def _list_classes(self, menu: QMenu) -> None:
        request = self.request()
        kind, blocks = KINDS[request.family], request.n1 + request.n2
        count = class_count(kind, request.number, blocks) if blocks else 0
        first = f"; the first {_LISTED}" if count > _LISTED else ""
        menu.addAction(f"{count:,} classes of this size{first}").setEnabled(False)
        for n2 in range(min(count, _LISTED)):
            text = f"({blocks - n2}, {n2}):  {sum_name(block_name(kind, request.number), blocks - n2, n2)}"
            action = menu.addAction(text, partial(self._take, replace(request, n1=blocks - n2, n2=n2)))
            action.setCheckable(True)
            action.setChecked(n2 == request.n2)

    def _take(self, request: Request) -> None:
        self.show_request(request)
        self._changed()


def _width_of(box: QSpinBox) -> int:
    return _BOX_WIDTH + box.fontMetrics().horizontalAdvance("0") * max(0, len(str(box.value())) - 2)


def _is_live(request: Request) -> bool:
    try:
        rows = request.size()[0]
    except DesignError:
        return False
    return rows <= (_LIVE_DENSE_ROWS if request.scramble == UNITARY else _LIVE_ROWS)
