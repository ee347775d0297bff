"""Solving by a race: several solvers, and detection beside them, share the cores of a machine or of a cluster."""
