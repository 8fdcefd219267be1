"""What a heatmap shows: a code and some words for each cell. A picture is built without Qt, often on a worker."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from functools import lru_cache, partial
from typing import Any, Literal

import numpy as np

from cod_explorer.gui.drawing import cell_text, colours, typeset
from cod_explorer.gui.drawing.cell_text import Spellings
from cod_explorer.gui.drawing.raster import Raster
from cod_explorer.gui.drawing.theme import VARIABLE_COLOURS
from cod_explorer.model.core.design import Design, Entry
from cod_explorer.model.core.matrix import Matrix
from cod_explorer.model.core.scalars import ONE, Approx, Scalar
from cod_explorer.model.core.sparse import Cell
from cod_explorer.model.core.store import is_full
from cod_explorer.model.structure.decompose import Decomposition
from cod_explorer.wording.entries import short_entry
from cod_explorer.wording.equation import Blocks, Equation
from cod_explorer.wording.notation import DISPLAY

_SAMPLE = 2**16  # numbers that decide what the legend explains
_FEW_NUMBERS = 32
_NOISE = 1e-14  # of the largest number
# The square pixels that a term needs in the smallest text: with no coefficient, an exact one, or a decimal.
_BARE_TERM_AREA, _EXACT_TERM_AREA, _DECIMAL_TERM_AREA = 260, 400, 640
_UNPARSED_SHOWN = 8  # characters of a cell that does not parse


@dataclass(frozen=True, eq=False)
class Picture:
    raster: Raster
    legend: Literal["numbers", "variables", "remarks"]
    value: Callable[[int, int], str]  # in full, for the pointer
    spellings: Callable[[int, int], Spellings]
    peak: float = 1.0  # the largest number or coefficient
    variables: tuple[str, ...] = ()
    first_colour: int = 0  # that of its first variable
    blocks: list[Blocks] = field(default_factory=list)
    # If it has sums: for some rows and columns, the size of each variable in each cell.
    sizes: Callable[[range, range], np.ndarray] | None = None
    sum_area: float = 0  # the least area of a cell in which its sums could be written, in square pixels
    marks: int = 0  # which of NEGATIVE, CONJUGATE and DIFFERS occur
    is_real: bool = True  # of numbers
    is_graded: bool = False  # whether its numbers differ in size
    is_varied: bool = False  # whether it has too many different numbers to keep a tile for each
    patches: Mapping[Cell, int] = field(default_factory=dict)  # codes that the raster does not know of

    @property
    def shape(self) -> Cell:
        return self.raster.shape


def _numbers(raster: Raster, codes: np.ndarray, peak: float, scalar: Callable[[int, int], Scalar]) -> Picture:
    seen = np.flatnonzero(np.bincount(codes.ravel()[:: max(1, codes.size // _SAMPLE) | 1]))
    levels, hues = np.divmod(seen[seen > 0], colours.HUES)
    return Picture(
        raster,
        "numbers",
        lambda r, c: DISPLAY.constant(scalar(r, c)),
        lru_cache(maxsize=4096)(lambda r, c: cell_text.of_number(scalar(r, c))),
        peak,
        is_real=not (hues % (colours.HUES // 2)).any(),
        is_graded=len(set(levels.tolist())) > 1,
        is_varied=len(levels) > _FEW_NUMBERS,
    )


def of_array(array: Any) -> Picture:
    """Picture a NumPy array, or a SciPy sparse one."""
    peak = float(abs(array).max()) or 1.0
    if isinstance(array, np.ndarray):
        raster = Raster(array.shape, codes := colours.phase_codes(array, peak))
    else:
        cells = array.tocoo()
        codes = colours.phase_codes(cells.data, peak)
        raster = Raster.of_points(array.shape, cells.row, cells.col, codes)

    def scalar(r: int, c: int) -> Scalar:
        return Approx(z if abs(z := complex(array[r, c])) > _NOISE * peak else 0j)

    return _numbers(raster, codes, peak, scalar)


def of_matrix(matrix: Matrix) -> Picture:
    """Picture a constant matrix. The picture is kept with it, so a U or V that outlasts an edit is not redrawn."""
    if "picture" not in matrix.memo:
        matrix.memo["picture"] = _of_matrix(Matrix(matrix.store))  # of a copy, so that the two make no cycle
    return matrix.memo["picture"]


def _of_matrix(matrix: Matrix) -> Picture:
    if is_full(matrix.store):
        return of_array(matrix.store.matrix(0))
    row, column, _, value = matrix.store.listing()
    largest = float(np.abs(value).max(initial=0)) or 1.0
    codes = colours.phase_codes(value, largest)
    return _numbers(Raster.of_points(matrix.shape, row, column, codes), codes, largest, matrix.entry)


def is_negative(values: Any) -> Any:
    """Judge the sign of complex numbers by the larger of their two parts."""
    return np.where(np.abs(values.real) >= np.abs(values.imag), values.real, values.imag) < 0


def _sizes(design: Design, peak: float, rows: range, columns: range) -> np.ndarray:
    """Give max(|a|, |b|) / peak for each a·z + b·z*. Variables of one colour share a bar."""
    store, count = design.store, min(len(design.variables), VARIABLE_COLOURS)
    sizes = np.zeros((len(rows), len(columns), count))
    if is_full(store):
        window = np.abs(store.stack()[:, rows.start : rows.stop, columns.start : columns.stop])
        for slot, part in enumerate(window):
            bar = sizes[..., design.kind.variable_of(slot) % count]
            np.maximum(bar, part, out=bar)
        return sizes / peak
    terms = store.as_terms()
    held = np.arange(terms.row_starts[rows.start], terms.row_starts[rows.stop])
    held = held[(terms.column[held] >= columns.start) & (terms.column[held] < columns.stop)]
    cell = (terms.row[held] - rows.start) * len(columns) + terms.column[held] - columns.start
    bars = cell * count + design.kind.variable_of(terms.slot[held]) % count
    np.maximum.at(sizes.ravel(), bars, np.abs(terms.numbers)[terms.code[held]])
    return sizes / peak


def _spelled(entry: Entry | str, colour_of: Callable[[str], int]) -> Spellings:
    if isinstance(entry, str):
        start = entry if len(entry) <= _UNPARSED_SHOWN else f"{entry[:_UNPARSED_SHOWN]}…"
        return Spellings((typeset.text(start),), ("?",))
    if not 0 < len(entry) <= cell_text.MOST_TERMS:
        return Spellings()
    return cell_text.of_terms(tuple((symbol, colour_of(symbol[0]), value) for symbol, value in entry.items()))


def _term_area(design: Design, sizes: np.ndarray) -> int:
    if not design.exact:
        return _DECIMAL_TERM_AREA
    return _BARE_TERM_AREA if (sizes == 1).all() else _EXACT_TERM_AREA


def of_design(design: Design) -> Picture:
    """Picture each cell in the colours of its variables. The editor and the views share one such picture."""
    if "picture" not in design.memo:
        design.memo["picture"] = of_blocks(design.but())  # of a copy, so that the two make no cycle
    return design.memo["picture"]


def of_blocks(
    design: Design, blocks: list[Blocks] | None = None, first_colour: int = 0, frames_last: bool = False
) -> Picture:
    """Picture a design with its blocks outlined, or with its colours starting further on.

    `frames_last` frames the cells that hold the last variable, in which C_k and C_k^- differ.
    """
    store, kind = design.store, design.kind
    largest, counts = store.leaders()
    variable, sizes = kind.variable_of(largest.slot) + first_colour, np.abs(largest.value)
    peak = float(sizes.max(initial=0)) or 1.0
    codes = colours.term_codes(variable, is_negative(largest.value), kind.is_conjugate(largest.slot))
    marks = int(np.bitwise_or.reduce(codes[counts == 1])) & (colours.NEGATIVE | colours.CONJUGATE)
    if has_sums := (counts > 1).any():
        codes = np.where(counts > 1, colours.sum_codes(variable, sizes, peak), codes)
    if frames_last:
        codes[largest.slot >= store.slots - 2] |= colours.DIFFERS  # z_k and z_k*, or the two parts of z_k
        marks |= colours.DIFFERS

    @lru_cache(maxsize=4096)
    def spellings(r: int, c: int) -> Spellings:
        return _spelled(design.entry(r, c), lambda name: design.index[name] + first_colour)

    picture = Picture(
        Raster.of_points(store.shape, largest.row, largest.column, codes),
        "variables",
        lambda r, c: short_entry(design.entry(r, c)),
        spellings,
        peak,
        design.variables,
        first_colour,
        blocks or [],
        partial(_sizes, design, peak) if has_sums else None,
        counts[counts > 1].mean() * _term_area(design, sizes[counts > 1]) if has_sums else 0,
        marks,
    )
    return patched(picture, design.unparsed)


def patched(picture: Picture, cells: Mapping[Cell, Entry | str]) -> Picture:
    """Give the picture of a design with a few cells changed, without going through all the others again."""
    if not cells:
        return picture
    places = {name: i for i, name in enumerate(picture.variables)}

    def colour_of(name: str) -> int:
        return places.get(name, len(places)) + picture.first_colour

    def code(entry: Entry | str) -> int:
        if isinstance(entry, str) or not entry:
            return colours.WRONG if isinstance(entry, str) else 0
        (name, conjugated), value = max(entry.items(), key=lambda term: abs(complex(term[1])))
        if len(entry) > 1:
            return int(colours.sum_codes(colour_of(name), abs(complex(value)), picture.peak))
        return int(colours.term_codes(colour_of(name), is_negative(complex(value)), conjugated))

    def value(r: int, c: int) -> str:
        if (entry := cells.get((r, c))) is None:
            return picture.value(r, c)
        return entry if isinstance(entry, str) else short_entry(entry)

    return replace(
        picture,
        value=value,
        spellings=lambda r, c: _spelled(cells[r, c], colour_of) if (r, c) in cells else picture.spellings(r, c),
        patches={**picture.patches, **{cell: code(entry) for cell, entry in cells.items()}},
    )


def without_text(picture: Picture) -> Picture:
    return replace(picture, spellings=lambda r, c: Spellings())


Row = list[tuple[str, str, Picture]]  # the sign before each picture, its name, and the picture


def of_equation(equation: Equation) -> Row:
    factor = "" if equation.factor == ONE else f" {DISPLAY.constant(equation.factor)} ·"
    has_minus = isinstance(equation.factors, Decomposition) and equation.factors.n2 > 0
    return [
        ("", equation.names[0], of_design(equation.design)),
        (f"={factor}", "U", of_matrix(equation.factors.left)),
        ("·", equation.names[1], of_blocks(equation.middle, equation.blocks, frames_last=has_minus)),
        ("·", "V", of_matrix(equation.factors.right)),
    ]
