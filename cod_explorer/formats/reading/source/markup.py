"""Rewrites the tables of wikis and web pages as Markdown, and the matrices of Word as LaTeX."""

import html
import re
from collections.abc import Iterator

from cod_explorer.formats.reading.options import Refusal
from cod_explorer.formats.reading.separators import closing_bracket
from cod_explorer.formats.reading.source.positions import Edit

_START = re.compile(r"(?im)^[ \t:]*\{\|.*$|<table\b[^<>]*>|■\(")
_WIKI_END = re.compile(r"(?m)^[ \t]*\|\}")
_HTML_END = re.compile(r"(?i)</table\s*>")
_HTML_CELL = re.compile(r"(?i)<t[dh]\b[^<>]*>")
_TAG = re.compile(r"(?i)</?(?!su[bp]>)[a-z][^<>]*>|'{2,}")
_ATTRIBUTES = re.compile(r'^\s*(?:[\w-]++\s*=\s*(?:"[^"]*"|[^\s|"]++)\s*)++\|')
_UNREAD = {  # what would be lost with the tags
    r"(?i)\b(?:row|col)span\s*=\s*[\"']?(?!1\b)": "has merged cells",
    r"(?i)<(?:img|m[isno]|msub)\b": "has pictures or MathML",
    r"(?i)<[su]>|text-decoration|class=[^<>]{0,40}?(?:\bol\b|bar|overline|conj)": "draws lines on its entries",
    r"\{\{(?!math\||mvar\|)[a-z]{2,}\|": "has a template",
}


def tables(text: str) -> Iterator[Edit]:
    """Yield the edit that rewrites each such table or matrix. Refuse one whose meaning would be lost."""
    at = 0
    while start := _START.search(text, at):
        if start[0] == "■(":
            body = text[start.end() : closing_bracket(text, start.end(), "(", ")")]
            at = start.end() + len(body) + 1
            yield start.start(), min(at, len(text)), rf"\begin{{matrix}}{_in_latex(body)}\end{{matrix}}"
            continue
        is_html = start[0].startswith("<")
        if not (end := (_HTML_END if is_html else _WIKI_END).search(text, start.end())):
            return
        body, at = text[start.end() : end.start()], end.end()
        if re.search(r"\\begin\{\w*(?:matrix|array)", body):
            continue  # the table only lays out a formula
        for pattern, what in _UNREAD.items():
            if re.search(pattern, body):
                raise Refusal(f"this table {what}, which cannot be read.", start.start())
        rows = [[_entry(cell) for cell in row] for row in (_html_rows if is_html else _wiki_rows)(body) if row]
        lines = [f"| {' | '.join(row)} |" for row in rows]
        yield start.start(), at, "\n".join(["", *lines[:1], "|---|", *lines[1:], ""])


def _in_latex(body: str) -> str:
    """Respell the inside of a matrix in Word's linear format, in which @ ends a row."""
    return re.sub(r"[〖〗@]", lambda sign: {"〖": "{", "〗": "}", "@": r"\\"}[sign[0]], body)


def _html_rows(body: str) -> list[list[str]]:
    """Cut the inside of an HTML table into rows of cells."""
    return [_HTML_CELL.split(row)[1:] for row in re.split(r"(?i)<tr\b[^<>]*>", body)]


def _wiki_rows(body: str) -> list[list[str]]:
    """Cut the inside of a MediaWiki table into rows of cells, without its caption and attributes."""
    rows, body = [], re.sub(r"\{\{(?:math|mvar)\|([^{}|]*)\}\}", r"\1", body)
    for row in re.split(r"(?m)^[ \t]*\|-.*", re.sub(r"(?m)^[ \t]*\|\+.*", "", body)):
        cells = re.split(r"(?m)^[ \t]*[|!]|\|\||!!", row)[1:]
        rows.append([_ATTRIBUTES.sub("", cell) for cell in cells])
    return rows


def _entry(cell: str) -> str:
    """Return a cell without its tags, but for those of subscripts and superscripts."""
    return " ".join(html.unescape(_TAG.sub("", cell)).split())
