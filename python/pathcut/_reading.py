"""From files, text and graphs to systems."""

import functools
import json
import os
import tempfile
from collections.abc import Callable, Iterable, Mapping
from typing import Any, Literal, Unpack

import numpy as np

from . import _native
from ._arguments import (
    BUDGET,
    CONDITIONS,
    DATA,
    Conditions,
    Path,
    Rounded,
    Value,
    encode,
    limits_of,
    merged,
    written,
    wrong_type,
)
from ._components import split_by_name
from ._errors import InputError, warn
from ._native import Engine
from ._system import System
from .results import Comparison


class Network(Conditions, total=False):
    """How to read a graph. A vertex may be given as anything whose `str` is its name.

    `columns` says which column or attribute holds what, as in `{"from": "Bus A", "mttr": "Duration [h]"}`. `vertices`
    is a table of vertices, as a file or a data frame.
    """

    source: object
    sources: Iterable[object] | None
    sink: object
    terminals: Iterable[object] | Literal["all"] | None
    directed: bool
    undirected: bool
    unit: str | None
    columns: Mapping[str, object] | None
    vertices: Any
    srlg_q: Value | None
    node_p: Value | None
    link_names: Literal["shared", "separate"] | None
    ignore_data: bool


class Reading(Network, total=False):
    """How to read a file. `format` is the command's `--from`."""

    format: str | None
    top: str | None
    sequence: str | None
    sheet: str | None
    vertex_sheet: str | None


def load(path: Path, *more: Path, **options: Unpack[Reading]) -> System:
    """Reads a model file, a graph file, or the files of an Open-PSA model."""
    return _read(functools.partial(Engine.load, [path, *more]), os.fspath(path), options)


def loads(text: str, **options: Unpack[Reading]) -> System:
    """Reads the text of such a file. Without `format`, it is recognised from the first lines."""
    return _read(functools.partial(Engine.parse, text), "text", options)


def from_formula(text: str, **conditions: Unpack[Conditions]) -> System:
    """Reads success logic such as `A & (B | C) & atleast(2, D, E, F)`."""
    return _read(functools.partial(Engine.parse, text), text, {**conditions, "format": "formula"})


def from_networkx(graph: Any, **options: Unpack[Network]) -> System:
    """Reads a NetworkX graph of any kind. Attributes such as `p` or `rate` give links and vertices their data."""
    if not all(hasattr(graph, name) for name in ("nodes", "edges", "is_directed")):
        raise wrong_type("graph", "a NetworkX graph", graph)
    if options.get("directed") and not graph.is_directed():
        warn("directed has no effect: the links of an undirected graph have no direction; give a DiGraph")
        options["directed"] = False
    names: dict[Any, str] = {}
    vertices: dict[str, Any] = {}
    for vertex in graph.nodes:
        name = names[vertex] = str(vertex)
        if vertices.setdefault(name, vertex) is not vertex:
            raise InputError(f"the vertices {vertices[name]!r} and {vertex!r} would both be named `{name}`")
    nodes = [_item(data, ("name", "label"), id=names[vertex]) for vertex, data in graph.nodes(data=True)]
    edges = [_item(data, (), source=names[u], target=names[v]) for u, v, data in graph.edges(data=True)]
    # One item a line, so that an error quotes only the one at fault.
    about = {"directed": graph.is_directed(), "created_with": str(graph.graph.get("created_with", ""))}
    lines = [f'{json.dumps(about)[:-1]}, "nodes": [', ",\n".join(nodes)]
    text = "\n".join([*lines, '], "edges": [', ",\n".join(edges), "]}"])
    return _read(functools.partial(Engine.parse, text), graph.name or "graph", {**options, "format": "json"})


def from_pandas(links: Any, **options: Unpack[Network]) -> System:
    """Reads a data frame with a row for each link, whose columns mean what they do in a CSV file."""
    return _read(functools.partial(Engine.parse, _table("links", links)), "data frame", {**options, "format": "csv"})


def compare(*designs: System | Path, **conditions: Unpack[Conditions]) -> Comparison:
    """Systems or model files side by side, each with these conditions on top of its own."""
    systems = [(design if isinstance(design, System) else load(design))._under(conditions) for design in designs]
    if not systems:
        raise TypeError("compare needs at least one design")
    limits = limits_of(merged({}, {key: value for key, value in conditions.items() if key in BUDGET}))
    return Comparison._answered(_native.compare([(system._name, system._engine) for system in systems], limits))


def _table(key: str, frame: Any) -> str:
    """A data frame as CSV."""
    if not all(hasattr(frame, name) for name in ("columns", "to_csv")):
        raise wrong_type(key, "a pandas DataFrame", frame)
    if any(name is not None and name not in frame.columns for name in frame.index.names):
        frame = frame.reset_index()
    # A gap makes a column of whole numbers floats, and would make the vertex 1 into 1.0.
    return str(frame.convert_dtypes().to_csv(index=False, lineterminator="\n"))


def _item(data: Mapping[Any, Any], ignored: tuple[str, ...], **own: str) -> str:
    kept = {key: value for key, value in data.items() if isinstance(key, str) and key.lower() not in (*ignored, *own)}
    return "{" + ", ".join(f"{json.dumps(key)}: {_attribute(value)}" for key, value in (kept | own).items()) + "}"


def _attribute(value: object) -> str:
    """Any value as JSON. The reader ignores the attributes that it does not know, and refuses wrong ones."""
    try:
        return json.dumps(value, default=_plainer)
    except (TypeError, ValueError):
        return json.dumps(str(value))


def _plainer(value: object) -> object:
    """As text, a narrow or wide float keeps its own digits, and a duration its unit."""
    if value is np.ma.masked:
        return None
    if isinstance(value, np.ndarray):
        return list(value) if value.ndim else value[()]
    if isinstance(value, np.generic) and value.dtype.kind in "biu":
        return value.tolist()
    return str(value)


def _reading_of(options: Mapping[str, Any]) -> dict[str, Any]:
    """The options that say how to read, in the engine's form."""
    reading = {key: value for key, value in options.items() if key not in CONDITIONS and value is not None}
    reading |= {end: str(reading[end]) for end in ("source", "sink") if end in reading}
    for key in reading.keys() & {"node_p", "srlg_q"}:
        reading[key] = written(key, reading[key])
        if isinstance(reading[key], Rounded):
            warn(f"{key} is no finite decimal, and is rounded to {reading[key]}")
    if isinstance(reading.get("terminals"), str) and reading["terminals"] == "all":
        reading["all_terminals"] = bool(reading.pop("terminals"))
    for key in reading.keys() & {"terminals", "sources"}:
        vertices = reading[key]
        reading[key] = vertices.split(",") if isinstance(vertices, str) else [str(vertex) for vertex in vertices]
    if "columns" in reading:
        if not isinstance(reading["columns"], Mapping):
            raise wrong_type("columns", "a mapping from keys to headers", reading["columns"])
        reading["columns"] = [(key, str(header)) for key, header in reading["columns"].items()]
    return reading


def _engine(read: Callable[[str], Engine], reading: Mapping[str, Any]) -> Engine:
    vertices = reading.get("vertices")
    if vertices is None or isinstance(vertices, str | os.PathLike):
        return read(encode({**reading, "vertices": vertices and os.fspath(vertices)}))
    # The engine takes a second table only from a file.
    with tempfile.TemporaryDirectory() as folder:
        path = os.path.join(folder, "vertices.csv")
        _native.save(path, _table("vertices", vertices))
        return read(encode({**reading, "vertices": path}))


def _read(read: Callable[[str], Engine], name: str, options: Mapping[str, Any]) -> System:
    given = {key: value for key, value in options.items() if key in CONDITIONS or key not in Reading.__optional_keys__}
    # A link is found by its ends only once the graph is read.
    shared = {key: value for key, value in split_by_name(given)[0].items() if key not in ("up", "down")}
    named = {key: value for key, value in given.items() if key not in shared}
    conditions = merged({}, shared)
    reading = _reading_of(options) | {"failing_links": bool(DATA & conditions.keys())}

    system = System(_engine(read, reading), name, conditions)
    for warning in system._engine.warnings():
        warn(warning)
    system = system._under(named)
    inventory = system.under(timeout=None).check()
    system._perfect_links = "node_p" in reading and not reading["failing_links"] and not inventory.without_data
    system._fresh = frozenset(conditions)
    system._told, system._fresh = frozenset(system._warn_of_unused("check", {})), frozenset()
    return system
