"""What the bridges to CP-SAT and CPMpy share."""
