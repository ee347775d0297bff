"""Reading back what gsymex writes with a proof, and checking DRAT with the package dratify."""

from support.helpers import require


def clauses_of(text):
    lines = [line.split() for line in text.splitlines() if line[0] not in "cp"]
    return [list(map(int, words[:-1])) for words in lines]


def dratify_verdict(cnf, proof):
    """It checks forwards, and so every line."""
    require(module="dratify")
    import dratify

    return dratify.check_proof(dratify.parse_dimacs(cnf), proof, engine="python")
