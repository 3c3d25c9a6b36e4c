"""Lifetime laws from failure records."""

from __future__ import annotations

import csv
import os
import re
import tempfile
from typing import TYPE_CHECKING, Any, Literal, Unpack

import numpy as np
from numpy.typing import ArrayLike

from . import _native
from ._arguments import Budget, Names, Path, budget_of, encode, listed, wrong_type
from ._errors import Error, InputError, warn
from ._fields import Estimate as Estimate
from ._fields import FitFields, LawFitFields
from ._fields import Goodness as Goodness
from ._fields import Observation as Observation
from ._fields import Span as Span
from .results import Document

if TYPE_CHECKING:
    from collections.abc import Mapping

    import pandas

_HOUR = np.timedelta64(1, "h")


class LawFit(LawFitFields):
    """One law. Each parameter is also an attribute, such as `shape`, and `component` is the law for a model file."""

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


class Fit(FitFields):
    """Estimates from the records, and the laws, the best first."""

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
    entry: ArrayLike | None = None,
    units: int | None = None,
    sheet: str | None = None,
    law: Names | None = None,
    method: Literal["mle", "regression"] | None = None,
    estimator: Literal["median-ranks", "mean-ranks", "cumulative", "kaplan-meier", "turnbull"] | None = None,
    confidence: float | None = None,
    no_test: bool = False,
    **budget: Unpack[Budget],
) -> Fit:
    """Fits laws to a file, to a data frame or mapping with a file's columns, or to an array of times.

    `failed` (false for a unit that is still running), `count` and `entry` (the age at which a unit was first seen) go
    with an array of times. In a table of intervals, a `to` that is missing or infinite is a unit still running at
    `from`.
    """
    options = dict(law=listed("law", law), method=method, estimator=estimator, confidence=confidence, no_test=no_test)
    arguments = encode({"units": units, "sheet": sheet}), encode(options), budget_of(budget)
    columns = [("failed", failed), ("count", count), ("entry", entry)]
    beside = {name: column for name, column in columns if column is not None}
    if beside and (isinstance(data, str | os.PathLike) or hasattr(data, "items") and hasattr(data, "columns")):
        raise TypeError("failed, count and entry go with an array of times; a table has them as columns")
    if isinstance(data, str | os.PathLike):
        return _fitted(data, arguments)

    # Columns go through the command's reader, so that they mean just what they mean in a file.
    table: Any = data
    is_table = hasattr(table, "keys") and getattr(table, "ndim", 2) == 2
    with tempfile.TemporaryDirectory() as folder:
        path = os.path.join(folder, "data.csv")
        _write(path, [*(table.items() if is_table else [("time", table)]), *beside.items()])
        try:
            return _fitted(path, arguments)
        except Error as error:
            text, message = (words.replace(path, "data") for words in (str(error), error.message))
            raise type(error)(text, message, error.help, error.line) from None


def _fitted(path: Path, arguments: tuple[str, str, str]) -> Fit:
    result = Fit._answered(_native.fit(path, *arguments))
    for note in result.notes:
        warn(note)
    return result


def _write(path: str, columns: list[tuple[Any, Any]]) -> None:
    """Writes the columns as CSV. Durations are in hours, and a row with a masked value is left out."""
    columns = _aligned(columns)
    headers = [str(name) for name, _ in columns]
    arrays: list[Any] = [np.ma.asarray(_array(column)) for _, column in columns]
    for place, ((name, column), array) in enumerate(zip(columns, arrays, strict=True)):
        if array.ndim != 1:
            raise wrong_type(str(name), "a flat sequence", column)
        if len(array) != len(arrays[0]):
            raise InputError(f"`{name}` has {len(array)} values, but `{columns[0][0]}` has {len(arrays[0])}")
        if array.dtype.kind == "m":
            headers[place], arrays[place] = re.sub(r"\s*([(\[].*)?$", " (h)", str(name), count=1), array / _HOUR
        elif array.dtype.kind == "M" or array.dtype.kind == "f" and array.itemsize != 8:
            arrays[place] = array.astype(str)
    kept = ~np.any([np.ma.getmaskarray(array) for array in arrays], axis=0)
    with open(path, "w", encoding="utf-8", newline="") as file:
        writer = csv.writer(file)
        writer.writerow(headers)
        writer.writerows(zip(*(map(_cell, array.data[kept].tolist()) for array in arrays), strict=True))


def _array(column: Any) -> Any:
    return column if isinstance(column, np.ma.MaskedArray) else np.asarray(column)


def _aligned(columns: list[tuple[Any, Any]]) -> list[tuple[Any, Any]]:
    """Pairs pandas' series by their labels, as pandas does, and not by position."""
    series = [(name, column) for name, column in columns if hasattr(column, "reindex")]
    if all(column.index.equals(series[0][1].index) for _, column in series):
        return columns
    first, labels = series[0][0], series[0][1].index
    for name, column in series:
        if not column.index.is_unique or len(column) != len(labels) or not column.index.isin(labels).all():
            raise InputError(f"`{name}` and `{first}` have different labels; to pair them by position, give arrays")
    return [(name, column.reindex(labels) if hasattr(column, "reindex") else column) for name, column in columns]


def _cell(value: object) -> object:
    # An empty row would be passed over, where a missing value must be refused.
    return "nan" if value is None else int(value) if isinstance(value, bool) else value
