"""Checks generators against the Model. Nothing here may come from `detection`, whose faults it is there to catch."""
