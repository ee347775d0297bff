"""One small interface over SAT and pseudo-Boolean solvers."""
