"""Solving and compiling CNF with a proof."""
