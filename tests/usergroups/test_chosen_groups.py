"""Chosen groups against brute force."""

import itertools
from random import Random

import pytest
from support.helpers import require, seeds
from support.random_formulas import dimacs, random_formula
from support.random_models import as_tuple, symmetric_case
from support.value_models import value_case

import gsymex
from gsymex.cli.main import main


def orbits(solutions, moves):
    found, seen = [], set()
    for start in solutions:
        if start not in seen:
            orbit = [start]
            seen.add(start)
            for values in orbit:
                fresh = {move(values) for move in moves} - seen
                seen |= fresh
                orbit += fresh
            found.append(set(orbit))
    return found


def check_classes(model, group, expected, rng):
    """Counting finds just these classes, and breaking keeps a member of each."""
    listed = []
    count = gsymex.count(model, group=group, on_class=listed.append)
    assert (count.classes, count.solutions) == (len(expected), sum(map(len, expected)))
    class_of = {values: number for number, orbit in enumerate(expected) for values in orbit}
    assert sorted((class_of[as_tuple(s)], size) for s, size in listed) == list(enumerate(map(len, expected)))
    breaking = rng.choice(["auto", "auto", "lex", "double-lex", "precede", "signature", "sbds", "ldsb"])
    kept = gsymex.solve(model, group=group, all_solutions=True, breaking=breaking).solutions
    assert {class_of[as_tuple(solution)] for solution in kept} == set(range(len(expected))), breaking


@seeds(6)
def test_random_subgroups(seed):
    rng = Random(seed)
    case = rng.choice([symmetric_case, value_case])(rng)
    model = gsymex.parse(case.text)
    whole = gsymex.detect(model)
    members = [whole.random_element(rng) for _ in range(rng.randint(1, 2))]
    moves = [lambda values, g=g: as_tuple(g.apply(model.written.solution(values))) for g in members]
    group = rng.choice([members, list(map(str, members)), whole.subgroup(members)])
    check_classes(gsymex.parse(case.text), group, orbits(case.solutions, moves), rng)


@seeds(20)
def test_a_generator_is_taken_just_if_it_is_a_symmetry(seed):
    """Few solutions make symmetries that the constraints do not show, among variables that are fixed or merged."""
    rng = Random(seed)
    size = rng.choice([2, 3])
    atoms = ["{a} == {b}", "{a} != {b}", "{a} != {v}", "{a} == {v}", "{a} + {b} != {v}", "{a} + {b} + {c} <= {v}"]
    atoms += ["{a} * {b} == {v}", "{a} * {b} + {b} * {c} + {c} * {a} >= {v}", "{a} + {b} + {c} != {v}"]
    names = ["x[0]", "x[1]", "x[2]"]
    lines = [
        rng.choice(atoms).format(**dict(zip("abc", rng.sample(names, 3))), v=rng.randrange(size))
        for _ in range(rng.randint(1, 3))
    ]
    solutions = [x for x in itertools.product(range(size), repeat=3) if all(eval(c, {"x": x}) for c in lines)]
    model = gsymex.parse(f"set I = 0..2; set D = 0..{size - 1};\nint x[I] in D;\n" + "".join(f"{c};\n" for c in lines))
    name = rng.choice("IID")
    if name == "I":
        moves = [lambda x: (x[1], x[0], x[2]), lambda x: (x[0], x[2], x[1])]
    else:
        moves = [lambda x, k=k: tuple({k: k + 1, k + 1: k}.get(v, v) for v in x) for k in range(size - 1)]
    strays = [move(x) for move in moves for x in solutions if move(x) not in solutions]
    if not strays:
        check_classes(model, name, orbits(solutions, moves), rng)
        return
    with pytest.raises(gsymex.InputError, match="is no symmetry") as refusal:
        gsymex.detect(model, group=name)
    assert any(not eval(lines[refusal.value.place.line - 3], {"x": x}) for x in strays)


def as_opb(count, clauses):
    rows = (" ".join(f"+1 {'~' * (n < 0)}x{abs(n)}" for n in clause) + " >= 1 ;\n" for clause in clauses if clause)
    return f"* #variable= {count} #constraint= {len(clauses)}\n" + "".join(rows)


def random_flatzinc(rng):
    """Sets and integers as outputs, with a helper for each that stays a variable."""
    count, lines = rng.randint(2, 3), []
    lines += [f"var set of 1..{count}: s{k} :: output_var;" for k in range(2)]
    lines += [f"var 1..3: x{k} :: output_var;" for k in range(count)]
    marks = [rng.choice(["", " :: var_is_introduced"]) for _ in range(count)]
    lines += [f"var 1..3: h{k}{mark};" for k, mark in enumerate(marks)]
    lines += [f"var bool: X_INTRODUCED_{k}_ :: var_is_introduced;" for k in range(rng.choice([0, 2]))]
    relation = rng.choice(["int_ne", "int_le"])
    lines += [f"constraint {relation}(x{k}, h{k});" for k in range(count)]
    lines += [f"constraint int_ne(h{j}, h{k});" for j, k in itertools.combinations(range(count), 2)]
    lines.append(rng.choice(["constraint set_ne(s0, s1);", "constraint set_subset(s0, s1);"]))
    return "\n".join([*lines, "solve satisfy;\n"])


@seeds(6)
def test_printed_generators_read_back_as_the_same_group(seed, tmp_path, capsys):
    rng = Random(seed)
    ending = ["gs", "gs", "cnf", "opb", "fzn"][seed % 5]
    if ending == "gs":
        text = rng.choice([symmetric_case, value_case])(rng, rng.random() < 0.3).text
    else:
        text = random_flatzinc(rng) if ending == "fzn" else {"cnf": dimacs, "opb": as_opb}[ending](*random_formula(rng))
    path, printed = tmp_path / f"model.{ending}", tmp_path / "group.txt"
    path.write_text(text)
    assert main(["detect", str(path), "--full"]) == 0
    printed.write_text(capsys.readouterr().out)
    whole, again = gsymex.detect(path), gsymex.detect(path, group=printed)
    assert all(generator in whole for generator in again.generators)
    assert again.order == whole.order


@pytest.mark.parametrize(
    ("text", "group", "order", "classes"),
    [
        ("set V = 1..5; bool e[subsets(V, 2)];", "V", 120, 34),
        ("set V = 1..5; bool e[subsets(V, 3)];", "V", 120, 34),
        ("set V = 1..3; bool e[V, V];", "V", 6, 104),
        ("set E = 1..3; int t[E, E] in E; forall (a, b, c in E) t[t[a, b], c] == t[a, t[b, c]];", "E", 6, 24),
        ("set E = 1..4; int f[E] in E;", "E", 24, 19),
        ("set R = 1..3; set C = 1..3; bool m[R, C];", "R, C", 36, 36),
        ("set R = 1..3; set C = 1..3; bool m[R, C];", ["R"], 6, 120),
        ("set R = 1..3; set C = 1..3; bool m[R, C];", [], 1, 512),
        # The values of these are not points unless they are asked for.
        ("set S = 1..20; int x[1..2] in S;", "S", 2432902008176640000, 2),
        ("int x in 1..5; int y in 1..5; x * x - 4 * x + y <= 0;", "(x=1 x=3)", 2, 7),
        ("int x in 1..300; int y in 11..310; x + y <= 14;", "(x y)", 2, 4),
        ("int x in -400..400; x * x <= 4;", "(x x')", 2, 3),
        # Only a solver sees that b is fixed as a is.
        ("bool a, b, c; a; b || c; b || !c;", "(a b)", 1, 2),
    ],
)
def test_known_counts(text, group, order, classes):
    count = gsymex.count(gsymex.parse(text), group=group)
    assert (count.order, count.classes) == (order, classes)


def test_a_formula_s_literals_can_be_numbers():
    formula = gsymex.parse("p cnf 4 4\n1 0\n2 3 0\n2 -3 0\n1 3 4 0\n", format="cnf")
    assert gsymex.count(formula, group="(1 2)(3 -4)(-3 4)").classes == 3
    assert gsymex.count(formula, group="(x3, ~x3)").classes == 2
    with pytest.raises(gsymex.InputError, match=r"no symmetry.*clause 1\b"):
        gsymex.detect(formula, group="(1 4)")


def test_compiling_a_formula_uses_no_more_than_the_chosen_group():
    formula = gsymex.parse("p cnf 4 1\n1 2 3 4 0\n", format="cnf")
    text = "".join(gsymex.compile(formula, group="(1 2)").lines())
    kept = gsymex.solve(gsymex.parse(text, format="cnf"), all_solutions=True, breaking="none").solutions
    assert len({tuple(solution["x"][:4]) for solution in kept}) == 11


def test_generators_get_structure():
    model = gsymex.parse("bool m[1..4, 1..3];")
    rows = "".join(f"({' '.join(f'm[{i},{j}]' for i in range(1, 5))})" for j in range(1, 4))
    swap = "".join(f"(m[1,{j}] m[2,{j}])" for j in range(1, 4))
    group = gsymex.detect(model, group=[rows, swap])
    assert group.order == 24
    assert [(feature.kind, feature.size) for feature in group.structure] == [("rows", 4)]
    assert gsymex.detect(model, group=rows).order == 4


def test_the_objective_is_kept():
    model = gsymex.parse("set S = 1..3;\nint x[S] in 0..3;\nsum(x) >= 4;\nminimize x[1] + x[2];")
    with pytest.raises(gsymex.InputError, match="exchanging 2 and 3 of S is no symmetry") as refusal:
        gsymex.solve(model, group="S")
    assert refusal.value.place.line == 4
    assert gsymex.solve(model, group="(x[1] x[2])").objective == 1


def test_what_cannot_be_proved_in_time_is_refused():
    model = gsymex.parse("bool a, b; a || b;")
    with pytest.raises(gsymex.InputError, match="raise --detect-limit"):
        gsymex.detect(model, group="(a b)", detect_limit=0)


@pytest.mark.parametrize(
    ("group", "message", "column"),
    [
        ("(a bb)", "no variable 'bb'", 4),
        ("(a b", "not closed", 1),
        ("(a b) c", "a cycle in parentheses", 7),
        ("(a b)(a x[1])", "a goes to two places", 7),
        ("(a x[1]=1)", "either variables or values", 2),
        ("(x[1]=1 x[1]=7)", r"x\[1\] cannot be 7", 9),
        ("(x[1] x[2])(x[1]=1 x[1]=2)", "moves as a whole", 13),
        ("(a b) ... 3 cycles in all", "cut short", 7),
        ("(w=1 w=2)", "too many", None),
        ("(a x[1])", "no symmetry: it gives", None),
        ("(x[1]=1 x[2]=1)", "no symmetry", None),
        ("T", "did you mean|its sets are S, U", None),
        ("U", "indexes no array", None),
        ("# nothing\n", "no generator here", None),
        ("missing.txt", "cannot read the file", None),
        (3, "names no symmetry", None),
        ({"a": "b"}, "no permutation", None),
    ],
)
def test_bad_groups(group, message, column):
    model = gsymex.parse("set S = 1..3; set U = 1..2; bool a, b; int x[S] in S; int w in 1..100000;")
    with pytest.raises(gsymex.InputError, match=message) as refusal:
        gsymex.detect(model, group=group)
    assert column is None or refusal.value.place.column == column


def test_a_formula_has_no_sets():
    with pytest.raises(gsymex.InputError, match="--group FILE"):
        gsymex.count(gsymex.parse("p cnf 2 0\n", format="cnf"), group="V")


@pytest.mark.parametrize("generator", ["(1 3)", "(1 2 3)", "(2 -3)"])
def test_a_hidden_variable_cannot_trade_places_with_a_shown_one(generator):
    formula = gsymex.parse("p cnf 3 1\nc p show 1 2 0\n1 2 3 0\n", format="cnf")
    with pytest.raises(gsymex.InputError, match=r"is no symmetry: .* with one that they do not show"):
        gsymex.count(formula, group=generator)


MINIZINC = """
enum Colour = {red, green, blue};
set of int: V = 0..3;
array [V, V] of var bool: edge;
array [V] of var Colour: colour;
var set of V: marked;
constraint forall (i, j in V) (edge[i, j] = edge[j, i] /\\ (edge[i, j] -> colour[i] != colour[j]));
constraint forall (i in V) (let {var 1..2: slack} in sum (j in V) (edge[i, j]) + slack = 2 + (i in marked));
constraint card(marked) = 1;
"""


def test_minizinc_sets_and_enums(tmp_path):
    require("minizinc")
    path = tmp_path / "model.mzn"
    path.write_text(MINIZINC)
    model = gsymex.load(path)
    pairs = list(itertools.combinations(range(4), 2))
    solutions = [
        (frozenset(edges), colours, marked)
        for edges in (
            list(itertools.compress(map(frozenset, pairs), bits)) for bits in itertools.product((0, 1), repeat=6)
        )
        for colours in itertools.product(range(3), repeat=4)
        for marked in range(4)
        if all(len({colours[v] for v in edge}) == 2 for edge in edges)
        and all(sum(v in edge for edge in edges) - (v == marked) in (0, 1) for v in range(4))
    ]
    vertices = [
        lambda s, p=p: (frozenset(frozenset(p[v] for v in e) for e in s[0]), tuple(s[1][v] for v in p), p[s[2]])
        for p in ((1, 0, 2, 3), (0, 2, 1, 3), (0, 1, 3, 2))
    ]
    colours = [lambda s, p=p: (s[0], tuple(p[c] for c in s[1]), s[2]) for p in ((1, 0, 2), (0, 2, 1))]
    count, expected = gsymex.count(model, group="V,Colour"), orbits(solutions, vertices + colours)
    assert (count.classes, count.solutions, count.order) == (len(expected), len(solutions), 144)
    whole = gsymex.detect(model)
    assert gsymex.detect(model, group=list(map(str, whole.generators))).order == whole.order
    path.write_text(MINIZINC + "constraint let {var 0..1: z} in colour[0] + z <= colour[1];")
    with pytest.raises(gsymex.InputError, match="exchanging 0 and 1 of V is no symmetry") as refusal:
        gsymex.detect(path, group="V")
    assert (refusal.value.place.file, refusal.value.place.line) == (str(path), 10)


def test_the_command_line(tmp_path, capsys):
    model, file = tmp_path / "model.gs", tmp_path / "group.txt"
    model.write_text("set R = 1..2;\nbool m[R, 1..2];\nm[1, 1] || m[2, 1];\n")
    file.write_text("# The columns\n(m[1,1] m[1,2])(m[2,1] m[2,2])\n")
    assert main(["count", str(model), "--up-to", "R"]) == 0
    assert "renamings of R" in capsys.readouterr().out
    for command in ("count", "solve", "compile", "detect"):
        assert main([command, str(model), "--group", str(file)]) == 2
        assert f"model.gs:3:1: the generator at {file}:2 is no symmetry" in capsys.readouterr().err


def test_a_checkpoint_belongs_to_its_group(tmp_path):
    model, checkpoint = gsymex.parse("set R = 1..3; set S = 1..20; bool m[R, R]; int x in S;"), tmp_path / "state"
    first = gsymex.count(model, group="R,S", checkpoint=checkpoint)
    assert first.classes == 104
    assert gsymex.count(model, group="R,S", checkpoint=checkpoint) == first
    for other in ("R", None):
        with pytest.raises(gsymex.InputError, match="checkpoint"):
            gsymex.count(model, group=other, checkpoint=checkpoint)
