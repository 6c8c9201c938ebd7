"""Options to and from the text that an analyst types or pastes."""

import re
from dataclasses import replace
from typing import Any

from models.core.codec import not_a_choice, read_options, read_value
from models.core.notices import Refusal
from models.core.options import Option, options_of
from models.core.text import Label, tr
from models.core.wording import Wording
from models.maths.laws.families.registry import FAMILIES
from models.sections.law_spec import SOURCES, LawSpec


def _is_percent(option: Option) -> bool:
    return option.meta.kind == "percent"


def text_of(option: Option, value: Any, words: Wording) -> str:
    if value is None:
        return ""
    if isinstance(value, tuple):
        return "; ".join(text_of(option, item, words) for item in value)
    if isinstance(value, LawSpec):
        return _law_text(value, words)
    if isinstance(value, str):
        return value
    if _is_percent(option):
        return words.typed(100 * value)
    typed = words.typed(value)
    if option.meta.kind in ("amount", "count") and "e" not in typed and abs(value) >= 10_000:
        whole, mark, decimals = typed.partition(words.decimal)
        return f"{int(whole):,}".replace(",", words.group) + mark + decimals
    return typed


def value_of(option: Option, text: str, words: Wording) -> Any:
    """Raises a `Refusal` that says what to type instead."""
    text = text.strip()
    if not text and option.nullable:
        return None
    if LawSpec in option.classes:
        return _law_of(text, words)
    if str in option.scalars or text in option.literals:
        return read_value(option, text, "")
    if not text and not option.many:
        raise Refusal(tr("This cannot be empty: type a number."))
    digits = text.replace("%", "") if _is_percent(option) else text
    try:
        numbers = words.read_numbers(digits) if option.many else [words.read_number(digits)]
    except ValueError:
        message = tr(
            "“{text}” is not a number: type it like {example} or 1e6.", text=text[:40], example=words.typed(1234.5)
        )
        raise Refusal(message) from None
    if _is_percent(option):
        # Checked as typed, so that the message speaks of 100 and not of 1.
        bounds = {name: getattr(option.meta, name) for name in ("minimum", "maximum", "above", "below")}
        scaled: dict[str, Any] = {name: 100 * bound for name, bound in bounds.items() if bound is not None}
        if option.name == "levels" and any(0 < number < 1 for number in numbers):
            raise Refusal(tr("Levels are typed in percent: type {example}.", example=words.typed(99.5)))
        read_value(replace(option, meta=replace(option.meta, **scaled), many=True), numbers, "")
        numbers = [float(f"{number / 100:.15g}") for number in numbers]
    return read_value(option, numbers if option.many else numbers[0], "")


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
        return LawSpec.from_json({"family": "discrete", "values": [words.read_number(text)], "probabilities": [1]}, "")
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


def rows_of(cls: Any, text: str, words: Wording) -> tuple[Any, ...]:
    """Rows pasted from a spreadsheet, with the columns in the form's order. A heading row is passed over."""
    columns = options_of(cls)
    lines = [line.split("\t") for line in text.splitlines() if line.strip()]
    if lines and not any(re.search(r"\d", cell) for cell in lines[0]):
        lines.pop(0)
    if not lines:
        raise Refusal(tr("The clipboard holds no rows: copy them from a spreadsheet first."))
    rows = []
    for at, cells in enumerate(lines, 1):
        try:
            if len(cells) > len(columns):
                raise Refusal(tr("Give these columns only: {columns}.", columns=tuple(c.meta.label for c in columns)))
            values = {o.name: value_of(o, cell, words) for o, cell in zip(columns, cells, strict=False)}
            raw = {name: v.to_json() if isinstance(v, LawSpec) else v for name, v in values.items()}
            rows.append(read_options(cls, raw, ""))
        except Refusal as refusal:
            cause = tr("{term}: {meaning}", term=refusal.key.lstrip("."), meaning=refusal.message)
            raise Refusal(tr("Row {row}: {cause}", row=at, cause=cause if refusal.key else refusal.message)) from None
    return tuple(rows)


def series_of(text: str, source: Label, words: Wording) -> tuple[float, ...]:
    """One number a line, under an optional heading. A second column is refused, not mixed in."""
    lines = [(at, line.strip().strip('"')) for at, line in enumerate(text.splitlines(), 1) if line.strip()]
    if len(lines) == 1:  # a row of cells
        lines = [(1, cell) for cell in re.split(r"[;\t]", lines[0][1])]
    numbers = []
    for position, (at, line) in enumerate(lines):
        try:
            numbers.append(words.read_number(line))
        except ValueError:
            if position or not line[:1].isalpha():
                message = tr(
                    "Line {line} of “{name}” is not a number: give one number a line, written like {example}.",
                    line=at,
                    name=source,
                    example=words.typed(1234.5),
                )
                raise Refusal(message) from None
    return tuple(numbers)
