"""What would mend a design, and what is coupled in one that cannot be mended."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from typing import Literal

import numpy as np

from cod_explorer.model.core import edits, limits
from cod_explorer.model.core.design import Design, Kind
from cod_explorer.model.core.scalars import HALF, Scalar
from cod_explorer.model.core.sparse import Cell
from cod_explorer.model.core.store import column_squares
from cod_explorer.model.verify.check import check
from cod_explorer.model.verify.joint_repairs import JointRepair, smallest_repairs
from cod_explorer.model.verify.repairs import Repair, repairs
from cod_explorer.model.verify.report import Report
from cod_explorer.model.verify.snap import worth_offering
from cod_explorer.model.verify.weights import reweighed

Remedy = Literal["transpose", "real", "hermitian", "bilinear", "rescale", "reweigh", "snap", "parts", "trim"]
Fix = Remedy | Repair | JointRepair  # to an orthogonal design
# The note on a design that came as arrays, which could have been meant in another way.
READ_AS_CONJUGATES = "A and B were read as Σ z·A + z*·B."
_MAX_TERMS_TO_REREAD = 300_000
_MAX_WRONG_TO_GROUP = 100_000


@dataclass(frozen=True, eq=False)
class Diagnosis:
    """A diagnosis holds the ways to mend a design, and the groups that its wrong products join."""

    repairs: list[Repair]
    remedies: dict[Remedy, Design]  # each has passed the check
    column_groups: list[list[int]]  # columns of different groups are orthogonal
    variable_groups: list[list[int]]  # no wrong product holds variables of two groups
    transpose_is_orthogonal: bool
    snapped_values: dict[Scalar, Scalar]  # what the remedy "snap" makes of each decimal
    far_fetched: set[Remedy]  # less likely than a typo
    joint_repairs: list[JointRepair] = field(default_factory=list)  # several cells, or one and the transpose

    @property
    def fixes(self) -> list[Fix]:
        """List the likeliest first: another reading of what is written, then a typo, and last the far-fetched."""
        readings = [name for name in self.remedies if name not in self.far_fetched]
        rest = [name for name in self.remedies if name in self.far_fetched]
        return [*readings, *self.repairs, *self.joint_repairs, *rest]

    @property
    def suspect_cells(self) -> list[Cell]:
        """List each cell that alone would mend the design, or else those of the first joint repair."""
        if self.repairs or self.is_quasi_orthogonal:
            return [repair.cell for repair in self.repairs]
        return [change.cell for repair in self.joint_repairs[:1] for change in repair.changes]

    @property
    def is_quasi_orthogonal(self) -> bool:
        """Tell whether every variable is coupled to another, in two groups or more, and no slip explains it."""
        return len(self.variable_groups) > 1 and min(map(len, self.variable_groups)) > 1 and not self.has_slip

    @property
    def has_slip(self) -> bool:
        """Tell whether another reading or a few typos explain the failure. Dropping a variable does not."""
        has_typos = self.repairs or any(not repair.dropped for repair in self.joint_repairs)
        return bool(has_typos or self.remedies.keys() - self.far_fetched)


def diagnose(design: Design) -> Diagnosis:
    """Find all that would mend the design, including the repairs of several cells, which take the longest."""
    return with_joint_repairs(design, quick_diagnosis(design))


def with_joint_repairs(design: Design, diagnosis: Diagnosis) -> Diagnosis:
    """Add the search for several typos, which may take a second. If it finds none, the object is the same."""
    if diagnosis.repairs or not (found := smallest_repairs(design)):
        return diagnosis
    if len(found[0].changes) == 1 and not found[0].transposed:
        return replace(diagnosis, repairs=[repair.changes[0] for repair in found])
    return replace(diagnosis, joint_repairs=found)


def quick_diagnosis(design: Design) -> Diagnosis:
    """Find all that would mend the design, but for the joint repairs."""
    report, found = check(design), repairs(design)
    remedies = {name: result for name, result in _remedies(design, report) if check(result).orthogonal}
    if snapping := worth_offering(design, report.verdict):
        remedies["snap"] = snapping.design
    columns, variables = ([], []) if found else _coupled_groups(design, report)
    # A square matrix with orthonormal columns has orthonormal rows; a tall one cannot have them.
    transposable = report.orthogonal if design.is_square else "transpose" in remedies
    far_fetched: set[Remedy] = {"rescale"}
    if "reweigh" in remedies and (
        found or snapping or np.ptp(np.asarray(report.weights), axis=0).max() > report.tolerance
    ):
        far_fetched.add("reweigh")  # weights that are meant are the same in every column
    if "real" in remedies and design.store.used_slots()[1::2].any():  # who writes conjugates means them
        far_fetched.add("real")
    snapped = snapping.values if snapping else {}
    return Diagnosis(found, remedies, columns, variables, transposable, snapped, far_fetched)


def _coupled_groups(design: Design, report: Report) -> tuple[list[list[int]], list[list[int]]]:
    """Group the columns, and the variables, that wrong products join. A grouping that says nothing is empty."""
    _, n, k = design.size
    if report.verdict != "not-orthogonal" or not report.complete or len(report.wrong) >= _MAX_WRONG_TO_GROUP:
        return [], []
    columns, variables = groups(n, report.wrong), groups(k, report.coupled)
    if 1 < len(columns) < n:
        return columns, variables
    return [], variables if 1 < len(variables) < k else []


def _remedies(design: Design, report: Report) -> Iterator[tuple[Remedy, Design]]:
    """Yield the changes to the whole design that may make it orthogonal, for the caller to check."""
    if report.orthogonal:
        if report.scale != 1:
            yield "rescale", edits.scale(design, report.usual_weight.sqrt().inverse())
        return
    if other := other_reading(design):
        yield "parts", other
    if len(filled := np.unique(column_squares(design.store)[1])) < design.shape[1]:
        yield "trim", edits.take(design, 1, filled)
    if design.shape[0] < design.shape[1]:
        yield "transpose", edits.transpose(design)
    elif report.verdict == "weighted":
        yield "reweigh", reweighed(design)
    elif design.store.terms <= _MAX_TERMS_TO_REREAD:
        if design.kind is Kind.COD:
            yield "real", edits.with_kind(design, Kind.OD if design.store.is_real else Kind.HOD)
        elif not design.store.is_real and design.kind is Kind.OD:
            yield "hermitian", edits.with_kind(design, Kind.HOD)
        elif not design.store.is_real:
            yield "bilinear", edits.with_kind(design, Kind.OD)


def in_parts(design: Design) -> Design:
    """Return the COD Σ Re z·A + i·Im z·B, from Σ z·A + z*·B. Its own arrays are (A + B)/2 and (A − B)/2."""
    images = []
    for variable in range(len(design.variables)):
        plain, starred = Kind.COD.slot(variable), Kind.COD.slot(variable, conjugated=True)
        images += [[(plain, HALF), (starred, HALF)], [(plain, HALF), (starred, -HALF)]]
    return design.but(store=design.store.substituted(images, design.store.slots))


def other_reading(design: Design) -> Design | None:
    """Return what else the arrays A and B could mean, if the design was read from them and is unedited."""
    from_arrays = design.kind is Kind.COD and READ_AS_CONJUGATES in design.notes
    return in_parts(design) if from_arrays and 2 * design.store.terms <= limits.MAX_TERMS else None


def groups(count: int, pairs: np.ndarray) -> list[list[int]]:
    """Return the connected components of a graph, in order."""
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import connected_components

    labels = connected_components(coo_array((np.ones(len(pairs)), pairs.T), (count, count)), directed=False)[1]
    found: dict[int, list[int]] = {}
    for member, label in enumerate(labels.tolist()):
        found.setdefault(label, []).append(member)
    return list(found.values())
