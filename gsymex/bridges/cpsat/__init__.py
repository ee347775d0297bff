"""OR-Tools CP-SAT models, in and out."""
