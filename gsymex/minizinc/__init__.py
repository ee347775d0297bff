"""The library for MiniZinc. Solver configurations that users have stored name this path."""
