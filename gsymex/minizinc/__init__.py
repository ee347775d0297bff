"""MiniZinc: reading its models, writing breaking files, and standing in front of its solvers."""
