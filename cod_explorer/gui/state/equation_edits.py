"""Keeps U, the blocks and V in their places through an edit.

U and V are not unique, so taking an edited design apart afresh would shuffle the whole picture. These functions
change only what the edit has changed. Each gives an equation that is true of the edited design.
"""

from collections.abc import Callable
from dataclasses import replace
from itertools import groupby

from cod_explorer.gui.state.correspondence import Correspondence
from cod_explorer.model.core import edits
from cod_explorer.model.core.design import Design, Kind
from cod_explorer.model.core.matrix import Factors, Matrix
from cod_explorer.model.core.scalars import ONE
from cod_explorer.model.core.store import is_full, total
from cod_explorer.model.structure.decompose import Decomposition
from cod_explorer.model.structure.split import Split
from cod_explorer.wording.equation import Equation

_MOST_CHANGED = 64  # cells. With more, it is another design and not a damaged one.
_MOST_MIXED = 8  # entries for each row of U or V. With more, a change to one cell spreads over the whole middle.


def with_lines_edited(equation: Equation, edit: Callable[[Design], Design], axis: int) -> Equation:
    """Apply an edit that reorders or negates rows (axis 0) or columns: P·O = (P·U) · blocks · V, or so for V."""

    def edited(pair: tuple[Matrix, Matrix]) -> tuple[Matrix, Matrix]:
        changed = Matrix(edit(Design(Kind.OD, ("x",), pair[axis].store)).store)
        return (pair[0], changed) if axis else (changed, pair[1])

    before, design = equation.factors, edit(equation.design)
    assert isinstance(before, Decomposition | Split)
    left, right = edited((before.left, before.right))
    factors = replace(before, left=left, right=right, design=design)
    if isinstance(factors, Decomposition):
        carriers = factors.carriers
        factors = replace(factors, carriers=lambda: edited(carriers()))
    return replace(equation, design=design, factors=factors)


def damaged(equation: Equation, design: Design) -> Equation | None:
    """Give design = U · middle · V with the U and V from before an edit, if they still tell something.

    They do if a block is left whole, or if a single cell has changed. The middle is the old one plus
    Uᴴ · (the change) · Vᴴ. The blocks that the change reaches are marked.
    """
    before, u, v = equation.design, equation.factors.left, equation.factors.right
    is_mixed = any(is_full(x.store) or x.store.terms > _MOST_MIXED * x.shape[0] for x in (u, v))
    is_comparable = design.kind is before.kind and set(before.variables) <= set(design.variables)
    if is_mixed or not is_comparable:
        return None
    new_names = set(design.variables) - set(before.variables)
    before, middle = (edits.renamed(x, x.variables, new_names) for x in (before, equation.middle))
    change = design.but(store=total(design.store, edits.scale(before, -ONE).store))
    if (changed := len(change.store.leaders()[1])) > _MOST_CHANGED:
        return None
    inner = edits.scale(edits.sandwich(u.adjoint(), change, v.adjoint()), equation.factor.inverse()).store
    (rows, columns), cells = Correspondence(equation).inner, inner.leaders()[0]
    hit = {*rows[cells.row].tolist(), *columns[cells.column].tolist()}
    each = (run for run in equation.blocks for _ in range(run.copies))
    singles = [run._replace(copies=1, is_damaged=number in hit) for number, run in enumerate(each)]
    if changed > 1 and all(block.is_damaged for block in singles if block.rows and block.columns):
        return None
    blocks = [block._replace(copies=len(list(run))) for block, run in groupby(singles)]
    middle = middle.but(store=total(middle.store, inner), title="")
    return Equation(
        design, Factors(u, v, equation.factors.residual), middle, factor=equation.factor, blocks=blocks
    )
