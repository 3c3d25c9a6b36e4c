"""Keyword arguments that many calls share, and their way into JSON."""

import datetime
import json
import math
import numbers
import os
import threading
from collections.abc import Iterable, Mapping
from decimal import Context, Decimal, Inexact
from fractions import Fraction
from typing import Any, SupportsFloat, TypeAlias, TypedDict

import numpy as np
from numpy.typing import NDArray

from ._errors import InputError

Path: TypeAlias = str | os.PathLike[str]
Array: TypeAlias = NDArray[np.float64]
Value: TypeAlias = SupportsFloat | str
"""A number or a symbol. Text and `Decimal` keep every digit."""
Time: TypeAlias = float | str | datetime.timedelta
"""A time in the model's unit, or with a unit of its own, such as `"2 years"`."""
Names: TypeAlias = str | Iterable[str]
Components: TypeAlias = Names | tuple[Any, Any] | Iterable[str | tuple[Any, Any]]
"""One component or several. A link of a network may be given as the tuple of its two ends."""


class Budget(TypedDict, total=False):
    """What one call may use. `max_memory` is in bytes or like `"4GiB"`, and `timeout` in seconds."""

    threads: int | None
    max_memory: int | str | None
    timeout: float | None


class Timeless(Budget, total=False):
    """The conditions but for `time`."""

    p: Value | Mapping[Any, Value] | None
    q: Value | Mapping[Any, Value] | None
    rate: Value | Mapping[Any, Value] | None
    mttf: Time | Mapping[Any, Time] | None
    mttr: Time | Mapping[Any, Time] | None
    components: Mapping[Any, Any] | None
    set: Mapping[str, Value] | None
    up: Components | None
    down: Components | None
    dual: bool | None


class Conditions(Timeless, total=False):
    """A scenario and a budget: the flags that every command shares."""

    time: Time | None


DATA = frozenset({"p", "q", "rate", "mttf"})
"""The conditions that give failure data. Each replaces the others."""
VALUES = DATA | {"mttr"}
BUDGET = Budget.__optional_keys__
CONDITIONS = Conditions.__optional_keys__


def wrong_type(key: str, wanted: str, value: object) -> TypeError:
    return TypeError(f"{key} must be {wanted}, not {type(value).__name__}")


def require_bare(key: str, value: object) -> None:
    """Refuses what would lose its meaning as a bare number: a masked value, a date or a duration."""
    if isinstance(value, np.ma.MaskedArray) and np.ma.is_masked(value):
        raise InputError(f"{key} has masked values; fill them in, or leave them out")
    if isinstance(value, np.generic | np.ndarray) and value.dtype.kind in "mM":
        raise TypeError(f"{key} must be in the model's unit of time; divide a duration by one such unit")


def plain(key: str, value: object) -> Any:
    """A value as JSON has it. A whole float becomes an int, so that `samples=1e6` will do."""
    if isinstance(value, np.generic | np.ndarray):
        require_bare(key, value)
        value = value.tolist()
    if value is None or isinstance(value, str | int):
        return value
    if isinstance(value, datetime.timedelta):
        return written(key, value)
    if isinstance(value, numbers.Real | Decimal):
        number = float(value)
        if not math.isfinite(number):
            raise InputError(f"{key} is {number}, but must be finite")
        return int(number) if number.is_integer() and abs(number) < 2**63 else number
    if isinstance(value, Mapping):
        return {name: plain(key, each) for name, each in value.items()}
    if isinstance(value, list | tuple):
        return [plain(key, each) for each in value]
    raise wrong_type(key, "a number, text or a list", value)


def encode(options: Mapping[str, object]) -> str:
    """Options as JSON. Those that are None keep their defaults."""
    given = {key: plain(key, value) for key, value in options.items() if value is not None}
    return json.dumps(given) if given else "{}"


class Rounded(str):
    """The digits of a fraction that no decimal equals."""


def _decimal(value: Fraction) -> str:
    # Enough for any finite decimal, and for 1 − value to keep a double's digits too.
    context = Context(prec=20 + value.denominator.bit_length() + value.numerator.bit_length())
    digits = str(context.divide(Decimal(value.numerator), Decimal(value.denominator)))
    return Rounded(digits) if context.flags[Inexact] else digits


def require_exact(conditions: Mapping[str, Any], options: Mapping[str, Any]) -> None:
    """Refuses an exact fraction from data that had to be rounded."""
    given = {**conditions, **conditions.get("set", {})} if options.get("fraction") else {}
    for name, data in conditions.get("components", ()) if given else ():
        given |= {f"{key} of `{name}`": value for key, value in data.items()}
    for key, value in given.items():
        if isinstance(value, Rounded):
            raise InputError(f"{key} is no finite decimal, so R is no exact fraction; leave out `fraction`")


def written(key: str, value: object) -> str:
    """A number or a symbol, as it would be typed."""
    if isinstance(value, datetime.timedelta):
        return f"{value.total_seconds()} s"
    if isinstance(value, bool) or not isinstance(value, str | numbers.Real | Decimal):
        raise wrong_type(key, "a number or text", value)
    if isinstance(value, Fraction):
        return _decimal(value)
    return str(value if isinstance(value, str | Decimal | numbers.Integral | np.floating) else float(value))


def listed(key: str, names: object) -> list[str]:
    """One name or several."""
    if names is None:
        return []
    several = names if isinstance(names, Iterable) and not isinstance(names, str) else [names]
    return [written(key, name) for name in several]


def written_times(time: object) -> list[str] | None:
    """One time or several as text, if any has a unit."""
    several = time if isinstance(time, list | tuple) else [time]
    has_unit = any(isinstance(each, str | datetime.timedelta) for each in several)
    return [written("time", each) for each in several] if has_unit else None


def times_of(time: object) -> Array:
    """One time or several, as a flat array."""
    require_bare("time", time)
    times = np.asarray(time)
    if times.dtype.kind not in "iuf":
        raise wrong_type("time", "a number or an array of numbers", time)
    if times.ndim > 1:
        raise InputError(f"time has {times.ndim} dimensions, but must have one")
    return np.require(np.atleast_1d(times), np.float64, ["C", "A"])


def merged(base: Mapping[str, Any], more: Mapping[str, Any]) -> dict[str, Any]:
    """Later conditions over earlier ones. `set`, `up` and `down` add up, and None takes a condition away."""
    for key in more.keys() - CONDITIONS:
        raise TypeError(f"unexpected keyword argument {key!r}")
    given = {key: value for key, value in more.items() if value is not None}
    replaced = DATA if DATA & given.keys() else frozenset()
    kept = {key: value for key, value in base.items() if key not in replaced and (key in given or key not in more)}
    forced: dict[str, list[str]] = {key: listed(key, given[key]) for key in ("up", "down") if key in given}
    named = {name for names in forced.values() for name in names}
    for key in ("up", "down") if forced else ():
        kept[key] = [name for name in kept.get(key, ()) if name not in named] + forced.get(key, [])
    for key, value in given.items():
        if key in VALUES or key == "max_memory":
            kept[key] = written(key, value)
        elif key == "set":
            if not isinstance(value, Mapping):
                raise wrong_type(key, "a mapping from symbols to numbers", value)
            kept[key] = kept.get(key, {}) | {symbol: written(key, number) for symbol, number in value.items()}
        elif key not in forced:
            kept[key] = plain(key, value)
    return kept


def scenario_of(conditions: Mapping[str, Any]) -> str:
    scenario = {key: value for key, value in conditions.items() if key not in BUDGET}
    if isinstance(scenario.get("time"), str):
        scenario["written_time"] = scenario.pop("time")
    return json.dumps(scenario | {"set": list(scenario.get("set", {}).items())})


def limits_of(conditions: Mapping[str, Any]) -> str:
    """The budget as JSON. A call from the main thread counts all that the process grows by against `max_memory`."""
    alone = conditions.get("max_memory") is not None and threading.current_thread() is threading.main_thread()
    return encode({key: conditions.get(key) for key in BUDGET} | {"alone": alone or None})


def budget_of(budget: Mapping[str, Any]) -> str:
    """The limits of a call that takes no scenario."""
    for key in budget.keys() - BUDGET:
        raise TypeError(f"unexpected keyword argument {key!r}")
    return limits_of(merged({}, budget))
