"""What each integer function states about itself must agree; and a new function is one new file."""

import itertools
import os
import subprocess
import sys
from pathlib import Path
from random import Random

import pytest
from support.helpers import ROOT, require, seeds

import gsymex
from gsymex.model.domain import Domain
from gsymex.model.expr import Pool, reachable
from gsymex.model.functions import FUNCTIONS
from gsymex.model.functions.element import Element
from gsymex.model.tabulate import tabulate

NEW_FUNCTION = Path(__file__).parent / "new_function"


def random_ranges(rng, function):
    count = 3 if any(kind.is_list for kind in function.signature.values()) else len(function.signature)
    return [(lo := rng.randint(-3, 2), lo + rng.randint(1, 3)) for _ in range(count)]


def assignments(ranges):
    return list(itertools.product(*(range(lo, hi + 1) for lo, hi in ranges)))


@pytest.mark.parametrize("function", [*FUNCTIONS.values(), Element], ids=lambda function: function.name)
@seeds(5)
def test_normal_form_and_definition_have_the_value(function, seed):
    ranges, pool = random_ranges(Random(seed), function), Pool()
    variables = [pool.var(index, Domain.range(*ends)) for index, ends in enumerate(ranges)]
    expected = list(map(function.meaning(), assignments(ranges)))
    expr = function.normal(pool, *function.unpacked(variables, None))
    assert list(tabulate(expr, variables)) == expected
    assert expr.lo <= min(expected) and max(expected) <= expr.hi
    if type(expr) is function:
        definition = expr.definition(pool)
        assert expr not in reachable([definition])
        assert list(tabulate(definition, variables)) == expected


@pytest.mark.parametrize("function", FUNCTIONS.values(), ids=FUNCTIONS)
@seeds(5)
def test_bounds_lose_no_value(function, seed):
    ranges = random_ranges(Random(seed), function)
    lo, hi = function.bounds(*function.unpacked(ranges, None))
    for values in assignments(ranges):
        result = function.meaning()(values)
        assert lo <= result <= hi
        for position, (least, most) in function.operand_bounds((result, result), ranges):
            assert least <= values[position] <= most


def link_all_but(source, target, path):
    """A copy of a folder by links, with real folders only along the path."""
    target.mkdir()
    for entry in source.iterdir():
        if path and entry.name == path[0]:
            link_all_but(entry, target / entry.name, path[1:])
        elif entry.name != "__pycache__":
            (target / entry.name).symlink_to(entry)


def test_a_new_function_is_one_new_file(tmp_path):
    require(module="exact")
    path = gsymex.model.functions.__name__.split(".")
    link_all_but(Path(gsymex.__file__).parent, tmp_path / path[0], path[1:])
    tmp_path.joinpath(*path, "excess.py").symlink_to(NEW_FUNCTION / "excess.py")
    (tmp_path / "grammar").symlink_to(ROOT / "grammar")
    search_path = os.pathsep.join([str(tmp_path), str(ROOT / "tests")])
    environment = {**os.environ, "PYTHONPATH": search_path, "GSYMEX_CHECK_EXPLANATIONS": "1"}
    process = subprocess.run([sys.executable, NEW_FUNCTION / "use.py"], env=environment, capture_output=True, text=True)
    assert process.returncode == 0, process.stderr
