"""The constraints for another solver, on bins whose values take other variables with them."""

from itertools import product
from random import Random

from support.helpers import classes, listed, seeds

import gsymex
from gsymex.breaking.options import Breaking
from gsymex.breaking.plan_for_minizinc import constraints_by_feature
from gsymex.detection.detect import detect
from gsymex.detection.options import Detection
from gsymex.model.evaluator import Evaluator

RULES = [
    "forall (b in 0..2) tag[b] == (sum (i in 1..3) (bin[i] == b) > 1);",
    "forall (b in 0..2) forall (i in 1..3) bin[i] == b -> tag[b];",
    "forall (b in 0..2) bin[1] == b -> !tag[b];",
]


@seeds(2)
def test_every_class_is_kept(seed):
    random = Random(seed)
    declared = random.sample(["int bin[1..3] in 0..2;", "bool tag[0..2];"], 2)
    model = gsymex.parse("".join([*declared, random.choice(RULES), random.choice(["", "bin[2] != bin[3];"])]))
    solutions = listed(model)
    found = classes(model, gsymex.detect(model), solutions)
    for named, direction in product([range(6), range(3), range(3, 6)], [None, "min", "max"]):
        sections = constraints_by_feature(detect(model, Detection()), named, Breaking(direction=direction))
        evaluator = Evaluator(solutions)
        verdicts = [evaluator.values(term) for _, terms in sections for term in terms]
        kept = {values for number, values in enumerate(solutions) if all(holds[number] for holds in verdicts)}
        assert all(members & kept for members in found)
        assert len(named) < 6 or len(kept) < len(solutions)
