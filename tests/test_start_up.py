"""A short run is mostly imports, so the heavy ones wait until they are needed."""

import subprocess
import sys

import pytest
from support.helpers import ROOT


@pytest.mark.parametrize(
    "words", [["solve"], ["solve", "--break", "lex"], ["compile", "-o", "/dev/null", "--to", "cnf"]]
)
def test_a_plain_run_leaves_out_what_is_slow_to_import(words):
    command = [sys.executable, "-X", "importtime", "-m", "gsymex", *words, ROOT / "examples" / "bibd.gs"]
    lines = subprocess.run(command, capture_output=True, text=True, check=True).stderr.splitlines()
    imported = {line.rpartition("|")[2].strip() for line in lines}
    assert "gsymex.model.model" in imported
    assert not imported & {"numpy", "networkx"}
