"""The manual's tables of study keys, made from the declarations of the options."""

import json
from collections.abc import Iterator

from ..core.codec import SCALAR_NAMES, write_value
from ..core.options import Option, options_of
from ..core.text import Label, tr
from ..core.wording import Wording
from ..maths.laws.families.registry import FAMILIES
from ..sections.law_spec import LawSpec
from .registry import ORDER, section


def _inner_classes(cls: type, key: str) -> Iterator[tuple[str, type]]:
    yield key, cls
    for option in options_of(cls):
        for inner in option.classes:
            if inner is not LawSpec:
                family = f" ({inner.family})" if option.families else ""
                yield from _inner_classes(inner, f"{key}.{option.name}{'[]' if option.many else ''}{family}")


def option_classes() -> list[type]:
    """Every class of options that the manual lists: the sections', those inside them, and the typed laws."""
    return [cls for name in ORDER for _, cls in _inner_classes(section(name).options, name)] + [*FAMILIES.values()]


def keys_heading(words: Wording) -> str:
    """The Markdown heading under which a section's page lists its keys."""
    return f"## {words(tr('Study keys'))}\n"


def section_keys(name: str, words: Wording) -> str:
    """The Markdown tables of a section's study keys, which end its page in the manual."""
    lines = [keys_heading(words)]
    for key, cls in _inner_classes(section(name).options, name):
        lines += [f"### `{key}`", "", *_table(cls, words), ""]
    return "\n".join(lines)


def keys_page(words: Wording) -> str:
    """The manual's page on study keys, in Markdown, with the parameters of each typed law."""
    about = tr(
        "Each section's page in this manual ends with the table of its keys, with their labels in the window. Levels, "
        "loadings and shares are fractions in a study (0.995) and percentages in the window (99.5). A key counts only "
        "where the window shows it. This page gives the keys of the typed laws, which several sections share."
    )
    lines = [f"# {words(tr('Study keys'))}", "", words(about), "", f"## {words(tr('Typed laws'))}"]
    for family, law in FAMILIES.items():
        lines += ["", f"### `{family}`: {words(law.title)}", "", *_table(law, words)]
    return "\n".join(lines) + "\n"


def _table(cls: type, words: Wording) -> Iterator[str]:
    def line(*cells: object) -> str:
        return "| " + " | ".join(words(cell).replace("|", "\\|") for cell in cells) + " |"

    yield line(tr("Key"), tr("Label"), tr("Accepts"), tr("Default"), tr("Meaning"))
    yield "|---|---|---|---|---|"
    for option in options_of(cls):
        yield line(f"`{option.name}`", option.meta.label, _accepts(option), _default(option), option.meta.help)


def _accepts(option: Option) -> object:
    meta = option.meta
    signs = (("≥", meta.minimum), (">", meta.above), ("≤", meta.maximum), ("<", meta.below))
    bounds = ", ".join(f"{sign} {bound:.8g}" for sign, bound in signs if bound is not None and abs(bound) < 1e15)
    accepted: list[Label] = [f"`{json.dumps(value)}`" for value in (*option.literals, *option.families)]
    accepted += [
        tr("{name} ({details})", name=SCALAR_NAMES[scalar], details=bounds)
        if bounds and scalar in (int, float)
        else SCALAR_NAMES[scalar]
        for scalar in option.scalars
    ]
    if option.classes and not option.families:
        accepted.append(tr("a law") if LawSpec in option.classes else tr("an object"))
    return tr("a list of: {items}", items=tuple(accepted)) if option.many else tuple(accepted)


def _default(option: Option) -> Label:
    if option.meta.required:
        return tr("required")
    if option.default is None and option.meta.none:
        return tr("{name} ({details})", name="`null`", details=option.meta.none)
    text = json.dumps(write_value(option, option.default), ensure_ascii=False)
    return f"`{text}`" if len(text) < 120 else tr("an example")
