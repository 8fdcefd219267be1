"""The project's own file: versioned, lossless JSON whose size follows the number of nonzero entries.

The format is described in docs/formats.md. Rows are written and read a few at a time, so that a large file
neither piles up Python objects nor holds the interpreter for long.
"""

import json
import math
import re
from array import array
from collections.abc import Iterator
from functools import cache
from itertools import pairwise
from typing import Any

import numpy as np

from cod_explorer.formats.reading.entry import EntryReader, reader_for
from cod_explorer.formats.reading.expressions.linear_forms import literal
from cod_explorer.formats.reading.options import EntryError, quoted
from cod_explorer.model.core import limits, progress
from cod_explorer.model.core.design import Design, Kind, Symbol, checked_names
from cod_explorer.model.core.errors import DesignError, TooLarge
from cod_explorer.model.core.phrases import counted
from cod_explorer.model.core.scalars import Approx, Scalar
from cod_explorer.model.core.sparse import Cell, Sparse, Terms, ranges, run_starts
from cod_explorer.model.core.store import Store, floats
from cod_explorer.model.core.surrogates import well_formed
from cod_explorer.wording.notation import PLAIN, Style, shadows_unit

FORMAT, VERSION = "cod-explorer", 1
MAX_BYTES = 256 * 2**20
_BYTES_PER_COEFFICIENT = 48
_MAX_TERMS_AS_TEXT = 32  # a longer entry is a list of terms
_STRIP = 2**13  # about how many terms are spelled at once


def _dumps(value: Any) -> str:
    return json.dumps(value, ensure_ascii=False)


def _starred(name: str, conjugated: bool) -> str:
    return f"{name}*" if conjugated else name


def fits(design: Design) -> bool:
    """Tell whether the design is small enough for JSON. Only dense floats can be too large."""
    return design.store.shared_error is None or design.store.terms * _BYTES_PER_COEFFICIENT <= MAX_BYTES


def write_project(design: Design) -> Iterator[str]:
    """Yield the text of the file in pieces: its head, and then one row at a time."""
    if not fits(design):
        need = limits.in_bytes(design.store.terms * _BYTES_PER_COEFFICIENT)
        raise TooLarge(f"As JSON that would take {need}, and up to {limits.in_bytes(MAX_BYTES)} fit. Use .npz.")
    head = {"format": FORMAT, "version": VERSION, "title": design.title, "kind": design.kind}
    head |= {"shape": design.shape, "variables": design.variables, "unparsed": unparsed_list(design)}
    store = design.store
    if store.shared_error is None:
        key, lines = "rows", _row_lines(design, store.as_terms())
    else:
        key, lines = "matrices", _dense_lines(store)
        head["rounding"] = store.shared_error
    yield "{\n" + "".join(f" {_dumps(name)}: {_dumps(value)},\n" for name, value in head.items())
    yield f' "{key}": ['
    for i, line in enumerate(lines):
        yield f",\n  {line}" if i else f"\n  {line}"
    yield "\n ]\n}\n"


def unparsed_list(design: Design) -> list[list[Any]]:
    return [[r + 1, c + 1, text] for (r, c), text in sorted(design.unparsed.items())]


def _dense_lines(store: Store) -> Iterator[str]:
    for matrix in progress.steps(store.stack()):
        yield from (_dumps({"re": row.real.tolist(), "im": row.imag.tolist()}) for row in matrix)


def _cell_json(terms: list[tuple[Symbol, Scalar]], style: Style) -> str:
    """Write a cell as an entry in text if it is short and exact, and otherwise as a list of its terms."""
    if len(terms) <= _MAX_TERMS_AS_TEXT and all(value.exact for _, value in terms):
        return _dumps(style.entry(dict(terms)))

    def coefficient(x: Scalar) -> list[Any]:
        if x.exact:
            return [style.constant(x)]
        return [complex(x).real, complex(x).imag, x.margin.real + x.margin.imag]

    return _dumps([[_starred(*symbol), *coefficient(value)] for symbol, value in terms])


def _row_lines(design: Design, store: Sparse) -> Iterator[str]:
    """Yield the JSON of each row, which holds its nonzero cells under the numbers of their columns."""
    style = PLAIN.avoiding_i() if shadows_unit(design.variables) else PLAIN

    @cache
    def spelled(key: tuple[tuple[int, int], ...]) -> str:
        return _cell_json([(design.symbol(slot), store.palette[code]) for slot, code in key], style)

    @cache
    def alone(term: int) -> str:
        return spelled((divmod(term, len(store.palette)),))

    p, n = store.shape
    heads = np.array([f'"{c + 1}": ' for c in range(n)], object)
    edges = np.unique([0, *store.row[::_STRIP].tolist(), p]).tolist()
    for top, bottom in progress.steps(list(pairwise(edges))):
        mine = slice(store.row_starts[top], store.row_starts[bottom])
        row, column, slot, code = (x[mine] for x in (store.row, store.column, store.slot, store.code))
        starts = run_starts(row * np.int64(n) + column)
        stops = np.append(starts[1:], len(row))[: len(starts)]
        # Most cells hold one term, and few of those differ, so each distinct one is looked up once.
        single, texts = stops - starts == 1, np.empty(len(starts), object)
        terms, which = np.unique((slot * np.int64(len(store.palette)) + code)[starts[single]], return_inverse=True)
        texts[single] = np.array([alone(term) for term in terms.tolist()], object)[which]
        if not single.all():
            pairs, spans = list(zip(slot.tolist(), code.tolist())), zip(starts[~single], stops[~single])
            texts[~single] = np.array([spelled(tuple(pairs[a:b])) for a, b in spans], object)
        cells = (heads[column[starts]] + texts).tolist()
        for first, last in pairwise(np.searchsorted(row[starts], np.arange(top, bottom + 1)).tolist()):
            yield "{" + ", ".join(cells[first:last]) + "}"


class _Rows:
    """Takes each row from the JSON decoder as soon as it is complete."""

    def __init__(self) -> None:
        self.columns, self.entries, self.lengths = array("q"), array("q"), array("q")
        self.distinct: dict[Any, int] = {}
        self.dense: list[np.ndarray] = []

    def __call__(self, pairs: list[tuple[str, Any]]) -> Any:
        progress.report(0.0)
        if pairs and not pairs[0][0].isdecimal():
            content = dict(pairs)
            if content.keys() != {"re", "im"}:
                return content
            self.dense.append(np.array([content["re"], content["im"]], float).T.copy().view(complex).ravel())
            return self
        distinct = self.distinct
        self.columns.extend([int(key) for key, _ in pairs])
        keys = (x if type(x) is str else tuple(map(tuple, x)) for _, x in pairs)
        self.entries.extend([distinct.setdefault(key, len(distinct)) for key in keys])
        self.lengths.append(len(pairs))
        limits.require_sparse(len(self.lengths), 1)
        return self


def read_project(text: str) -> Design:
    """Read the text of a file. Any damage raises a `DesignError` that says what is wrong."""
    rows = _Rows()
    _require_known_version(text)
    try:
        content = json.loads(text, object_pairs_hook=rows)
        if not isinstance(content, dict) or content.get("format") != FORMAT:
            raise DesignError(f'This JSON file is not a design: it lacks "format": "{FORMAT}".')
        _require_version(content["version"])
        return _design(content, rows)
    except json.JSONDecodeError as error:
        raise DesignError(
            f"The file is damaged at line {error.lineno}, column {error.colno}: {error.msg}."
        ) from None
    except DesignError:
        raise
    except KeyError as error:
        raise DesignError(f"The file is damaged: it lacks {quoted(str(error.args[0]))}.") from None
    except (ValueError, TypeError, AttributeError, OverflowError, RecursionError, IndexError):
        raise DesignError("The file is damaged: a value in it has the wrong type or form.") from None


def _require_known_version(text: str) -> None:
    """Refuse a newer format before any row is read, since it may lay its rows out otherwise."""
    if f'"{FORMAT}"' in text[:200] and (match := re.search(r'"version"\s*:\s*([0-9]{1,9})\b', text[:200])):
        _require_version(int(match[1]))


def _require_version(version: Any) -> None:
    if type(version) is not int or version < 1:
        raise DesignError(
            f"The file is damaged: its version is {json.dumps(version, default=str)[:40]}, not a positive integer."
        )
    if version > VERSION:
        raise DesignError(
            f"The file has format version {version}, from a newer COD Explorer. This one reads version {VERSION}."
        )


def read_unparsed(items: Any, shape: Cell) -> dict[Cell, str]:
    """Check a file's list of [row, column, text], and give the texts by cells that count from 0."""
    unparsed = {(r - 1, c - 1): text for r, c, text in items}
    for (r, c), text in unparsed.items():
        if not (type(r) is type(c) is int and 0 <= r < shape[0] and 0 <= c < shape[1] and isinstance(text, str)):
            raise DesignError("The file is damaged: an unparsed cell lies outside the design.")
    return {cell: well_formed(text) for cell, text in unparsed.items()}


def _design(content: dict[str, Any], rows: _Rows) -> Design:
    """Check the head of the file, and build its design."""
    kind, (p, n), title = Kind.named(content["kind"]), content["shape"], content.get("title", "")
    if not (type(p) is type(n) is int and min(p, n) > 0):
        raise DesignError(f"The file is damaged: its shape {quoted(f'{p} × {n}')} is not two positive integers.")
    if not isinstance(title, str):
        raise DesignError("The file is damaged: its title is not text.")
    title = well_formed(title)
    limits.require_sparse(p, n)
    variables = checked_names(content["variables"])
    frame = Design(kind, variables, Sparse.of_cells((p, n), kind.width * len(variables), {}), title)
    store = _dense(content, rows, frame) if "matrices" in content else _sparse(content, rows, frame)
    return frame.but(store=store, unparsed=read_unparsed(content.get("unparsed", []), (p, n)))


def require_finite(numbers: np.ndarray, what: str) -> None:
    """Refuse the array, which messages call `what`, if it holds NaN or too large a number."""
    sizes = np.abs(numbers).astype(float, copy=False)
    if not sizes.max(initial=0) <= limits.LARGEST:
        place = ", ".join(str(i + 1) for i in np.argwhere(~(sizes <= limits.LARGEST))[0])
        raise DesignError(f"{what} holds NaN, infinity or a number beyond {limits.LARGEST:g}, at ({place}).")


def _dense(content: dict[str, Any], rows: _Rows, frame: Design) -> Store:
    """Build the store from the file's `matrices`."""
    (p, n), slots = frame.shape, frame.store.slots
    sound = len(rows.dense) == slots * p and all(len(row) == n for row in rows.dense)
    if not sound or tuple(content["variables"]) != frame.variables:
        raise DesignError("The file is damaged: its matrices do not match its shape and variables.")
    stack, rounding = np.array(rows.dense).reshape(slots, p, n), abs(float(content.get("rounding", 0)))
    for number, matrix in enumerate(stack, 1):
        require_finite(matrix, f"Matrix {number} of the file")
    if not rounding <= limits.LARGEST:
        raise DesignError("The file is damaged: its rounding is NaN or too large.")
    return floats(stack, rounding)


def _sparse(content: dict[str, Any], rows: _Rows, frame: Design) -> Store:
    """Build the store from the file's `rows`.

    Each distinct cell is read once, into a cell of a scratch table, from which its terms are copied to its places.
    """
    p, n = frame.shape
    if not len(content["rows"]) == len(rows.lengths) == p:
        raise DesignError(f"The file is damaged: it states {counted(p, 'row')} and holds {len(rows.lengths)}.")
    row, column, entry = np.repeat(np.arange(p), rows.lengths), np.array(rows.columns) - 1, np.array(rows.entries)
    if len(outside := np.flatnonzero((column < 0) | (column >= n))):
        raise DesignError(
            f"The file is damaged: row {row[outside[0]] + 1} has no column {column[outside[0]] + 1}."
        )
    reader, cells = reader_for(frame), {}
    for i, value in enumerate(progress.steps(list(rows.distinct))):
        try:
            cells[i // limits.MAX_SIDE, i % limits.MAX_SIDE] = _terms(value, reader, frame)
        except EntryError as error:
            at = int(np.argmax(entry == i))
            raise DesignError(f"Row {row[at] + 1}, column {column[at] + 1} {error}") from None
    table = Sparse.of_cells((limits.MAX_SIDE, limits.MAX_SIDE), frame.store.slots, cells)
    starts = np.searchsorted(table.row.astype(int) * limits.MAX_SIDE + table.column, np.arange(len(cells) + 1))
    counts = np.diff(starts)[entry]
    limits.require_sparse(p, n, terms=int(counts.sum()))
    cell, term = ranges(starts[entry], counts)
    return Sparse.build(
        (p, n), table.slots, row[cell], column[cell], table.slot[term], table.code[term], table.palette
    )


def _terms(value: Any, reader: EntryReader, frame: Design) -> Terms:
    """Read a cell, which is an entry in text or a list of terms."""
    if isinstance(value, str):
        entry = reader.entry(value)
    else:
        entry = {(symbol.removesuffix("*"), symbol.endswith("*")): _scalar(x, reader) for symbol, *x in value}
    for name, star in entry:
        if name not in frame.index or (star and frame.kind is not Kind.COD):
            raise EntryError(f"uses {quoted(_starred(name, star))}, which is not among the file's variables.")
    return frame.terms_of(entry)


def _scalar(parts: list[Any], reader: EntryReader) -> Scalar:
    if len(parts) == 1:
        return reader.form(parts[0]).value("a coefficient")
    real, imaginary, error = map(float, parts)
    if not abs(real) + abs(imaginary) + abs(error) <= limits.LARGEST:
        raise EntryError("holds NaN or too large a number.")
    return Approx(complex(real, imaginary), _margin(real, imaginary, abs(error)))


def _margin(real: float, imaginary: float, error: float) -> complex:
    """Split the one error that the file holds for a number into the margins of its two parts."""
    if not (real and imaginary):
        return error * (1j if imaginary else 1)
    by_digits = complex(*(literal(repr(abs(part))).error for part in (real, imaginary)))
    if math.isclose(by_digits.real + by_digits.imag, error):
        return by_digits
    if f"{error:.6e}".startswith("7.100000"):  # how arrays were once rounded: by a radius, half a digit times √2
        return (1 + 1j) * error / 1.42
    return (1 + 1j) * error / 2
