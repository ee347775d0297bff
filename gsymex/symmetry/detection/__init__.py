"""From a model to its symmetry group."""
