"""What the sentences of a paper say about its formulas."""

import re
from dataclasses import dataclass

from cod_explorer.formats.reading.expressions import spelling
from cod_explorer.formats.reading.expressions.naming import IN_PROSE, read_name
from cod_explorer.formats.reading.expressions.vocabulary import FUNCTIONS
from cod_explorer.formats.reading.options import quoted
from cod_explorer.formats.reading.outcome import Guess
from cod_explorer.formats.reading.parsing.program import Introduction, Statement
from cod_explorer.model.core.names import GREEK

SHORT_WORDS = "is|of|in|to|as|be|by|we|if|so|or|on|at|it|an|et|où|Is|In|If|So|We|It|As|By|An"
NOT_WORDS = {*FUNCTIONS, *map(str.lower, GREEK)}
EXPLAINS = re.compile(r"(?i)(?:where(?:in)?|with|here|and|in which|such that|où|avec|mit|wobei|donde|其中)\b")
_WORD = re.compile(rf"(?<![\\\w])(?:[^\W\d_]{{3,}}+|(?:{SHORT_WORDS}|其中)\b)(?![\w(])")
_COMMAND = re.compile(r"\\(?:begin|end|math\w+|operatorname|label)\s*\{[^{}]*\}|_\s*\{(?:[^{}]|\{[^{}]*\})*\}")
_CONDITION = re.compile(
    r"(?i)\b(?:if|when(?:ever)?|suppose|case|example|unless|would|hint|e\.g)\b|^for\b"
    r"|\b(?:at|for|iff|provided(?: that)?|once)$"
)
_DEFINES = re.compile(
    r"(?i)\b(?:let(?:ting)?|put(?:ting)?|set(?:ting)?|tak(?:e|ing)|defin\w+|denot\w+|writ\w+|where|with|choos\w+)\b"
)
_SENTENCE_END = re.compile(r"[.!?。](?:\s|\$|\\\]|\\end\{\w+\*?\})+(?=[A-Z(#])|\n[ \t]*#")
_MEANS = r"[}$)\s\\]*(?:denotes|is|means|stands for|represents|indicates)\s+(?:the\s+|an?\s+)?"
_MEMBERS = re.compile(
    rf"(?<![\w\\])((?:{IN_PROSE}\$?\s*(?:,|,? and)\s*\$?){{0,32}}{IN_PROSE})\$?\s*"
    r"(?:(?:\\in|∈)\s*(?:\\math\w+\s*\{?\s*([RC])\b|([ℝℂ]))|are (r)eal\b|are (c)omplex\b(?! conj))"
)
_BAR_IS_MINUS = re.compile(
    rf"(?:\\(?:bar|overline)\s*\{{?\s*(\w)|(\w)[\u0304\u0305])(?:{_MEANS}|[}}\s]*:?=\s*)[$\\(\s]*[-−]\s*(?:\1|\2)(?![\w^*])"
    rf"|\b(?:(?:over)?bar|overline)s?{_MEANS}(?:negati|minus|sign change)"
)
_BAR_IS_CONJUGATE = re.compile(
    rf"(?:(?:bar|overline)(?:\s*\{{?\s*\\?\w+)?|[\u0304\u0305]){_MEANS}(?:complex )?conj"
)
_CHANGE_BEFORE = re.compile(
    r"(?i)\b(?:transpos\w+|conjugate|adjoint|inverse|negative|square) of(?: the matrix)?(?=[\s$\\(\[:]*$)"
)
_CHANGE_AFTER = re.compile(
    r"(?i)[^.]{0,80}?\b(?:negated|transposed|conjugated|swapped|exchanged|interchanged|deleted|removed|reversed"
    r"|(?:multiplied|divided|scaled|replaced|normali[sz]ed) by)\b[^.\n]{0,30}"
)
_NEAR = 200  # characters
_LONGEST = 20_000  # characters that are searched


def is_own_clause(lead: str, rest: str) -> bool:
    """Return whether a formula stands in a clause with no words but those that bring a definition in.

    "where b = 0." does. "with b = 0 it is diagonal" and "and it is singular along b = 0" do not.
    """
    before = _WORD.findall(re.split(r"[.,;:]\s|=", _COMMAND.sub(" ", lead))[-1])
    after = _WORD.findall(re.split(r"[.;](?:\s|$)|=|\n\s*\n|▦", _COMMAND.sub(" ", rest))[0])
    words = [word.lower() for word in before + after if word.lower() not in NOT_WORDS]
    return all(word in ("we", "then") or EXPLAINS.fullmatch(word) or _DEFINES.fullmatch(word) for word in words)


def introduction_of(lead: str) -> Introduction:
    """Return how a formula is brought in, from the text between the last matrix and it."""
    sentence = _SENTENCE_END.split(_COMMAND.sub(" ", lead))[-1]
    words = " ".join(word for word in _WORD.findall(sentence) if word.lower() not in NOT_WORDS)
    if not words:
        return "" if not _WORD.search(_COMMAND.sub(" ", lead)) else "remark"
    words = re.sub(r"(?i)^and ", "", words)  # "and" explains by itself, but not as the start of a new clause
    if EXPLAINS.match(words) and not _CONDITION.search(words):
        return "where"
    return "if" if _CONDITION.search(words) else "let" if _DEFINES.search(words) else "remark"


@dataclass(frozen=True)
class Says:
    """Conventions that a text states in words."""

    identity: bool = False  # I is the identity matrix
    star_is_adjoint: bool = False
    prime_is_transpose: bool = False
    bar_is_minus: bool = False  # as is usual in combinatorics
    real: frozenset[str] = frozenset()
    complex: frozenset[str] = frozenset()


def said_in(text: str) -> Says:
    """Return the conventions that a text states in words. A long text is not searched."""
    if len(text) > _LONGEST:
        return Says()
    members: dict[bool, set[str]] = {True: set(), False: set()}
    for found in _MEMBERS.finditer(text) if re.search(r"\\in\b|∈|are (?:real|complex)", text) else ():
        names = {read_name(spelling.plain(name)) for name in re.findall(IN_PROSE, found[1])}
        members[found[found.lastindex or 0] in "Rℝr"] |= {re.sub(r"_[ijkn]$", "", name) for name in names}
    return Says(
        "identity" in text and bool(re.search(rf"\bI{_MEANS}.{{0,30}}identity", text)),
        bool(re.search(rf"(?:[*∗]|\\ast){_MEANS}(?:(?:complex )?conjugate.transpos|Hermitian|adjoint)", text)),
        bool(re.search(rf"(?:'|\\prime){_MEANS}(?:matrix )?transpos", text)),
        bool(_BAR_IS_MINUS.search(text)) and not _BAR_IS_CONJUGATE.search(text),
        frozenset(members[True]),
        frozenset(members[False]),
    )


def doubts_on(text: str, design: Statement, says: Says) -> list[Guess]:
    """Point out the words that may change the matrix and were not followed, and those that were."""
    doubts = [Guess("A bar was read as a minus sign", "as the text says")] if says.bar_is_minus else []
    before = _CHANGE_BEFORE.search(text, max(0, design.start - _NEAR), design.start)
    if found := before or _CHANGE_AFTER.match(text, design.stop):
        words = quoted(found[0].strip("$,\\]) \n"), 80)
        doubts.append(Guess(f"The matrix was read as it stands. These words were not applied to it: {words}"))
    return doubts
