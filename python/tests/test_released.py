"""The program that was written against each release still runs."""

import runpy
from pathlib import Path

import pytest

RELEASED = Path(__file__).parents[2] / "tests" / "released"


@pytest.mark.parametrize("release", ["0.1"])
def test_program(release, monkeypatch):
    monkeypatch.chdir(RELEASED / release / "files")
    runpy.run_path(str(RELEASED / release / "program.py"))
