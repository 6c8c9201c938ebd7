"""The headline in one line, under every panel, so that an edit's effect is seen where it is made."""

from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QSizePolicy

from models.core.text import tr
from models.study.overview import KeyFigure
from models.study.scenarios import change

from ..session import Session
from ..theme import theme
from ..words import tip
from .links import LinkLabel, coloured, escaped
from .state import Answer


class HeadlineLine(LinkLabel):
    """The strip under a panel that gives the headline figures, and how the last change moved them."""

    def __init__(self, answer: Answer, session: Session) -> None:
        super().__init__(wrap=False)
        self._answer, self._session = answer, session
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self.setStyleSheet(f"HeadlineLine {{ background: {theme().note}; padding: 3px 8px }}")
        self.setToolTip(tip(tr("The headline figures, with what the last change did to them. Click for the overview.")))
        answer.changed.connect(self.refresh)

    def showEvent(self, event: QShowEvent) -> None:
        self.refresh()

    def refresh(self) -> None:
        """Write the figures, or the next step if there are none yet. A hidden line waits until it is shown."""
        if not self.isVisible():
            return
        self.links.clear()
        answers, session = self._answer.summary.answers, self._session
        figures = [[each for each in answer if each.headline.key != "capital.ruin"] for answer in answers]
        line = " &nbsp;&nbsp;|&nbsp;&nbsp; ".join(", ".join(map(self._figure, each)) for each in figures if each)
        behind = any(not figure.current for answer in figures for figure in answer)
        state = escaped(tr("Computing…") if session.results.busy else tr("Outdated"))
        if line:
            line = self.links.to(line, session.show_overview.emit, theme().text)
            line += f" &nbsp; {coloured(state, theme().warning_text)}" if behind else ""
        elif session.results.busy:
            line = state
        elif "data" in session.document.study.sections:
            invitation = tr("Press Analyse for next year's loss and the capital that it requires.")
            line = self.links.to(escaped(invitation), session.analyse)
        else:
            line = coloured(escaped(tr("The figures will appear here once something is computed.")), theme().muted)
        self.setText(line)

    def _figure(self, figure: KeyFigure) -> str:
        name, value = escaped(figure.brief_name), escaped(figure.shown)
        if not figure.current:
            return coloured(f"{name} <s>{value}</s>", theme().muted)
        moved = change(self._answer.before.get(figure.headline.key, 0.0), figure.headline.value)
        return f"{name} <b>{value}</b>" + (coloured(f" ({escaped(moved)})", theme().muted) if moved else "")
