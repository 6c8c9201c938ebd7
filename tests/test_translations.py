from string import Formatter
from typing import get_args

import pytest

from build_spec import make_translations
from build_spec.make_translations import forms_of, marked_calls, messages_by_catalogue, read_catalogue
from models.core.figures import Kind
from models.core.resources import ROOT
from models.core.text import trn
from models.core.translations import catalogues
from models.core.wording import ENGLISH, Wording
from models.study.running import duration

CATALOGUES = catalogues("fr")
each_catalogue = pytest.mark.parametrize("path", CATALOGUES, ids=lambda path: path.parent.relative_to(ROOT).as_posix())


@pytest.fixture(scope="module")
def calls():
    return list(marked_calls())


@pytest.fixture(scope="module")
def wanted(calls):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(make_translations, "marked_calls", lambda: calls)  # the source is parsed once
        return messages_by_catalogue()


def placeholders(template):
    return {(name, kind) for _, name, kind, _ in Formatter().parse(template) if name is not None}


def test_every_template_is_a_literal_with_its_values(calls):
    for path, call in calls:
        place = f"{path}:{call.lineno}"
        assert len(call.args) == {"tr": 1, "trn": 2}[call.func.id], place
        counted = {"n"} if call.func.id == "trn" else set()
        for template in call.args:
            found = placeholders(template.value)
            assert {name for name, _ in found} | counted == {keyword.arg for keyword in call.keywords}, place
            assert {kind for _, kind in found} <= {"", *get_args(Kind)}, place


def test_every_section_has_its_catalogue(wanted):
    assert sorted(wanted) == CATALOGUES, "run python -m build_spec.make_translations"


@each_catalogue
def test_a_catalogue_holds_the_messages_of_its_folder(path, wanted):
    assert read_catalogue(path).keys() == wanted[path], "run python -m build_spec.make_translations"


@each_catalogue
def test_every_message_is_translated_with_its_placeholders(path):
    for english, french in read_catalogue(path).items():
        for original, translated in zip(forms_of(english), forms_of(french), strict=True):
            assert translated and placeholders(original) == placeholders(translated), original


def test_a_message_of_several_catalogues_reads_the_same_in_each():
    seen = {}
    for path in CATALOGUES:
        for english, french in read_catalogue(path).items():
            assert seen.setdefault(forms_of(english)[0], french) == french, (path, english)


@pytest.mark.parametrize(
    ("seconds", "english", "french"),
    [(0, "0 seconds", "0 seconde"), (1, "1 second", "1 seconde"), (2, "2 seconds", "2 secondes")],
)
def test_each_language_has_its_own_plurals(seconds, english, french):
    assert (ENGLISH(duration(seconds)), Wording("fr")(duration(seconds))) == (english, french)


def test_a_fraction_is_plural_in_english():
    assert ENGLISH(trn("{n} year", "{n} years", n=1.5)) == "1.5 years"
