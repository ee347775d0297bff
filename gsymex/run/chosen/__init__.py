"""The group that the user chooses, and the proof that it is one."""
