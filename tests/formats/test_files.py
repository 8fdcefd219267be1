import errno
import io
import json
import os
import zipfile

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.io import savemat

import cod_explorer as cod
from cod_explorer.formats import file_types, project
from cod_explorer.formats.atomic import replacing
from cod_explorer.model.core.scalars import Approx, Surd
from tests.oracles import SAMPLES

VERSION_1 = (SAMPLES / "version_1.json").read_text("utf-8")


def test_format_version_1_always_opens(tmp_path):
    design = cod.load(SAMPLES / "version_1.json")
    assert (design.title, design.variables, design.unparsed) == (
        "Format version 1",
        ("z1", "z2", "α"),
        {(2, 1): "z1 +"},
    )
    assert design.entry(0, 1) == {("z2", False): Surd({1: 1}, 2), ("z2", True): Surd({-1: 1}, 2)}
    assert design.entry(1, 0) == {("z2", True): Approx(-0.7071, 5e-5), ("α", False): Surd({3: 1})}
    assert cod.load(SAMPLES / "version_1_dense.json").at([1]).tolist() == [[0.6], [0.8j]]
    for name in ("again.json", "again.npz"):
        cod.save(design, tmp_path / name)
        assert cod.load(tmp_path / name) == design and cod.load(tmp_path / name).title == design.title
    with pytest.raises(cod.DesignError, match="Row 3, column 2 does not parse"):
        cod.check(design)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (VERSION_1.replace('"version": 1', '"version": 7'), "version 7"),
        (VERSION_1[:200], "damaged at line"),
        (VERSION_1.replace("[3, 2]", "[3000000000, 2]"), "too large"),
        (VERSION_1.replace("z1/sqrt(2)", "z1*z2"), "Row 1, column 1 is a product"),
        (VERSION_1.replace("-0.7071", "NaN"), "NaN"),
        (VERSION_1.replace('"α"]', '"=cmd()"]', 1), "cannot name a variable"),
        ('{"a": ' + "[" * 100_000, "damaged"),
    ],
    ids=lambda value: value[-20:],
)
def test_damaged_json(text, message):
    with pytest.raises(cod.DesignError, match=message):
        cod.parse(text)


json_values = st.recursive(
    st.none() | st.booleans() | st.integers(-3, 9) | st.floats() | st.sampled_from(["z1", "1", ""]),
    lambda inner: (
        st.lists(inner, max_size=3) | st.dictionaries(st.sampled_from(["1", "9", "re", "im"]), inner, max_size=2)
    ),
)


@settings(max_examples=300)
@given(st.sampled_from([*json.loads(VERSION_1), "matrices"]), json_values)
def test_any_value_in_any_field_gives_a_design_or_our_own_error(key, value):
    try:
        design = cod.parse(json.dumps(json.loads(VERSION_1) | {key: value}))
    except cod.DesignError as error:
        assert str(error)
    else:
        assert cod.parse(file_types.DESIGN_FORMATS[-1].as_text(design)) == design


def test_the_size_of_json_follows_the_nonzero_entries(tmp_path):
    cod.save(design := cod.scramble(cod.canonical(12), 1, signed=True), tmp_path / "big.json")
    assert (tmp_path / "big.json").stat().st_size < 20 * 2048 * 12 and cod.load(tmp_path / "big.json") == design


def test_bare_arrays(tmp_path):
    design = cod.max_rate(3)
    np.savez(tmp_path / "a.npz", **design.arrays(), other=np.array([{}], object))
    assert cod.load(tmp_path / "a.npz") == design and cod.load(tmp_path / "a.npz").exact
    dense = cod.scramble(cod.canonical(3, 1, 1), 1).arrays()
    for change in (lambda x: x.astype(np.complex64), lambda x: x.round(5)):
        np.savez(tmp_path / "b.npz", **{key: change(x) for key, x in dense.items()})
        assert (
            cod.check(cod.load(tmp_path / "b.npz")).rounded and cod.decompose(cod.load(tmp_path / "b.npz")).n2 == 1
        )


@pytest.mark.parametrize(
    "design", [cod.canonical(3), cod.max_rate(5), cod.real_design(16), cod.canonical(1, 2, 1), cod.half_rate(3)]
)
@pytest.mark.parametrize("axes", [(0, 1, 2), (1, 2, 0)])
def test_both_orders_of_axes_in_a_mat_file(tmp_path, design, axes):
    savemat(tmp_path / "a.mat", {key: x.transpose(axes) for key, x in design.arrays().items()})
    assert cod.load(tmp_path / "a.mat") == design and "were read as" in cod.load(tmp_path / "a.mat").notes[-1]


def npz(**arrays):
    np.savez(out := io.BytesIO(), **arrays)
    return out.getvalue()


def npz_claiming(shape, padding=0):
    with (
        zipfile.ZipFile(out := io.BytesIO(), "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive,
        archive.open("E.npy", "w") as member,
    ):
        np.lib.format.write_array_header_1_0(member, {"descr": "<f8", "fortran_order": False, "shape": shape})
        for _ in range(padding):
            member.write(bytes(2**24))
    return out.getvalue()


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        ("a.npz", lambda: npz(E=np.array([[[{}]]], object)), "pickled"),
        ("a.npz", lambda: npz(E=np.full((1, 2, 2), np.nan)), "NaN"),
        ("a.npz", lambda: npz(A=np.ones((1, 2, 2)), B=np.ones((1, 2, 3))), "one shape"),
        ("a.npz", lambda: npz(X=np.ones(3)), "needs the arrays"),
        ("a.npz", lambda: npz(E=np.ones((2, 2, 2)))[:-40], "damaged"),
        ("a.npz", lambda: npz_claiming((99, 99999, 99999)), "claims the shape"),
        ("a.npz", lambda: npz_claiming((80, 1024, 1024), padding=40), "would unpack to 640 MiB"),
        ("a.mat", lambda: b"MATLAB 7.3 MAT-file" + bytes(200), "-v7"),
        ("a.mat", lambda: b"nonsense", "damaged"),
        ("a.txt", lambda: bytes(range(256)), "not text"),
        ("a.txt", lambda: b"z " * 10**7, "too large"),
    ],
)
def test_bad_files(tmp_path, name, content, message):
    (tmp_path / name).write_bytes(content())
    with pytest.raises(cod.DesignError, match=message):
        cod.load(tmp_path / name)


@pytest.mark.parametrize("form", file_types.DESIGN_FORMATS, ids=lambda form: form.suffix)
def test_a_full_disk_leaves_the_old_file_whole(tmp_path, monkeypatch, form):
    def full(descriptor):
        raise OSError(errno.ENOSPC, "No space left on device")

    (path := tmp_path / f"old{form.suffix}").write_text("precious")
    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(cod.DesignError, match=r"No space left on device\. The old file is unchanged"):
        cod.save(cod.canonical(2), path)
    assert path.read_text() == "precious" and os.listdir(tmp_path) == [path.name]


@pytest.mark.parametrize("byte", [0, 14, 255])
def test_a_mat_file_with_any_one_byte_of_its_tags_wrong_gives_a_design_or_our_own_error(tmp_path, byte):
    savemat(path := tmp_path / "a.mat", {"E": np.array([np.eye(2), [[0, 1], [-1, 0]]]), "kind": "OD"})
    whole, refused = path.read_bytes(), 0
    for at in range(124, len(whole)):
        path.write_bytes(whole[:at] + bytes([byte]) + whole[at + 1 :])
        try:
            cod.load(path)
        except cod.DesignError:
            refused += 1
    assert 5 < refused < len(whole) - 124


@pytest.mark.skipif(os.name == "nt", reason="Windows has no modes")
@pytest.mark.parametrize("mode", [0o600, 0o640, 0o664])
def test_what_replaces_a_file_is_never_open_to_more_readers(tmp_path, mode):
    (path := tmp_path / "a.json").touch()
    path.chmod(mode)
    with replacing(path) as file:
        assert os.fstat(file.fileno()).st_mode & 0o777 == 0o600
    assert path.stat().st_mode & 0o777 == mode


def test_a_new_file_gets_the_usual_mode(tmp_path):
    (tmp_path / "usual").touch()
    cod.save(cod.canonical(2), tmp_path / "a.json")
    assert (tmp_path / "a.json").stat().st_mode == (tmp_path / "usual").stat().st_mode


def test_json_rows_across_strips(monkeypatch):
    design = cod.parse("[0 0 0; a a+b 0; 0 0 0; 0 0 0; -a 0 a-b; a+b 0.3*b a+b+c; 0 0 0]")
    rows = [{}, {"1": "a", "2": "a + b"}, {}, {}, {"1": "-a", "3": "a - b"}]
    whole = cod.to_text(design, "json")
    assert json.loads(whole)["rows"][:5] == rows and cod.parse(whole) == design
    for terms in (1, 2, 5):
        monkeypatch.setattr(project, "_STRIP", terms)
        assert cod.to_text(design, "json") == whole


def test_a_notebook_reads_alike_from_its_file_and_when_pasted(tmp_path):
    source = "import numpy as np\nX = np.array([[a, b], [-b, \ud800]])"
    text = json.dumps({"cells": [{"cell_type": "code", "source": source}]})
    (tmp_path / "a.ipynb").write_text(text)
    messages = []
    for read, source in (cod.load, tmp_path / "a.ipynb"), (cod.parse, text):
        with pytest.raises(cod.DesignError) as caught:
            read(source)
        messages.append(str(caught.value))
    assert messages[0] == messages[1] and messages[0].startswith("Line 2")


def test_the_colour_codes_of_a_terminal_are_dropped():
    text = "import numpy as np\n\x1b[1;32mX\x1b[0m = np.array([[a, b], [\x1b[31m-b\x1b[0m, a]])"
    assert cod.parse(text) == cod.parse("[a b; -b a]")


def test_an_array_without_pages_is_refused():
    with pytest.raises(cod.DesignError, match="is empty"):
        cod.parse("import numpy as np\nX = np.zeros((0, 2, 2))", result="X")
