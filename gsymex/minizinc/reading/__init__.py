"""Reads a .mzn model by way of the program minizinc, and prints solutions as that does."""
