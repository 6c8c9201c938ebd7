"""What a frozen build holds, and what it leaves out."""

import re
from pathlib import Path

from models.core.wording import LANGUAGES

from .setup_env import PROJECT

# Reached only by library functions that Lundberg never calls. tests/build_spec imports the product without them.
UNUSED_MODULES = (
    "PySide6.QtNetwork",
    "PySide6.QtUiTools",
    "_hashlib",
    "_ssl",
    "curses",
    "pandas.io.clipboard",
    "pandas.io.formats.style",
    "pandas.io.formats.style_render",
    "pandas.plotting._matplotlib",
    "pandas.tests",
    "pyqtgraph.examples",
    "pyqtgraph.opengl",
    "readline",
    "scipy.io",
    "scipy.ndimage",
    "scipy.signal",
    "scipy.stats",
    "setuptools",
    "sqlite3",
    "ssl",
    "tkinter",
)

_QT_LIBRARIES = "Core|DBus|Gui|OpenGL|OpenGLWidgets|PrintSupport|Svg|Test|WaylandClient|Widgets|XcbQpa"
_QT_PLUGINS = (
    "cocoa|composeplatforminputcontextplugin|ibusplatforminputcontextplugin|jpeg|macstyle|modernwindowsstyle|"
    "offscreen|svg|svgicon|wayland|windows|xcb|xdgdesktopportal|xdg-shell|bradient"
)
# Babel has data for a thousand locales. It needs those of the product's languages, and the one that all inherit.
_LOCALES = "|".join(("root", *LANGUAGES))
_UNUSED_FILES = re.compile(
    rf"""
      (^|/)(lib)?Qt6(?!({_QT_LIBRARIES})\.)\w+\.(dll|so)
    | ^PySide6/(Qt/)?plugins/[^/]+/(?!(lib)?q?({_QT_PLUGINS})\.)
    | ^PySide6/(Qt/)?translations/(?!qtbase_fr\.qm)
    | ^babel/locale-data/(?!({_LOCALES})\.dat$)
    | ^pandas/io/formats/templates/
    | /opengl32sw\.dll$
    """,
    re.VERBOSE,
)

# A Linux desktop has its own graphics, font and C++ libraries, and must use them. These few it often lacks,
# or has under another name.
_CARRIED_LIBRARIES = re.compile(
    r"lib(python3|bz2|expat|ffi|lzma|mpdec|uuid|xcb-(cursor|icccm|image|keysyms|render-util|util))\."
)


def own_modules() -> list[str]:
    """All of `gui` and `models`: the study's sections are imported by name."""
    files = (file.relative_to(PROJECT) for package in ("gui", "models") for file in (PROJECT / package).rglob("*.py"))
    return sorted(".".join(file.with_suffix("").parts).removesuffix(".__init__") for file in files)


def is_used(name: str) -> bool:
    """Whether a file that PyInstaller collected, named by its place in the bundle, serves the application."""
    return not _UNUSED_FILES.search(name.replace("\\", "/"))


def is_from_system(source: Path, python_folder: Path) -> bool:
    """Whether a library belongs to the machine that builds, not to its Python or to a package."""
    if {"site-packages", "lib-dynload"} & set(source.parts):
        return False
    # A distribution's Python has the whole of /usr as its folder.
    return python_folder == Path("/usr") or not source.is_relative_to(python_folder)


def is_carried(library: Path) -> bool:
    return bool(_CARRIED_LIBRARIES.match(library.name))
