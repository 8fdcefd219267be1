"""A matrix from rows of blocks."""

from collections.abc import Sequence

import numpy as np

from cod_explorer.formats.reading.expressions.linear_forms import Form, listed
from cod_explorer.formats.reading.expressions.values import Algebra, Array, Identity, Value, filled, size_in_words
from cod_explorer.formats.reading.options import Misfit


def joined(algebra: Algebra, rows: Sequence[Sequence[Value]], stretch: bool) -> Array:
    """Join rows of blocks into one matrix.

    With `stretch`, as in mathematics, a 0 grows to fit its neighbours. An identity always does.
    Blocks with a third axis, MATLAB's pages, are joined page by page.
    """

    def block(value: Value) -> np.ndarray | Value:
        if isinstance(value, Array) and value.sort == "matrix" and value.shape[2:]:
            return value.cells
        elastic = isinstance(value, Identity) or (stretch and isinstance(value, Form) and value.is_zero)
        return value if elastic else algebra.matrix(value)

    blocks = [[block(value) for value in row] for row in rows]
    if any(not isinstance(x, np.ndarray) for row in blocks for x in row):
        blocks = _stretched(algebra, blocks)
    arrays = [x for row in blocks for x in row if isinstance(x, np.ndarray) and x.size]
    if len({x.shape[2:] for x in arrays}) > 1:
        raise _misfit("blocks with different numbers of pages", arrays, ())
    strips = []
    for r, (row, values) in enumerate(zip(blocks, rows)):
        parts = [x for x in row if isinstance(x, np.ndarray) and x.size]
        if len({len(x) for x in parts}) > 1:
            raise _misfit(f"blocks of different heights in row {r + 1}", parts, values)
        if parts:
            algebra.room_for(len(parts[0]), sum(x.shape[1] for x in parts), *parts[0].shape[2:])
            strips.append(np.hstack(parts))
    if not strips:
        return Array(filled((0, 0)))
    if len({x.shape[1] for x in strips}) > 1:
        raise _misfit("rows of different widths", strips, [value for row in rows for value in row])
    algebra.room_for(sum(map(len, strips)), *strips[0].shape[1:])
    return Array(np.vstack(strips))


def _misfit(what: str, parts: Sequence[np.ndarray], values: Sequence[Value]) -> Misfit:
    """Return the error for blocks that do not fit, with a hint if one of them may be undefined."""
    sizes = ", ".join(dict.fromkeys(size_in_words(x.shape) for x in parts))
    names = [name for value in values if isinstance(value, Form) for name in value.names if name[0].isupper()]
    hint = f" If {listed(names)} stands for a block, it is not defined." if names else ""
    return Misfit(f"has {what}: {sizes}.{hint}")


def _stretched(algebra: Algebra, blocks: list[list[np.ndarray | Value]]) -> list[list[np.ndarray | Value]]:
    """Give each zero and each identity the size that its row and its column of blocks ask for."""
    heights: dict[int, int] = {}
    widths: dict[int, int] = {}
    places = [(r, c, x) for r, row in enumerate(blocks) for c, x in enumerate(row)]
    aligned = len({len(row) for row in blocks}) == 1
    for r, c, x in places:
        if isinstance(x, np.ndarray):
            heights[r], widths[c] = max(heights.get(r, 0), x.shape[0]), max(widths.get(c, 0), x.shape[1])
    for r, c, x in 2 * places:  # an identity is square, so it passes a size on
        if isinstance(x, Identity) and (side := heights.get(r) or (aligned and widths.get(c))):
            heights.setdefault(r, side)
            widths.setdefault(c, side)

    def sized(r: int, c: int, x: np.ndarray | Value) -> np.ndarray:
        if isinstance(x, np.ndarray):
            return x
        if isinstance(x, Identity):
            return algebra.identity(heights[r], x.factor).cells if r in heights else algebra.matrix(x)
        shape = heights.get(r, 1), widths.get(c, 1) if aligned else 1
        algebra.room_for(*shape)
        return filled(shape)

    return [[sized(r, c, x) for c, x in enumerate(row)] for r, row in enumerate(blocks)]
