"""The menus and the toolbar."""

from collections.abc import Callable, Mapping
from functools import partial
from typing import Protocol

from PySide6.QtCore import QObject, Qt
from PySide6.QtGui import QActionGroup, QKeySequence, QShortcut
from PySide6.QtWidgets import QMainWindow, QMenu, QSizePolicy

from models.core.text import Label, tr
from models.core.wording import LANGUAGES

from .activity import Activity
from .panels.catalogue import DOCK_TITLES
from .session import Session
from .widgets.basics import add_action, button, commit_typing
from .words import literal, say, tip

Key = QKeySequence.StandardKey


class Commands(Protocol):
    """What the menus ask of the window."""

    def copy(self) -> None: ...
    def paste_if_meant(self) -> None: ...
    def run_section_in_use(self) -> None: ...
    def focus_panel(self, key: str) -> None: ...
    def reset_layout(self) -> None: ...
    def change_look(self, key: str, value: str) -> None: ...
    def show_help(self, page: str = "") -> None: ...
    def show_about(self) -> None: ...


def _after_typing(act: Callable[[], object]) -> Callable[[], None]:
    def run() -> None:
        commit_typing()
        act()

    return run


class Menus(QObject):
    """Fills the window's menu bar and toolbar, and keeps each action enabled only while it applies."""

    def __init__(self, window: QMainWindow, commands: Commands, session: Session) -> None:
        super().__init__(window)
        self._window, self._commands, self._session = window, commands, session
        bar = window.menuBar()
        self._fill_file(bar.addMenu(say(tr("&File"))))
        edit = bar.addMenu(say(tr("&Edit")))
        self.undo = add_action(edit, tr("Undo"), session.document.undo, Key.Undo)
        self.redo = add_action(edit, tr("Redo"), session.document.redo, Key.Redo)
        edit.addSeparator()
        add_action(edit, tr("Copy"), commands.copy, Key.Copy)
        add_action(edit, tr("Paste claims"), session.files.paste, "Ctrl+Shift+V")
        QShortcut(Key.Paste, window).activated.connect(commands.paste_if_meant)
        analysis = bar.addMenu(say(tr("&Analysis")))
        self.analyse = add_action(analysis, tr("Analyse"), _after_typing(session.analyse), "F5")
        self._run = add_action(
            analysis, tr("Run this section"), _after_typing(commands.run_section_in_use), "Ctrl+Return"
        )
        add_action(analysis, tr("Cancel"), session.cancel_all, "Esc")
        self._fill_view(bar.addMenu(say(tr("&View"))))
        helps = bar.addMenu(say(tr("&Help")))
        add_action(helps, tr("Help on this panel"), commands.show_help, "F1")
        add_action(helps, tr("Tutorial"), partial(commands.show_help, "tutorial"))
        add_action(helps, tr("About Lundberg"), commands.show_about)
        self._fill_toolbar()
        session.document.state_changed.connect(self.refresh)
        self.refresh()

    def _fill_file(self, menu: QMenu) -> None:
        files, exports = self._session.files, self._session.exports
        add_action(menu, tr("New"), _after_typing(files.start_empty), Key.New)
        self._open = add_action(menu, tr("Open claims file…"), _after_typing(files.choose_claims), Key.Open)
        add_action(menu, tr("Open project or study…"), _after_typing(files.choose_project), "Ctrl+Shift+O")
        add_action(menu, tr("Open the example"), _after_typing(files.open_example))
        self.recent = menu.addMenu(say(tr("Recent files")))
        menu.aboutToShow.connect(self.list_recent)
        self.reload = add_action(menu, tr("Reload from source"), files.reload, "Ctrl+R")
        menu.addSeparator()
        self.save = add_action(menu, tr("Save project"), _after_typing(files.save), Key.Save)
        save_as = add_action(menu, tr("Save project as…"), _after_typing(files.save_as), "Ctrl+Shift+S")
        share = add_action(menu, tr("Save a copy for sharing…"), _after_typing(files.save_for_sharing))
        menu.addSeparator()
        self.report = add_action(menu, tr("Report…"), _after_typing(exports.save_report), "Ctrl+P")
        self.workbook = add_action(menu, tr("Export to Excel…"), _after_typing(exports.save_workbook), "Ctrl+E")
        self.study = add_action(menu, tr("Export study…"), _after_typing(files.export_study))
        menu.addSeparator()
        add_action(menu, tr("Quit"), self._window.close, "Ctrl+Q")
        self._need_work = (self.save, save_as, share, self.report, self.workbook, self.study)

    def list_recent(self) -> None:
        """Fill the menu of recent files afresh from the settings."""
        self.recent.clear()
        for path in self._session.settings.recent_files():
            add_action(self.recent, literal(str(path)), partial(self._session.files.open, path))
        self.recent.setEnabled(not self.recent.isEmpty())

    def _fill_view(self, menu: QMenu) -> None:
        for at, (key, title) in enumerate(DOCK_TITLES.items()):
            add_action(menu, title, partial(self._commands.focus_panel, key), f"Ctrl+{at}" if at < 10 else "")
        menu.addSeparator()
        self.reset_layout = add_action(menu, tr("Reset layout"), self._commands.reset_layout)
        system = {"": tr("As the system")}
        self._add_preference(menu, tr("Theme"), "theme", system | {"light": tr("Light"), "dark": tr("Dark")})
        self._add_preference(menu, tr("Language"), "language", {**system, **LANGUAGES})

    def _add_preference(self, menu: QMenu, title: Label, key: str, choices: Mapping[str, Label]) -> None:
        submenu = menu.addMenu(say(title))
        group = QActionGroup(submenu)
        for value, label in choices.items():
            action = add_action(submenu, label, partial(self._commands.change_look, key, value))
            action.setCheckable(True)
            action.setChecked(self._session.settings.get(key) == value)
            group.addAction(action)

    def _fill_toolbar(self) -> None:
        self.toolbar = self._window.addToolBar("")
        self.toolbar.setMovable(False)
        self.toolbar.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextOnly)
        self.toolbar.toggleViewAction().setVisible(False)
        help = tr("Compute everything, from the claim-size law to next year's loss and the capital (F5).")
        self.analyse_button = button(tr("Analyse"), self.analyse.trigger, help, primary=True)
        self.toolbar.addWidget(self.analyse_button)
        for group in ((self._open, self.save), (self.undo, self.redo), (self.report, self.workbook)):
            self.toolbar.addSeparator()
            for action in group:
                action.setToolTip(tip(action.shortcut().toString(QKeySequence.SequenceFormat.NativeText)))
                self.toolbar.addAction(action)
        self.activity = Activity(self._session)
        self.activity.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Preferred)
        self.toolbar.addWidget(self.activity)

    def refresh(self) -> None:
        """Enable the actions that the open work and its history allow."""
        document = self._session.document
        self.undo.setEnabled(document.can_undo)
        self.redo.setEnabled(document.can_redo)
        self.reload.setEnabled(self._session.files.has_source)
        for item in (self.analyse, self.analyse_button, *self._need_work):
            item.setEnabled(bool(document.study.sections))
