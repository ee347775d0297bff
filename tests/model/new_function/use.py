"""Uses the functions of excess.py in every stage, against brute force. Its meanings are written anew here."""

import itertools

from support.helpers import listed
from support.random_models import as_tuple

import gsymex
from gsymex.budgets import Deadline
from gsymex.detection.detect import points_of
from gsymex.detection.verification.verify_generators import ModelVerifier
from gsymex.formats.gs.writer import spell
from gsymex.permgroups.permutation import exchange

HEAD = "int a, b, c, d in -1..2;"
BACK_ENDS = [
    {"solver": "cadical"},
    {"solver": "cadical", "int_encoding": "binary"},
    {"solver": "exact"},
    {"solver": "lcg"},
    {"solver": "cpsat"},
]


def excess(x, limit):
    return sum(value - limit for value in x if value > limit)


def saturated(a, b, most):
    return most if a - b > most else a - b


# Each is both .gs and Python.
CONSTRAINTS = [
    "excess([a, b, c], 0) == d + excess([3, 1], 2)",
    "excess([a + b, c * d, a], 1) * saturated(a + c, b - d, 1) != 2",
    "excess([saturated(a, b, 1), c, d, 1], 0) + excess([a, b], 1) + excess([a - 1, c - 1, d - 1], 1) <= 3",
    "excess([a + b + c + d], 7) + (saturated(a, b + c, 0) < -2) == 1",
]


def solutions_of(constraint):
    assignments = itertools.product(range(-1, 3), repeat=4)
    return [values for values in assignments if eval(constraint, globals(), dict(zip("abcd", values)))]


def check_back_ends():
    for constraint in CONSTRAINTS:
        model, expected = gsymex.parse(f"{HEAD} {constraint};"), solutions_of(constraint)
        assert 0 < len(expected) < 4**4, constraint
        for options in BACK_ENDS:
            assert listed(model, **options) == expected, (constraint, options)
        assert gsymex.count(model).solutions == len(expected), constraint
    model = gsymex.parse(f"{HEAD} {CONSTRAINTS[0]}; maximize excess([a, b, d], -1) - saturated(c, a, 0);")
    best = max(excess([a, b, d], -1) - saturated(c, a, 0) for a, b, c, d in solutions_of(CONSTRAINTS[0]))
    for options in [*BACK_ENDS, {"solver": "lcg", "breaking": "sbds-1uip"}]:
        assert gsymex.solve(model, **options).objective == best, options


def check_writers():
    for constraint in CONSTRAINTS:
        model, expected = gsymex.parse(f"{HEAD} {constraint};"), solutions_of(constraint)
        (term,) = model.written.statements[0].constraints
        assert listed(f"{HEAD} {spell(term, model.names)};", solver="lcg") == expected, constraint
        flat = gsymex.parse("".join(gsymex.compile(model, "fzn", breaking="none").lines()), format="fzn")
        assert [values[:4] for values in listed(flat, solver="lcg")] == expected, constraint
    model = gsymex.parse(f"{HEAD} {CONSTRAINTS[0]};")
    for to in ("cnf", "opb"):
        compiled = gsymex.compile(model, to, breaking="none")
        bits = listed(gsymex.parse("".join(compiled.lines()), format=to), solver="lcg")
        answers = [compiled.decode([n if bit else -n for n, bit in enumerate(row, 1)]) for row in bits]
        assert sorted(set(map(as_tuple, answers))) == solutions_of(CONSTRAINTS[0]), to


def check_flatzinc_input():
    """The result has no declared bounds, so it gets those of the function."""
    head = "".join(f"var -1..2: {name} :: output_var;\n" for name in "abc") + "var int: r :: output_var;\n"
    model = gsymex.parse(head + "constraint gsymex_excess([a, b, c], 0, r);\nsolve satisfy;", format="fzn")
    expected = [(*x, excess(x, 0)) for x in itertools.product(range(-1, 3), repeat=3)]
    assert listed(model, solver="lcg") == expected
    assert listed("".join(gsymex.compile(model, "gs", breaking="none").lines()), solver="lcg") == expected


def check_symmetries():
    """The graph finds, and the verifier accepts, just the exchanges of variables that brute force allows."""
    for constraint, order in [
        ("excess([a, b, c], 0) == d", 6),
        ("excess([a, b], 0) * excess([c, d], 0) == 2", 8),
        ("excess([a, b], 0) * excess([c, d], 1) == 2", 4),
        ("saturated(a, b, 1) + saturated(c, d, 1) == 1", 2),
        ("saturated(a, b, 1) + saturated(c, d, 0) == 1", 1),
    ]:
        # Wide domains keep the calls from being tabulated, and from having values that are alike.
        model = gsymex.parse(f"int a, b, c, d in -1..2000; {constraint};")
        group, points, solutions = gsymex.detect(model, meaning=False), points_of(model), set(solutions_of(constraint))
        assert group.order == order, (constraint, group.order)
        spans = list(points.of.values())
        for first, second in itertools.combinations(range(4), 2):
            places = [{first: second, second: first}.get(place, place) for place in range(4)]
            is_symmetry = {tuple(values[place] for place in places) for values in solutions} == solutions
            swap = exchange(spans[first], spans[second])
            assert ModelVerifier(points, [swap], Deadline()).is_symmetry(swap) == is_symmetry, (constraint, places)


check_back_ends()
check_writers()
check_flatzinc_input()
check_symmetries()
