"""What the comments of a text state about its design, such as `% kind: HOD`."""

import re
from dataclasses import dataclass, field

from cod_explorer.formats.conventions import ENTRIES_ONLY, NO_UNITS
from cod_explorer.formats.reading.source.comments import blank
from cod_explorer.model.core.errors import DesignError
from cod_explorer.model.core.names import require_name

_KEY = r"[ \t]*(title|kind|variables|table):"
_DIRECTIVE = re.compile(rf"^[ \t]*(?:[%#]{_KEY}(.*)|\(\*{_KEY}(.*?)(\*\)|$))", re.MULTILINE)


@dataclass
class Directives:
    """What a text states about its design in comments."""

    title: str = ""
    kind: str = ""
    units: bool | None = None  # are i and j the imaginary unit?
    entries_only: bool = False  # the table has no title, header or labels
    names: dict[str, str] = field(default_factory=dict)  # the variable that each of these names stands for


def take(text: str) -> tuple[Directives, str]:
    """Return the directives, and the text with blanks in their place."""
    found = Directives()

    def note(match: re.Match[str]) -> str:
        key, value = match[1] or match[3], (match[2] or match[4] or "").strip().rstrip(", ")
        if key == "title":
            found.title = found.title or value
        elif key == "kind":
            found.kind = found.kind or value.rstrip(";\t")
        elif f"{key}: {value}".startswith(ENTRIES_ONLY):
            found.entries_only = True
        elif f"{key}: {value}".startswith(NO_UNITS):
            found.units = False
        elif key == "variables":
            found.names |= _names(value.rstrip(";\t"))
        goes_on = match[3] and not match[5]
        return match[0] if goes_on else blank(match)

    return found, _DIRECTIVE.sub(note, text) if ":" in text else text


def _names(text: str) -> dict[str, str]:
    """Map each name as written to the name meant, from a list such as `gain v1=D`.

    Anything else is someone's remark, and names nothing.
    """
    names = {}
    for item in text.split():
        written, _, meant = item.partition("=")
        try:
            require_name(written)
            require_name(meant or written)
        except DesignError:
            return {}
        names[written] = meant or written
    return names
