"""Each French page has the outline and the code of its English original, so that neither changes alone."""

import re

import pytest

from gui.help import PAGES
from models.core.resources import MANUAL

# Tables of measurements stand once, in English.
UNTRANSLATED = {"validation", "performance"}
CODE_BLOCK = re.compile(r"^```.*?^```|(?<=\n\n)(?: {4}[^\n]*\n)+", re.MULTILINE | re.DOTALL)


@pytest.fixture(params=[page for page in PAGES if page not in UNTRANSLATED])
def twins(request):
    return [(folder / f"{request.param}.md").read_text(encoding="utf-8") for folder in (MANUAL, MANUAL / "fr")]


def prose(text):
    return CODE_BLOCK.sub("", text)


def test_the_headings_have_the_same_levels(twins):
    english, french = (re.findall(r"^#+(?= )", prose(text), re.MULTILINE) for text in twins)
    assert french == english


def test_the_code_spans_are_the_same(twins):
    english, french = (set(re.findall(r"`[^`]+`", prose(text))) for text in twins)
    assert french == english


def test_the_code_blocks_are_the_same(twins):
    english, french = (CODE_BLOCK.findall(text) for text in twins)
    assert french == english
