"""Clausal proofs: the steps, and their lines in DSR and in DRAT."""
