"""What the import contracts cannot say: they look at folders, and these at files."""

import ast
from collections import Counter
from graphlib import TopologicalSorter

import grimp
import pytest

from tests.support import PROJECT


def test_no_file_is_imported_in_a_circle():
    graph = grimp.build_graph("gui", "models", cache_dir=None)
    imports = {module: graph.find_modules_directly_imported_by(module) for module in graph.modules}
    assert len(list(TopologicalSorter(imports).static_order())) > 300  # a circle raises, and is named


def test_no_folder_holds_many_more_than_twenty_files():
    files = (path for top in ("gui", "models") for path in (PROJECT / top).rglob("*.py") if path.stem != "__init__")
    assert {folder: count for folder, count in Counter(path.parent for path in files).items() if count > 22} == {}


def test_the_tests_mirror_the_source():
    tests = PROJECT / "tests"
    folders = {path.parent.relative_to(tests) for path in tests.rglob("test_*.py")}
    assert len(folders) > 30 and [folder for folder in folders if not (PROJECT / folder).is_dir()] == []


@pytest.fixture(scope="module")
def sources():
    paths = (path for top in ("gui", "models") for path in (PROJECT / top).rglob("*.py"))
    return [ast.parse(path.read_text(encoding="utf-8")) for path in paths]


def test_no_two_classes_share_a_name(sources):
    names = Counter(node.name for tree in sources for node in tree.body if isinstance(node, ast.ClassDef))
    assert len(names) > 300 and [name for name, count in names.items() if count > 1] == []


def public_names(body):
    for node in body:
        if isinstance(node, ast.FunctionDef | ast.ClassDef) and not node.name.startswith("_"):
            yield node
            if isinstance(node, ast.ClassDef):
                yield from public_names(node.body)


def test_most_public_names_have_a_docstring(sources):
    documented = [bool(ast.get_docstring(node)) for tree in sources for node in public_names(tree.body)]
    assert len(documented) > 2000 and sum(documented) >= 0.7 * len(documented)
