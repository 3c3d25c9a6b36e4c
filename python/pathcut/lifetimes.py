"""The answers about time."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, Self, cast, overload

import numpy as np

from ._arguments import Array
from ._fields import Availability as Availability
from ._fields import AvailabilityPoint as AvailabilityPoint
from ._fields import Between as Between
from ._fields import LifetimeFields
from ._fields import Output as Output
from ._fields import Point as Point
from ._fields import Sil as Sil
from ._record import frame

if TYPE_CHECKING:
    import pandas

    from ._native import _Answer

_COLUMNS = ("time", "reliability", "unreliability", "density", "hazard", "lower", "upper")


class Curve(Sequence[Point]):
    """Points over time: each attribute is an array, with NaN where undefined, and each item a `Point`."""

    def __init__(self, columns: Sequence[Array]):
        self.time, self.reliability, self.unreliability, self.density, self.hazard = columns[:5]
        self.lower: Array | None = columns[5] if len(columns[5]) else None
        """From a simulation, the lower ends of the 95 % intervals of Q."""
        self.upper: Array | None = columns[6] if len(columns[6]) else None

    def _columns(self) -> dict[str, Array]:
        return {name: vars(self)[name] for name in _COLUMNS if vars(self)[name] is not None}

    def __len__(self) -> int:
        return len(self.time)

    @overload
    def __getitem__(self, index: int) -> Point: ...
    @overload
    def __getitem__(self, index: slice) -> Curve: ...
    def __getitem__(self, index: int | slice) -> Point | Curve:
        columns = self._columns()
        if isinstance(index, slice):
            return Curve([columns.get(name, np.empty(0))[index] for name in _COLUMNS])
        point = {name: _as_json(float(column[index])) for name, column in columns.items()}
        interval = {end: point.pop(end) for end in ("lower", "upper") if end in point}
        return Point._of({**point, "interval": interval} if interval else point)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Curve):
            return NotImplemented
        own, theirs = self._columns(), other._columns()
        return own.keys() == theirs.keys() and all(np.array_equal(own[k], theirs[k], equal_nan=True) for k in own)

    def __repr__(self) -> str:
        return "Curve(\n" + "".join(f"  {name}={column!r},\n" for name, column in self._columns().items()) + ")"

    def to_pandas(self) -> pandas.DataFrame:
        """One row for each time."""
        return frame(self._columns())


def _as_json(value: float) -> float | str | None:
    return value if math.isfinite(value) else None if math.isnan(value) else str(value)


class Lifetime(LifetimeFields):
    """The system's life. From a simulation, `interval` and `standard_error` are those of `mttf`."""

    @classmethod
    def _answered(cls, answer: _Answer) -> Self:
        lifetime = super()._answered(answer)
        vars(lifetime).update(_points=Curve(answer[3]))
        return lifetime

    @property
    def points(self) -> Curve:
        """The system at each time."""
        return cast(Curve, vars(self)["_points"])

    def to_dict(self) -> dict[str, Any]:
        return super().to_dict() | {"points": [point._data for point in self.points]}

    def to_pandas(self) -> pandas.DataFrame:
        """One row for each time."""
        return self.points.to_pandas()
