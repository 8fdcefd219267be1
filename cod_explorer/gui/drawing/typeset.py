r"""Sets the LaTeX that this program writes, so that the screen and an exported document share one source.

It knows letters, signs, indices, \frac, \sqrt, \left and \right, accents, \text, \mathrm, and the environments
bmatrix and aligned. \\ starts a centred line. In \textcolor{c}{…}, c is a variable's number or a theme's role.
A user's own words come in through `text` or `from_plain` alone, which keep them from being read as commands.
"""

import re
import unicodedata
from functools import lru_cache
from itertools import groupby

from cod_explorer.gui.drawing import boxes
from cod_explorer.gui.drawing.boxes import Box
from cod_explorer.model.core.names import GREEK

_TOKEN = re.compile(r"\\text\{(?:\\.|[^\\}])*\}|\\(?:begin|end)\{\w+\}|\\[A-Za-z]+|\\.|\S", re.DOTALL)
_SIGNS = {
    **{f"\\{name}": letter for name, letter in GREEK.items()},
    **dict(zip((r"\cdot", r"\times", r"\oplus", r"\otimes", r"\pm", r"\ast", "*", "-", "'"), "·×⊕⊗±∗∗−′")),
    **dict(zip((r"\ne", r"\neq", r"\approx", r"\to", r"\le", r"\ge", r"\in", r"\sim"), "≠≠≈→≤≥∈∼")),
    **dict(zip((r"\dots", r"\ldots", r"\cdots", r"\vdots", r"\sum", r"\pi", r"\imath"), "……⋯⋮Σπı")),
    **dict(zip((r"\{", r"\}", r"\|", r"\lvert", r"\rvert", r"\langle", r"\rangle", r"\prime"), "{}‖||⟨⟩′")),
}
_SPACES = {r"\,": 0.17, r"\;": 0.28, r"\ ": 0.25, "~": 0.25, r"\!": -0.12, r"\quad": 1.0, r"\qquad": 2.0}
_ACCENTS = {r"\hat": "ˆ", r"\tilde": "˜", r"\bar": "", r"\overline": ""}
_UPRIGHT = {r"\mathrm", r"\mathsf", r"\operatorname"}
_OPERATORS, _RELATIONS, _OPENINGS = "+−·×⊕⊗±", "=≠≈→≤≥∈∼≁<>", "([{⟨,"
_OPERATOR_SPACE, _TIGHT_SPACE, _RELATION_SPACE = 0.2, 0.04, 0.28  # ems on either side
_CLOSINGS = {"}", "&", "\\\\", r"\right", ""}


def text(words: str) -> str:
    """Give the LaTeX that shows any words as they are."""
    return "\\text{" + re.sub(r"[\\{}]", r"\\\g<0>", " ".join(words.split(None)) if words.strip() else words) + "}"


@lru_cache(maxsize=1024)
def from_plain(name: str) -> str:
    """Give the LaTeX for a name in Unicode, such as "OᴴO", "3 × C₂⁻" or "G₁". Words stay upright."""

    def script(character: str) -> str:
        return {"<sub>": "_", "<super>": "^"}.get(unicodedata.decomposition(character).partition(" ")[0], "")

    parts = []
    for sign, characters in groupby(name, script):
        run = "".join(characters)
        if sign:
            letters = unicodedata.normalize("NFKD", run)
            parts.append(f"{sign}{{{text(letters) if letters.isupper() else letters}}}")
            continue
        for piece in re.findall(r"\s|[A-Za-z]{2,}|.", run):
            is_letter = len(piece) == 1 and (piece in GREEK.values() or (piece.isascii() and piece.isalpha()))
            parts.append(piece if is_letter else r"\ " if piece.isspace() else text(piece))
    return " ".join(parts)


def _italic(letter: str) -> str:
    if letter == "h":
        return "ℎ"  # Unicode keeps it apart, as Planck's constant
    for first, last, italic in (("a", "z", "𝑎"), ("A", "Z", "𝐴"), ("α", "ω", "𝛼"), ("ı", "ı", "𝚤")):
        if first <= letter <= last:
            return chr(ord(italic) + ord(letter) - ord(first))
    return letter


class _Parser:
    def __init__(self, source: str, tight: bool) -> None:
        self.tokens, self.tight = ["", *reversed(_TOKEN.findall(source))], tight
        self.is_upright = self.is_index = False
        self.awaits_operand = True  # then a minus is a sign, and gets no space

    def _take(self, token: str) -> bool:
        is_next = self.tokens[-1] == token
        if is_next:
            self.tokens.pop()
        return is_next

    def rows(self) -> list[list[Box]]:
        rows = [[self._row()]]
        while (is_new := self._take("\\\\")) or self._take("&"):
            if is_new:
                rows.append([])
            self.awaits_operand = True
            rows[-1].append(self._row())
        return rows

    def _row(self) -> Box:
        parts = []
        while self.tokens[-1] not in _CLOSINGS and not self.tokens[-1].startswith(r"\end{"):
            base, scripts = self._atom(), {}
            while self.tokens[-1] in ("_", "^"):
                sign = self.tokens.pop()
                scripts[sign] = self._argument(is_index=True)
            parts.append(boxes.with_scripts(base, scripts.get("_"), scripts.get("^")) if scripts else base)
        return boxes.row(parts)

    def _argument(self, is_index: bool = False, is_upright: bool = False) -> Box:
        outer = self.is_index, self.is_upright
        self.is_index, self.is_upright, self.awaits_operand = outer[0] or is_index, outer[1] or is_upright, True
        box = self._atom()
        self.is_index, self.is_upright, self.awaits_operand = *outer, False
        return box

    def _atom(self) -> Box:
        token = self.tokens.pop()
        if token == "{":
            if self._take("}"):  # as in TeX, {} makes the next sign an operator
                self.awaits_operand = False
                return Box()
            box = self._row()
            self._take("}")
            return box
        if token in _SPACES:
            return Box(_SPACES[token])
        if token.startswith("\\") and token not in _SIGNS:
            box = self._command(token)
            self.awaits_operand = self.awaits_operand and token in (r"\textcolor", r"\underline")
            return box
        return self._sign(_SIGNS.get(token, token))

    def _sign(self, sign: str) -> Box:
        box, space = boxes.glyph(sign if self.is_upright else _italic(sign)), 0.0
        if sign in _RELATIONS:
            space = _RELATION_SPACE
        elif sign in _OPERATORS and not self.awaits_operand:
            space = _TIGHT_SPACE if self.tight else _OPERATOR_SPACE
        self.awaits_operand = sign in _OPERATORS + _RELATIONS + _OPENINGS
        if self.is_index or not (space or sign == ","):
            return box
        return boxes.row([Box(space), box, Box(space or _SPACES[r"\,"])])

    def _command(self, name: str) -> Box:
        if name.startswith(r"\text{"):
            return boxes.row([boxes.glyph(x) for x in re.sub(r"\\(.)", r"\1", name[len(r"\text{") : -1])])
        if name.startswith(r"\begin{"):
            return self._environment(name)
        if name in _ACCENTS:
            return boxes.accented(self._argument(), _ACCENTS[name])
        if name in _UPRIGHT or name == r"\mathit":
            return self._argument(is_upright=name in _UPRIGHT)
        if name in (r"\frac", r"\tfrac"):
            return boxes.fraction(self._argument(), self._argument())
        if name == r"\sqrt":
            return boxes.root(self._argument())
        if name == r"\underline":
            return boxes.underlined(self._atom())
        if name == r"\textcolor":
            colour = "".join(iter(self.tokens.pop, "}")).removeprefix("{")
            return boxes.coloured(self._atom(), colour)
        if name == r"\left":
            opening, self.awaits_operand = self.tokens.pop(), True
            inner = self._row()
            self._take(r"\right")
            return _fenced(opening, inner, self.tokens.pop())
        raise ValueError(f"The typesetter does not know {name}.")

    def _environment(self, beginning: str) -> Box:
        self.awaits_operand = True
        rows = self.rows()
        self.tokens.pop()
        if beginning == r"\begin{bmatrix}":
            thin = Box(_SPACES[r"\,"])
            inner = boxes.row([thin, boxes.table(rows, [0.5], gap=0.9, leading=0.35), thin])
            return boxes.row([thin, _fenced("[", inner, "]"), thin])
        if beginning == r"\begin{aligned}":
            return boxes.table(rows, [1, 0], gap=0, leading=0.45)
        raise ValueError(f"The typesetter does not know {beginning}.")


def _fenced(opening: str, inner: Box, closing: str) -> Box:
    left, right = (Box() if x == "." else boxes.fence(_SIGNS.get(x, x), inner.height) for x in (opening, closing))
    return boxes.row([left, inner, right])


@lru_cache(maxsize=4096)
def typeset(source: str, tight: bool = False) -> Box:
    """Lay a formula out. A `tight` one has hardly any space around + and −, as suits a cell."""
    rows = _Parser(source, tight).rows()
    return rows[0][0] if len(rows) == len(rows[0]) == 1 else boxes.table(rows, [0.5], gap=0.9, leading=0.12)
