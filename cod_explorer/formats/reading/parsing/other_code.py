"""The light parser for code that has no real one: Julia, R, Mathematica, C, and code among sentences.

It cuts the text into statements, and finds the blocks that they stand in. It does not read conditions.
"""

import re
from collections.abc import Iterator
from typing import Literal, NamedTuple

from cod_explorer.formats.reading import dialects
from cod_explorer.formats.reading.expressions.naming import read_name
from cod_explorer.formats.reading.outcome import Span
from cod_explorer.formats.reading.parsing import side_effects
from cod_explorer.formats.reading.parsing.masked_text import MaskedText, written
from cod_explorer.formats.reading.parsing.other_statements import StatementParser
from cod_explorer.formats.reading.parsing.program import (
    RETURNED,
    Arm,
    Assignment,
    Block,
    Function,
    Introduction,
    Loop,
    unknown,
)
from cod_explorer.formats.reading.separators import closing_bracket, cut, pieces
from cod_explorer.formats.reading.source.comments import blank

_TOKEN = re.compile(
    r"""(?P<string>(?<![\w)\]}.'▦])'[^'\n]*'|"[^"\n]*")|(?P<open>[(\[{])|(?P<close>[)\]}])|(?P<end>[;\n,])"""
    r"|(?P<aside>(?<=\s)(?:where|with|and)\s+(?=(?:\w+|\([\w\s,;]+\))\s*=[^=]))"
)
_NEXT_EQUATION = re.compile(r"\s*\w+\s*=[^=]|(?<=▦,)[^=\n,()]{1,80}=[^=]")
_NUMBER = re.compile(  # of an equation or an item, or a full stop
    r"(?m)(?:(?<=[)\]▦'])|(?<=Form))[,.]?[ \t]+\([0-9.]+[a-z]?\)[ \t]*$|(?<=[)▦])\.[ \t]*$"
    r"|^[ \t]*\([a-z0-9]{1,2}\)(?= +[\w▦])"
)
_KEYWORD = re.compile(
    r"\s*(?:@\w+\s+)*(?:(?P<loop>(?:par)?for(?=\s*\(|\s+[\w, ()]+?\s*(?:=|∈|\bin\b))|while|repeat)"
    r"|(?P<other>elseif|else\s+if|elif|else|case|otherwise|catch|except|finally)"
    r"|(?P<branch>if|switch|try)|(?P<function>function|def)|(?P<plain>class|begin|with(?=.*:\s*$))"
    r"|(?P<end>end(?:if|for|while|function|switch|_try_catch)?(?=\s*$)))\b(?!\s*=[^=])"
    r"|\s*(?P<name>[\w.]+)\s*(?:<-|=)\s*(?P<assigned>function)"
)
_SIGNATURE = re.compile(
    r"(?s)\s*(?:(?P<outputs>\w+|\[[^\]]*\])\s*=\s*)?(?P<name>[\w.!]*)\s*(?:\((?P<parameters>.*)\))?"
)
_COUNTING = re.compile(r"[\s(]*(?:int\s+|let\s+)?(\w+)\s*(?:=|∈|\bin\b)(.*)", re.DOTALL)
_ASSIGNMENT = re.compile(r"(?<=[\w)\]'])\s+(?=[A-Za-z_][\w.]*\s*(?:\([^=]*\)|\[[^=]*\])?\s*(?:[-+*/]?=[^=]|<-))")
_AFTER_OPERAND = re.compile(r"[ \t]*[-+*/^';]")  # What follows the “1)” of a numbered list is none of these.
Ending = Literal["end", "indent", "brace", "statement"]


class _OpenBlock(NamedTuple):
    """A block that has not ended yet, with what will end it and the indentation of its head."""

    block: Block | None  # None for one that changes nothing, such as a class
    ending: Ending
    indent: int


class Parser:
    """Adds the blocks and the statements of a masked text to its program."""

    def __init__(self, masked: MaskedText) -> None:
        self.masked, self.program, self.dialect = masked, masked.program, masked.dialect
        self.text = masked.text = _NUMBER.sub(blank, masked.text)
        self.open: list[_OpenBlock] = []
        self.closed: Block | None = None  # the block that ended last, which an `else` continues
        self.indent = 0  # of the line at hand

    def parse(self) -> None:
        """Go through the text piece by piece. The sign that ends a piece may open or close a block."""
        introduction: Introduction = ""
        for start, stop, sign in self.pieces():
            if self.text[start:stop].strip():
                self.piece(start, stop, introduction)
                introduction = ""
            if sign[:1].isalpha():  # "where", "with" or "and"
                introduction = "where"
            elif sign in (")", "]") and _AFTER_OPERAND.match(self.text, stop + 1):
                side_effects.spoil_unfinished(self.program, self.masked.source.before(stop + 1, end=True))
            elif sign == "{":
                block = self.open.pop().block if self.ending == "statement" else None
                self.open.append(_OpenBlock(block, "brace", self.indent))
            while sign == "}" and self.open and self.close() != "brace":
                pass
        while self.open:
            self.close()

    @property
    def ending(self) -> Ending | None:
        """What will end the innermost open block."""
        return self.open[-1].ending if self.open else None

    def piece(self, start: int, stop: int, introduction: Introduction) -> None:
        """Add a statement with the heads of blocks before it, and close the blocks that end there."""
        if start == 0 or self.text[start - 1] == "\n":
            self.indent = stop - start - len(self.text[start:stop].lstrip(" \t"))
            while self.ending == "indent" and self.open[-1].indent >= self.indent:
                self.close()
        while keyword := _KEYWORD.match(self.text, start, stop):
            start = self.header(keyword, stop)
        if self.text[start:stop].strip():
            StatementParser(self.masked, (start, stop), introduction).parse()
            while self.ending == "statement":
                self.close()

    def pieces(self) -> Iterator[tuple[int, int, str]]:
        """Yield the start and the stop of each statement, with the sign that ends it."""
        text, start, depth = self.text, 0, 0
        for token in _TOKEN.finditer(text):
            group, sign = token.lastgroup, token[0]
            before = text[max(start, token.start() - 40) : token.start()].rstrip()
            opens_block = sign == "{" and not depth and (not before or before.endswith((")", "else", "try")))
            if group == "open" and not opens_block:
                depth += 1
            elif group == "close" and depth:
                depth -= 1
            elif group != "string" and not depth and not self.goes_on(sign, before, start, token.end()):
                yield start, token.start(), sign
                start = token.end()
        yield start, len(text), ""

    def goes_on(self, sign: str, before: str, start: int, after: int) -> bool:
        """Return whether the statement runs on past a comma or the end of a line."""
        if sign == ",":  # Only in Python and Julia does it make a tuple.
            if self.dialect.name not in ("python", "julia"):
                return False
            follows = re.compile(r"\s*(?:where|with|and)\b|\n").match(self.text, after)
            defines = _NEXT_EQUATION.match(self.text, after) and self.text.find("=", start, after) >= 0
            return not follows and not defines
        if sign != "\n" or not before:
            return False
        continued = re.compile(r"\s*(?:\.?/|\.?\*[ \t]*[0-9(]|//\s*[A-Z])").match(self.text, after)
        wants_more = before.endswith((*"=+-*/@^%", "<-")) and not re.search(r"\+\+$|import \*$|[-=*]{3}$", before)
        return bool(continued or wants_more)

    def close(self) -> Ending:
        """Close the innermost open block, and return what ended it."""
        block, ending, _ = self.open.pop()
        last = self.program.statements[-1] if block else None
        own = last if isinstance(last, Assignment) and last.parent is block else None
        if own and isinstance(block, Function) and block.outputs == [RETURNED]:
            own.name = own.name or RETURNED  # The last value is that of the function.
            block.outputs = [own.name]
        self.closed = block and self.program.leave()
        return ending

    def header(self, keyword: re.Match[str], stop: int) -> int:
        """Open or close the block that a keyword stands for, and return where the rest of its line begins."""
        kind, word = keyword.lastgroup, keyword[keyword.lastgroup or 0]
        ending, head_stop, rest = self.extent(keyword.end(), stop, word in ("function", "def"))
        span = self.masked.origin((keyword.start(), head_stop))
        head = self.masked.as_written((keyword.end(), head_stop))
        while self.open and kind == "function" and self.dialect is dialects.MATLAB:
            self.close()  # Its `end` may be left out.
        if self.open and (kind == "end" or (kind == "other" and ending == "end")):
            self.close()
        if kind == "end":
            return stop
        if block := self.block(keyword, head, span):
            self.program.enter(block)
        self.open.append(_OpenBlock(block, ending, self.indent))
        return rest

    def block(self, keyword: re.Match[str], head: str, span: Span) -> Block | None:
        """Return the arm, the loop or the function that a keyword opens. `head` is what follows the keyword."""
        kind, word = keyword.lastgroup, keyword[keyword.lastgroup or 0]
        if kind == "other" or (kind == "branch" and word != "try" and "__main__" not in head):
            earlier = self.closed if kind == "other" and isinstance(self.closed, Arm) else None
            return Arm.after(earlier, span, None if word == "else" else unknown("is a condition"))
        if kind == "loop" and word != "while" and (found := _COUNTING.match(head)):
            over = found[2].strip().removesuffix(")" * head[: found.start(1)].count("("))
            return Loop(*span, read_name(found[1]), written(over, self.dialect, span[0]))
        if kind == "loop":
            return Loop(*span, "", unknown("is a condition"))
        if word in ("function", "def") and (found := _SIGNATURE.match(head)):
            listed = (re.search(r"(?s)(\w+)[^=]*=?(.*)", item) for item in cut(found["parameters"] or "", "[,;]"))
            named = [x for x in listed if x and x[1] != "self"]
            parameters = {read_name(x[1]): written(x[2], self.dialect) if x[2] else None for x in named}
            outputs = [read_name(x) for x in re.findall(r"\w+", found["outputs"] or RETURNED)]
            return Function(*span, read_name(keyword["name"] or found["name"]), parameters, outputs)
        return None

    def extent(self, start: int, stop: int, is_function: bool) -> tuple[Ending, int, int]:
        """Return how a block ends, where its head ends, and where a statement on the same line begins."""
        text = self.text[start:stop]
        colons = pieces(text, r":(?!:)")
        if len(colons) > 1 and (self.dialect.name == "python" or not colons[-1][1].strip()):
            return "indent", start + colons[1][0] - 1, start + colons[1][0]
        if self.dialect in (dialects.R, dialects.C) or re.compile(r"\s*\{").match(self.text, stop):
            closing = closing_bracket(text, text.find("(") + 1) if text.lstrip()[:1] == "(" else len(text)
            rest = start + closing + 1 if closing < len(text) else start
            return "statement", rest, rest
        is_counter = self.text[start - 3 : start] == "for"
        after = start + len(text) - len(text.lstrip()) if is_counter else start - 1
        same_line = None if is_function else _ASSIGNMENT.search(self.text, after, stop)
        rest = same_line.start() if same_line else stop
        return "end", rest, rest
