"""Ledgers written in random conventions must read back as the same amounts, dates and covers."""

import csv
import io
import random
from datetime import date, timedelta

import numpy as np
import pytest

from models.claims.files import delimited
from models.claims.files.cells import representatives
from models.claims.files.formats import UNICODE
from tests.models.claims.helpers import amounts, dates

FRENCH = ["janv.", "févr.", "mars", "avr.", "mai", "juin", "juil.", "août", "sept.", "oct.", "nov.", "déc."]
ENGLISH = ["Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec"]
DATE_WRITERS = [
    lambda day: day.isoformat(),
    lambda day: f"{day}T08:30:00Z",
    lambda day: f"{day:%Y/%m/%d} 23:59",
    lambda day: f"{day:%d/%m/%Y}",
    lambda day: f"{day:%d/%m/%y}",
    lambda day: f"{day.day}.{day.month}.{day.year}",
    lambda day: f"{day.month}/{day.day}/{day.year} 1:05:00 PM",
    lambda day: f"{day:%Y%m%d}",
    lambda day: f"{day:%d%m%Y}",
    lambda day: f"{day.day:02}{ENGLISH[day.month - 1].upper()}{day.year}",
    lambda day: f"{ENGLISH[day.month - 1]} {day.day}, {day.year}",
    lambda day: f"{day.day} {FRENCH[day.month - 1]} {day.year}",
    lambda day: str((day - date(1899, 12, 30)).days),
]
MARKS = [(".", ""), (".", ","), (".", "'"), (".", " "), (",", ""), (",", "."), (",", " "), (",", "\u00a0")]
HEADERS = [
    ("date", "cover", "amount"),
    (" Date de survenance", "Garantie ", "Coût"),
    ("LOSS_DATE", "LOB", "PaidAmount"),
]
COVERS = ["Dégâts des eaux", "Vol", "Fire, other", 'Pipe 3"']


def write_amount(cents, marks, currency, negative):
    text = currency.format(f"{abs(cents) // 100:,}".replace(",", marks[1]) + f"{marks[0]}{abs(cents) % 100:02}")
    return negative.format(text) if cents < 0 else text


@pytest.mark.parametrize("seed", range(150))
def test_a_ledger_in_random_conventions_reads_back(read, monkeypatch, seed):
    draw = random.Random(seed)
    monkeypatch.setattr(delimited, "CHUNK", draw.choice([700, 1 << 19]))
    covers = COVERS[: draw.randint(2, 4)]
    rows = [
        (
            date(2015, 1, 1) + timedelta(draw.randrange(2500)),
            draw.choice(covers),
            (1 + int(draw.lognormvariate(11, 2.5))) * draw.choices([1, -1, 0], [20, 1, 1])[0],
        )
        for _ in range(draw.randint(40, 70))
    ]
    write_date, separator = draw.choice(DATE_WRITERS), draw.choice(",;\t|")
    style = draw.choice(MARKS), draw.choice(["{}", "{} €", "${}", "CHF {}"]), draw.choice(["-{}", "({})", "{}-"])
    order = draw.sample(range(3), 3)
    table = [draw.choice(HEADERS)]
    for day, cover, cents in rows:
        table += [(write_date(day), cover, write_amount(cents, *style))] + [("", "", "")] * (draw.random() < 0.03)
    if draw.random() < 0.4:
        table.append(("Total", "", write_amount(sum(cents for _, _, cents in rows), *style)))
    titles = draw.choice([[], [["Claims listing"], []], [["Extract of", "31/12/2022"], ["Motor"], []]])
    text, end = io.StringIO(), draw.choice(["\n", "\r\n", "\r"])
    if draw.random() < 0.2:
        text.write(f"sep={separator}{end}")
    quoting = draw.choice([csv.QUOTE_MINIMAL, csv.QUOTE_ALL])
    writer = csv.writer(text, delimiter=separator, lineterminator=end, quoting=quoting)
    writer.writerows([*titles, *([row[at] for at in order] for row in table)])

    result = read(text.getvalue().encode(draw.choice(["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252"])))

    claims = [row for row in rows if row[2] > 0]
    assert amounts(result) == [float(f"{cents // 100}.{cents % 100:02}") for _, _, cents in claims]
    assert dates(result) == [day.isoformat() for day, _, _ in claims]
    assert [result.claims.segment_names[at] for at in result.claims.segments] == [cover for _, cover, _ in claims]
    assert result.skipped == len(rows) - len(claims) + (table[-1][0] == "Total")
    assert sum(result.rows.values()) == text.getvalue().count(end)


def test_amounts_equal_pythons_float_to_the_last_bit(read):
    generator = np.random.default_rng(0)
    values = generator.lognormal(3, 8, 1500).tolist()
    texts = [*map(repr, values), *(f"{value + 1:.{at % 18}f}" for at, value in enumerate(values)), "1.5E+06", ".25"]
    assert amounts(read(["amount", *texts], skip_totals=False)) == [float(text) for text in texts]


@pytest.mark.parametrize("seed", range(60))
def test_rows_split_as_the_csv_module_splits_them_wherever_a_chunk_ends(monkeypatch, seed):
    draw = random.Random(seed)
    monkeypatch.setattr(delimited, "CHUNK", draw.randint(3, 60))
    pieces = ["a", "é1", " ", ",", ",", "\n", ',"x,y",', ',"",'] + ['"', ',"two\nlines",', '""'] * (seed % 2)
    text = "".join(draw.choices(pieces, k=150)) + "\n"
    expected = [
        [cell.strip(" ") for cell in row] or [""] for row in csv.reader(io.StringIO(text), skipinitialspace=True)
    ]
    blocks = delimited.read_blocks(io.StringIO(text), UNICODE, ",", True, "name")
    assert [block.row(at) for block in blocks for at in range(len(block))] == expected


def test_rows_share_a_representative_exactly_when_equal():
    generator = np.random.default_rng(1)
    keys = [generator.integers(150, size=30_000).astype(np.uint64) for _ in range(2)]
    found = representatives(keys)
    assert all((key[found] == key).all() for key in keys)
    assert len(set(found.tolist())) == len(set(zip(*keys, strict=True)))
