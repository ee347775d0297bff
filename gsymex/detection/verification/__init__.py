"""Checks generators against the Model. It shares no code with graph/ or search/, whose faults it is there to catch."""
