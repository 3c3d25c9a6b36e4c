"""The answers. Their attributes are the keys of the commands' JSON; one that does not apply is None."""

from __future__ import annotations

import html
from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from typing import TYPE_CHECKING, Any, Literal, Self, overload

from . import _native
from ._arguments import Path
from ._errors import InputError
from ._record import ByName, Record, Result, Rows, Skipped, frame

if TYPE_CHECKING:
    import pandas


class Document(str):
    """A drawing, a report or a converted model, as text. A notebook shows pictures and pages."""

    def save(self, path: Path) -> None:
        """Writes the file whole, or leaves the old one."""
        _native.save(path, self)

    def _repr_svg_(self) -> str | None:
        return str(self) if self.startswith("<svg") else None

    def _repr_html_(self) -> str | None:
        # A frame keeps the page's styles and scripts away from the notebook's.
        page = f'<iframe sandbox="allow-scripts" width="100%" height="700" srcdoc="{html.escape(self)}"></iframe>'
        return page if self[:14].lower() == "<!doctype html" else None

    def _repr_pretty_(self, printer: Any, cycle: bool) -> None:
        printer.text(f"<{len(self)} characters>" if self._repr_svg_() or self._repr_html_() else str(self))


class Interval(Record):
    """The two ends of a range."""

    lower: float
    upper: float


class Chance(Record):
    """R and Q, each to its own relative precision."""

    reliability: float
    unreliability: float


class Reliability(Result):
    """R and Q, and how they were found. `interval` is for Q."""

    reliability: float
    unreliability: float
    method: str
    exact: bool
    accuracy: float | None
    fraction: Fraction | None
    interval: Interval | None
    standard_error: float | None
    samples: int | None


class Sets(Result):
    """A family of minimal sets. `sets` holds the leading ones, and iteration goes on through all as they are found."""

    kind: str
    count: int
    max_order: int | None
    by_order: dict[int, int] | None
    coherent_approximation: bool
    complete: bool
    probabilities: list[float] | None
    sets: list[list[str]]

    def _streaming(self, stream: Callable[[], Iterator[list[str]]], limit: int | None) -> Self:
        vars(self).update(_stream=stream, _limit=limit)
        return self

    def __iter__(self) -> Iterator[list[str]]:
        stream = vars(self).get("_stream")
        return iter(self.sets) if stream is None or len(self.sets) == self._size() else stream()

    def _size(self) -> int:
        limit = vars(self).get("_limit", len(self.sets))
        return self.count if limit is None else min(self.count, int(limit))

    def __len__(self) -> int:
        return self._size()

    def __bool__(self) -> bool:
        return self.count > 0

    def to_pandas(self) -> pandas.DataFrame:
        """The leading sets, with their orders and, if the data are there, their probabilities."""
        columns: dict[str, Any] = {"set": [tuple(each) for each in self.sets], "order": list(map(len, self.sets))}
        return frame(columns | ({} if self.probabilities is None else {"probability": self.probabilities}))


class Bound(Record):
    """Bounds on R, with those on Q inside."""

    lower: float
    upper: float
    unreliability: Interval
    assumption: str
    path: list[str] | None
    cut: list[str] | None


class Bounds(Result):
    """The kinds that were asked for."""

    min_max: Bound | Skipped | None
    product: Bound | Skipped | None
    bonferroni: Bound | Skipped | None

    def to_pandas(self) -> pandas.DataFrame:
        """One row for each kind that was found."""
        return ByName({kind: vars(self)[kind] for kind in self._data if vars(self).get(kind)}).to_pandas()


class Outline(Record):
    """What kind of structure a system has."""

    components: int
    series_parallel: bool
    coherent: bool
    irrelevant: list[str]


class Overview(Result):
    """The first look at a system. If R is None, `reliability_skipped` says why."""

    title: str | None
    time: float | None
    unit: str | None
    structure: Outline
    reliability: float | None
    unreliability: float | None
    method: str | None
    exact: bool | None
    accuracy: float | None
    reliability_skipped: Skipped | None
    single_points_of_failure: list[str]
    fatal_common_causes: list[list[str]]
    components: ByName[Chance] | Skipped | None
    blocks: ByName[Chance] | Skipped | None
    paths: Sets | Skipped
    cuts: Sets | Skipped
    bounds: Bounds | Skipped
    sort: str


class Measures(Record):
    """One component's importance. An irrelevant component has no rank."""

    rank: int | None
    birnbaum: float | None
    structural: float | None
    criticality: float | None
    fussell_vesely: float | None
    diagnostic: float | None
    improvement: float | None
    raw: float | None
    rrw: float | None
    barlow_proschan: float | None


class Importance(Result):
    """The components, the most important first."""

    time: float | None
    unit: str | None
    unreliability: float | None
    measures: list[str]
    components: ByName[Measures]
    notes: list[str]

    def to_pandas(self) -> pandas.DataFrame:
        """One row for each component."""
        return self.components.to_pandas()


class SurvivalRow(Record):
    """The chance that the system works when so many components of each type do."""

    working: list[int]
    probability: Fraction


class Survival(Record):
    """The survival signature."""

    types: list[str]
    sizes: list[int]
    table: Rows[SurvivalRow]


class Signature(Result):
    """The i-th fraction is the chance that the i-th failure fails the system."""

    signature: list[Fraction]
    survival: Survival | None
    notes: list[str]


class Solution(Result):
    """A worked solution. `formulas` are in Python's syntax, which SymPy reads. A notebook typesets the whole."""

    title: str | None
    method: str
    keystone: str | None
    reliability: float | None
    unreliability: float | None
    formulas: dict[str, str]
    renamed: dict[str, str]
    notes: list[str]

    def render(self, format: Literal["text", "markdown", "latex", "html"] = "text") -> Document:
        """The whole solution in one of the formats."""
        formats = {"text": self._text, **self._extras}
        if format not in formats:
            raise InputError(f"no format is named `{format}`; choose from text, markdown, latex, html")
        return Document(formats[format])

    def _repr_html_(self) -> str:
        return self._extras["html"]

    def _repr_markdown_(self) -> str:
        return self._extras["markdown"]


class Design(Record):
    """One of the designs that are compared."""

    title: str
    time: float | None
    unit: str | None
    reliability: float | None
    unreliability: float | None
    mttf: float | None
    price: float | None
    reliability_per_price: float | None


class Comparison(Result):
    """Designs side by side, in the order given."""

    systems: Rows[Design]
    notes: list[str]

    def to_pandas(self) -> pandas.DataFrame:
        """One row for each design."""
        return self.systems.to_pandas()


class VertexPair(Record):
    """The reliability from one vertex to another."""

    source: str
    sink: str
    reliability: float
    unreliability: float


class Pairs(Result, Sequence[VertexPair]):
    """Pairs of vertices, the weakest first."""

    pairs: Rows[VertexPair]

    def __len__(self) -> int:
        return len(self.pairs)

    @overload
    def __getitem__(self, index: int) -> VertexPair: ...
    @overload
    def __getitem__(self, index: slice) -> Rows[VertexPair]: ...
    def __getitem__(self, index: int | slice) -> VertexPair | Rows[VertexPair]:
        return Rows(self.pairs[index]) if isinstance(index, slice) else self.pairs[index]

    def to_pandas(self) -> pandas.DataFrame:
        """One row for each pair."""
        return self.pairs.to_pandas()


class Inventory(Result):
    """What a model holds."""

    title: str | None
    components: int
    without_data: int
    blocks: int
    rules: int
    vertices: int | None
    links: int | None
    notes: list[str]
    warnings: list[str]
