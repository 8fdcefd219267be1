"""Rewrites the ways in which C++ and Java declare and fill a matrix as plain assignments."""

import re
from collections.abc import Iterator

from cod_explorer.formats.reading.separators import cut
from cod_explorer.formats.reading.source.positions import Edit

_STRINGS = r'(?:"[^"]*"\s*)+'
_TYPE = r"(?:\w+::)?(?:(?:cx_|c)?mat|MatrixXc?[dfi])"
_FORMS = re.compile(
    rf"(?P<quoted>\b\w+)\s*(?:=\s*(?P<assigned>{_STRINGS})|\(\s*(?P<given>{_STRINGS})\))(?=\s*;)"
    rf"|(?:\b{_TYPE} +(?P<declared>\w+)|\b(?P<resized>\w+)\.(?:set_size|resize|zeros|setZero))"
    r"\((?P<sizes>\w+, *\w+)(?:, *(?:arma::)?fill::zeros)?\)(?=\s*;)"
    r"|\b(?P<cleared>\w+)\.(?:zeros|setZero)\(\)"
    r"|\b(?P<filled>\w+)\s*<<(?P<cells>[^;<]*,[^;<]*)(?=;)"
    r"|(?<=\w)\[\]\[\](?= +\w)"
)
_LONGEST = 20_000  # characters of a text that is rewritten


def assignments(text: str) -> Iterator[Edit]:
    """Yield the edit for each declaration or filling of a matrix in Armadillo, Eigen, IT++ or Java."""
    for found in _FORMS.finditer(text) if len(text) < _LONGEST else ():
        if (plain := _assignment(found, text)) is not None:
            yield found.start(), found.end(), plain


def _assignment(found: re.Match[str], text: str) -> str | None:
    """Return the plain assignment for one such form, or None if it is to stay as it is."""
    if found["quoted"]:  # as in IT++. Strings side by side are one string.
        cells = re.sub(r'"\s*"|\\\n', "", (found["assigned"] or found["given"]).strip()).strip('"')
        is_matrix = ";" in cells and not re.search(r"[%\\]|[A-Za-z]{3} [A-Za-z]", cells)
        return f"{found['quoted']} = [{' '.join(cells.split())}]" if is_matrix else None
    if found["sizes"]:
        return f"{found['declared'] or found['resized']} = zeros({found['sizes']})"
    if name := found["cleared"]:
        return f"{name} = zeros({', '.join(map(str, _shape(name, text) or ('rows', 'columns')))})"
    if name := found["filled"]:  # as in Eigen, where only the declaration tells how long a row is
        shape, items = _shape(name, text), cut(found["cells"], ",")
        if shape is None or shape[0] * shape[1] != len(items):
            return None
        rows = (", ".join(items[i : i + shape[1]]) for i in range(0, len(items), shape[1]))
        return f"{name} = {{{', '.join(f'{{{row}}}' for row in rows)}}}"
    return ""


def _shape(name: str, text: str) -> tuple[int, int] | None:
    """Return the shape that the name is declared with, if all its declarations agree."""
    side = r"\s*([1-9][0-9]{0,3})\s*"
    declarations = re.findall(
        rf"Matrix([234])c?[dfi]\s+{name}\b|,{side},{side}>\s*{name}\b|\b{_TYPE}\s+{name}\({side},{side}[,)]",
        text,
    )
    shapes = {(int(sides[0]), int(sides[-1])) for sides in ([x for x in found if x] for found in declarations)}
    return shapes.pop() if len(shapes) == 1 else None
