"""What the import has learnt so far, which the window shows even if the file is then refused."""

from dataclasses import dataclass, field

from ..core.notices import Notice


@dataclass(eq=False)
class Findings:
    """What the import has learnt of a file so far: the settings in effect, the choices, the notices and a preview."""

    settings: dict[str, str | int | float | bool | None] = field(default_factory=dict)  # in effect, by option name
    choices: dict[str, tuple[str, ...]] = field(default_factory=dict)  # found in the file, by option name
    notices: list[Notice] = field(default_factory=list)
    columns: tuple[str, ...] = ()
    used_columns: tuple[int, ...] = ()  # the positions of those that the claims depend on
    sheets: tuple[str, ...] = ()  # those that are read as one
    reported_by: int | None = None  # the day up to which the report dates run
    preview: list[tuple[int, list[str]]] = field(default_factory=list)  # row numbers and cells
