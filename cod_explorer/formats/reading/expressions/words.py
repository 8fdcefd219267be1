"""The part of the scanner that reads words: names, functions, and letters that multiply."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import cache

from cod_explorer.formats.reading import dialects
from cod_explorer.formats.reading.dialects import Dialect
from cod_explorer.formats.reading.expressions import vocabulary as words
from cod_explorer.formats.reading.expressions.functions import is_function
from cod_explorer.formats.reading.expressions.naming import (
    IN_CODE,
    IN_PROSE,
    Known,
    greek_word,
    read_name,
    subscript_of,
)
from cod_explorer.formats.reading.expressions.vocabulary import FUNCTIONS, LETTER_PAIR, MARK, MATRIX, Lexeme
from cod_explorer.formats.reading.options import MAX_NESTING, EntryError, UnknownFunction, quoted
from cod_explorer.model.core.names import GREEK

_pattern = cache(re.compile)
_REST_OF_NAME = re.compile(r"(?:_\{([0-9]+)\}|([0-9]*+))(?:_\{([A-Za-z0-9]+)\}|_([A-Za-z0-9]++))?")
_LONG_TAIL = r"_[A-Za-z][A-Za-z0-9]+"
_TAIL_WITH_DIGITS = r"_(?![ij])[A-Za-z0-9]*[a-z][0-9]+\b"
# x_ab is one name, but x_ai, x_ae^… and x_asqrt(2) are x_a times a constant.
_TAIL_IN_CODE = rf"{_TAIL_WITH_DIGITS}|_(?![A-Za-z](?:[ijI]\b|[ij]?e\^)|[A-Za-z]sqrt)[A-Za-z][A-Za-z0-9]++(?!_)"
_INDICES = r"(?:[\w\s,:;+*-]|\.\.\.){1,80}"
INDEXED = re.compile(rf"\[\[({_INDICES})\]\]|\[({_INDICES})\]|\(({_INDICES})\)|\{{({_INDICES})\}}")
_COMPLEX_NUMBER = re.compile(r"[-+\s\d*]*[-+]\s*\d*\s*\*?\s*[ij]\s*|\s*-.*")
_SIZED = re.compile(r"_?\s*+\{?\s*+([0-9]+)\s*(?:(?:\\times|·|x|,)\s*([0-9]+)\s*)?\}?")
_OPERAND = re.compile(r"[\w(\[{√▦▣]|\.[0-9]|\\(?!cdot|times|otimes|oplus|over\b|div|rbra)")
_KEYWORD = re.compile(r"(\w+)\s*=(?!=)")
_LOOK_BACK = 40  # tokens


def _undefined(name: str) -> bool:
    return False


@dataclass
class Context:
    """What the scanner must know beyond the characters."""

    dialect: Dialect = dialects.PLAIN
    units: bool = True  # i and j are the imaginary unit
    stars_multiply: bool = False  # as in code, even before a space or a sign
    identities: bool = False  # I and I_2 are identity matrices
    bar_is_minus: bool = False
    known: Known = field(default_factory=Known)
    is_defined: Callable[[str], bool] = _undefined


class WordScanner:
    """Holds the place in an expression and its lexemes so far, and reads its words."""

    def __init__(self, text: str, context: Context) -> None:
        self.text, self.context, self.dialect = text, context, context.dialect
        self.start = self.at = 0  # where the lexeme at hand starts, and how far it has been read
        self.literals = 0  # the count of written-out matrices so far
        self.tokens: list[Lexeme] = []
        self.open: list[str] = []
        self.counting_until = 0  # up to here it is inside an index, where i and j count

    @property
    def last(self) -> str:
        """The terminal of the last lexeme."""
        return self.tokens[-1][0] if self.tokens else ""

    @property
    def units(self) -> bool:
        """Whether i and j are the imaginary unit at this place."""
        return self.context.units and self.at > self.counting_until

    def ahead(self, pattern: str) -> str:
        """Return the text that the pattern matches next, or ""."""
        match = _pattern(pattern).match(self.text, self.at)
        return match[0] if match else ""

    def take(self, pattern: str) -> str:
        """Consume the text that the pattern matches next, and return it."""
        self.at += len(found := self.ahead(pattern))
        return found

    def add(self, token: Lexeme) -> None:
        """Append a lexeme, and check that the brackets pair up."""
        terminal, value = token
        if terminal in ("_OPEN", "INDEX"):
            self.open.append(value)
            if len(self.open) > MAX_NESTING:
                raise EntryError(f"has brackets nested more than {MAX_NESTING} deep.")
        elif terminal == "_CLOSE":
            if not self.open or (opened := self.open.pop())[0] + value not in "()[]{}":
                raise EntryError(f"has a “{value}” that closes nothing.")
            if opened == "[[":
                self.take(r"\s*\]")
        self.tokens.append(token)

    def counts(self, inside: str, bracket: str) -> bool:
        """Return whether this is a list of indices, and not a factor such as (1 + i) or (a + b)."""
        names = re.findall(IN_CODE, inside)
        if bracket != "[" and _COMPLEX_NUMBER.fullmatch(inside) and not any(map(self.context.is_defined, names)):
            return False
        if self.dialect.prose:
            return all(words.COUNTER.fullmatch(name) for name in names) and "*" not in inside.rstrip()[-1:]
        lists = bracket != "(" or bool(re.search(r":|^\s*\d+\s*,|,\s*\d+\s*$", inside))
        return lists or all(words.COUNTER.fullmatch(x) or self.context.is_defined(read_name(x)) for x in names)

    def size(self) -> str:
        """Read the size in the subscript of I or 0, as "2" or "2 3".

        A subscript that is no number leaves it open.
        """
        gap = self.ahead(r"\s*(?=_)")
        if (found := _SIZED.match(self.text, self.at + len(gap))) and found[0].count("{") == found[0].count("}"):
            self.at = found.end()
            return " ".join(filter(None, found.groups()))
        return self.take(r"\s*_[0-9]+").strip(" _") or self.take(r"\s*_\s*(?:\{[^{}]*\}|\w)")[:0]

    def star(self, text: str, spaced: bool) -> Lexeme:
        """Read a star.

        It multiplies if an operand follows it, as in z*2, and otherwise conjugates, as in z* + w.
        """
        gap = len(self.ahead(r"\s*"))
        operand = _OPERAND.match(self.text, self.at + gap)
        if text[0] == ".":
            return "TIMES", ".*"
        if self.last in ("NUMBER", "IMAGINARY", "UNIT", "_PI") or self.follows_constant():
            return "TIMES", "*"
        if text == "∗" and self.last == "NAME" and self.tokens[-1][1].isalpha() and (index := self.take(r" ?\d+")):
            self.add(("SUBSCRIPT", index.strip()))  # a PDF gives the star of x₂* before the subscript
            return "METHOD", "conj"
        if self.context.stars_multiply and text == "*" and (operand or self.ahead(r"\s*[-+]")):
            return "TIMES", "*"
        if operand and (spaced or (text == "*" and not gap) or self.last == "METHOD"):
            return "TIMES", "*"
        return ("TIMES", "*") if spaced and self.ahead(r"\s+[-+]\S") else ("METHOD", "conj")

    def follows_constant(self) -> bool:
        """Return whether the last lexemes are brackets with no name in them, as in (1 + i)."""
        depth = 0
        for terminal, _ in reversed(self.tokens[-_LOOK_BACK:]):
            depth += (terminal == "_CLOSE") - (terminal in ("_OPEN", "INDEX"))
            if terminal in ("NAME", "DEFINED", "LITERAL") or depth == 0:
                return terminal == "_OPEN"
        return False

    def defined(self) -> list[Lexeme] | None:
        """Read the name that starts here, if the text defines it or it is the keyword of an argument."""
        if self.last in ("_OPEN", "_COMMA") and (found := _KEYWORD.match(self.text, self.start)):
            self.at = found.end()
            return [("KEYWORD", found[1])]
        if self.context.is_defined is _undefined:
            return None
        more = _pattern(r"[\s}]*_" if self.dialect.prose else r"\w")  # of the same name
        for pattern in (IN_CODE, IN_PROSE) if not self.dialect.prose else (IN_PROSE, IN_CODE):
            found = _pattern(pattern).match(self.text, self.start)
            if found and found[0] in self.context.known.names:
                return None
            if found and not more.match(self.text, found.end()) and self.context.is_defined(read_name(found[0])):
                self.at = found.end()
                return [("DEFINED", read_name(found[0]))]
        return None

    def word(self, text: str) -> Iterator[Lexeme]:
        """Read a run of letters or a command of LaTeX."""
        command, word = text[0] == "\\", text.lstrip("\\")
        is_known = word in words.COMMANDS or word in FUNCTIONS or word in GREEK
        if command and not is_known and not self.dialect.prose:  # A\b divides.
            self.at = self.start + 1
            yield "TIMES", "\\"
        elif command and word in ("ast", "star"):
            yield self.star("∗", False)
        elif command and word in words.COMMANDS:
            yield words.COMMANDS[word]
        elif word == "sqrt" and command and self.ahead(r"\s*\["):
            yield "_ROOT", word
        elif word in self.context.known.words and not command and not self.ahead(r"\s*[(\[]"):
            yield from self.name(word)
        elif token := self.function(word, command):
            yield token
        elif (greek := greek_word(word)) in GREEK and (
            command or word != "xi" or not self.units or self.ahead(r"[0-9_(\[]")
        ):
            yield from self.name(GREEK[greek])
        elif command:
            raise EntryError(
                words.NO_DOTS if word.endswith("dots") else f"has the unknown command {quoted(text)}.", text
            )
        elif word in "eE" and self.ahead(rf"\s*(?:\.?\^(?![\s{{(]*(?:{MARK}|[RIQ]\s*(?:[)}}]|$)))|\*\*\s*[-(\w])"):
            yield "_EULER", word
        elif word == "I" and self.context.identities:
            yield "IDENTITY", self.size()
        else:
            yield from self.letters(word)

    def function(self, word: str, command: bool) -> Lexeme | None:
        """Read a function or a constant that is known by its name."""
        low, whole = word.lower(), word + self.ahead(r"\w*")
        bracket = _pattern(r"\s*(?=[(\[{])" if command else r"\.?\s*(?=[(\[])")
        opening = bracket.match(self.text, self.at + len(whole) - len(word))
        if word == "im" and not command and not opening:
            return "UNIT", word
        if opening and is_function(whole, self.dialect):
            indexed = INDEXED.match(self.text, opening.end())
            fair = low in words.FAIR_NAMES and (self.dialect.name != "python" or self.text[opening.end()] == "[")
            if not (fair and indexed and self.counts(indexed[indexed.lastindex or 0], "(")):
                self.at = opening.end()
                return "CALL", whole
        if low in words.BARS and self.context.bar_is_minus:
            return "FUNCTION", "minus"
        if low in FUNCTIONS:
            self.take(r"\.(?=\()")  # Julia's conj.(X)
            return "FUNCTION", FUNCTIONS[low]
        if whole.lower() in words.OPAQUE and (opening or low.startswith("rand")):
            raise UnknownFunction.named(whole)
        if low in words.NOT_FINITE:
            raise EntryError(f"holds {word}, which is not a finite number.", word)
        if word == "All" or (word == "None" and self.at <= self.counting_until):
            return "_COLON", word
        if self.dialect is dialects.R and word in words.TRUTHS and self.last == "KEYWORD":
            return "NUMBER", words.TRUTHS[word]
        return ("_PI", "") if low == "pi" else None

    def letters(self, word: str) -> Iterator[Lexeme]:
        """Read a name, or letters that multiply, as in jx_2, bi, je^{…} and, where A is defined, Ax."""
        unit = "ijI" if self.units else "I"
        if len(word) > 1 and self.dialect.prose and self.splits(word):
            self.at = self.start + 1
            yield "DEFINED" if self.context.is_defined(word[0]) else "UNIT" if word[0] in unit else "NAME", word[0]
        elif word in tuple(unit) and not self.ahead(r"\s*_"):
            yield "UNIT", word
        elif self.is_indexed_pair(word):
            raise EntryError(f"has {quoted(word)}, which may be a vector or a multiple of i. Rename it.", word)
        elif word[0] in unit[:-1] and (len(word) == LETTER_PAIR or word[1:].lower() in (*FUNCTIONS, "pi")):
            self.at = self.start + 1
            yield "UNIT", word[0]
        elif len(word) == LETTER_PAIR and word[1] in unit[:-1]:
            index = self.take(r"[0-9]+")
            # With an index, xi1 and xj1 are neither products nor fair names.
            yield from (("NAME", word + index),) if index else (("NAME", word[0]), ("UNIT", word[1]))
        else:
            yield from self.name(word)

    def is_indexed_pair(self, word: str) -> bool:
        """Return whether a word of two letters is one name with an index.

        In a program, in[0] is no product of i and n[0]. But jx(1) between typed brackets is one.
        """
        typed = self.dialect.prose or (self.dialect is dialects.MATLAB and word not in ("in", "ip"))
        return not typed and len(word) == LETTER_PAIR and word[0] == "i" and bool(self.ahead(r"[(\[]"))

    def splits(self, word: str) -> bool:
        """Return whether a short word is a product, since the text defines one of its letters."""
        last = word[-1] + self.ahead(r"\s*_\s*(?:\{\w+\}|\w)|[0-9]+")
        defined = any(self.context.is_defined(read_name(x)) for x in (*word[:-1], last))
        return len(word) <= words.MAX_FACTORS and (defined or (self.context.identities and word[-1] == "I"))

    def name(self, stem: str) -> Iterator[Lexeme]:
        """Read a variable with its subscripts. Refuse it if it is called like a function."""
        if name := self.known_name_with_tail(stem):
            yield "NAME", name
            return
        yield "NAME", stem
        if digits := self.take(r"[0-9]+(?:(?:[IQR]|re|im)\b)?"):
            yield "SUBSCRIPT", subscript_of(digits)
        after_letter = _TAIL_WITH_DIGITS if self.dialect is dialects.LATEX else _TAIL_IN_CODE
        while tail := self.take(_LONG_TAIL if digits or len(stem) > 1 else after_letter):
            yield "SUBSCRIPT", tail[1:]
        if bracket := self.ahead(r"\s*[(\[]" if len(stem) > LETTER_PAIR else r"[(\[]"):
            found = INDEXED.match(self.text, self.at)
            indexed = found and self.counts(found[found.lastindex or 0], bracket[-1])
            takes_matrix = self.ahead(rf".\s*{MATRIX}\s*[,)\]]")
            takes_formula = not self.dialect.prose and not found
            if not indexed and (len(stem) > LETTER_PAIR or (not digits and (takes_matrix or takes_formula))):
                raise UnknownFunction.named(self.text[self.start : self.at])

    def known_name_with_tail(self, stem: str) -> str | None:
        """Read a known name that has a second subscript.

        Its tail is taken as written: that of x1_{2k} is not the index 2k.
        """
        rest = _REST_OF_NAME.match(self.text, self.at) if self.context.known.names else None
        if rest is None or not (tail := rest[3] or rest[4]):
            return None
        name = f"{stem}{rest[1] or rest[2]}_{tail}"
        if name not in self.context.known.names:
            return None
        self.at = rest.end()
        return name
