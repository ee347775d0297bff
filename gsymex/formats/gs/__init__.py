"""Reads and writes the .gs language. `reader.py` and `writer.py` are the ways in."""
