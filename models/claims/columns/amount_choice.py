"""Chooses the column that holds the claims' cost, from the headings and from how the columns add up."""

import re
from collections.abc import Sequence
from itertools import combinations

import numpy as np

from ...core.notices import Notice, Refusal
from ...core.text import tr
from ..choices import listed, offers
from ..findings import Findings
from .layout import Layout
from .profiles import Profile
from .vocabulary import AMOUNT, SIDE_AMOUNT, TIME, Meaning

Terms = tuple[tuple[int, int], ...]  # an amount as a sum of columns: each one's position and sign

_NOT_MONEY = Meaning.OTHER_NUMBER | Meaning.IDENTIFIER | Meaning.CENSORED | Meaning.CURRENCY
_MOST_SUMMED_COLUMNS, _SUMMED_ROWS = 24, 80
_MOST_FAULTY_ROWS = 0.1


def terms_of(formula: str, layout: Layout) -> Terms | None:
    """The columns and signs of an amount written as one name, or as in Paid + Reserve - Recoveries.

    A name may itself hold these signs. None if a name is no column's.
    """
    if (position := layout.position_of(formula)) is not None:
        return ((position, 1),)
    for sign in reversed(list(re.finditer("[-+−–]", formula))):
        last = layout.position_of(formula[sign.end() :])
        if last is not None and (before := terms_of(formula[: sign.start()], layout)):
            return (*before, (last, 1 if sign[0] == "+" else -1))
    return None


def formula_of(terms: Terms, names: Sequence[str]) -> str:
    """The amount as the analyst would type it, such as Paid + Reserve - Recoveries."""
    return names[terms[0][0]] + "".join(f" {'+' if sign > 0 else '-'} {names[at]}" for at, sign in terms[1:])


def guess_amount(columns: Sequence[Profile], findings: Findings) -> list[Terms]:
    """The credible readings of the amount, the likeliest first. Several make a question."""
    numeric = [column for column in columns if column.kind == "number"]
    money, credible = _money(columns), amount_candidates(columns)
    if not credible and (named := [column for column in columns if column.meaning == Meaning.COST]):
        return [((named[0].position, 1),)]  # to be refused for what it holds
    if not credible and not numeric:
        message = tr(
            "No column holds claim amounts (found: {found}): "
            "check the separator and the header row, or name the column.",
            found=listed(columns[0].layout.names if columns else ()),
        )
        raise Refusal(message, "data.amount")
    if not credible:
        names = [column.name for column in numeric]
        message = tr("No column is clearly the amount: name one of {known}.", known=listed(names))
        raise Refusal(message, "data.amount", offers(names, "data.amount"))
    readings: list[Terms] = [((column.position, 1),) for column in credible]
    if not any(column.says(Meaning.INCURRED) for column in credible):
        readings = [*_incurred_from_parts(credible, money), *readings]
    if len(readings) > 1:
        return readings
    (chosen,) = credible
    others = [column.name for column in (money if chosen.says(AMOUNT) else numeric) if column is not chosen]
    if chosen.says(Meaning.RESERVE | Meaning.RECOVERY) or (chosen.says(SIDE_AMOUNT) and others):
        message = tr("The amounts are taken from “{name}”, which may be only a part of the cost.", name=chosen.name)
        findings.notices.append(
            Notice("amount_guessed", message, remedies=offers([chosen.name, *others], "data.amount"))
        )
    elif others:
        message = tr("The amounts are taken from “{name}”, not from {others}.", name=chosen.name, others=listed(others))
        findings.notices.append(Notice("amount_guessed", message, warning=False))
    return readings


def _money(columns: Sequence[Profile]) -> list[Profile]:
    """The columns that neither their heading nor their values show to be something other than amounts."""
    lone = sum(column.kind == "number" for column in columns) == 1
    found = []
    for column in columns:
        named = column.says(AMOUNT | SIDE_AMOUNT)
        if column.says(_NOT_MONEY) or (column.says(TIME) and (not named or column.holds_dates)):
            continue
        # A sparse column may be blank throughout the sample, and a badly written one may look like text.
        mostly_digits = 2 * sum(text[:1].isdigit() for text in column.texts) > len(column.texts)
        unwritten = (column.kind == "blank" or column.has_errors_only) and not column.says(TIME)
        if named:
            if column.kind == "number" or (column.kind == "text" and mostly_digits) or unwritten:
                found.append(column)
        elif column.kind == "number" and (lone or not column.counts_rows):
            found.append(column)
    return found


def amount_candidates(columns: Sequence[Profile]) -> list[Profile]:
    """The columns that could hold the claims' whole cost, narrowed as far as headings and values allow."""
    money = _money(columns)
    main = [column for column in money if not column.says(SIDE_AMOUNT)]
    named = [column for column in main if column.says(AMOUNT) or column.meaning == Meaning.TOTAL]
    if not any(column.says(AMOUNT) for column in named):
        named = []
    sums = _sums(money)
    parts = {part for column in main for part in sums.get(column, ())}
    if tops := [column for column in main if column in sums and column not in parts]:
        rivals = [column for column in named if column not in parts and column not in tops]
        return _without_paid([*tops, *(rival for rival in rivals if _rivals_a_sum(rival, tops))])
    if len(named := _without_paid(named)) == 1:
        return [*named, *(other for other in money if other not in named and _outweighs(other, named[0]))]
    if named:
        return named
    vague = [column for column in main if column.says(Meaning.VALUE | Meaning.TOTAL | Meaning.CLAIM)]
    # "Claim" alone is as often an id.
    if len(vague) == 1 and vague[0].meaning & ~(Meaning.CLAIM | Meaning.OCCURRENCE):
        return vague
    if main:
        # Against a heading that names an amount, an unknown one needs to look like money, and to be larger.
        sides = [side for side in money if side not in main]
        return [*main, *(side for side in sides if not any(c.looks_like_money and c.size > side.size for c in main))]
    return money or [c for c in columns if c.kind == "number" and c.says(AMOUNT) and not c.says(Meaning.DAY)]


def _rivals_a_sum(column: Profile, sums: Sequence[Profile]) -> bool:
    return column.says(Meaning.INCURRED) or all(column.size > total.size for total in sums)


def _without_paid(columns: list[Profile]) -> list[Profile]:
    """What is paid is no rival to an incurred amount that is at least as large, claim by claim."""

    def is_part(paid: Profile, whole: Profile) -> bool:
        if not paid.says(Meaning.PAID) or whole.says(Meaning.PAID) or not whole.says(Meaning.INCURRED | Meaning.TOTAL):
            return False
        both = ~np.isnan(paid.numbers + whole.numbers)
        above = np.abs(paid.numbers[both]) > np.abs(whole.numbers[both])
        return len(above) > 2 and whole.size >= paid.size and above.mean() <= _MOST_FAULTY_ROWS

    return [column for column in columns if not any(is_part(column, other) for other in columns)]


def _outweighs(other: Profile, named: Profile) -> bool:
    """Whether the values of another column make it credible beside the only one that is named as an amount."""
    if not other.looks_like_money or other.says(Meaning.RESERVE | Meaning.RECOVERY | Meaning.PAID):
        return False
    if not named.looks_like_money and named.size < 0.1 * other.size:
        return True
    in_doubt = named.says(Meaning.UNKNOWN | Meaning.PAID) or other.says(Meaning.EXPENSE | Meaning.TOTAL | Meaning.CLAIM)
    return in_doubt and other.size > named.size


def _sums(money: Sequence[Profile]) -> dict[Profile, set[Profile]]:
    """The columns that are, row by row, the sum of two or three others, perhaps less recoveries, with those parts."""
    columns = [column for column in money if column.size][:_MOST_SUMMED_COLUMNS]
    if len(columns) < 3:
        return {}
    table = np.nan_to_num([column.numbers for column in columns])
    filled = np.count_nonzero(table, axis=0)
    # The fullest rows tell most: where the reserve is zero, the paid equals the incurred.
    table = table[:, np.argsort(-filled, kind="stable")[: min(_SUMMED_ROWS, np.count_nonzero(filled))]]
    tolerance = np.minimum(0.0151 if (table % 1).any() else 1.01, 2e-3 * np.abs(table))
    found: dict[Profile, set[Profile]] = {}
    for count in (2, 3):
        for group in combinations(range(len(columns)), count):
            parts = table[list(group)]
            if np.count_nonzero(np.count_nonzero(parts, axis=0) > 1) < 2:
                continue
            less = np.array([-1 if columns[at].says(Meaning.RECOVERY) else 1 for at in group])
            for total in (parts.sum(axis=0), less @ parts)[: 1 + (less < 0).any()]:
                faulty = (np.abs(table - total) > tolerance).mean(axis=1)
                for at in np.flatnonzero(faulty <= _MOST_FAULTY_ROWS).tolist():
                    # A column that merely equals one part, the others being mostly zero, is no sum.
                    if at not in group and (np.abs(parts - table[at]) > tolerance[at]).sum(axis=1).min() > max(
                        1, faulty[at] * len(total)
                    ):
                        found.setdefault(columns[at], set()).update(columns[part] for part in group)
    # Gross = net + recoveries also reads net = gross − recoveries: the larger is the sum.
    return {
        total: {part for part in parts if total not in found.get(part, ()) or part.size < total.size}
        for total, parts in found.items()
    }


def usual_sums(columns: Sequence[Profile]) -> list[Terms]:
    """The sums to offer beside the columns: with reserves, with expenses, and less recoveries."""
    money, credible = _money(columns), amount_candidates(columns)[:1]
    if not credible or credible[0].says(SIDE_AMOUNT):
        return []
    gross = next(iter(_incurred_from_parts(credible, money)), ((credible[0].position, 1),))
    expenses = tuple((column.position, 1) for column in _outermost(money, Meaning.EXPENSE, Meaning.RECOVERY))
    recoveries = _less_recoveries(money, credible[0])
    return [gross, gross + recoveries, gross + expenses, gross + expenses + recoveries]


def _incurred_from_parts(credible: Sequence[Profile], money: Sequence[Profile]) -> list[Terms]:
    """Paid plus reserve, and the same less recoveries, for a file that has these and no incurred amount."""
    reserves = _outermost(money, Meaning.RESERVE, Meaning.RECOVERY | Meaning.EXPENSE)
    if not reserves or not all(column.says(Meaning.PAID) and column not in reserves for column in credible):
        return []
    gross = tuple((column.position, 1) for column in (credible[0], *reserves))
    return list(dict.fromkeys((gross, gross + _less_recoveries(money, credible[0]))))


def _outermost(money: Sequence[Profile], meaning: Meaning, unless: Meaning) -> list[Profile]:
    """The columns of one kind, or only their total where they have one."""
    found = [column for column in money if column.says(meaning) and not column.says(unless)]
    return [column for column in found if column.says(Meaning.TOTAL)][:1] or found


def _less_recoveries(money: Sequence[Profile], cost: Profile) -> Terms:
    """Some ledgers write recoveries as negative amounts, which are then added."""
    return tuple(
        (column.position, 1 if np.nansum(column.numbers) * np.nansum(cost.numbers) < 0 else -1)
        for column in _outermost(money, Meaning.RECOVERY, Meaning.NONE)
    )
