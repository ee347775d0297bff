"""Permutation groups on integers."""
