"""Each question against a closed form or a published value."""

import itertools
import math
from decimal import Decimal
from fractions import Fraction

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from conftest import FIXTURES, bridge_reliability, fixture, grid
from pytest import approx

import pathcut


@pytest.mark.parametrize("method", [None, "diagram", "keystone", "inclusion-exclusion", "disjoint-products"])
def test_every_method_gives_the_fraction(bridge, method):
    result = bridge.reliability(method=method, fraction=True)
    assert result.fraction == bridge_reliability(Fraction(9, 10))
    assert (result.reliability, result.unreliability, result.exact) == (0.97848, 0.02152, True)


def test_conditions_stack_and_leave_the_system_alone(bridge):
    assert bridge.reliability(q=0.5).reliability == 0.5
    assert bridge.under(down="C").reliability().reliability == 0.9639
    assert bridge.under(down="C").reliability(up=["C"]).reliability == 0.9801
    assert bridge.under(down="C").reliability(down="A").reliability == 0.81
    assert bridge.under(down="C").reliability(down=None).reliability == 0.97848
    assert bridge.under(p="2*x", set={"x": 0.1}).reliability(set={"x": np.float32(0.45)}).reliability == 0.97848
    assert bridge.reliability().reliability == 0.97848


def test_every_digit_of_a_probability_counts():
    system = pathcut.from_formula("A | B")
    assert system.reliability(p=Decimal("0.99999999999999999999")).unreliability == 1e-40
    assert system.reliability(q=1e-9).unreliability == 1e-18


def test_sets(bridge):
    cuts = bridge.cuts(by_order=True)
    assert list(cuts) == [["A", "B"], ["D", "E"], ["A", "C", "E"], ["B", "C", "D"]]
    assert (cuts.count, len(cuts), cuts.by_order, cuts.complete) == (4, 4, {2: 2, 3: 2}, True)
    assert cuts.to_pandas()["probability"].tolist() == [0.01, 0.01, 0.001, 0.001]
    assert list(bridge.cuts(count=True)) == list(cuts)
    assert list(bridge.cuts(limit=3)) == list(bridge.cuts(count=True, limit=3)) == cuts.sets[:3]
    assert list(bridge.cuts(count=True, max_order=2)) == cuts.sets[:2]


def test_a_large_family_is_counted_and_iterates_lazily():
    paths = grid(7).paths()
    assert (paths.count, len(paths.sets)) == (575_780_564, 1000)  # OEIS A007764
    first = list(itertools.islice(paths, 3000))
    assert first[:1000] == paths.sets
    assert len(set(map(tuple, first))) == 3000
    assert sum(1 for _ in grid(5).paths()) == 8512


def test_a_count_of_thousands_of_digits():
    system = pathcut.from_formula(" & ".join(f"(a{i} | b{i} | c{i})" for i in range(9100)))
    assert system.paths(count=True).count == 3**9100


def test_bounds_importance_and_signature(bridge):
    bounds = bridge.bounds()
    assert (bounds.min_max.lower, bounds.min_max.upper) == (0.81, 0.99)
    assert bounds.to_pandas().loc["product", "lower"] == approx(0.99**2 * 0.999**2)
    assert bridge.bounds(kind="product").min_max is None
    importance = bridge.importance(measure=["birnbaum", "raw"])
    assert importance.components["C"].birnbaum == approx(0.9801 - 0.9639)
    assert importance.to_pandas().columns.tolist() == ["rank", "birnbaum", "raw"]
    assert pathcut.from_formula("A | B", p=0.9).importance(measure="rrw").components["A"].rrw == math.inf
    assert bridge.signature().signature == [0, Fraction(1, 5), Fraction(3, 5), Fraction(1, 5), 0]


def test_a_skipped_part_is_false_and_says_why():
    overview = fixture("bridge.toml").analyze()
    assert (overview.reliability, overview.cuts.count) == (None, 4)
    assert not overview.bounds
    with pytest.raises(AttributeError, match="no failure data"):
        _ = overview.bounds.min_max


def test_times_cross_as_arrays():
    system = pathcut.from_formula("A | B", rate=0.01)
    times = np.linspace(0, 500, 200_001)[::2]
    curve = system.reliability(time=times)
    np.testing.assert_allclose(curve.unreliability, np.expm1(-0.01 * times) ** 2, rtol=1e-13)
    assert curve[-1].reliability == approx(system.reliability(time=500).reliability, rel=1e-14)
    assert curve[:3] == system.curve(pd.Series(times[:3]))
    assert curve.to_pandas().shape == (100_001, 5)
    assert len(system.curve([])) == 0
    assert system.curve(np.arange(3, dtype=">i4")).time.tolist() == [0, 1, 2]


def test_lifetime():
    system = pathcut.from_formula("A | B", rate=0.01)
    life = system.lifetime(time=np.arange(1000), between=(0, 100))
    assert (life.mttf, life.sd) == approx((150, math.sqrt(12500)))
    assert (life.between.from_, life.between.probability) == approx((0, (1 - math.exp(-1)) ** 2))
    assert len(life.points) == len(life.to_dict()["points"]) == 1000
    assert len(str(life).splitlines()) < 70
    assert system.lifetime(up="A").mttf == math.inf
    simulated = system.lifetime(time=100, method="simulation", samples=2e4, seed=1)
    assert simulated.mttf == approx(150, abs=4 * simulated.standard_error)
    assert simulated.points[0].density is None
    assert simulated.points.lower[0] < simulated.points[0].unreliability < simulated.points[0].interval.upper


def test_availability_and_compare():
    system = pathcut.loads('[components]\nA = { mttf = 90, mttr = 10, price = 2 }\n[system]\nformula = "A"')
    assert system.availability().availability == approx(0.9)
    table = pathcut.compare(system, pathcut.from_formula("A | B", p=0.9), time=90).to_pandas()
    assert table["reliability"].tolist() == approx([math.exp(-1), 0.99])
    assert table["title"][1] == "A | B"


def test_explain(bridge):
    solution = bridge.explain(p="p", keystone="C")
    assert eval(solution.formulas["reliability"], {"p": Fraction(1, 3)}) == bridge_reliability(Fraction(1, 3))
    assert "<math" in solution._repr_html_()
    assert "\\begin{document}" in solution.render("latex")


def test_pairs():
    system = pathcut.from_networkx(nx.path_graph(3), p=0.9)
    pairs = system.pairs()
    assert [(pair.source, pair.sink, pair.reliability) for pair in pairs][0] == ("0", "2", approx(0.81))
    assert pairs.to_pandas()["reliability"].tolist() == approx([0.81, 0.9, 0.9])
    assert len(system.pairs(source=1)) == len(pairs[1:]) == 2


def test_sweep(bridge):
    values = np.linspace(0, 1, 50)
    sweep = bridge.sweep({"p": p} for p in values)
    assert [result.reliability for result in sweep] == approx(bridge_reliability(values).tolist())
    table = bridge.sweep(pd.DataFrame({"q": [0.5, None], "down": [None, "C"]})).to_pandas()
    assert table["reliability"].tolist() == [0.5, 0.9639]
    assert [len(list(cuts)) for cuts in bridge.sweep([{}, {"up": "C"}], "cuts", count=True)] == [4, 2]
    lives = bridge.sweep([{"set": {"x": 1}}, {"set": {"x": 2}}], "lifetime", rate="x").to_pandas()
    assert (lives["mttf"] * lives["set.x"]).tolist() == approx([49 / 60] * 2)
    assert len(bridge.sweep([])) == 0


def test_networkx_graphs_of_every_kind():
    graph = nx.MultiDiGraph()
    graph.add_node("x", p=np.float64(0.5), label="Relay", colour=object())
    graph.add_edge(("s", 1), "x", p=0.9, source="survey", weight=math.nan)
    graph.add_edge(("s", 1), "x", q=0.2, name="spare")
    graph.add_edge("x", 7)
    system = pathcut.from_networkx(graph, source=("s", 1), sink=7, p=0.75)
    assert system.reliability().reliability == approx(0.98 * 0.5 * 0.75)
    assert {"x", "spare", "x-7"} < set(system.components)
    assert pathcut.from_networkx(graph, source=7, sink="x", p=0.75).reliability().reliability == 0
    ring = pathcut.from_networkx(nx.cycle_graph(3), terminals="all", p=0.9)
    assert ring.reliability().reliability == approx(0.972)
    with pytest.raises(ValueError, match="both be named"):
        pathcut.from_networkx(nx.Graph([(1, "1")]))


def test_failing_vertices():
    ends = {"source": 0, "sink": 2, "node_p": 0.5}
    assert pathcut.from_networkx(nx.path_graph(3), **ends, p=0.9).reliability().reliability == 0.405
    with pytest.warns(pathcut.ModelWarning, match="node_p"):
        assert pathcut.from_networkx(nx.path_graph(3), **ends).reliability(p=0.9).reliability == 0.5


def test_fit_takes_files_frames_and_arrays():
    frame = pd.read_csv(FIXTURES / "pumps.csv")
    times, failed = frame["time (h)"], frame["failed"] == 1
    fits = [pathcut.fit(data, no_test=True) for data in (FIXTURES / "pumps.csv", frame)]
    fits.append(pathcut.fit(times, failed=failed, no_test=True))
    assert fits[0].laws == fits[1].laws == fits[2].laws
    assert fits[2].laws["exponential"].rate == approx(failed.sum() / times.sum())
    assert fits[0].to_pandas().loc["weibull", "shape"] == fits[0].laws["weibull"].parameters["shape"]
    assert fits[0].plot().startswith("<svg")
    grouped = pathcut.fit({"from": [0, 5], "to": [5, 10], "failures": [2, 6]}, units=10, estimator="cumulative")
    assert (grouped.intervals[1].from_, grouped.intervals[1].density) == approx((5, 0.12))


def test_documents(bridge, tmp_path):
    timed = bridge.under(rate=0.1, time=1)
    pictures = [bridge.draw(cut=1), bridge.plot_bounds(), bridge.plot_importance(), timed.plot_lifetime()]
    assert all(picture._repr_svg_().startswith("<svg") for picture in [bridge, *pictures])
    assert "digraph" in bridge.draw(format="dot")
    assert bridge.report(title="Mine")._repr_html_().startswith("<iframe")
    bridge.convert().save(tmp_path / "copy.toml")
    assert pathcut.load(tmp_path / "copy.toml").reliability() == bridge.reliability()
    assert grid(20)._repr_svg_() is None
