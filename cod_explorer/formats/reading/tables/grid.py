"""Finds matrices that have a row on each line: plain text, CSV, spreadsheet cells, Markdown."""

import csv
import re
from collections import Counter
from collections.abc import Callable, Sequence
from functools import partial
from typing import NamedTuple

from cod_explorer.formats.reading.expressions.vocabulary import NO_DOTS
from cod_explorer.formats.reading.options import Refusal, quoted
from cod_explorer.formats.reading.outcome import Guess
from cod_explorer.formats.reading.separators import closing_bracket, cut
from cod_explorer.formats.reading.tables import labels
from cod_explorer.formats.reading.tables.rows_and_cells import Row, Table, by_spaces, has_bare_constants
from cod_explorer.model.core import progress
from cod_explorer.model.core.phrases import listed

_RULE = re.compile(r"[-=_+|:─━═┌┐└┘├┤┬┴┼╭╮╰╯⎡⎤⎣⎦⎢⎥\[\]\s]*|\s*(?:```|~~~).*|\s*sep=.\s*")
_MARKDOWN = re.compile(r"^[ \t|:]*-[- \t:]*\|[-| \t:]*$|^[ \t]*\|[- \t:]*-[- \t:]*\|[ \t]*$", re.MULTILINE)
_OPENERS, _CLOSERS = "[|({⎡⎢⎣⎛⎜⎝│‖∣⌈⌊⎧⎨⎩", "]|)}⎤⎥⎦⎞⎟⎠│‖∣⌉⌋⎫⎬⎭"
_AFTER = re.compile(r"[\s,;.]*(?:[/*·^'ᵀᴴ†].*|\([0-9.]+\))?")
_FACTOR = re.compile(r"(?:[-−0-9./√½·*() ]|sqrt)+")
_FRACTION_BAR = re.compile(r"(?:.*\s)?(?:─+|--+)(?:\s.*)?")
_PROMPT = re.compile(r"\s*(?:>>.*|\w+\s*=\s*)")
_DEFINITION = re.compile(r"\s*(?i:where|with|let|and|here)\b.*=.*|\s*\w{1,12}\s*=\s*[^\s,;]*[\w)}][.;,]?\s*")
_ROW_LABEL = re.compile(r"\s*([^\W\d_][\w +=]{0,30}?)\s*(?::|->|→) +(?=[^\s,;|])")
_DOTS = re.compile(r"(?m)^[ \t,;|]*(?:(?:\.\.\.|[…⋯⋮⋱])[ \t,;|]*)+$")
_MIN_SAMPLE_LINES, _MAX_SAMPLE_CHARACTERS = 4, 100_000  # on which each way of cutting is tried
Cutter = Callable[[str], list[str]]


class _Frame(NamedTuple):
    """What stands before, inside and after the brackets or the bars that are drawn around a row."""

    before: str
    inside: str
    after: str


def find(text: str, entries_only: bool = False) -> list[Table]:
    """Return the grids of a text.

    With `entries_only`, no line is taken for a title, and none for a header or labels later.
    """
    lines, gaps = _lines_with_content(text)
    if not lines:
        return []
    markdown = bool(_MARKDOWN.search(text))
    frames = [None] * len(lines) if markdown else _frames([line for _, line in lines])
    texts = [frame.inside if frame else line for frame, (_, line) in zip(frames, lines)]
    rows = [Row(offset, cells) for (offset, _), cells in zip(lines, _cut_lines(texts, markdown))]
    for row, frame in zip(rows, frames):
        if frame and (any(map(_FRACTION_BAR.fullmatch, set(row.cells))) or frame.before.endswith(("─", "--"))):
            raise Refusal("a fraction is drawn over several lines. Write it as in z1/2.", row.offset)
    titles = set() if entries_only else labels.titles(rows)
    skipped = [lines[i][1].strip(",;\t ") for i in sorted(titles) if "=" not in lines[i][1]]
    notes = [Guess(f"Skipped as text: the line {listed(map(quoted, skipped), most=1)}")] if skipped else []
    tables = []
    for block in _blocks(rows, titles, gaps):
        start, last = lines[block[0]][0], text.find("\n", lines[block[-1]][0])
        table = Table(_without_margins([rows[i] for i in block]), start, len(text) if last < 0 else last)
        if dots := _DOTS.match(text, table.stop + 1):
            raise Refusal(f"the matrix {NO_DOTS}", dots.start())
        table.may_have_labels = not entries_only
        title = lines[block[0] - 1] if block[0] - 1 in titles else (start, "")
        _find_formula_around(table, [frame for i in block if (frame := frames[i])], title)
        _read_decimal_commas(table)
        table.guesses += notes
        tables.append(table)
    return tables


def _lines_with_content(text: str) -> tuple[list[tuple[int, str]], set[int]]:
    """Return the offset and the text of each line that may be a row, and the numbers of those below a blank."""
    lines: list[tuple[int, str]] = []
    gaps, offset = set(), 0
    raw = text.split("\n")
    for above, line in zip(["", *raw], raw):
        if not line.strip():
            gaps.add(len(lines))
        elif not _RULE.fullmatch(line) and line.strip(',;\t "') and not _DEFINITION.fullmatch(line):
            lines.append((offset, _with_overbars(above, line)))
        offset += len(line) + 1
    return lines, gaps


def _frames(lines: list[str]) -> Sequence[_Frame | None]:
    """Return the frame of each line. Unless most lines have one, their brackets belong to the entries."""
    frames = [_frame_of(line) for line in progress.steps(lines)]
    prompts = sum(bool(_PROMPT.fullmatch(line)) for line in lines[:3])
    are_drawn = len(lines) > 1 and 2 * sum(map(bool, frames)) > len(lines) - prompts
    return frames if are_drawn else [None] * len(lines)


def _find_formula_around(table: Table, frames: list[_Frame], title: tuple[int, str]) -> None:
    """Give a grid its name and its factor, which stand beside a row, on the line above, or in its first cell."""
    before, after = _beside(table, [x.before for x in frames]), _beside(table, [x.after for x in frames])
    above, first_row = title[1].strip(",;\t "), table.rows[0].cells
    named = re.fullmatch(r"\s*([^\s=]{1,20}\s*:?=)(.+)", first_row[0])
    if not before and re.search(r"=(?:.*(?:[*·⊗]|sqrt.*|√.*|/\s*[0-9]+)|[-−\s]*)$", above[-200:]):
        before, table.start = above, title[0]
    elif named and not any("=" in row.cells[0] for row in table.rows[1:]):
        before, first_row[0] = before or named[1], named[2]
    table.around = f"{before} ", f" {after}"


def _cut_lines(lines: list[str], markdown: bool) -> list[list[str]]:
    """Cut each line into cells.

    A label such as "Slot 1:" is a cell of its own, whatever parts the entries after it.
    """
    labelled = [_ROW_LABEL.match(line) for line in lines]
    if markdown or 2 * (count := sum(map(bool, labelled))) < len(lines) or count == 1:
        labelled = [None] * len(lines)
    rests = [line[label.end() :] if label else line for line, label in zip(lines, labelled)]
    cutter = _by_bars if markdown else _best_cutter(rests)
    return [
        [f"{label[1]}:", *cutter(rest)] if label else cutter(rest)
        for label, rest in zip(labelled, progress.steps(rests))
    ]


def _with_overbars(above: str, line: str) -> str:
    """Return the line with its overbars put in.

    SymPy and ASCII art draw the bar of a conjugate on the line above, exactly over the name.
    """
    bars = [x.span() for x in re.finditer("_+", above)] if "_" in above and _RULE.fullmatch(above) else []
    names = {x.span() for x in re.finditer(r"[^\W\d_]\w*", line)} if bars else set()
    if not bars or not names.issuperset(bars):
        return line
    stops = [stop for _, stop in bars]
    return "\u0305".join(line[a:b] for a, b in zip([0, *stops], [*stops, len(line)]))


def _beside(table: Table, texts: list[str]) -> str:
    """Return what stands beside one row, which belongs to the matrix.

    What stands beside several is their labels, and is skipped with a note.
    """
    texts = [text for text in texts if text.strip(",;. ")]
    if len(texts) > 1:
        table.guesses.append(Guess(f"Skipped beside the rows: {quoted(', '.join(texts[:9]))}"))
    return texts[0] if len(texts) == 1 else ""


def _frame_of(line: str) -> _Frame | None:
    """Return the brackets or the bars around a row, if it has any."""
    start = line.rfind("=", 0, 200) + 1
    starts = [
        i for x in _OPENERS if (i := line.find(x, start)) >= 0 and (x not in "({" or not line[start:i].strip())
    ]
    for first in sorted(starts, key=lambda i: (line[i] in "({", i)):
        last = line.rfind(_CLOSERS[_OPENERS.index(line[first])])
        before, inside, after = line[:first].strip(), line[first + 1 : last], line[last + 1 :].strip()
        may_lead = start or not before or before.endswith(":") or _FACTOR.fullmatch(before)
        is_pair = last > first and closing_bracket(inside, 0) == len(inside)
        if is_pair and (may_lead or not line[first].isascii()) and _AFTER.fullmatch(after):
            # Round brackets around a single entry belong to that entry.
            return _Frame(before, inside, after) if line[first] not in "({" or len(by_spaces(inside)) > 1 else None
    return None


def _by_bars(line: str) -> list[str]:
    """Cut a row of a table in Markdown."""
    cells = [cell.strip() for cell in line.strip().removeprefix("|").removesuffix("|").split("|")]
    return [x[2:-2] if x.startswith("**") and x.endswith("**") else x for x in cells]  # without bold


def _delimited(delimiter: str, line: str) -> list[str]:
    """Cut a row of a CSV file, or of cells copied from a spreadsheet."""
    if '"' in line and len(line) < csv.field_size_limit():
        cells = next(csv.reader([line.replace("\0", "�")], delimiter=delimiter, skipinitialspace=True))
    else:
        cells = cut(line, re.escape(delimiter))
    # A spreadsheet user keeps −z2* from being a formula by writing '-z2* or ="-z2*".
    return [x.strip(' \t",;').removeprefix("'").removeprefix("=").strip('"') for x in cells]


def _by_wide_gaps(line: str) -> list[str]:
    """Cut a row at tabs and runs of spaces, so that an entry may hold single spaces."""
    return cut(line.strip(), r"\s{2,}|\t")


def _by_spaces(line: str) -> list[str]:
    return by_spaces(line.rstrip().rstrip(";")) or [""]


def _by_spaces_with_commas(line: str) -> list[str]:
    """Cut a row at its spaces, and keep the commas in numbers such as 0,5."""
    return [x.replace("\0", ",") for x in _by_spaces(re.sub(r"(?<=[0-9]),(?=[0-9])", "\0", line))]


def _best_cutter(lines: list[str]) -> Cutter:
    """Return the way of cutting that gives the most lines one width."""
    sample = lines[:30] + lines[30:][-10:]
    while len(sample) > _MIN_SAMPLE_LINES and sum(map(len, sample)) > _MAX_SAMPLE_CHARACTERS:
        sample.pop(len(sample) // 2)
    cutters: list[Cutter] = [partial(_delimited, x) for x in "\t;&," if any(x in line for line in sample)]
    only_decimal = all(line.count(",") == len(re.findall(r"(?<![\w.])[0-9]+,[0-9]", line)) for line in sample)
    if only_decimal and any("," in line for line in sample):
        cutters.insert(-1, _by_spaces_with_commas)
    cutters += [_by_spaces, _by_wide_gaps]

    def score(cutter: Cutter) -> tuple[int, bool]:
        rows = [cutter(line) for line in sample]
        entries = [row for row in rows if not labels.is_prose(row)]
        widths = Counter(len(row) for row in entries if sum(map(bool, row)) > 1 and not row[0].endswith(";"))
        inner = [row[1:] for row in entries[1:]] + [row[:1] for row in entries if not row[0][:1].isdigit()]
        return max(widths.values(), default=0), not has_bare_constants(inner)

    best = max(cutters, key=score)
    return best if score(best)[0] else cutters[0]


def _blocks(rows: list[Row], titles: set[int], gaps: set[int]) -> list[list[int]]:
    """Return the runs of rows between titles.

    Blank lines part a run only into matrices that could each be a design.
    """
    runs: list[list[list[int]]] = []
    for i in range(len(rows)):
        if i in titles:
            continue
        if not i or i - 1 in titles:
            runs.append([[]])
        elif i in gaps:
            runs[-1].append([])
        runs[-1][-1].append(i)
    blocks = []
    for parts in runs:
        apart = all(
            len(part) >= len(rows[part[0]].cells) - bool(labels.is_label(rows[part[-1]].cells[0])) > 1
            for part in parts
        )
        blocks += parts if apart else [[i for part in parts for i in part]]
    return blocks


def _without_margins(rows: list[Row]) -> list[Row]:
    """Drop the columns at either side that are empty in every row."""
    left = min(next((i for i, x in enumerate(row.cells) if x), len(row.cells)) for row in rows)
    right = max(len(row.cells) - next((i for i, x in enumerate(reversed(row.cells)) if x), 0) for row in rows)
    return [Row(row.offset, row.cells[left:right] or [""]) for row in rows]


def _read_decimal_commas(table: Table) -> None:
    """Turn each comma inside a number into a point, with a note."""
    comma = re.compile(r"(?<![\w.,])(?<!_\{)(?<![A-Za-z][(\[])([0-9]+),(?=[0-9])|(?<=sqrt\()([0-9]+),(?=[0-9])")
    changed = False
    for row in table.rows:
        for i, cell in enumerate(row.cells):
            if "," in cell:
                row.cells[i], count = comma.subn(lambda match: f"{match[1] or match[2]}.", cell)
                changed |= bool(count)
    if changed:
        table.guesses.append(Guess("A comma inside a number was read as a decimal comma"))
