"""The layering that docs/architecture.md describes."""

import ast
from pathlib import Path

import networkx as nx
import pytest

ROOT = Path(__file__).parents[1]
FOLDERS = {"src/cutlab": "cutlab", "models": "cutlab.models", "heuristics": "cutlab.heuristics"}


def imported_names(node):
    """Also those inside functions, but not those that only a type checker sees."""
    if isinstance(node, ast.ImportFrom):
        yield from ((f"{node.module}.{alias.name}", node.module) for alias in node.names)
    if not (isinstance(node, ast.If) and ast.unparse(node.test) == "TYPE_CHECKING"):
        for child in ast.iter_child_nodes(node):
            yield from imported_names(child)


@pytest.fixture(scope="module")
def imports():
    files = {}
    for folder, package in FOLDERS.items():
        for path in (ROOT / folder).rglob("*.py"):
            parts = path.relative_to(ROOT / folder).with_suffix("").parts
            files[".".join([package, *parts]).removesuffix(".__init__")] = path
    graph = nx.DiGraph()
    for module, path in files.items():
        for names in imported_names(ast.parse(path.read_text(encoding="utf-8"))):
            graph.add_edges_from([(module, name) for name in names if name in files][:1])
    return graph


def test_no_module_imports_itself_in_a_circle(imports):
    assert imports.number_of_edges() > 100
    assert [group for group in nx.strongly_connected_components(imports) if len(group) > 1] == []


@pytest.mark.parametrize("package", ["core", "certificates", "formats", "models"])
def test_the_lower_packages_import_only_the_core(imports, package):
    used = {to.split(".")[1] for by, to in imports.edges if by.startswith(f"cutlab.{package}")}
    assert used <= {package, "core", "formats" if package == "models" else "core"}
