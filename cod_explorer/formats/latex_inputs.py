r"""Puts the files that a LaTeX source names in \input and \include in their places.

Only files in the source's own folder, or beneath it, are followed. So a paper cannot make us read another file.
"""

import re
from dataclasses import dataclass, field
from pathlib import Path

from cod_explorer.formats.conventions import MAX_TEXT
from cod_explorer.formats.reading.source.decoding import as_plain_text, decode
from cod_explorer.model.core.errors import DesignError, TooLarge

# An escaped sign, a comment and verbatim text are matched only to be passed over.
_COMMAND = re.compile(
    r"\\(?:input|include|subfile)\s*\{(?P<name>[^{}\n]{1,500})\}|\\input[ \t]+(?P<bare>[\w./-]{1,500})"
    r"|\\begin\{(?P<block>verbatim|comment|lstlisting)\}(?s:.*?)(?:\\end\{(?P=block)\}|\Z)|\\.|%.*"
)
_MOST_FILES, _MOST_DEPTH = 1000, 15  # TeX itself has 15 files open at most


@dataclass
class WholeText:
    """A text with its included files in place."""

    lines: list[str] = field(default_factory=list)
    origins: list[tuple[str, int]] = field(default_factory=list)  # for each line, its file and its number there
    notes: list[str] = field(default_factory=list)  # on what was not followed
    files: int = 0  # that were included
    length: int = 0

    @property
    def text(self) -> str:
        return "\n".join(self.lines)


def with_inputs(path: Path, text: str) -> WholeText:
    """Follow the inputs of the LaTeX file at `path`, which holds `text`."""
    source = WholeText()
    _append(source, text, path.name, path.absolute().parent.resolve(), [path.resolve()])
    source.notes = list(dict.fromkeys(source.notes))
    return source


def _append(source: WholeText, text: str, name: str, root: Path, chain: list[Path]) -> None:
    """Add a file's text. `chain` holds the files that have led to it, and then the file itself."""
    text, done, line = as_plain_text(text), 0, 1
    source.length += len(text)
    if source.files > _MOST_FILES or (source.files and source.length > MAX_TEXT):
        raise TooLarge(f"It includes too much. Up to {_MOST_FILES:,} files and {MAX_TEXT:,} characters are read.")

    def take(piece: str) -> int:
        lines = piece.split("\n")
        source.lines += lines
        source.origins += [(name, line + i) for i in range(len(lines))]
        return line + len(lines) - 1

    for command in _COMMAND.finditer(text):
        if not (wanted := command["name"] or command["bare"]):
            continue
        try:
            included, content = _included(wanted.strip().strip('"'), root, chain)
        except DesignError as error:
            source.notes.append(f"The included file “{wanted}” was not read. {error}")
            continue
        line = take(text[done : command.start()]) + command[0].count("\n")
        done, source.files = command.end(), source.files + 1
        _append(
            source, content.removesuffix("\n"), included.relative_to(root).as_posix(), root, [*chain, included]
        )
    take(text[done:])


def _included(name: str, root: Path, chain: list[Path]) -> tuple[Path, str]:
    """Find and read the file that is included under this name, or raise the reason why it is not read.

    `chain` holds the files that are being included already.
    """
    outside = DesignError("It lies outside the folder of the main file.")
    if Path(name).anchor or "\\" in name:  # even to look at a network path would reach another machine
        raise outside if Path(name).anchor else DesignError("Its name holds a macro.")
    try:
        for path in ((root / f"{name}.tex").resolve(), (root / name).resolve()):
            if not path.is_relative_to(root):
                raise outside
            if path in chain or len(chain) > _MOST_DEPTH:
                raise DesignError("It includes itself, or is nested too deeply.")
            if path.is_file():
                with open(path, "rb") as file:
                    return path, decode(file.read(4 * MAX_TEXT))[0]
    except DesignError:
        raise
    except (OSError, RuntimeError, ValueError) as error:
        raise DesignError(f"{getattr(error, 'strerror', None) or 'Its name is unusable'}.") from None
    raise DesignError("It was not found.")
