"""Data for single components, tables of links, and remedies in Python's words."""

import math
import pickle
from fractions import Fraction

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from scipy import stats

import pathcut


def test_a_mapping_gives_single_components_their_data():
    system = pathcut.from_formula("A & (B | C)", p=0.5)
    assert system.reliability(p={"A": 0.9}).reliability == 0.675
    assert system.under(q={"B": 0.1}).reliability(p=pd.Series({"A": 0.9})).reliability == 0.855
    assert system.under(p={"A": 0.9}).reliability(p=0.8).reliability == 0.864
    assert system.under(p={"A": 0.9}).reliability(components=None).reliability == 0.375
    assert system.reliability(rate={"A": 0.1}, time=10).reliability == pytest.approx(0.75 / math.e)
    assert pickle.loads(pickle.dumps(system.under(p={"A": 0.9}))).reliability().reliability == 0.675
    assert system.reliability().reliability == 0.375

    study = system.sweep([{"p": {"A": p}} for p in (0.2, 0.4)]).to_pandas()
    assert study[["p.A", "reliability"]].values.tolist() == [[0.2, 0.15], [0.4, 0.3]]


def test_later_keys_are_laid_over_earlier_ones():
    repaired = pathcut.from_formula("pump", components={"pump": {"mttf": 90, "mttr": 10}})
    assert repaired.availability().unavailability == pytest.approx(0.1)
    assert repaired.availability(components={"pump": stats.expon(scale=990)}).unavailability == pytest.approx(0.01)
    both = {"pump": {"law": stats.gamma(2, scale=10), "mttr": 5}}
    assert repaired.availability(components=both).unavailability == pytest.approx(0.2)


@pytest.mark.parametrize(
    "law",
    [
        stats.expon(scale=50),
        stats.expon(5, 50),
        stats.weibull_min(2.5, scale=40),
        stats.weibull_min(c=0.7, loc=3, scale=40),
        stats.gamma(a=3, scale=12),
        stats.erlang(2, 0, 20),
        stats.norm(40, 6),
        stats.lognorm(0.8, scale=30),
        stats.fisk(3, scale=35),
    ],
    ids=lambda law: law.dist.name,
)
def test_a_frozen_distribution_keeps_its_curve(law):
    times = np.array([1.0, 10, 30, 60])
    curve = pathcut.from_formula("A", components={"A": law}).curve(times)
    assert curve.reliability == pytest.approx(law.sf(times), rel=1e-12)
    assert curve.unreliability == pytest.approx(law.cdf(times), rel=1e-10)


@pytest.mark.parametrize("law", ["exponential", "weibull", "gamma", "normal", "lognormal", "loglogistic"])
def test_a_fit_gives_its_law_with_every_digit(law):
    fit = pathcut.fit([112.0, 95, 143, 171, 88, 129, 104, 157], law=law, no_test=True)
    for given in (fit, fit.laws[law]):
        b10 = pathcut.from_formula("A", components={"A": given}).reliability(time=fit.laws[law].b10.value)
        assert b10.unreliability == pytest.approx(0.1, rel=1e-11)
    rounded = pathcut.from_formula("A", components={"A": fit.laws[law].component})
    assert rounded.lifetime().mttf == pytest.approx(fit.laws[law].mean_life.value, rel=1e-4)


def test_a_fit_in_another_unit_is_refused():
    fit = pathcut.fit({"time (km)": [112.0, 95, 143, 171]}, no_test=True)
    model = 'unit = "h"\nsystem = { formula = "A" }'
    with pytest.raises(pathcut.InputError, match="in km, but the model's in h"):
        pathcut.loads(model, components={"A": fit})


@pytest.mark.parametrize(
    ("data", "error", "words"),
    [
        ({"p": {"Z": 0.9}}, pathcut.InputError, "no component is named `Z`"),
        ({"p": {"A": 90}}, pathcut.InputError, "between 0 and 1"),
        ({"p": {("A", "B"): 0.9}}, pathcut.InputError, "neither a component nor a link"),
        ({"p": {"A": Fraction(1, 3)}, "fraction": True}, pathcut.InputError, "p of `A` is no finite decimal"),
        ({"components": {"A": {"mtr": 8}}}, pathcut.InputError, "mtr"),
        ({"components": {"A": {"law": "weibull", "shape": 2}}}, pathcut.InputError, "scale"),
        ({"components": {"A": stats.beta(2, 3)}}, pathcut.InputError, "`beta` is no law"),
        ({"components": {"A": stats.gamma(2, loc=1)}}, pathcut.InputError, "loc=1"),
        ({"components": {"A": stats.norm([1, 2], 1)}}, pathcut.InputError, "arrays"),
        ({"components": {"A": stats.norm}}, TypeError, "with its parameters"),
        ({"components": ["A"]}, TypeError, "a mapping"),
    ],
)
def test_wrong_data_are_refused(data, error, words):
    with pytest.raises(error, match=words):
        pathcut.from_formula("A & B", p=0.5).reliability(**data)


def test_a_link_is_addressed_by_its_ends():
    ring = pathcut.from_networkx(nx.cycle_graph(3), source=0, sink=2, p=0.5, components={(2, 0): 0.9})
    assert ring.reliability().reliability == 0.925
    assert ring.reliability(q={(0, 1): 1}).reliability == 0.9


def test_a_data_frame_is_read_as_its_table_of_links():
    links = pd.DataFrame({"a": [1, 2, 1], "b": [2.0, 3.0, 3.0], "p": [0.9, None, 0.5], "name": ["x,y", "B", "C"]})
    columns = {"from": "a", "to": "b"}
    system = pathcut.from_pandas(links, columns=columns, source=1, sink=3, p=0.8)
    assert system.components == ["x,y", "B", "C"]
    assert system.reliability().reliability == 0.86
    assert system.reliability(p={(1, 3): 0}).reliability == 0.72
    indexed = pathcut.from_pandas(links.set_index(["a", "b"]), columns=columns, source=1, sink=3, p=0.8)
    assert indexed.reliability() == system.reliability()
    edges = nx.to_pandas_edgelist(nx.cycle_graph(3))
    assert pathcut.from_pandas(edges, source=0, sink=2, p=0.5).reliability().reliability == 0.625

    with pytest.raises(pathcut.InputError, match="tail"):
        pathcut.from_pandas(links, columns={"from": "tail"})
    with pytest.raises(TypeError, match="a pandas DataFrame"):
        pathcut.from_pandas([(1, 2)])


def test_remedies_and_warnings_name_keywords():
    with pytest.raises(pathcut.LimitError) as late:
        pathcut.from_networkx(nx.grid_2d_graph(13, 13), source=(0, 0), sink=(12, 12), p=0.9).reliability(timeout=0.05)
    assert late.value.help.endswith('method="simulation" an estimate; or raise timeout=')
    with pytest.raises(pathcut.InputError, match="with p=, q= or rate="):
        pathcut.from_formula("A").reliability()
    with pytest.warns(pathcut.ModelWarning, match="^time= has no effect"):
        pathcut.from_formula("A", p=0.9).reliability(time=5)
