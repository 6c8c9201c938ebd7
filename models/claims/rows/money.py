"""The currency and the unit of the amounts: as typed, or as the cells, a column, the heading or a title give them."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ...core.arrays import code_counts
from ...core.notices import Notice, Refusal, Remedy
from ...core.text import tr
from ..choices import MOST_BUTTONS, listed
from ..columns.currencies import currency_name, may_stand_for, stated_currency, stated_unit
from ..findings import Findings
from ..options import UNITS, DataOptions
from ..words import shortened
from .account import Fate, Fates, set_aside


@dataclass(frozen=True, eq=False)
class CurrencyColumn:
    """A column that names the currency of each row."""

    name: str
    currencies: Sequence[str]
    codes: NDArray[np.int16]  # each row's position among them


def find_unit(
    headings: Sequence[str], titles: Sequence[str], scaled: bool, options: DataOptions, findings: Findings
) -> int:
    """What an amount of 1 stands for: 1, 1,000 or 1,000,000, as typed or as a heading or a title says.

    `scaled` means that every amount has a k or an M of its own, which leaves a heading nothing to add.
    """
    stated = next(((unit, text) for text in (*headings, *titles) if (unit := stated_unit(text))), None)
    unit = findings.settings["unit"] = options.unit or (stated[0] if stated and not scaled else "ones")
    if options.unit is None and stated and not scaled:
        text = shortened(stated[1])
        message, label = (
            (
                tr("“{text}” says that the amounts are in thousands: so is every amount typed or shown.", text=text),
                tr("They are thousands"),
            )
            if unit == "thousands"
            else (
                tr("“{text}” says that the amounts are in millions: so is every amount typed or shown.", text=text),
                tr("They are millions"),
            )
        )
        remedies = (Remedy(label, {"data.unit": unit}), Remedy(tr("They are units"), {"data.unit": "ones"}))
        findings.notices.append(Notice("amounts_in_thousands", message, remedies=remedies))
    return UNITS[unit]


def find_currency(
    headings: Sequence[str],
    titles: Sequence[str],
    columns: Sequence[CurrencyColumn],
    fates: Fates,
    counted: NDArray[np.bool_],
    options: DataOptions,
    findings: Findings,
) -> None:
    """Settle the currency where the amounts' signs have not, and set aside the rows of any but that typed."""
    headed = stated_currency(" ".join(headings))
    found, mixed = [headed], False
    for column in columns:
        counts = code_counts(column.codes[counted], len(column.currencies))
        names = [currency_name(name) for name in column.currencies]
        present = list(dict.fromkeys(names[at] for at in np.argsort(-counts).tolist() if counts[at] and names[at]))
        if len(present) == 1:
            found.append(present[0])
        elif present and headed:
            message = tr(
                "The column “{name}” names several currencies ({found}); the amounts are taken to be converted "
                "to {currency}, as their heading says.",
                name=column.name,
                found=listed(present),
                currency=headed,
            )
            findings.notices.append(Notice("several_currencies", message, warning=False))
        elif present and not mixed:
            mixed = True
            findings.choices["currency"] = tuple(present)
            _keep_one(column, names, present, fates, options, findings)
    currency = next(filter(None, (*found, stated_currency(" ; ".join(titles)))), None)
    if currency and not mixed:
        findings.settings.setdefault("currency", currency)


def _keep_one(
    column: CurrencyColumn, names: list[str], present: list[str], fates: Fates, options: DataOptions, findings: Findings
) -> None:
    remedies = tuple(Remedy(tr("Keep {name}", name=name), {"data.currency": name}) for name in present[:MOST_BUTTONS])
    if not options.currency:
        message = tr(
            "The column “{name}” names several currencies ({found}) and the amounts are not converted: "
            "convert them, or keep one currency.",
            name=column.name,
            found=listed(present),
        )
        findings.notices.append(Notice("several_currencies", message, remedies=remedies))
        return
    wanted = currency_name(options.currency)
    if not any(may_stand_for(name, wanted) for name in present):
        message = tr("No amount is in “{name}”: use one of {known}.", name=options.currency, known=listed(present))
        raise Refusal(message, "data.currency", remedies)
    others = [name for name in present if name != wanted and (wanted in present or not may_stand_for(name, wanted))]
    set_aside(fates, np.isin(names, others)[column.codes], Fate.OTHER_CURRENCY)
    message = tr(
        "The rows that the column “{name}” gives in {found} are left out.", name=column.name, found=listed(others)
    )
    findings.notices.append(Notice("several_currencies", message, warning=False))
