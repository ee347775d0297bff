import ast
import re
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
