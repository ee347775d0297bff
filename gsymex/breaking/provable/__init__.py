"""Breaking for CNF in which every clause comes with its reason, so that an outside checker can follow it."""
