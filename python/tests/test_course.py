"""Modules, the dual, copies, handouts and exercises."""

import pytest
from conftest import bridge_reliability
from scipy import stats

import pathcut


def test_modules_are_found_from_the_function():
    modules = pathcut.from_formula("A & C | A & D | B & C | B & D").modules()
    assert [list(members) for members in modules.sets] == [["A", "B"], ["C", "D"]]
    assert modules.system.arrangement == "series"


def test_the_dual_of_a_series_is_a_parallel():
    series = pathcut.from_formula("A & B", p=0.9)
    assert series.reliability(dual=True).reliability == pytest.approx(0.99)
    assert series.under(dual=True).under(dual=None).reliability().reliability == pytest.approx(0.81)


def test_copies_take_data_by_their_common_name():
    pumps = pathcut.loads("components.pump = { count = 3 }\nsystem.formula = 'any(pump)'")
    assert pumps.reliability(components={"pump": 0.9}).reliability == pytest.approx(0.999)


def test_a_uniform_law_comes_from_scipy():
    one = pathcut.from_formula("A", components={"A": stats.uniform(2, 6)})
    assert one.lifetime().mttf == pytest.approx(5)


def test_a_handout_follows_its_options(bridge):
    solution = bridge.explain(keystone=["A", "C"], sections=["steps", "result"], digits=3)
    assert (solution.keystone, solution.reliability) == ("A", pytest.approx(bridge_reliability(0.9)))
    assert float(solution.formulas["birnbaum"]["C"]) == pytest.approx(0.0162)
    assert "Bounds" not in solution.render("text") and "tikzpicture" in solution.render("latex")
    assert bridge.bounds(kind="frechet").frechet.lower == pytest.approx(0.8)


def test_an_exercise_keeps_its_answer_apart():
    made = pathcut.exercise(components=7, seed=3)
    assert pathcut.loads(made.model).reliability().reliability == made.reliability
    assert str(made.reliability) in made.solution.render("text")
    assert str(made.reliability) not in made.question.render("text")
    assert list(made.cuts) == list(pathcut.loads(made.model).cuts())
    with pytest.raises(pathcut.InputError, match="components"):
        pathcut.exercise(components=3)
