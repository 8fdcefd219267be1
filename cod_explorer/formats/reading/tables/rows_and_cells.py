"""A matrix as it is written: the text of its rows and cells."""

import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from functools import cached_property
from itertools import chain, pairwise
from typing import Any, Literal, TypeVar

from cod_explorer.formats.reading.expressions.spelling import plain_signs
from cod_explorer.formats.reading.expressions.vocabulary import FUNCTIONS
from cod_explorer.formats.reading.outcome import Guess
from cod_explorer.formats.reading.separators import cut, words_of
from cod_explorer.model.core import limits
from cod_explorer.model.core.names import RESERVED

T = TypeVar("T")
_CORNER = 64  # rows and columns that are looked at for variables
_CONSTANT_WORD = re.compile(r"\\?(?:[ijIe]|im|sqrt|Sqrt|[dt]?frac|pi|exp|np|mathrm)")


@dataclass
class Row:
    """The text of each cell in one row of a table."""

    offset: int  # where it starts in the text
    cells: list[str]


@dataclass(eq=False)
class Table:
    """A matrix as it was found: the text of its cells, and its place."""

    rows: list[Row]
    start: int
    stop: int
    form: Literal["matrix", "rows", "list"] = "matrix"  # [a b; c d], [[a, b], [c, d]] or [a, b]
    sure: bool = True  # that it is meant as a matrix
    may_have_labels: bool = False
    guesses: list[Guess] = field(default_factory=list)
    parsed: dict[str, Any] = field(default_factory=dict)  # the tree of each cell, if a real parser found the table
    around: tuple[str, str] = ("", "")  # what stands before and after the rows of a grid, on their own lines

    def add_parsed_row(self, offset: int, cells: Iterable[tuple[str, T]], lower: Callable[[T], Any]) -> None:
        """Add a row that a real parser found, from each cell's text and syntax. Equal cells share a tree."""
        self.rows.append(row := Row(offset, []))
        for text, syntax in cells:
            row.cells.append(text)
            if text not in self.parsed:
                self.parsed[text] = lower(syntax)

    def set_rows(self, rows: list[Row]) -> None:
        """Replace the rows, as when a header is dropped."""
        if rows is not self.rows:
            self.rows = rows
            vars(self).pop("cells", None)

    @cached_property
    def cells(self) -> list[str]:
        """List each different cell once."""
        return list(dict.fromkeys(chain.from_iterable(row.cells for row in self.rows)))

    @cached_property
    def has_variables(self) -> bool:
        """Whether some cell has a word that is no constant."""
        corner = (cell for row in self.rows[:_CORNER] for cell in row.cells[:_CORNER])
        words = (word for cell in corner for word in re.findall(r"\\?[^\W\d_]+", cell))
        return any(not _CONSTANT_WORD.fullmatch(word) for word in words)

    @cached_property
    def is_two_dimensional(self) -> bool:
        """Whether it has several rows and several columns."""
        return len(self.rows) > 1 and len(self.rows[-1].cells) > 1

    @property
    def likeness(self) -> tuple[bool, bool]:
        """How much it looks like a design, as a key to compare tables by."""
        return self.has_variables, self.is_two_dimensional


# A function may stand apart from its argument, unless its word could be a variable, as cis can.
_PREFIXES = [
    word if RESERVED.fullmatch(word) or word == "√" else rf"\\{word}" for word in FUNCTIONS if word != "im"
]
_WANTS_MORE = re.compile(
    rf"(?:[-+/·=]|\^|(?<![\w)\]}}])[0-9.]+\*|^\*+|\.\*|\\frac|"
    rf"(?<![A-Za-z_.])(?:{'|'.join(_PREFIXES)}))$"
)
_LONG_CELL = 30  # characters. No bare coefficient is as long.
_CONTINUES = re.compile(r"[-+]$|[*∗/·^=_]|\.[*/^]")


def by_spaces(text: str, stars_multiply: bool = False) -> list[str]:
    """Cut a row by MATLAB's rule: `a -b` is two entries, but `a - b` is one. Commas and bars separate too."""
    cells: list[str] = []
    for part in cut(plain_signs(text), r"[,|│]"):
        cells += _as_entries(words_of(part), stars_multiply)
        limits.require_sparse(1, len(cells))
    return cells


def _as_entries(words: list[str], stars_multiply: bool) -> list[str]:
    """Join the words that belong to one entry. Each different word is examined once, since most are alike."""
    if not words[1:]:
        return words
    distinct = set(words)
    unfinished = {x for x in distinct if _WANTS_MORE.search(x[-12:]) and not x.endswith("^*")}
    continuing = set(filter(_CONTINUES.match, distinct))
    if not (unfinished or continuing or stars_multiply):
        return words
    entries = words[:1]
    for before, word in pairwise(words):
        multiplied = stars_multiply and before.endswith("*") and word != "0"
        if before in unfinished or word in continuing or multiplied:
            entries[-1] += " " + word
        else:
            entries.append(word)
    return entries


def has_bare_constants(rows: list[list[str]]) -> bool:
    """Return whether cutting at spaces has parted a coefficient from its variable, as in `i z3` or `1/2 z1`."""
    constant = re.compile(r"[-+]?(?:[ijI]|(?=.*[1-9])(?:[0-9./()√ijI]|sqrt)+)")
    return any(
        constant.fullmatch(cell) for cell in {cell for row in rows for cell in row} if len(cell) < _LONG_CELL
    )
