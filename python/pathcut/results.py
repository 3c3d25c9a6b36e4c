"""The answers' methods. Their attributes are the keys of the commands' JSON; one that does not apply is None."""

from __future__ import annotations

import html
from collections.abc import Callable, Iterator, Sequence
from typing import TYPE_CHECKING, Any, Literal, Self, overload

from . import _native
from ._arguments import Path, encode
from ._errors import InputError
from ._fields import Approximations as Approximations
from ._fields import Bin as Bin
from ._fields import Bound as Bound
from ._fields import (
    BoundsFields,
    ComparisonFields,
    ExerciseFields,
    GatesFields,
    ImportanceFields,
    PairsFields,
    SequencesFields,
    SetsFields,
    SolutionFields,
    SupplyFields,
    UncertaintyFields,
)
from ._fields import Chance as Chance
from ._fields import Design as Design
from ._fields import EventSequence as EventSequence
from ._fields import GateChance as GateChance
from ._fields import Interval as Interval
from ._fields import Inventory as Inventory
from ._fields import LikelyCut as LikelyCut
from ._fields import Load as Load
from ._fields import Measures as Measures
from ._fields import Module as Module
from ._fields import Modules as Modules
from ._fields import Outline as Outline
from ._fields import Overview as Overview
from ._fields import Quantiles as Quantiles
from ._fields import Reliability as Reliability
from ._fields import RiskyLink as RiskyLink
from ._fields import Signature as Signature
from ._fields import Spread as Spread
from ._fields import Survival as Survival
from ._fields import SurvivalRow as SurvivalRow
from ._fields import Total as Total
from ._fields import VertexPair as VertexPair
from ._record import ByName, Rows, frame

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


class Sets(SetsFields):
    """A family of minimal sets. `sets` holds the leading ones, and iteration goes on through all as they are found."""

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
        """The leading sets, with their orders and, if the data are there, their probabilities and shares."""
        columns: dict[str, Any] = {"set": [tuple(each) for each in self.sets], "order": list(map(len, self.sets))}
        numbers = {"probability": self.probabilities, "share": self.shares}
        return frame(columns | {name: values for name, values in numbers.items() if values is not None})


class Bounds(BoundsFields):
    """The kinds that were asked for."""

    def to_pandas(self) -> pandas.DataFrame:
        """One row for each kind that was found."""
        return ByName({kind: vars(self)[kind] for kind in self._data if vars(self).get(kind)}).to_pandas()


class Importance(ImportanceFields):
    """The components, the most important first."""

    def to_pandas(self) -> pandas.DataFrame:
        """One row for each component."""
        return self.components.to_pandas()


class Solution(SolutionFields):
    """A worked solution. `formulas` are in Python's syntax, which SymPy reads. A notebook typesets the whole."""

    def render(self, format: Literal["text", "markdown", "latex", "html", "page"] = "text") -> Document:
        """The whole solution in one of the formats."""
        formats = {"text": self._text, **self._extras}
        if format not in formats:
            raise InputError(f"no format is named `{format}`; choose from text, markdown, latex, html, page")
        return Document(formats[format])

    def _repr_html_(self) -> str:
        return self._extras["html"]

    def _repr_markdown_(self) -> str:
        return self._extras["markdown"]


class Exercise(ExerciseFields):
    """A problem with its answers. It shows as the question."""

    @property
    def question(self) -> Solution:
        """The sheet for the students, which holds no answer."""
        return self._sheets[0]

    @property
    def solution(self) -> Solution:
        """The worked solution."""
        return self._sheets[1]

    @property
    def _sheets(self) -> tuple[Solution, Solution]:
        question, solution = vars(self)["_both"]
        return question, solution

    def _repr_html_(self) -> str:
        return self.question._repr_html_()


def exercise(*, components: int | None = None, seed: int | None = None) -> Exercise:
    """A fresh problem of 5 to 12 components that is not series-parallel. The same seed gives the same one."""
    whole, *sheets = _native.exercise(encode({"components": components, "seed": seed}))
    made = Exercise._answered(whole)
    vars(made).update(_both=[Solution._answered(sheet) for sheet in sheets])
    return made


class Comparison(ComparisonFields):
    """Designs side by side, in the order given."""

    def to_pandas(self) -> pandas.DataFrame:
        """One row for each design."""
        return self.systems.to_pandas()


class Pairs(PairsFields, Sequence[VertexPair]):
    """Pairs of vertices, the weakest first."""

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


class Supply(SupplyFields):
    """The loads, the weakest first, and the links that put them at risk."""

    def to_pandas(self) -> pandas.DataFrame:
        """One row for each load. `links.to_pandas()` has one for each link."""
        return self.loads.to_pandas().drop(columns="cuts", errors="ignore")


class Sequences(SequencesFields):
    """The sequences of the event trees, the likeliest first, and their totals."""

    def to_pandas(self) -> pandas.DataFrame:
        """One row for each sequence."""
        return self.sequences.to_pandas()


class Gates(GatesFields):
    """Gates with their probabilities, the likeliest first."""

    def to_pandas(self) -> pandas.DataFrame:
        """One row for each gate."""
        return self.gates.to_pandas()


class Uncertainty(UncertaintyFields):
    """The distribution of Q over the uncertain parameters."""

    def plot(self) -> Document:
        """The histogram, and the parameters that carry the spread, as SVG."""
        return Document(self._extras["plot"])

    def to_pandas(self) -> pandas.DataFrame:
        """One row for each parameter. `histogram.to_pandas()` has one for each bin."""
        return self.parameters.to_pandas()
