"""The light and dark themes. Series use the colour-blind-safe hues of Okabe and Ito (2008)."""

from dataclasses import dataclass

from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QGuiApplication, QPalette
from PySide6.QtWidgets import QApplication

from models.core.views import Colour


@dataclass(frozen=True)
class Theme:
    """The colours of the window and its charts, by what they are used for."""

    window: str
    base: str
    stripe: str
    text: str
    muted: str
    disabled: str
    rule: str
    grid: str
    accent: str
    on_accent: str
    note: str
    warning: str
    warning_text: str
    error: str
    error_text: str
    data: str
    faint: str
    series: tuple[str, ...]

    def colour(self, colour: Colour) -> QColor:
        """The colour for a chart's layer, from the number of its series or the name of its role."""
        if isinstance(colour, int):
            return QColor(self.series[colour % len(self.series)])
        return QColor({"data": self.data, "faint": self.faint, "alert": self.series[1]}[colour])


LIGHT = Theme(
    window="#f3f5f7",
    base="#ffffff",
    stripe="#f6f8fa",
    text="#1d232a",
    muted="#59636e",
    disabled="#98a1ab",
    rule="#c5ccd3",
    grid="#e8ebee",
    accent="#0b63a8",
    on_accent="#ffffff",
    note="#e6f0f9",
    warning="#fff3d6",
    warning_text="#8a4b00",
    error="#fde4e1",
    error_text="#b3261e",
    data="#4b5560",
    faint="#b9c2cb",
    series=("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#5d3a9b", "#8c6d1f"),
)
DARK = Theme(
    window="#343a42",
    base="#1b1f24",
    stripe="#22272d",
    text="#e6e9ed",
    muted="#adb7c2",
    disabled="#7d8791",
    rule="#56606b",
    grid="#2e343b",
    accent="#6cb8f0",
    on_accent="#10161c",
    note="#23384b",
    warning="#4a3b17",
    warning_text="#f2c261",
    error="#55262a",
    error_text="#ff9d94",
    data="#c3cbd4",
    faint="#56606b",
    series=("#56b4e9", "#f07f2e", "#2fc79b", "#e298c1", "#f0e442", "#3d8fd1", "#b69df0", "#e69f00"),
)

_theme = LIGHT


def theme() -> Theme:
    """The colours now in use, as `use_theme` last chose them."""
    return _theme


def use_theme(choice: str) -> None:
    """Set the application's colours. `choice` is "light", "dark", or anything else to follow the system."""
    global _theme
    hints = QGuiApplication.styleHints()
    hints.setColorScheme(
        {"light": Qt.ColorScheme.Light, "dark": Qt.ColorScheme.Dark}.get(choice, Qt.ColorScheme.Unknown)
    )
    dark = choice == "dark" or (choice != "light" and hints.colorScheme() == Qt.ColorScheme.Dark)
    _theme = DARK if dark else LIGHT
    QApplication.setPalette(_palette(_theme))


def _palette(colours: Theme) -> QPalette:
    role = QPalette.ColorRole
    palette = QPalette(QColor(colours.window), QColor(colours.window))
    for roles, colour in (
        ((role.Base, role.ToolTipBase), colours.base),
        ((role.AlternateBase,), colours.stripe),
        ((role.Text, role.WindowText, role.ButtonText, role.ToolTipText), colours.text),
        ((role.PlaceholderText,), colours.muted),
        ((role.Highlight, role.Link, role.LinkVisited, role.Accent), colours.accent),
        ((role.HighlightedText,), colours.on_accent),
    ):
        for each in roles:
            palette.setColor(each, QColor(colour))
    for each in (role.Text, role.WindowText, role.ButtonText):
        palette.setColor(QPalette.ColorGroup.Disabled, each, QColor(colours.disabled))
    return palette
