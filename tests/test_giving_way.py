"""Compiled loops run no signal handler unless they call `give_way`, so Ctrl-C and the time limit depend on it."""

import pytest

import gsymex
from gsymex.backends import lowering
from gsymex.backends.lcg import leaves
from gsymex.backends.lcg.problem import Problem
from gsymex.formats import opb_scanner


def stated(text):
    return Problem(gsymex.parse(text), is_free=True)


@pytest.mark.parametrize(
    ("module", "deed"),
    [
        (opb_scanner, lambda: gsymex.parse("+1 x1 +1 x2 >= 1 ;\n" * 3000, format="opb")),
        (opb_scanner, lambda: gsymex.parse(f"min: {'+1 x1 ' * 5000};", format="opb")),
        (leaves, lambda: stated("int x[1..2000] in 1..3;")),
        (lowering, lambda: stated("int x[1..30] in 1..3; value_precede_chain([1, 2, 3], x);")),
    ],
)
def test_a_long_loop_can_be_interrupted(module, deed, monkeypatch):
    def interrupt():
        raise KeyboardInterrupt

    monkeypatch.setattr(module, "give_way", interrupt)
    with pytest.raises(KeyboardInterrupt):
        deed()
