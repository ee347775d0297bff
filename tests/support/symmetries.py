"""Judges permutations of points by the solutions that brute force gives."""

import gsymex


def keeps_solutions(points, permutation, solutions):
    """The solutions are a dictionary of their objectives."""
    try:
        return all(solutions.get(tuple(points.act(permutation, s)), "none") == cost for s, cost in solutions.items())
    except gsymex.InputError:
        return False
