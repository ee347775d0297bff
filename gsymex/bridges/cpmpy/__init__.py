"""CPMpy models, in and out."""
