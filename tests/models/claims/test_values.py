"""Series and small tables get the decoding of claims files."""

import pytest

from models.claims.values import read_values
from models.core.notices import Refusal


def test_a_french_excel_file_of_results(tmp_path):
    path = tmp_path / "résultats.csv"
    path.write_bytes("Année;Résultat\r\n2019;1\u00a0200,5\r\n2020;-860,25\r\n2021;(15)\r\n".encode("cp1252"))
    table = read_values(path)
    assert table.headings == ("Année", "Résultat")
    assert table.series() == (1200.5, -860.25, -15)


def test_a_pasted_table_keeps_blanks_words_and_percentages():
    table = read_values("Year\tExposure\tShare\n2022\t1,200\t\n\n2023\tn/a\t42.5%\n")
    assert table.rows == ((2022, 1200, None), (2023, "n/a", 0.425))
    assert table.texts[1] == ("2023", "n/a", "42.5%")


@pytest.mark.parametrize(
    ("text", "decimal", "series"),
    [("1,234\n2,500", ",", (1.234, 2.5)), ("1.234\n2.5", ",", (1.234, 2.5)), ("1;2,5;4", ".", (1, 2.5, 4))],
)
def test_the_users_decimal_mark_settles_only_doubts(text, decimal, series):
    assert read_values(text, decimal).series() == series


@pytest.mark.parametrize("text", ["", "1.5\n2,5", "1.5\nabc\n3", "1\t5\n7\t3", "2019\t1.5\n2020\t\n2021\t4"])
def test_what_is_no_series(text):
    with pytest.raises(Refusal):
        read_values(text).series()
