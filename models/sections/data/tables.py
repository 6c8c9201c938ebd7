"""The tables of the import."""

from ...claims.options import DataOptions
from ...claims.rows.account import REASONS
from ...core.options import options_of
from ...core.progress import Progress
from ...core.text import Label, tr
from ...core.views import Cell, Column, Table
from .analysis import DataResult
from .preview import preview_table, shown_settings
from .statistics import LEVELS, Description, describe_covers


def tables(result: DataResult, progress: Progress) -> list[Table]:
    """The preview, the claims by cover and by year, the account of the rows, and the settings in effect."""
    found = [
        preview_table(result.findings, result.first_readings, result.claims.years_only),
        _by_cover(result, progress),
    ]
    if result.years:
        found.append(_by_year(result))
    found.append(_account(result))
    if len(result.unused_rows):
        columns = [Column(tr("Row"), "plain"), Column(tr("Reason")), Column(tr("Amount"))]
        found.append(Table("skipped_rows", tr("Rows not used"), columns, result.unused_rows, in_report=False))
    return [*found, _settings(result)]


def cover_label(name: str) -> Label:
    """A cover's name for display, with words for a blank one."""
    return name or tr("(no cover)")


def _by_cover(result: DataResult, progress: Progress) -> Table:
    def row(name: Label, found: Description) -> list[Cell]:
        return [name, found.claims, found.mean, found.sd, found.skewness, found.largest, *found.quantiles]

    rows = [row(cover_label(name), described) for name, described in describe_covers(result.claims, progress).items()]
    if len(rows) != 1:
        rows.insert(0, row(tr("All claims"), result.overall))
    columns = [
        Column(tr("Cover")),
        Column(tr("Claims"), "count"),
        Column(tr("Mean"), "amount"),
        Column(tr("Deviation"), "amount", tr("The standard deviation of the amounts.")),
        Column(tr("Skewness")),
        Column(tr("Largest"), "amount"),
        *(
            Column(tr("{level:percent}", level=level), "amount", tr("The {level:percent} quantile.", level=level))
            for level in LEVELS.values()
        ),
    ]
    return Table("covers", tr("Summary by cover"), columns, rows)


def _by_year(result: DataResult) -> Table:
    history = result.claims.history
    assert history is not None
    columns = [
        Column(tr("Year"), "plain"),
        Column(tr("Claims"), "count"),
        Column(tr("Total"), "amount"),
        Column(tr("Mean"), "amount"),
        Column(tr("Part observed"), "probability", tr("The part of the year that lies in the period.")),
    ]
    rows: list[list[Cell]] = [
        [year.year, year.claims, year.total, year.total / year.claims if year.claims else None, float(observed)]
        for year, observed in zip(result.years, history.observed, strict=True)
    ]
    next_year: list[Cell] = [result.years[-1].year + 1, None, None, None, None]
    level = tr("The level of claim costs that the forecast allows for, beyond any yearly indexation.")
    as_if = tr("The year's count, as if it were whole, fully reported and on next year's exposure.")
    for column, values, following in (
        (Column(tr("Exposure")), history.exposure, history.next_exposure),
        (Column(tr("Index"), "number", level), history.index, history.next_index),
        (Column(tr("Share reported"), "probability"), history.reported, None),
    ):
        if (values != 1).any() or following not in (1, None):
            columns.append(column)
            next_year.append(following)
            for row, value in zip(rows, values.tolist(), strict=True):
                row.append(value)
    if (history.weights != history.next_exposure).any():
        columns.append(Column(tr("Claims as if next year"), "number", as_if))
        next_year.append(None)
        for row, year, weight in zip(rows, result.years, history.weights.tolist(), strict=True):
            row.append(year.claims * history.next_exposure / weight)
    if any(cell is not None for cell in next_year[1:]):
        rows.append(next_year)
    note = tr("Plainly incomplete: {years}.", years=history.short_years) if history.short_years else ""
    return Table("years", tr("Claims by year"), columns, rows, note)


def _account(result: DataResult) -> Table:
    rows: list[list[Cell]] = [[REASONS[fate], count] for fate, count in result.rows.items() if count]
    rows.append([tr("all rows of the file"), sum(result.rows.values())])
    return Table("rows", tr("Account of the rows"), [Column(tr("Status")), Column(tr("Rows"), "count")], rows)


def _settings(result: DataResult) -> Table:
    labels = {option.name: option.meta.label for option in options_of(DataOptions)}
    rows: list[list[Cell]] = [
        [labels[name], value, getattr(result.options, name) is None]
        for name, value in shown_settings(result.findings).items()
    ]
    columns = [Column(tr("Setting")), Column(tr("Value")), Column(tr("Detected"))]
    return Table("reading", tr("How the file was read"), columns, rows)
