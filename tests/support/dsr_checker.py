"""A plain forward checker for DSR, from the definition: C may be added if F and not C propagate to each of (F and C)|w.

It shares nothing with gsymex. It is stricter than most: a deleted clause must be there, and even a unit goes.
"""

from collections import Counter, defaultdict


class Rejected(Exception):
    pass


class Checker:
    def __init__(self, clauses):
        self.clauses = Counter()
        self._containing = defaultdict(set)
        self._short = set()
        self.witnesses = 0
        for clause in clauses:
            self._add(frozenset(clause))

    @property
    def is_refuted(self):
        return frozenset() in self.clauses

    def follow(self, proof):
        for line in proof.splitlines():
            *words, end = line.split()
            if end != "0" or "0" in words:
                raise Rejected(f"not one step: {line}")
            if words[:1] == ["d"]:
                self._delete(frozenset(map(int, words[1:])))
            elif not self.is_refuted:
                clause, witness = _parsed(list(map(int, words)))
                if not self._is_redundant(clause, witness):
                    raise Rejected(f"does not follow: {line}")
                self._add(clause)
        return self

    def _add(self, clause):
        self.clauses[clause] += 1
        for held in self._indexes(clause):
            held.add(clause)

    def _delete(self, clause):
        if clause not in self.clauses:
            raise Rejected(f"no such clause: {sorted(clause)}")
        self.clauses[clause] -= 1
        if not self.clauses[clause]:
            del self.clauses[clause]
            for held in self._indexes(clause):
                held.remove(clause)

    def _indexes(self, clause):
        return [*(self._containing[literal] for literal in clause), *([self._short] if len(clause) < 2 else [])]

    def _is_redundant(self, clause, witness):
        true = self._propagated(set(), [*(-literal for literal in clause), *(lit for c in self._short for lit in c)])
        if true is None:
            return True
        self.witnesses += 1
        for other in {clause}.union(*(self._containing[literal] for literal in witness)):
            image = [witness.get(literal, literal) for literal in other]
            if "true" in image:
                continue
            if self._propagated(true, [-literal for literal in image if literal != "false"]) is not None:
                return False
        return True

    def _propagated(self, known, pending):
        """The true literals, or None for a conflict."""
        true = set(known)
        for literal in pending:
            if -literal in true:
                return None
            if literal not in true:
                true.add(literal)
                for clause in self._containing[-literal]:
                    left = [other for other in clause if -other not in true]
                    if not left:
                        return None
                    if len(left) == 1:
                        pending += left
        return true


def _parsed(numbers):
    """The first literal divides the line: the clause, the literals made true, and the pairs."""
    if not numbers:
        return frozenset(), {}
    pivot = numbers[0]
    second, third, *_ = [
        *(at for at, number in enumerate(numbers) if at and number == pivot),
        len(numbers),
        len(numbers),
    ]
    pairs = numbers[third + 1 :]
    if len(pairs) % 2:
        raise Rejected(f"half a pair: {numbers}")
    witness = {}
    entries = [(literal, "true", "false") for literal in [pivot, *numbers[second + 1 : third]]]
    for literal, image, negation in [*entries, *((one, other, -other) for one, other in zip(pairs[::2], pairs[1::2]))]:
        if literal in witness:
            raise Rejected(f"{literal} is set twice: {numbers}")
        witness[literal], witness[-literal] = image, negation
    return frozenset(numbers[:second]), witness
