"""Writes the fields of Python's result classes from the results in `src/`, so that the two cannot drift apart.

    python python/generate.py            writes python/pathcut/_fields.py
    python python/generate.py --check    fails if that file is out of date

A public struct that serializes and prints is a `Result`, and each struct inside one a `Record`. To give a class `X`
methods, write `class X(XFields)` in any module of the package.
"""

import re
import sys
import textwrap
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

PACKAGE = Path(__file__).parent / "pathcut"
SOURCE = Path(__file__).parent.parent / "src"
TARGET = PACKAGE / "_fields.py"
WIDTH = 120

# Rust has a module for each name, where Python has one namespace.
RENAMED = {
    ("life_data", "Point"): "Observation",
    ("life_data", "Interval"): "Span",
    ("life_data", "Confidence"): "Interval",
    ("life_data", "Test"): "Goodness",
    ("analysis", "ComponentImportance"): "Measures",
}
SCALARS = {
    "bool": "bool",
    "f64": "float",
    "u64": "int",
    "usize": "int",
    "Count": "int",
    "Fraction": "Fraction",
    "String": "str",
    "&'static str": "str",
    "Formulas": "dict[str, Any]",
}
# Fields that Python reads as another type than their JSON suggests. Points cross as arrays, and not as JSON.
RETYPED = {
    ("Reliability", "fraction"): "Fraction | None",
    ("Span", "density"): "float | None",
    ("Span", "hazard"): "float | None",
    ("Span", "mean"): "float | None",
    ("Lifetime", "points"): None,
}
# The keys that a function of `serialize_with` adds in the place of a flattened field.
ADDED = {
    "at_the_top": ("reliability_skipped", "Skipped | None", "Why R and Q are None, if they are."),
    "values_and_intervals": ("confidence_intervals", "dict[str, Interval | None]", "For each parameter."),
}

DOC = r"(?P<doc>(?: *///.*\n)*)"
ATTRIBUTES = r"(?P<attributes>(?: *#\[[^\]]*\]\n)*)"
STRUCT = re.compile(rf"^{DOC}{ATTRIBUTES}pub struct (?P<name>\w+) \{{\n(?P<body>(?:.*\n)*?)\}}", re.MULTILINE)
FIELD = re.compile(rf"^{DOC}{ATTRIBUTES}    pub (?P<name>\w+): (?P<type>.*),", re.MULTILINE)


@dataclass(frozen=True)
class Field:
    name: str
    type: str
    doc: str


@dataclass(frozen=True)
class Struct:
    folder: str
    name: str
    doc: str
    attributes: str
    body: str

    @property
    def python_name(self) -> str:
        return RENAMED.get((self.folder, self.name), self.name)


def prose(doc: str) -> str:
    """A doc comment's first paragraph, without its links."""
    first = re.sub(r" */// ?", "", doc).split("\n\n")[0]
    return re.sub(r"\[(`[^\]]*`)\](\([^)]*\))?", r"\1", " ".join(first.split()))


class Classes:
    """The classes that the results need, each found when a field first names it."""

    def __init__(self) -> None:
        texts = [(path.relative_to(SOURCE).parts[0], path.read_text("utf-8")) for path in sorted(SOURCE.rglob("*.rs"))]
        self.source = "\n".join(text for _, text in texts)
        self.enums = set(re.findall(r"^pub enum (\w+)", self.source, re.MULTILINE))
        self.structs = [
            Struct(folder, found["name"], prose(found["doc"]), found["attributes"], found["body"])
            for folder, text in texts
            for found in STRUCT.finditer(text)
        ]
        self.found: dict[str, tuple[Struct, list[Field]]] = {}
        for struct in self.structs:
            if self.is_result(struct):
                self.add(struct)
        self.add(self.struct("Point", "analysis"))

    def is_result(self, struct: Struct) -> bool:
        return "Serialize" in struct.attributes and f"Display for {struct.name} " in self.source

    def struct(self, name: str, folder: str) -> Struct:
        """The struct of this name that a field in this folder means."""
        named = [struct for struct in self.structs if struct.name == name]
        if not named:
            sys.exit(f"Python has no type for `{name}`; add it to SCALARS in {Path(__file__).name}")
        return max(named, key=lambda struct: struct.folder == folder)

    def add(self, struct: Struct) -> str:
        name = struct.python_name
        if name not in self.found:
            self.found[name] = struct, list(self.fields(struct))
        return name

    def fields(self, struct: Struct) -> Iterator[Field]:
        for field in FIELD.finditer(struct.body):
            attributes = field["attributes"]
            function = "".join(re.findall(r'serialize_with = "(.*?)"', attributes))
            if re.search(r"\bskip\b", attributes) or (struct.python_name, field["name"]) == ("Measures", "name"):
                continue
            if "flatten" in attributes:
                yield from self.flattened(field["type"], function, struct.folder)
                continue
            key = struct.python_name, field["name"]
            kind = RETYPED[key] if key in RETYPED else self.python_type(field["type"], function, struct.folder)
            if kind is not None:
                yield Field(re.sub(r"^from$", "from_", field["name"]), kind, prose(field["doc"]))
        if struct.python_name == "Measures":
            yield from self.measures()

    def flattened(self, rust: str, function: str, folder: str) -> Iterator[Field]:
        if optional := re.fullmatch(r"(?:Option|Part)<(\w+)>", rust):
            for field in self.fields(self.struct(optional[1], folder)):
                yield Field(field.name, field.type.removesuffix(" | None") + " | None", field.doc)
        if function:
            yield Field(*ADDED[function])

    def measures(self) -> Iterator[Field]:
        """A component's importance has a key for each variant of `Measure`."""
        body = self.source.partition("pub enum Measure {\n")[2].partition("}")[0]
        for variant in re.finditer(rf"{DOC} *(?P<name>\w+),", body):
            name = re.sub(r"\B([A-Z])", r"_\1", variant["name"]).lower()
            yield Field(name, "float | None", prose(variant["doc"]))

    def python_type(self, rust: str, function: str, folder: str) -> str:
        def inner(rust: str) -> str:
            return self.python_type(rust, function, folder)

        generic = re.fullmatch(r"(\w+)<\(?(.*?)\)?>", rust)
        if generic is None:
            return SCALARS.get(rust) or ("str" if rust in self.enums else self.add(self.struct(rust, folder)))
        outer, arguments = generic.groups()
        if outer in ("Option", "Part"):
            return f"{inner(arguments)} | {'None' if outer == 'Option' else 'Skipped'}"
        if function == "by_name":
            return f"ByName[{inner(arguments.split(', ')[-1])}]"
        if outer == "BTreeMap" or function == "as_map":
            return f"dict[{', '.join(map(inner, arguments.split(', ')))}]"
        item = inner(arguments)
        return f"Rows[{item}]" if item in self.found else f"list[{item}]"


def docstring(text: str) -> str:
    lines = textwrap.wrap(f'"""{text}"""', WIDTH, initial_indent="    ", subsequent_indent="    ")
    return "\n".join(lines) if len(lines) == 1 else "\n".join(lines).removesuffix('"""') + '\n    """'


def module() -> str:
    classes = Classes()
    with_methods = {
        name: path.stem
        for path in sorted(PACKAGE.glob("*.py"))
        for name in re.findall(r"^class (\w+)\(\1Fields\b", path.read_text("utf-8"), re.MULTILINE)
    }
    bodies = []
    for name, (struct, fields) in sorted(classes.found.items()):
        title = f"{name}Fields" if name in with_methods else name
        lines = [f"class {title}({'Result' if classes.is_result(struct) else 'Record'}):", docstring(struct.doc), ""]
        for field in fields:
            lines += [f"    {field.name}: {field.type}", docstring(field.doc)]
        bodies.append("\n".join(lines))

    annotations = " ".join(field.type for _, fields in classes.found.values() for field in fields)
    types = set(re.findall(r"\w+", annotations))
    imports = [
        f"    from .{stem} import {', '.join(names)}"
        for stem in sorted(set(with_methods.values()))
        if (names := sorted(name for name in types if with_methods.get(name) == stem))
    ]
    header = [
        '"""The fields of each answer. `python/generate.py` writes this file from the results in `src/`."""\n',
        "from __future__ import annotations\n",
        "from fractions import Fraction\nfrom typing import TYPE_CHECKING, Any\n",
        "from ._record import ByName, Record, Result, Rows, Skipped\n",
        "if TYPE_CHECKING:",
    ]
    return "\n\n\n".join(["\n".join(header + imports), *bodies]) + "\n"


if __name__ == "__main__":
    if sys.argv[1:] != ["--check"]:
        TARGET.write_text(module(), "utf-8")
    elif TARGET.read_text("utf-8") != module():
        sys.exit(f"{TARGET.name} is out of date; run python/generate.py")
