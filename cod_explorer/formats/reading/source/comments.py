"""Blanks out comments, or the marks that have turned a whole text into one. Everything keeps its place."""

import re

from cod_explorer.formats.reading import dialects

_STRING = r"""(?<=[(,=])[ \t]*(?:"[^"\n]{0,400}"|'[^'\n]{0,400}')(?=[ \t]*[,;)\n])"""
_BLOCKS = (
    r"(?s:(?<!\S)/\*.*?(?:\*/|\Z)|\\begin\{comment\}.*?(?:\\end\{comment\}|\Z)|\\iffalse\b.*?(?:\\fi\b|\Z)"
    r"|<!--.*?(?:-->|\Z)|\"\"\".*?(?:\"\"\"|\Z)|^[ \t]*'''.*?(?:'''|\Z))"
)
_STARRED = r"(?s:\(\*(?!\)|\w+[,)]).*?(?:\*\)|\Z))"
_JULIA_BLOCK = r"(?s:#=(?!=).*?(?:=#|\Z))"
_HASH = r"#(?![A-Z/0]+[?!]|let\b).*"  # not a spreadsheet's #NAME?
_PERCENT = r"%(?![*x]%).*"
_SLASHES = r"(?<!\S)//(?!\s*(?:[0-9]|[A-Z]\w+Form|Transpose|Conjugate)).*"
_REMARK = r"^[ \t]*(?:%|//).*|(?<!\S)(?:%|//) *[A-Za-z]+ +[A-Za-z].*"  # where these signs are operators too
_PATTERNS = {
    "": rf"(?P<kept>{_STRING}|\\\\|\\%|%[*x]%)|{_BLOCKS}|{_STARRED}|{_JULIA_BLOCK}|{_HASH}|{_PERCENT}|{_SLASHES}",
    "latex": rf"(?P<kept>\\\\|\\[%#]|#[1-9])|{_BLOCKS}|{_STARRED}|{_HASH}|%.*|{_SLASHES}",
    "python": rf"(?P<kept>{_STRING})|{_BLOCKS}|{_HASH}|{_REMARK}",
    "julia": rf"(?P<kept>{_STRING})|{_BLOCKS}|{_JULIA_BLOCK}|{_HASH}|{_REMARK}",
    "c": rf"(?P<kept>{_STRING})|{_BLOCKS}|{_HASH}|//.*|{_REMARK}",
    "r": rf"(?P<kept>{_STRING})|{_HASH}",
    "mathematica": rf"(?P<kept>{_STRING})|{_BLOCKS}|{_STARRED}|{_REMARK}|(?<!\S)[%#] .*|(?<!\S)// *[a-z]+ *$",
}
_OPENERS = ("%", "#", "//", "/*", "(*", "<!--", '"""', "'''", "\\iffalse", "{comment}")
_TEMPLATE_TAG = re.compile(r"\{% *\w+ *%\}")
_FENCE = re.compile(r"^[ \t]*[%#]([{}])[ \t]*$", re.MULTILINE)
_MARK = re.compile(
    r"^[ \t]*(?:/\*+!?|\(\*|%\{|%\}|#[':|!]|[#%]+|//[/!]*|\*+[/)]?(?=\s|$)|>+|<!--|-->|--(?=\s)|!+|;+(?=\s)"
    r"|(?:REM|rem|dnl|::|\.\.|'|\")(?=\s|$))|(?:\*[/)]|-->)[ \t]*$|\"\"\"|'''",
    re.MULTILINE,
)
_LINE = 200  # characters
_SAMPLE = 20_000  # characters


def blank(match: re.Match[str]) -> str:
    """Return spaces in place of the match, so that all that follows keeps its place."""
    return re.sub(r"[^\n]", " ", match[0])


def without_comments(text: str, dialect: dialects.Dialect | None) -> str:
    """Blank the comments. Unless the dialect is given, a first pass with the marks of all languages tells it."""
    if not any(mark in text for mark in _OPENERS):
        return text
    text = _without_fenced(_TEMPLATE_TAG.sub(blank, text) if "{%" in text else text)
    if dialect is dialects.LATEX or (dialect is None and dialects.is_latex(text)):
        return _without(text, "latex")
    rough = _without(text, "")
    if rough == text:
        return text
    language = (dialect or dialects.dialect_of_code(rough)).name
    return _without(text, language) if language in _PATTERNS else rough


def _without(text: str, language: str) -> str:
    """Blank the comments of one language, or with "" those of all."""
    return re.sub(_PATTERNS[language], lambda match: match["kept"] or blank(match), text, flags=re.MULTILINE)


def _without_fenced(text: str) -> str:
    """Blank MATLAB's block comments, which nest."""
    parts, depth, done = [], 0, 0
    for fence in _FENCE.finditer(text):
        if fence[1] == "{":
            if not depth:
                parts.append(text[done : fence.start()])
                done = fence.start()
            depth += 1
        elif depth and not (depth := depth - 1):
            parts.append(re.sub(r"[^\n]", " ", text[done : fence.end()]))
            done = fence.end()
    return "".join([*parts, re.sub(r"[^\n]", " ", text[done:]) if depth else text[done:]])


def is_all_marked(text: str) -> bool:
    """Return whether every line starts with a comment mark, as in a matrix copied from documentation."""
    return all(_MARK.match(line) for line in text.lstrip()[:_SAMPLE].split("\n") if line.strip())


def marked_lines(text: str) -> str:
    """Return what the comments and docstrings of the text hold."""
    lines = [_MARK.sub("", line) for line in text[:_SAMPLE].split("\n") if _MARK.match(line)]
    return "\n".join(lines + text[:_SAMPLE].split('"""')[1::2])


def without_marks(text: str) -> str:
    """Blank the comment marks, and keep what they mark. A comment that opens inside a line keeps its end."""

    def unmarked(mark: re.Match[str]) -> str:
        before = text[max(0, mark.start() - _LINE) : mark.start()].rpartition("\n")[2]
        return mark[0] if mark[0].startswith("*") and re.search(r"\S.*[(/]\*", before) else blank(mark)

    return _MARK.sub(unmarked, text)
