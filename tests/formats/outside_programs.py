"""Octave and pdflatex, which run what the program writes and make files for it to read."""

import shutil
import subprocess

import pytest

needs_latex = pytest.mark.skipif(not shutil.which("pdflatex"), reason="pdflatex is not installed")


def run_octave(folder, script):
    """Gives the finished process, which must have succeeded. Without Octave, it skips the test."""
    if not shutil.which("octave-cli"):
        pytest.skip("Octave is not installed")
    command = ["octave-cli", "--norc", "--eval", script]
    done = subprocess.run(command, cwd=folder, capture_output=True, encoding="utf-8", errors="replace")
    assert done.returncode == 0, done.stderr
    return done
