"""CP-SAT and CPMpy models, in and out."""
