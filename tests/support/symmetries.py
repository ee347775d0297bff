"""Judges permutations of points by the solutions that brute force gives."""

import gsymex
from gsymex.breaking.lex_leader import Leader


class GeneralLeader(Leader):
    """Without the short ways for 0-1 variables."""

    def _exchanged_bits(self, symmetry):
        return None

    def _only_moves_bits(self, symmetry):
        return False


def keeps_solutions(points, permutation, solutions):
    """The solutions are a dictionary of their objectives."""
    try:
        return all(solutions.get(tuple(points.act(permutation, s)), "none") == cost for s, cost in solutions.items())
    except gsymex.InputError:
        return False
