"""The names of variables and definitions, from the many ways to spell them."""

import re
from collections.abc import Iterable, Sequence
from functools import lru_cache

from cod_explorer.formats.reading.dialects import Dialect
from cod_explorer.formats.reading.expressions import spelling
from cod_explorer.formats.reading.expressions.linear_forms import Form
from cod_explorer.formats.reading.expressions.vocabulary import BRACED, MAX_FACTORS
from cod_explorer.formats.reading.options import EntryError
from cod_explorer.model.core.names import GREEK, NAME, split_name

_LONGEST_SUBSCRIPT = 500
_STEM = rf"(?:\\?[A-Za-z]+|[{''.join(GREEK.values())}])"
DECORATION = r"\^\s*\{\s*\(\s*\w{1,12}\s*\)\s*\}"
# A name in mathematics: G, G_2, {A}_{1}, \omega, x^{(2)}. In code it is any identifier.
IN_PROSE = rf"(?:\{{\s*{_STEM}\s*\}}|{_STEM})[0-9]*(?:\s*_\s*(?:{BRACED}|\\?[0-9]+|\w))?(?:{DECORATION})?"
IN_CODE = r"[^\W\d]\w*"


class Known:
    """Names that are known to be variables, whatever else their letters could mean."""

    def __init__(self, names: Iterable[str] = ()) -> None:
        self.names = set(names)
        stems = (split_name(name)[0] for name in self.names)
        self.words = {stem for stem in stems if len(stem) > 1}


def greek_word(word: str) -> str:
    """Return the usual name of a Greek letter for its variants, such as varphi and lamda."""
    return word.removeprefix("var").replace("lamda", "lambda")


@lru_cache(maxsize=4096)
def read_name(text: str) -> str:
    """Return the one spelling of a name: x_1, x(1) and x_{ab} are x1, x1 and x_ab, and alpha is α."""
    if text.isascii() and text.isalpha():
        return GREEK.get(greek_word(text), text)
    text = re.sub(r"\^\s*\{\s*\((.*)\)\s*\}", r"_\1", text)
    name = re.sub(r"^([^\W\d_]+)(?:_([0-9]+)|[(\[]([0-9]+)[)\]]$)", r"\1\2\3", re.sub(r"[{}\\\s]", "", text))
    return re.sub(r"^[A-Za-z]+", lambda stem: GREEK.get(greek_word(stem[0]), stem[0]), name)


def require_short(subscript: str) -> None:
    """Refuse a subscript that no one would write. Repeating x = x(x) doubles its length each time."""
    if len(subscript) > _LONGEST_SUBSCRIPT:
        raise EntryError(f"makes a subscript of more than {_LONGEST_SUBSCRIPT} characters.")


def subscript_of(text: str) -> str:
    """Spell a subscript in the letters that names allow: "1, I" is 1_I, and "2k+1" is k2p1."""
    text = re.sub(r"[\s{}*]", "", text).replace(",", "_").replace("+", "p").replace("-", "m")
    text = re.sub(r"^([0-9]+)(i(?=[pm][0-9])|[klmnt])(?=[pm][0-9]|$)", r"\2\1", text)
    return re.sub(r"^([0-9]+)(?=[A-Za-z])", r"\1_", text)


def subscript_of_indices(indices: Sequence[Form]) -> str:
    """Spell indices as a subscript: s(1, k) and s(k, 1) give 1_k, and s(2*k + 1) gives k2p1."""

    def spelled(index: Form) -> str:
        steps = {name.replace("_", ""): round(complex(value).real) for (name, _), value in index.terms.items()}
        letters = "".join(f"{name}{step if step != 1 else ''}" for name, step in steps.items()).replace("-", "m")
        offset = round(complex(index.constant).real)
        if not letters or offset < 0:
            return f"{letters}{offset}".replace("-", "m")
        return f"{letters}p{offset}" if offset else letters

    first, *others = (spelled(index) for index in sorted(indices, key=lambda index: bool(index.terms)))
    # A lone i is doubled, lest it be taken for an imaginary part.
    return "_".join([first, "x".join("ii" if x == "i" else x for x in others)]) if others else first


def mentioned(text: str, dialect: Dialect) -> set[str]:
    """Return every name that the text may refer to."""
    if not dialect.prose:
        return {read_name(name) for name in set(re.findall(IN_CODE, spelling.plain_signs(text)))}
    text = spelling.plain(text)
    names = set(re.findall(IN_PROSE, text)) | set(re.findall(IN_CODE, text))
    runs = [name for name in names - GREEK.keys() if re.match(rf"[A-Za-z]{{2,{MAX_FACTORS}}}(?![A-Za-z])", name)]
    factors = {factor for run in runs for factor in re.findall(r"[A-Za-z](?:[0-9_].*)?", run)}
    return {read_name(name) for name in names | factors}


def marked_name(name: str, mark: str) -> str:
    """Return the name under which the text defines a name with a bar or a prime."""
    return name + {"conj": "*", "adjoint": "′"}.get(mark, f" {mark}")


def stem_of(name: str) -> str:
    """Return the name of the vector that this may be an item of."""
    return re.sub(r"[0-9_].*", "", name)


def constant_name(written: str) -> str:
    """Return one name for theta, \\theta and θ."""
    return read_name(spelling.plain(written))


@lru_cache(maxsize=4096)
def variable_name(identifier: str) -> str:
    """Return what a variable is called that a program knows by this name, such as self.tx_data_1."""
    name = read_name(identifier.rpartition(".")[2] or identifier)
    return name if NAME.fullmatch(name) else name.replace("_", "") or "x"
