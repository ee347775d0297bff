"""Breaking during search: one method to a file, each a function that takes a Setting."""
