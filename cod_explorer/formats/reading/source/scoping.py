"""Rewrites Mathematica's With, Module and Block as the statements that they hold."""

import re
from collections import Counter
from collections.abc import Iterator

from cod_explorer.formats.reading.separators import closing_bracket, cut, pieces
from cod_explorer.formats.reading.source.positions import Edit

_SCOPE = re.compile(
    r"(?m)(?:^|(?<=;))[ \t]*(?:(?P<name>\w+)(?:\[(?P<parameters>[\w\s,]*)\])?\s*:?=\s*)?"
    r"(?:With|Module|Block)\[\s*(?=\{)"
)
_ENDS_STATEMENT = re.compile(r"[ \t]*(?:[;\n]|\Z|//\s*\w+Form\b)")
_LONGEST = 20_000  # characters of a text that is rewritten


def statements(text: str) -> Iterator[Edit]:
    """Yield the edits that turn Mathematica's With, Module and Block into statements.

    One is rewritten only if it is a whole statement, and its local names cannot be mistaken for others.
    """
    if len(text) >= _LONGEST:
        return
    at, words = 0, Counter(re.findall(r"\w+", text))
    while head := _SCOPE.search(text, at):
        at = head.end()
        inside = text[at : closing_bracket(text, at)]
        if at + len(inside) == len(text):  # It is never closed.
            return
        stop, arguments = at + len(inside) + 1, pieces(inside, ",")
        if len(arguments) != 2 or not _ENDS_STATEMENT.match(text, stop):
            continue
        (_, listed), (offset, body) = arguments
        bindings = [item.partition("=") for item in cut(listed.strip()[1:-1], ",") if item]
        local = {name.strip() for name, *_ in bindings}
        own_words = Counter(re.findall(r"\w+", text[head.start() : stop]))
        is_used_outside = head["parameters"] is None and any(words[name] > own_words[name] for name in local)
        if is_used_outside or local & {word for *_, value in bindings for word in re.findall(r"\w+", value)}:
            continue
        opening, result, closing = _frame(head)
        last = at + offset + pieces(body, ";")[-1][0]
        last += len(text[last:]) - len(text[last:].lstrip())
        yield head.start(), at + offset, opening + "".join(f"{''.join(x)};" for x in bindings if x[1])
        yield last, last, result
        yield stop - 1, stop, closing
        at = stop


def _frame(head: re.Match[str]) -> tuple[str, str, str]:
    """Return what comes before the statements, before the last of them, and after it."""
    if head["parameters"] is None:
        return "", f" {head['name']} = " if head["name"] else "", ""
    parameters = ", ".join(parameters_in(head["parameters"]))
    return f"function {head['name']}({parameters})\n", " return ", "\nend"


def parameters_in(text: str) -> list[str]:
    """Return the parameters of a function in Mathematica, which are written as in x_, y_."""
    return re.findall(r"(?<![^\W_])([^\W_]++)_", text)
