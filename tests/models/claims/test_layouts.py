"""One set of claims, written in random combinations of the layouts of real loss runs, must read back the same."""

import csv
import gzip
import io
import random
from datetime import date, timedelta
from decimal import Decimal
from itertools import groupby

import pytest

from models.core.notices import Refusal
from tests.models.claims.helpers import amounts, edits, warnings
from tests.models.claims.writers import archive, fixed_width, web_page, xlsx, xml_spreadsheet

KEYS = "id loss year report closed valued cover amount paid reserve incurred to_date expense recovery total count mean"
LANGUAGES = [
    "Claim No|Date of Loss|Accident Year|Date Reported|Date Closed|As At|Cover|Amount|Paid|O/S|Incurred|Paid to Date"
    "|Expense Amount|Recovery Amount|Total|Number of claims|Average claim",
    "N° sinistre|Date de survenance|Exercice|Date de déclaration|Date de clôture|Date d'arrêté|Garantie|Montant|Réglé"
    "|PSAP|Charge|Réglé à date|Montant des frais|Montant recours|Total général|Nombre de sinistres|Coût moyen",
    "Schadennummer|Schadendatum|Schadenjahr|Meldedatum|Abschlussdatum|Stichtag|Sparte|Schadenhöhe|Zahlungen"
    "|Rückstellung|Gesamtaufwand|Bezahlt bis dato|Kostenbetrag|Regressbetrag|Summe|Anzahl Schäden|Durchschnitt",
    "Nº siniestro|Fecha de ocurrencia|Año|Fecha de aviso|Fecha de cierre|Fecha de corte|Ramo|Importe|Pagado|Reserva"
    "|Incurrido|Pagado a la fecha|Importe gastos|Importe recobro|Total|Número de siniestros|Promedio",
    "Numero sinistro|Data accadimento|Anno|Data denuncia|Data chiusura|Data valutazione|Garanzia|Importo|Pagato"
    "|Riserva|Costo totale|Pagato ad oggi|Importo spese|Importo recuperi|Totale|Numero di sinistri|Media",
    "Schadenummer|Schadedatum|Schadejaar|Melddatum|Sluitdatum|Peildatum|Dekking|Schadebedrag|Betaald|Reserve"
    "|Schadelast|Betaald tot heden|Kosten|Verhaalbedrag|Totaal|Aantal schades|Gemiddelde",
]
MONEY = [
    ("amount",),
    ("amount", "recovery"),
    ("to_date", "expense"),
    ("paid", "reserve", "incurred"),
    ("paid", "reserve", "total"),
    ("paid", "reserve"),
    ("paid", "incurred", "expense"),
]
YEARS = [str, "AY{}".format, "FY {}".format, lambda year: f"{year}/{(year + 1) % 100:02}", lambda y: f"{y}-{y + 1}"]
FORMATS = ("csv", "fixed", "web", "xml", "xlsx", "sheets", "gzip", "files")


def the_claims():
    draw = random.Random(0)
    days = sorted(date(2009, 1, 1) + timedelta(draw.randrange(1826)) for _ in range(40))
    return [(day, draw.choice(["Motor", "Water damage"]), 5000 + int(draw.lognormvariate(12, 1.3))) for day in days]


CLAIMS = the_claims()


def ledger_rows(draw, repeats):
    """Each row as a mapping from column to value, with amounts in cents."""
    rows = []
    for number, (day, cover, cents) in enumerate(CLAIMS):
        report = day + timedelta(draw.randrange(1, 400))
        shared = {"id": f"K{number}", "loss": day, "year": day.year, "cover": cover, "report": report}
        shared["closed"] = report + timedelta(draw.randrange(900))
        part = cents * draw.randrange(10, 90) // 100
        stages = {"payments": [(part, 2018), (cents - part, 2018)], "valuations": [(cents, 2018), (part, 2017)]}
        for cost, year in stages.get(repeats, [(cents, 2018)]):
            paid = cost * draw.choice([30, 55, 100]) // 100
            row = shared | dict.fromkeys(("amount", "incurred", "total", "to_date"), cost)
            row |= {"paid": paid, "reserve": cost - paid, "expense": cost // 17, "recovery": cost // 9}
            rows += [row | {"valued": date(year, 12, 31)}] * (2 if repeats == "copies" else 1)
    return rows


def amount_writer(draw, stored):
    if stored:
        return lambda cents: cents / 100
    decimal, group = draw.choice([(".", ""), (".", ","), (",", ""), (",", " "), (",", ".")])
    money = draw.choice(["{}", "{}", "R {}", "{} EUR", "KES {}", "k"])

    def write(cents):
        if money == "k" and cents > 500_000:
            return f"{Decimal(cents) / 100_000:.5f} k€".replace(".", decimal)
        return money.replace("k", "{}").format(f"{cents // 100:,}".replace(",", group) + f"{decimal}{cents % 100:02}")

    return write


def loss_run(seed):
    """A file's content, and the options that a user would give."""
    draw = random.Random(seed)
    words = dict(zip(KEYS.split(), draw.choice(LANGUAGES).split("|"), strict=True))
    form, money = draw.choice(FORMATS), draw.choice(MONEY)
    repeats = draw.choice([None, None, None, "payments", "valuations", "copies"])
    others = draw.sample(["report", "closed", "valued"], draw.randint(0, 3))
    others += ["valued"] * (repeats == "valuations" and "valued" not in others)
    labels = ["id", *draw.sample([draw.choice(["loss", "year"]), "cover", *others], 2 + len(others))]
    write_amount = amount_writer(draw, form in ("xml", "xlsx", "sheets") and draw.random() < 0.7)
    write_year, day_format = draw.choice(YEARS), draw.choice(["%Y-%m-%d", "%d/%m/%Y", "%d %b %Y"])
    subtotals, footer = draw.choice([None, None, "above", "below"]), draw.random() < 0.4
    title = [["Loss run"], [""]] * (draw.random() < 0.4)
    header = [[words[key] for key in (*labels, *money)]]
    if len(money) > 1 and draw.random() < 0.3:
        upper = [*header[0][: len(labels)], words["amount"], *[""] * (len(money) - 1)]
        header = [upper, [""] * len(labels) + header[0][len(labels) :]]

    def cell(key, value):
        if key in money:
            return write_amount(value)
        return f"{value:{day_format}}" if isinstance(value, date) else write_year(value) if key == "year" else value

    def figures(label, rows, divisor=1):
        sums = (write_amount(sum(row[key] for row in rows) // divisor) for key in money)
        return [label, *[""] * (len(labels) - 1), *sums]

    def table(rows):
        lines = [*title, *header]
        for cover, found in groupby(sorted(rows, key=lambda row: row["cover"]), lambda row: row["cover"]):
            group = list(found)
            lines += [figures(cover, group)] * (subtotals == "above")
            lines += [[cell(key, row[key]) for key in (*labels, *money)] for row in group]
            lines += [figures(cover, group)] * (subtotals == "below")
        if footer:
            count = [words["count"], *[""] * (len(labels) - 1), *[str(len(rows))] * len(money)]
            lines += [figures(words["total"], rows), count, figures(words["mean"], rows, len(rows))]
        return lines

    def text(lines):
        written = io.StringIO()
        csv.writer(written, delimiter=separator).writerows(lines)
        return written.getvalue().encode()

    rows, separator = ledger_rows(draw, repeats), draw.choice(",;\t")
    halves = {f"Part {1 + late}": table([row for row in rows if (row["year"] > 2010) == late]) for late in (0, 1)}
    content = {
        "csv": lambda: text(table(rows)),
        "fixed": lambda: fixed_width(table(rows), range(len(labels), 20)),
        "web": lambda: web_page(table(rows)),
        "xml": lambda: xml_spreadsheet(halves),
        "xlsx": lambda: xlsx({"Notes": [["Prepared by the claims department"]], "Claims": table(rows)}),
        "sheets": lambda: xlsx(halves),
        "gzip": lambda: gzip.compress(text(table(rows))),
        "files": lambda: archive({f"{name}.csv": text(lines) for name, lines in halves.items()}),
    }[form]()
    return content, {"claim_id": words["id"]} if repeats and draw.random() < 0.5 else {}, money, repeats


@pytest.mark.parametrize("seed", range(60))
def test_any_layout_gives_the_same_claims_or_a_question(read, seed):
    content, options, money, repeats = loss_run(seed)
    try:
        result = read(content, **options)
        assert money != ("paid", "reserve")
    except Refusal as question:
        # Only paid and reserve without their sum leave a doubt, and the first answer is that sum.
        assert money == ("paid", "reserve") and question.key == "data.amount", str(question)
        options |= edits(question.remedies[0])
        result = read(content, **options)
    if repeats and "claim_id" not in options:
        (asked,) = (
            found for found in result.notices if found.warning and found.code in ("repeated_ids", "duplicate_rows")
        )
        assert edits(asked.remedies[0])["repeats"] == repeats
        result = read(content, **options, **edits(asked.remedies[0]))
    covers = [result.claims.segment_names[at] for at in result.claims.segments]
    found = zip(result.claims.calendar_years.tolist(), covers, amounts(result), strict=True)
    assert sorted(found) == sorted((day.year, cover, cents / 100) for day, cover, cents in CLAIMS)
    assert warnings(result) <= {"unlabelled_total", "rows_merged", "duplicate_rows"}
