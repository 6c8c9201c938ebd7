"""Turns messages and numbers into the words of one language and the marks of one locale."""

import math
import re
from dataclasses import dataclass
from datetime import date, timedelta
from numbers import Integral, Real
from string import Formatter

from .figures import Figure, Headline
from .text import Text, tr
from .translations import template_in

LANGUAGES = {"en": "English", "fr": "Français"}
MISSING = "–"
_EPOCH = date(1970, 1, 1)


@dataclass(frozen=True)
class Wording:
    language: str = "en"
    decimal: str = "."
    group: str = ","

    @classmethod
    def usual(cls, language: str) -> "Wording":
        return cls("fr", ",", "\u00a0") if language == "fr" else cls()

    @property
    def list_mark(self) -> str:
        return "; " if self.decimal == "," else ", "

    def __call__(self, value: object, kind: str = "") -> str:
        """Anything that can stand in a message or a table cell, as text."""
        if value is None:
            return MISSING
        if isinstance(value, Text):
            return self._sentence(value)
        if isinstance(value, Figure):
            return self.number(value.value, value.kind, value.error)
        if isinstance(value, Headline):
            return self.number(value.value, value.kind)
        if isinstance(value, bool):
            return self(tr("yes") if value else tr("no"))
        if isinstance(value, Real):
            return self.number(float(value), kind or ("plain" if isinstance(value, Integral) else "number"))
        if isinstance(value, tuple | list):
            return self.list_mark.join(self(item, kind) for item in value)
        return str(value)

    def _sentence(self, text: Text) -> str:
        template = template_in(self.language, text)
        values = dict(text.values)
        return "".join(
            literal + ("" if name is None else self(values[name], kind or ""))
            for literal, name, kind, _ in Formatter().parse(template)
        )

    def number(self, value: float, kind: str = "number", error: float | None = None) -> str:
        if math.isnan(value):
            return MISSING
        if math.isinf(value):
            return "∞" if value > 0 else "−∞"
        if kind == "date":
            return (_EPOCH + timedelta(days=math.floor(value))).isoformat()
        if kind == "odds":
            return self(tr("1 in {n}", n=self._digits(1 / value, 2, round_units=True))) if value > 0 else MISSING
        if kind == "short" and 1e6 <= abs(value) < 1e15:
            unit = 1e9 if abs(value) >= 1e9 else 1e6
            scaled = self.number(value / unit, "amount", error and error / unit)
            return self(tr("{n}\u00a0bn", n=scaled) if unit == 1e9 else tr("{n}\u00a0M", n=scaled))
        deserved = _deserved_digits(value, error)
        if kind == "percent" or (kind == "probability" and (abs(value) >= 1e-4 or value == 0)):
            digits = deserved or (7 if kind == "percent" else _digits_short_of_one(value))
            return self._digits(100 * value, digits) + ("\u00a0%" if self.language == "fr" else "%")
        if deserved:
            return self._digits(value, deserved, round_units=True)
        if kind == "score" and abs(value) < 1e15:
            return self._localised(f"{value:,.2f}")
        if kind == "plain":
            return self.typed(value)
        return self._digits(value, {"precise": 8, "probability": 3}.get(kind, 4))

    def typed(self, value: float) -> str:
        """Every digit and no thousands mark: what a field or a spreadsheet reads back."""
        return f"{value:.15g}".replace(".", self.decimal)

    def read_number(self, text: str) -> float:
        """Read `1e6`, `1 000 000` or the locale's marks; raise ValueError for anything doubtful."""
        text = re.sub(r"(?<=\d)(?:[^\S\t]|['’])(?=\d{3}(?!\d))", "", text.strip()).replace("−", "-")
        other = "," if self.decimal == "." else "."
        grouped = rf"[-+]?[1-9]\d{{0,2}}({re.escape(other)}\d{{3}})+({re.escape(self.decimal)}\d*)?"
        if other == self.group and re.fullmatch(grouped, text):
            text = text.replace(other, "")
        elif other == "," and other in text:
            raise ValueError(text)
        value = float(text.replace(",", "."))
        if not math.isfinite(value):
            raise ValueError(text)
        return value

    def read_numbers(self, text: str) -> list[float]:
        """Read a list split by semicolons, tabs or lines, or by commas or spaces that cannot be part of a number."""
        numbers = []
        for item in filter(str.strip, re.split(r"[;\t\r\n]|,\s", text)):
            try:
                numbers.append(self.read_number(item))
            except ValueError:
                numbers += map(
                    self.read_number, item.split() if self.decimal == "," else item.replace(",", " ").split()
                )
        return numbers

    def _digits(self, value: float, digits: int, round_units: bool = False) -> str:
        if value == 0:
            return "0"
        exponent = math.floor(math.log10(abs(value)))
        if not -4 <= exponent < 15:
            mantissa, power = f"{value:.{digits - 1}e}".split("e")
            return self._localised(f"{_trimmed(mantissa)}e{int(power)}")
        decimals = digits - 1 - exponent
        rounded = round(value, decimals) if round_units else value
        return self._localised(_trimmed(f"{rounded:,.{max(decimals, 0)}f}"))

    def _localised(self, english: str) -> str:
        return english.translate({ord(","): self.group, ord("."): self.decimal})


def _trimmed(number: str) -> str:
    return number.rstrip("0").rstrip(".") if "." in number else number


def _deserved_digits(value: float, error: float | None) -> int | None:
    """Significant digits down to the error's first, and never fewer than two."""
    if error is None or math.isnan(error) or error <= 0 or value == 0:
        return None
    if math.isinf(error):
        return 2
    return min(8, max(2, math.floor(math.log10(abs(value))) - math.floor(math.log10(error)) + 1))


def _digits_short_of_one(probability: float) -> int:
    """Enough digits that 0.99996 is not shown as 100%."""
    return min(12, 2 + math.ceil(-math.log10(1 - probability))) if 0.9 < probability < 1 else 3


ENGLISH = Wording()
