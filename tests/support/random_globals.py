"""Random small models around one global constraint. Its signature is all that they need to know of it."""

import itertools

import pytest

from gsymex.model.constraints import GLOBALS
from gsymex.model.domain import Domain
from gsymex.model.signature import Kind, Mismatch
from support.random_models import Case

every_global = pytest.mark.parametrize("constraint", GLOBALS.values(), ids=GLOBALS)
# How the constraint stands in the model, as text and as a function of its truth and of one more variable.
CONTEXTS = {
    "plain": ("{}", lambda holds, b: holds),
    "negated": ("!{}", lambda holds, b: not holds),
    "implied": ("b -> {}", lambda holds, b: holds or not b),
    "reified": ("b <-> {}", lambda holds, b: holds == b),
}
_MOST_ASSIGNMENTS = 700


class _Arguments:
    """Each expression is its text, and a function of the tuple of all variables."""

    def __init__(self, rng):
        self.rng = rng
        self.length = rng.choice([0, 1, 2, 2, 3, 3, 3, 4, 4])
        self.domains = []
        self.usual = rng.choice([range(1, self.length + 1)] * 3 + [range(3), range(1, 3), range(-1, 3)]) or range(2)

    def expression(self):
        rng = self.rng
        assignments = len(list(itertools.product(*self.domains)))
        is_full = assignments * len(self.usual) > _MOST_ASSIGNMENTS
        if rng.random() < (0.75 if is_full else 0.15):
            value = rng.choice(self.usual)
            return str(value), lambda _: value
        if not self.domains or not (is_full or rng.random() < 0.1):
            self.domains.append(tuple(self.usual if rng.random() < 0.85 else sorted(rng.sample(range(-1, 5), 2))))
            index = len(self.domains) - 1
        else:
            index = rng.randrange(len(self.domains))
        if rng.random() < 0.1:
            factor, shift = rng.choice([(1, 1), (1, -1), (-1, 3), (2, 0)])
            return f"{factor} * v{index} + {shift}", lambda values: factor * values[index] + shift
        return f"v{index}", lambda values: values[index]

    def argument(self, kind):
        rng = self.rng
        length = self.length if rng.random() < 0.93 else rng.randint(0, 3)
        if kind is Kind.AMOUNT:
            return self.expression()
        if kind.is_list:
            parts = [self.expression() for _ in range(length)]
            return f"[{', '.join(text for text, _ in parts)}]", lambda values: [part(values) for _, part in parts]
        if kind is Kind.SET:
            members = rng.sample(range(1, 4), rng.randint(1, 2))
            return str(set(members)), lambda _: Domain.of(members)
        if kind is Kind.NUMBER:
            constant = rng.randint(1, 3)
        elif kind is Kind.NUMBERS:
            constant = [rng.choice([0, 1, 1, 2, 2, 3]) for _ in range(length)]
        else:
            width, top = rng.choice([length, 2]), rng.randint(1, 3)
            constant = [
                [rng.randint(0, top) or rng.randint(0, top) for _ in range(width)] for _ in range(rng.randint(1, 4))
            ]
            return str(constant), lambda _: list(map(tuple, constant))
        return str(constant), lambda _: constant


def global_case(rng, constraint, context):
    """The variables are b and then v0, v1 and so on. If it can, it draws a constraint that may hold and may fail."""
    tries = 0
    while True:
        drawn = _Arguments(rng)
        arguments = [drawn.argument(kind) for kind in constraint.signature.values()]
        assignments = list(itertools.product(*drawn.domains))
        try:
            constraint.check(*(value(assignments[0]) for _, value in arguments))
        except Mismatch:
            continue
        truths = [constraint.holds(*(value(values) for _, value in arguments)) for values in assignments]
        tries += 1
        if len(set(truths)) == 2 or tries > 20 or rng.random() < 0.03:
            break
    template, stands = CONTEXTS[context]
    lines = ["bool b;", *(f"int v{index} in {set(domain)};" for index, domain in enumerate(drawn.domains))]
    lines.append(template.format(f"{constraint.name}({', '.join(text for text, _ in arguments)})") + ";")
    solutions = {(b, *values): None for values, holds in zip(assignments, truths) for b in (0, 1) if stands(holds, b)}
    return Case("\n".join(lines), solutions)
