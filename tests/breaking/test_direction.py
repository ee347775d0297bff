import pytest
from support.helpers import listed

import gsymex

AT_MOST_ONE = "p cnf 3 4\n1 2 3 0\n-1 -2 0\n-1 -3 0\n-2 -3 0\n"
AT_MOST_ONE_FALSE = "p cnf 3 4\n-1 -2 -3 0\n1 2 0\n1 3 0\n2 3 0\n"


@pytest.mark.parametrize("method", ["auto", "lex"])
@pytest.mark.parametrize(
    ("format", "text", "kept", "direction"),
    [
        ("gs", "bool x[1..5]; sum (i in 1..5) x[i] == 1;", (1, 0, 0, 0, 0), "max"),
        ("gs", "bool x[1..5]; sum (i in 1..5) x[i] == 4;", (0, 1, 1, 1, 1), "min"),
        ("cnf", AT_MOST_ONE, (1, 0, 0), "max"),
        ("cnf", AT_MOST_ONE_FALSE, (0, 1, 1), "min"),
    ],
)
def test_booleans_count_from_their_rarer_value(format, text, kept, direction, method):
    model = gsymex.parse(text, format=format)
    assert listed(model, method) == listed(model, method, lex=direction) == [kept]
    assert listed(model, method, lex={"min": "max", "max": "min"}[direction]) == [kept[::-1]]
