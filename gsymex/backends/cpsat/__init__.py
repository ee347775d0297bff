"""OR-Tools' CP-SAT as a back end. Only a process that runs it imports it."""
