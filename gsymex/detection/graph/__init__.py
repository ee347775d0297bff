"""Builds the parse graph, whose automorphisms are symmetries of the model."""
