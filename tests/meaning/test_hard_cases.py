"""Symmetry by meaning where it meets other parts: parallel searches, limits, and models without solutions."""

import gsymex

# Spelt with arithmetic, so the variables have a point for each value only on request.
LABELS = """
int x[1..8] in 1..4;
forall ({i, j, k} in subsets(1..8, 3)) abs(x[i] - x[j]) + abs(x[j] - x[k]) > 0;
bool b[1..30];
sum(b) >= 7;
minimize sum(b);
"""


def test_parallel_searches_take_images_on_the_points_of_the_group():
    result = gsymex.solve(gsymex.parse(LABELS), breaking="lex", solver="lcg", jobs=4)
    assert (result.status, result.objective) == ("OPTIMAL", 7)
