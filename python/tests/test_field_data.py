"""Units first seen in service, and inspections."""

import math

import numpy as np
import pandas as pd
import pytest
from conftest import FIXTURES

import pathcut


def test_entries_shorten_the_exposure() -> None:
    times, entry, failed = [25, 30, 45, 40], [5, 10, 20, 20], [True, True, True, False]
    frame = pd.DataFrame({"Age at entry": entry, "time": times, "failed": failed})
    for fit in (
        pathcut.fit(times, entry=entry, failed=failed, law="exponential", no_test=True),
        pathcut.fit(frame, law="exponential", no_test=True),
    ):
        assert fit.laws["exponential"].rate == pytest.approx(3 / 85)
        assert fit.earliest_entry == 5
    assert pathcut.fit(times, law="exponential", no_test=True).earliest_entry is None


def test_durations_are_hours_in_both_columns() -> None:
    times, entry = np.array([3, 5], dtype="m8[D]"), np.array([24, 0], dtype="m8[h]")
    fit = pathcut.fit(times, entry=entry, law="exponential", no_test=True)
    assert fit.laws["exponential"].rate == pytest.approx(2 / (7 * 24))


@pytest.mark.parametrize("missing", [None, math.nan, math.inf, pd.NA])
def test_a_missing_end_is_a_unit_still_running(missing: object) -> None:
    frame = pd.DataFrame({"from": [0, 1, 4, 4], "to": [2, 3, missing, missing]})
    fit = pathcut.fit(frame, law="exponential", no_test=True)
    assert (fit.n, fit.failures, fit.estimator) == (4, 2, "turnbull")
    assert fit.points[0].reliability == pytest.approx(0.5)
    assert "Turnbull" in str(fit.plot())


def test_a_frame_gives_what_its_file_gives() -> None:
    path = FIXTURES / "valves.csv"
    of_file, of_frame = (pathcut.fit(data, law="weibull", no_test=True) for data in (path, pd.read_csv(path)))
    assert of_frame.laws["weibull"].parameters == of_file.laws["weibull"].parameters


def test_an_entry_after_the_time_is_refused() -> None:
    with pytest.raises(pathcut.InputError, match="entry at 9 is after the time 4"):
        pathcut.fit([3, 4], entry=[1, 9])
