"""Turns messages and numbers into the words of one language and the marks of one locale."""

import math
import re
from dataclasses import dataclass, replace
from datetime import date, timedelta
from numbers import Integral, Real
from string import Formatter

from .figures import Figure, Headline
from .text import Text, tr
from .translations import template_in

LANGUAGES = {"en": "English", "fr": "Français"}
MISSING = "–"
MONEY = ("amount", "short")  # the kinds of number that have a currency
_EPOCH = date(1970, 1, 1)
_MULTIPLES = {"k": 1e3, "m": 1e6, "mn": 1e6, "mio": 1e6, "b": 1e9, "bn": 1e9, "md": 1e9, "mds": 1e9}
_MULTIPLE = rf"(?<=[\d.,])[^\S\t\r\n]*({'|'.join(_MULTIPLES)})\b"
_SYMBOLS = {"EUR": "€", "GBP": "£"}  # those that stand for one currency only
_UNIT_NAMES = {1e3: tr("thousands"), 1e6: tr("millions"), 1e9: tr("billions")}


@dataclass(frozen=True)
class Wording:
    """Writes and reads messages and numbers in one language, with one locale's marks and one currency."""

    language: str = "en"
    decimal: str = "."
    group: str = ","
    currency: str = ""
    unit: float = 1.0  # what an amount of 1 stands for: 1000 where the file is in thousands
    bare: bool = False  # amounts go without their currency and unit, which a heading gives

    @classmethod
    def usual(cls, language: str) -> "Wording":
        """A language with its customary marks: 1,234.5 in English and 1 234,5 in French."""
        return cls("fr", ",", "\u00a0") if language == "fr" else cls()

    def in_money(self, currency: str | None, unit: float = 1.0) -> "Wording":
        """The same wording for amounts in this currency, of which an amount of 1 stands for `unit`."""
        name = (currency or "").strip()
        return replace(self, currency=_SYMBOLS.get(name.upper(), name), unit=unit)

    @property
    def money(self) -> str:
        """The currency and the unit, as they follow a number or head a column: €, k€, M DKK."""
        if self.unit == 1:
            return self.currency
        named = {1e3: "k", 1e6: "M", 1e9: self(tr("{n}\u00a0bn", n="")).strip()}
        return self._joined(named.get(self.unit, "×" + self._digits(self.unit, 8)), self.currency)

    def heading(self, title: object, kind: str) -> str:
        """The title of a column or an axis, with the currency if it holds amounts."""
        money = self.money
        if not self.currency and self.unit in _UNIT_NAMES:
            money = self(_UNIT_NAMES[self.unit])
        return f"{self(title)} ({money})".lstrip() if money and kind in MONEY else self(title)

    def cell(self, value: object, kind: str) -> str:
        """A value under the `heading` of that kind, which spares it the currency."""
        return (replace(self, bare=True) if kind in MONEY else self)(value, kind)

    @property
    def list_mark(self) -> str:
        """What parts the numbers of a list: a semicolon where the comma is the decimal mark."""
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
            items = [self(item, kind) for item in value]
            return (self.list_mark if re.search(r"\d", "".join(items)) else ", ").join(items)
        return str(value)

    def _sentence(self, text: Text) -> str:
        template = template_in(self.language, text)
        values = dict(text.values)
        return "".join(
            literal + ("" if name is None else self(values[name], kind or ""))
            for literal, name, kind, _ in Formatter().parse(template)
        )

    def number(self, value: float, kind: str = "number", error: float | None = None) -> str:
        """A number written as its `kind` asks, and to no more digits than its absolute `error` deserves."""
        if math.isnan(value):
            return MISSING
        if math.isinf(value):
            return "∞" if value > 0 else "−∞"
        if kind == "date":
            return (_EPOCH + timedelta(days=math.floor(value))).isoformat()
        if kind == "odds":
            return self(tr("1 in {n}", n=self._digits(1 / value, 2, round_units=True))) if value > 0 else MISSING
        if kind in MONEY and not self.bare and (self.currency or self.unit != 1):
            return self._with_money(replace(self, bare=True).number(value, kind, error))
        if kind == "short" and self.unit == 1 and 1e6 <= abs(value) < 1e15:
            unit = 1e9 if abs(value) >= 1e9 else 1e6
            scaled = self.number(value / unit, "number", error and error / unit)
            if error and scaled.lstrip("-").isdigit() and rounding_step(value, error) == unit / 10:
                scaled += f"{self.decimal}0"  # 18.0 M beside 21.8 M: the zero is known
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

    def _with_money(self, number: str) -> str:
        if self.language == "fr":
            if self.unit == 1 and number[-1].isalpha():
                return self._joined(number, self.currency)
            return f"{number}\u00a0{self.money}"
        unit = replace(self, currency="").money
        sign, digits = ("-", number[1:]) if number.startswith("-") else ("", number)
        gap = "\u00a0" if self.currency[-1:].isalpha() else ""
        start = f"{self.currency}{gap}{sign}" if gap else f"{sign}{self.currency}"
        return start + digits + (f"\u00a0{unit}" if unit else "")

    @staticmethod
    def _joined(multiple: str, currency: str) -> str:
        """A symbol touches its multiple, as in M€; a name stands apart."""
        return f"{multiple}\u00a0{currency}" if len(currency) > 1 else multiple + currency

    def typed(self, value: float) -> str:
        """Every digit and no thousands mark: what a field or a spreadsheet reads back."""
        return f"{value:.15g}".replace(".", self.decimal)

    def read_amount(self, text: str) -> float:
        """As `read_number`, with or without the currency. `5m` is five million of it, whatever the study's unit."""
        return self._read(self._without_currency(text), self.unit)

    def _without_currency(self, text: str) -> str:
        codes = [code for code, symbol in _SYMBOLS.items() if symbol == self.currency]
        names = [self.currency, *codes] if self.currency else ["€", "£", "$"]
        if self.unit not in (1, *_UNIT_NAMES):
            names.append(replace(self, currency="").money)
        return re.sub("|".join(map(re.escape, names)), "", text, flags=re.IGNORECASE)

    def read_number(self, text: str) -> float:
        """Read `1e6`, `250k`, `5 M`, `1 000 000` or the locale's marks; raise ValueError for anything doubtful."""
        return self._read(text, 1.0)

    def _read(self, text: str, unit: float) -> float:
        found = re.search(_MULTIPLE + r"\s*$", text, re.IGNORECASE)
        if found is None:
            return self._read_digits(text)
        value = self._read_digits(text[: found.start()]) * _MULTIPLES[found[1].lower()] / unit
        if not math.isfinite(value):
            raise ValueError(text)
        return float(f"{value:.15g}")

    def _read_digits(self, text: str) -> float:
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

    def read_numbers(self, text: str, amounts: bool = False) -> list[float]:
        """Read a list split by semicolons, tabs or lines, or by commas or spaces that cannot be part of a number."""
        numbers, read = [], self.read_amount if amounts else self.read_number
        text = re.sub(_MULTIPLE, r"\1", self._without_currency(text) if amounts else text, flags=re.IGNORECASE)
        for item in filter(str.strip, re.split(r"[;\t\r\n]|,\s", text)):
            try:
                numbers.append(read(item))
            except ValueError:
                numbers += map(read, item.split() if self.decimal == "," else item.replace(",", " ").split())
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


def rounding_step(value: float, error: float) -> float:
    """The worth of the last digit that is shown of a figure with this error; 0 if it is not rounded."""
    digits = _deserved_digits(value, error) if math.isfinite(value) else None
    return 10.0 ** (math.floor(math.log10(abs(value))) + 1 - digits) if digits else 0.0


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
