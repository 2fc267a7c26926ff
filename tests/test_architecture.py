"""The shape of the code, where import-linter does not see it."""

import ast
from collections import Counter
from graphlib import TopologicalSorter
from pathlib import Path

import grimp

import scxl

MODULES = {
    path: ast.parse(path.read_text("utf-8")) for path in Path(scxl.__file__).parent.rglob("*.py")
}


def test_no_modules_import_each_other_even_inside_a_function():
    graph = grimp.build_graph("scxl", cache_dir=None)
    imports = {module: graph.find_modules_directly_imported_by(module) for module in graph.modules}
    assert len(list(TopologicalSorter(imports).static_order())) == len(MODULES)


def test_every_module_says_what_it_is_for():
    assert [path for path, tree in MODULES.items() if not ast.get_docstring(tree)] == []


def test_no_two_types_share_a_name():
    statements = [node for tree in MODULES.values() for node in tree.body]
    names = [node.name for node in statements if isinstance(node, ast.ClassDef)]
    names += [getattr(n.targets[0], "id", "") for n in statements if isinstance(n, ast.Assign)]
    types = Counter(name for name in names if name[:1].isupper() and not name.isupper())
    assert [name for name, count in types.items() if count > 1] == []
