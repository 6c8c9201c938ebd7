import ast
import json
from string import Formatter
from typing import get_args

from models.core.figures import Kind
from models.core.resources import RESOURCES
from models.core.wording import translations
from tests.support import PROJECT

SOURCES = [PROJECT / "main.py", *(PROJECT / "models").rglob("*.py"), *(PROJECT / "gui").rglob("*.py")]


def marked_calls():
    for path in SOURCES:
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Call) and isinstance(node.func, ast.Name) and node.func.id == "tr":
                yield f"{path.relative_to(PROJECT)}:{node.lineno}", node


def templates():
    return {call.args[0].value: place for place, call in marked_calls() if isinstance(call.args[0], ast.Constant)}


def placeholders(template):
    return {(name, kind) for _, name, kind, _ in Formatter().parse(template) if name is not None}


def test_every_template_is_a_literal_with_its_values():
    for place, call in marked_calls():
        assert isinstance(call.args[0], ast.Constant), place
        found = placeholders(call.args[0].value)
        assert {name for name, _ in found} == {keyword.arg for keyword in call.keywords}, place
        assert {kind for _, kind in found} <= {"", *get_args(Kind)}, place


def test_no_string_lacks_a_french_translation():
    french = translations("fr")
    assert [f"{place} {template}" for template, place in templates().items() if not french.get(template)] == []


def test_translations_keep_their_placeholders():
    assert [key for key, french in translations("fr").items() if placeholders(key) != placeholders(french)] == []


def test_no_translation_is_left_over():
    assert translations("fr").keys() - templates().keys() == set()


def test_each_string_is_translated_once():
    files = (RESOURCES / "translations" / "fr").glob("*.json")
    assert sum(len(json.loads(file.read_text(encoding="utf-8"))) for file in files) == len(translations("fr"))
