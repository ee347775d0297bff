"""A group in the words that a person would use. Each claim is proved by membership in the group."""
