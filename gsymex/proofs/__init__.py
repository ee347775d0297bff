"""Breaks the symmetry of CNF by steps that a checker can follow, and writes them as DSR or DRAT."""
