"""The command that the wheel installs."""

import json
import subprocess
import sys
from pathlib import Path

import pytest

import pathcut

SCRIPT = [str(Path(sys.executable).with_name("pathcut"))]


def run(program, *arguments, **options):
    return subprocess.run([*program, *arguments], capture_output=True, text=True, **options)


@pytest.mark.parametrize("program", [SCRIPT, [sys.executable, "-m", "pathcut"]])
def test_it_answers_from_standard_input(program):
    done = run(program, "reliability", "-", "--p", "0.9", "--json", input="system.formula = 'A | B'")
    assert (done.returncode, json.loads(done.stdout)["reliability"]) == (0, 0.99)


def test_it_has_the_packages_version():
    assert run(SCRIPT, "--version").stdout == f"pathcut {pathcut.__version__}\n"


def test_a_refusal_has_the_commands_words_and_status():
    done = run(SCRIPT, "reliability", "-e", "A | B")
    assert done.returncode == 2 and "--p" in done.stderr and "Traceback" not in done.stderr
    assert run(SCRIPT, "relaibility").returncode == 2
