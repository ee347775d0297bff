"""The table of moved names, and the import hook that serves it."""

import importlib
import pickle
import sys
from fractions import Fraction

import pytest

from gsymex.compat.moved_names import MOVED_NAMES
from gsymex.compat.old_module_importer import MovedNameFinder


def unpickled(module, name):
    return pickle.loads(f"c{module}\n{name}\n.".encode())


def test_each_old_name_and_each_target_resolves():
    for old, (module, name) in MOVED_NAMES.items():
        assert callable(unpickled(*f"gsymex.{old}".split(":"))), old
        # The module's own, and not one that the hook serves.
        home = importlib.import_module(module)
        assert name in vars(home) and home.__spec__.origin, f"the target of {old} has moved"


@pytest.fixture
def package(tmp_path, monkeypatch):
    """A package in which every kind of move has happened."""
    files = {"__init__.py": "", "kept.py": "class Stayed: ...", "flattened.py": "", "bare/__pycache__/old.pyc": ""}
    for name, text in files.items():
        (path := tmp_path / "moving" / name).parent.mkdir(parents=True, exist_ok=True)
        path.write_text(text)
    olds = ["gone:Old", "gone_folder.deep.file:Old", "kept:Lost", "kept:Stayed", "flattened.file:Old", "bare.file:Old"]
    table = dict.fromkeys(olds, ("fractions", "Fraction")) | {"kept:Deleted": ("moving.kept", "Deleted")}
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr(sys, "meta_path", [MovedNameFinder("moving", table), *sys.meta_path])
    yield
    for name in [name for name in sys.modules if name.partition(".")[0] == "moving"]:
        del sys.modules[name]


@pytest.mark.parametrize(
    "old", ["gone:Old", "gone_folder.deep.file:Old", "kept:Lost", "flattened.file:Old", "bare.file:Old"]
)
def test_a_moved_class_is_found(package, old):
    assert unpickled(*f"moving.{old}".split(":")) is Fraction


def test_nothing_else_changes(package):
    kept = importlib.import_module("moving.kept")
    assert kept.Stayed.__module__ == "moving.kept" and kept.__loader__.get_source("moving.kept") == "class Stayed: ..."
    assert not hasattr(kept, "Other") and not hasattr(kept, "Deleted")
    with pytest.raises(ModuleNotFoundError):
        importlib.import_module("moving.never")
