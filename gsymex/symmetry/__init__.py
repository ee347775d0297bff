"""The points of a model, its symmetries as permutations of them, and a group's structure."""
