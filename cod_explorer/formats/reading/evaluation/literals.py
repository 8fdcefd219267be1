"""Works out a matrix or a list that is written out, and places the errors of its cells."""

from collections import Counter
from collections.abc import Callable
from dataclasses import replace
from itertools import chain

import numpy as np

from cod_explorer.formats.reading import dialects
from cod_explorer.formats.reading.dialects import Dialect
from cod_explorer.formats.reading.expressions.blocks import joined
from cod_explorer.formats.reading.expressions.linear_forms import Form, listed
from cod_explorer.formats.reading.expressions.values import (
    NOTHING,
    Algebra,
    Array,
    Blank,
    Identity,
    Items,
    Value,
    filled,
)
from cod_explorer.formats.reading.options import EntryError, Refusal, quoted
from cod_explorer.formats.reading.tables.rows_and_cells import Row, Table
from cod_explorer.model.core import limits, progress

CellReader = Callable[[str, int, bool], Value]  # of a text at an offset, which may stand among blocks
_NEAR = 200  # characters within which the text of a cell is sought


def rewritten(table: Table, change: Callable[[str], str]) -> Table:
    return replace(table, rows=[Row(row.offset, [change(cell) for cell in row.cells]) for row in table.rows])


def value_of(table: Table, read: CellReader, text: str, dialect: Dialect, algebra: Algebra) -> Value:
    """Return the value of a table, whose cells `read` works out. `text` is the one that it stands in."""
    values = _cells(table, read, text, among_blocks=False)
    elastic = dialect.prose or (dialect is dialects.MATLAB and any("I" in cell for cell in values))
    if elastic and not all(isinstance(value, Form) for value in values.values()):
        values = _cells(table, read, text, among_blocks=True)
    values |= _zeros_like_neighbours(table, values)
    plain = all(isinstance(value, Form) for value in values.values())
    if not table.rows:
        return algebra.listed([]) if dialect.row_major else Array(np.empty((0, 0), object))
    if table.form == "list" and len(table.rows) == 1:
        items = [values[cell] for cell in table.rows[0].cells]
        if dialect.row_major or not plain or table.parsed:
            return algebra.listed(items) if dialect.row_major else Items(items)
        return Array(np.array(items, object))
    sort = "list" if dialect.row_major and table.form == "rows" and dialect is not dialects.C else "matrix"
    if plain:
        shape = _shape(table, text)
        algebra.room_for(*shape)
        forms = map(values.__getitem__, chain.from_iterable(row.cells for row in table.rows))
        array = Array(np.fromiter(forms, object, shape[0] * shape[1]).reshape(shape), sort)  # type: ignore[arg-type]
        return array.cells.item() if shape == (1, 1) and not dialect.row_major else array
    return _of_blocks(table, values, sort == "list", dialect, algebra)


def _of_blocks(table: Table, values: dict[str, Value], is_list: bool, dialect: Dialect, algebra: Algebra) -> Value:
    """Return the value of a table in which some cells are blocks."""
    rows = [[values[cell] for cell in row.cells] for row in table.rows]
    if dialect is dialects.JULIA:  # its vectors are columns
        rows = [
            [Array(x.cells[:, None]) if isinstance(x, Array) and x.cells.ndim == 1 else x for x in row]
            for row in rows
        ]
    if is_list:
        return algebra.listed([algebra.listed(row) for row in rows])
    try:
        _require_defined_blocks(list(values.values()), dialect)
        return joined(algebra, rows, stretch=dialect.prose)
    except EntryError as error:
        raise Refusal(f"the matrix {error}", table.rows[0].offset, error) from None


def _zeros_like_neighbours(table: Table, values: dict[str, Value]) -> dict[str, Value]:
    """Return values for the cells such as zeros(n, 1), if all other cells show what size those must have."""
    blanks = {
        cell for cell, x in values.items() if isinstance(x, Blank) and [n for n in x.sizes if n != 1] == [None]
    }
    if not blanks:
        return {}
    others = [x for cell, x in values.items() if cell not in blanks]
    shapes = {x.shape if isinstance(x, Array) else () if isinstance(x, Form) else None for x in others}
    if len(shapes) != 1 or None in shapes:
        return {}
    zeros = [[cell in blanks for cell in row.cells] for row in table.rows]
    if isinstance(others[0], Array):
        return dict.fromkeys(blanks, others[0].with_cells(filled(others[0].shape)))
    pads = any(map(all, zeros)) or (all(map(any, zeros)) and table.form == "matrix")
    return {} if pads else dict.fromkeys(blanks, NOTHING)


def _require_defined_blocks(values: list[Value], dialect: Dialect) -> None:
    """Refuse an identity beside a block that is taken for a variable, where it would shrink to 1."""
    names = [name for value in values if isinstance(value, Form) for name in value.names]
    elastic = dialect.prose and any(isinstance(x, Identity) for x in values)
    unsized = not any(isinstance(x, Array) for x in values)
    if elastic and names and (unsized or any(name[0].isupper() for name in names)):
        raise EntryError(f"has an identity matrix beside {listed(names)}. If that is a block, it is not defined.")


def _cells(table: Table, read: CellReader, text: str, among_blocks: bool) -> dict[str, Value]:
    """Return the value of each different cell, by its text."""
    values: dict[str, Value] = {}
    for row in progress.steps(table.rows):
        for cell in dict.fromkeys(row.cells):
            if cell not in values:
                try:
                    values[cell] = read(cell, row.offset, among_blocks)
                except EntryError as error:
                    _require_rectangle_of_entries(table, text, values)
                    raise in_cell(table, cell, error, text) from None
    return values


def _require_rectangle_of_entries(table: Table, text: str, so_far: dict[str, Value]) -> None:
    """Blame a short row before a bad cell. A missing separator causes both, and the row is the better clue."""
    if table.form != "list" and so_far and all(isinstance(value, Form) for value in so_far.values()):
        _shape(table, text)


def in_cell(table: Table, cell: str, error: EntryError, text: str) -> Refusal:
    """Return the error as a refusal that names the row and the column of this cell."""
    r, row = next((r, row) for r, row in enumerate(table.rows) if cell in row.cells)
    c, offset = row.cells.index(cell), row.offset
    for earlier in row.cells[:c]:
        found = text.find(earlier, offset, offset + len(earlier) + _NEAR)
        offset = found + len(earlier) if found >= 0 else offset
    found = text.find(cell, offset, offset + len(cell) + _NEAR)
    return Refusal(f"row {r + 1}, column {c + 1} {error} It reads {quoted(cell)}.", max(found, offset), error)


def _shape(table: Table, text: str) -> tuple[int, int]:
    """Return the numbers of rows and columns, or refuse the first row whose length is unlike the most."""
    rows = table.rows
    widths = Counter(len(row.cells) for row in rows)
    width = max(widths, key=lambda w: (widths[w], w))
    for r, row in enumerate(rows):
        if (count := len(row.cells)) != width:
            if widths[width] == len(rows) - 1 > 1:
                others = f"the others have {width}"
            else:
                others = f"row {1 + [len(x.cells) for x in rows].index(width)} has {width}"
            ahead = text[row.offset : row.offset + _NEAR]
            cells = "1 cell" if count == 1 else f"{count} cells"
            raise Refusal(f"row {r + 1} has {cells}; {others}.", row.offset + len(ahead) - len(ahead.lstrip()))
    limits.require_sparse(len(rows), width)
    return len(rows), width
