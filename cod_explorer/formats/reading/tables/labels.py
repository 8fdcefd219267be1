"""Tells titles, header rows and columns of labels from entries."""

import re
from collections import Counter
from functools import lru_cache

from cod_explorer.formats.reading.expressions import spelling
from cod_explorer.formats.reading.expressions.vocabulary import FUNCTIONS
from cod_explorer.formats.reading.options import Options, quoted
from cod_explorer.formats.reading.outcome import Guess
from cod_explorer.formats.reading.tables.rows_and_cells import Row, Table
from cod_explorer.model.core import progress
from cod_explorer.model.core.names import GREEK

_KNOWN = {*FUNCTIONS, *map(str.lower, GREEK), "lamda", "nan", "inf", "imag", "star", "complex", "rational"}
_LABEL = re.compile(
    r"[=:]|(?<![a-z\\])(?:tx|rx|ant|antenna|antenne|time|slot|period|row|col|column|port|unnamed|index)(?![a-z])",
    re.I,
)
_REMARKS = re.compile(r"(?i)(?:remark|note|comment|description)s?")
_SIGNED_INTEGER = re.compile(r"[-−+]?[0-9]+(?:[-+]1?[ij])?")
_WIDTH_WITH_CORNER = 3  # in a narrower header, every cell counts
_TIME = re.compile(r"[tTkn](?:\s*_?\{?[0-9]+\}?)?(?:\s*\+\s*[0-9]*\s*T?(?:_s)?)?|[0-9]+\s*T")
_WORD = re.compile(r"(?<![\\\w])[^\W\d_]{3,}+(?![\w(\[.]*[0-9_(\[])")
_BARE_NAME = re.compile(r"[^\W\d_]+[ _]?\{?[0-9]*\}?")
_NAME = re.compile(r"(?<![\\A-Za-z])([A-Za-z]+|[α-ωΓ-Ω])[\s_{(\[]*([0-9]*)")


@lru_cache(maxsize=4096)
def is_label(cell: str) -> bool:
    """Return whether the cell holds words that no entry would."""
    text = spelling.plain(cell[:200])
    words = (word.lower() for word in _WORD.findall(text))
    return bool(_LABEL.search(text)) or any(x not in _KNOWN and x.lstrip("ij") not in _KNOWN for x in words)


@lru_cache(maxsize=4096)
def _names(cell: str) -> frozenset[str]:
    """Return the names in a cell, each with its digits."""
    found = _NAME.findall(spelling.plain(cell[:200]))
    return frozenset(stem + digits for stem, digits in found if stem.lower() not in FUNCTIONS)


def _names_in(cells: list[str]) -> set[str]:
    return {name for cell in set(cells) for name in _names(cell)}


def is_prose(cells: list[str]) -> bool:
    """Return whether most cells of a row hold words that no entry would."""
    filled = [cell for cell in cells[:40] if cell]
    return 2 * sum(map(is_label, filled)) > len(filled)


def _counts(cells: list[str]) -> bool:
    """Return whether the cells count 0, 1, 2, … or 1, 2, 3, …"""
    if not cells or not cells[0][:1].isdigit():
        return False
    cells = [re.sub(r"[.,]0*$|(?:[.,]0*)?[eE]\+?0+$", "", x) for x in cells]  # A spreadsheet may show 1.0.
    return len(cells) > 1 and any(cells == [str(i + first) for i in range(len(cells))] for first in (0, 1))


def titles(rows: list[Row]) -> set[int]:
    """Return the rows that are no part of any matrix.

    A row that shares a variable with another is never skipped in this way unless it is plainly prose, so that a
    short row is reported and not dropped.
    """
    names = [_names_in(row.cells) for row in progress.steps(rows)]
    counted = [not is_prose(row.cells) for row in rows]
    counted = counted if any(counted) else [True] * len(rows)  # then words may well be its variables
    rows_with = Counter(name for found, count in zip(names, counted) if count for name in found)
    widths = Counter(len(row.cells) for row, count in zip(rows, counted) if count)
    width = max(widths, key=lambda w: (widths[w], w))
    found = set()
    for i, row in enumerate(progress.steps(rows)):
        filled = [cell for cell in row.cells if cell]
        shared = any(rows_with[name] > counted[i] and not _LABEL.search(name) for name in names[i])
        full = len(row.cells) == width and 2 * len(filled) > width
        heads = (not i or i - 1 in found) and i + 1 < len(rows) and not is_prose(rows[i + 1].cells)
        if full and (shared or heads):
            continue  # entries, or a header
        wordy = any(map(is_label, filled[:40]))
        if (
            is_prose(filled)
            or (not shared and "0" not in filled and (wordy or len(row.cells) != width or _counts(filled)))
            or (len(filled) == 1 < width and not shared and filled != ["0"] and not i)
        ):
            found.add(i)
    return found


def trim(table: Table, options: Options) -> None:
    """Drop the table's header row, and its columns of labels and of remarks."""
    rows = table.rows
    may_have_labels = table.may_have_labels and not all(map(_SIGNED_INTEGER.fullmatch, table.cells))
    header = may_have_labels and _has_header(rows) if options.header is None else options.header
    dropped: dict[str, list[str]] = {"header": [], "labels": []}
    head = rows[0].cells if header and len(rows) > 1 else None
    if head:
        dropped["header"].append(
            f"The first row ({quoted(', '.join(filter(None, head)))}) was dropped as a header"
        )
        rows = rows[1:]
    if (head or may_have_labels) and options.labels is not False and (last := _last_labels(rows, head)):
        dropped["labels"].append(f"The last column ({quoted(last)}) was dropped as labels")
        rows = [Row(row.offset, row.cells[:-1]) for row in rows]
    labelled = may_have_labels and _has_labels(rows, header) if options.labels is None else options.labels
    if labelled and all(len(row.cells) > 1 for row in rows):
        first = quoted(", ".join(row.cells[0] for row in rows[:9]))
        dropped["labels"].append(f"The first column ({first}) was dropped as labels")
        rows = [Row(row.offset, row.cells[1:]) for row in rows]
    table.set_rows(rows)
    for option, title, kept in (("header", "A header", "first row holds"), ("labels", "Labels", "columns hold")):
        settings = ((title, True), ("Entries", False))
        table.guesses += [Guess(what, "", option, True, settings) for what in dropped[option]]
        if not dropped[option] and (table.may_have_labels or getattr(options, option) is not None):
            table.guesses.append(Guess(f"The {kept} entries", "", option, False, settings, noted=False))


def _last_labels(rows: list[Row], head: list[str] | None) -> str:
    """Return the title or the text of a last column that holds remarks or counts the slots, or else ""."""
    width = len(head or rows[0].cells)
    last = [row.cells[-1] for row in rows]
    if width == 1 or any(len(row.cells) != width for row in rows):
        return ""
    if head and (_REMARKS.fullmatch(head[-1]) or _counts(last)):
        return head[-1]
    if not any(last) or not all(_is_remark(cell) for cell in set(last) if cell):
        return ""
    others = list({cell for row in rows for cell in row.cells[:-1]})
    is_apart = not _names_in(last) & _names_in(others) and not is_prose(others)
    return ", ".join(filter(None, last[:9])) if is_apart else ""


def _is_remark(cell: str) -> bool:
    """Return whether the cell is words or a tick, with nothing that a formula would have."""
    is_words = re.fullmatch(r"[^\W\d_]{2,}(?:[ ,:']+\w+)*[.!?]?|[✓✔✗✘?]", cell)
    is_product = re.fullmatch(r"[ij][a-z]|[a-z][ij]", cell)
    if not is_words or is_product:
        return False
    return _KNOWN.isdisjoint((cell.lower(), cell.split()[0].lower().lstrip("ij")))


def is_words(table: Table) -> bool:
    """Return whether the table is one of words, as a list of credits or the layout of a frame is."""
    cells = [cell for row in table.rows[:64] for cell in row.cells[:64] if cell]
    calculates = any(re.match(r"[$\s]*[-−]\s*[^\W\d]|.*(?:[*∗'^]|conj|\\bar|\\overline)", cell) for cell in cells)
    wordy = [
        cell for cell in cells if re.match(r"(?:\\text\w*\{)?[^\W\d_]{3}[^(\[0-9]*$", cell) and is_label(cell)
    ]
    return not calculates and 2 * len(wordy) >= len(cells) > 0


def _has_header(rows: list[Row]) -> bool:
    """Return whether the first row counts, holds words, or names what no entry uses."""
    first = [spelling.plain(cell[:200]) for cell in rows[0].cells if cell]
    if len(rows) <= 1 or not first:
        return False
    if _counts(first) or _counts(first[1:]):
        return True
    past_corner = first[1:] if len(first) >= _WIDTH_WITH_CORNER else first  # The corner may head the labels.
    own, body = _names_in(past_corner), [_names_in(row.cells) for row in rows[1:65]]
    if "0" in first or any(own & names for names in body):
        return all(map(_LABEL.search, first[1:] or first))
    return any(map(is_label, past_corner)) or (len(first) > 1 and _are_unused_names(first, rows[1:]))


def _has_labels(rows: list[Row], header: bool) -> bool:
    """Return whether the first column counts, holds words or times, or names what no entry uses."""
    first = [spelling.plain(row.cells[0][:200]) for row in rows]
    if _counts(first) or all(_LABEL.search(cell) for cell in first):
        return True
    rest = [Row(row.offset, row.cells[1:]) for row in rows]
    if len(set(first)) < len(first) or _names_in(first) & _names_in([x for row in rest for x in row.cells]):
        return False
    timed = all(map(_TIME.fullmatch, first)) and (header or len(rows) > 1) and bool(_names_in(rest[0].cells))
    return timed or all(map(is_label, first)) or (header and _are_unused_names(first, rest))


def _are_unused_names(cells: list[str], body: list[Row]) -> bool:
    """Return whether the cells are bare names that the body does not use.

    An example is A, B, C or c1, c2, c3, beside entries that have other variables in common.
    """
    stems = [{name.rstrip("0123456789") for name in _names_in(row.cells)} for row in body[:64]]
    bare = len(set(cells)) == len(cells) and all(map(_BARE_NAME.fullmatch, cells))
    own = {name.rstrip("0123456789") for name in _names_in(cells)}
    shared = Counter(name for row in body[:64] for name in _names_in(row.cells))
    return bare and max(shared.values(), default=0) > 1 and not any(own & found for found in stems)
