"""The few large figures at the head of the overview."""

from collections.abc import Sequence
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFrame, QHBoxLayout, QSizePolicy, QVBoxLayout, QWidget

from models.core.figures import Figure
from models.core.text import tr
from models.export.errors import ERROR_TITLES, errors_in_words
from models.study.overview import KeyFigure, Overview
from models.study.presentation import Scenario
from models.study.scenarios import change, pinned_value

from ..session import Session
from ..theme import theme
from ..words import say, wording
from .links import LinkLabel, coloured, escaped


class _Card(QFrame):
    def __init__(self) -> None:
        super().__init__()
        self.setStyleSheet(f"_Card {{ background: {theme().base}; border: 1px solid {theme().rule} }}")
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self.labels = LinkLabel(), LinkLabel()
        layout = QVBoxLayout(self)
        layout.setContentsMargins(10, 6, 8, 5)
        layout.setSpacing(5)
        for label in self.labels:
            label.setAlignment(Qt.AlignmentFlag.AlignTop)
            layout.addWidget(label)
        layout.addStretch()


class Cards(QWidget):
    """A row of cards, one for each answer, with its figures in large type."""

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self.cards: list[_Card] = []
        self._layout = QHBoxLayout(self)
        self._layout.setContentsMargins(0, 0, 0, 0)

    def show_answers(self, summary: Overview, scenarios: Sequence[Scenario]) -> None:
        """Fill the cards from `summary`, comparing each figure with the last of the pinned `scenarios`."""
        while len(self.cards) < len(summary.answers) + bool(summary.question):
            self.cards.append(_Card())
            self._layout.addWidget(self.cards[-1], 1)
        for at, card in enumerate(self.cards):
            figures = summary.answers[at] if at < len(summary.answers) else ()
            asks = bool(summary.question) and at == len(summary.answers)
            card.setVisible(bool(figures) or asks)
            for place, label in enumerate(card.labels):
                label.setVisible(place < len(figures))
                if place < len(figures):
                    self._show(label, figures[place], summary, scenarios[-1] if scenarios else None)
            if asks:
                card.labels[0].setText(coloured(escaped(summary.question), theme().muted))
                card.labels[0].setToolTip("")
                card.labels[0].show()
        self.setVisible(bool(summary.answers))

    def _show(self, label: LinkLabel, figure: KeyFigure, summary: Overview, pinned: Scenario | None) -> None:
        colours, headline = theme(), figure.headline
        label.links.clear()
        go = partial(self._session.show_setting.emit, figure.section)
        value = f'<span style="font-size: 21px; font-weight: bold">{escaped(figure.shown)}</span>'
        errors = errors_in_words(figure.shortened(), wording())
        warnings = [notice.message for name, notice in summary.warnings if name == figure.section]
        # The figure beside it gives the currency.
        beside = escaped(wording().cell(tr("range {range}", range=figure.range), "amount")) if figure.range else ""
        if not figure.current:
            state = tr("Computing…") if self._session.results.busy else tr("Outdated")
            value, beside = coloured(f"<s>{value}</s>", colours.muted), coloured(escaped(state), colours.warning_text)
        elif warnings:
            value += " " + label.links.to('<span style="font-size: 15px"><b>⚠</b></span>', go, colours.warning_text)
        lines = [label.links.to(escaped(headline.label), go), f"{value} &nbsp;{coloured(beside, colours.muted)}"]
        if pinned is not None and (before := pinned_value(figure, pinned)) is not None:
            moved = change(before, headline.value) if figure.current else None
            then = escaped(tr("{term}: {meaning}", term=pinned.name[:30], meaning=figure.shortened().rounded(before)))
            since = f", <b>{escaped(tr('now {change}', change=moved))}</b>" if moved else ""
            lines.append(coloured(then + since, colours.muted))
        label.setText("<br>".join(lines))
        whole = Figure(headline.value, headline.kind)
        details = [tr("{term}: {meaning}", term=t, meaning=e) for t, e in zip(ERROR_TITLES, errors, strict=True)]
        label.setToolTip("".join(f"<p>{escaped(line)}</p>" for line in (whole, *details, *warnings)))
        label.setAccessibleName(say(tr("{term}: {meaning}", term=headline.label, meaning=figure.shown)))
