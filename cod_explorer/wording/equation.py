"""What a decomposition, a split and a comparison have in common: an equation O = factor · U · middle · V."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any, NamedTuple

from cod_explorer.model.construct.canonical import block_name
from cod_explorer.model.core.design import Design
from cod_explorer.model.core.errors import NotApplicable
from cod_explorer.model.core.matrix import Factors
from cod_explorer.model.core.scalars import ONE, Scalar
from cod_explorer.model.identity.readable_split import BlockName, names_in
from cod_explorer.model.identity.simplify import Simplified
from cod_explorer.model.identity.transformation import Transformation, substituted
from cod_explorer.model.structure.compare import Comparison
from cod_explorer.model.structure.decompose import Decomposition
from cod_explorer.model.structure.split import Split
from cod_explorer.wording.substitution import Substitution


class Blocks(NamedTuple):
    """A run of equal blocks on the diagonal."""

    label: str
    copies: int
    rows: int
    columns: int
    is_damaged: bool = False  # by an edit since the design was taken apart


def _tag(rows: int, columns: int, name: BlockName | None) -> str:
    if name:
        return name.short
    return f"{rows}×{columns}" if rows and columns else "unused"


@dataclass(frozen=True, eq=False)
class Equation:
    """An equation says that design = factor · U · middle · V. `names` are those of the design and the middle."""

    design: Design
    factors: Factors
    middle: Design
    names: tuple[str, str] = ("O", "blocks")
    factor: Scalar = ONE
    blocks: list[Blocks] = field(default_factory=list)
    facts: dict[str, Any] = field(default_factory=dict)  # plain numbers that go with it into files
    substitution: Substitution | None = None  # that gave `design` from the one that was asked about

    @property
    def is_damaged(self) -> bool:
        """Tell whether U and V are those of the design before an edit, so that the middle has the edit in it."""
        return type(self.factors) is Factors and bool(self.blocks)

    @staticmethod
    def of(result: Decomposition | Split | Comparison | Simplified) -> Equation:
        """Give the equation that a result states. A comparison that is no yes has none."""
        if isinstance(result, Simplified):
            return Equation.after_change(result.original, result.design, result.transformation, ("O", "S"))
        if isinstance(result, Comparison):
            return _of_comparison(result)
        return _of_split(result) if isinstance(result, Split) else _of_decomposition(result)

    @staticmethod
    def between(a: Design, b: Design, witnesses: Factors) -> Equation:
        """Make A = U · B · V. Variables are matched in order, so B is shown in those of A."""
        middle = b.but(variables=a.variables) if a.kind.width == b.kind.width else b
        return Equation(a, witnesses, middle, ("A", "B"), facts={"residual": witnesses.residual})

    @staticmethod
    def after_change(a: Design, b: Design, witness: Transformation, names: tuple[str, str]) -> Equation:
        """Make A′ = factor · U · B · V, where A′ is A after the substitution, so that it holds as it stands."""
        facts = {
            "change": witness.change,
            "factor": witness.factor,
            "residual": witness.residual,
            "R": witness.r.tolist(),
        }
        if witness.change == "none" and a.kind.width == b.kind.width:
            return Equation(a, witness, b.but(variables=a.variables), names, witness.gain, facts=facts)
        changed = substituted(a, witness.rotation.adjoint(), ONE, b)
        substitution = Substitution(a, b, witness.rotation)
        return Equation(changed, witness, b, (f"{names[0]}′", names[1]), witness.gain, [], facts, substitution)


def _of_comparison(result: Comparison) -> Equation:
    if result.transformation is None or result.a is None or result.b is None:
        answer = "The comparison is undecided" if result.equivalent is None else "The designs are not equivalent"
        raise NotApplicable(f"{answer}, so there are no U and V. {result.reason}")
    if isinstance(result.transformation, Transformation):
        return Equation.after_change(result.a, result.b, result.transformation, ("A", "B"))
    return Equation.between(result.a, result.b, result.transformation)


def _of_split(result: Split) -> Equation:
    blocks = [Blocks(_tag(*shape, name), 1, *shape) for shape, name in zip(result.blocks, names_in(result))]
    facts = {"blocks": [list(shape) for shape in result.blocks], "residual": result.residual}
    return Equation(result.design, result, result.middle, blocks=blocks, facts=facts)


def _of_decomposition(result: Decomposition) -> Equation:
    design = result.design
    side, name = design.block_side, block_name(design.kind, len(design.variables))
    blocks = [Blocks(name, result.n1, side, side), Blocks(f"{name}⁻", result.n2, side, side)]
    facts = {key: getattr(result, key) for key in ("n1", "n2", "scale", "residual", "exact", "signed_permutation")}
    factor = ONE if result.scale == 1 else result.weight.sqrt()
    return Equation(design, result, result.blocks, ("O", "blocks"), factor, blocks, facts)
