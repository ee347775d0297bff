"""Counting and listing solutions exactly up to symmetry."""
