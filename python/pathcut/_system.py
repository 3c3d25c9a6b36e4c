"""The questions, one for each command."""

from __future__ import annotations

import functools
import operator
from collections.abc import Iterable, Mapping, Sequence
from concurrent.futures import Executor
from typing import TYPE_CHECKING, Any, Literal, TypeAlias, Unpack, overload

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._arguments import (
    CONDITIONS,
    Components,
    Conditions,
    Names,
    Time,
    Timeless,
    encode,
    listed,
    times_of,
    written_times,
    wrong_type,
)
from ._base import Base
from ._errors import Error, InputError, warn
from ._native import SWEPT
from ._spread import Sweep, gather
from .lifetimes import Availability, Curve, Lifetime
from .results import (
    Bounds,
    Document,
    Gates,
    Importance,
    Inventory,
    Modules,
    Overview,
    Pairs,
    Reliability,
    Sequences,
    Sets,
    Signature,
    Solution,
    Supply,
    Uncertainty,
)

if TYPE_CHECKING:
    import pandas

Method: TypeAlias = Literal[
    "auto",
    "diagram",
    "bdd",
    "pivotal",
    "factoring",
    "elimination",
    "contraction",
    "twins",
    "inclusion-exclusion",
    "keystone",
    "disjoint-products",
    "simulation",
]
BoundKind: TypeAlias = Literal["min-max", "product", "esary-proschan", "bonferroni", "frechet"]
LifetimeMethod: TypeAlias = Literal["auto", "simulation"]
Sort: TypeAlias = Literal["order", "probability"]


# A notebook draws a system unasked, so the drawing must stay small and quick.
_MOST_SHOWN = 300
_SECONDS_TO_SHOW = 5


class System(Base):
    """A model under conditions, from `load`, `loads` or one of the `from_` functions. It never changes.

    Every question also takes the conditions `p`, `q`, `rate`, `mttf`, `mttr`, `components`, `set`, `time`, `up`,
    `down`, `threads`, `max_memory` and `timeout`, for that call alone.
    """

    def analyze(self, **conditions: Unpack[Conditions]) -> Overview:
        """Structure, reliability, weak points, leading sets and bounds. A part that costs too much is skipped."""
        return Overview._answered(self._under(conditions)._ask("analyze", {}))

    def check(self) -> Inventory:
        """What the model holds, and how its input was understood."""
        return Inventory._answered(self._ask("check", {}))

    @overload
    def reliability(
        self,
        *,
        time: Time | None = None,
        method: Method | None = None,
        fraction: bool = False,
        tolerance: float | None = None,
        samples: int | None = None,
        seed: int | None = None,
        keystones: int | None = None,
        executor: Executor | None = None,
        **conditions: Unpack[Timeless],
    ) -> Reliability: ...
    @overload
    def reliability(
        self, *, time: list[Any] | tuple[Any, ...] | range | NDArray[Any], **conditions: Unpack[Timeless]
    ) -> Curve: ...
    def reliability(
        self,
        *,
        time: Any = None,
        method: Method | None = None,
        fraction: bool = False,
        tolerance: float | None = None,
        samples: int | None = None,
        seed: int | None = None,
        keystones: int | None = None,
        executor: Executor | None = None,
        **conditions: Unpack[Timeless],
    ) -> Reliability | Curve:
        """R and Q; for an array of times, the `curve`.

        With an `executor`, a simulation is split by samples, and the exact method into at most 2**`keystones` cases.
        Without `keystones`, a fault tree that is contracted is split into its slices.
        """
        options = dict(method=method, fraction=fraction or None, tolerance=tolerance, samples=samples, seed=seed)
        if time is not None and np.ndim(time) > 0:
            if any(value is not None for value in (*options.values(), keystones, executor)):
                raise InputError("an array of times takes no other options here; use curve() or sweep()")
            return self.curve(time, **conditions)
        system = self._under(conditions if time is None else {**conditions, "time": time})
        if executor is None and keystones is None:
            return Reliability._answered(system._ask("reliability", options))
        if keystones is not None and not 0 <= operator.index(keystones) < 2**32:
            raise InputError(f"keystones is {keystones}; give a small number of 0 or more")
        system._warn_of_unused("reliability", {})
        split = system._engine.split_reliability(encode(options), keystones, system._limits)
        return Reliability._answered(system._joined(split, executor))

    def paths(
        self,
        *,
        count: bool = False,
        by_order: bool = False,
        max_order: int | None = None,
        cutoff: float | None = None,
        sort: Sort | None = None,
        limit: int | None = None,
        **conditions: Unpack[Conditions],
    ) -> Sets:
        """The minimal path sets. With `count`, none is listed until you iterate, which needs less memory."""
        options = dict(count=count, by_order=by_order, max_order=max_order, cutoff=cutoff, sort=sort, limit=limit)
        system = self._under(conditions)
        return system._family(system._ask("paths", options), "paths", options)

    def cuts(
        self,
        *,
        count: bool = False,
        by_order: bool = False,
        max_order: int | None = None,
        cutoff: float | None = None,
        sort: Sort | None = None,
        limit: int | None = None,
        approximations: bool = False,
        **conditions: Unpack[Conditions],
    ) -> Sets:
        """The minimal cut sets, with the options of `paths`.

        `cutoff` keeps those of at least that probability. `approximations` adds the rare-event sum and the min-cut
        upper bound.
        """
        options = dict(count=count, by_order=by_order, max_order=max_order, cutoff=cutoff, sort=sort, limit=limit)
        system = self._under(conditions)
        return system._family(system._ask("cuts", options | {"approximations": approximations}), "cuts", options)

    def bounds(self, *, kind: BoundKind | None = None, **conditions: Unpack[Conditions]) -> Bounds:
        """Fréchet, min-max, product and Bonferroni bounds. Without `kind`, one that costs too much is skipped."""
        return Bounds._answered(self._under(conditions)._ask("bounds", {"kind": kind}))

    def lifetime(
        self,
        *,
        time: ArrayLike | Time | Sequence[Time] | None = None,
        points: int | None = None,
        until: Time | None = None,
        horizon: Time | None = None,
        age: Time | None = None,
        reliability: float | None = None,
        between: tuple[Time, Time] | None = None,
        method: LifetimeMethod | None = None,
        samples: int | None = None,
        seed: int | None = None,
        repair: bool = False,
        executor: Executor | None = None,
        **conditions: Unpack[Timeless],
    ) -> Lifetime:
        """The mean life, the median, the production, and points over time. An `executor` runs it as one task.

        With `repair`, the components are repaired, and the life ends at the system's first failure.
        """
        options: dict[str, Any] = dict(points=points, until=until, horizon=horizon, age=age, reliability=reliability)
        options |= dict(between=between, method=method, samples=samples, seed=seed, time=written_times(time))
        options["repair"] = repair
        ask = functools.partial(self._under(conditions)._for_tasks(executor)._ask, "lifetime", options)
        return Lifetime._answered(
            gather(executor, ask, [None if time is None or options["time"] else times_of(time)])[0]
        )

    def curve(
        self,
        time: ArrayLike | Time | Sequence[Time] | None = None,
        *,
        points: int | None = None,
        until: Time | None = None,
        age: Time | None = None,
        method: LifetimeMethod | None = None,
        samples: int | None = None,
        seed: int | None = None,
        repair: bool = False,
        **conditions: Unpack[Timeless],
    ) -> Curve:
        """The points of `lifetime` alone: R, Q, density and hazard as arrays."""
        options: dict[str, Any] = dict(points=points, until=until, age=age, method=method, samples=samples, seed=seed)
        options |= dict(time=written_times(time), repair=repair)
        system, times = self._under(conditions), None if time is None or options["time"] else times_of(time)
        if times is not None and not len(times):
            return Curve([times] * 7)
        return Curve(system._ask("curve", options, times)[3])

    def availability(
        self,
        *,
        horizon: Time | None = None,
        points: int | None = None,
        until: Time | None = None,
        method: LifetimeMethod | None = None,
        samples: int | None = None,
        seed: int | None = None,
        **conditions: Unpack[Conditions],
    ) -> Availability:
        """The availability of a system whose components are repaired and tested.

        `horizon` adds a mission's mean and its expected failures, and `points` or `until` a curve.
        """
        options = dict(horizon=horizon, points=points, until=until, method=method, samples=samples, seed=seed)
        availability = Availability._answered(self._under(conditions)._ask("availability", options))
        for note in availability.notes:
            warn(note)
        return availability

    def importance(
        self, *, measure: Names | None = None, repair: bool = False, **conditions: Unpack[Conditions]
    ) -> Importance:
        """Which components matter most, ranked by the first `measure`; with `repair`, to the long-run availability."""
        options = {"measure": listed("measure", measure), "repair": repair}
        return Importance._answered(self._under(conditions)._ask("importance", options))

    def signature(self, **conditions: Unpack[Conditions]) -> Signature:
        """Samaniego's signature and, if components have types, the survival signature."""
        return Signature._answered(self._under(conditions)._ask("signature", {}))

    def modules(self, **conditions: Unpack[Conditions]) -> Modules:
        """The parts that can be solved apart, and the structure that joins them."""
        return Modules._answered(self._under(conditions)._ask("modules", {}))

    def explain(
        self,
        *,
        method: Method | None = None,
        keystone: Names | None = None,
        over: Literal["paths", "cuts"] | None = None,
        sections: Names | None = None,
        digits: int | None = None,
        horizon: Time | None = None,
        coproduct: bool = False,
        **conditions: Unpack[Conditions],
    ) -> Solution:
        """A worked solution, step by step. `keystone` may list several, in their order."""
        lists = dict(keystones=listed("keystone", keystone), sections=listed("sections", sections))
        options = dict(method=method, over=over, digits=digits, horizon=horizon, coproduct=coproduct)
        return Solution._answered(self._under(conditions)._ask("explain", {**lists, **options}))

    def pairs(
        self,
        *,
        source: object = None,
        separately: bool = False,
        executor: Executor | None = None,
        **conditions: Unpack[Conditions],
    ) -> Pairs:
        """The reliability between every two vertices of a network, or from `source` to all others.

        The pairs of a plain two-way network share one sweep, which is one task. `separately` gives each its own run.
        """
        options = dict(source=None if source is None else str(source), separately=separately)
        system = self._under(conditions)
        if executor is None:
            return Pairs._answered(system._ask("pairs", options))
        system._warn_of_unused("pairs", {})
        return Pairs._answered(system._joined(system._engine.split_pairs(encode(options), system._limits), executor))

    def supply(
        self,
        *,
        repair: bool = False,
        weakest: int | None = None,
        cuts: int | None = None,
        loads_only: bool = False,
        **conditions: Unpack[Conditions],
    ) -> Supply:
        """For each load of a network, the chance that no source reaches it; with `repair`, its outages too.

        The `weakest` loads get their likeliest `cuts`: 5 loads and 3 cuts unless given. `loads_only` leaves out the
        cuts and the ranking of the links, which take most of the time.
        """
        options = dict(repair=repair, weakest=weakest, cuts=cuts, loads_only=loads_only)
        return Supply._answered(self._under(conditions)._ask("supply", options))

    def sequences(self, **conditions: Unpack[Conditions]) -> Sequences:
        """Every sequence of every event tree, the likeliest first. To ask more of one, load it with `sequence=`."""
        return Sequences._answered(self._under(conditions)._ask("sequences", {}))

    def gates(self, *, all: bool = False, **conditions: Unpack[Conditions]) -> Gates:
        """The probability of each top gate of a fault tree, or of `all` its gates."""
        return Gates._answered(self._under(conditions)._ask("gates", {"all": all}))

    def uncertainty(
        self,
        *,
        samples: int | None = None,
        seed: int | None = None,
        executor: Executor | None = None,
        **conditions: Unpack[Conditions],
    ) -> Uncertainty:
        """The distribution of Q over the uncertain parameters. An `executor` shares the samples, to the same digits."""
        options = dict(samples=samples, seed=seed)
        system = self._under(conditions)
        if executor is None:
            answer = system._ask("uncertainty", options)
        else:
            system._warn_of_unused("uncertainty", {})
            answer = system._joined(system._engine.split_uncertainty(encode(options), system._limits), executor)
        uncertainty = Uncertainty._answered(answer)
        for warning in uncertainty.warnings:
            warn(warning)
        return uncertainty

    @overload
    def sweep(
        self,
        scenarios: Iterable[Mapping[str, Any]] | pandas.DataFrame,
        question: Literal["reliability"] = "reliability",
        *,
        executor: Executor | None = None,
        **arguments: Any,
    ) -> Sweep[Reliability]: ...
    @overload
    def sweep(
        self,
        scenarios: Iterable[Mapping[str, Any]] | pandas.DataFrame,
        question: str,
        *,
        executor: Executor | None = None,
        **arguments: Any,
    ) -> Sweep[Any]: ...
    def sweep(
        self, scenarios: Any, question: str = "reliability", *, executor: Executor | None = None, **arguments: Any
    ) -> Sweep[Any]:
        """One question under each scenario, such as `{"p": 0.9, "down": "A"}` or a row of a data frame.

        Other arguments are the question's options, and conditions that all scenarios share.
        """
        if question not in SWEPT:
            raise InputError(f"no question is named `{question}`; choose from {', '.join(SWEPT)}")
        if hasattr(scenarios, "columns"):
            scenarios = scenarios.astype(object).where(scenarios.notna(), None).to_dict("records")
            scenarios = [{key: value for key, value in row.items() if value is not None} for row in scenarios]
        rows = []
        for scenario in scenarios:
            if not isinstance(scenario, Mapping):
                raise wrong_type("each scenario", "a mapping such as {'p': 0.9}", scenario)
            rows.append(dict(scenario))
        options = {key: value for key, value in arguments.items() if key not in CONDITIONS}
        if "measure" in options:
            options["measure"] = listed("measure", options["measure"])
        if options.get("source") is not None:
            options["source"] = str(options["source"])
        system = self._under({key: value for key, value in arguments.items() if key in CONDITIONS})
        return Sweep(rows, system._sweep(rows, question, options, executor))

    def draw(
        self,
        *,
        format: Literal["svg", "dot"] | None = None,
        view: Literal["auto", "blocks", "tree", "map", "paths", "cuts"] | None = None,
        highlight: Components | None = None,
        path: int | None = None,
        cut: int | None = None,
        shade: str | None = None,
        **conditions: Unpack[Conditions],
    ) -> Document:
        """The system as a picture. `path` and `cut` count from 1, and `shade` names a measure of importance."""
        options = dict(format=format, view=view, highlight=self._named("highlight", highlight), path=path, cut=cut)
        return self._document("draw", {**options, "shade": shade}, conditions)

    def plot_lifetime(
        self,
        *,
        until: Time | None = None,
        horizon: Time | None = None,
        age: Time | None = None,
        method: LifetimeMethod | None = None,
        samples: int | None = None,
        seed: int | None = None,
        repair: bool = False,
        **conditions: Unpack[Timeless],
    ) -> Document:
        """The reliability and the hazard over time, as SVG."""
        options = dict(until=until, horizon=horizon, age=age, method=method, samples=samples, seed=seed, repair=repair)
        return self._document("plot_lifetime", options, conditions)

    def plot_availability(
        self,
        *,
        until: Time | None = None,
        method: LifetimeMethod | None = None,
        samples: int | None = None,
        seed: int | None = None,
        **conditions: Unpack[Timeless],
    ) -> Document:
        """The unavailability over time, as SVG. Proof tests make it a saw-tooth."""
        options = dict(until=until, method=method, samples=samples, seed=seed)
        return self._document("plot_availability", options, conditions)

    def plot_bounds(
        self,
        *,
        kind: BoundKind | None = None,
        against: Literal["auto", "p", "time"] = "auto",
        **conditions: Unpack[Conditions],
    ) -> Document:
        """The bounds around the exact value, as SVG."""
        return self._document("plot_bounds", {"bounds": {"kind": kind}, "against": against}, conditions)

    def plot_importance(
        self, *, measure: Names | None = None, repair: bool = False, **conditions: Unpack[Conditions]
    ) -> Document:
        """The first measure as bars, as SVG."""
        return self._document("plot_importance", {"measure": listed("measure", measure), "repair": repair}, conditions)

    def report(
        self,
        *,
        title: str | None = None,
        limit: int | None = None,
        until: Time | None = None,
        full: bool = False,
        **conditions: Unpack[Conditions],
    ) -> Document:
        """An interactive report, as one HTML page."""
        return self._document("report", dict(title=title, limit=limit, until=until, full=full), conditions)

    def convert(
        self, to: Literal["toml", "open-psa", "graphml"] = "toml", **conditions: Unpack[Conditions]
    ) -> Document:
        """The system in another format. What the format cannot hold is refused; no format holds `time`."""
        return self._document("convert", {"to": to}, conditions)

    def _document(self, question: str, options: Mapping[str, Any], conditions: Mapping[str, Any]) -> Document:
        return Document(self._under(conditions)._ask(question, options)[1])

    def _repr_svg_(self) -> str | None:
        try:
            return str(self.draw(timeout=_SECONDS_TO_SHOW)) if len(self.components) <= _MOST_SHOWN else None
        except Error:
            return None
