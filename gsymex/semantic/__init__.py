"""Symmetry by meaning: guesses what the parse graph cannot show, and has a solver prove it."""
