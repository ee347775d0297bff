"""SAT and pseudo-Boolean solvers: the encodings, and the programs."""
