"""Symmetry by meaning: the guesses, and all that needs no solver. `run/meaning/` proves them."""
