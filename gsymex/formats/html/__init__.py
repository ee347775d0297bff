"""HTML for notebooks and pages, and a solution as grids."""
