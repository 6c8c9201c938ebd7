"""The study section `maxima`."""

from ..contract import Section
from .analysis import run
from .options import MaximaOptions
from .views import display, methods, summary

SECTION = Section(
    MaximaOptions, needs=lambda options: {"data"}, run=run, display=display, summary=summary, methods=methods
)
