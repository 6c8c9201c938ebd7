"""Which column plays which part: as the analyst names it, or guessed where one candidate is clear."""

from collections.abc import Sequence
from dataclasses import dataclass

from ...core.notices import Refusal
from ...core.text import Text, tr
from ..choices import pick
from ..findings import Findings
from ..options import DataOptions
from ..words import shortened
from .amount_choice import Terms, formula_of, guess_amount, terms_of, usual_sums
from .currencies import is_currency
from .date_choice import dated_columns, guess_date, valuation_column
from .layout import Layout, kind_of
from .profiles import Profile
from .vocabulary import AMOUNT, TIME, Meaning

NAMED_ROLES = ("amount", "date", "segment", "claim_id", "censored", "report_date", "event")
_MOST_GUESSED_COVERS = 60
_MOST_WATCHED = 3  # columns that may be ids, or currencies


@dataclass(frozen=True)
class Roles:
    """The position of the column that plays each part: the amount, the date of loss, the cover and so on.

    An id, a censoring flag or a report date changes the figures, so it is only suggested.
    """

    terms: Terms
    rival_terms: tuple[Terms, ...]  # other credible readings of the amount, which make a question
    date: int | None
    segment: int | None
    claim_id: int | None
    censored: int | None
    report_date: int | None
    event: int | None
    ids: tuple[int, ...]  # the claim id, or else the columns that look like one
    possible_censored: int | None
    possible_report_date: int | None
    valuation: int | None
    currencies: tuple[int, ...]

    @property
    def amount(self) -> int:
        """The amount's column, or the first of its columns."""
        return self.terms[0][0]

    @property
    def used(self) -> tuple[int, ...]:
        """The columns that the claims depend on."""
        valuation = None if self.claim_id is None else self.valuation
        single = (self.date, self.segment, self.claim_id, self.censored, self.report_date, self.event, valuation)
        return tuple(sorted({*dict(self.terms), *self.currencies, *(at for at in single if at is not None)}))


def _no_column(name: str, names: tuple[str, ...]) -> Text:
    return tr("The file has no column “{name}”: use one of {known}.", name=name, known=names)


def find_roles(layout: Layout, options: DataOptions, findings: Findings) -> Roles:
    """The columns' roles: those that the analyst names, then guesses at the date, the cover and the amount."""
    columns = [Profile(layout, at) for at in range(len(layout.names))]
    found: dict[str, int | None] = {}
    taken: set[int | None] = set()
    readings: list[Terms] = []
    for role in NAMED_ROLES:
        if name := getattr(options, role):
            terms = terms_of(name, layout) if role == "amount" or layout.position_of(name) is not None else None
            terms = terms or ((pick(name, layout.names, f"data.{role}", _no_column), 1),)
            if taken & dict(terms).keys() or len(dict(terms)) < len(terms):
                message = tr("The column “{name}” has two roles: choose another column for one of them.", name=name)
                raise Refusal(message, f"data.{role}")
            taken |= dict(terms).keys()
            found[role] = terms[0][0]
            readings += [terms] * (role == "amount")

    def free() -> list[Profile]:
        return [column for column in columns if column.position not in (*taken, *found.values())]

    if options.date is None:
        found["date"] = _position(guess_date(free(), findings))
    if options.segment is None:
        found["segment"] = _position(_guess_segment(free()))
    for role in ("date", "segment"):
        findings.settings[role] = "" if (column := found.get(role)) is None else layout.names[column]
    readings = readings or guess_amount(free(), findings)
    for position, _ in readings[0]:
        _check_amount_column(columns[position], summed=len(readings[0]) > 1)
    sums = (formula_of(terms, layout.names) for terms in (*readings, *usual_sums(columns)))
    findings.choices["amount"] = tuple(dict.fromkeys((*layout.names, *sums)))
    taken |= dict(readings[0]).keys()
    claim_id = found.get("claim_id")
    ids = possible_ids(free()) if options.claim_id is None else () if claim_id is None else (claim_id,)
    flags = [column for column in free() if column.says(Meaning.CENSORED) and options.censored is None]
    reports = [c for c in dated_columns(free()) if c.says(Meaning.REPORT) and options.report_date is None]
    return Roles(
        readings[0],
        tuple(readings[1:]),
        found.get("date"),
        found.get("segment"),
        claim_id,
        found.get("censored"),
        found.get("report_date"),
        found.get("event"),
        ids,
        flags[0].position if flags else None,
        reports[0].position if reports else None,
        _position(valuation_column(free())) if ids else None,
        tuple(column.position for column in free() if _names_currencies(column))[:_MOST_WATCHED],
    )


def _position(column: Profile | None) -> int | None:
    return None if column is None else column.position


def possible_ids(columns: Sequence[Profile]) -> tuple[int, ...]:
    """The columns whose heading says no more than "claim" and "number", those that name the claim first."""
    allowed = Meaning.CLAIM | Meaning.IDENTIFIER | Meaning.OCCURRENCE
    found = [
        column
        for column in columns
        if (column.says(Meaning.CLAIM | Meaning.IDENTIFIER) and not column.says(~allowed))
        or (Meaning.CLAIM | Meaning.IDENTIFIER in column.meaning and not column.says(~(allowed | Meaning.UNKNOWN)))
        or column.meaning == Meaning.COST | Meaning.OCCURRENCE | Meaning.IDENTIFIER  # "Loss no"
    ]
    found.sort(key=lambda column: not column.says(Meaning.CLAIM))
    return tuple(column.position for column in found[:_MOST_WATCHED])


def _names_currencies(column: Profile) -> bool:
    if column.says(Meaning.CURRENCY):
        return column.kind in ("text", "blank") or (column.meaning == Meaning.CURRENCY and not column.looks_like_money)
    return column.kind == "text" and all(map(is_currency, set(column.texts)))


def _check_amount_column(column: Profile, summed: bool) -> None:
    if column.kind in ("text", "date") and not any(kind_of(text) == "number" for text in column.texts):
        if column.has_errors_only or (summed and column.kind == "text" and not any(map(str.isalpha, column.texts[0]))):
            return  # the reading names the faulty cells
        message = tr(
            "The column “{name}” holds no amounts but values such as “{value}”: choose another column.",
            name=column.name,
            value=shortened(column.texts[0]),
        )
        raise Refusal(message, "data.amount")


def _guess_segment(columns: Sequence[Profile]) -> Profile | None:
    few = [
        column
        for column in columns
        if column.kind in ("text", "number")
        and len(set(column.texts)) <= _MOST_GUESSED_COVERS
        and not column.says(TIME | Meaning.OTHER_NUMBER)
    ]
    texts = [column for column in few if column.kind == "text"]
    tiers = (
        [column for column in few if column.says(Meaning.COVER) and not column.says(AMOUNT | Meaning.TOTAL)],
        [column for column in texts if column.says(Meaning.CATEGORY)],
        [
            c
            for c in texts
            if not c.layout.header_row and 2 * len(set(c.texts)) <= len(c.texts) and not _names_currencies(c)
        ],
    )
    candidates = next(filter(None, tiers), [])
    return candidates[0] if len(candidates) == 1 else None
