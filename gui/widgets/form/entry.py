"""Options to and from the text that an analyst types or pastes."""

import re
from dataclasses import replace
from typing import Any

from models.core.codec import not_a_choice, read_value
from models.core.notices import Refusal
from models.core.options import Option, options_of
from models.core.text import tr
from models.core.wording import MONEY, Wording
from models.maths.laws.families.registry import FAMILIES
from models.sections.law_spec import SOURCES, LawSpec

_EMPTY_LIST = tr("None")
_LEVELS = ("level", "levels")


def _is_percent(option: Option) -> bool:
    return option.meta.kind == "percent"


def text_of(option: Option, value: Any, words: Wording) -> str:
    """An option's value as its field shows it for editing, with percentages out of 100."""
    if value is None:
        return ""
    if value == () and option.nullable:  # not the same as leaving it out
        return words(_EMPTY_LIST)
    if isinstance(value, bool):
        return words(value)
    if option.meta.choices and not option.many and value in option.meta.choices and str not in option.scalars:
        return words(option.meta.choices[value])
    if isinstance(value, tuple):
        return "; ".join(text_of(option, item, words) for item in value)
    if isinstance(value, LawSpec):
        return _law_text(value, words)
    if isinstance(value, str):
        return value
    if hasattr(value, "title"):  # a family, whose parameters are in the form
        return words(value.title)
    if _is_percent(option):
        return words.typed(100 * value)
    typed = words.typed(value)
    if option.meta.kind in (*MONEY, "count") and "e" not in typed and abs(value) >= 10_000:
        whole, mark, decimals = typed.partition(words.decimal)
        return f"{int(whole):,}".replace(",", words.group) + mark + decimals
    return typed


def value_of(option: Option, text: str, words: Wording) -> Any:
    """Read typed text as a value of `option`. Raises a `Refusal` that says what to type instead."""
    text = text.strip()
    if not text and option.nullable:
        return None
    if LawSpec in option.classes:
        return _law_of(text, words)
    if option.many and text.casefold() in ("none", "aucune", "-", "–", words(_EMPTY_LIST).casefold()):
        return ()
    if option.nullable and option.meta.none and not option.many and text == words(option.meta.none):
        return None
    named = {True: True, False: False} if bool in option.scalars else {}
    for value, label in {**named, **option.meta.choices}.items():
        if not option.many and str not in option.scalars and text.casefold() == words(label).casefold():
            return value
    if not option.scalars and text.isdigit():
        return read_value(option, int(text), "")
    if str in option.scalars or text in option.literals or not option.scalars:
        return read_value(option, text, "")
    if not text and not option.many:
        raise Refusal(tr("This cannot be empty: type a number."))
    try:
        numbers = _numbers(option, text, words)
    except ValueError:
        message = tr(
            "“{text}” is not a number: type it like {example}, 250k or 1e6.",
            text=text[:40],
            example=words.typed(1234.5),
        )
        raise Refusal(message) from None
    if _is_percent(option):
        # Checked as typed, so that the message speaks of 100 and not of 1.
        bounds = {name: getattr(option.meta, name) for name in ("minimum", "maximum", "above", "below")}
        scaled: dict[str, Any] = {name: 100 * bound for name, bound in bounds.items() if bound is not None}
        if option.name in _LEVELS and any(0 < number < 1 for number in numbers):
            raise Refusal(tr("Levels are typed in percent: type {example}.", example=words.typed(99.5)))
        read_value(replace(option, meta=replace(option.meta, **scaled), many=True), numbers, "")
        numbers = [float(f"{number / 100:.15g}") for number in numbers]
    return read_value(option, numbers if option.many else numbers[0], "")


def _numbers(option: Option, text: str, words: Wording) -> list[float]:
    """The numbers as a field shows them: a percentage is not yet divided by 100."""

    def from_odds(found: re.Match[str]) -> str:
        chance = 100 / max(words.read_number(found[1]), 1e-300)
        return words.typed(100 - chance if option.name in _LEVELS else chance)

    if option.many:  # "2 @ 100" is two of them at 100
        text = re.sub(r"\b(\d\d?)\s*[@×]\s*([^;]+)", lambda found: ";".join([found[2]] * int(found[1])), text)
    if _is_percent(option):
        text = re.sub(r"\b1\s*(?:in|sur|/)\s*([^;]+)", from_odds, text).replace("%", "")
    elif option.meta.kind == "probability" and text.endswith("%") and not option.many:
        return [words.read_number(text[:-1]) / 100]
    money = option.meta.kind in MONEY
    if option.many:
        return words.read_numbers(text, money)
    return [words.read_amount(text) if money else words.read_number(text)]


def _law_text(spec: LawSpec, words: Wording) -> str:
    plain = replace(words, group="")
    parts = [str(spec.source), *filter(None, [spec.family])]
    if spec.typed is not None:
        parts = [spec.typed.family]
        for option in options_of(type(spec.typed)):
            parts.append(f"{option.name}={text_of(option, getattr(spec.typed, option.name), plain).replace(' ', '')}")
    return " ".join(parts + ([] if spec.limit is None else [f"limit={words.typed(spec.limit)}"]))


def _law_of(text: str, words: Wording) -> LawSpec:
    """A fixed amount, or a name with its parameters: `gamma shape=2 scale=500`, `gamma 2 500`, `tail`."""
    try:
        return LawSpec.from_json({"family": "discrete", "values": [words.read_amount(text)], "probabilities": [1]}, "")
    except ValueError:
        name, *parts = re.sub(r"\s*([=;])\s*", r"\1", text.lower()).split() or [""]
    if name not in FAMILIES and name not in SOURCES:
        raise not_a_choice(name, [*FAMILIES, *SOURCES], "")
    declared = {option.name: option for cls in (FAMILIES.get(name, LawSpec), LawSpec) for option in options_of(cls)}
    raw: dict[str, Any] = {"family" if name in FAMILIES else "from": name}
    if name == "severity" and parts and parts[0] in FAMILIES:
        raw["family"] = parts.pop(0)
    for at, part in enumerate(parts):
        key, _, value = part.rpartition("=")
        key = key or (list(declared)[at] if at < len(declared) else part)
        if key not in declared:
            raise not_a_choice(key, declared, "")
        raw[key] = value_of(declared[key], value, words)
    return LawSpec.from_json(raw, "")
