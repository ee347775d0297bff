"""From a model to clauses or pseudo-Boolean constraints, and back."""
