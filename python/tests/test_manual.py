"""The manual's examples and the notebook run."""

import doctest

import nbclient
import nbformat
from conftest import FIXTURES

import pathcut

ROOT = FIXTURES.parent


def test_the_examples(monkeypatch):
    monkeypatch.chdir(ROOT)
    page = (ROOT / "docs/python.md").read_text(encoding="utf-8").replace("\n```", "\n\n```")
    examples = doctest.DocTestParser().get_doctest(page + pathcut.__doc__, {}, "python.md", None, 0)
    outcome = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS).run(examples)
    assert outcome.attempted > 10
    assert not outcome.failed


def test_the_notebook():
    notebook = nbformat.read(ROOT / "docs/tour.ipynb", as_version=4)
    nbclient.execute(notebook, cwd=ROOT / "docs", timeout=300)
    shown = [output.get("data", {}) for cell in notebook.cells for output in cell.get("outputs", [])]
    assert sum("image/svg+xml" in data for data in shown) == 4
    assert any("<math" in data.get("text/html", "") for data in shown)
