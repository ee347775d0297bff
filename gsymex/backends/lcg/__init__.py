"""The lazy clause generation solver, and breaking during search."""
