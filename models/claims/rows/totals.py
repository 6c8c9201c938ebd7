"""Tells totals and subtotals from claims, by their labels and by their arithmetic."""

import re
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from ...core.arrays import Floats
from ...core.notices import Notice, Remedy
from ...core.progress import Progress
from ...core.text import Text, tr
from ..files.cells import Block
from ..words import folded
from .account import Fate, Fates

Mask = NDArray[np.bool_]

_STEMS = (b"tota", b"sum", b"somm", b"samt")
_TOTAL = (
    r"(?:(?:grand|sub|sous|gran|eind)[- ]?)?tota(?:l|ls|ux|le|les|li|al)(?! loss| theft)|sum|somme|suma|somma"
    r"|(?:zwischen|gesamt|end)?summe|gesamt(?:ergebnis|betrag)?|insgesamt"
)
_TOTAL_LABEL = re.compile(
    rf"\W*(?:(?:{_TOTAL})\b.*|.*(?<!perte)(?<!vol)(?<!perdida)(?<!robo)(?<!furto) (?:sub-?)?tota(?:l|le|al)\W*)"
)
_STATISTIC_LABEL = re.compile(
    r"(?:(?:claims?|cout|sinistre|importe|importo|coste?o?) )?"
    r"(?:average|avg|mean|median[ae]?|count|number of|no\.? of|max(?:imum|imo)?|min(?:imum|imo)?|largest|smallest"
    r"|moyen(?:ne)?|nombre|nb|mittelwert|durchschnitt\w*|anzahl|grosster|medi[ao]|promedio|numero d[ei]|massimo"
    r"|gemiddeld\w*|aantal|grootste)\b[^\d]{0,25}"
)
_NO_LABEL, _STATISTIC, _SUM = range(3)
_FOOTER_ROWS = 12
_TOLERANCE = 1e-4  # a total is often rounded, or taken before its rows were
_CONVINCING_RUN = 3
_CONVINCING_BARE_RUN = 5
_LONGEST_GROUP = 100_000  # rows under one subtotal that has neither label nor gap


@lru_cache(maxsize=4096)
def _label_of(text: str) -> int:
    text = folded(text) if len(text) <= 80 else ""
    return _SUM if _TOTAL_LABEL.fullmatch(text) else _STATISTIC if _STATISTIC_LABEL.fullmatch(text) else _NO_LABEL


def row_labels(block: Block, bare: Mask, width: int) -> NDArray[np.uint8]:
    """Which rows have a cell such as "Sous-total Vol" or "Average". That alone does not make them totals."""
    suspect = bare.copy()
    suspect[block.rows_with(_STEMS)] = suspect[-_FOOTER_ROWS:] = True
    rows = np.flatnonzero(suspect)
    labels = np.zeros(len(block), dtype=np.uint8)
    for column in range(width):
        cells = block.column(column, rows)
        if len(worded := cells.worded()):
            texts, codes = cells.at(worded).distinct()
            found = np.array([_label_of(text) for text in texts], dtype=np.uint8)[codes]
            labels[rows[worded]] = np.maximum(labels[rows[worded]], found)
    return labels


def skip_totals(
    amounts: Floats,
    fates: Fates,
    labels: NDArray[np.uint8],
    bare: Mask,
    undated: Mask | None,
    first_row: int,
    single: bool,
    progress: Progress,
) -> list[Notice]:
    """Mark the totals in `fates`. A `bare` row lacks cells that claims have; `single` means one column."""
    open_rows, missing = fates == Fate.USED, np.isnan(amounts)
    fates[open_rows & (labels != _NO_LABEL) & bare & missing] = Fate.TOTAL
    counted = open_rows & ~missing
    if not counted.any():
        return []
    rows = slice(None) if counted.all() else counted
    values, labels, bare = amounts[rows], labels[rows], bare[rows]
    labelled = labels != _NO_LABEL
    certain = labelled & undated[rows] if undated is not None else _footer(labelled)
    adding = _adding_up(values, labelled, bare, certain, progress)
    if not (certain | adding).any():
        adding = _full_subtotals(values) | _full_subtotals(values[::-1])[::-1]
    footers, odd, whole = _under_totals(values, certain | adding, adding, labelled, bare)
    certain = certain | footers
    others = ~(certain | adding)
    doubtful = whole if undated is None else np.zeros_like(whole)  # a date shows a claim
    if (claims := np.count_nonzero(others)) > _CONVINCING_RUN:
        total = values.sum() - values[~others].sum()
        for end in (others.argmax(), -1 - others[::-1].argmax()):
            if _agree(values[end], total - values[end]):
                convincing = bare[end] or labelled[end] or (single and claims > _CONVINCING_BARE_RUN)
                (adding if convincing else doubtful)[end] = True
    # A total is never smaller than the row before it; claims described as "Total" often are.
    kept = np.flatnonzero((labels == _SUM) & ~(certain | adding))
    if len(kept) and (np.abs(values[kept]) >= np.abs(values[np.maximum(kept - 1, 0)])).all():
        doubtful[kept] = True
    fates[rows] = np.where(certain | adding, np.uint8(Fate.TOTAL), fates[rows])

    def tally(mask: Mask) -> Text:
        first = int(mask.argmax())
        row = first_row + int(np.flatnonzero(counted)[first])
        return tr(
            "{count:count}, the first in row {row} ({amount:amount})",
            count=int(mask.sum()),
            row=row,
            amount=float(values[first]),
        )

    keep = (Remedy(tr("Keep them as claims"), {"data.skip_totals": False}),)
    notices = []
    if (unlabelled := adding & ~labelled).any():
        message = tr(
            "Rows without a label that add up other rows are skipped as totals: {rows}.", rows=tally(unlabelled)
        )
        notices.append(Notice("unlabelled_total", message, remedies=keep))
    if (unexplained := certain & ~adding & (labels == _SUM)).any():
        message = tr(
            "Rows skipped as totals differ from the sum of the rows read: {rows}. Check that the file is complete.",
            rows=tally(unexplained),
        )
        notices.append(Notice("total_differs", message, remedies=keep))
    if odd.any():
        message = tr("Incomplete rows under the total are skipped as its footnotes: {rows}.", rows=tally(odd))
        notices.append(Notice("rows_under_total", message, remedies=keep))
    if doubtful.any():
        message = tr(
            "Rows that may be totals are kept as claims: {rows}. Delete them from the file if they are totals.",
            rows=tally(doubtful),
        )
        notices.append(Notice("possible_total", message))
    return notices


def _under_totals(values: Floats, totals: Mask, adding: Mask, labelled: Mask, bare: Mask) -> tuple[Mask, Mask, Mask]:
    """The rows under the grand total: its footnotes, those of them that are no statistic, and any that look whole."""
    footers, odd, whole = np.zeros((3, len(values)), dtype=bool)
    start = max(len(values) - 2 * _FOOTER_ROWS, 0)
    for at in (start + np.flatnonzero(adding[start:-1])).tolist():
        claims, under = values[:at][~totals[:at]], slice(at + 1, None)
        if not len(claims) or not _agree(values[at], claims.sum()):
            continue
        statistics = np.array([len(claims), claims.mean(), claims.max(), claims.min(), np.median(claims)])
        is_statistic = (np.abs(values[under, None] - statistics) <= 0.005 + 1e-3 * np.abs(statistics)).any(axis=1)
        explained = labelled[under] | totals[under] | is_statistic
        if (explained | bare[under]).all():
            footers[under], odd[under] = True, ~explained
            break
        if labelled[at] and not totals[under].any():
            whole[under] = True
    return footers, odd, whole


def _full_subtotals(values: Floats) -> Mask:
    """Subtotals that look like claims: the whole column splits into groups that each end with their exact sum."""
    found = np.zeros(len(values), dtype=bool)
    start, groups, longest, total = 0, 0, 0, 0.0
    while start < len(values):
        if start == len(values) - 1 and _agree(values[-1], total):
            found[-1] = True
            break
        # Until a longer group has shown that there are subtotals, two equal claims are none.
        shortest = 1 if groups else 2
        length = _group_length(values[start : start + 100], shortest)
        if not (length := length or _group_length(values[start : start + _LONGEST_GROUP], shortest)):
            return np.zeros_like(found)
        found[start + length], total = True, total + values[start + length]
        start, groups, longest = start + length + 1, groups + 1, max(longest, length)
    return found if groups > 1 and groups + longest > _CONVINCING_RUN + 1 else np.zeros_like(found)


def _group_length(values: Floats, shortest: int) -> int:
    """How many values come before the first that is their sum; 0 if none is."""
    matches = (np.abs(2 * values - np.cumsum(values)) <= np.minimum(0.0051, 1e-5 * np.abs(values))) & (values != 0)
    matches[:shortest] = False
    return int(matches.argmax())


def _footer(labelled: Mask) -> Mask:
    """Without dates, a label is trusted only below the last claim, and if no claim has one."""
    count = int(labelled.sum())
    return labelled if 0 < count < len(labelled) and labelled[-count:].all() else np.zeros_like(labelled)


def _agree(value: float, total: float) -> bool:
    return value != 0 and abs(value - total) <= _TOLERANCE * abs(value)


def _adding_up(values: Floats, labelled: Mask, bare: Mask, certain: Mask, progress: Progress) -> Mask:
    """The labelled or bare rows that equal the sum of the claims since an earlier total, or since the top.

    A group may hold one claim, but two equal claims are no total: short runs count only beside a convincing one.
    """
    if not (labelled.any() or bare.any()):
        return np.zeros(len(values), dtype=bool)
    shortest = np.ones(len(values), dtype=np.uint8)
    runs = _runs(values, labelled | bare, certain, shortest, progress)
    for kind in (labelled & ~certain, ~labelled):
        if runs[kind].any() and runs[kind].max() < _CONVINCING_RUN and np.count_nonzero(runs[kind] > 1) < 2:
            shortest[kind] = _CONVINCING_RUN
    if (shortest > 1).any():
        runs = _runs(values, labelled | bare, certain, shortest, progress)
    adding: Mask = runs > 0
    # A grand total or a subtotal may stand above its rows instead.
    heads = np.zeros_like(adding)
    for candidates in (labelled, labelled | bare):
        heads |= _heading_totals(values, candidates & ~(adding | heads), adding | heads, certain | bare)
    if heads.any():  # a grand total below them did not add up while they counted as claims
        adding |= _runs(values, labelled | bare, certain | heads, shortest, progress) >= _CONVINCING_RUN
    return adding | heads


def _heading_totals(values: Floats, candidates: Mask, totals: Mask, likely: Mask) -> Mask:
    """The candidates that equal the sum of the rows down to the next one, or, for the first, down to the end."""
    found = np.zeros(len(values), dtype=bool)
    heads = np.flatnonzero(candidates)
    if len(heads):
        below = np.add.reduceat(np.where(candidates | totals, 0, values), heads)
        matches = (np.abs(values[heads] - below) <= _TOLERANCE * np.abs(values[heads])) & (values[heads] != 0)
        groups, runs = np.count_nonzero(below), np.diff(heads, append=len(values))[matches] - 1
        if (runs.max(initial=0) >= _CONVINCING_RUN or np.count_nonzero(runs > 1) > 1) and 2 * len(runs) >= groups:
            found[heads[matches]] = True
        found[heads[0]] |= likely[heads[0]] and len(values) - len(heads) > 1 and _agree(values[heads[0]], below.sum())
    return found


def _runs(
    values: Floats, candidates: Mask, certain: Mask, shortest: NDArray[np.uint8], progress: Progress
) -> NDArray[np.int32]:
    """How many claims each candidate adds up; 0 if it adds up none."""
    runs = np.zeros(len(values), dtype=np.int32)
    positions = np.flatnonzero(candidates)
    above = np.cumsum(values)[positions] - values[positions]
    totals, totals_sum = 0, 0.0
    # The claims' sum and number at the latest total of each level, the outermost first.
    marks = [(0.0, 0)]
    for start in range(0, len(positions), 5000):
        progress.check()
        part = positions[start : start + 5000]
        for at, value, before, sure in zip(
            part.tolist(),
            values[part].tolist(),
            above[start : start + 5000].tolist(),
            certain[part].tolist(),
            strict=True,
        ):
            claims_sum, claims = before - totals_sum, at - totals
            level = len(marks) - 1
            while level >= 0 and not (
                _agree(value, claims_sum - marks[level][0]) and claims - marks[level][1] >= shortest[at]
            ):
                level -= 1
            if level >= 0:
                runs[at] = claims - marks[level][1]
            if level >= 0 or sure:
                totals, totals_sum = totals + 1, totals_sum + value
                marks = _with_mark(marks, level, (claims_sum, claims))
    return runs


def _with_mark(marks: list[tuple[float, int]], level: int, mark: tuple[float, int]) -> list[tuple[float, int]]:
    """A total closes the groups inside it. The top of the file and the latest marks are kept."""
    kept = marks if level < 0 else marks[: level + 1]
    return [kept[0], *kept[1:][-60:], mark]
