"""Sequences, gates, cut-offs and uncertainty."""

import pickle

import pytest
from conftest import fixture

import pathcut

POWER = 0.02 * 0.04


def test_sequences_and_what_if():
    plant = fixture("cooling.xml")
    table = plant.sequences(down="maintenance").to_pandas().set_index("sequence")
    assert table.loc["contained", "frequency"] == pytest.approx(0.01 * (1 - POWER) * 0.01 * 0.95)
    assert pickle.loads(pickle.dumps(plant)).sequences() == plant.sequences()
    assert [row.sequences[0].sequence for row in plant.sweep([{}, {"set": {"pump": 1}}], "sequences")] == [
        "safe",
        "contained",
    ]
    with pytest.raises(pathcut.InputError, match="sequence="):
        plant.reliability()


def test_one_sequence_and_its_likely_cuts():
    cuts = fixture("cooling.xml", sequence="release").cuts(cutoff=1e-4, approximations=True)
    assert list(cuts) == [["grid", "diesel"]]
    assert cuts.approximations.rare_event == pytest.approx(POWER)
    assert cuts.labels["grid"] == "The grid is lost"
    assert cuts.to_pandas()["share"][0] == pytest.approx(POWER / (POWER + (1 - POWER) * 5e-6))
    assert list(fixture("cooling.toml").cuts(cutoff=5e-4, count=True)) == [["grid", "diesel"]]


def test_gates():
    gates = fixture("cooling.toml").gates(all=True).to_pandas().set_index("gate")
    assert gates.loc["no_power", "unreliability"] == pytest.approx(POWER)


def test_uncertainty():
    spread = fixture("cooling.toml").uncertainty(set={"pump": 0})
    assert spread.mean == pytest.approx(POWER, rel=1e-3)
    assert list(spread.to_pandas()["name"]) == ["start"]
    assert spread.plot().startswith("<svg")

    wide = pathcut.loads("[parameters]\nx = { law = 'uniform', min = 0, max = 1.25 }\n[system]\nformula = 'A'", q="x")
    with pytest.warns(pathcut.ModelWarning, match="20 draws"):
        assert wide.uncertainty(samples=100).clamped == 20
