import ast
import re
from collections import Counter
from graphlib import TopologicalSorter

from support.helpers import ROOT

import gsymex

# Each package may import only those before it, and the modules at the top, which import no package.
# A module that is named has its own place.
CORE = ["model", "permgroups", "formats", "symmetry", "detection", "breaking", "backends"]
FEATURES = ["semantic", "explain", "minizinc", "bridges", "proofs", "portfolio", "usergroups", "counting", "compat"]
LAYERS = [*CORE, *FEATURES, "api", "pickles", "compat.unversioned_pickles", "cli"]


def imports():
    """For each module, the project's modules that it imports, inside functions too."""
    paths = {".".join(p.relative_to(ROOT).with_suffix("").parts): p for p in (ROOT / "gsymex").rglob("*.py")}
    found = {}
    for module, path in paths.items():
        nodes = [node for node in ast.walk(ast.parse(path.read_text())) if isinstance(node, ast.ImportFrom)]
        names = {name for n in nodes for alias in n.names for name in (n.module, f"{n.module}.{alias.name}")}
        found[module] = names & paths.keys()
    del found["gsymex.__init__"], found["gsymex.__main__"]
    return found


def test_imports_run_one_way():
    def layer(module):
        parts = module.split(".")
        if len(parts) <= 2:
            return -1
        subpackage = ".".join(parts[1:3])
        return LAYERS.index(subpackage if subpackage in LAYERS else parts[1])

    graph = imports()
    assert [
        (module, used) for module, targets in graph.items() for used in targets if layer(used) > layer(module)
    ] == []
    assert len(list(TopologicalSorter(graph).static_order())) == len(graph)


def test_the_public_api_is_what_the_manual_names():
    manual = (ROOT / "docs" / "api.md").read_text()
    named = set(re.findall(r"^\| `(\w+)(?:`|\()", manual.partition("## Keywords")[0], re.MULTILINE))
    assert named == set(gsymex.__all__)
    assert all(getattr(gsymex, name).__name__ == name for name in gsymex.__all__)


def sources():
    return {
        path: path.read_text() for ending in ("py", "pyx", "pxi") for path in (ROOT / "gsymex").rglob(f"*.{ending}")
    }


def test_no_class_name_has_two_meanings():
    names = [
        name for text in sources().values() for name in re.findall(r"^(?:cdef )?class _?(\w+)", text, re.MULTILINE)
    ]
    assert [name for name, count in Counter(names).items() if count > 1] == []


def test_every_module_and_public_class_says_what_it_is_for():
    trees = {path: ast.parse(text) for path, text in sources().items() if path.suffix == ".py"}
    silent = [path.name for path, tree in trees.items() if not ast.get_docstring(tree)]
    classes = (node for tree in trees.values() for node in tree.body if isinstance(node, ast.ClassDef))
    assert (
        silent + [node.name for node in classes if not node.name.startswith("_") and not ast.get_docstring(node)] == []
    )


def test_the_files_that_the_manual_names_exist():
    paths = [
        path.as_posix()
        for folder in ("gsymex", "tests", "benchmarks", "examples")
        for path in (ROOT / folder).rglob("*")
    ]
    named = {
        name
        for page in (ROOT / "docs").glob("*.md")
        for name in re.findall(r"`([\w/]+\.(?:py|pyx|pxi))`", page.read_text())
    }
    assert [
        name for name in sorted(named) if not any(path.endswith(f"/{name}") for path in [*paths, "/setup.py"])
    ] == []
