"""The examples in the docs and the docstrings run, and what the docs name or point to exists."""

import doctest
import importlib
import re
import shlex
from pathlib import Path

import pytest

import cod_explorer as cod
from cod_explorer.cli import main
from cod_explorer.gallery.catalogue import known_designs
from cod_explorer.wording import describe_equations

pytestmark = pytest.mark.usefixtures("step_clock")
ROOT = Path(__file__).parent.parent
PACKAGE = ROOT / "cod_explorer"
PAGES = {path.name: path for path in [ROOT / "README.md", *(ROOT / "docs").glob("*.md")]}
WITH_EXAMPLES = [
    ".".join(path.relative_to(ROOT).with_suffix("").parts)
    for path in sorted(PACKAGE.rglob("*.py"))
    if "    >>> " in path.read_text("utf-8")
]


def page(name):
    return PAGES[name].read_text("utf-8")


def block(name, language):
    return re.search(rf"```{language}\n(.*?)```", page(name), re.DOTALL)[1]


def pages_with(language):
    return [name for name in sorted(PAGES) if f"```{language}\n" in page(name)]


@pytest.mark.parametrize("module", WITH_EXAMPLES)
def test_docstrings(module):
    result = doctest.testmod(importlib.import_module(module))
    assert result.attempted and not result.failed


@pytest.mark.parametrize("name", pages_with("pycon"))
def test_the_python_examples(tmp_path, monkeypatch, name):
    monkeypatch.chdir(tmp_path)
    result = doctest.DocTestRunner().run(
        doctest.DocTestParser().get_doctest(block(name, "pycon"), {}, name, None, 0)
    )
    assert result.attempted and not result.failed


def without_rows_of_numbers(printed):
    """Another release of NumPy may draw other random numbers."""
    return [line for line in printed.splitlines() if not re.fullmatch(r"[-+\d\s.,e]+", line)]


@pytest.mark.parametrize("name", pages_with("console"))
def test_the_command_line_examples(tmp_path, monkeypatch, capsys, qapp, name):
    monkeypatch.chdir(tmp_path)
    for example in block(name, "console").split("$ cod-explorer ")[1:]:
        command, _, shown = example.partition("\n")
        assert main(shlex.split(command)) == 0
        assert without_rows_of_numbers(capsys.readouterr().out) == without_rows_of_numbers(shown)


def test_every_public_function_and_command_is_named(capsys):
    with pytest.raises(SystemExit):
        main(["--help"])
    commands = re.findall(r"^    ([a-z-]+)\b", capsys.readouterr().out, re.MULTILINE)
    assert "probe-script" in commands
    assert [name for name in [*cod.__all__, *commands] if f"`{name}" not in page("scripting.md")] == []


def test_the_examples_of_formats():
    examples = re.findall(r"^\|[^|]*\| `(.*?)`", page("reading.md").split("An entry is")[0], re.MULTILINE)
    assert [cod.compare(cod.parse(text), cod.canonical(2)).equivalent for text in examples] == [True] * 9
    assert cod.parse(block("formats.md", "json")).unparsed == {(1, 1): "z1 +"}


def test_the_examples_of_constructions():
    table = page("reading.md").split("## Constructions")[1].split("These functions")[0]
    designs = [cod.parse(text) for text in re.findall(r"^\|[^|]*\| `(.*?)`", table, re.MULTILINE)]
    assert len(designs) == 14 and all(map(cod.check, designs))


def test_what_is_said_of_the_gallery():
    words, known = " ".join(page("identity.md").split()), {x.name: x for x in known_designs()}
    checked, constructed = (
        sum(bool(getattr(x, key)) for x in known.values()) for key in ("checked_against", "constructed")
    )
    assert f"gallery's {len(known)} designs" in words
    assert f"checked {checked} against public programs and constructed {constructed} here" in words
    blocks = re.search(r"splits into `(.*?)`", words)[1]
    assert blocks in describe_equations.splitting(cod.split(known["Jafarkhani's code"].design))


def test_the_map_of_the_paper_names_real_code_and_tests():
    tests = "".join(path.read_text("utf-8") for path in (ROOT / "tests" / "model").glob("*.py"))
    rows = re.findall(r"`([\w/]+\.py)` \| `(test_\w+)`", page("paper.md"))
    assert rows and all((PACKAGE / "model" / code).exists() for code, _ in rows)
    assert [test for _, test in rows if f"def {test}(" not in tests] == []


def test_the_architecture_names_real_files():
    paths = re.findall(r"`(\w+/[\w/.]+)`", page("architecture.md"))
    assert paths and [x for x in paths if not (PACKAGE / x).exists() and not (ROOT / x).exists()] == []


def anchors(path):
    headings = re.findall(r"^#+ (.*)", path.read_text("utf-8"), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("name", sorted(PAGES))
def test_links(name):
    for file, anchor in re.findall(r"\]\(([\w/-]+\.(?:md|png|gif)|(?=#))(?:#([\w-]+))?\)", page(name)):
        target = PAGES[name].parent / (file or name)
        assert target.exists() and (not anchor or anchor in anchors(target)), (file, anchor)
