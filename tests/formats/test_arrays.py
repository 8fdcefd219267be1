"""Arrays as MATLAB, Octave and NumPy users really have them."""

import numpy as np
import pytest
from scipy.io import savemat

import cod_explorer as cod
from cod_explorer.model.core import edits
from cod_explorer.model.verify.diagnosis import diagnose
from tests.formats.outside_programs import run_octave

ALAMOUTI, ROTATION = cod.parse("[z1 z2; -z2' z1']"), cod.parse("[x1 x2; -x2 x1]")
OCTAVE = """
E = cat(3, eye(2), [0 1; -1 0]); A = 3; B = 4; save -v7 scalars.mat A B E
A = {1, 2}; B = struct('x', 1); save -v7 cells.mat A B E
A = magic(3); B = eye(3); save -v7 matrices.mat A B E
A = cat(3, [1 0; 0 0], [0 1; 0 0]); B = cat(3, [0 0; 0 1], [0 0; -1 0]);
E = {1}; save -v7 other_e.mat A B E
variables = {'b', 'a'}; save -v7 names.mat A B variables; save -v6 names6.mat A B variables
variables = {'alpha'; 's_2'}; save -v7 spelled.mat A B variables
variables = {'a', 3}; save -v7 mixed.mat A B variables
variables = {'a', 'b', 'c'}; save -v7 three.mat A B variables
save text.mat A B; save text.txt A B; save -binary binary.mat A B; save -z zipped.mat A B
try, save -hdf5 hdf5.mat A B; end
A = A * exp(0.3i); B = single(B * exp(0.3i)); save -v7 single.mat A B
A = cat(3, eye(2), [0 1; -1 0]); B = cat(3, [1 0; 0 -1], [0 1; 1 0]); save -v7 parts.mat A B
"""


@pytest.fixture(scope="module")
def octave(tmp_path_factory):
    folder = tmp_path_factory.mktemp("octave")
    run_octave(folder, OCTAVE)
    return folder


@pytest.mark.parametrize(
    ("name", "design", "note"),
    [
        ("scalars", ROTATION, "A and B were passed over"),
        ("cells", ROTATION, "A and B were passed over"),
        ("matrices", ROTATION, "A and B were passed over"),
        ("other_e", ALAMOUTI, "E was passed over"),
        ("names", cod.parse("[b a; -a' b']"), ""),
        ("names6", cod.parse("[b a; -a' b']"), ""),
        ("spelled", cod.parse("[α s2; -s2' α']"), ""),
        ("mixed", ALAMOUTI, "were not used"),
        ("three", ALAMOUTI, "names 3 variables and holds 2"),
    ],
)
def test_a_workspace_saved_by_octave(octave, name, design, note):
    found = cod.load(octave / f"{name}.mat")
    assert found == design and note in " ".join(found.notes)


@pytest.mark.parametrize(
    ("name", "form"),
    [
        ("text.mat", "text"),
        ("text.txt", "text"),
        ("binary.mat", "binary"),
        ("zipped.mat", "gzip"),
        ("hdf5.mat", "HDF5"),
    ],
)
def test_other_formats_of_octave_are_named_with_the_way_out(octave, name, form):
    if not (octave / name).exists():
        pytest.skip("This Octave does not write the format")
    with pytest.raises(cod.DesignError, match=f"^The file is in .*{form} format.* save -v7"):
        cod.load(octave / name)


def test_the_coarser_array_sets_the_tolerance(octave):
    assert cod.check(cod.load(octave / "single.mat")).orthogonal
    a, b = cod.scramble(cod.canonical(3), 1).arrays().values()
    assert cod.check(cod.from_arrays(A=a, B=b.astype(np.complex64))).orthogonal
    assert cod.check(cod.from_arrays(A=a.astype(np.complex64), B=b)).orthogonal
    assert not cod.check(cod.from_arrays(A=a, B=b.astype(np.complex64).astype(complex) * 1.001)).orthogonal


def test_e_beside_scalars_in_an_npz_file(tmp_path):
    np.savez(tmp_path / "a.npz", A=1, B=2, **ROTATION.arrays())
    assert cod.load(tmp_path / "a.npz") == ROTATION


def test_names_tell_the_order_of_the_axes(tmp_path):
    design = edits.renamed(cod.max_rate(3), ["a", "b", "c"])
    for axes in ((0, 1, 2), (1, 2, 0)):
        arrays = {key: x.transpose(axes) for key, x in design.arrays().items()}
        savemat(tmp_path / "a.mat", arrays | {"variables": "a, b, c"})
        assert cod.load(tmp_path / "a.mat") == design


@pytest.mark.parametrize("byte", [0, 14, 255])
def test_a_cell_array_with_any_one_byte_wrong_gives_a_design_or_our_own_error(tmp_path, byte):
    savemat(path := tmp_path / "a.mat", {"variables": np.array(["a", "gain1"], object), **ROTATION.arrays()})
    whole, found = path.read_bytes(), set()
    for at in range(124, 320):
        path.write_bytes(whole[:at] + bytes([byte]) + whole[at + 1 :])
        try:
            found.add(cod.load(path).variables)
        except cod.DesignError:
            found.add(None)
    assert found >= {None, ("a", "gain1")}


def as_parts(design):
    a, b = design.arrays().values()
    return {"A": a + b, "B": a - b}


@pytest.mark.parametrize("design", [cod.canonical(3), cod.max_rate(5), cod.scramble(cod.canonical(3, 1, 1), 1)])
def test_arrays_that_mean_real_and_imaginary_parts(tmp_path, design):
    arrays = as_parts(design)
    savemat(tmp_path / "a.mat", {key: np.moveaxis(x, 0, 2) for key, x in arrays.items()})
    savemat(tmp_path / "b.mat", arrays)
    for read in (cod.from_arrays(**arrays), cod.load(tmp_path / "a.mat"), cod.load(tmp_path / "b.mat")):
        assert not cod.check(read).orthogonal and diagnose(read).remedies["parts"] == design
    assert cod.from_arrays(**arrays, parts=True) == cod.load(tmp_path / "a.mat", parts=True) == design


def test_the_other_meaning_is_offered_only_where_it_mends_arrays(octave):
    read = cod.load(octave / "parts.mat")
    assert diagnose(read).remedies["parts"] == ALAMOUTI and diagnose(read).remedies["parts"].exact
    spoiled = cod.from_arrays(**as_parts(edits.negate(edits.transpose(cod.parse("[a b; b' a']")), 0, [0])))
    for design in (cod.parse(cod.to_text(read, "m")), cod.from_arrays(**ALAMOUTI.arrays()), spoiled):
        assert "parts" not in diagnose(design).remedies


def test_from_arrays_is_the_inverse_of_arrays_and_shares_nothing():
    for design in (ALAMOUTI, ROTATION, cod.canonical_hod(3), cod.scramble(cod.canonical_hod(4), 1)):
        arrays = {key: x.copy() for key, x in design.arrays().items()}
        built = cod.from_arrays(**arrays)
        for x in arrays.values():
            x[:] = 0
        assert built == design and built.exact == design.exact
    assert cod.from_arrays(**ROTATION.arrays(), kind="hod").kind == "HOD"


@pytest.mark.parametrize(
    ("arrays", "message"),
    [
        ({}, "both A and B, or E"),
        ({"A": np.ones((1, 2, 2))}, "both A and B, or E"),
        (ALAMOUTI.arrays() | ROTATION.arrays(), "both A and B, or E"),
        ({"E": [np.eye(2), np.eye(3)]}, "one shape"),
        ({"E": "text"}, "numeric array"),
        ({"E": [[[np.nan]]]}, "NaN"),
    ],
)
def test_from_arrays_refuses(arrays, message):
    with pytest.raises(cod.DesignError, match=message):
        cod.from_arrays(**arrays)


@pytest.mark.parametrize(("names", "noted"), [("b a", True), ("a b", False)])
def test_a_note_tells_when_names_are_put_in_order(tmp_path, names, noted):
    np.savez(path := tmp_path / "a.npz", **cod.canonical(2).arrays(), variables=names)
    design = cod.load(path)
    assert design == cod.parse("[{0} {1}; -{1}' {0}']".format(*names.split()))
    assert any("(b, a) were put in natural order, (a, b)" in note for note in design.notes) == noted


def test_an_npz_file_in_the_order_of_matlab_gets_a_hint(tmp_path):
    design, path = cod.max_rate(3), tmp_path / "pages.npz"
    np.savez(path, **{key: np.moveaxis(x, 0, -1) for key, x in design.arrays().items()})
    assert "orthogonal with the layout pnk" in cod.load(path).notes[-1]
    assert cod.check(cod.load(path, layout="pnk"))
    np.savez(path, **design.arrays())
    assert "layout" not in " ".join(cod.load(path).notes)


def test_a_lone_npy_array_says_how_to_save_it(tmp_path):
    np.save(tmp_path / "lone.npy", np.eye(2))
    with pytest.raises(cod.DesignError, match=r"np\.savez"):
        cod.load(tmp_path / "lone.npy")
