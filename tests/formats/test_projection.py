import itertools
from random import Random

import pytest
from pysat.formula import CNF
from pysat.solvers import Solver
from support.helpers import listed, seeds
from support.random_formulas import dimacs, models_of, random_formula
from support.random_models import COMPARISONS

import gsymex
from gsymex.backends.lcg.options import DYNAMIC_METHODS
from gsymex.breaking.options import METHOD_NAMES

CLAUSE = {"cnf": "p cnf 3 1 / 1 2 3 0", "opb": "+1 x1 +1 x2 +1 x3 >= 1 ;"}


def parsed(format, text):
    return gsymex.parse(text.format(CLAUSE[format]).replace(" / ", "\n"), format=format)


@pytest.mark.parametrize(
    ("format", "text", "count"),
    [
        ("cnf", "c p show 1 0 / {}", 2),
        ("cnf", "c t pmc / c ind 1 0 / {} / c  p\tshow 3 1 0", 4),
        ("cnf", "{} / % / 0 / c ind 2", 2),
        ("cnf", "p cnf 3 1 / 1 2 / c ind 2 0 / 3 0", 2),
        ("cnf", "c p show 0 / {}", 1),
        ("cnf", "c p show 0 / p cnf 1 2 / 1 0 -1 0", 0),
        ("cnf", "c index 1 0 / c ind set of size 2 / c p showing 1 0 / {}", 7),
        ("opb", "* ind 1 2 0 / {}", 4),
        ("opb", "{} * p show x3", 2),
        ("opb", '* ind "b 1" a 0 / +1 a +1 "b 1" +1 c >= 2 ;', 3),
    ],
)
def test_lines(format, text, count):
    assert gsymex.count(parsed(format, text)).solutions == count


@pytest.mark.parametrize(
    ("format", "text", "complaint"),
    [
        ("cnf", "c p show 1 4 0 / {}", ":1:12: the projection lists '4'"),
        ("cnf", "c ind -1 0 / {}", "lists '-1'"),
        ("cnf", "c ind 1,2 0 / {}", "lists '1,2'"),
        ("cnf", f"c ind {'9' * 5000} 0 / {{}}", "no variable"),
        ("cnf", "c ind 1 0 2 0 / {}", "goes on after its 0"),
        ("cnf", "c p show / {}", "cut short"),
        ("opb", "* ind pomp 0 / +1 pump >= 1 ;", "did you mean 'pump'"),
    ],
    ids=range(7),
)
def test_bad_lines(format, text, complaint):
    with pytest.raises(gsymex.InputError, match=complaint):
        parsed(format, text)


@pytest.mark.parametrize(
    ("format", "text", "to", "line"),
    [
        ("cnf", "c p show 2 1 0 / {}", "cnf", "c p show 1 2 0\n"),
        ("cnf", "c ind 0 / {}", "cnf", "c ind 0\n"),
        ("cnf", "c p show 2 0 / {}", "opb", "* ind 2 0\n"),
        ("opb", "* ind b 0 / +1 a +1 b +1 c >= 1 ;", "cnf", "c p show 2 0\n"),
    ],
)
def test_a_compiled_file_has_the_lines_and_decodes(format, text, to, line, tmp_path):
    model = parsed(format, text)
    compiled = gsymex.compile(model, to)
    assert line in compiled.lines()
    compiled.write(tmp_path / f"out.{to}")
    (values, *_) = listed(gsymex.load(tmp_path / f"out.{to}"))
    (tmp_path / "answer").write_text(
        "s SATISFIABLE\nv " + " ".join(str(k) for k, v in enumerate(values, 1) if v) + " 0"
    )
    assert model.is_solution(gsymex.decode(tmp_path / f"out.{to}", tmp_path / "answer").solution)


@pytest.mark.parametrize("to", ["gs", "fzn"])
def test_other_targets_warn(to):
    assert any("projection is left out" in note for note in gsymex.compile(parsed("cnf", "c ind 1 0 / {}"), to).notes)


def test_a_checkpoint_belongs_to_its_projection(tmp_path):
    gsymex.count(parsed("cnf", "c ind 1 0 / {}"), checkpoint=tmp_path / "state")
    with pytest.raises(gsymex.InputError, match="different model"):
        gsymex.count(parsed("cnf", "c ind 2 0 / {}"), checkpoint=tmp_path / "state")


def random_opb(rng):
    """Sums over rows and over columns of a small matrix, and sometimes two variables that are equal or opposite."""
    height, width = rng.choice([(2, 3), (3, 3), (2, 4), (1, 6)])
    count = height * width
    rows = [range(start, start + width) for start in range(0, count, width)]
    constraints = []
    for lines in (rows, list(zip(*rows)))[: 1 + (height > 1)]:
        op, bound = rng.choice([">=", "<=", "==", "!="]), rng.randint(1, 2)
        constraints += [(dict.fromkeys(line, 1), op, bound) for line in lines]
    if rng.random() < 0.4:
        sign = rng.choice([1, -1])
        constraints.append((dict(zip(rng.sample(range(count), 2), (1, sign))), "==", int(sign > 0)))
    text = "".join(
        " ".join(f"{weight:+} x{index + 1}" for index, weight in terms.items()) + f" {op} {bound} ;\n"
        for terms, op, bound in constraints
    )
    solutions = [
        values
        for values in itertools.product((0, 1), repeat=count)
        if all(COMPARISONS[op](sum(w * values[i] for i, w in terms.items()), b) for terms, op, b in constraints)
    ]
    return count, text, solutions


class Case:
    """A random projected formula, with its projected solutions by brute force, and their classes."""

    def __init__(self, seed):
        rng = Random(seed)
        if seed % 2:
            count, text, self.solutions = random_opb(rng)
        else:
            count, clauses = random_formula(rng)
            text, self.solutions = dimacs(count, clauses), models_of(count, clauses)
        format, mark = ("opb", "* ind") if seed % 2 else ("cnf", "c p show")
        # Whole orbits leave much of the group.
        orbits = gsymex.detect(plain := gsymex.parse(text, format=format)).orbits()
        whole = [plain.names.index(name) for orbit in orbits if rng.random() < 0.6 for name in orbit]
        size = rng.randint(0, count)
        self.shown = sorted(rng.choice([whole, range(size), rng.sample(range(count), size)]))
        self.text = f"{text}{mark} {' '.join(str(index + 1) for index in self.shown)} 0\n"
        self.model = gsymex.parse(self.text, format=format)
        self.projected = set(map(self.project, self.solutions))
        self.classes = self._classes(gsymex.detect(self.model).generators)

    def project(self, values):
        return tuple(values[index] for index in self.shown)

    def _classes(self, generators):
        class_of = {shown: frozenset([shown]) for shown in self.projected}
        for generator in generators:
            images = {}
            for values in self.solutions:
                shown, image = self.project(values), self.project(generator.apply({"x": list(values)})["x"])
                assert images.setdefault(shown, image) == image, self.text
                joined = class_of[shown] | class_of[image]
                class_of.update(dict.fromkeys(joined, joined))
        return set(class_of.values())

    def check(self, kept, method):
        """Each at most once, and one of every class."""
        assert len(set(kept)) == len(kept) and set(kept) <= self.projected, (method, self.text)
        assert all(members.intersection(kept) for members in self.classes), (method, self.text)
        assert method != "none" or set(kept) == self.projected, self.text


@seeds(10)
def test_counts_against_brute_force(seed):
    case = Case(seed)
    counted = gsymex.count(case.model)
    assert (counted.classes, counted.solutions) == (len(case.classes), len(case.projected)), case.text


@seeds(3)
def test_every_method_keeps_every_projected_class(seed):
    case = Case(seed)
    for solver, methods in (("cadical", METHOD_NAMES), ("lcg", [*METHOD_NAMES, *DYNAMIC_METHODS])):
        for method in methods:
            found = listed(case.model, method, solver=solver)
            assert set(found) <= set(case.solutions), (solver, method, case.text)
            case.check(list(map(case.project, found)), method)


@seeds(8)
def test_compiled_files_keep_every_projected_class(seed):
    case = Case(seed)
    for method in METHOD_NAMES:
        text = "".join(gsymex.compile(case.model, breaking=method).lines())
        with Solver(bootstrap_with=CNF(from_string=text).clauses) as solver:
            kept = [
                shown
                for shown in itertools.product((0, 1), repeat=len(case.shown))
                if solver.solve([(index + 1) * (2 * value - 1) for index, value in zip(case.shown, shown)])
            ]
        case.check(kept, method)
    as_opb = gsymex.parse("".join(gsymex.compile(case.model, "opb").lines()), format="opb")
    case.check(list(map(case.project, listed(as_opb))), "auto")
