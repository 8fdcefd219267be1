"""Edits: each takes a design and returns a new one. Axis 0 means rows, and axis 1 columns."""

from collections.abc import Collection, Mapping, Sequence

import numpy as np

from cod_explorer.model.core.design import Design, Entry, Kind, checked_names
from cod_explorer.model.core.errors import DesignError, NotApplicable
from cod_explorer.model.core.matrix import Matrix
from cod_explorer.model.core.scalars import HALF, IMAGINARY, ONE, Scalar
from cod_explorer.model.core.sparse import Cell, Terms
from cod_explorer.model.core.store import Store, product, total


def with_cells(design: Design, cells: Mapping[Cell, Entry | str]) -> Design:
    """Replace cells. A string is text that does not parse. Variables come and go with their entries."""
    entries = {cell: {} if isinstance(value, str) else value for cell, value in cells.items()}
    unparsed = {cell: value for cell, value in {**design.unparsed, **cells}.items() if isinstance(value, str)}
    new = {name for entry in entries.values() for name, _ in entry} - set(design.variables)
    if new:
        design = renamed(design, design.variables, extra=new)
    store = design.store.with_cells({cell: design.terms_of(entry) for cell, entry in entries.items()})
    return pruned(design.but(store=store, unparsed=unparsed))


def cleared(design: Design, areas: Sequence[tuple[range, range]]) -> Design:
    """Put zeros in these rectangles of rows and columns."""
    store = design.store
    for rows, columns in areas:
        store = store.cleared(rows, columns)
    unparsed = {(r, c): x for (r, c), x in design.unparsed.items() if not any(r in a and c in b for a, b in areas)}
    return pruned(design.but(store=store, unparsed=unparsed))


def _with_areas_from(design: Design, edited: Store, areas: Sequence[tuple[range, range]]) -> Design:
    """Take the cells in these rectangles from the edited store, and the others from the design."""
    (p, n), store = design.shape, design.store
    for rows, columns in areas:
        part = edited
        for outside in (range(rows.start), range(rows.stop, p)):
            part = part.cleared(outside, range(n))
        for outside in (range(columns.start), range(columns.stop, n)):
            part = part.cleared(rows, outside)
        store = total(store.cleared(rows, columns), part)
    return design.but(store=store)


def negate_cells(design: Design, areas: Sequence[tuple[range, range]]) -> Design:
    return _with_areas_from(design, scale(design, -ONE).store, areas)


def conjugate_cells(design: Design, areas: Sequence[tuple[range, range]]) -> Design:
    """Replace each entry in these rectangles by its complex conjugate: a·z becomes a*·z*."""
    mirrored = [[(design.kind.mirror(slot), ONE)] for slot in range(design.store.slots)]
    return _with_areas_from(design, design.store.conjugated().substituted(mirrored, design.store.slots), areas)


def renamed(design: Design, names: Sequence[str | None], extra: Collection[str] = ()) -> Design:
    """Give each variable its new name, and sort them again. One named None is set to zero."""
    variables = checked_names([*(name for name in names if name is not None), *extra])
    if len(variables) == len(names) and variables == tuple(names):
        return design.but(variables=variables)
    kind, place = design.kind, {name: i for i, name in enumerate(variables)}
    images: list[Terms] = []
    for slot in range(design.store.slots):
        name = names[kind.variable_of(slot)]
        images.append([] if name is None else [(kind.slot(place[name], kind.is_conjugate(slot)), ONE)])
    return design.but(variables=variables, store=design.store.substituted(images, kind.width * len(variables)))


def pruned(design: Design) -> Design:
    """Drop the variables that occur nowhere."""
    used = np.asarray(design.store.used_slots().reshape(-1, design.kind.width).any(1))
    return design if used.all() else renamed(design, [x if u else None for x, u in zip(design.variables, used)])


def take(design: Design, axis: int, lines: Sequence[int] | np.ndarray) -> Design:
    """Keep these rows or columns, in this order, and as often as they are named. −1 is a new line of zeros."""
    index = np.asarray(lines, np.int64)
    line, count = ("row", "column")[axis], design.shape[axis]
    if not len(index):
        raise NotApplicable(f"A design needs at least one {line}.")
    if len(outside := index[(index < -1) | (index >= count)]):
        raise DesignError(f"There is no {line} {outside[0] + 1}: the design has {count}.")
    unparsed = {
        ((cell[0], new) if axis else (new, cell[1])): text
        for cell, text in design.unparsed.items()
        for new in np.flatnonzero(index == cell[axis]).tolist()
    }
    return design.but(store=design.store.take(axis, index), unparsed=unparsed)


def insert(design: Design, axis: int, at: int, count: int = 1) -> Design:
    """Insert rows or columns of zeros before the line `at`."""
    return take(design, axis, np.insert(np.arange(design.shape[axis]), at, [-1] * count))


def grown(design: Design, shape: Cell) -> Design:
    """Add rows and columns of zeros until the design has at least this shape."""
    for axis in (0, 1):
        if shape[axis] > design.shape[axis]:
            design = insert(design, axis, design.shape[axis], shape[axis] - design.shape[axis])
    return design


def delete(design: Design, axis: int, lines: Sequence[int]) -> Design:
    """Delete rows or columns, and drop the variables that stood only in them."""
    return pruned(take(design, axis, np.delete(np.arange(design.shape[axis]), lines)))


def swap(design: Design, axis: int, a: int, b: int) -> Design:
    lines = np.arange(design.shape[axis])
    lines[[a, b]] = b, a
    return take(design, axis, lines)


def move(design: Design, axis: int, lines: range, places: int) -> Design:
    """Move a run of rows or columns on by so many places, or back if that is negative."""
    others = np.delete(np.arange(design.shape[axis]), slice(lines.start, lines.stop))
    return take(design, axis, np.insert(others, min(max(lines.start + places, 0), len(others)), lines))


def scale_lines(design: Design, axis: int, lines: Sequence[int] | slice, factor: Scalar) -> Design:
    """Multiply these rows or columns by the factor."""
    codes = np.zeros(design.shape[axis], np.int32)
    codes[lines] = 1
    return design.but(store=design.store.scaled(axis, codes, [ONE, factor]))


def negate(design: Design, axis: int, lines: Sequence[int]) -> Design:
    return scale_lines(design, axis, lines, -ONE)


def scale(design: Design, factor: Scalar) -> Design:
    return scale_lines(design, 0, slice(None), factor)


def transpose(design: Design) -> Design:
    unparsed = {(c, r): text for (r, c), text in design.unparsed.items()}
    return design.but(store=design.store.transposed(), unparsed=unparsed)


def sandwich(u: Matrix, design: Design, v: Matrix) -> Design:
    """Return U · design · V, for U of side p and V of side n."""
    return design.but(store=product(product(u.store, design.store), v.store))


def slot_matrix(design: Design, slot: int) -> Matrix:
    """Return the coefficients of one symbol (A_i, B_i or E_j), as exact as the design."""
    return Matrix(design.store.only(slot))


def _variable(design: Design, name: str) -> int:
    if name not in design.index:
        raise DesignError(f"The design has no variable {name}.")
    return design.index[name]


def scale_variables(design: Design, factors: Sequence[Scalar]) -> Design:
    """Multiply each variable by its own real factor."""
    images = [[(s, factors[design.kind.variable_of(s)])] for s in range(design.store.slots)]
    return design.but(store=design.store.substituted(images, design.store.slots))


def negate_variable(design: Design, name: str) -> Design:
    chosen = _variable(design, name)
    return scale_variables(design, [-ONE if i == chosen else ONE for i in range(len(design.variables))])


def conjugate_variable(design: Design, name: str) -> Design:
    if design.kind is not Kind.COD:
        raise NotApplicable("The variables are real, so conjugating one changes nothing.")
    kind, chosen = design.kind, _variable(design, name)
    images = [[(kind.mirror(s) if kind.variable_of(s) == chosen else s, ONE)] for s in range(design.store.slots)]
    return design.but(store=design.store.substituted(images, design.store.slots))


def rename_variable(design: Design, name: str, new: str) -> Design:
    """Rename a variable. If the new name is taken, the two variables trade names."""
    _variable(design, name)
    return renamed(design, [{new: name, name: new}.get(x, x) for x in design.variables])


def drop_variable(design: Design, name: str) -> Design:
    """Set a variable to 0, and take it off the list."""
    _variable(design, name)
    if len(design.variables) == 1:
        raise NotApplicable(f"{name} is the only variable.")
    return renamed(design, [None if x == name else x for x in design.variables])


def with_kind(design: Design, kind: Kind) -> Design:
    """Read the same entries as another kind. A real variable is its own conjugate."""
    if kind.width == design.kind.width:
        return design.but(kind=kind)
    images = [[(kind.slot(design.kind.variable_of(s)), ONE)] for s in range(design.store.slots)]
    return design.but(kind=kind, store=design.store.substituted(images, kind.width * len(design.variables)))


def conversion_obstacle(design: Design, kind: Kind) -> str | None:
    """Say why `to_cod` or `to_hod` does not apply, if it does not."""
    if kind.width == design.kind.width:
        return f"The variables are {'complex' if kind is Kind.COD else 'real'} already."
    if design.store.slots % 2:
        return f"Its {len(design.variables)} real variables do not pair up. Extend it or drop one first."
    return None


def to_hod(design: Design) -> Design:
    """Write a COD in k variables as an HOD in 2k, by z_i = x_{2i−1} + i·x_{2i}."""
    images: list[Terms] = []
    for i in range(len(design.variables)):
        real, imaginary = 2 * i, 2 * i + 1
        images.append([(real, ONE), (imaginary, IMAGINARY)])  # of z_i
        images.append([(real, ONE), (imaginary, -IMAGINARY)])  # of z_i*
    return _converted(design, Kind.HOD, images)


def to_cod(design: Design) -> Design:
    """Write an HOD in 2k variables as a COD in k, by x_{2i−1} = Re z_i and x_{2i} = Im z_i."""
    half_i = HALF * IMAGINARY
    images: list[Terms] = []
    for i in range(len(design.variables) // 2):
        plain, conjugate = Kind.COD.slot(i), Kind.COD.slot(i, conjugated=True)
        images.append([(plain, HALF), (conjugate, HALF)])  # of Re z_i
        images.append([(plain, -half_i), (conjugate, half_i)])  # of Im z_i
    return _converted(design, Kind.COD, images)


def _converted(design: Design, kind: Kind, images: Sequence[Terms]) -> Design:
    if reason := conversion_obstacle(design, kind):
        raise NotApplicable(reason)
    design.require_parsed()
    return Design.of_store(kind, design.store.substituted(images, design.store.slots), design.title)


def in_real_variables(design: Design) -> Design:
    """Give a COD as an HOD in the real and imaginary parts of its variables, and any other design as it is."""
    return to_hod(design) if design.kind is Kind.COD else design
