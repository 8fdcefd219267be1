"""Bytes to text, as editors and spreadsheets really save it."""

import codecs
import re

from cod_explorer.model.core.errors import DesignError

_MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
]


def decode(data: bytes) -> tuple[str, list[str]]:
    """Return the text, and a note if its encoding was a guess."""
    encoding, notes = next((name for mark, name in _MARKS if data.startswith(mark)), ""), []
    even, odd = data[:2000:2].count(0), data[1:2000:2].count(0)
    if not encoding and max(even, odd) > len(data[:2000]) / 8 > 2 * min(even, odd):
        encoding = "utf-16-be" if even > odd else "utf-16-le"
    try:
        text = data.decode(encoding or "utf-8")
    except UnicodeDecodeError as error:
        if encoding:
            raise DesignError(
                f"The file is damaged: byte {error.start + 1} is not valid {encoding.upper()}."
            ) from None
        text = data.decode("cp1252", "replace")
        notes = ["The file is not UTF-8, and was read as Windows-1252."]
    # Text from a PDF has some control characters in place of its brackets.
    controls = re.findall(r"[\x00-\x08\x0e-\x19]", sample := text[:100_000])
    if controls and (notes or "\0" in controls or len(controls) > len(sample) / 5):
        raise DesignError("The file is not text, and not a .npz or .mat file either.")
    return text, notes


def as_plain_text(text: str) -> str:
    """End lines with a line feed, and drop colour codes of a terminal. The reader counts places in this text."""
    return re.sub(r"\r\n?|[\x85\u2028\u2029\f]", "\n", re.sub(r"\x1b\[[0-9;]*m", "", text))
