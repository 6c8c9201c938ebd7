"""The kernel estimate as a section of a study."""

from ..contract import Section
from .analysis import run
from .options import KernelOptions
from .views import display, methods, summary

SECTION = Section(KernelOptions, lambda options: {"data"}, run, display, summary, methods)
