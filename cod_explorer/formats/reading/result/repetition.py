"""Finds the block that an encoder repeats along a stream, and the matrix that received signals were sent with."""

from collections.abc import Collection, Hashable, Iterable, Sequence

import numpy as np

from cod_explorer.formats.reading.expressions.linear_forms import GAIN, RECEIVED, Form, listed
from cod_explorer.formats.reading.expressions.values import NOTHING
from cod_explorer.formats.reading.options import EntryError
from cod_explorer.model.core.names import natural
from cod_explorer.model.core.scalars import Scalar

_DIGITS = 12  # to which two coefficients must agree


def pattern(cells: np.ndarray, renamed: bool = True, scaled: bool = False) -> Hashable:
    """Return something that is equal for two arrays if they differ at most in the names of their variables.

    Without `renamed` the names must agree too. With `scaled` the arrays may also differ by a factor.
    """
    forms = dict.fromkeys(cells.ravel().tolist())
    unit = min((abs(complex(x)) for form in forms for x in form.terms.values()), default=1) if scaled else 1
    numbers: dict[str, int] = {}
    for form in forms:
        for name in natural(form.names) if len(form.terms) > 1 else form.names:
            numbers.setdefault(name, len(numbers))
        terms = ((numbers[x] if renamed else x, star, _rounded(y, unit)) for (x, star), y in form.terms.items())
        forms[form] = frozenset(terms), _rounded(form.constant, unit)
    return cells.shape, tuple(map(forms.__getitem__, cells.ravel().tolist()))


def _rounded(number: Scalar, unit: float) -> str:
    value = complex(number) / unit
    return f"{value.real + 0.0:.{_DIGITS}g} {value.imag + 0.0:.{_DIGITS}g}"


def linked(parts: Sequence[Iterable[str]]) -> list[list[int]]:
    """Group the parts that share a name, directly or through others. The groups keep the order of the parts."""
    leader, first_with = list(range(len(parts))), dict[str, int]()

    def leader_of(part: int) -> int:
        while leader[part] != part:
            leader[part] = leader[leader[part]]
            part = leader[part]
        return part

    for part, names in enumerate(parts):
        for name in names:
            leader[leader_of(part)] = leader_of(first_with.setdefault(name, part))
    groups: dict[int, list[int]] = {}
    for part in range(len(parts)):
        groups.setdefault(leader_of(part), []).append(part)
    return list(groups.values())


def without_empty_slices(cells: np.ndarray, axes: Collection[int]) -> np.ndarray:
    is_set = np.frompyfunc(lambda form: not form.is_zero, 1, 1)(cells).astype(bool)
    for axis in axes:
        kept = is_set.any(tuple(other for other in range(cells.ndim) if other != axis))
        cells = cells.compress(kept, axis) if kept.any() else cells
    return cells


def repeated_block(cells: np.ndarray, axes: Sequence[int], same_symbols: bool = False) -> tuple[np.ndarray, int]:
    """Return the smallest block that the array repeats along these axes with new symbols, and how often it does.

    Slices that share a symbol belong to one block. With `same_symbols`, a block may also repeat unchanged.
    """
    cells = without_empty_slices(cells, axes)
    axis = max(axes, key=lambda axis: cells.shape[axis])
    slices = np.moveaxis(cells, axis, 0).reshape(cells.shape[axis], -1).tolist()
    groups = linked([[name for form in forms for name, _ in form.terms] for forms in slices])
    renamed = len(groups) > 1 or not same_symbols
    groups = groups if renamed else [[place] for place in range(len(slices))]
    for period in (x for x in range(1, len(groups) // 2 + 1) if len(groups) % x == 0):
        blocks = (
            without_empty_slices(
                cells.take(sorted(x for group in groups[i : i + period] for x in group), axis), axes
            )
            for i in range(0, len(groups), period)
        )
        wanted = pattern(first := next(blocks), renamed)
        if all(pattern(block, renamed) == wanted for block in blocks):
            return first, len(groups) // period
    return cells, 1


def common_block(short: np.ndarray, long: np.ndarray, same_symbols: bool) -> tuple[np.ndarray, np.ndarray]:
    """Return the block of a stream at each of two trial lengths. A grid of symbols repeats along two axes."""
    for _ in range(short.ndim):
        if axes := [axis for axis, (x, y) in enumerate(zip(short.shape, long.shape)) if x != y]:
            short, long = (repeated_block(x, axes, same_symbols)[0] for x in (short, long))
    return short, long


def sent_matrix(received: list[Form], gains: Sequence[str]) -> np.ndarray:
    """Return X from the signals r = X·h. Each signal gives a row, and each gain a column.

    Signals that share no gain belong to other receive antennas or other blocks, and must show the same matrix.
    """
    rows = [_row(form) for form in received if not form.is_zero]
    if not rows:
        raise EntryError(f"holds no product of a symbol with {listed(list(gains))}.")
    matrices = []
    for group in linked(rows):
        columns = natural({gain for place in group for gain in rows[place]})
        order = sorted(
            columns, key=lambda gain: next((i for i, x in enumerate(gains) if gain.startswith(x + GAIN)), 0)
        )
        cells = np.array([[rows[place].get(gain, NOTHING) for gain in order] for place in group], object)
        matrices.append(repeated_block(cells, [0])[0])
    if len({pattern(matrix) for matrix in matrices}) > 1:
        raise EntryError(
            "does not show one matrix for all its gains. The channel must stay the same over a block."
        )
    return matrices[0]


def _row(signal: Form) -> dict[str, Form]:
    """Return the symbols that each gain multiplies. A signal that the receiver conjugated is conjugated back."""
    stars = {star for name, star in signal.terms if GAIN in name}
    if len(stars) != 1 or any(GAIN in name and RECEIVED not in name for name in signal.names):
        raise EntryError("is not a sum of gains times symbols.")
    terms: dict[str, list[Form]] = {}
    for (name, _), value in (signal.conjugate() if True in stars else signal).terms.items():
        gain, _, symbol = name.partition(RECEIVED)
        if symbol:
            terms.setdefault(gain, []).append(Form({(symbol.rstrip("*"), symbol.endswith("*")): value}))
    return {gain: Form.total(forms) for gain, forms in terms.items()}
