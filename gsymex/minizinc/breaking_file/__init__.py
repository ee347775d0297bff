"""Writes breaking constraints as a MiniZinc file that goes beside the model."""
