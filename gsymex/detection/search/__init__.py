"""Finds the automorphisms of a graph, and their structure."""
