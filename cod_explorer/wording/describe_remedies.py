"""What would mend a design, and what is coupled in one that nothing mends, in words."""

from collections.abc import Callable

from cod_explorer.model.core.design import Design
from cod_explorer.model.core.phrases import FEW, counted, listed
from cod_explorer.model.core.scalars import Scalar
from cod_explorer.model.verify.diagnosis import Diagnosis, Fix, Remedy
from cod_explorer.model.verify.joint_repairs import JointRepair
from cod_explorer.model.verify.repairs import Repair
from cod_explorer.wording.entries import brief_if_computed, short_entry
from cod_explorer.wording.notation import DISPLAY

_MAX_SNAPPED = 4  # values in one sentence
_REMEDIES: dict[Remedy, tuple[str, str]] = {  # what is true, and the action that uses it
    "transpose": ("It is orthogonal when transposed: its rows seem to be the antennas.", "Transpose"),
    "trim": ("It is orthogonal without its empty columns.", "Delete the empty columns"),
    "real": ("It is orthogonal if the variables are real.", "Read the variables as real"),
    "hermitian": ("It is orthogonal as an HOD, with the conjugate transpose.", "Read it as an HOD"),
    "bilinear": ("It is orthogonal as an OD, with the plain transpose.", "Read it as an OD"),
    "parts": ("It is orthogonal if A and B mean Σ Re z·A + i·Im z·B.", "Read A and B as Re and Im parts"),
    "rescale": ("Dividing it by the root of its scale gives scale 1.", "Rescale to 1"),
    "reweigh": ("Rescaling its variables and columns makes all its weights equal.", "Rescale to equal weights"),
    "snap": ("Its decimals match exact values: {}.", "Snap to exact values"),
}


def change(found: Repair) -> str:
    """Give the phrase that follows "Changing", such as "row 6, column 4 to z₂*", for one cell."""
    return f"row {found.cell[0] + 1}, column {found.cell[1] + 1} to {short_entry(found.entry)}"


def action(fix: Fix, has_rivals: bool = False) -> str:
    """Give the text of its button. Among rivals, a joint repair shows its changes."""
    if isinstance(fix, Repair):
        return f"Change {change(fix)}"
    if isinstance(fix, JointRepair) and has_rivals:
        changes = ",  ".join(f"({x.cell[0] + 1}, {x.cell[1] + 1}) → {short_entry(x.entry)}" for x in fix.changes)
        return f"{changes}, and transpose" if fix.transposed else changes
    if isinstance(fix, JointRepair):
        return f"Change {counted(len(fix.changes), 'cell')}{' and transpose' if fix.transposed else ''}"
    return _REMEDIES[fix][1]


def advice(fix: Fix, diagnosis: Diagnosis, spell: Callable[[Repair], str] = change) -> str:
    """Say in sentences what would mend the design. `spell` words the change of one cell."""
    if isinstance(fix, Repair):
        return f"Changing {spell(fix)} repairs it."
    if not isinstance(fix, JointRepair):
        return _REMEDIES[fix][0].format(_snapped(diagnosis.snapped_values) if fix == "snap" else "")
    then = " and then transposing" if fix.transposed else ""
    changes = "; ".join(map(spell, fix.changes))
    sentence = f"Changing {counted(len(fix.changes), 'cell')}{then} repairs it: {changes}."
    if not fix.dropped:
        return sentence
    return f"{sentence} That removes {listed([DISPLAY.name(name) for name in fix.dropped], FEW)}."


def _snapped(values: dict[Scalar, Scalar]) -> str:
    """List each decimal with its exact value once, whatever its sign. Those that change a value come first."""
    pairs = []
    for decimal, exact in sorted(values.items(), key=lambda pair: complex(pair[0]) == complex(pair[1])):
        z = complex(decimal)
        positive, exact = (decimal, exact) if (z.real or z.imag) > 0 else (-decimal, -exact)
        pairs.append(f"{brief_if_computed([positive]).constant(positive)} → {DISPLAY.constant(exact)}")
    return listed(list(dict.fromkeys(pairs)), _MAX_SNAPPED)


def _sets(groups: list[list[str]]) -> str:
    return listed(["{" + listed(group, FEW) + "}" for group in groups], FEW)


def couplings(design: Design, diagnosis: Diagnosis) -> list[str]:
    """Say which variables and which columns are coupled, unless a slip explains the failure."""
    if diagnosis.has_slip:  # which explains the groups better
        return []
    names = [[DISPLAY.name(design.variables[i]) for i in group] for group in diagnosis.variable_groups]
    coupled, lines = [group for group in names if len(group) > 1], []
    if diagnosis.is_quasi_orthogonal:
        lines.append(
            f"It is quasi-orthogonal: its variables fall into the groups {_sets(names)}, which decode apart."
        )
    elif coupled and len(names) > 1:
        lines.append(f"Only these variables are coupled: {_sets(coupled)}.")
    if diagnosis.column_groups:
        columns = [[str(c + 1) for c in group] for group in diagnosis.column_groups]
        lines.append(f"Columns are coupled only within the groups {_sets(columns)}.")
    return lines
