"""Options are declared once, as fields of frozen dataclasses; forms, checks, JSON and the manual follow.

A field's type may be: bool, int, float, str or a `Literal`; a union of these, with or without None;
a tuple of these or of options classes; another options class, optional or not; or a union of options
classes that each have `family` and `title` class variables.

An options class may define `check(self)`, which raises a `Refusal` (with a key relative to itself) for a
fault across fields, and a class method `implied(cls, raw)`, which returns keys implied by those in a file.

A tuple of options classes is a table in the window, unless the class has a `name` and holds further options
classes: then it is a list that shows one item at a time. A table's class may define `following(self)`, the row
that Add puts after this one, and a class method `from_text(cls, text, read_amount)`, which returns the keys that
a piece of text such as its class variable `text_example` stands for, or None if the text is not of that form.
"""

import dataclasses
import types
import typing
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any, Literal, TypeVar

from .figures import Kind
from .text import Label, Text

T = TypeVar("T")


@dataclass(frozen=True, eq=False)
class Meta:
    """What is declared of an option besides its type and default: its label, its help, its range and its form."""

    label: Label
    help: Text
    kind: Kind = "number"  # a "percent" is stored as 0.2 and typed as 20
    unit: Label = ""
    minimum: float | None = None
    maximum: float | None = None
    above: float | None = None
    below: float | None = None
    choices: Mapping[Any, Label] = field(default_factory=dict)  # labels of the Literal, bool or text values
    none: Label = ""  # what leaving the option empty means
    advanced: bool = False
    when: Callable[[Any], bool] | None = None  # whether the option applies, given its siblings
    required: bool = False  # a study must give it; the default only starts the form
    in_form: bool = True
    importable: bool = False  # a long list of numbers, pasted or read from a file rather than typed
    typable: bool = False  # text that may be typed as well as picked among the choices found in the data
    names: str = ""  # the sibling list, one of whose items this option names; it follows a renaming or a removal


def option(default: Any, label: Label, help: Text, **details: Any) -> Any:
    """Declare a field. `details` are the other attributes of `Meta`; ranges apply to each item of a tuple."""
    return field(default=default, metadata={"meta": Meta(label, help, **details)})


@dataclass(frozen=True, eq=False)
class Option:
    """A declared field, with its type taken apart."""

    name: str
    default: Any
    meta: Meta
    nullable: bool
    many: bool
    scalars: tuple[type, ...]
    literals: tuple[Any, ...]
    classes: tuple[Any, ...]

    def applies(self, owner: object) -> bool:
        """Whether the option has any effect, given the other settings of its `owner`."""
        return self.meta.when is None or self.meta.when(owner)

    @property
    def families(self) -> dict[str, Any]:
        """The classes of a union by family name; empty for any other field."""
        return {cls.family: cls for cls in self.classes} if len(self.classes) > 1 else {}


_DECLARED: dict[type, tuple[Option, ...]] = {}


def _alternatives(annotation: Any) -> tuple[Any, ...]:
    is_union = typing.get_origin(annotation) in (typing.Union, types.UnionType)
    return typing.get_args(annotation) if is_union else (annotation,)


def options_of(cls: type) -> tuple[Option, ...]:
    """The options that a class declares, in the order of its fields."""
    if cls not in _DECLARED:
        _DECLARED[cls] = _declared_options(cls)
    return _DECLARED[cls]


def _declared_options(cls: type) -> tuple[Option, ...]:
    hints = typing.get_type_hints(cls)
    found = []
    for declared in dataclasses.fields(cls):
        if "meta" not in declared.metadata:
            continue
        outer = _alternatives(hints[declared.name])
        parts = [part for part in outer if part is not types.NoneType]
        many = typing.get_origin(parts[0]) is tuple
        if many:
            parts = list(_alternatives(typing.get_args(parts[0])[0]))
        literals = [value for part in parts if typing.get_origin(part) is Literal for value in typing.get_args(part)]
        found.append(
            Option(
                declared.name,
                declared.default,
                declared.metadata["meta"],
                nullable=types.NoneType in outer,
                many=many,
                scalars=tuple(part for part in parts if part in (bool, int, float, str)),
                literals=tuple(literals),
                classes=tuple(part for part in parts if dataclasses.is_dataclass(part)),
            )
        )
    return tuple(found)


def option_at(options: Any, path: str) -> Option:
    """The declaration of the option at a dotted `path`."""
    name, _, rest = path.partition(".")
    if rest:
        return option_at(options[int(name)] if isinstance(options, tuple) else getattr(options, name), rest)
    return next(option for option in options_of(type(options)) if option.name == name)


def with_value(options: T, path: str, value: object) -> T:
    """A copy of `options` with the option at a dotted `path` replaced; a number in the path is a position."""
    name, _, rest = path.partition(".")
    if isinstance(options, tuple):
        at = int(name)
        item = with_value(options[at], rest, value) if rest else value
        return typing.cast(T, (*options[:at], item, *options[at + 1 :]))
    if rest:
        value = with_value(getattr(options, name), rest, value)
    changes = {name: value}
    for declared in options_of(type(options)):
        if declared.meta.names == name:
            changes[declared.name] = _followed(getattr(options, declared.name), getattr(options, name), value, declared)
    return typing.cast(T, dataclasses.replace(typing.cast(Any, options), **changes))


def _followed(chosen: object, before: Any, after: Any, declared: Option) -> object:
    """The name that an item goes by once its list has changed."""
    old, new = ([item.name for item in items or ()] for items in (before, after))
    if chosen in new or chosen not in old:
        return chosen
    return new[old.index(chosen)] if len(new) == len(old) else declared.default
