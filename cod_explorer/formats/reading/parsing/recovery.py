"""Sets aside the few lines of a program that its parser rejects, so that the rest can be read."""

import re
from collections.abc import Iterable

from cod_explorer.formats.reading.parsing.program import Program
from cod_explorer.formats.reading.parsing.side_effects import spoil_unfinished

_MOST_ROUNDS = 12  # Each costs one more parse of the whole text.
_FILLER = "0"  # a statement that means nothing, in MATLAB and in Python
_LONGEST_LINE = 2_000  # characters. No line of code is longer, and the search for its names is quadratic.
_ASSIGNED = re.compile(r"(?:^|[;,:])\s*([^\W\d][\w.]*)\s*(?:[(\[{][^=]*+|[-+*/.^]*)=(?!=)")
_HOLDS_MATRIX = re.compile(r"\[[^\]\[;]*+(?:;|\[|$)|^[^\[]*\]|\{\s*\{|\\begin")


class Recovery:
    """A text from which lines are taken out until it parses. Every other character keeps its place."""

    def __init__(self, text: str) -> None:
        self.text, self.rounds = text, 0
        self.aside: dict[int, str] = {}  # the text of each such line, by the offset of its first character

    def drop(self, pattern: re.Pattern[str]) -> bool:
        """Blank the pattern's first group wherever it matches, and return whether it did."""

        def blanked(found: re.Match[str]) -> str:
            filler = _FILLER if found[1][0].isalpha() else ""  # A statement may be all that its block holds.
            return found[0].removesuffix(found[1]) + filler.ljust(len(found[1]))

        self.text, count = pattern.subn(blanked, self.text)
        return count > 0

    def set_aside(self, numbers: Iterable[int]) -> bool:
        """Replace these lines, which count from 1. Return False if that cannot help, or would damage a matrix."""
        lines, numbers, offset = self.text.split("\n"), set(numbers), 0
        self.rounds += 1
        for number, line in enumerate(lines, 1):
            if number in numbers:
                indent = len(line) - len(line.lstrip())
                if len(line) > _LONGEST_LINE or _HOLDS_MATRIX.search(line) or line.strip() in ("", _FILLER):
                    return False
                self.aside[offset + indent] = line.strip()
                lines[number - 1] = (line[:indent] + _FILLER).ljust(len(line))
            offset += len(line) + 1
        before, self.text = self.text, "\n".join(lines)
        return self.text != before and self.rounds <= _MOST_ROUNDS and 3 * len(self.aside) <= len(lines)

    def replay(self, offset: int, program: Program) -> bool:
        """If a line was set aside here, spoil the names that it may set, and return True."""
        line = self.aside.get(offset, "")
        if stray := re.match(r"[^(\[;]*[)\]]", line):
            spoil_unfinished(program, offset + stray.end())
        for name in _ASSIGNED.findall(line):
            program.spoil((offset, offset + len(line)), name, "is not valid in its language")
        return bool(line)
