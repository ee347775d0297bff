"""What the readers of models made in Python share."""
