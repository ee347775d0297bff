"""Explains a group to a person: as lines of text, as features for JSON, as a page, and by what spoils it."""
