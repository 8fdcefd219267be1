"""Reads one statement of code that has no real parser: an assignment, a declaration, a jump or an expression."""

import re
from dataclasses import dataclass

from cod_explorer.formats.reading import dialects
from cod_explorer.formats.reading.expressions.naming import IN_CODE, read_name
from cod_explorer.formats.reading.expressions.vocabulary import MATRIX
from cod_explorer.formats.reading.options import quoted
from cod_explorer.formats.reading.outcome import Span
from cod_explorer.formats.reading.parsing import side_effects
from cod_explorer.formats.reading.parsing.masked_text import MaskedText, written
from cod_explorer.formats.reading.parsing.program import RETURNED, Introduction, Jump, Target, operation
from cod_explorer.formats.reading.separators import cut, pieces
from cod_explorer.formats.reading.source.scoping import parameters_in

_NAME = rf"(?:self\.|obj\.|this\.)?(?P<name>{IN_CODE}(?:\.(?!T\b|real\b|imag\b|flat\b){IN_CODE})*)"
_EQUALS = r"(?<![=<>~!])(?:\.?(?:[-+*/@^\\]|\*\*)?=(?!=)|<<?-|:=)"
_TARGET = re.compile(rf"(?:^|[\s:]){_NAME}\s*(?P<index>(?:[(\[{{.].*)?)\s*$", re.DOTALL)
_ANNOTATION = re.compile(r"(?<=\w)\s*::?\s*(?:np\.|nd|ND|float|complex|int|list|List|Matrix|Complex|torch).*")
_LAMBDA = re.compile(r"\s*+(?:@\s*\((?P<a>[^()]*)\)|lambda\b(?P<b>[^:]*):|\(?(?P<c>[\w, ]*+)\)?\s*->)")
_PART = r"\.(?:diag\w*|rows?|cols?|submat|block|array)\([^()]*\)"  # as C++ takes one, to change it in place
_CHANGE = re.compile(
    rf"(?<![\w.])(?:(?P<owner>{IN_CODE})(?:\[[^\]]*\]|{_PART})?\.)?"
    rf"(?P<word>\w++!?)\s*[(\[]\s*(?P<first>{IN_CODE})?"
)
_VIEW = re.compile(
    rf"\s*(?:@view\s+|(?:\w+\.)?(?:{side_effects.VIEW.pattern})\()?({IN_CODE})(?:[\[,)'].*|\.T)?\s*"
)
_LEADING_WORDS = re.compile(
    r"(?s).*(?:(?<![\w.])[A-Za-z']{2,}[ \t]+(?![-+*/^@.\s(]|%[*x])|[A-Za-z0-9]:\s+(?=\S)|^\s*[0-9a-z]{1,2}[.)]\s)"
)
_TRAILING_WORDS = (
    r"(?<=[\w)\]'▦])\.?[ \t]+(?!if\b|for\b|else\b|im\b)(?:[A-Za-z]{2,}\b(?![(\[]|\.\w))|(?<![0-9])\.\s*$"
)
_DECLARED_ARRAY = re.compile(rf"\s*(?:[\w:<>]+\s+)+({IN_CODE})\s*(?:\[\w*\]\s*)+")  # as in C


@dataclass
class StatementParser:
    """Adds one statement to the program. Its spans count in the masked text, and `place` in the program's."""

    masked: MaskedText
    span: Span
    introduction: Introduction

    def __post_init__(self) -> None:
        self.program, self.dialect, self.text = self.masked.program, self.masked.dialect, self.masked.text
        self.place = self.masked.origin(self.span)

    def parse(self) -> None:
        """Tell what sort of statement it is, and add it."""
        (start, stop), text, place = self.span, self.text[slice(*self.span)], self.place
        sides = pieces(text, _EQUALS)
        guarded = "&&" in sides[0][1] or "||" in sides[0][1]  # as in Julia's `k > 1 && (X[1] = a)`
        if found := re.match(r"(?s)\s*(?:syms|@variables|@syms)\s+(.*)", text):
            self.program.declare(place, list(map(read_name, re.findall(r"(?<![:\w])[^\W\d]\w*", found[1]))), text)
        elif found := re.match(r"\s*(return|break|continue|next)\b(?!\s*=)", text):
            if text[found.end() :].strip():
                self.program.assign(place, Target(RETURNED), self.masked.value((start + found.end(), stop)))
            self.program.add(Jump(*place, "", found[1].replace("next", "continue")))  # type: ignore[arg-type]
        elif found := re.match(r"\s*(?:del\s+(?=\w+\[)|load\b\W*[\w./]+)(.*)", text):
            for name in re.findall(IN_CODE, found[1].partition("[")[0]):
                self.program.spoil(place, name, f"loads or deletes {name}")
        elif self.dialect is dialects.R and len(arrow := pieces(text, "->")) > 1:
            self.assign((start + arrow[-1][0], stop), (start, start + len(arrow[0][1])), "")
        elif len(sides) > 1 and not guarded:
            operator = re.sub(r"<?<-|[=:]", "", text[len(sides[0][1]) : sides[1][0]])
            value = start + sides[-1][0], stop
            for offset, side in reversed(sides[:-1]):
                self.assign(left := (start + offset, start + offset + len(side)), value, operator)
                value = left if self.masked.tables_in(*value) else value  # A table belongs to one statement.
        elif not re.match(r"\s*(?:assert|raise)\s[^▦]*$", text):
            self.expression(self.span)
        self.side_effects(text if guarded else sides[-1][1], guarded)

    def target(self, text: str) -> Target | None:
        """Return the name before "=", past any words such as `const` or "Take", with its index."""
        word = next((word for word in reversed(cut(text, r"(?<=[\w:.,])\s+(?=[^\W\d])")) if word), "")
        if not (found := _TARGET.match(word)):
            return None
        name, index = read_name(found["name"]), found["index"].strip()
        owner, _, method = name.partition(".")
        if method and index and self.dialect is dialects.C and owner in self.program.names:  # X.row(0) *= -1
            self.program.spoil(self.place, owner, f"sets {quoted(name + index)}")
            return None
        if index.startswith(".") or re.search(r"[)}][({.]", index):
            self.program.spoil(self.place, name, f"sets {quoted(name + index)}")
            return None
        doubled = index.startswith("[[") and self.dialect in (dialects.R, dialects.MATHEMATICA)
        inside = index[2:-2] if doubled else re.sub(r"\]\s*\[", ",", index)[1:-1]
        bracket = "{" if doubled and self.dialect is dialects.R else "][" if "][" in index else index[:1]
        return Target(name, written(inside, self.dialect, self.place[0]) if index else None, bracket)

    def assign(self, left: Span, right: Span, operator: str) -> None:
        """Add left = right, which may also set several names or define a function. `operator` is the + of +=."""
        text, value = _ANNOTATION.sub("", self.masked.as_written(left)), self.text[slice(*right)]
        listed = re.fullmatch(r"[(\[]([\w\s,;]+)[)\]]", text)
        names = cut(listed[1].strip(), r"\s*[,;\s]\s*") if listed else cut(text, ",")
        if any(table.sure for table in self.masked.tables_in(*left)) and text[0] in "[{(":
            self.expression(left)
        elif names[1:] or listed:
            items = [(right[0] + offset, right[0] + offset + len(item)) for offset, item in pieces(value, ",")]
            targets, values = list(map(self.target, names)), list(map(self.masked.value, items))
            for statement in self.program.unpack(self.place, targets, values):
                statement.introduction = self.introduction
        elif self.dialect is dialects.R and (found := re.fullmatch(rf"([\w.]+)\(({IN_CODE})\).*", text)):
            if "names" not in found[1]:  # dim(X) <- … changes the cells, and colnames(X) <- … does not.
                self.program.spoil(self.place, found[2], f"changes {found[2]} with {quoted(found[1])}")
        elif (found := _DECLARED_ARRAY.fullmatch(text)) and MATRIX in value:
            self.program.assign(self.place, Target(read_name(found[1])), self.masked.value(right))
        elif not (target := self.target(text)):
            self.expression(right)
        elif parameters := self.parameters(text, value):
            body = self.masked.value((right[0] + parameters[1], right[1]))
            self.program.define(self.place, target.name, parameters[0], body)
        elif not (self.introduction and (target.name in ("i", "j") or self.masked.lists_values(right))):
            self.store(target, text, right, operator)

    def store(self, target: Target, left: str, right: Span, operator: str) -> None:
        """Add a plain assignment, and note whether it changes an array in place or shares another's cells."""
        value = self.masked.value(self.without_words(right))
        if operator.strip("."):
            value = operation(operator, written(left, self.dialect, self.place[0]), value)
        statement = self.program.assign(self.place, target, value)
        statement.introduction = self.introduction
        statement.in_place = bool(operator) and (operator[0] == "." or self.dialect is not dialects.JULIA)
        if view := _VIEW.fullmatch(self.text, *right):
            statement.view_of = (read_name(view[1]),)

    def parameters(self, left: str, value: str) -> tuple[list[str], int] | None:
        """Return the parameters of a function in one line, and where its expression starts."""
        if found := _LAMBDA.match(value):
            return [read_name(x) for x in re.findall(r"\w+", found[found.lastgroup or 0])], found.end()
        if self.dialect is dialects.MATHEMATICA and re.search(r"_[^\W_]*\s*[,\]]", left):
            return [read_name(x) for x in parameters_in(left.partition("[")[2])], 0
        listed = re.search(r"\w\((\s*[^\W\d]\w*\s*(?:,\s*[^\W\d]\w*\s*)*)\)$", left)
        if listed and (self.dialect is dialects.JULIA or MATRIX in value):
            return [read_name(x) for x in re.findall(r"\w+", listed[1])], 0
        return None

    def side_effects(self, text: str, guarded: bool) -> None:
        """Spoil the names that this expression changes by a call or by an assignment inside it."""
        for found in _CHANGE.finditer(text):
            is_method = found["owner"] and found["owner"] not in ("np", "numpy", "torch")
            changes = side_effects.CHANGING_METHOD if is_method else side_effects.CHANGING_FUNCTION
            if (name := found["owner" if is_method else "first"]) and changes.fullmatch(found["word"]):
                self.program.spoil(self.place, read_name(name), f"changes {name} with {quoted(found['word'])}")
        anything = guarded or self.dialect is dialects.MATHEMATICA or re.search(r"\b(?:eval|exec)\w*\(", text)
        side_effects.spoil_assigned(self.program, self.place, text, only_cells=not anything)

    def expression(self, span: Span) -> None:
        """Add a formula that has no name, without the words of a sentence before and after it."""
        text = self.text[slice(*span)]
        first = re.split(rf"{MATRIX}|[(\[{{]", text, maxsplit=1)[0]
        words = _LEADING_WORDS.match(first + MATRIX) if MATRIX in text else None
        product = self.dialect is dialects.MATHEMATICA and words and re.fullmatch(r"\s*[a-z]\w*\s+", words[0])
        value = self.without_words((span[0] + (words.end() if words and not product else 0), span[1]))
        self.program.assign(self.masked.origin(value), Target(""), self.masked.value(value))

    def without_words(self, value: Span) -> Span:
        """Return the span of a value without the rest of its sentence."""
        ending = r"\.\s*$" if self.dialect is dialects.MATHEMATICA else _TRAILING_WORDS
        return value[0], value[0] + len(pieces(self.text[slice(*value)], ending)[0][1])
