"""Data for single components: numbers, a model file's keys, SciPy's frozen distributions and fitted laws."""

import math
import tomllib
from collections.abc import Mapping
from typing import Any

from ._arguments import VALUES, plain, written, wrong_type
from ._errors import InputError, warn
from .life_data import Fit, LawFit

_SCIPY = "expon, weibull_min, gamma, erlang, norm, lognorm, fisk and uniform"


def split_by_name(conditions: Mapping[str, Any]) -> tuple[dict[str, Any], list[tuple[str, Any, Any]]]:
    """The conditions that hold for all, and for each single component the keyword, its name and its value."""
    shared, by_name = {}, []
    for key, value in conditions.items():
        if (key in VALUES or key == "components") and hasattr(value, "items"):
            by_name += [(key, name, each) for name, each in value.items()]
        elif key == "components" and value is not None:
            raise wrong_type(key, "a mapping from components to their data", value)
        else:
            shared[key] = value
    return shared, by_name


def data_of(key: str, value: Any, unit: str | None) -> dict[str, Any]:
    """One component's data under the keys of a model file. `unit` is the model's."""
    if key in VALUES:
        return {key: written(key, value)}
    if isinstance(value, str) and value.lstrip().startswith("{"):
        value = _table(value)
    if not isinstance(value, Mapping):
        return _law(value, unit) or {"p": written(key, value)}
    data = _law(value.get("law"), unit)
    for name, each in value.items():
        if not (name == "law" and data):
            data[name] = written(name, each) if name in VALUES else plain(name, each)
    return data


def _table(text: str) -> dict[str, Any]:
    try:
        return dict(tomllib.loads(f"component = {text}")["component"])
    except tomllib.TOMLDecodeError as error:
        raise InputError(f"components has `{text}`, which is no table of a model file: {error}") from None


def _law(value: Any, unit: str | None) -> dict[str, Any]:
    """The keys of a law that is given as an object; none for anything else."""
    if isinstance(value, Fit):
        return _law(_best(value, unit), unit)
    if isinstance(value, LawFit):
        # The text names the law, and the parameters have every digit.
        return _table(value.component) | value.parameters
    if hasattr(value, "dist") and hasattr(value, "kwds"):
        return _frozen(value)
    if hasattr(value, "freeze"):
        raise TypeError(f"call the distribution `{value.name}` with its parameters, as in weibull_min(2, scale=1000)")
    return {}


def _best(fit: Fit, unit: str | None) -> LawFit:
    if fit.best is None:
        raise InputError("no law was fitted, so the fit gives the component none")
    if None not in (fit.unit, unit) and fit.unit != unit:
        raise InputError(f"the fit's times are in {fit.unit}, but the model's in {unit}; fit times in {unit}")
    best = fit.laws[fit.best]
    if best.test is not None and not best.test.fits:
        warn(f"no law that was tried fits the records; the least bad, {fit.best}, is taken")
    return best


def _frozen(frozen: Any) -> dict[str, Any]:
    name = frozen.dist.name
    shapes = [shape.strip() for shape in (frozen.dist.shapes or "").split(",") if shape]
    given = {"loc": 0, "scale": 1} | dict(zip([*shapes, "loc", "scale"], frozen.args, strict=False)) | frozen.kwds
    numbers = {key: plain(key, value) for key, value in given.items()}
    if any(isinstance(number, list) for number in numbers.values()):
        raise InputError(f"this `{name}` has arrays as parameters; give each component a distribution of its own")
    location, scale, shape = numbers["loc"], numbers["scale"], numbers[shapes[0]] if shapes else 1
    if not scale > 0:
        raise InputError(f"the scale of `{name}` is {scale}, but it must be above 0")

    match name:
        case "expon" if location == 0:
            return {"mttf": scale}
        case "expon" | "weibull_min":
            return {"law": "weibull", "shape": shape, "scale": scale, "location": location}
        case "uniform":
            return {"law": "uniform", "min": location, "max": location + scale}
        case "norm":
            return {"law": "normal", "mean": location, "sd": scale}
        case "gamma" | "erlang" | "lognorm" | "fisk" if location != 0:
            raise InputError(f"this `{name}` has loc={location}, but only a Weibull law can start late; give loc=0")
        case "gamma" | "erlang":
            return {"law": "gamma", "shape": shape, "scale": scale}
        case "lognorm":
            return {"law": "lognormal", "mu": math.log(scale), "sigma": shape}
        case "fisk":
            return {"law": "loglogistic", "shape": shape, "scale": scale}
    remedy = 'give any other as {"law": "table", "times": times, "reliability": distribution.sf(times)}'
    raise InputError(f"SciPy's `{name}` is no law of pathcut, which takes {_SCIPY}; {remedy}")
