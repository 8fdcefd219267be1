"""A text that has been rewritten, and still knows where each part of it came from."""

from __future__ import annotations

import re
from bisect import bisect_right
from collections.abc import Iterable

Edit = tuple[int, int, str]  # from here to there, write this


class Rewritten:
    """A text after some edits. `parent` is the text before them, if that was rewritten too."""

    def __init__(self, text: str, edits: Iterable[Edit] = (), parent: Rewritten | None = None) -> None:
        """Apply the edits, which are in order and do not overlap."""
        self.parent = parent
        self.notes: list[str] = parent.notes if parent else []  # on what the rewriting may have lost
        self.starts: list[int] = []  # of each replacement, in the new text
        self.edits: list[Edit] = []
        parts, done, length = [], 0, 0
        for start, stop, new in edits:
            length += start - done
            self.starts.append(length)
            self.edits.append((start, stop, new))
            parts += [text[done:start], new]
            done, length = stop, length + len(new)
        self.text = "".join([*parts, text[done:]])

    def rewritten(self, edits: Iterable[Edit]) -> Rewritten:
        """Return this text after further edits."""
        return Rewritten(self.text, edits, self)

    def substituted(self, pattern: str, replacement: str) -> Rewritten:
        """Rewrite the text as `re.sub` would."""
        return self.rewritten((*x.span(), x.expand(replacement)) for x in re.finditer(pattern, self.text))

    def before(self, offset: int, end: bool = False) -> int:
        """Return the place before the last rewriting.

        Inside a replacement it is the start, or the end, of what went.
        """
        i = bisect_right(self.starts, offset - end) - 1
        if i < 0:
            return offset
        start, stop, new = self.edits[i]
        past = offset - self.starts[i] - len(new)
        return stop + past if past >= 0 else stop if end else start

    def origin(self, offset: int, end: bool = False) -> int:
        """Return the place in the text as it was given."""
        offset = self.before(offset, end)
        return self.parent.origin(offset, end) if self.parent else offset
