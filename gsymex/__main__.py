"""`python -m gsymex`, which is the command `gsymex`."""

from gsymex.cli.main import run

run()
