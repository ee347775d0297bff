"""Finds the symmetry of CNF and OPB by individualising and refining, and leaves only the rest to an engine."""
