"""What --help shows."""

import re

import pytest

from gsymex.backends.lcg.options import DYNAMIC_METHODS
from gsymex.breaking.options import METHOD_NAMES
from gsymex.cli.main import main


@pytest.fixture
def sections(capsys, monkeypatch):
    monkeypatch.setenv("COLUMNS", "80")

    def sections(command):
        with pytest.raises(SystemExit):
            main([command, "--help"])
        return dict(re.findall(r"^(\S.*):\n((?:  .*\n)+)", capsys.readouterr().out, re.MULTILINE))

    return sections


@pytest.mark.parametrize("command", ["detect", "compile", "solve", "count", "decode", "flatzinc"])
def test_only_the_options_of_every_command_have_no_topic(command, sections):
    assert re.findall(r"^  (-\S+)", sections(command)["options"], re.MULTILINE) == ["-h,", "--json", "-q,"]


@pytest.mark.parametrize(("command", "more"), [("compile", ()), ("solve", DYNAMIC_METHODS)])
def test_each_method_that_a_command_takes_has_one_line(command, more, sections):
    lines = "".join(text for title, text in sections(command).items() if "papers" in title).splitlines()
    assert ["none", "auto", *(line.split()[0] for line in lines)] == [*METHOD_NAMES, *more]
    assert all(len(line.split()) > 3 and len(line) < 80 for line in lines)
