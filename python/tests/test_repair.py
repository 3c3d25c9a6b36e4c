"""Repair and proof tests, against closed forms."""

import math

import pytest

import pathcut

TESTED = 'unit = "h"\ncomponents = { A = { rate = 1e-5, test = { every = "1 year" } } }\nsystem = { formula = "A" }'


def test_the_first_failure_of_a_repaired_pair():
    pair = pathcut.from_formula("A | B", rate=1e-3, mttr=10)
    assert pair.lifetime(repair=True).mttf == pytest.approx(51_500, rel=1e-9)
    assert pair.curve([51_500], repair=True).reliability[0] == pytest.approx(1 / math.e, rel=1e-3)
    assert pair.importance(repair=True).components["A"].birnbaum == pytest.approx(1 / 101)


def test_a_tested_channel_over_a_mission_with_a_unit():
    channel = pathcut.loads(TESTED)
    answer = channel.availability(horizon="2 years", points=3)
    mean = 1 + math.expm1(-0.0876) / 0.0876
    assert [answer.unavailability, answer.mean_unavailability] == pytest.approx([mean, mean], rel=1e-9)
    assert (answer.sil.low_demand, answer.points[1].time) == (1, 8760)
    assert channel.plot_availability().startswith("<svg")
