"""Reads amounts in any convention. Each cell shows what it can; the whole column then decides."""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from ...core.arrays import Floats
from ...core.notices import Notice, Refusal, Remedy
from ...core.text import tr
from ..files.cells import MERGED_COPY, STORED_NUMBER, Bytes, Cells, whole_numbers
from ..options import DataOptions
from ..words import cleaned, shortened
from .currencies import BILLION, LETTERS, MILLION, SIGNS, THOUSAND, currency_name, may_stand_for

BLANK_STYLE, TEXT_STYLE = 0, 1
_LARGEST = 1e100  # beyond it, squares and cubes overflow
_EXACT_DIGITS = 15
_THIN_EVIDENCE = 30
_OTHER_MARK = {",": ".", ".": ","}
_SCALES = ((BILLION, 9), (MILLION, 6), (THOUSAND, 3))
_SCALE = "|".join(pattern for pattern, _ in _SCALES)
# A scale follows the number, or comes before it with a currency: K12 is a reference.
_SCALE_AT = re.compile(
    rf"(?<=\|) ?({_SCALE})(?= ?(?:{SIGNS})|[^a-z]|$)|^[-+( ]*({_SCALE})(?= ?(?:{SIGNS}))", re.IGNORECASE
)
_PARTS = re.compile(r"([^0]*?)((?:\.|(?<![^-]),)?0(?:[0.,' ]*0)?(?:[.,]--?|\.)?)(?:[eE]([-+]?)(0{1,3}))?([^0]*)")
_SIGNS = str.maketrans("−–—‐‑’‘ʼ´`", "-----'''''")


@dataclass(frozen=True)
class Style:
    """What the spelling of a cell shows of its column's conventions."""

    kind: Literal["blank", "text", "number"] = "number"
    decimal: str = ""  # the decimal mark that it needs
    thousands: str = ""
    unsure: str = ""  # the mark in 1,234, which may be either
    currency: str = ""
    bracketed: bool = False
    scale: int = 0  # the power of ten of a k or an M


@dataclass(frozen=True)
class Spelling:
    """How to turn the digits of one shape into a number. An unsure mark counts as a thousands mark."""

    style: Style
    negative: bool = False
    decimals: int = 0
    exponent_digits: int = 0
    exponent_sign: str = ""


_TEXT = Spelling(Style("text"))


@lru_cache(maxsize=4096)
def amount_spelling(shape: str, leading_zero: bool = False) -> Spelling:
    """Parse a cell whose digits are all written as 0."""
    text = cleaned(shape).translate(_SIGNS)
    if not text or shape.startswith(MERGED_COPY):
        return Spelling(Style("blank"))
    # Spreadsheets write ="12" and '12 to keep a number as text.
    parts = _PARTS.fullmatch(re.sub(r"""^(?:="(.*)"|'(.*?)'?)$""", r"\1\2", text))
    if not parts:
        return _TEXT
    before, body, exponent_sign, exponent, after = parts.groups("")
    if body[0] == "." and before[-1:].isalpha():  # the point of Fr.12 belongs to the currency
        body = body[1:]
    signs, currency, scale = _affixes(f"{before}|{after}", has_marks=not body.isdigit())
    marks = _marks(body, sure=leading_zero or bool(exponent) or shape.startswith(STORED_NUMBER))
    if marks is None or signs not in ("|", "+|", "|+", "-|", "|-", "(|)"):
        return _TEXT
    style, decimals = marks
    if shape.startswith(STORED_NUMBER):
        style = Style()
    style = replace(style, currency=currency, bracketed="(" in signs, scale=scale)
    return Spelling(style, "-" in signs, decimals, len(exponent), exponent_sign)


def _affixes(text: str, has_marks: bool) -> tuple[str, str, int]:
    """Split what surrounds a number, which is written |, into the signs, the currency and the power of ten."""
    scale = 0
    if scaled := _SCALE_AT.search(text):
        group = scaled.lastindex or 0
        word, rest = scaled[group], text[scaled.end(group) :]
        scale = next(power for pattern, power in _SCALES if re.match(pattern, word + rest, re.IGNORECASE))
        text = text[: scaled.start(group)] + rest
    pattern = f"(?i:{SIGNS})"
    if has_marks or " |" in text or "| " in text:
        pattern = rf"(?<![^\W\d])(?:{LETTERS})(?![^\W\d]|\$)|{pattern}"
    currencies = set(map(currency_name, re.findall(pattern, text)))
    currency = max(currencies, key=lambda name: (len(name), name), default="")
    return re.sub(pattern, "", text).replace(" ", ""), currency, scale


def _marks(body: str, sure: bool) -> tuple[Style, int] | None:
    if not sure and (unsure := re.fullmatch(r"0{1,3}([.,])000", body)):
        return Style(unsure=unsure[1]), 0
    if plain := re.fullmatch(r"0*(?:([.,])(0*)-*)?", body):
        return Style(decimal=plain[1] or ""), len(plain[2] or "")
    # Groups of two are India's lakhs and crores.
    grouped = re.fullmatch(r"(?:0{1,3}([., '])(?:000\1)*|0{1,2}(,)(?:00,)+)000(?:([.,])(0*)-*)?", body)
    if not grouped or (thousands := grouped[1] or grouped[2]) == grouped[3]:
        return None
    decimal = grouped[3] or _OTHER_MARK.get(thousands, "")
    return Style(decimal=decimal, thousands=thousands), len(grouped[4] or "")


def _values(spelling: Spelling, digits: Bytes) -> Floats:
    """Exactly what float() gives for the same decimal text."""
    if len(digits) <= _EXACT_DIGITS and not spelling.exponent_digits:
        # Both operands are exact, so the one division rounds correctly.
        shift = spelling.style.scale - spelling.decimals
        values = whole_numbers(digits) * float(10**shift) if shift > 0 else whole_numbers(digits) / float(10**-shift)
    else:
        mantissa = len(digits) - spelling.exponent_digits
        marks = f".e{spelling.exponent_sign or '+'}0".encode()
        places = [mantissa - spelling.decimals, mantissa, mantissa, mantissa]
        text = np.insert(digits + np.uint8(ord("0")), places, np.frombuffer(marks, np.uint8)[:, None], axis=0)
        values = np.array([float(cell) for cell in np.ascontiguousarray(text.T).view(f"S{len(text)}").ravel().tolist()])
        values *= 10.0**spelling.style.scale
    return -values if spelling.negative else values


@dataclass(frozen=True)
class Conventions:
    """The decimal mark, thousands mark and currency that a column turned out to use; None where no cell shows it."""

    decimal: str | None
    thousands: str | None
    currency: str | None


class AmountReader:
    """Reads a column of amounts block by block, and keeps one example of each style."""

    def __init__(self) -> None:
        self.styles: dict[Style, int] = {Style("blank"): BLANK_STYLE, Style("text"): TEXT_STYLE}
        self._counts: Counter[Style] = Counter()
        self.examples: dict[Style, tuple[int, str]] = {}

    def read(self, cells: Cells, first_row: int) -> tuple[Floats, NDArray[np.uint16]]:
        """Each cell's value (NaN if it has none) and the number of its style."""
        values, styles = np.full(len(cells), np.nan), np.empty(len(cells), np.uint16)
        for shape, rows, digits in cells.with_plain_digits().shapes():
            spelling = amount_spelling(shape)
            groups = [(spelling, rows, digits)]
            if spelling.style.unsure and (zero := digits[0] == 0).any():  # 0,123 has no thousands
                groups = [(spelling, rows[~zero], digits[:, ~zero])] if not zero.all() else []
                groups.append((amount_spelling(shape, leading_zero=True), rows[zero], digits[:, zero]))
            for spelling, rows, digits in groups:
                styles[rows] = self.styles.setdefault(spelling.style, len(self.styles))
                if spelling.style.kind == "number":
                    values[rows] = _values(spelling, digits)
                    self._counts[spelling.style] += len(rows)
                    row = first_row + int(rows[0])
                    if spelling.style not in self.examples or row < self.examples[spelling.style][0]:
                        self.examples[spelling.style] = (row, shortened(cells.text(int(rows[0]))))
        absurd = np.abs(values) > _LARGEST
        values[absurd], styles[absurd] = np.nan, TEXT_STYLE
        return values, styles

    @property
    def currencies(self) -> tuple[str, ...]:
        """The currencies whose signs or codes the cells have shown so far."""
        return tuple(sorted({style.currency for style in self.examples} - {""}))

    def conventions(self, options: DataOptions) -> Conventions:
        """The column's marks and currency, as typed or as its cells show. Refused where they are mixed or unclear."""
        decimal = options.decimal or _OTHER_MARK.get(options.thousands or "") or self._decimal(options)
        used = [style.thousands or style.unsure for style in self.examples if style.decimal in ("", decimal)]
        thousands = next((mark for mark in used if mark and mark != decimal), None)
        return Conventions(
            decimal, thousands if options.thousands is None else options.thousands, self._currency(options)
        )

    def _example(self, **wanted: str) -> tuple[int, str] | None:
        ((name, value),) = wanted.items()
        return min((found for style, found in self.examples.items() if getattr(style, name) == value), default=None)

    def _decimal(self, options: DataOptions) -> str | None:
        point, comma = self._example(decimal="."), self._example(decimal=",")
        if point and comma:
            message = tr(
                "The amounts mix decimal marks, as in “{point}” (row {point_row}) and “{comma}” (row {comma_row}): "
                "correct the file, or set the decimal mark to skip the others.",
                point=point[1],
                point_row=point[0],
                comma=comma[1],
                comma_row=comma[0],
            )
            remedies = tuple(
                Remedy(tr("Keep amounts like {value}", value=found[1]), {"data.decimal": mark})
                for mark, found in ((".", point), (",", comma))
            )
            raise Refusal(message, "data.decimal", remedies)
        if point or comma:
            return "." if point else ","
        for mark in _OTHER_MARK:
            if unsure := self._example(unsure=mark):
                if options.thousands is not None and not self._example(unsure=_OTHER_MARK[mark]):
                    return mark
                raise _two_readings(*unsure, mark)
        return None

    def doubts(self, decimal: str | None) -> Iterator[Notice]:
        """A warning if very few cells are the reason that amounts such as 1,234 are read with three decimals.

        One mistyped cell must not divide a whole column by a thousand unnoticed.
        """
        unsure = sum(count for style, count in self._counts.items() if style.unsure == decimal)
        telling = sum(count for style, count in self._counts.items() if style.decimal == decimal)
        if decimal and unsure > _THIN_EVIDENCE * telling:
            example, evidence = self._example(unsure=decimal), self._example(decimal=decimal)
            assert example and evidence
            message = tr(
                "“{value}” is read with three decimals only because of a few amounts such as “{other}” (row {row}): "
                "confirm the decimal mark.",
                value=example[1],
                other=evidence[1],
                row=evidence[0],
            )
            yield Notice("doubtful_decimal", message, remedies=_two_readings(*example, decimal).remedies)

    def _currency(self, options: DataOptions) -> str | None:
        found = self.currencies
        if options.currency:
            if found and not any(may_stand_for(sign, currency_name(options.currency)) for sign in found):
                message = tr("No amount is in “{name}”: use one of {known}.", name=options.currency, known=found)
                raise Refusal(message, "data.currency")
            return currency_name(options.currency)
        if len(found) > 1:
            message = tr("The amounts are in several currencies ({found}): convert them, or keep one.", found=found)
            remedies = tuple(Remedy(tr("Keep {name}", name=name), {"data.currency": name}) for name in found[:4])
            raise Refusal(message, "data.currency", remedies)
        return found[0] if found else None

    def settle(
        self, values: Floats, styles: NDArray[np.uint16], decimal: str | None, options: DataOptions, unit: int = 1
    ) -> None:
        """Apply the column's conventions to `values`, in place. A cell that breaks them becomes NaN.

        A cell with a k or an M of its own is brought to the `unit` of the others.
        """
        divisors = np.ones(len(self.styles))
        for style, number in self.styles.items():
            thousands = style.thousands or (style.unsure if style.unsure != decimal else "")
            if style.decimal not in ("", decimal) or (thousands and options.thousands not in (None, thousands)):
                divisors[number] = np.nan
            elif style.unsure == decimal:
                divisors[number] = 1000
            if style.scale:
                divisors[number] *= unit
            if (style.bracketed and options.brackets_negative) != options.reverse_signs:
                divisors[number] *= -1
        if (divisors != 1).any():
            values /= divisors[styles]


def _two_readings(row: int, text: str, mark: str) -> Refusal:
    whole = int(re.sub("[^0-9]", "", text))
    message = tr(
        "“{value}” (row {row}) may have a thousands mark or three decimals, and no other amount tells which: "
        "choose the decimal mark.",
        value=text,
        row=row,
    )
    remedies = (
        Remedy(
            tr("{value} is {whole:plain} (thousands)", value=text, whole=whole), {"data.decimal": _OTHER_MARK[mark]}
        ),
        Remedy(tr("{value} is {part:plain} (decimals)", value=text, part=whole / 1000), {"data.decimal": mark}),
    )
    return Refusal(message, "data.decimal", remedies)
