"""Chooses among the sheets of a workbook or the files of an archive, and joins those that have the same columns."""

import re
from collections.abc import Callable, Hashable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from ...core.notices import Notice, Refusal, Remedy
from ...core.progress import Progress
from ...core.text import Text, tr
from ..choices import listed, offers, pick
from ..columns.amount_choice import amount_candidates, terms_of
from ..columns.currencies import stated_currency, stated_unit
from ..columns.date_choice import guess_date
from ..columns.layout import Layout, find_layout
from ..columns.profiles import Profile
from ..columns.roles import possible_ids
from ..findings import Findings
from ..options import ALL_SHEETS, DataOptions
from ..words import folded
from .cells import Block
from .limits import empty_file
from .table import SheetStart, Source

_MOST_SHARED_ROWS = 0.2
_LONGEST_SUMMARY = 100
_NOTES, _AMOUNTS, _NAMED_AMOUNT = range(3)


@dataclass(frozen=True, eq=False)
class Sheets:
    """The tables of a workbook or an archive: how to open each by name, and which are not hidden."""

    openers: Mapping[str, Callable[[], Source]]
    visible: tuple[str, ...]


@dataclass(frozen=True, eq=False)
class _Sheet:
    name: str
    source: Source
    layout: Layout

    @cached_property
    def columns(self) -> list[Profile]:
        return [Profile(self.layout, at) for at in range(len(self.layout.names))]

    @cached_property
    def names(self) -> dict[str, int]:
        """The position of each column that has a heading, or of every column if there is no header."""
        layout = self.layout
        return {folded(name): at for at, name in enumerate(layout.names) if layout.headings[at] or not layout.header}

    @cached_property
    def amounts(self) -> int:
        """How many amounts its first rows hold."""
        return max((len(column.texts) for column in amount_candidates(self.columns)), default=0)

    @cached_property
    def date(self) -> Profile | None:
        return guess_date(self.columns, Findings())

    @property
    def lists_claims(self) -> bool:
        return bool(possible_ids(self.columns)) or (self.date is not None and not self.date.holds_years)

    @property
    def likeness(self) -> Hashable:
        """Equal for sheets that may be read as one."""
        title = " ; ".join(self.layout.titles)
        kinds = () if self.layout.header else self.layout.kinds
        return frozenset(self.names), kinds, stated_unit(title), stated_currency(title)


def _no_sheet(name: str, names: tuple[str, ...]) -> Text:
    return tr("The workbook has no sheet “{name}”: use one of {known}.", name=name, known=names)


def choose_sheets(sheets: Sheets, name: str, options: DataOptions, findings: Findings, progress: Progress) -> Source:
    """The table of claims: the sheet named, the only one that holds claims, or several alike read as one.

    Where several could be meant, it is refused with the choices.
    """
    names = findings.choices["sheet"] = tuple(sheets.openers)
    chosen = sheets.visible
    if options.sheet and options.sheet != ALL_SHEETS:
        chosen = (names[pick(options.sheet, names, "data.sheet", _no_sheet)],)
    if len(chosen) == 1:
        findings.settings["sheet"] = chosen[0]
        return sheets.openers[chosen[0]]()
    filled = []
    for title in chosen:
        source = sheets.openers[title]()
        if any(map(any, rows := source.sample(progress))):
            header_row = options.header_row if (options.header_row or 0) <= len(rows) else None
            filled.append(_Sheet(title, source, find_layout(rows, header_row)))
    if not filled:
        raise empty_file(name)
    group = _best_group(filled, options)
    findings.settings["sheet"] = group[0].name if len(group) == 1 else ALL_SHEETS
    _note_left_out(group, filled, findings)
    return group[0].source if len(group) == 1 else _joined(group)


def _best_group(sheets: Sequence[_Sheet], options: DataOptions) -> list[_Sheet]:
    """The sheets to read: those with the same columns that alone hold claims. Any doubt makes a question."""
    by_likeness: dict[Hashable, list[_Sheet]] = {}
    for sheet in [sheet for sheet in sheets if any(sheet.layout.samples)] or sheets:
        by_likeness.setdefault(sheet.likeness, []).append(sheet)

    def size(group: list[_Sheet]) -> int:
        return sum(sheet.amounts for sheet in group)

    def content(group: list[_Sheet]) -> int:
        if options.amount and terms_of(options.amount, group[0].layout):
            return _NAMED_AMOUNT
        return _AMOUNTS if size(group) > 2 else _NOTES

    best = max(map(content, by_likeness.values()))
    groups = [group for group in by_likeness.values() if content(group) == best]
    # A short table with neither ids nor dates of loss, beside a longer one that has them, is its summary.
    longest = min(_LONGEST_SUMMARY, max((size(group) for group in groups if group[0].lists_claims), default=0))
    groups = [group for group in groups if group[0].lists_claims or size(group) >= longest]
    widest = max(groups, key=lambda group: (len(group), size(group)))
    if options.sheet == ALL_SHEETS or (len(groups) == 1 and (len(widest) == 1 or _hold_different_claims(widest))):
        return widest
    names = [sheet.name for sheet in sheets if any(sheet in group for group in groups)]
    message = tr("Several sheets may hold the claims: name one of {known}.", known=listed(names))
    if len(groups) == 1:
        message = tr(
            "The sheets {known} have the same columns, but may list the same claims: choose one, or read them all.",
            known=listed(names),
        )
    together = Remedy(tr("Read {names} as one", names=listed([s.name for s in widest])), {"data.sheet": ALL_SHEETS})
    raise Refusal(message, "data.sheet", (*offers(names, "data.sheet"), *[together] * (len(widest) > 1)))


def _hold_different_claims(group: Sequence[_Sheet]) -> bool:
    """Gross and net sheets, or those of successive valuations, list the same claims again."""
    first = group[0]
    ids = [first.layout.names[at] for at in possible_ids(first.columns)[:1]]
    dates = [] if first.date is None else [first.date.name]
    if not (ids or dates):
        return len({re.sub(r"\d+", "", sheet.name) for sheet in group}) == 1
    keys = [folded(name) for name in (*ids, *dates) if folded(name) in first.names] if ids else list(first.names)
    seen: set[tuple[str, ...]] = set()
    calendars: set[tuple[str, ...]] = set()
    for sheet in group:
        columns = [sheet.names[key] for key in keys]
        rows = {tuple(row[at] for at in columns if at < len(row)) for row in sheet.layout.body}
        rows = {row for row in rows if any(character.isdigit() for cell in row for character in cell)}  # not "Total"
        calendar = () if ids or sheet.date is None else sheet.date.texts
        if len(rows & seen) > _MOST_SHARED_ROWS * min(len(rows), len(seen)) or (calendar and calendar in calendars):
            return False
        seen |= rows
        calendars.add(calendar)
    return True


def _note_left_out(group: Sequence[_Sheet], sheets: Sequence[_Sheet], findings: Findings) -> None:
    read = group[0]
    others = [sheet for sheet in sheets if sheet not in group and sheet.amounts]
    alike = [s for s in others if s.layout.header and 3 * len(s.names.keys() & read.names) >= 2 * len(read.names)]
    if alike:
        message = tr(
            "Not read, as the columns, the unit or the currency differ a little: {names}. "
            "Give every sheet of claims the same headings.",
            names=listed([sheet.name for sheet in alike]),
        )
        findings.notices.append(Notice("sheets_left_out", message))
    elif summaries := [sheet.name for sheet in others if sheet.amounts > 2]:
        message = tr("Other sheets with figures are not read: {names}.", names=listed(summaries))
        findings.notices.append(Notice("sheets_left_out", message, warning=False))


def _joined(group: Sequence[_Sheet]) -> Source:
    """One table in the first sheet's order of columns. Later titles and headers leave empty rows, to keep the count."""
    first = group[0]
    parts: list[SheetStart] = []

    def blocks(progress: Progress) -> Iterator[Block]:
        parts.clear()
        done = 0
        for at, sheet in enumerate(group):
            above = sheet.layout.first_row
            parts.append(SheetStart(sheet.name, done, done + above))
            moves = {target: sheet.names[name] for name, target in first.names.items()}
            if at and above:
                done += above
                yield Block.of_rows([[""]] * above)
            above = above if at else 0
            for block in sheet.source.blocks(progress.part(at / len(group), (at + 1) / len(group))):
                if above < len(block):
                    done += len(block) - above
                    yield _reordered(block.after(above), moves)
                above = max(above - len(block), 0)

    separators = [sheet.source.separator for sheet in group if sheet.source.separator is not None]
    separator = "," if "," in separators else next(iter(separators), None)
    return replace(first.source, blocks=blocks, separator=separator, parts=parts)


def _reordered(block: Block, moves: Mapping[int, int]) -> Block:
    """With each target column taken from its origin. A row that is too long stays so."""
    if all(target == origin for target, origin in moves.items()):
        return block
    width, own_width = max(moves) + 1, max(moves.values()) + 1
    rows = []
    for row in map(block.row, range(len(block))):
        moved = [row[moves[at]] if moves.get(at, len(row)) < len(row) else "" for at in range(width)]
        rows.append(moved + row[own_width:])
    return Block.of_rows(rows, broken=block.broken.tolist())
