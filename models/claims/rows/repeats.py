"""Rows that share a claim id: tells payments, valuations, copies and different claims apart, and makes the claims."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from ...core.claims import Valuations
from ...core.notices import Notice, Remedy
from ...core.progress import Progress
from ...core.text import Text, tr, trn
from ..columns.date_spellings import NO_DAY
from ..columns.vocabulary import Meaning
from ..files.cells import Positions, Words
from ..findings import Findings
from ..options import DataOptions
from .account import Fate
from .ledger import Ledger
from .payments import add_up, earliest_days, first_payments

Mask = NDArray[np.bool_]
_NEARLY_ALL = 0.9
_MOST_ROWS_A_CLAIM = 30  # on average; a column with fewer values is a code or a counter
_FEWEST_RISES = 8


@dataclass(frozen=True, eq=False)
class _Groups:
    """The rows in use, grouped by one column of ids, and the evidence of what the repeats are."""

    ledger: Ledger
    column: int
    rows: Positions
    progress: Progress

    @classmethod
    def of(cls, ledger: Ledger, column: int, progress: Progress, fate: Fate = Fate.USED) -> "_Groups":
        return cls(ledger, column, np.flatnonzero(ledger.fates == fate), progress)

    @property
    def name(self) -> str:
        return self.ledger.names[self.column]

    def firsts_by(self, extra: Words | None = None) -> Positions:
        """Each row's first of the same id, and of the same `extra` word."""
        words = [part[self.rows] for part in self.ledger.ids[self.column]]
        return first_payments(words if extra is None else [*words, extra], self.progress)

    def later_than(self, firsts: Positions) -> Mask:
        return np.not_equal(firsts, np.arange(len(self.rows)))

    @cached_property
    def firsts(self) -> Positions:
        return self.firsts_by()

    @cached_property
    def later(self) -> Mask:
        return self.later_than(self.firsts)

    @cached_property
    def repeats(self) -> int:
        return int(self.later.sum())

    @property
    def claims(self) -> int:
        return len(self.rows) - self.repeats

    @cached_property
    def _first_copies(self) -> Positions:
        assert self.ledger.digests is not None
        return self.firsts_by(self.ledger.digests[self.rows])

    @cached_property
    def copies(self) -> Mask:
        """The rows that equal an earlier one in every cell."""
        return self.later_than(self._first_copies)

    @property
    def are_copies(self) -> bool:
        """Two instalments may be equal, but not nearly all the repeats, nor nearly all the rows."""
        count, copied = int(self.copies.sum()), len(np.unique(self._first_copies[self.copies]))
        return count > 2 and (count >= _NEARLY_ALL * self.repeats or copied >= _NEARLY_ALL * (len(self.rows) - count))

    @cached_property
    def firsts_by_date(self) -> Positions:
        days = self.ledger.days
        if days is None:
            return self.firsts
        # A row without a date goes with its id's earliest.
        own = days[self.rows]
        return self.firsts_by(np.where(own == NO_DAY, earliest_days(own, self.firsts), own).astype(np.uint64))

    @cached_property
    def other_dates(self) -> int:
        """How many rows repeat an id under a date that it has not had yet."""
        return self.repeats - int(self.later_than(self.firsts_by_date).sum())

    @property
    def dated_by_loss(self) -> bool:
        meaning = self.ledger.date_meaning
        return bool(meaning & Meaning.OCCURRENCE) and not meaning & (Meaning.PAID | Meaning.REPORT | Meaning.CLOSING)

    @property
    def are_different_claims(self) -> bool:
        return self.dated_by_loss and 2 * self.other_dates > min(self.repeats, self.claims)

    @property
    def are_too_few(self) -> bool:
        """Whether the column has too few values for an id, like a claim's rank within its policy."""
        if self.dated_by_loss and not self.other_dates and self.claims > 1:
            return False
        largest = int(np.bincount(self.firsts).max())
        return len(self.rows) > _MOST_ROWS_A_CLAIM * self.claims or largest > max(5, len(self.rows) / 2)

    @cached_property
    def _stages(self) -> NDArray[np.floating] | None:
        """Each row's valuation, if the file has a column of them that varies within the claims."""
        if self.ledger.valuations is None:
            return None
        stages = np.nan_to_num(self.ledger.valuations[self.rows], nan=-np.inf)
        return stages if (stages != stages[self.firsts]).any() else None

    @property
    def have_valuation_dates(self) -> bool:
        return self._stages is not None

    @cached_property
    def grow(self) -> bool:
        """Whether a claim's amount nearly always stays or rises from one row to its next, as a balance does."""
        order = (
            np.argsort(self.firsts, kind="stable") if self._stages is None else np.lexsort((self._stages, self.firsts))
        )
        steps = np.diff(self.ledger.amounts[self.rows[order]])[self.later[order][1:]]
        return bool(np.count_nonzero(steps > 0) >= _FEWEST_RISES and (steps >= 0).mean() >= _NEARLY_ALL)

    @property
    def are_valuations(self) -> bool:
        meaning = self.ledger.amount_meaning
        is_balance = bool(meaning & (Meaning.INCURRED | Meaning.CUMULATIVE))
        if meaning & Meaning.MOVEMENT and not meaning & Meaning.CUMULATIVE:
            return False
        if (self.ledger.amounts[self.rows] < 0).mean() > 0.05:
            return False
        if self.have_valuation_dates:
            return is_balance or self.ledger.valuations_named or self.grow
        return is_balance and self.ledger.valuations is None and self.grow

    def superseded(self) -> Mask:
        """The rows of any valuation but their claim's latest: by the column of valuations, or else the last row."""
        stages = np.arange(float(len(self.rows))) if self._stages is None else self._stages
        latest = np.full(len(self.rows), -np.inf)
        np.maximum.at(latest, self.firsts, stages)
        return np.less(stages, latest[self.firsts])

    def valuations(self) -> Valuations:
        """Those of the claim of each row in the ledger. Rows of one claim and one stage are added up."""
        order = np.lexsort((self.rows if self._stages is None else self._stages, self.firsts))
        claims, is_new = self.firsts[order], np.diff(self.firsts[order], prepend=-1) != 0
        if self._stages is None:
            stages = np.arange(1.0, len(order) + 1) - np.flatnonzero(is_new)[np.cumsum(is_new) - 1]
        else:
            stages = self._stages[order]
        opens = np.flatnonzero(is_new | np.append(True, stages[1:] != stages[:-1]))
        starts, ends = np.zeros((2, len(self.ledger.fates)), dtype=np.intp)
        counts = np.bincount(claims[opens], minlength=len(order))
        ends[self.rows] = np.cumsum(counts)[self.firsts]
        starts[self.rows] = ends[self.rows] - counts[self.firsts]
        amounts = np.add.reduceat(self.ledger.amounts[self.rows[order]], opens)
        return Valuations(starts, ends, np.where(np.isinf(stages), np.nan, stages)[opens], amounts)

    def row_number(self, mask: Mask) -> int:
        return self.ledger.first_row + int(self.rows[mask.argmax()])


def resolve_repeats(ledger: Ledger, options: DataOptions, findings: Findings, progress: Progress) -> Valuations | None:
    """Leave one row in use for each claim of a named id. An id that is not named only gets a notice.

    Where the repeats are valuations, all of them are returned, with an item for each row of the ledger.
    """
    if ledger.roles.claim_id is not None:
        return _make_claims(ledger, ledger.roles.claim_id, options, findings, progress)
    if options.repeats == "copies":
        assert ledger.digests is not None
        rows = np.flatnonzero(ledger.fates == Fate.USED)
        copies = first_payments([ledger.digests[rows] | np.uint64(1)], progress) != np.arange(len(rows))
        _drop_copies(ledger, rows[copies], findings, assumed=False)
    elif options.repeats is not None:
        message = tr("Rows can be grouped only by a claim id: choose its column.")
        findings.notices.append(Notice("unused_key", message, warning=options.claim_id is None))
    groups = (_Groups.of(ledger, column, progress) for column in ledger.ids)
    suggestions = [_suggestions(found) for found in groups if found.repeats]
    findings.notices += max(suggestions, key=lambda notices: notices[0].warning, default=[])
    return None


def _suggestions(groups: _Groups) -> list[Notice]:
    name, rows = groups.name, len(groups.rows)

    def notice(code: str, message: Text, label: Text, repeats: str) -> Notice:
        grouped = Remedy(label, {"data.claim_id": name, "data.repeats": repeats})
        return Notice(code, message, remedies=(grouped, Remedy(tr("Each row is a claim"), {"data.claim_id": ""})))

    by_date = groups.are_different_claims
    claims = groups.claims + by_date * groups.other_dates
    fact = trn(
        "The column “{name}” has {n:count} value on {rows:count} rows, and each row counts as a claim.",
        "The column “{name}” has {n:count} values on {rows:count} rows, and each row counts as a claim.",
        name=name,
        n=groups.claims,
        rows=rows,
    )
    if (groups.are_too_few and not (by_date and groups.are_copies)) or claims == rows:
        why = tr("Its rows have different dates of loss.") if by_date else tr("That is too few values for a claim id.")
        return [Notice("repeated_ids", tr("{fact} {advice}", fact=fact, advice=why), warning=False)]
    if groups.are_copies:
        message = trn(
            "{n:count} row repeats an earlier one in every cell, the first in row {row}, and counts as a claim again.",
            "{n:count} rows repeat an earlier one in every cell, the first in row {row}, and count as claims again.",
            n=int(groups.copies.sum()),
            row=groups.row_number(groups.copies),
        )
        return [
            notice("duplicate_rows", message, tr("Keep one of each"), "copies"),
            Notice("repeated_ids", fact, False),
        ]
    if by_date:
        advice = tr("Adding up the rows of the same id and date of loss would leave {claims:count}.", claims=claims)
        label, repeats = tr("Add up by “{name}” and date", name=name), "claims"
    elif groups.are_valuations:
        advice = tr("They look like successive valuations, of which only the latest should count.")
        label, repeats = tr("Keep the latest valuation"), "valuations"
    else:
        advice = tr("They look like payments, which should be added up.")
        label, repeats = tr("Add up by “{name}”", name=name), "payments"
    return [notice("repeated_ids", tr("{fact} {advice}", fact=fact, advice=advice), label, repeats)]


_AS_PAYMENTS = Remedy(tr("Add them up as payments"), {"data.repeats": "payments"})
_AS_VALUATIONS = Remedy(tr("Keep the latest valuation"), {"data.repeats": "valuations"})
_AS_COPIES = Remedy(tr("Keep one of each"), {"data.repeats": "copies"})
_AS_CLAIMS = Remedy(tr("One claim for each date of loss"), {"data.repeats": "claims"})


def _make_claims(
    ledger: Ledger, column: int, options: DataOptions, findings: Findings, progress: Progress
) -> Valuations | None:
    groups, kind, valuations = _Groups.of(ledger, column, progress), options.repeats, None
    if (alone := ledger.ids[column][0][groups.rows] == 0).any():
        message = tr(
            "Rows without a claim id count as one claim each: {count:count}, the first in row {row}.",
            count=int(alone.sum()),
            row=groups.row_number(alone),
        )
        findings.notices.append(Notice("blank_ids", message))
    if groups.repeats and (kind == "copies" or (kind is None and groups.are_copies)):
        _drop_copies(ledger, groups.rows[groups.copies], findings, assumed=kind is None)
        findings.settings["repeats"] = "copies"
        groups, kind = _Groups.of(ledger, column, progress), None
    if groups.repeats:
        assumed = kind is None
        kind = kind or (
            "claims" if groups.are_different_claims else "valuations" if groups.are_valuations else "payments"
        )
        findings.settings.setdefault("repeats", kind)
        findings.notices += _account(groups, kind, assumed)
        if kind == "valuations":
            ledger.fates[groups.rows[groups.copies]] = Fate.COPY
            groups = _Groups.of(ledger, column, progress)
            valuations = groups.valuations()
            ledger.fates[groups.rows[groups.superseded()]] = Fate.SUPERSEDED
            groups = _Groups.of(ledger, column, progress)
        _merge(groups, groups.firsts_by_date if kind == "claims" else groups.firsts, findings)
    if options.cover and ledger.days is not None and kind != "claims":
        # The other covers' claims still bound the file's period, which their late payments must not stretch.
        others = _Groups.of(ledger, column, progress, Fate.OTHER_COVER)
        ledger.days[others.rows] = earliest_days(ledger.days[others.rows], others.firsts)
    return valuations


def _drop_copies(ledger: Ledger, rows: Positions, findings: Findings, assumed: bool) -> None:
    if len(rows):
        ledger.fates[rows] = Fate.COPY
        message = trn(
            "{n:count} row repeats an earlier one in every cell, the first in row {row}: it is left out as a copy.",
            "{n:count} rows repeat an earlier one in every cell, the first in row {row}: they are left out as copies.",
            n=len(rows),
            row=ledger.first_row + int(rows[0]),
        )
        findings.notices.append(Notice("duplicate_rows", message, assumed, (_AS_COPIES, _AS_PAYMENTS) * assumed))


def _account(groups: _Groups, kind: str, assumed: bool) -> list[Notice]:
    """What was done with the repeats and what it did to the count, with any evidence against it."""
    count = groups.claims + (kind == "claims") * groups.other_dates
    effect = trn(
        "{rows:count} rows make {n:count} claim",
        "{rows:count} rows make {n:count} claims",
        n=count,
        rows=len(groups.rows),
    )
    name = groups.name
    if kind == "claims":
        message = tr(
            "Rows with the same “{name}” have different dates of loss, and are taken as different claims: {effect}.",
            name=name,
            effect=effect,
        )
        return [Notice("ids_differ", message, assumed, (_AS_CLAIMS, _AS_PAYMENTS) * assumed)]
    if kind == "valuations":
        message = tr(
            "Rows with the same “{name}” are taken as successive valuations, and the latest counts: {effect}.",
            name=name,
            effect=effect,
        )
        in_doubt = assumed and not (groups.have_valuation_dates and groups.ledger.valuations_named)
        return [Notice("rows_merged", message, in_doubt, (_AS_VALUATIONS, _AS_PAYMENTS) * in_doubt)]
    message = tr("Rows with the same “{name}” are taken as payments and added up: {effect}.", name=name, effect=effect)
    is_balance = groups.ledger.amount_meaning & (Meaning.INCURRED | Meaning.CUMULATIVE)
    in_doubt = assumed and bool(is_balance or groups.have_valuation_dates or groups.grow)
    notices = [Notice("rows_merged", message, in_doubt, (_AS_PAYMENTS, _AS_VALUATIONS) * in_doubt)]
    if groups.are_too_few:
        message = tr(
            "“{name}” has so few values that it may not identify the claims: {effect}.", name=name, effect=effect
        )
        apart = Remedy(tr("Each row is a claim"), {"data.claim_id": "", "data.repeats": None})
        notices.append(Notice("ids_differ", message, remedies=(apart,)))
    elif groups.dated_by_loss and groups.other_dates:
        message = tr(
            "Some rows that were added up differ in their date of loss, as row {row} does: "
            "they may be different claims.",
            row=groups.row_number(groups.firsts_by_date != groups.firsts),
        )
        notices.append(Notice("ids_differ", message, assumed, (_AS_CLAIMS, _AS_PAYMENTS) * assumed))
    if assumed and groups.copies.any():
        message = trn(
            "{n:count} row repeats an earlier one in every cell, the first in row {row}: it is added as a payment.",
            "{n:count} rows repeat an earlier one in every cell, the first in row {row}: they are added as payments.",
            n=int(groups.copies.sum()),
            row=groups.row_number(groups.copies),
        )
        notices.append(Notice("duplicate_rows", message, remedies=(_AS_PAYMENTS, _AS_COPIES)))
    return notices


def _merge(groups: _Groups, firsts: Positions, findings: Findings) -> None:
    """A claim takes its rows' sum and earliest dates, its first row's cover, and any censoring flag or event."""
    ledger, rows, later = groups.ledger, groups.rows, groups.later_than(firsts)
    ledger.fates[rows[later]] = Fate.MERGED
    ledger.amounts[rows[~later]] = add_up(ledger.amounts[rows], firsts)[~later]
    for days in (ledger.days, ledger.reports):
        groups.progress.check()
        if days is not None:
            days[rows] = earliest_days(days[rows], firsts)
    if ledger.flags is not None:
        ledger.flags[rows[firsts[ledger.flags[rows] == 1]]] = 1
    if ledger.events is not None:
        named = np.flatnonzero(ledger.events[rows] != b"")[::-1]
        ledger.events[rows[firsts[named]]] = ledger.events[rows[named]]
    if ledger.covers is not None and (mixed := ledger.covers[rows] != ledger.covers[rows[firsts]]).any():
        message = tr(
            "Some claims have payments under several covers, as in row {row}: each counts whole under its first.",
            row=groups.row_number(mixed),
        )
        findings.notices.append(Notice("several_covers", message, warning=False))
