"""An import hook that serves the names which old pickles ask for, so that plain `pickle.load` finds them.

A module that is gone is made up, and one that has lost a class gets a `__getattr__`. Either imports the class's
present home only when it is asked for.
"""

from __future__ import annotations

import sys
from collections.abc import Mapping, Sequence
from importlib import import_module
from importlib.machinery import ModuleSpec
from types import ModuleType
from typing import Any


class MovedNameFinder:
    """A finder for `sys.meta_path`. `moved` is a table like that of `moved_names.py`, for the package `root`."""

    def __init__(self, root: str, moved: Mapping[str, tuple[str, str]]) -> None:
        self._targets: dict[str, dict[str, tuple[str, str]]] = {}
        self._packages: set[str] = set()
        for old, target in moved.items():
            module, _, name = f"{root}.{old}".partition(":")
            self._targets.setdefault(module, {})[name] = target
            while (module := module.rpartition(".")[0]) != root:
                self._packages.add(module)

    def find_spec(self, name: str, path: Sequence[str] | None, target: ModuleType | None = None) -> ModuleSpec | None:
        if name not in self._targets and name not in self._packages:
            return None
        others = (finder for finder in sys.meta_path if not isinstance(finder, MovedNameFinder))
        spec = next(filter(None, (finder.find_spec(name, path, target) for finder in others)), None)
        # A spec without a loader is a bare folder, such as one that is left for its __pycache__.
        if spec is None or spec.loader is None:
            spec = ModuleSpec(name, None)
        loader: Any = _CompletingLoader(spec.loader, self._targets.get(name, {}), name in self._packages)
        spec.loader = loader
        return spec


class _CompletingLoader:
    """Runs a module's own loader, if it has one, and then adds the old names that the module lacks."""

    def __init__(self, own: Any, targets: Mapping[str, tuple[str, str]], was_package: bool) -> None:
        self._own = own
        self._targets = targets
        self._was_package = was_package

    def __getattr__(self, name: str) -> Any:
        """For tools that ask a loader for source or resources."""
        return getattr(self._own, name)

    def create_module(self, spec: ModuleSpec) -> ModuleType | None:
        return self._own.create_module(spec) if self._own else None

    def exec_module(self, module: Any) -> None:
        if self._own:
            module.__loader__ = module.__spec__.loader = self._own
            self._own.exec_module(module)
        if self._was_package:
            vars(module).setdefault("__path__", [])
        lost = {name: target for name, target in self._targets.items() if name not in vars(module)}
        own_getattr = vars(module).get("__getattr__")

        def moved(name: str) -> Any:
            if name in lost and lost[name] != (module.__name__, name):
                home, present_name = lost[name]
                return getattr(import_module(home), present_name)
            if own_getattr:
                return own_getattr(name)
            raise AttributeError(f"module '{module.__name__}' has no attribute '{name}'")

        if lost:
            module.__getattr__ = moved
