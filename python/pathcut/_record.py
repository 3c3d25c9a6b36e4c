"""From the command's JSON to typed, read-only objects. A class's annotations say how each key is read."""

from __future__ import annotations

import copy
import json
from collections.abc import Callable, Mapping
from decimal import Decimal
from fractions import Fraction
from types import UnionType
from typing import TYPE_CHECKING, Any, NoReturn, Self, TypeVar, Union, get_args, get_origin, get_type_hints

if TYPE_CHECKING:
    import pandas

    from ._native import _Answer


CLASSES: dict[str, Any] = {}
"""Each class of record by its name, which is that of the result in Rust."""


class Record:
    """An object of the command's JSON. Its keys are attributes, with `from_` for `from`."""

    _data: dict[str, Any]

    def __init_subclass__(cls) -> None:
        if cls.__module__.startswith(f"{__package__}."):
            CLASSES[cls.__name__] = cls

    @classmethod
    def _of(cls, data: dict[str, Any]) -> Self:
        record = cls.__new__(cls)
        vars(record).update({name: read(data.get(key)) for name, key, read in _fields(cls)}, _data=data)
        return record

    def to_dict(self) -> dict[str, Any]:
        """What the command prints with `--json`."""
        return copy.deepcopy(self._data)

    def _row(self) -> dict[str, Any]:
        """The single values, as a row of a table. Those of inner records get dotted names."""
        row: dict[str, Any] = {}
        for name, key, _ in _fields(type(self)):
            value = getattr(self, name)
            if isinstance(value, Record):
                row |= {f"{key}.{inner}": each for inner, each in value._row().items()}
            elif key in self._data and not isinstance(value, Rows | Mapping):
                row[key] = value
        return row

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Record) and type(other) is type(self) and self.to_dict() == other.to_dict()

    def __setattr__(self, name: str, value: object) -> NoReturn:
        raise AttributeError(f"a {type(self).__name__} is read-only")

    def __repr__(self) -> str:
        shown = (f"{name}={getattr(self, name)!r}" for name, key, _ in _fields(type(self)) if key in self._data)
        return f"{type(self).__name__}({', '.join(shown)})"


class Result(Record):
    """An answer. It prints as the command's text."""

    _text: str
    _extras: dict[str, str]

    @classmethod
    def _answered(cls, answer: _Answer) -> Self:
        data, text, extras, _, shortfall, _ = answer
        result = cls._of(json.loads(data))
        vars(result).update(_text=text, _extras=extras)
        if shortfall is not None:
            vars(shortfall).update(result=result)
            raise shortfall
        return result

    def __repr__(self) -> str:
        # A result inside another has no text of its own.
        return self._text.rstrip("\n") if "_text" in vars(self) else super().__repr__()


class Skipped(Record):
    """In place of a part that would cost too much, lacks data or does not apply. It is false."""

    skipped: bool
    reason: str
    help: str | None

    def __bool__(self) -> bool:
        return False

    def __getattr__(self, name: str) -> NoReturn:
        raise AttributeError(f"no {name}: this part was skipped, since {vars(self).get('reason')}")


R = TypeVar("R", bound=Record)


def frame(*rows: Any, **options: Any) -> pandas.DataFrame:
    import pandas

    return pandas.DataFrame(*rows, **options)


class Rows(tuple[R, ...]):
    """A table."""

    def to_pandas(self) -> pandas.DataFrame:
        """One row for each record."""
        return frame([record._row() for record in self])


class ByName(dict[str, R]):
    """A table whose rows have names."""

    def to_pandas(self) -> pandas.DataFrame:
        """One row for each record, with the names as the index."""
        return frame([record._row() for record in self.values()], index=list(self))


def _whole(value: int | str) -> int:
    # By way of Decimal, since int() refuses text of more than 4,300 digits.
    return value if isinstance(value, int) else int(Decimal(value))


def _fraction(value: str) -> Fraction:
    above, _, below = value.partition("/")
    return Fraction(_whole(above), _whole(below or 1))


_SCALARS: dict[Any, Callable[[Any], Any]] = {bool: bool, str: str, int: _whole, Fraction: _fraction, Any: copy.copy}


def _reader(kind: Any) -> Callable[[Any], Any]:
    origin, inner = get_origin(kind), get_args(kind)
    if origin in (Union, UnionType):
        read = _reader(inner[0])
        if Skipped not in inner:
            return lambda value: None if value is None else read(value)
        return lambda value: value and (Skipped._of(value) if value.get("skipped") is True else read(value))
    if origin in (list, Rows):
        read = _reader(inner[0])
        return lambda values: origin(map(read, values or ()))
    if origin in (dict, ByName):
        key, read = _reader(inner[0] if origin is dict else str), _reader(inner[-1])
        return lambda values: origin((key(name), read(value)) for name, value in (values or {}).items())
    if kind is float:
        return lambda value: float("nan" if value is None else value)
    return _SCALARS.get(kind) or kind._of


_Field = tuple[str, str, Callable[[Any], Any]]
_FIELDS: dict[type, list[_Field]] = {}


def _fields(cls: type) -> list[_Field]:
    """Each attribute's name, its key, and its reader."""
    if cls not in _FIELDS:
        hints = get_type_hints(cls, localns=CLASSES)
        public = [(name, kind) for name, kind in hints.items() if not name.startswith("_")]
        _FIELDS[cls] = [(name, name.removesuffix("_"), _reader(kind)) for name, kind in public]
    return _FIELDS[cls]
