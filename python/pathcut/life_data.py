"""Lifetime laws from failure records."""

from __future__ import annotations

import csv
import os
import tempfile
from typing import TYPE_CHECKING, Any, Literal, Unpack

import numpy as np
from numpy.typing import ArrayLike

from . import _native
from ._arguments import Budget, Names, Path, budget_of, encode, listed, wrong_type
from ._errors import Error, InputError
from ._record import ByName, Record, Result, Rows
from .results import Document, Interval

if TYPE_CHECKING:
    from collections.abc import Mapping

    import pandas


class Observation(Record):
    """The estimate just after a failure time, or at an interval's end."""

    time: float
    reliability: float
    unreliability: float


class Span(Record):
    """The estimates between two observations."""

    from_: float
    to: float
    density: float | None
    hazard: float | None
    mean: float | None


class Estimate(Record):
    """A value with its likelihood-ratio interval."""

    value: float
    lower: float | None
    upper: float | None


class Goodness(Record):
    """Whether the records are consistent with a law."""

    kind: str
    statistic: float
    p_value: float | None
    fits: bool


class LawFit(Record):
    """One law. Each parameter is also an attribute, such as `shape`, and `component` is the law for a model file."""

    confidence_intervals: dict[str, Interval | None]
    log_likelihood: float | None
    aicc: float | None
    straightness: float | None
    mean_life: Estimate
    sd_life: Estimate
    b10: Estimate
    test: Goodness | None
    component: str

    @property
    def parameters(self) -> dict[str, float]:
        """By their names in a model file."""
        return {name: self._data[name] for name in self.confidence_intervals}

    def __getattr__(self, name: str) -> float:
        if name not in vars(self).get("confidence_intervals", ()):
            raise AttributeError(f"this law has no parameter {name!r}")
        return self.parameters[name]

    def _row(self) -> dict[str, Any]:
        return self.parameters | super()._row()


class Fit(Result):
    """Estimates from the records, and the laws, the best first."""

    n: int | None
    failures: int | None
    unit: str | None
    estimator: str | None
    points: Rows[Observation]
    intervals: Rows[Span]
    method: str
    confidence: float
    laws: ByName[LawFit]
    unfitted: dict[str, str]
    best: str | None
    notes: list[str]

    def plot(self) -> Document:
        """The best law's probability paper, as SVG."""
        if "paper" not in self._extras:
            raise InputError("no law was fitted, so there is no probability paper")
        return Document(self._extras["paper"])

    def to_pandas(self) -> pandas.DataFrame:
        """One row for each law."""
        return self.laws.to_pandas()


def fit(
    data: Path | ArrayLike | Mapping[str, ArrayLike] | pandas.DataFrame,
    *,
    failed: ArrayLike | None = None,
    count: ArrayLike | None = None,
    units: int | None = None,
    sheet: str | None = None,
    law: Names | None = None,
    method: Literal["mle", "regression"] | None = None,
    estimator: Literal["median-ranks", "mean-ranks", "cumulative", "kaplan-meier"] | None = None,
    confidence: float | None = None,
    no_test: bool = False,
    **budget: Unpack[Budget],
) -> Fit:
    """Fits laws to a file, to a data frame or mapping with a file's columns, or to an array of times.

    `failed` (false for a unit that is still running) and `count` go with an array of times.
    """
    options = dict(law=listed("law", law), method=method, estimator=estimator, confidence=confidence, no_test=no_test)
    arguments = encode({"units": units, "sheet": sheet}), encode(options), budget_of(budget)
    beside = {name: column for name, column in [("failed", failed), ("count", count)] if column is not None}
    if beside and (isinstance(data, str | os.PathLike) or hasattr(data, "items") and hasattr(data, "columns")):
        raise TypeError("failed and count go with an array of times; a table has them as columns")
    if isinstance(data, str | os.PathLike):
        return Fit._answered(_native.fit(data, *arguments))

    # Columns go through the command's reader, so that they mean just what they mean in a file.
    table: Any = data
    is_table = hasattr(table, "keys") and getattr(table, "ndim", 2) == 2
    with tempfile.TemporaryDirectory() as folder:
        path = os.path.join(folder, "data.csv")
        _write(path, [*(table.items() if is_table else [("time", table)]), *beside.items()])
        try:
            return Fit._answered(_native.fit(path, *arguments))
        except Error as error:
            text, message = (words.replace(path, "data") for words in (str(error), error.message))
            raise type(error)(text, message, error.help, error.line) from None


def _write(path: str, columns: list[tuple[Any, Any]]) -> None:
    arrays = [np.asarray(column) for _, column in columns]
    for (name, column), array in zip(columns, arrays, strict=True):
        if array.ndim != 1:
            raise wrong_type(str(name), "a flat sequence", column)
        if len(array) != len(arrays[0]):
            raise InputError(f"`{name}` has {len(array)} values, but `{columns[0][0]}` has {len(arrays[0])}")
    with open(path, "w", encoding="utf-8", newline="") as file:
        writer = csv.writer(file)
        writer.writerow(name for name, _ in columns)
        writer.writerows(zip(*(map(_cell, array.tolist()) for array in arrays), strict=True))


def _cell(value: object) -> object:
    # An empty row would be passed over, where a missing value must be refused.
    return "nan" if value is None else int(value) if isinstance(value, bool) else value
