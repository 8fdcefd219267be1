"""Everything that the window shows of every design, worked out in stages on a worker."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from typing import Literal

from cod_explorer.gallery import recognition
from cod_explorer.gallery.catalogue import known_designs
from cod_explorer.gui.drawing import pictures
from cod_explorer.gui.state import blas, equation_edits
from cod_explorer.gui.state.draft import Draft
from cod_explorer.model.core.design import Design
from cod_explorer.model.core.errors import DesignError
from cod_explorer.model.core.phrases import counted
from cod_explorer.model.core.sparse import Cell
from cod_explorer.model.identity.identify import Match
from cod_explorer.model.structure import intertwine
from cod_explorer.model.structure.decompose import Decomposition, decompose, obstacle
from cod_explorer.model.verify.check import check
from cod_explorer.model.verify.diagnosis import Diagnosis, Fix, quick_diagnosis, with_joint_repairs
from cod_explorer.model.verify.report import Report
from cod_explorer.model.verify.weights import combinatorial_type, lacks_variables
from cod_explorer.wording import describe_equations, describe_verdict, verdict_line
from cod_explorer.wording.equation import Equation

_SPLIT_UNASKED, _SPLIT_UNASKED_TERMS = 64, 60_000  # columns, and terms
_LIVE_SIDE, _LIVE_TERMS = 64, 60_000  # up to which the verdict and the blocks come together, and are waited for
_FEW_TERMS = 64  # so few that BLAS starts no thread. The first design is spared the search for its library.
_THREADED_SIDE = 256  # from which threads pay
_FORMULAS, _LONG_FORMULAS = 12, 3  # wrong entries that are spelled out
_LONG_FROM = 2000  # terms of a design whose formulas are long and slow to work out
_FEW_WRONG = 1 / 3  # the share of the products of columns up to which a failure looks like a slip
Tone = Literal["good", "unsure", "bad", "calm"]  # each is a role of the theme


@dataclass(frozen=True, eq=False)
class Analysis:
    design: Design
    report: Report | None = None
    problem: str = ""  # why there is no report
    line: verdict_line.Line | None = None
    is_sound: bool = False  # orthogonal, or a weighted design that has a name
    has_orthogonal_columns: bool = False
    was_orthogonal: bool = False  # before the edits that led to it
    known_design: str = ""  # if it is not sound: the design of the gallery that it is, entry for entry
    # The second stage.
    row: pictures.Row = field(default_factory=list)
    caption: str = ""  # on U, the blocks and V, or on why there are none
    equation: Equation | None = None
    can_split: bool = False  # whether a split was left undone
    # The third. A fourth follows if there are joint repairs to add to the diagnosis.
    diagnosis: Diagnosis | None = None
    findings: list[str] = field(default_factory=list)
    formulas: list[str] = field(default_factory=list)  # of the first wrong entries
    # The last.
    matches: list[Match] = field(default_factory=list)  # in the gallery

    @property
    def tone(self) -> Tone:
        """Choose the colour of the verdict.

        Only a probable mistake is "bad". A code that is not meant to be orthogonal is "calm".
        """
        if self.report is None:
            return "bad" if self.design.unparsed else "calm"
        if self.is_sound:
            return "good"
        if self.known_as and not (self.was_orthogonal or self.report.verdict == "weighted"):
            return "calm"
        if self.has_orthogonal_columns or self.report.rounding_may_explain:
            return "unsure"
        if self.was_orthogonal or (self.diagnosis and self.diagnosis.has_slip):
            return "bad"
        p, n = self.design.shape
        is_nearly_right = p >= n and len(self.report.wrong) < _FEW_WRONG * n * (n - 1) / 2
        return "bad" if is_nearly_right and self.diagnosis and not self.diagnosis.is_quasi_orthogonal else "calm"

    @property
    def known_as(self) -> str:
        """Name the design of the gallery that it matches the right way round and whole, if there is one."""
        return self.known_design or next((x.name for x in self.matches if not (x.transposed or x.left_out)), "")

    @property
    def likeliest_fix(self) -> Fix | None:
        """Give the likeliest way to mend or tidy it. None is urged on a code that is meant as it is."""
        return self.diagnosis.fixes[0] if self.diagnosis and self.diagnosis.fixes and self.tone != "calm" else None

    @property
    def suspect_cells(self) -> list[Cell]:
        is_in_doubt = self.report is not None and self.report.rounding_may_explain
        return (
            self.diagnosis.suspect_cells
            if self.diagnosis and self.tone in ("bad", "unsure") and not is_in_doubt
            else []
        )

    @property
    def decomposition(self) -> Decomposition | None:
        factors = self.equation.factors if self.equation else None
        return factors if isinstance(factors, Decomposition) else None


def is_live(design: Design) -> bool:
    return max(design.shape) <= _LIVE_SIDE and design.store.terms <= _LIVE_TERMS


def analyse(draft: Draft, split_anyway: bool = False) -> Iterator[Analysis]:
    design = draft.build()
    if design.unparsed or not design.variables:
        yield _unfinished(draft, design)
        return
    if design.store.terms > _FEW_TERMS:
        blas.use_threads(is_large=max(design.shape) > _THREADED_SIDE)
    report = check(design)
    analysis = Analysis(
        design,
        report,
        line=verdict_line.line(design, report),
        is_sound=report.orthogonal or bool(combinatorial_type(design)),
        has_orthogonal_columns=report.verdict != "not-orthogonal" or lacks_variables(design),
        was_orthogonal=bool(draft.last_equation and check(draft.last_equation.design)),
    )
    if not (analysis.is_sound or analysis.was_orthogonal):  # a known code must not flash red before it is named
        alike = (x for x in known_designs() if tuple(x.size) == design.size)
        analysis = replace(analysis, known_design=next((x.name for x in alike if x.design == design), ""))
    if not is_live(design):
        yield analysis
    yield (analysis := _with_blocks(analysis, draft.last_equation, split_anyway))
    most = _FORMULAS if design.store.terms < _LONG_FROM else _LONG_FORMULAS
    findings = describe_verdict.findings(design, report)
    formulas = describe_verdict.wrong_entries(design, report, 0 if analysis.has_orthogonal_columns else most)
    diagnosis = _undoing_first(quick_diagnosis(design), draft.last_equation)
    yield (analysis := replace(analysis, findings=findings, formulas=formulas, diagnosis=diagnosis))
    if (fuller := with_joint_repairs(design, diagnosis)) is not diagnosis:
        yield (analysis := replace(analysis, diagnosis=fuller))
    if matches := recognition.identify(design).matches:
        yield replace(analysis, matches=matches)


def _undoing_first(diagnosis: Diagnosis, before: Equation | None) -> Diagnosis:
    """Lead with the repair that puts back what stood there before the edit. Others may mend the design as well."""
    if before is None:
        return diagnosis
    repairs = sorted(diagnosis.repairs, key=lambda repair: repair.entry != before.design.entry(*repair.cell))
    return replace(diagnosis, repairs=repairs)


def _unfinished(draft: Draft, design: Design) -> Analysis:
    problem = "Click a cell and type an entry, such as z1 or -z2*."
    if design.unparsed:
        problem = draft.problem(*min(design.unparsed))
        if len(design.unparsed) > 1:
            problem += f" {counted(len(design.unparsed) - 1, 'other cell')} did not parse either."
    return Analysis(design, problem=problem, caption=problem, row=[("", "O", pictures.of_design(design))])


def _with_blocks(analysis: Analysis, before: Equation | None, split_anyway: bool) -> Analysis:
    design, equation, can_split = analysis.design, None, False
    caption = reason = obstacle(design) or ""
    try:
        if before and analysis.was_orthogonal == bool(analysis.report) and before.design == design:
            equation = replace(before, design=design)
        elif not reason:
            equation = Equation.of(decompose(design))
        elif before and analysis.was_orthogonal and not (analysis.report or split_anyway):
            equation, can_split = equation_edits.damaged(before, design), intertwine.fits(design)
        elif not split_anyway and _is_slow_to_split(design) and intertwine.fits(design):
            can_split = True
        else:
            parts = recognition.split(design)
            equation = Equation.of(parts) if len(parts.blocks) > 1 else None
            caption = f"{reason} {describe_equations.splitting(parts)}"
    except DesignError as error:
        caption = f"{reason} {error}".strip()
    if equation is None:
        return replace(analysis, row=[("", "O", pictures.of_design(design))], caption=caption, can_split=can_split)
    caption = describe_equations.caption(equation)
    return replace(
        analysis, row=pictures.of_equation(equation), caption=caption, equation=equation, can_split=can_split
    )


def _is_slow_to_split(design: Design) -> bool:
    return design.shape[1] > _SPLIT_UNASKED or design.store.terms > _SPLIT_UNASKED_TERMS
