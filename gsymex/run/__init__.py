"""Solving, counting and compiling; the choice of back end; workers."""
