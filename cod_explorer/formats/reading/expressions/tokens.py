"""The scanner: it maps LaTeX, Typst, five languages and plain text onto one set of terminals."""

import re
from collections.abc import Iterator

from cod_explorer.formats.reading import dialects
from cod_explorer.formats.reading.expressions import vocabulary as words
from cod_explorer.formats.reading.expressions.functions import is_function
from cod_explorer.formats.reading.expressions.naming import subscript_of
from cod_explorer.formats.reading.expressions.vocabulary import (
    FUNCTIONS,
    IN_BRACES,
    MARK,
    MATRIX,
    STAR,
    Lexeme,
    Scanned,
)
from cod_explorer.formats.reading.expressions.words import INDEXED, Context, WordScanner
from cod_explorer.formats.reading.options import EntryError, UnknownFunction, quoted
from cod_explorer.model.core.names import GREEK

_SUBSCRIPT = (
    rf"_\s*(?:\{{(?P<braced>{IN_BRACES})\}}|\((?P<round>[\w ,+-]+)\)|"
    r"(?P<bare>[0-9]+(?:[IQR]\b)?|(?i:re|im|real|imag|conj|star)\b|\w[0-9]*))"
)
_SCANNER = re.compile(
    rf"""\s*(?:
      (?P<number>(?:[0-9]+\.(?![a-zA-Z]{{3}}|[*/^\\'])[0-9]*|\.[0-9]+|[0-9]+)(?:(?:[eE]|\*\^)[-+]?[0-9]+)?)
    | (?P<word>\\?[A-Za-z]+|[{"".join(GREEK.values())}√])
    | (?P<mark>\^\s*(?:{MARK}|[{{(][\s{{]*{MARK}[\s}}]*?[)}}](?:(?<=[HT]\}})\}})?)|\.?'|\u0305)
    | (?P<part>\^\s*(?:[RIQ]\b|\{{[\s{{]*(?:[RIQ]|Re|Im)\s*\}}))
    | (?P<subscript>{_SUBSCRIPT})
    | (?P<dots>\.\.\.)
    | \.(?P<method>[A-Za-z]\w*)
    | (?P<power>\.?\^|\*\*(?=\s*[-+]?[\w(.]))
    | (?P<operator>\.?//?|\.?\\|%[*x]%|;;|\.[-+])
    | (?P<star>\.?[*∗])
    | (?P<other>\S)
    )""",
    re.VERBOSE,
)
_NOT_FOLLOWED = re.compile(r"(?P<pipe>\|>|%>%)|(?P<rule>//?\.(?![0-9])|->)|(?P<stream><<)")
_OPERATORS = {"pipe": "a pipe into a function", "rule": "a replacement rule", "stream": "“<<”"}
_UNIT_AFTER_NUMBER = re.compile(r"(?:im|[ijJ])(?![\w(\[]|\s*_)")
_DECORATION = re.compile(rf"\s*\^\s*\{{\s*({STAR})?\s*\(\s*(\w{{1,12}})\s*\)\s*({STAR})?\s*\}}")


def scan(text: str, context: Context) -> list[Scanned]:
    """Return the tokens of an expression in plain spelling, each with the characters that it was made from."""
    scanner = _Scanner(text, context)
    written: list[str] = []
    while match := _SCANNER.match(text, scanner.at):
        scanner.start, scanner.at = match.end() - len(match[0].lstrip()), match.end()
        for token in scanner.read(match):
            scanner.add(token)
        written += [text[scanner.start : scanner.at]] * (len(scanner.tokens) - len(written))
    if scanner.open:
        raise EntryError(f"has a “{scanner.open[-1][0]}” that is never closed.")
    return [(*token, characters) for token, characters in zip(scanner.tokens, written)]


class _Scanner(WordScanner):
    """Reads the numbers, signs, marks and indices of an expression."""

    def read(self, match: re.Match[str]) -> Iterator[Lexeme]:
        """Yield the lexemes that start with this match. They may take more of the text than it does."""
        group = match.lastgroup or ""
        text, touches = match[group], self.start == match.start()
        if group == "word":
            yield from self.defined() or self.word(text)
        elif group == "number":
            yield self.number(text)
        elif group == "mark":
            yield self.mark(text)
        elif group == "part":
            yield "SUBSCRIPT", re.sub(r"\W", "", text)
        elif group == "subscript" and self.context.identities and re.fullmatch(r"[0-9]+I", match["bare"] or ""):
            self.at -= 1
            yield "SUBSCRIPT", match["bare"][:-1]
        elif group == "subscript":
            yield "SUBSCRIPT", subscript_of(match["braced"] or match["round"] or match["bare"] or "")
        elif group == "method":
            yield self.method(text)
        elif group == "power":
            yield from self.power(text)
        elif group == "star":
            yield self.star(text, not touches)
        elif group == "dots" and self.at <= self.counting_until:
            yield "_COLON", text
        elif text in "([{" and touches and (index := self.index()):
            yield index
        else:
            yield from (self.defined() if text == "{" else None) or self.sign(text)

    def sign(self, text: str) -> Iterator[Lexeme]:
        """Yield the lexeme of a bracket, an operator or another single sign."""
        in_mathematica = self.dialect is dialects.MATHEMATICA
        if found := _NOT_FOLLOWED.match(self.text, self.start):
            raise EntryError(f"has {_OPERATORS[found.lastgroup or '']}, which is not understood.", found[0])
        if text == MATRIX:
            yield "LITERAL", str(self.literals)
            self.literals += 1
        elif text == words.IDENTITY:
            yield "IDENTITY", self.size()
        elif text == "//" and (name := self.take(r"\s*[A-Z]\w*(?![\w\[(])").strip()):
            yield "PIPE", name
        elif text == "." and in_mathematica:
            yield "DOT", "@"
        elif text == '"' and (string := self.take(r'[^"]*"')):
            yield "STRING", string[:-1]
        elif text in words.SIGNS and not (text == "\\" and self.dialect is dialects.LATEX):
            yield words.SIGNS[text]
        elif text == "|":
            raise EntryError("has an absolute value, which is not linear in the variables.", text)
        elif text in ("⋯", "⋮", "⋱", "...") or (text == "." and self.ahead(r"\s*\.")):
            raise EntryError(words.NO_DOTS, text)
        else:
            raise EntryError(f"has {quoted(text)}, which is not understood.", text)

    def mark(self, text: str) -> Lexeme:
        """Read a star, a bar, a dash, T or H after a value. A dash may also open a string."""
        if text == "'" and self.last in ("_COMMA", "_OPEN", "KEYWORD") and (string := self.take(r"[^']*'")):
            return "STRING", string[:-1]
        if text == "\u0305" and self.context.bar_is_minus:
            return "METHOD", "minus"
        transposes = re.search(r"T|top|intercal|\.'", text)
        name = "transpose" if transposes else "adjoint" if re.search("H|dag|'", text) else "conj"
        return "METHOD", "T" if transposes and text[0] == "^" else name

    def method(self, text: str) -> Lexeme:
        """Read a name after a dot: a method such as .T, or in Mathematica a factor of a matrix product."""
        name = words.METHODS.get(text) or FUNCTIONS.get(text)
        if name and (self.take(r"\(\s*\)") or not self.ahead(r"\(")):
            return "METHOD", name
        if self.dialect is dialects.MATHEMATICA:
            self.at -= len(text)
            return "DOT", "@"
        if is_function(text, self.dialect) and self.ahead(r"\("):
            return "METHOD_CALL", text
        raise UnknownFunction(f"has {quoted('.' + text)}, which is not understood.", text)

    def power(self, text: str) -> Iterator[Lexeme]:
        """Read a ^ or a **. In x^{(2)} it is a part of the name, and in ▦^t it transposes."""
        if self.last in ("NAME", "SUBSCRIPT") and (found := _DECORATION.match(self.text, self.start)):
            self.at = found.end()
            yield "SUBSCRIPT", f"({found[2]})"
            if found[1] or found[3]:
                yield "METHOD", "conj"
        elif (
            self.last == "LITERAL" and self.dialect.prose and self.take(r"\s*(?:t\b|\{\s*t\s*\}|\{\s*\{t\}\s*\})")
        ):
            yield "METHOD", "T"
        else:
            if text[0] == "." and self.last != "_EULER":
                yield "METHOD", "cells"  # so that the power goes cell by cell
            yield "_LEFT_POWER" if self.dialect is dialects.MATLAB else "_POWER", text

    def index(self) -> Lexeme | None:
        """Return the token of the bracket that has just been read, if it picks from what stands before it."""
        bracket, found = self.text[self.start], INDEXED.match(self.text, self.start)
        counts = found is not None and self.counts(found[found.lastindex or 0], bracket)
        last_two = [terminal for terminal, _ in self.tokens[-2:]]
        if last_two == ["DEFINED", "METHOD"] and bracket == "(" and self.dialect.prose:
            picks = True  # A^*(x, y)
        elif self.last in ("NAME", "SUBSCRIPT", "METHOD") and self.dialect.prose:
            picks = counts and not (bracket == "{" and self.last != "NAME")
        elif self.last in ("NAME", "SUBSCRIPT"):
            picks = counts
        elif self.last == "DEFINED":
            picks = bracket != "{" or (counts and not self.dialect.prose)
        else:
            in_code = not self.dialect.prose and (bracket == "[" or (counts and "," in found[0]))  # type: ignore[index]
            picks = in_code and self.last in ("_CLOSE", "LITERAL", "METHOD")
        if not picks:
            return None
        if counts and found:
            self.counting_until = found.end()
        return "INDEX", bracket + self.take(r"\[") if bracket == "[" else bracket

    def number(self, text: str) -> Lexeme:
        """Read a number, with its imaginary unit, or as the 0 of a block of zeros."""
        unit = _UNIT_AFTER_NUMBER.match(self.text, self.at)
        # 2i is one number, as in code, so that z/2i divides by both. But √2i and e^2i are not √(2i) and e^(2i).
        in_exponent = self.last == "_POWER" and self.dialect.prose
        if unit and self.last != "FUNCTION" and not in_exponent and (self.units or text == "1"):
            self.at = unit.end()
            return "IMAGINARY", text
        if text == "0" and self.ahead(r"\s*_"):
            return "ZEROS", self.size()
        if self.dialect is dialects.R:
            self.take("L")
        return "NUMBER", text
