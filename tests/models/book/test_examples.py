import doctest
from importlib import import_module

import pytest

from tests.support import PROJECT

SOURCES = sorted(path for folder in ("book", "api") for path in (PROJECT / "models" / folder).glob("*.py"))


@pytest.mark.parametrize(
    "path", [path for path in SOURCES if ">>>" in path.read_text(encoding="utf-8")], ids=lambda path: path.stem
)
def test_the_examples_in_the_docstrings_print_what_they_say(path):
    module = import_module(f"models.{path.parent.name}.{path.stem}")
    failed, attempted = doctest.testmod(module, extraglobs={"lundberg": import_module("models")})
    assert attempted and not failed
