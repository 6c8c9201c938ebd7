"""What the import contracts cannot say: they look at folders, and these at files."""

import re
from collections import Counter
from graphlib import TopologicalSorter

import grimp

from tests.support import PROJECT


def test_no_file_is_imported_in_a_circle():
    graph = grimp.build_graph("gui", "models", cache_dir=None)
    imports = {module: graph.find_modules_directly_imported_by(module) for module in graph.modules}
    assert len(list(TopologicalSorter(imports).static_order())) > 300  # a circle raises, and is named


def test_no_folder_holds_many_more_than_twenty_files():
    files = (path for top in ("gui", "models") for path in (PROJECT / top).rglob("*.py") if path.stem != "__init__")
    assert {folder: count for folder, count in Counter(path.parent for path in files).items() if count > 22} == {}


def test_every_link_of_the_manual_leads_to_a_file():
    pages = [PROJECT / "README.md", *(PROJECT / "docs").rglob("*.md")]
    links = [(page, link) for page in pages for link in re.findall(r"\]\(([^)#:]+)[)#]", page.read_text("utf-8"))]
    assert len(links) > 200 and [(page.name, link) for page, link in links if not (page.parent / link).exists()] == []
