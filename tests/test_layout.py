"""Imports point one way: between the package's folders, between its modules, and between the runtime's."""

import ast
import re
from collections import defaultdict

from ppl2js.base.graphs import components
from tests.support import ROOT

SOURCE = ROOT / "transpiler"
MODULES = {
    ".".join(path.relative_to(SOURCE).with_suffix("").parts).removesuffix(".__init__"): path
    for path in SOURCE.rglob("*.py")
}


def imports_of(module):
    """Wherever they stand: in a function, or for the type checker alone."""
    for node in ast.walk(ast.parse(MODULES[module].read_text(encoding="utf-8"))):
        if isinstance(node, ast.ImportFrom) and node.module in MODULES:
            for alias in node.names:
                inner = f"{node.module}.{alias.name}"
                yield inner if inner in MODULES else node.module


def circles(graph):
    return [members for members in components(graph) if len(members) > 1]


def test_no_modules_import_each_other():
    assert circles({module: list(imports_of(module)) for module in MODULES}) == []


def test_no_folders_import_each_other():
    graph = defaultdict(list)
    for module in MODULES:
        graph[tuple(module.split(".")[:2])] += (tuple(each.split(".")[:2]) for each in imports_of(module))
    assert circles(graph) == []


def test_no_modules_of_the_runtime_import_each_other():
    graph = {
        path: [
            (path.parent / name).resolve()
            for name in re.findall(r'^(?:import|export|}).*"(\.[^"]*\.js)";$', path.read_text("utf-8"), re.M)
        ]
        for path in (ROOT / "js_runtime" / "src").rglob("*.js")
    }
    assert sum(map(len, graph.values())) > len(graph)
    assert circles(graph) == []
