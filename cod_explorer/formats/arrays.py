"""Designs as named numerical arrays, and back."""

import json
import math
import re
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

import numpy as np

from cod_explorer.formats import project
from cod_explorer.formats.reading.expressions.naming import read_name
from cod_explorer.formats.reading.options import Options
from cod_explorer.formats.reading.outcome import KINDS, LAYOUTS, PARTS, Guess
from cod_explorer.model.core import edits, limits, progress
from cod_explorer.model.core.design import Design, Kind
from cod_explorer.model.core.errors import DesignError, TooLarge
from cod_explorer.model.core.matrix import Matrix
from cod_explorer.model.core.names import require_name
from cod_explorer.model.core.phrases import counted
from cod_explorer.model.core.store import is_full, margins, with_margins
from cod_explorer.model.core.surrogates import well_formed
from cod_explorer.model.verify.diagnosis import READ_AS_CONJUGATES, in_parts
from cod_explorer.model.verify.snap import snapped
from cod_explorer.wording.equation import Equation

Arrays = dict[str, Any]
KEYS = ("A", "B", "E", "kind", "title", "variables", "layout", "rounding", "margins", "unparsed", "probed")
MAX_INFLATED = 2**29  # what a file may unpack to, if that is more than 100 times its size
_NUMERIC = "biufc"  # NumPy's codes for the kinds of numbers
_MAX_IN_BLOCKS = 2**24  # coefficients. The middle matrix of a larger split is not written.
_MAX_NAMED = 8  # variables in a note
_DUST = 2e-15  # of the largest coefficient: what the sums inside an encoder leave of a zero
_MAX_PLACES = 11  # of numbers that may have been typed or rounded


@dataclass(frozen=True)
class Unusable:
    """Stands for an array of a .mat file that was not loaded."""

    kind: str  # "cell", "struct", "sparse", …


def design_arrays(design: Design) -> Arrays:
    """Name the arrays of a design, with all that is needed to read the same design back."""
    extras = {
        "kind": str(design.kind),
        "title": well_formed(design.title),
        "variables": " ".join(design.variables),
    }
    if design.unparsed:
        extras["unparsed"] = json.dumps(project.unparsed_list(design))
    if not is_full(design.store) and 16 * design.store.slots * math.prod(design.shape) > MAX_INFLATED:
        need = limits.in_bytes(16 * design.store.slots * math.prod(design.shape))
        raise TooLarge(
            f"As arrays that would take {need}, mostly zeros. "
            f"Up to {limits.in_bytes(MAX_INFLATED)} fit. Use .json."
        )
    arrays = {**design.arrays(), **extras, "layout": "kpn", "rounding": design.store.error}
    if design.store.error and not is_full(design.store):
        arrays["margins"] = margins(design.store)
    return arrays


def equation_arrays(equation: Equation) -> Arrays:
    """Name the arrays of U and V, the figures of the result, and the middle matrix of a split."""
    arrays = {key: np.asarray(value) for key, value in equation.facts.items()}
    arrays |= {**_matrix("U", equation.factors.left), **_matrix("V", equation.factors.right)}
    if (
        "blocks" in equation.facts
        and equation.middle.store.slots * math.prod(equation.middle.shape) < _MAX_IN_BLOCKS
    ):
        arrays |= {f"blocks_{key}": value for key, value in equation.middle.arrays().items()}
    return arrays


def _matrix(name: str, matrix: Matrix) -> Arrays:
    """Name the arrays of U or V. A large permutation goes by its nonzero entries, with places counted from 0."""
    store = matrix.store
    if max(store.shape) > 2 * limits.MAX_DENSE_SIDE:
        row, column, _, value = store.listing()
        return {f"{name}_row": row, f"{name}_column": column, f"{name}_value": value}
    return {name: store.matrix(0)}


def stated_text(arrays: Arrays, key: str) -> str:
    """Give the text of a string, of the rows of a character matrix, or of the strings in a cell array."""
    value = np.asarray(arrays.get(key, ""))
    items = value.ravel()[: limits.MAX_VARIABLES + 1]
    if value.dtype.hasobject:
        return " ".join(stated_text({key: item}, key) for item in items if isinstance(item, np.ndarray))
    return well_formed(" ".join(map(str, items))) if value.dtype.kind == "U" else ""


def stated_names(arrays: Arrays) -> list[str]:
    return stated_text(arrays, "variables").replace(",", " ").split()


def _matrices(arrays: Arrays, key: str, layout: str) -> np.ndarray:
    """Check the array under this key, and give it in the shape (k, p, n)."""
    if isinstance(arrays[key], Unusable):
        raise DesignError(
            f"{key} is a {arrays[key].kind} array. It must be a full numeric one, such as cat(3, {key}{{:}})."
        )
    value = np.asarray(arrays[key])
    if value.dtype.kind not in _NUMERIC or value.ndim not in (2, 3) or not value.size:
        raise DesignError(
            f"{key} must be a numeric array of shape (k, p, n), not {value.dtype} of shape {value.shape}."
        )
    value = (
        np.atleast_3d(value) if layout == "pnk" or "__header__" in arrays else value.reshape(-1, *value.shape[-2:])
    )
    value = np.moveaxis(value, 2, 0) if layout == "pnk" else value
    limits.require_sparse(value.shape[1], value.shape[2], variables=len(value))
    limits.require_dense((1 if key == "E" else 2) * len(value), *value.shape[1:])
    for i, matrix in enumerate(progress.steps(value)):
        project.require_finite(matrix, f"Matrix {i + 1} of {key}")
    return value


def _chosen_keys(arrays: Arrays) -> tuple[str, list[str]]:
    """Choose the keys AB or E, with a note if there were both. A workspace may hold anything under the others."""

    def merit(keys: str) -> int:
        values = [np.asarray(arrays[key]) for key in keys]
        if any(x.dtype.kind not in _NUMERIC or not x.size or x.shape != values[0].shape for x in values):
            return 0  # as for a scalar, so that a cell array beside one gets its message
        return sum(side > 1 for side in values[0].shape)

    present = [keys for keys in ("AB", "E") if all(key in arrays for key in keys)]
    if not present:
        raise DesignError(
            "The file holds no design: it needs the arrays A and B, or E. "
            "Each must have just that name, stand outside any struct, and hold one matrix for each variable."
        )
    if len(present) == 1:
        return present[0], []
    if merit("E") > merit("AB") or (not merit("AB") and isinstance(arrays["E"], Unusable)):
        return "E", ["A and B were passed over, since E looks more like a design."]
    return "AB", ["E was passed over for A and B."]


def _stacked(given: list[np.ndarray], arrays: Arrays) -> tuple[np.ndarray, Kind]:
    """Give the matrices of all slots, of shape (slots, p, n), and the kind. `given` holds A and B, or E alone."""
    if len(given) == 1:
        is_real = not any(np.iscomplexobj(matrix) and matrix.imag.any() for matrix in given[0])
        implied = Kind.OD if is_real else Kind.HOD
        return given[0], {"OD": Kind.OD, "HOD": Kind.HOD}.get(stated_text(arrays, "kind"), implied)
    a, b = given
    if a.shape != b.shape:
        raise DesignError(f"A and B must have one shape, not {arrays['A'].shape} and {arrays['B'].shape}.")
    stack = np.empty((2 * len(a), *a.shape[1:]), complex)
    stack[0::2], stack[1::2] = a, b
    return stack, Kind.COD


def design_of(arrays: Arrays, layout: str, options: Options) -> Design:
    """Make the design that named arrays hold, with their axes in this order. Its notes say what was assumed."""
    if layout not in ("kpn", "pnk"):
        raise DesignError("The layout must be kpn or pnk.")
    keys, notes = _chosen_keys(arrays)
    given = [_matrices(arrays, key, layout) for key in keys]
    stack, kind = _stacked(given, arrays)
    why = "since the arrays are A and B" if keys == "AB" else "since the array is E"
    _require_in_range(stack, kind)
    coarsest = max((x.dtype for x in given), key=lambda dtype: np.finfo(dtype).eps if dtype.kind in "fc" else 0)
    if points := _confirming_points(arrays):
        design = _probed(kind, stack, _rounding(arrays, stack, coarsest), points, notes)
        why = "as they were probed"
    elif _are_margins_of(stated := np.asarray(arrays.get("margins", "")), stack):
        design = Design.of_store(kind, with_margins(stack, stated.reshape(stack.shape)))
    else:
        design = Design.of_arrays(kind, stack, _rounding(arrays, stack, coarsest))
    if not design.store.used_slots().any():
        raise DesignError("The design has no variables: every entry is 0.")
    design = _named(design, arrays, notes)
    if keys == "AB" and options.parts:
        design = in_parts(design)
        notes.append("A and B were read as Σ Re z·A + i·Im z·B, as asked.")
    elif keys == "AB" and not points:
        notes.append(READ_AS_CONJUGATES)
    if options.kind:
        design, why = edits.with_kind(design, options.kind), "as asked"
    note = f"The variables were read as {'complex' if design.kind is Kind.COD else 'real'} ({design.kind}), {why}."
    return design.but(title=stated_text(arrays, "title"), unparsed=_unparsed(arrays, design), notes=(note, *notes))


def _confirming_points(arrays: Arrays) -> int:
    """Return at how many points the encoder behind the arrays proved linear, or 0 if they come from no probing."""
    stated = np.asarray(arrays.get("probed", "")).ravel()
    return int(stated[0]) if stated.dtype.kind in "iuf" and stated.size == 1 and 1 <= stated[0] < np.inf else 0


def _probed(kind: Kind, stack: np.ndarray, rounding: float, points: int, notes: list[str]) -> Design:
    """Return the design of a probed encoder. It is exact if every coefficient is an exact value's float."""
    parts = np.ascontiguousarray(stack, complex).view(float)
    swept = np.where(np.abs(parts) > max(rounding, _DUST * np.abs(parts).max()), parts, 0.0)
    design = Design.of_arrays(kind, swept.view(complex), rounding)
    notes.append(
        f"The matrix was found by calling an encoder, which was linear at {counted(points, 'random point')}"
        f"{' to single precision' if rounding else ''}. A verdict is about that matrix."
    )
    if not rounding and (exact := snapped(design)) is not None and exact == design:
        design = exact
        notes.append("Its coefficients match exact values to 14 digits, and were taken as those.")
    elif design.exact and not np.array_equal(parts, swept):
        notes.append("Coefficients as small as its rounding errors were taken as 0.")
    if kind is Kind.COD and np.array_equal(swept[0::2], swept[1::2]):
        notes.append("The encoder drops the imaginary parts of its symbols. If they are real, probe it as an OD.")
    return design


def _require_in_range(stack: np.ndarray, kind: Kind) -> None:
    """Refuse a variable or a column whose numbers are all so tiny that their squares would vanish."""
    peaks = np.array([np.abs(matrix).max(0) for matrix in stack], float)
    variables = peaks.reshape(len(stack) // kind.width, -1)
    for what, sizes in (("Variable", variables.max(1)), ("Column", peaks.max(0))):
        least = int(np.where(sizes > 0, sizes, np.inf).argmin())
        limits.require_not_tiny(sizes[least], f"{what} {least + 1}")


def _named(design: Design, arrays: Arrays, notes: list[str]) -> Design:
    """Give the design the names that the file states.

    A string of names must fit, but a cell array in a workspace may be anything, so it only gets a note.
    """
    if isinstance(arrays.get("variables"), Unusable):
        notes.append("The names in “variables” were not used: they must be a string or a cell array of strings.")
    if not (names := stated_names(arrays)):
        return design
    try:
        if len(names) != len(design.variables):
            raise DesignError(
                f"The file names {counted(len(names), 'variable')} and holds {len(design.variables)}."
            )
        stated = tuple(map(_stated_name, names))
        named = edits.renamed(design, stated)
        if named.variables != stated:
            notes.append(_on_reordering(stated, named.variables))
        return named
    except DesignError as error:
        if not np.asarray(arrays["variables"]).dtype.hasobject:
            raise
        notes.append(f"The names in “variables” were not used. {error}")
        return design


def _on_reordering(stated: tuple[str, ...], variables: tuple[str, ...]) -> str:
    old, new = (", ".join(x[:_MAX_NAMED]) + (", …" if x[_MAX_NAMED:] else "") for x in (stated, variables))
    return f"The variables ({old}) were put in natural order, ({new}). Each keeps its matrices."


def _unparsed(arrays: Arrays, design: Design) -> dict[tuple[int, int], str]:
    try:
        return project.read_unparsed(json.loads(stated_text(arrays, "unparsed") or "[]"), design.shape)
    except (ValueError, TypeError, RecursionError):
        raise DesignError("The file is damaged: its list of unparsed cells is not valid.") from None


def _are_margins_of(stated: np.ndarray, stack: np.ndarray) -> bool:
    """Tell whether these can be the margins of those coefficients."""
    if stated.dtype.kind not in "fc" or stated.size != stack.size or np.count_nonzero(stack) > limits.MAX_TERMS:
        return False
    return all(((part >= 0) & (part <= limits.LARGEST)).all() for part in (stated.real, stated.imag))


def _rounding(arrays: Arrays, stack: np.ndarray, dtype: np.dtype) -> float:
    """Find how far each coefficient may be off: as stated, or as single precision or its decimals imply."""
    stated = np.asarray(arrays.get("rounding", "")).ravel()
    if stated.dtype.kind == "f" and stated.size == 1 and 0 <= stated[0] <= limits.LARGEST:
        return float(stated[0])
    sample = stack.ravel()[:: max(1, stack.size // 100_003) | 1].astype(complex)
    eps = np.finfo(dtype if dtype.kind in "fc" else float).eps
    single = 0.0 if eps <= np.finfo(float).eps else float(4 * eps * np.abs(sample).max())
    most = min(_MAX_PLACES, np.finfo(dtype).precision - 2) if single else _MAX_PLACES
    places = next((d for d in range(most + 1) if np.allclose(sample.round(d), sample, 4 * eps, 0)), 0)
    return max(single, 0.5 * 10.0**-places if places else 0.0)


def choices_on(design: Design, options: Options) -> tuple[Guess, ...]:
    """Return the choices that a file of arrays leaves. The notes of its design say how they were made."""
    return (
        Guess(
            f"The arrays were read as a design of the kind {design.kind}", "", "kind", design.kind, KINDS, False
        ),
        Guess("The order of the axes may be set", "", "layout", options.layout, LAYOUTS, False),
        Guess("The meaning of A and B may be set", "", "parts", bool(options.parts), PARTS, False),
    )


def _stated_name(name: str) -> str:
    """Return a name in our spelling. A valid one without a subscript is kept, even if it looks Greek."""
    with suppress(DesignError):
        require_name(name)
        if not re.match(r"[^_0-9]+_[0-9]", name):
            return name
    return read_name(name)
