"""The rarer statements of Python and MATLAB, compared with what Python and Octave make of them."""

import subprocess

import numpy as np
import pytest

import cod_explorer as cod
from tests.formats.random_programs import OCTAVE

A, B = 1 + 2j, 3 - 5j
NUMPY = "import numpy as np\nX = np.array([[a, b], [-np.conj(b), np.conj(a)]])\n"
MATLAB = "X = [a b; -b' a'];\n"


@pytest.mark.parametrize(
    "lines",
    [
        "k = 0\nwhile k < 3:\n    X[k % 2] *= -2\n    k += 1",
        "k = 0\nwhile True:\n    k += 1\n    if k == 2:\n        continue\n"
        "    if k > 3:\n        break\n    X[0] *= k",
        "try:\n    X[0, 1] = -b\nexcept ValueError:\n    print('no')\nelse:\n    X[1] *= 2\nfinally:\n    X = X.T",
        "with np.errstate(all='ignore'):\n    X[1, 0] = 2 * b",
        "n = 3\nmatch n:\n    case 2:\n        X[0] *= 2\n    case 3:\n        X[1] *= 3",
        "signs = {}\nsigns['low'] = -1\nsigns['high'] = 2\nX[1] *= signs['low']",
    ],
)
def test_python_agrees(lines):
    names = {"a": A, "b": B}
    exec(NUMPY + lines, names)
    assert np.allclose(cod.parse(NUMPY + lines, result="X").at([A, B]), names["X"])


@pytest.mark.parametrize(
    ("language", "text"),
    [
        ("python", NUMPY + "try:\n    risky()\nexcept ValueError:\n    X[1] *= -1"),
        ("python", NUMPY + "while busy():\n    X[1] *= -1"),
        ("python", NUMPY + "match mode:\n    case 2:\n        X[0] *= 2"),
        ("python", NUMPY + "signs = {'low': -1}\nsigns[key] = 1\nX[1] *= signs['low']"),
        ("python", NUMPY + "with open(path) as X:\n    pass"),
        ("matlab", MATLAB + "try\n  risky();\ncatch\n  X(2, :) = -X(2, :);\nend"),
    ],
)
def test_a_change_that_may_or_may_not_happen_is_refused(language, text):
    with pytest.raises(cod.DesignError):
        cod.parse(text, language=language, result="X")


@pytest.mark.skipif(not OCTAVE, reason="Octave is not installed")
def test_octave_agrees():
    text = MATLAB + "try\n  X(1, 2) = -b;\ncatch err\n  disp(err.message);\nend\n"
    text += "k = 1;\nwhile k < 4\n  X(2, :) = k*X(2, :);\n  k = k + 1;\nend\n"
    script = f"a = {A}; b = {B};\n{text}printf('%.17g ', real(X(:)), imag(X(:)));"
    output = subprocess.run([OCTAVE, "--eval", script], capture_output=True, text=True, check=True).stdout
    real, imaginary = np.array(output.split(), float).reshape(2, 2, 2)
    assert np.allclose(cod.parse(text, result="X").at([A, B]), (real + 1j * imaginary).T)
