"""The versioned form in which the public classes are pickled. docs/stored.md describes it."""
