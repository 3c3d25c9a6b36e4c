"""What a system is apart from its questions: a model, its conditions, and the ways to reach the engine."""

from __future__ import annotations

import contextlib
import functools
from collections.abc import Iterable, Iterator, Mapping
from concurrent.futures import Executor
from typing import TYPE_CHECKING, Any, Self, Unpack

from ._arguments import BUDGET, DATA, Array, Conditions, encode, limits_of, listed, merged, require_exact, scenario_of
from ._components import data_of, split_by_name
from ._errors import Error, InputError, warn
from ._native import Engine, Split
from ._record import CLASSES, Result
from ._spread import MOST_TASKS, gather
from .results import Sets

if TYPE_CHECKING:
    from ._native import _Answer


class Base:
    def __init__(self, engine: Engine, name: str, conditions: dict[str, Any], perfect_links: bool = False):
        self._name, self._conditions, self._perfect_links = name, conditions, perfect_links
        self._engine = engine.under(scenario_of(conditions), self._limits)
        self._fresh: frozenset[str] = frozenset()
        """The conditions that were given since the model was read."""
        self._told: frozenset[str] = frozenset()
        """What was said to have no effect when it was read."""

    @property
    def _limits(self) -> str:
        return limits_of(self._conditions)

    @property
    def title(self) -> str | None:
        """The model's title."""
        return self._engine.title()

    @property
    def unit(self) -> str | None:
        """The unit of its times and of its results."""
        return self._engine.unit()

    @property
    def components(self) -> list[str]:
        """The components' names, in the model's order."""
        return self._engine.components()

    def under(self, **conditions: Unpack[Conditions]) -> Self:
        """The same model with these conditions on top of its own. What was built is shared where it can be."""
        return self._under(conditions)

    def _under(self, conditions: Mapping[str, Any]) -> Self:
        if not conditions:
            return self
        system = type(self)(self._engine, self._name, self._merged(conditions), self._perfect_links)
        system._fresh, system._told = self._fresh.union(split_by_name(conditions)[0]), self._told
        known = self._engine.warnings()
        for warning in system._engine.warnings():
            if warning not in known:
                warn(warning)
        return system

    def _merged(self, conditions: Mapping[str, Any]) -> dict[str, Any]:
        conditions, by_name = split_by_name(conditions)
        if self._perfect_links and any(conditions.get(key) is not None for key in DATA):
            warn("beside node_p, links without data fail only if p, q or rate is given when the graph is read")
        forced = {key: self._named(key, conditions[key]) for key in ("up", "down") if conditions.get(key) is not None}
        result = merged(self._conditions, {**conditions, **forced})
        if by_name:
            # Laid over each other in the engine, so that a later law keeps an earlier `mttr`.
            data = [(self._one(key, name), data_of(key, value, self.unit)) for key, name, value in by_name]
            result["components"] = [*result.get("components", ()), *data]
        return result

    def _one(self, key: str, given: object) -> str:
        """One component, by its name or as a link."""
        match self._named(key, given):
            case [name]:
                return name
        raise InputError(f"{key} names {given!r}, which is neither a component nor a link")

    def _named(self, key: str, given: object) -> list[str]:
        """Components by name. A tuple is a vertex of that name, or else a link by its ends, or else several names."""
        if isinstance(given, tuple):
            if str(given) in self._names:
                return [str(given)]
            if len(given) == 2 and (link := self._link(str(given[0]), str(given[1]))):
                return [link]
        if isinstance(given, str) or not isinstance(given, Iterable):
            return listed(key, given)
        return [name for each in given for name in self._named(key, each)]

    @functools.cached_property
    def _names(self) -> frozenset[str]:
        return frozenset(self.components)

    @functools.cached_property
    def _links(self) -> dict[tuple[str, str], list[str | None]]:
        """What the links from one vertex to another carry."""
        links: dict[tuple[str, str], list[str | None]] = {}
        for tail, head, name in self._engine.links():
            links.setdefault((tail, head), []).append(name)
        return links

    def _link(self, tail: str, head: str) -> str | None:
        match self._links.get((tail, head), []):
            case [] if (head, tail) not in self._links:
                return None
            case [str(name)]:
                if {tail, head} <= self._names:
                    warn(f"({tail}, {head}) is taken as the link `{name}`; for the two components, give a list")
                return name
            case []:
                cause = "that link leads the other way"
            case [None]:
                cause = "that link is no component"
            case several:
                cause = f"there are several: {', '.join(map(str, several))}"
        raise InputError(f"({tail}, {head}) is taken as a link, but {cause}; give a list of names")

    def _warn_of_unused(self, question: str, options: Mapping[str, Any]) -> list[str]:
        """Conditions from reading serve every question, so each question speaks only of those that came later."""
        unused = self._engine.unused(question, encode(options))
        messages = [text for key, text in unused if text not in self._told and (key is None or key in self._fresh)]
        for message in messages:
            warn(message)
        return messages

    def __repr__(self) -> str:
        conditions = "".join(f", {key}={value}" for key, value in self._conditions.items() if value != [])
        return f"<System {self.title or self._name!r}: {len(self.components)} components{conditions}>"

    def __reduce__(self) -> tuple[Any, ...]:
        return self._restored, (self._packed, self._name, self._conditions, self._perfect_links)

    @functools.cached_property
    def _packed(self) -> bytes:
        return self._engine.pack()

    @classmethod
    def _restored(cls, model: bytes, name: str, conditions: dict[str, Any], perfect_links: bool) -> Self:
        return cls(Engine.unpack(model), name, conditions, perfect_links)

    def _ask(self, question: str, options: Mapping[str, Any], times: Array | None = None) -> _Answer:
        require_exact(self._conditions, options)
        if question != "check":
            self._warn_of_unused(question, options)
        return self._engine.ask(question, encode(options), times, self._limits)

    def _family(self, answer: _Answer, question: str, options: Mapping[str, Any]) -> Sets:
        stream = functools.partial(self._stream, question == "paths", encode(options))
        return Sets._answered(answer)._streaming(stream, options.get("limit"))

    def _stream(self, paths: bool, options: str) -> Iterator[list[str]]:
        stream, names, count = self._engine.stream(paths, options, self._limits), self.components, 16
        while sets := stream.take(count):
            yield from ([names[member] for member in members] for members in sets)
            count = min(4 * count, 4096)

    def _for_tasks(self, executor: Executor | None) -> Self:
        """An executor brings its own parallelism, so each of its tasks takes one thread unless told otherwise."""
        return self if executor is None or "threads" in self._conditions else self.under(threads=1)

    def _solve(self, piece: bytes) -> bytes:
        return self._engine.solve(piece, self._limits)

    def _joined(self, split: Split, executor: Executor | None) -> _Answer:
        return split.join(gather(executor, self._for_tasks(executor)._solve, split.pieces()))

    def _sweep_part(self, question: str, options: str, scenarios: str) -> list[_Answer | Error]:
        return self._engine.sweep(scenarios, question, options, self._limits)

    def _sweep(
        self,
        scenarios: list[dict[str, Any]],
        question: str,
        options: Mapping[str, Any],
        executor: Executor | None,
    ) -> list[Any]:
        written = []
        for scenario in scenarios:
            for key in scenario.keys() & BUDGET:
                raise TypeError(f"{key} is no part of a scenario; give it to sweep itself")
            conditions = self._merged(scenario)
            require_exact(conditions, options)
            written.append(scenario_of(conditions))
        # Scenarios with the same keys have the same remarks. One that is wrong is refused below, with its number.
        for scenario in {frozenset(scenario): scenario for scenario in scenarios}.values():
            with contextlib.suppress(Error):
                self._under(scenario)._warn_of_unused(question, options)
        size = max(1, len(written) if executor is None else -(-len(written) // MOST_TASKS))
        parts = (f"[{','.join(written[start : start + size])}]" for start in range(0, len(written), size))
        task = functools.partial(self._for_tasks(executor)._sweep_part, question, encode(options))
        answers = (answer for part in gather(executor, task, parts) for answer in part)

        results: list[Result] = []
        for scenario, answer in zip(scenarios, answers, strict=True):
            try:
                if isinstance(answer, BaseException):
                    raise answer
                kind = CLASSES[answer[5]]
                if kind is Sets:
                    results.append(self._under(scenario)._family(answer, question, options))
                else:
                    results.append(kind._answered(answer))
            except Error as error:
                error.add_note(f"in scenario {len(results)}: {scenario}")
                raise
        return results
