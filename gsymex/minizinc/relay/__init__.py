"""The solvers gsymex-NAME, which add symmetry breaking and then run another of MiniZinc's solvers."""
