"""Which column plays which part: as the analyst names it, or guessed where one candidate is clear."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from difflib import get_close_matches
from itertools import pairwise

from ...core.notices import Notice, Refusal, Remedy
from ...core.text import Text, tr
from ..findings import Findings
from ..options import DataOptions
from ..words import cleaned, folded, shortened, words_of
from . import vocabulary as known
from .date_spellings import Form, date_spelling
from .layout import Layout, kind_of, shape_of

_MOST_LISTED = 12
_MOST_BUTTONS = 4
_MOST_GUESSED_COVERS = 60
_OTHER_NUMBERS = known.NOT_AMOUNT | known.IDENTIFIER | known.DAY | known.YEAR | known.CENSORED | known.CLAIM_ID


@dataclass(frozen=True)
class Roles:
    """Column positions. A claim id or a censoring flag changes the figures, so it is only ever suggested."""

    amount: int
    date: int | None
    segment: int | None
    claim_id: int | None
    censored: int | None
    possible_claim_id: int | None
    possible_censored: int | None
    report_date: int | None


def pick(wanted: str, names: Sequence[str], key: str, refusal: Callable[[str, tuple[str, ...]], Text]) -> int:
    """The position of a column, sheet or cover, whatever its case, spaces and accents."""
    for plain in (cleaned, lambda name: cleaned(name).casefold(), folded):
        matches = [at for at, name in enumerate(names) if plain(name) == plain(wanted)]
        if len(matches) == 1:
            return matches[0]
    by_fold = {folded(name): name for name in names if name}
    nearest = [by_fold[name] for name in get_close_matches(folded(wanted), by_fold, _MOST_BUTTONS)]
    ordered = list(dict.fromkeys([*nearest, *filter(None, names)]))
    raise Refusal(refusal(shortened(wanted), listed(ordered)), key, offers(ordered, key))


def listed(names: Sequence[str]) -> tuple[str, ...]:
    return (*map(shortened, names[:_MOST_LISTED]), *(["…"] if len(names) > _MOST_LISTED else []))


def offers(names: Sequence[str], key: str) -> tuple[Remedy, ...]:
    return tuple(Remedy(tr("Use “{name}”", name=shortened(name, 30)), {key: name}) for name in names[:_MOST_BUTTONS])


def _no_column(name: str, names: tuple[str, ...]) -> Text:
    return tr("The file has no column “{name}”: use one of {known}.", name=name, known=names)


def find_roles(layout: Layout, options: DataOptions, findings: Findings) -> Roles:
    found: dict[str, int | None] = {}
    for role in ("amount", "date", "segment", "claim_id", "censored", "report_date"):
        if name := getattr(options, role):
            position = pick(name, layout.names, f"data.{role}", _no_column)
            if position in found.values():
                message = tr("The column “{name}” has two roles: choose another column for one of them.", name=name)
                raise Refusal(message, f"data.{role}")
            found[role] = position

    def free() -> list[int]:
        return [at for at in range(len(layout.names)) if at not in found.values()]

    if options.date is None:
        found["date"] = _guess_date(layout, free(), findings)
    if options.segment is None:
        found["segment"] = _guess_segment(layout, free())
    for role in ("date", "segment"):
        findings.settings[role] = "" if (column := found.get(role)) is None else layout.names[column]
    amount = found.get("amount")
    if amount is None:
        found["amount"] = amount = _guess_amount(layout, free(), findings)
    findings.settings["amount"] = layout.names[amount]
    words = {at: words_of(layout.headings[at]) for at in free()}
    for at in words:
        if words[at] & known.CURRENCY and len(currencies := sorted(set(map(folded, layout.samples[at])))) > 1:
            message = tr(
                "The column “{name}” names several currencies ({found}) and the amounts are not converted: check them.",
                name=layout.names[at],
                found=listed([name.upper() for name in currencies]),
            )
            findings.notices.append(Notice("several_currencies", message))
    return Roles(
        amount,
        found.get("date"),
        found.get("segment"),
        found.get("claim_id"),
        found.get("censored"),
        next((at for at in words if _names_a_claim(words[at])), None) if options.claim_id is None else None,
        next((at for at in words if words[at] & known.CENSORED), None) if options.censored is None else None,
        found.get("report_date"),
    )


def _names_a_claim(words: frozenset[str]) -> bool:
    return bool(words & known.CLAIM_ID) or (bool(words) and words <= known.CLAIM | known.IDENTIFIER | {"de", "du"})


def amount_candidates(layout: Layout, columns: Sequence[int]) -> list[int]:
    """The columns that could hold the amounts, narrowed as far as their names and values allow."""
    words = {at: words_of(layout.headings[at]) for at in columns}
    numeric = [at for at in columns if layout.kinds[at] == "number"]
    # A sparse column may be blank throughout the sample, and a badly written one may look like text.
    named = [
        at
        for at in columns
        if words[at] & known.AMOUNT and not words[at] & _OTHER_NUMBERS and _may_be_numbers(layout, at)
    ]
    if named:
        return sorted({*named, *(at for at in numeric if words[at] == {"total"})})
    plausible = _plausible(layout, numeric)
    vague = [at for at in plausible if words[at] & known.VAGUE_AMOUNT]
    if len(vague) == 1 and not words[vague[0]] <= known.CLAIM:  # "claim" alone is as often an id
        return vague
    return plausible or [at for at in numeric if words[at] & known.AMOUNT and not words[at] & known.DAY]


def _plausible(layout: Layout, numeric: Sequence[int]) -> list[int]:
    """The numeric columns that neither their name nor a run of 1, 2, 3 shows to be something else."""
    return [
        at
        for at in numeric
        if not words_of(layout.headings[at]) & _OTHER_NUMBERS
        and (len(numeric) == 1 or not _counts_rows(layout.samples[at]))
    ]


def _may_be_numbers(layout: Layout, column: int) -> bool:
    if layout.kinds[column] != "text":
        return layout.kinds[column] != "date"
    return 2 * sum(text[:1].isdigit() for text in layout.samples[column]) > len(layout.samples[column])


def _counts_rows(values: Sequence[str]) -> bool:
    if len(values) < 3 or not all(re.fullmatch("[0-9]{1,18}", value) for value in values):
        return False
    return all(int(after) - int(before) == 1 for before, after in pairwise(values))


def _guess_amount(layout: Layout, columns: Sequence[int], findings: Findings) -> int:
    candidates = amount_candidates(layout, columns)
    numeric = [at for at in columns if layout.kinds[at] == "number"]
    if len(candidates) == 1:
        rivals = _plausible(layout, numeric) if words_of(layout.headings[candidates[0]]) & known.AMOUNT else numeric
        if others := [layout.names[at] for at in rivals if at != candidates[0]]:
            message = tr(
                "The amounts are taken from “{name}”, not from {others}.",
                name=layout.names[candidates[0]],
                others=listed(others),
            )
            findings.notices.append(Notice("amount_guessed", message, warning=False))
        return candidates[0]
    shown = candidates or numeric
    if not shown:
        message = tr(
            "No column holds claim amounts (found: {found}): "
            "check the separator and the header row, or name the column.",
            found=listed(layout.names),
        )
        raise Refusal(message, "data.amount")
    remedies = tuple(
        Remedy(
            tr(
                "{name} ({details})",
                name=shortened(layout.names[at], 30),
                details=shortened("".join(layout.samples[at][:1])),
            ),
            {"data.amount": layout.names[at]},
        )
        for at in shown[:_MOST_BUTTONS]
    )
    names = listed([layout.names[at] for at in shown])
    raise Refusal(tr("No column is clearly the amount: name one of {known}.", known=names), "data.amount", remedies)


def check_amount_column(layout: Layout, column: int) -> None:
    values = layout.samples[column]
    if layout.kinds[column] in ("text", "date") and not any(kind_of(value) == "number" for value in values):
        message = tr(
            "The column “{name}” holds no amounts but values such as “{value}”: choose another column.",
            name=layout.names[column],
            value=shortened(values[0]),
        )
        raise Refusal(message, "data.amount")


def _guess_date(layout: Layout, columns: Sequence[int], findings: Findings) -> int | None:
    words = {at: words_of(layout.headings[at]) for at in columns}
    columns = [at for at in columns if not words[at] & known.NOT_OCCURRENCE]
    named = [at for at in columns if words[at] & (known.DAY | known.YEAR)]
    readable = [at for at in named if _reads_as_dates(layout.samples[at])]
    days = [at for at in columns if layout.kinds[at] == "date" or (at in readable and words[at] & known.DAY)]
    years = [at for at in readable if at not in days]
    if not layout.header_row and layout.kinds.count("number") > 1:
        years = [at for at in columns if layout.kinds[at] == "number" and _are_years_or_packed(layout.samples[at])]
    tiers = (
        [at for at in days if words[at] & known.OCCURRENCE],
        [at for at in days if words[at] and words[at] <= known.DAY],
        [at for at in years if words[at] & known.OCCURRENCE],
        days,
        years,
    )
    candidates = next(filter(None, tiers), [])
    if len(candidates) == 1:
        return candidates[0]
    if candidates:
        names = [layout.names[at] for at in candidates]
        message = tr("Several columns hold dates ({found}), so none is used: choose one.", found=listed(names))
        findings.notices.append(Notice("date_not_chosen", message, remedies=offers(names, "data.date")))
    elif doubtful := [layout.names[at] for at in named if words[at] <= known.DAY | known.YEAR | known.OCCURRENCE]:
        message = tr("The column “{name}” does not start with readable dates, so it is not used.", name=doubtful[0])
        findings.notices.append(Notice("date_not_chosen", message, remedies=offers(doubtful, "data.date")))
    return None


def _reads_as_dates(values: Sequence[str]) -> bool:
    forms = [date_spelling(shape_of(value)).form for value in values]
    years = [value for value, form in zip(values, forms, strict=True) if form == Form.YEAR]
    unreadable = forms.count(Form.UNREADABLE) + sum(not re.match(r"\D*(1[89]|2[01])", year) for year in years)
    return 2 * unreadable < len(values)


def _are_years_or_packed(values: Sequence[str]) -> bool:
    return all(re.fullmatch(r"(19|20)\d\d((0[1-9]|1[0-2])[0-3]\d)?", value) for value in values)


def _guess_segment(layout: Layout, columns: Sequence[int]) -> int | None:
    words = {at: words_of(layout.headings[at]) for at in columns}
    few = [
        at
        for at in columns
        if layout.kinds[at] in ("text", "number")
        and len(set(layout.samples[at])) <= _MOST_GUESSED_COVERS
        and not words[at] & (known.DAY | known.NOT_AMOUNT)
    ]
    texts = [at for at in few if layout.kinds[at] == "text"]
    tiers = (
        [at for at in few if words[at] & known.COVER and not words[at] & known.AMOUNT],
        [at for at in texts if words[at] & known.VAGUE_COVER],
        [at for at in texts if not layout.header_row and 2 * len(set(layout.samples[at])) <= len(layout.samples[at])],
    )
    candidates = next(filter(None, tiers), [])
    return candidates[0] if len(candidates) == 1 else None
