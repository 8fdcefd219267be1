"""The light parser for mathematics among sentences, in LaTeX, Typst or plain text.

It cuts the text into formulas and equations. An equation with a name on one side becomes a definition.
"""

import re
from collections.abc import Iterator

from cod_explorer.formats.reading import dialects
from cod_explorer.formats.reading.expressions import spelling
from cod_explorer.formats.reading.expressions.naming import IN_CODE, IN_PROSE, marked_name, mentioned, read_name
from cod_explorer.formats.reading.expressions.vocabulary import DEEPLY_BRACED, FUNCTIONS, MATRIX, MAX_FACTORS, STAR
from cod_explorer.formats.reading.outcome import Span
from cod_explorer.formats.reading.parsing.masked_text import MaskedText, written
from cod_explorer.formats.reading.parsing.program import Assignment, Target
from cod_explorer.formats.reading.parsing.sentences import (
    EXPLAINS,
    NOT_WORDS,
    SHORT_WORDS,
    introduction_of,
    is_own_clause,
)
from cod_explorer.formats.reading.separators import cut
from cod_explorer.formats.reading.source.comments import blank

_LAYOUT = re.compile(
    rf"\\(?:setlength|setcounter|resizebox)\s*(?:{DEEPLY_BRACED}|\\[a-zA-Z]+)\s*{DEEPLY_BRACED}"
    rf"|\\arraycolsep\s*=?\s*[0-9.]+\s*[a-z]{{2}}"
    rf"|\\(?:label|tag\*?|scalebox|cite|ref|eqref|[hv]space\*?|usepackage)(?:\[[^\]\n]*\])?{DEEPLY_BRACED}|&"
    r"|\\(?:nonumber|notag|displaystyle|textstyle|centering|noindent|item)(?![a-zA-Z])|</?math[^<>]{0,80}>"
    r"|(?<![{\\.\s])(?<!\\right)[.,;](?=\})"  # as in \boxed{X = ….}
)
_TIMES = re.compile(r"\\text\{\s*times\s*\}(?=\s*▦)")
_RULE = re.compile(r"(?m)^[ \t]*[-=_+|:─━═┌┐└┘├┤┬┴┼╭╮╰╯][-=_+|:─━═┌┐└┘├┤┬┴┼╭╮╰╯ \t]{2,}$")
_TOKEN = re.compile(
    rf"""(?P<hard>\$+|(?<!\\)"|\\f?[\[\]()]|\\f\$|[\u0400-\u1cff\u3000-\ud7ff\uff01-\uff1f]+
        |(?<=▦)(?:\s|\\[,;: ])*+(?:\\middle|\\[bB]igg?m?)?(?:\||\\mid\b|:(?!=))
        |(?!\\begin\{{cases)\\(?:begin|end)\s*\{{[^{{}}]*\}}(?:\{{[0-9rcl|\s]+\}})?|\n[ \t]*\n\s*
        |\\(?:text\w*|mbox|intertext|caption|(?:sub)*section\*?|emph)\s*\{{(?=[^{{}}]*[A-Za-z]{{2}})
            (?!\s*(?:Re|Im|exp|conj)\s*\}})[^{{}}$]*+(?:\}}(?![_^(]|\\left\()|(?=\$)))
    |(?P<gap>\\\\(?:\[[^\]\n]{{0,12}}\])?|\\q?quad(?![a-zA-Z])|\n)
    |(?P<equals>:?=(?:\s*:)?|[≜≡→←↦≔]|->|\\(?:stackrel|overset)\s*{DEEPLY_BRACED}\s*(?:\{{=\}}|=)
        |\\(?:triangleq|equiv|coloneqq?|doteq|to|gets|leftarrow|(?:long)?rightarrow|(?:long)?mapsto|defeq)(?![a-zA-Z]))
    |(?P<stop>[,;:<>≤≥≠∈]|\.(?=[\s$\\"]|$)|(?:(?<=▦)|(?<=\\right[)\]]))[!?](?!=)
        |\\(?:text\w*|mbox)\s*\{{\s*[.,;]\s*\}}|\\(?:in|eqno|leq?|geq?|neq?|forall|Rightarrow|implies|iff)(?![a-zA-Z]))
    |(?P<kept>[_^]\s*{DEEPLY_BRACED}|\\(?:math\w+|operatorname\*?|text\w*)\s*\{{\s*\w+\s*\}}
        |\\(?:left|right)\.|\\[,;:!]|\\[a-zA-Z]+)
    |(?P<open>\\?\{{|[(\[])|(?P<close>\\?\}}|[)\]])
    |(?P<word>(?<![\w])(?:[^\W\d_]{{3,}}+(?:['’]s)?|(?:{SHORT_WORDS})\b)(?![\w(\[^]))
    """,
    re.VERBOSE,
)
_SIGN = r"[-+*/^·⊗⊕@=]|\\(?:otimes|oplus|times|cdot)"
_WANTS_MORE = re.compile(rf"(?:{_SIGN})(?<!\^\*)\s*$")
_GOES_ON = re.compile(rf"(?:\s|\{{\}}|\\q?quad|\\[,;: ]){{0,200}}+(?:{_SIGN})")
_NEXT_STATEMENT = re.compile(
    r"[ \t]*+(?:(?:print|disp)\w*\(|[\w\\{}^() ]{1,60}?(?<![})])\s*+:?=|\\\w+\{\w+\}[\w{}]*\s*:?=)"
)
_NEXT_WORD = re.compile(r"[ \t]+[^\W\d_]{2}")
_NEXT_BULLET = re.compile(r"\s*+[-*]\s++\w+\s*[=:a-z]")  # whose dash is no minus
_NUMBERING = re.compile(r"^\s*\([0-9a-z.]{1,6}\)(?=\s)|(?<=\s)\([0-9.]+[a-z]?\)\s*$")
_LABEL = re.compile(rf"(?:[ \t]*+\w++)*+(?=\s*{MATRIX})")
_COUNTERS = ("i", "j")  # these keep their meaning, whatever a sentence says of them
_BUILDS = re.compile(rf"[{MATRIX}⊗⊕]|\\o(?:times|plus)|\\sum")
_DEGREES = re.compile(r"[$\s]*(?:\\text\{\s*)?deg")
_MARKED = re.compile(
    rf"\\(?:bar|overline)\s*(?P<bar>{IN_PROSE})|(?P<prime>{IN_PROSE})\s*(?:'|\^\s*\{{?\\prime\}}?)"
    rf"|(?P<star>{IN_PROSE})\s*(?:\^\s*(?:{STAR}|\{{{STAR}\}})|\u0305)"
)
_BREAK = r"(?:[\s$]|\\\\|\\[\[\]()]|\\q?quad)"
_FACTOR_APART = re.compile(  # R = 3/4 before a matrix is its rate
    rf"(?<![A-Za-z\\_^])(?P<name>[A-QS-Z])[\s}}]*(?:_\w|_{DEEPLY_BRACED})?\s*=\s*"
    rf"(?:\\[dt]?frac\s*(?:{DEEPLY_BRACED}|\d)\s*(?:{DEEPLY_BRACED}|\d)|\\sqrt\s*{DEEPLY_BRACED}|1\s*/\s*√\s*\d+)"
    rf"(?P<gap>{_BREAK}++)(?=(?:\\left\s*[(\[]\s*)?{MATRIX})"
)
_EXPONENT_APART = re.compile(rf"(?<={MATRIX})\s*+\$\s*+\$[\s$]*+(?=(?:\{{\}})?\^)")
_COLUMN = re.compile(rf"(?<={MATRIX})\s*\(([^(),;]+(?:;[^(),;]+)+)\)")  # (c; d), after the matrix that it meets
_NEAR, _FAR = 200, 600  # characters


class Parser:
    """Adds the equations of a masked text to its program, each with how its sentence brings it in."""

    def __init__(self, masked: MaskedText) -> None:
        self.masked, self.program, self.dialect = masked, masked.program, masked.dialect
        self.latex = self.dialect is not dialects.PLAIN
        text = _TIMES.sub(lambda found: "·".ljust(len(found[0])), masked.text)
        text = _EXPONENT_APART.sub(blank, _RULE.sub(blank, _LAYOUT.sub(blank, text)))
        self.text = masked.text = _FACTOR_APART.sub(self.with_its_matrix, text)
        self.open: list[re.Match[str]] = []  # the brackets that are open
        self.loose: list[re.Match[str]] = []  # what means nothing: a line break, or brackets around equations
        self.unmatched = 0  # brackets that were still open at the end of their formula
        self.matrices: set[str] = set()  # the names that have been given a matrix
        self.functions: set[str] = set()  # those whose value is one

    def with_its_matrix(self, found: re.Match[str]) -> str:
        """Join X = 1/√2 to a matrix without a name that follows after a break, unless that matrix uses X."""
        matrix = self.masked.tables_in(found.end(), found.end() + _NEAR)[0]
        if found["name"] in {name[0] for name in mentioned(" ".join(matrix.cells), self.dialect)}:
            return found[0]
        return found[0].removesuffix(found["gap"]).ljust(len(found[0]))

    def parse(self) -> None:
        """Add each equation, and each lone formula that builds a matrix."""
        equations = list(self.equations())
        characters = list(self.text)
        for bracket in self.loose:
            characters[bracket.start() : bracket.end()] = " " * len(bracket[0])
        self.text = self.masked.text = "".join(characters)
        lead = 0  # where the words that lead up to the next statement begin
        for sides in equations:
            if len(sides) == 1 and not (_BUILDS.search(self.text, *sides[0]) or self.combines_calls(sides[0])):
                continue
            before, count = self.text[max(lead, sides[0][0] - _FAR) : sides[0][0]], len(self.program.statements)
            introduction = introduction_of(before)
            self.statements(sides, may_unpack=introduction in ("", "where", "let"))
            for statement in self.program.statements[count:]:
                if isinstance(statement, Assignment):
                    statement.introduction = introduction
                    statement.is_own_clause = is_own_clause(before, self.text[sides[-1][1] : sides[-1][1] + _NEAR])
            if MATRIX in self.text[sides[0][0] : sides[-1][1]] and introduction != "where":
                lead = sides[-1][1]

    def combines_calls(self, formula: Span) -> bool:
        """Return whether a formula calls the text's matrix functions twice, as Al(a, b) + Al(c, d) does."""
        calls = re.findall(rf"({IN_PROSE})\s*(?:\\left)?\(", self.text[slice(*formula)]) if self.functions else []
        return sum(read_name(name) in self.functions for name in calls) > 1

    def equations(self) -> Iterator[list[Span]]:
        """Yield the sides of each equation. A formula that stands alone has one side."""
        sides: list[Span] = []
        start = 0
        for token in _TOKEN.finditer(self.text):
            if self.ends_formula(token):
                self.unmatched += len(self.open)
                self.loose += self.open
                self.open = []
                sides.append((start, token.start()))
                start = token.end()
                if token.lastgroup != "equals":
                    if sides := [side for side in sides if self.text[slice(*side)].strip()]:
                        yield sides
                    sides = []
        self.loose += self.open
        if sides := [x for x in [*sides, (start, len(self.text))] if self.text[slice(*x)].strip()]:
            yield sides

    def ends_formula(self, token: re.Match[str]) -> bool:
        """Return whether a formula ends at this token, and keep count of the brackets."""
        group = token.lastgroup
        if group == "open":
            self.open.append(token)
        elif group == "close" and self.open:
            self.open.pop()
        elif group == "close" and self.unmatched:
            self.unmatched -= 1
            self.loose.append(token)
        elif group == "word":
            return self.is_word_of_sentence(token)
        elif group == "gap":
            return not self.open and self.gap_ends_formula(token)
        else:
            return group in ("hard", "equals", "close") or (group == "stop" and not self.open)
        return False

    def touches_operator(self, token: re.Match[str]) -> bool:
        """Return whether a sign just before or after the token wants an operand on its other side."""
        before = re.sub(r"\\\\|\\q?quad", "", self.text[max(0, token.start() - 60) : token.start()])
        return bool(_WANTS_MORE.search(before) or _GOES_ON.match(self.text, token.end()))

    def is_word_of_sentence(self, word: re.Match[str]) -> bool:
        """Return whether a word is neither a function nor a name, nor a product such as ABC."""
        if word[0].lower() in NOT_WORDS or (word[0].isupper() and len(word[0]) <= MAX_FACTORS):
            return False
        if self.open or self.touches_operator(word):
            return bool(_NEXT_WORD.match(self.text, word.end()) or EXPLAINS.match(word[0]))
        return True

    def gap_ends_formula(self, gap: re.Match[str]) -> bool:
        """Return whether a formula ends at this line break or wide space."""
        is_joined = self.touches_operator(gap)
        if is_joined and gap[0] != "\n":
            self.loose.append(gap)
        if gap[0] == "\n" and self.latex:
            return not is_joined and bool(_NEXT_STATEMENT.match(self.text, gap.end()))
        return not is_joined or (not self.latex and bool(_NEXT_BULLET.match(self.text, gap.end())))

    def statements(self, sides: list[Span], may_unpack: bool) -> None:
        """Add an equation: the sides that are names get the value of its last matrix, or of its first formula."""
        whole = self.masked.origin((sides[0][0], sides[-1][1]))
        sides = [self.trimmed(side, alone=len(sides) == 1) for side in sides]
        if sides[1:] and may_unpack and self.unpack(whole, sides[0], sides[-1]):
            return
        heads = {side: head for side in sides if (head := _as_name(self.text[slice(*side)], side == sides[0]))}
        values = [side for side in sides if side not in heads]
        if not values:
            values = [sides[-1]]
            del heads[sides[-1]]
        with_tables = [side for side in values if MATRIX in self.text[slice(*side)]]
        main = with_tables[-1] if with_tables else values[0]
        for side in with_tables[:-1]:
            self.program.assign(self.masked.origin(side), Target(""), self.masked.value(side))
        named = [head for side, head in heads.items() if side < main or with_tables]
        for name, index in named[:1] or [("", "")]:
            self.define(whole, main, name, index, may_unpack)
        for name, index in named[1:]:
            if not index and not named[0][1]:
                self.program.assign(whole, Target(name), written(named[0][0], self.dialect))

    def unpack(self, whole: Span, left: Span, right: Span) -> bool:
        """Add (c, d) = (2b, b), or a vector of the matrix's symbols as a product. Return False for neither."""
        text, own = spelling.plain(self.text[slice(*left)]), self.masked.tables_in(*left)
        listed = re.fullmatch(
            rf"(?:[(\[]([^,;\n]*+[,;].*)[)\]]|{MATRIX})\s*(?:\^\s*\{{?\s*(?:T|\\top)\s*\}}?)?", text
        )
        cells = [] if not listed else own[0].cells if own else cut(listed[1], "[,;]")
        names = [head[0] for cell in cells if (head := _as_name(cell, True)) and not head[1]]
        if not names or len(names) < len(cells) or any(x.is_two_dimensional for x in own):
            return False
        matrices = [
            x for x in self.masked.tables[:_NEAR] if x.is_two_dimensional and not whole[0] <= x.start < whole[1]
        ]
        uses = {name for x in matrices for name in mentioned(" ".join(x.cells), self.dialect)}
        if self.functions:  # The names may reach a matrix as arguments.
            uses.update(*(x.reads for x in self.program.statements[-_NEAR:] if isinstance(x, Assignment)))
        if uses.isdisjoint(names):
            return False
        value = re.sub(r"^(?:\\left)?\((.*,.*?)(?:\\right)?\)", r"[\1]", self.text[slice(*right)].strip())
        value = _COLUMN.sub(lambda found: f"·vertcat({found[1].replace(';', ',')})", value)
        self.program.unpack(whole, [Target(name) for name in names], [self.masked.value(right, value)])
        return True

    def define(self, whole: Span, value: Span, name: str, index: str, may_set_cell: bool) -> None:
        """Add a definition of a name, of one of its cells, or of a function. `index` has its brackets."""
        parameters = [spelling.plain(x).strip("{} ") for x in cut(index[1:-1], "[,;]")] if index else []
        if name in _COUNTERS or (not index and self.masked.lists_values(value)):
            return
        tables, cell = self.masked.tables_in(*value), re.fullmatch(r"([A-Z]\D*?)_?([1-9]),?([1-9])", name)
        if cell and cell[1] in self.matrices and may_set_cell and not tables:
            name, index = cell[1], f"({cell[2]},{cell[3]})"
        elif index and all(re.fullmatch(IN_PROSE, x) for x in parameters):
            self.program.define(whole, name, list(map(read_name, parameters)), self.masked.value(value))
            self.functions |= {name} if tables else set()
            return
        caption = index and name not in self.matrices and any(x.is_two_dimensional for x in tables)
        if caption or not re.fullmatch(r"|[(\[][\s0-9,:]+[)\]]", index):  # SU(2) = … sets no cell
            name = index = ""
        in_degrees = f"({self.text[slice(*value)]}) π/180" if _DEGREES.match(self.text, value[1]) else None
        target = Target(name, written(index[1:-1], self.dialect) if index else None, index[:1])
        self.program.assign(whole, target, self.masked.value(value, in_degrees))
        self.matrices |= {name} if tables else set()

    def trimmed(self, side: Span, alone: bool) -> Span:
        """Return a side without the equation's number, or the end of a caption such as "Example 2"."""
        start, stop = side
        for number in _NUMBERING.finditer(self.text[start:stop]):
            if number.start() and not _WANTS_MORE.search(self.text[start : start + number.start()]):
                stop = side[0] + number.start()
            elif not number.start() and (alone or MATRIX not in self.text[start:stop]):
                start = side[0] + number.end()
        label = _LABEL.match(self.text, start, stop) if alone else None
        if label and (self.text[start - 1 : start].isalpha() or self.text[label.end()] == "\n"):
            start = label.end()
        return start, stop


def _as_name(text: str, first: bool) -> tuple[str, str] | None:
    """Return the name that a side of an equation is, and the brackets after it. Return None for a formula."""
    if MATRIX in text or len(text) > _NEAR:
        return None
    text = re.sub(r"\{\s*(\\?\w+)\s*\}(?![(\[])", r"{\1}", spelling.plain(text))
    text = re.sub(r"^\[(\w+)\](?=_)", r"\1", re.sub(r"'(_\w|_\{\w+\})", r"\1'", text))
    if first and (marked := _MARKED.fullmatch(text)):
        return marked_name(read_name(marked[marked.lastgroup or 0]), "adjoint" if marked["prime"] else "conj"), ""
    found = re.fullmatch(rf"\s*({IN_PROSE}|{IN_CODE})\s*([(\[].*[)\]])?\s*", text, re.DOTALL)
    if not found or (found[2] and not first) or found[1].lstrip("\\").lower() in (*FUNCTIONS, "pi"):
        return None
    name = read_name(found[1])
    product = not first and (name in _COUNTERS or re.match("[A-Za-z]{2}", name))
    return None if product else (name, found[2] or "")
