"""Expands the macros that a LaTeX text defines."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

from cod_explorer.formats.reading.options import Refusal, quoted
from cod_explorer.formats.reading.source.positions import Edit
from cod_explorer.model.core.work import Budget, OutOfWork

MAX_EXPANSIONS = 20_000  # beyond one for each character of the text
MAX_GROWTH = 2**20  # characters, beyond ten times the text
_CHARACTERS_PER_STEP = 10_000  # Copying this much pending text costs as much as one expansion.
_DEFINES = (
    r"(?:re)?newcommand|providecommand|DeclareMathOperator|DeclareRobustCommand|(?:re)?newenvironment|[ge]?def"
)
_DEFINER = re.compile(rf"\\(?:{_DEFINES}|let)(?![a-zA-Z])")
_COMMAND = re.compile(r"\\(?:begin|end)\s*\{\w+\*?\}|\\[a-zA-Z]+|\\.")
_TOKEN = re.compile(r"\s*(\\[a-zA-Z]+|\\.|\S)")
_OPTION = re.compile(r"\s*\[([^\[\]]{0,200})\]")
_BRACE = re.compile(r"\\.|[{}]")


@dataclass(frozen=True)
class _Macro:
    """What a command or an end of an environment stands for."""

    body: str
    count: int = 0  # of arguments
    default: str | None = None  # of the first argument, which is then optional
    final: bool = False  # its body is not expanded again, as after \let


class _Input:
    """What is left to read: the rest of an expansion, and then the text from `at`."""

    def __init__(self, text: str, at: int) -> None:
        self.text, self.at, self.start, self.pending = text, at, at, ""

    def take(self, pattern: re.Pattern[str]) -> re.Match[str] | None:
        """Consume what the pattern matches next, and return the match."""
        if self.pending.strip():
            found = pattern.match(self.pending)
            self.pending = self.pending[found.end() :] if found else self.pending
        elif found := pattern.match(self.text, self.at):
            self.at = found.end()
        return found

    def option(self) -> str | None:
        """Consume an argument in square brackets, if there is one."""
        found = self.take(_OPTION)
        return found[1] if found else None

    def argument(self) -> str:
        """Consume one token, or one group in braces, and return it without them."""
        inside_expansion, token = bool(self.pending.strip()), self.take(_TOKEN)
        if token is None:
            raise Refusal("a macro lacks an argument.", self.start)
        if token[1] != "{":
            return token[1]
        text, start = (self.pending, 0) if inside_expansion else (self.text, self.at)
        depth = 1
        for brace in _BRACE.finditer(text, start):
            if not (depth := depth + (brace[0] == "{") - (brace[0] == "}")):
                if inside_expansion:
                    self.pending = text[brace.end() :]
                else:
                    self.at = brace.end()
                return text[start : brace.start()]
        raise Refusal("the argument of this macro is never closed.", self.start)


def expansions(text: str) -> Iterator[Edit]:
    """Yield the edits that remove each definition of a macro, and replace each use."""
    if not _DEFINER.search(text):
        return
    expander, at = _Expander(len(text)), 0
    while found := _COMMAND.search(text, at):
        source, at = _Input(text, found.end()), found.end()
        source.start = found.start()
        if _DEFINER.fullmatch(found[0]):
            expander.define(found[0], source)
            yield found.start(), (at := source.at), "\n\n"
        elif (name := re.sub(r"\s", "", found[0])) in expander.macros:
            try:
                expanded = expander.expand(name, source)
            except OutOfWork:
                message = f"the macro {quoted(name)} refers to itself, or grows past the limit."
                raise Refusal(message, source.start) from None
            yield found.start(), (at := source.at), expanded


class _Expander:
    """Holds the macros that have been defined so far, and the limits on expanding them."""

    def __init__(self, characters: int) -> None:
        self.macros: dict[str, _Macro] = {}
        self.steps, self.growth = Budget(MAX_EXPANSIONS + characters), Budget(MAX_GROWTH + 10 * characters)

    def define(self, command: str, source: _Input) -> None:
        """Consume the rest of a definition such as that of `newcommand`, and record its macro."""
        source.take(re.compile(r"\*"))
        name = source.argument().strip()
        if command == r"\let":
            source.take(re.compile(r"\s*="))
            other = source.argument()
            self.macros[name] = self.macros.get(other, _Macro(other, final=True))
        elif command == r"\DeclareMathOperator":
            self.macros[name] = _Macro(rf"\operatorname{{{source.argument()}}}")
        elif command.endswith("def"):
            parameters = source.take(re.compile(r"\s*((?:#[1-9])*)\s*(?=\{)"))
            if parameters is None:  # its arguments have delimiters, so a use of it is refused
                source.take(re.compile(r"[^{]*"))
            body = source.argument()
            self.macros[name] = (
                _Macro(body, len(parameters[1]) // 2) if parameters else _Macro(r"\def", final=True)
            )
        else:
            count, default = (source.option() or "").strip(), source.option()
            macro = _Macro(source.argument(), int(count) if re.fullmatch("[0-9]", count) else 0, default)
            if command.endswith("environment"):
                self.macros |= {rf"\begin{{{name}}}": macro, rf"\end{{{name}}}": _Macro(source.argument())}
            elif command != r"\providecommand" or name not in self.macros:
                self.macros[name] = macro

    def expand(self, first: str, source: _Input) -> str:
        """Return what a macro becomes once no macro is left in it."""
        done: list[str] = []
        source.pending = first
        while found := _COMMAND.search(source.pending):
            done.append(source.pending[: found.start()])
            source.pending = source.pending[found.end() :]
            macro = self.macros.get(re.sub(r"\s", "", found[0]))
            if macro is None or macro.final:
                done.append(_apart(macro.body) if macro else found[0])
            else:
                body = self.filled(macro, source)
                source.pending = body + source.pending
                self.growth.spend(len(body))
            self.steps.spend(1 + len(source.pending) // _CHARACTERS_PER_STEP)
        return "".join(done) + source.pending

    def filled(self, macro: _Macro, source: _Input) -> str:
        """Consume the arguments of a macro, and return its body with them in place."""
        arguments = []
        if macro.default is not None:
            given = source.option()
            arguments.append(macro.default if given is None else given)
        arguments += [source.argument() for _ in range(macro.count - len(arguments))]
        if macro.body.count("#") * max(map(len, arguments), default=0) > self.growth.steps - self.growth.spent:
            raise OutOfWork  # before the text is made
        pieces = re.split("#([1-9])", macro.body)
        pieces[1::2] = [arguments[int(n) - 1] if int(n) <= len(arguments) else f"#{n}" for n in pieces[1::2]]
        return "".join(map(_apart, pieces))


def _apart(text: str) -> str:
    """Add a space after a command at the end, so that it does not run into the letters that follow."""
    return text + " " if re.search(r"\\[a-zA-Z]+$", text[-40:]) else text
