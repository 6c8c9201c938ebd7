"""A comparison, and the tables that hold them."""

import math
import tempfile
from dataclasses import dataclass
from pathlib import Path

from models import run_study


@dataclass(frozen=True)
class Row:
    """`reference` is text where it was printed, so as to keep its digits. Without a `tolerance` nothing is claimed."""

    label: str
    reference: float | str
    found: float
    tolerance: float | None

    @property
    def difference(self):
        return self.found / float(str(self.reference).replace(",", "")) - 1

    @property
    def holds(self):
        return self.tolerance is None or abs(self.difference) <= self.tolerance

    def cells(self):
        """Rounded a little below the tolerance, where machines agree."""
        if self.tolerance is None:
            return self.label, self.reference, _number(self.found, 2), f"× {1 + self.difference:.1f}", "none"
        digits = min(math.ceil(-math.log10(self.tolerance)) + 2, 8)
        reference = self.reference if isinstance(self.reference, str) else _number(self.reference, digits)
        floor = self.tolerance / 10
        difference = f"< {_share(floor)}" if abs(self.difference) < floor else _share(self.difference)
        return self.label, reference, _number(self.found, digits), difference, _share(self.tolerance)


@dataclass(frozen=True)
class Table:
    title: str
    about: str
    source: str
    rows: list[Row]

    def lines(self):
        header = ("Figure", self.source, "Lundberg", "Difference", "Tolerance")
        cells = [header, ("---", *["---:"] * 4), *(row.cells() for row in self.rows)]
        return [f"### {self.title}", "", self.about, "", *(f"| {' | '.join(line)} |" for line in cells), ""]


def _number(value, digits):
    return f"{value:,.0f}" if abs(value) >= 10 ** (digits - 1) else f"{value:#,.{digits}g}"


def _share(share):
    return f"{100 * share:.2g}%" if abs(share) >= 0.99e-3 else f"{share:.0e}".replace("e-0", "e-")


def figures(name, **options):
    """The results of a study of one section."""
    return run_study({name: options})[name]


def figures_on(amounts, name, truncation=0.0, **options):
    """The same, on a claims file that holds these amounts."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "claims.csv")
        path.write_text("amount\n" + "\n".join(map(repr, amounts.tolist())), encoding="utf-8")
        return run_study({"data": {"file": str(path), "decimal": ".", "truncation": truncation}, name: options})[name]
