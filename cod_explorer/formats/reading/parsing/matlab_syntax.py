"""Has tree-sitter parse MATLAB and Octave, and finds the lines that it rejects."""

import re
import time
from collections.abc import Iterator
from functools import cache

import tree_sitter
import tree_sitter_matlab

from cod_explorer.formats.reading.parsing.matlab_expressions import Syntax

_OCTAVE = re.compile(  # what Octave adds to MATLAB, and the comments and strings in which it means nothing
    r"""(?m)%.*|\.\.\..*|(?<![\w)\]}.'])'(?:[^'\n]|'')*+'|"[^"\n]*"|(?P<comment>\#.*|^[ \t]*(?://|/\*|\(\*).*)"""
    r"|(?P<negation>(?<!^)!)|(?P<end>\bend(?:if|for|while|function|switch|_try_catch)\b)"
    r"|(?P<operator>(?:\.?[*/^]|[-+])=)|(?P<step>(?<=\w)(?:\+\+|--)(?=[ \t]*(?:;|$)))"
)
_NO_COMMAND = re.compile(r"^using\b|^(?!(?:cd|disp|load|save|title|[xy]label|legend|f?printf)\b).*[=\[{]")
_HOLD_STATEMENTS = ("source_file", "block", "_statement", "_clause", "_definition")
# Sound code takes the parser a few microseconds of processor time for each character. Its recovery from a long run
# of errors takes quadratic time, and it counts no steps that we could limit.
_BASE_SECONDS, _SECONDS_PER_CHARACTER = 0.5, 30e-6
_CHUNK = 512  # characters that the parser gets between two looks at the clock


@cache
def _language() -> tree_sitter.Language:
    return tree_sitter.Language(tree_sitter_matlab.language())


def as_plain_matlab(text: str) -> tuple[str, dict[int, str]]:
    """Respell Octave as MATLAB in ASCII, with every character in its place, so that offsets count bytes too.

    Also return the operator of each += and the like, which becomes a plain =, by its offset.
    """
    operators: dict[int, str] = {}

    def respelled(found: re.Match[str]) -> str:
        if found["operator"] or found["step"]:
            operators[found.start()] = found[0].rstrip("=")[: 1 if found["step"] else 2]
        comment = "%" + found[0].lstrip()[1:2].strip("/*")  # #{ opens a block, as %{ does
        new = {"comment": comment, "negation": "~", "end": "end", "operator": "=", "step": "=1"}
        return new[found.lastgroup].ljust(len(found[0])) if found.lastgroup else found[0]

    return re.sub(r"[^\t\n -~]", "?", _OCTAVE.sub(respelled, text.replace("\xa0", " "))), operators


def syntax_tree(text: str) -> Syntax | None:
    """Parse an ASCII text. Return None if it has so many errors that the parser gets lost in them."""
    data, reached = memoryview(text.encode() + b"\n"), 0
    deadline = time.thread_time() + _BASE_SECONDS + _SECONDS_PER_CHARACTER * len(data)

    def chunk(offset: int, _: object) -> bytes:
        nonlocal data, reached
        if time.thread_time() > deadline:
            data = data[:reached]  # For the parser, the text ends here.
        reached = max(reached, offset + _CHUNK)
        return bytes(data[offset : offset + _CHUNK])

    try:
        tree = tree_sitter.Parser(_language()).parse(chunk)
    except SystemError as error:  # This is what the binding makes of a Ctrl+C that arrives in `chunk`.
        cause: BaseException = error
        while cause.__cause__:
            cause = cause.__cause__
        raise cause from None
    return tree.root_node if len(data) > len(text) else None


def bad_lines(root: Syntax, text: str) -> Iterator[int]:
    """Yield the lines that the parser rejects, and those that only its lenient syntax of commands lets pass."""
    pending = [root]
    while pending:
        part = pending.pop()
        command = text[part.start_byte : part.end_byte].partition("%")[0] if part.type == "command" else ""
        is_faulty = part.is_error or part.is_missing or part.has_error
        if _NO_COMMAND.search(command) or (is_faulty and not any(x.has_error for x in part.children)):
            yield part.start_point.row + 1
        elif part.has_error or part.type.endswith(_HOLD_STATEMENTS):
            pending += part.children
