"""Settings declared once. Job keys, ParaView properties, help text and checks all come from these declarations."""

import dataclasses
import functools
import numbers
import types
import typing
from collections.abc import Mapping
from typing import Any, TypeVar, cast

import numpy as np

from notchlife.errors import InputError, unknown

_Self = TypeVar("_Self", bound="Options")
_KIND_NAMES = {bool: "true or false", int: "a whole number", float: "a finite number", str: "text in quotes"}


@dataclasses.dataclass(frozen=True)
class Spec:
    """What is known of one setting. `kinds` are the types that it may have, None aside."""

    help: str
    unit: str = ""
    choices: tuple[str, ...] = ()
    above: float | None = None
    at_least: float | None = None
    at_most: float | None = None
    #: (other setting, its values): a panel shows this setting only then.
    only_if: tuple[str, tuple[Any, ...]] | None = None
    group: str = ""
    name: str = ""
    default: Any = None
    kinds: tuple[Any, ...] = ()

    def checked(self, value: Any) -> Any:
        """`value` in the setting's own type, or an InputError."""
        if value is None and self.default is None:
            return None
        for kind in self.kinds:
            converted = _as_kind(value, kind)
            if converted is not None:
                return self._in_range(converted)
        cure = " Write it without quotes." if isinstance(value, str) and {bool, int, float} & {*self.kinds} else ""
        raise InputError(f"{self.name} must be {' or '.join(map(_kind_name, self.kinds))}, not {value!r}.{cure}")

    def _in_range(self, value: Any) -> Any:
        if self.choices:
            for choice in self.choices:
                if choice.lower() == str(value).strip().lower():
                    return choice
            raise unknown(self.name, value, self.choices)
        if isinstance(value, int | float):
            if self.above is not None and value <= self.above:
                raise InputError(f"{self.name} must be above {self.above:g}, not {value:g}.")
            if self.at_least is not None and value < self.at_least:
                raise InputError(f"{self.name} must be at least {self.at_least:g}, not {value:g}.")
            if self.at_most is not None and value > self.at_most:
                raise InputError(f"{self.name} must be at most {self.at_most:g}, not {value:g}.")
        return value


def option(default: Any, help: str, **spec: Any) -> Any:
    """Declare a field of an Options class. `dataclasses.MISSING` makes it required; the keywords are Spec's."""
    return dataclasses.field(default=default, metadata={"spec": Spec(help, **spec)})


@dataclasses.dataclass(frozen=True)
class Options:
    """A frozen set of settings, checked when it is made."""

    def __post_init__(self) -> None:
        for spec in specs(type(self)):
            object.__setattr__(self, spec.name, spec.checked(getattr(self, spec.name)))

    @classmethod
    def from_keys(cls: type[_Self], keys: Mapping[str, Any]) -> _Self:
        """Make the settings from a table of a job file."""
        known = {spec.name: spec for spec in specs(cls)}
        for key in keys:
            if key not in known:
                raise unknown("key", key, known)
        for spec in known.values():
            if spec.default is dataclasses.MISSING and spec.name not in keys:
                raise InputError(f"the key {spec.name!r} is missing. {spec.help}")
        return cls(**keys)

    def to_keys(self) -> dict[str, Any]:
        """The settings that have a value, as `from_keys` takes them."""
        values = {spec.name: getattr(self, spec.name) for spec in specs(type(self))}
        return {name: value for name, value in values.items() if value is not None}


def specs(cls: Any) -> tuple[Spec, ...]:
    """The settings of an Options class, in the order of their declaration."""
    return _specs(cls)


@functools.cache
def _specs(cls: Any) -> tuple[Spec, ...]:
    hints = typing.get_type_hints(cls)
    return tuple(
        dataclasses.replace(
            field.metadata["spec"], name=field.name, default=field.default, kinds=_kinds(hints[field.name])
        )
        for field in dataclasses.fields(cls)
        if "spec" in field.metadata
    )


def _kinds(hint: Any) -> tuple[Any, ...]:
    is_union = typing.get_origin(hint) in (typing.Union, types.UnionType)
    return tuple(kind for kind in (typing.get_args(hint) if is_union else (hint,)) if kind is not type(None))


def _kind_name(kind: Any) -> str:
    if kind in _KIND_NAMES:
        return _KIND_NAMES[kind]
    items = typing.get_args(kind)
    count = "" if items[-1] is ... else f" of {len(items)}"
    return f"a list{count} with each item {' or '.join(map(_kind_name, _kinds(items[0])))}"


def _as_kind(value: Any, kind: Any) -> Any:
    """`value` as a `kind`, or None if it is not one."""
    if isinstance(value, bool | np.bool_):
        return bool(value) if kind is bool else None
    if kind in (int, float):
        if not isinstance(value, numbers.Real) or not -1e300 <= cast(float, value) <= 1e300:
            return None
        return kind(value) if kind is float or float(value).is_integer() else None
    if kind in (str, bool):
        return value if isinstance(value, kind) else None
    items = typing.get_args(kind)
    values = list(value) if isinstance(value, list | tuple | np.ndarray) else [value]
    if items[-1] is not ... and len(values) != len(items):
        return None
    converted = tuple(
        next((item for item in (_as_kind(one, each) for each in _kinds(items[0])) if item is not None), None)
        for one in values
    )
    return None if None in converted else converted
