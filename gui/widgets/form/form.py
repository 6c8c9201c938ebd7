"""A form for any options class, and the editors that hold forms of their own."""

from collections.abc import Callable, Collection, Iterable
from dataclasses import replace
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QGridLayout, QToolButton, QVBoxLayout, QWidget

from models.core.options import Option, options_of
from models.core.text import Label, tr
from models.maths.laws.families.registry import FAMILIES, FITTED
from models.sections.law_spec import SOURCES, LawSpec

from ...theme import theme
from ...words import literal, say, tip
from ..basics import Choice, clear, plain_label, tick_box
from .editors import Editor, FormContext, SeriesEditor, SwitchEditor, TicksEditor, ValueEditor
from .items import ItemsEditor, is_item
from .rows import RowsEditor

_FIELD_WIDTH = 132


def _editor_for(option: Option) -> type[Editor]:
    if option.classes:
        if option.many:
            return _ItemsWithForm if is_item(option.classes[0]) else _RowsWithForm
        return LawEditor if LawSpec in option.classes else FamilyEditor if option.families else GroupEditor
    if option.many and option.meta.importable:
        return SeriesEditor
    if option.many and (option.literals or str in option.scalars):
        return TicksEditor
    return SwitchEditor if option.scalars == (bool,) and not option.nullable else ValueEditor


class Field(QWidget):
    """An option's label, its editor, and the reason when an entry is not taken."""

    def __init__(self, option: Option, key: str, context: FormContext, in_a_row: bool = False) -> None:
        super().__init__(toolTip=tip(option.meta.help))
        self.editor = _editor_for(option)(option, key, context)
        self.complaint = plain_label(colour=theme().error_text)
        self.complaint.hide()
        self.editor.rejected.connect(self._complain)
        grid = QGridLayout(self)
        grid.setContentsMargins(0, 0, 0, 0)
        grid.setVerticalSpacing(2)
        grid.setColumnStretch(0, 1)
        beside = self.editor.beside_label or in_a_row
        if beside:
            self.editor.setFixedWidth(_FIELD_WIDTH + 30 * in_a_row)
            grid.addWidget(self.editor, 0, 1)
        else:
            grid.addWidget(self.editor, 1, 0, 1, 2)
        if not self.editor.own_label:
            label = plain_label(option.meta.label, wrap=not in_a_row)
            label.setMinimumWidth(40)
            grid.addWidget(label, 0, 0, 1, 1 if beside else 2)
        grid.addWidget(self.complaint, 2, 0, 1, 2)

    def show_from(self, owner: Any) -> None:
        """Show the value that this option has among its siblings."""
        editor, option = self.editor, self.editor.option
        if option.meta.names:
            editor.context.names[editor.key] = tuple(item.name for item in getattr(owner, option.meta.names) or ())
        editor.show_value(getattr(owner, option.name))

    def _complain(self, reason: Label) -> None:
        self.complaint.setText(say(reason))
        self.complaint.setVisible(bool(reason))


class Form(QWidget):
    """The fields of an options class. Each is built when it first applies, so that a panel opens quickly."""

    def __init__(self, cls: type, key: str, context: FormContext, indent: int = 0, omit: Collection[str] = ()) -> None:
        super().__init__()
        self.cls, self.key, self._context = cls, key, context
        self._declared = [option for option in options_of(cls) if option.meta.in_form and option.name not in omit]
        self._fields: dict[str, Field] = {}
        self._options: Any = None
        self._fold = QToolButton(autoRaise=True)
        self._fold.setCheckable(True)
        self._fold.setText(literal(tr("Advanced")))
        self._fold.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        self._fold.toggled.connect(lambda: self.show_options(self._options))
        self._fold.toggled.connect(lambda: context.reshaped())
        self._basic, self._advanced = QVBoxLayout(), QVBoxLayout()
        layout = QVBoxLayout(self)
        layout.setContentsMargins(indent, 0, 0, 0)
        layout.setSpacing(3 if indent else 7)
        layout.addLayout(self._basic)
        layout.addWidget(self._fold)
        layout.addLayout(self._advanced)

    def show_options(self, options: Any) -> None:
        """Show the values of `options` in the fields that apply to them, and hide the others."""
        self._options = options
        unfolded = self.unfolded
        self._fold.setArrowType(Qt.ArrowType.DownArrow if unfolded else Qt.ArrowType.RightArrow)
        self._fold.setVisible(any(option.meta.advanced and self._matters(option) for option in self._declared))
        for option in self._declared:
            shown = self._matters(option) and (unfolded or not option.meta.advanced)
            if shown and option.name not in self._fields:
                self._add_field(option)
            if field := self._fields.get(option.name):
                if shown:
                    field.show_from(options)
                field.setVisible(shown)

    def add_next_field(self, options: Any) -> bool:
        """Build one more of the fields that will show, and say whether there was one."""
        self._options = options
        for option in self._declared:
            if option.name not in self._fields and not option.meta.advanced and self._matters(option):
                self._add_field(option)
                self._fields[option.name].show_from(options)
                return True
        return False

    def _matters(self, option: Option) -> bool:
        hint = self._context.hints.get(f"{self.key}.{option.name}")
        idle = hint is not None and hint.unused and getattr(self._options, option.name) == option.default
        return option.applies(self._options) and not idle

    def _add_field(self, option: Option) -> None:
        earlier = self._declared[: self._declared.index(option)]
        position = sum(o.name in self._fields and o.meta.advanced == option.meta.advanced for o in earlier)
        self._fields[option.name] = Field(option, f"{self.key}.{option.name}", self._context)
        (self._advanced if option.meta.advanced else self._basic).insertWidget(position, self._fields[option.name])

    def wanted_width(self) -> int:
        """The room that the widest table on show needs."""
        return max((e.wanted_width for e in self.findChildren(Editor) if e.isVisibleTo(self)), default=0)

    @property
    def unfolded(self) -> bool:
        """Whether the advanced options are on show."""
        return self._fold.isChecked()

    def focus_first(self) -> None:
        """Give the keyboard's focus to the first field that was built, if any."""
        for field in list(self._fields.values())[:1]:
            field.editor.first_input.setFocus()

    def name_fold(self, name: Label) -> None:
        """Put `name` on the button that unfolds the advanced options."""
        self._fold.setText(literal(name))

    def unfold(self) -> None:
        """Show the advanced options."""
        self._fold.setChecked(True)

    def reveal(self, key: str) -> Field | None:
        """The field for a study key, or the nearest that holds it, with whatever hid it unfolded."""
        name = key.removeprefix(self.key + ".").partition(".")[0]
        option = next((option for option in self._declared if option.name == name), None)
        if option is None or self._options is None or not self._matters(option):
            return None
        if option.meta.advanced:
            self.unfold()
        field = self._fields[name]
        field.editor.turn_to(key.removeprefix(field.editor.key + "."))
        inner = (form.reveal(key) for form in field.findChildren(Form) if key.startswith(form.key + "."))
        return next(filter(None, inner), field)


class _Holder(QWidget):
    """Holds the form of whichever options it is shown."""

    def __init__(self, context: FormContext, indent: int = 10, omit: Collection[str] = ()) -> None:
        super().__init__()
        self._context, self._indent, self._omit = context, indent, omit
        self.form: Form | None = None
        self._layout = QVBoxLayout(self)
        self._layout.setContentsMargins(0, 0, 0, 0)

    def hold(self, options: Any, key: str) -> None:
        self.setVisible(options is not None)
        if options is None:
            return
        if self.form is None or (self.form.cls, self.form.key) != (type(options), key):
            unfolded = self.form is not None and self.form.cls is type(options) and self.form.unfolded
            if self.form is not None:
                self.form.key = ""  # no longer to be found, though Qt deletes it later
            clear(self._layout)
            self.form = Form(type(options), key, self._context, self._indent, self._omit)
            self._layout.addWidget(self.form)
            self.form.show_options(options)
            if unfolded:  # as it was for the last row
                self.form.unfold()
        else:
            self.form.show_options(options)


class _Nesting(Editor):
    def add_choice(self, on_pick: Callable[[Any], None]) -> Choice:
        choice = Choice()
        choice.setAccessibleName(say(self.option.meta.label))
        choice.picked.connect(lambda: on_pick(choice.key))
        self.column.addWidget(choice)
        return choice

    def add_holder(self, context: FormContext | None = None) -> _Holder:
        holder = _Holder(context or self.context)
        self.column.addWidget(holder)
        return holder


class GroupEditor(_Nesting):
    """A nested form for a group of options, under a tick box if the group may be left out."""

    def build(self) -> None:
        self.own_label = self.option.nullable
        self.box = tick_box(self.option.meta.label)
        self.box.clicked.connect(
            lambda on: self.commit((self.option.default or self.option.classes[0]()) if on else None)
        )
        self.column.addWidget(self.box)
        self.box.setVisible(self.option.nullable)
        self.first_input = self.box
        self._holder = self.add_holder()

    def refresh(self) -> None:
        self.box.setChecked(self.value is not None)
        self._holder.hold(self.value, self.key)


class FamilyEditor(_Nesting):
    """A drop-down of families, over the form of the chosen one's parameters."""

    def build(self) -> None:
        self.choice = self.add_choice(self._pick)
        none = {None: self.option.meta.none or tr("None")} if self.option.nullable else {}
        self.choice.offer(none | {cls: cls.title for cls in self.option.classes})
        self.first_input = self.choice
        self._holder = self.add_holder()

    def _pick(self, cls: Any) -> None:
        if cls is None:
            self.commit(None)
        elif cls is not type(self.value):
            self.commit(cls(**_carried_over(self.value, options_of(cls))))

    def refresh(self) -> None:
        self.choice.select(None if self.value is None else type(self.value))
        self._holder.hold(self.value, self.key)


def _carried_over(previous: Any, options: Iterable[Option]) -> dict[str, Any]:
    """The values that mean the same in another family, such as a typed mean."""

    def signature(option: Option) -> tuple[object, ...]:
        meta = option.meta
        return option.name, option.scalars, option.many, meta.minimum, meta.maximum, meta.above, meta.below

    before = {signature(option) for option in options_of(type(previous))} if previous is not None else set()
    shared = {option.name: getattr(previous, option.name) for option in options if signature(option) in before}
    return {name: value for name, value in shared.items() if value is not None}


class LawEditor(_Nesting):
    """Picks a claim-size law, from another section or typed with its parameters, and its limit."""

    def build(self) -> None:
        self.choice = self.add_choice(self._pick)
        self.first_input = self.choice
        self.fit = self.add_choice(lambda family: self.commit(replace(self.value, family=family)))
        self.fit.offer({None: tr("Best by AIC")} | {name: FAMILIES[name].title for name in FITTED})
        # A study lists a typed law's parameters beside its family, so their keys have no part for `typed`.
        self._parameters = self.add_holder(replace(self.context, edit=self._edit_parameter))
        self._limit = self.add_holder()

    def _edit_parameter(self, key: str, value: object, dragging: bool) -> None:
        self.context.edit(f"{self.key}.typed{key.removeprefix(self.key)}", value, dragging)

    def _pick(self, choice: str | None) -> None:
        limit = self.value.limit if self.value else None
        if choice is None:
            self.commit(None)
        elif choice != self._chosen():
            self.commit(
                LawSpec(choice, limit=limit) if choice in SOURCES else LawSpec(typed=FAMILIES[choice](), limit=limit)
            )

    def _chosen(self) -> str | None:
        spec: LawSpec | None = self.value
        return None if spec is None else spec.typed.family if spec.typed else spec.source

    def refresh(self) -> None:
        spec: LawSpec | None = self.value
        choices: dict[str | None, Label] = {None: self.automatic()} if self.option.nullable else {}
        choices |= {name: title for name, title in SOURCES.items() if self.context.has_claims or name == self._chosen()}
        choices |= {name: tr("Typed: {law}", law=cls.title) for name, cls in FAMILIES.items()}
        self.choice.offer(choices)
        self.choice.select(self._chosen())
        self.fit.setVisible(self._chosen() == "severity")
        self.fit.select(spec and spec.family)
        self._parameters.hold(spec and spec.typed, self.key)
        self._limit.hold(spec, self.key)


class _RowsWithForm(RowsEditor):
    def build(self) -> None:
        super().build()
        # A law is easier picked than typed, so its row is shown whole.
        whole = any(option.classes for option in options_of(self.option.classes[0]))
        self._holder = _Holder(self.context, omit=() if whole else [column.name for column in self.columns])
        self.column.addWidget(self._holder)

    def show_row(self, options: Any, key: str) -> None:
        self._holder.hold(options, key)
        if options is not None and self._holder.form is not None:
            self._holder.form.name_fold(tr("More on row {n}", n=self.table.currentRow() + 1))


class _ItemsWithForm(ItemsEditor):
    def build(self) -> None:
        super().build()
        self._holder = _Holder(self.context, indent=0, omit=["name"])
        self.column.addWidget(self._holder)

    def show_item(self, options: Any, key: str) -> None:
        self._holder.hold(options, key)

    def focus_item(self) -> None:
        if self._holder.form is not None:
            self._holder.form.focus_first()
