"""Options to and from JSON, and their validation. A class with `from_json` and `to_json` codes itself."""

import dataclasses
import json
import math
from collections.abc import Iterable, Iterator, Mapping
from difflib import get_close_matches
from typing import Any

from .notices import Refusal
from .options import Meta, Option, options_of
from .text import Label, tr

SCALAR_NAMES = {bool: tr("true or false"), int: tr("a whole number"), float: tr("a number"), str: tr("text in quotes")}


def read_options(cls: Any, raw: object, key: str) -> Any:
    """Build `cls` from the JSON found at `key`, checking each type and range."""
    given = as_object(raw, key)
    if hasattr(cls, "implied"):
        given = {**cls.implied(given), **given}
    declared = {option.name: option for option in options_of(cls)}
    for name in given:
        if name not in declared:
            raise unknown_key(name, declared, key)
    for option in declared.values():
        if option.meta.required and option.name not in given:
            raise Refusal(tr("This key is required: add it."), f"{key}.{option.name}")
    return cls(**{name: read_value(declared[name], value, f"{key}.{name}") for name, value in given.items()})


def read_value(option: Option, raw: object, key: str) -> Any:
    """One option's value from the JSON found at `key`, checked for its type and range."""
    if raw is None and option.nullable:
        return None
    if not option.many:
        return _read_item(option, raw, key)
    if not isinstance(raw, list | tuple):
        raise Refusal(tr("{value} is not a list: put it in square brackets.", value=_quoted(raw)), key)
    return tuple(_read_item(option, item, f"{key}.{at}" if option.classes else key) for at, item in enumerate(raw))


def read_family(families: Mapping[str, Any], raw: object, key: str, default: str | None = None) -> Any:
    """The options of whichever of the `families` the JSON names under "family", such as a typed law."""
    given = dict(as_object(raw, key))
    family = given.pop("family", default)
    if not isinstance(family, str) or family not in families:
        raise not_a_choice(family, families, f"{key}.family")
    return read_options(families[family], given, key)


def _read_item(option: Option, raw: object, key: str) -> Any:
    if option.families:
        return read_family(option.families, raw, key, getattr(option.default, "family", None))
    if option.classes:
        (cls,) = option.classes
        return cls.from_json(raw, key) if hasattr(cls, "from_json") else read_options(cls, raw, key)
    if isinstance(raw, bool):
        if bool in option.scalars:
            return raw
    elif raw in option.literals or (isinstance(raw, str) and str in option.scalars):
        return raw
    elif isinstance(raw, int | float) and (float in option.scalars or int in option.scalars):
        return _read_number(option, raw, key)
    if not option.scalars:
        raise not_a_choice(raw, option.literals, key)
    accepted: tuple[Label, ...] = (*(SCALAR_NAMES[scalar] for scalar in option.scalars), *map(_quoted, option.literals))
    raise Refusal(tr("{value} is not accepted here: give {accepted}.", value=_quoted(raw), accepted=accepted), key)


def _read_number(option: Option, raw: float, key: str) -> float:
    if not abs(raw) < 1e300:
        raise Refusal(tr("{value} is too large or not a number: give a finite number.", value=_quoted(raw)), key)
    if float not in option.scalars and raw != math.floor(raw):
        raise Refusal(tr("{value:precise} is not a whole number: round it.", value=raw), key)
    _check_range(option.meta, raw, key)
    return float(raw) if float in option.scalars else int(raw)


def _check_range(meta: Meta, value: float, key: str) -> None:
    if meta.minimum is not None and value < meta.minimum:
        message = tr("{value:precise} is too small: give at least {bound:precise}.", value=value, bound=meta.minimum)
    elif meta.above is not None and value <= meta.above:
        message = tr("{value:precise} is too small: give more than {bound:precise}.", value=value, bound=meta.above)
    elif meta.maximum is not None and value > meta.maximum:
        message = tr("{value:precise} is too large: give at most {bound:precise}.", value=value, bound=meta.maximum)
    elif meta.below is not None and value >= meta.below:
        message = tr("{value:precise} is too large: give less than {bound:precise}.", value=value, bound=meta.below)
    else:
        return
    raise Refusal(message, key)


def write_options(options: Any) -> dict[str, object]:
    """Every option that applies. Defaults are written too, for a later version may have others."""
    return {
        option.name: write_value(option, getattr(options, option.name))
        for option in options_of(type(options))
        if option.applies(options)
    }


def write_value(option: Option, value: Any) -> object:
    """One option's value as JSON: lists for tuples, and objects for nested options."""
    if isinstance(value, tuple):
        return [write_value(option, item) for item in value]
    if hasattr(value, "to_json"):
        return value.to_json()
    if dataclasses.is_dataclass(value):
        return ({"family": vars(type(value))["family"]} if option.families else {}) | write_options(value)
    return value


def nested_options(options: Any, key: str) -> Iterator[tuple[str, Any]]:
    """Every options object in use inside `options`, innermost first and itself last, each with its key."""
    for option in options_of(type(options)):
        value = getattr(options, option.name)
        if option.classes and value is not None and option.applies(options):
            if option.many:
                for at, item in enumerate(value):
                    yield from nested_options(item, f"{key}.{option.name}.{at}")
            else:
                yield from nested_options(value, f"{key}.{option.name}")
    yield key, options


def check_options(options: Any, key: str) -> None:
    """Run the checks across fields. They are kept out of reading, so that half-edited work can be saved."""
    for inner_key, inner in nested_options(options, key):
        if hasattr(inner, "check"):
            try:
                inner.check()
            except Refusal as refusal:
                raise refusal.under(inner_key) from None


def unused_keys(options: Any, key: str) -> list[str]:
    """Keys that were set although the other settings give them no effect."""
    return [
        f"{inner_key}.{option.name}"
        for inner_key, inner in nested_options(options, key)
        for option in options_of(type(inner))
        if not option.applies(inner) and getattr(inner, option.name) != option.default
    ]


def as_object(raw: object, key: str) -> dict[str, Any]:
    """The JSON found at `key`, which is refused unless it is an object."""
    if not isinstance(raw, dict):
        raise Refusal(tr("{value} is not a JSON object: write its keys in curly brackets.", value=_quoted(raw)), key)
    return raw


def unknown_key(name: str, known: Iterable[str], parent: str) -> Refusal:
    """The refusal of a key that is not among the `known` ones, which suggests the nearest."""
    names = list(known)
    nearest = get_close_matches(name.lower(), names, 1)
    if nearest:
        message = tr("This key is unknown: did you mean “{nearest}”?", nearest=nearest[0])
    else:
        message = tr("This key is unknown: use one of {known}.", known=tuple(names))
    return Refusal(message, name).under(parent)


def not_a_choice(value: object, choices: Iterable[object], key: str) -> Refusal:
    """The refusal of a value that is not among the `choices`, which lists them."""
    listed = tuple(map(str, choices))
    return Refusal(tr("{value} is not a choice here: use one of {known}.", value=_quoted(value), known=listed), key)


def _quoted(value: object) -> str:
    text = json.dumps(value, ensure_ascii=False, default=str)
    return text if len(text) <= 60 else text[:59] + "…"
