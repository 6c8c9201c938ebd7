"""The window's language, and the user's number marks."""

from html import escape

from PySide6.QtCore import QCoreApplication, QLibraryInfo, QLocale, QTranslator

from models.core.wording import ENGLISH, LANGUAGES, Wording

_wording = ENGLISH
_qt_translator: QTranslator | None = None


def wording() -> Wording:
    """The language, number marks and currency in which the window now writes."""
    return _wording


def use_money(currency: str | None, unit: float) -> None:
    """Write amounts in this `currency` and `unit` from now on."""
    global _wording
    _wording = _wording.in_money(currency, unit)


def say(value: object, kind: str = "") -> str:
    """A message, a number or any other value in the window's words. `kind` says how to write a number."""
    return _wording(value, kind)


def tip(value: object) -> str:
    """A tooltip that wraps, and in which users' words cannot be taken for markup."""
    return f"<qt>{escape(say(value))}</qt>" if value else ""


def literal(value: object) -> str:
    """Text for a button, tab or menu, where an ampersand would otherwise mark a shortcut."""
    return say(value).replace("&", "&&")


def use_language(choice: str, system_marks: bool = True) -> None:
    """Set the language of the window and of Qt's dialogs: `choice`, or the system's if that is no language."""
    global _wording, _qt_translator
    money = _wording.currency, _wording.unit
    system = QLocale.system()
    spoken = (name[:2] for name in system.uiLanguages())
    language = choice if choice in LANGUAGES else next((name for name in spoken if name in LANGUAGES), "en")
    # The marks stay the system's in any language: they are what the user's spreadsheet reads.
    if not system_marks or system.language() == QLocale.Language.C or system.decimalPoint() not in (".", ","):
        _wording = Wording.usual(language)
    else:
        # Qt's rich text would break a line at the narrow no-break space that French systems use.
        _wording = Wording(language, system.decimalPoint(), system.groupSeparator().replace("\u202f", "\u00a0"))
    use_money(*money)
    if _qt_translator is not None:
        QCoreApplication.removeTranslator(_qt_translator)
    _qt_translator = QTranslator()
    if _qt_translator.load(f"qtbase_{language}", QLibraryInfo.path(QLibraryInfo.LibraryPath.TranslationsPath)):
        QCoreApplication.installTranslator(_qt_translator)
