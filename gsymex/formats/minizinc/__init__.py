"""MiniZinc: flattening, and the solver configuration."""
