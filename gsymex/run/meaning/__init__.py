"""Symmetry by meaning: proves the guesses of `symmetry/meaning/`, and gives a model's whole group."""
