"""Decompositions, splits and comparisons in words."""

from itertools import groupby

from cod_explorer.model.construct.canonical import block_name, has_minus_block, sum_name
from cod_explorer.model.core.design import Design, Kind
from cod_explorer.model.core.phrases import FEW, counted, figure, listed
from cod_explorer.model.core.scalars import ONE
from cod_explorer.model.identity.readable_split import BlockName, ReadableSplit, names_in
from cod_explorer.model.structure.decompose import Decomposition
from cod_explorer.model.structure.equivalence import Comparison
from cod_explorer.model.structure.split import Split
from cod_explorer.wording.describe_verdict import precision
from cod_explorer.wording.equation import Equation
from cod_explorer.wording.notation import DISPLAY
from cod_explorer.wording.substitution import entry_form

_MAX_BLOCKS, _LONGEST_ARGUMENTS = 6, 80  # blocks and characters that a sentence spells out
_MAX_PAIRS = 6  # of matched variables in a sentence
_SPELLED_OUT = dict(enumerate(("one", "two", "three", "four", "five", "six"), 1))


def class_of(result: Decomposition) -> str:
    name = block_name(result.design.kind, len(result.design.variables))
    return f"class ({result.n1}, {result.n2}): {sum_name(name, result.n1, result.n2)}"


def decomposition(result: Decomposition) -> str:
    """Say what kind of matrices U and V are, and give the residual."""
    if result.signed_permutation:
        nature = "signed permutations"
    else:
        nature = "exact" if result.left.exact else "floating point"
    where = ", on random vectors" if result.probed else ""
    return f"U and V are {nature}. Residual {figure(result.residual)}{where}."


def made_of(result: Decomposition) -> str:
    """Say what the class counts: "two C₃ and one C₃⁻"."""
    name = block_name(result.design.kind, len(result.design.variables))
    counts = [(result.n1, name), (result.n2, f"{name}⁻")]
    return " and ".join(f"{_SPELLED_OUT.get(count, f'{count:,}')} {block}" for count, block in counts if count)


def caption(equation: Equation) -> str:
    """Say what a picture of a decomposition, a split or a damaged design shows."""
    result = equation.factors
    if isinstance(result, Split):
        return splitting(result)
    if not isinstance(result, Decomposition):
        return "U and V are those from before the edit, so the blocks show where it has done damage."
    design = result.design
    name, last = block_name(design.kind, len(design.variables)), DISPLAY.name(design.variables[-1])
    text = f"Its class, ({result.n1}, {result.n2}), counts the blocks: {made_of(result)}"
    if not result.n2:
        return f"{text} and no {name}⁻." if has_minus_block(design.kind, len(design.variables)) else f"{text}."
    change = "conjugated" if design.kind is Kind.COD else "negated"
    return f"{text}. {name}⁻ is {name} with {last} {change}, in the framed cells. No U and V can undo that."


def splitting(result: Split) -> str:
    """Say in one sentence which blocks a design splits into, and how exactly that holds."""
    names = names_in(result)
    used = [(shape, name) for shape, name in zip(result.blocks, names) if min(shape)]
    if any(names):
        runs = [(_block(*block), len(list(run))) for block, run in groupby(used)]
        parts = [text if copies == 1 else f"{copies} copies of {text}" for text, copies in runs]
        blocks = " ⊕ ".join(parts[:_MAX_BLOCKS]) + (" ⊕ …" if parts[_MAX_BLOCKS:] else "")
    else:
        blocks = listed([f"{p} × {n}" for (p, n), _ in used], FEW)
    found = "It does not split"
    if len(used) > 1:
        found = f"It splits into {len(used)} blocks: {blocks}"
    elif used and len(result.blocks) > 1:
        found = f"It is one block, {blocks}"
    spare = [sum(p for p, n in result.blocks if not n), sum(n for p, n in result.blocks if not p)]
    if unused := [counted(count, f"unused {line}") for count, line in zip(spare, ("row", "column")) if count]:
        found += f", with {' and '.join(unused)}"
    if isinstance(result, ReadableSplit) and result.proven:
        return f"{found} (exact U and V; no finer split within tolerance {figure(result.tolerance)})."
    residual = f"; residual {figure(result.residual)}" if result.residual else ""
    return f"{found} ({precision(result.tolerance, result.rounded)}{residual})."


def _block(shape: tuple[int, int], name: BlockName | None) -> str:
    if name is None:
        return "a block of {} × {}".format(*shape)
    factor = "" if name.factor == ONE else f"{DISPLAY.constant(name.factor)} · "
    arguments = f"({', '.join(entry_form(name.arguments, row, 0) for row in range(name.arguments.shape[0]))})"
    if len(arguments) > _LONGEST_ARGUMENTS:
        arguments = "combinations of the variables"
    return f"{factor}{name.short} in {arguments}"


def comparison(a: Design, b: Design, result: Comparison) -> list[str]:
    """Give three lines: the answer with its precision, the reason, and how the variables were matched."""

    def names(design: Design) -> list[str]:
        shown = [DISPLAY.name(name) for name in design.variables[: _MAX_PAIRS + 1]]
        mixed = design.kind is Kind.COD and a.kind.width != b.kind.width
        return [f"{part} {name}" for name in shown for part in ("Re", "Im")] if mixed else shown

    pairs = [f"{x} ↔ {y}" for x, y in zip(names(a), names(b))]
    residual = "" if result.residual is None else f"; residual {figure(result.residual)}"
    answer = "Equivalent" if result else "Not equivalent"
    return [
        f"{answer} ({precision(result.tolerance, result.rounded)}{residual})",
        result.reason,
        f"Variables are matched in order: {', '.join(pairs[:_MAX_PAIRS])}{', …' if pairs[_MAX_PAIRS:] else '.'}",
    ]
