"""The families of random starts for a size, and the order in which they are tried.

The gradient at a point with real coefficients is real, and it is zero in the rows and slots where a separated
point is. So a start stays in its family, whose steps are cheaper and whose landscape is another. General starts
are always among them: a design that needs linear combinations may lie in no smaller family.

Real starts cost a quarter of what complex ones do. In a *separated* start each row is all plain or all conjugated.
That family finds the CODs [11, 5, 5] and [26, 6, 15], which the others miss.
"""

from collections.abc import Iterator
from functools import partial
from itertools import count, cycle, islice

import numpy as np

from cod_explorer.model.core.design import Kind
from cod_explorer.model.search.batches import Batch
from cod_explorer.model.search.residual import Residual, unpacked

GENERAL, REAL, SEPARATED = FAMILIES = (
    "complex coefficients",
    "real coefficients",
    "separated conjugates",
)
_LENGTH = 0.55  # of a start, as a share of a design's: shorter starts than the design succeed more often
_SEPARATED_SHARE = 4  # starts for each general one, which costs more than all of them together
_OPENING = 3  # real starts before the rounds: with that of the first round, they cost what one general start does
_BATCH_ENTRIES = 2**17  # of G for all the starts of a batch: they fit a core's cache
_MOST_STARTS = 64  # in a batch


def schedule(kind: Kind, p: int, n: int, k: int) -> Iterator[Batch]:
    """Yield rounds of each family in turn. They begin small, since an easy size yields to its first start."""
    slots = kind.width * k
    own = Residual.of(kind, n, k)
    # The real variables of an HOD are paired up, so that real coefficients reach what they reach in a COD.
    paired = Residual(slots, n, slots // 2)
    banded = Residual(slots, n, slots // 2, bands=2)
    splits = cycle(range(p - 1, (p - 1) // 2, -1))  # rows without conjugates, which may as well be the majority
    if kind is not Kind.OD:
        for _ in range(_OPENING):
            yield from _whole(kind, REAL, paired, p, 1)
    for share in rounds():
        if kind is not Kind.OD:
            yield from _whole(kind, REAL, paired, p, share)
            yield from _whole(kind, GENERAL, own, p, share)
        if kind is not Kind.COD:
            yield from _whole(kind, REAL, own, p, share)
        if kind is not Kind.OD and slots % 2 == 0 and p > 1:
            for size in batch_sizes(banded, _SEPARATED_SHARE * share):
                plain = list(islice(splits, size))
                draw = partial(_separated_starts, banded, p, plain)
                yield Batch(SEPARATED, size, banded, draw, partial(_joined, kind, banded, p))


def rounds() -> Iterator[int]:
    """Yield how many starts of a family each round has."""
    return (min(1 << number // 2, _MOST_STARTS) for number in count())


def batch_sizes(residual: Residual, starts: int) -> list[int]:
    """Split so many starts into batches that fit the cache."""
    most = min(max(_BATCH_ENTRIES // (residual.bands * residual.width**2), 1), _MOST_STARTS)
    return [min(most, starts - done) for done in range(0, starts, most)]


def gaussian(rng: np.random.Generator, shape: tuple[int, ...], real: bool) -> np.ndarray:
    """Draw numbers of variance 1 in single precision, which is twice as fast and enough until polishing."""
    if real:
        return rng.standard_normal(shape, np.float32)
    return rng.standard_normal((*shape[:-1], 2 * shape[-1]), np.float32).view(np.complex64) * 0.5**0.5


def _whole(kind: Kind, family: str, residual: Residual, p: int, starts: int) -> Iterator[Batch]:
    def draw(size: int, rng: np.random.Generator) -> np.ndarray:
        return gaussian(rng, (size, 1, p, residual.width), real=family != GENERAL) * (_LENGTH / p**0.5)

    for size in batch_sizes(residual, starts):
        yield Batch(family, size, residual, partial(draw, size), partial(_coefficients, kind, residual))


def _separated_starts(residual: Residual, p: int, plain: list[int], rng: np.random.Generator) -> np.ndarray:
    heights = np.array([(rows, p - rows) for rows in plain])
    starts = gaussian(rng, (len(plain), 2, max(plain), residual.width), real=True) * (_LENGTH * (2 / p) ** 0.5)
    starts[np.arange(max(plain)) >= heights[..., None]] = 0
    return starts


def _joined(kind: Kind, residual: Residual, p: int, point: np.ndarray) -> np.ndarray:
    """Join the two bands of a separated point, and return the matrices of its slots."""
    plain, conjugates = point.reshape(2, point.shape[1], -1, residual.columns)
    rows = max(int(plain.any((1, 2)).sum()), p - len(conjugates))
    whole = np.zeros((p, residual.slots, residual.columns), point.dtype)
    whole[:rows, 0::2], whole[rows:, 1::2] = plain[:rows], conjugates[: p - rows]
    return _coefficients(kind, residual, whole.reshape(p, -1))


def _coefficients(kind: Kind, residual: Residual, point: np.ndarray) -> np.ndarray:
    """Return the matrices of the slots at a point, with paired variables of an HOD taken apart again."""
    stack = unpacked(kind, point, residual.columns).astype(np.result_type(point, float))
    if kind is Kind.COD or not residual.pairs:
        return stack
    stack, end = stack.astype(complex), 2 * residual.pairs
    a, b = stack[0:end:2] * 0.5**0.5, stack[1:end:2] * 0.5**0.5
    stack[0:end:2], stack[1:end:2] = a + b, 1j * (a - b)
    return stack
