import itertools
import math
import subprocess
from random import Random

import pytest
from support.helpers import listed, require, seeds
from support.random_models import COMPARISONS

import gsymex
from gsymex.formats import opb as reader
from gsymex.formats.opb_scanner import Scanner


def opb(text):
    return gsymex.parse(text, format="opb")


@pytest.mark.parametrize(
    ("text", "names", "count"),
    [
        ("+1*v10 +1*v9 >= +1;", ("v9", "v10"), 3),
        ("min:P1;\nrow1:+P1 +P2 <= 1;\n@two P1 - P2 >= 0;", ("P1", "P2"), 2),
        ("* #variable= 3 #constraint= 1\n* é\n\n+1 x1 ~x2\n +1 x2 = 1 ; * after", ("x[1]", "x[2]", "x[3]"), 6),
        (f"+{2**128} x1 -{2**128 - 1} x2 >= 1 ;", ("x[1]", "x[2]"), 2),
        ("2 a * b + 1 c[1,2] > 1 ;", ("a", "b", "c[1,2]"), 2),
        (">= 1 ;", (), 0),
        ("* #variable= 3 #constraint= 1 #equal= 0 intsize= 3\n+1 x1 +1 x2 +1 x3 != 2 ;", ("x[1]", "x[2]", "x[3]"), 5),
        ("* #constraint= 1 #variable= 2\n+1 \u223cx1 ≠ 0 ;", ("x[1]", "x[2]"), 2),
        ('+1 "a; *b" ~"é:1" +1 "c" +1 c = 1 ; * "', ("a; *b", "c", "é:1"), 1),
    ],
)
def test_dialects(text, names, count):
    model = opb(text)
    assert (model.names, len(listed(model)), model.warnings) == (names, count, ())
    assert len(listed("".join(gsymex.compile(model, "gs", breaking="none").lines()))) == count


def test_a_wrong_header_is_a_warning():
    assert "there are 2 and 1" in opb("* #variable= 1 #constraint= 4\n+1 x2 >= 1;").warnings[0]


@pytest.mark.parametrize(
    ("text", "complaint"),
    [
        ("+1 x1 >= 1\n+1 x2 >= 1 ;", ":1:11: ';' belongs here"),
        ("+1 x1 >= 1 ;\n+1 x2", ":2:6: a term or a bound"),
        ("+1.5 x1 >= 1 ;", ":1:1: a term or a bound"),
        ("+1 x1 >= 0.5 ;", ":1:11: ';' belongs here"),
        ("min: +1 x1 ;\nmin: +1 x2 ;", "already an objective, on line 1"),
        ("min: +1 x1 +1 x2\n+1 x1 +1 x2 >= 1 ;", "(?s):1:.*runs into a constraint"),
        ("+1e+06 x1 +1 x2 >= 100 ;", "whole numbers"),
        ("+1 x1 +1E3 x2 >= 100 ;", "whole numbers"),
        ("min: +1e3 x1 ;", "whole numbers"),
        ("* #variable= 2 3 #constraint= 1\n+1 x1 >= 1 ;", ":1:3: the header needs just one whole number"),
        ("* #variable= 2 #constraint= 1 1\n+1 x1 >= 1 ;", "one whole number for '#constraint='"),
        ("* #variable= 2,000 #constraint= 1\n+1 x1 >= 1 ;", "one whole number for '#variable='"),
        ("* #variable= #constraint= 1\n+1 x1 >= 1 ;", "one whole number for '#variable='"),
        ('+1 "a >= 1 ;', ":1:1: a term or a bound"),
        ("soft: 5 ;", "soft constraints"),
        ("+1 x1 >= 1 ;\nrow:", "after a label"),
        ("+1 x99999999999 >= 1 ;", "--max-variables"),
        ("", "neither a header"),
    ],
)
def test_bad_files(text, complaint):
    with pytest.raises(gsymex.InputError, match=complaint):
        opb(text)


def random_sum(rng, count):
    terms = [
        (
            rng.choice([-2, -1, 1, 1, 1, 3]),
            [(rng.randrange(count), rng.random() < 0.3) for _ in range(rng.choice([1, 1, 2]))],
        )
        for _ in range(rng.randint(1, 4))
    ]
    text = " ".join(f"{w:+} " + " ".join(f"{'~' * neg}x{v + 1}" for v, neg in factors) for w, factors in terms)
    return text, lambda values: sum(w * math.prod(values[v] != neg for v, neg in factors) for w, factors in terms)


@seeds(8)
def test_a_compiled_file_is_a_drop_in_with_the_same_optimum(seed, tmp_path):
    require("clasp")
    rng, count = Random(seed), 6
    rows = [(random_sum(rng, count), rng.choice([">=", "<=", "==", "!="]), rng.randint(0, 1)) for _ in range(2)]
    cost_text, cost = random_sum(rng, count)
    sense, best = rng.choice([("min", min), ("max", max)])
    text = f"* #variable= {count} #constraint= 2\n{sense}: {cost_text} ;\n"
    text += "".join(f"{total} {op.replace('==', '=')} {bound} ;\n" for (total, _), op, bound in rows)
    solutions = [
        v for v in itertools.product((0, 1), repeat=count) if all(COMPARISONS[op](f(v), b) for (_, f), op, b in rows)
    ]
    model = opb(text)
    assert listed(model) == solutions
    gsymex.compile(model, "opb").write(tmp_path / "out.opb")
    (tmp_path / "answer").write_bytes(subprocess.run(["clasp", tmp_path / "out.opb"], capture_output=True).stdout)
    for result in (gsymex.decode(tmp_path / "out.opb", tmp_path / "answer"), gsymex.solve(model)):
        assert result.objective == best(map(cost, solutions), default=None), text
        assert not solutions or tuple(result.solution["x"]) in solutions


def outcome(text):
    try:
        return "".join(gsymex.compile(opb(text), "gs", breaking="none").lines())
    except gsymex.InputError as error:
        return str(error)


class Idle:
    def __init__(self, *args):
        self.place = Scanner(*args).place

    def scan(self, at, *_):
        return at

    scan_terms = scan


def spelt_freely(rng):
    weights, names = ["+1 ", "-2 ", "+ ", "-", "3*", "+ 4 * ", "+1 ~"], ["x1", "x2", "e5", "a[1].b", "_", "p,q", "min"]
    return rng.choice(["", " "]).join(rng.choice(weights) + rng.choice(names) for _ in range(rng.randrange(4)))


@seeds(20)
def test_damaged_files_read_in_bulk_as_they_do_term_by_term(seed, monkeypatch):
    rng, texts, bounds = Random(seed), [], [1, 1, -1, "- 2", 10**18 - 1, -(10**18), 2**64]
    labels, relations = ["", "", "@c1 ", "c1: ", "row :", "Soft:", "models: "], [">=", "=", "==", "<=", ">", "<"]
    for _ in range(20):
        sums = [random_sum(rng, 5)[0] if seed % 2 else spelt_freely(rng) for _ in range(3)]
        rows = [f"{rng.choice(labels)}{total} {rng.choice(relations)} {rng.choice(bounds)} ;\n" for total in sums[1:]]
        letters = list(f"min: {sums[0]};\n" + "".join(rows))
        for _ in range(rng.randrange(3)):
            at = rng.randrange(len(letters))
            letters[at : at + rng.randrange(2)] = rng.choice(["", *'+-~x01 \n\r\t\0;*=e.:@,["é\xa0'])
        texts.append("".join(letters))
    in_bulk = list(map(outcome, texts))
    monkeypatch.setattr(reader, "Scanner", Idle)
    assert in_bulk == list(map(outcome, texts))


def test_named_variables_come_back_from_decoding(tmp_path):
    gsymex.compile(opb("+1*b -1*a >= 1;"), "opb").write(tmp_path / "out.opb")
    (tmp_path / "answer").write_text("s SATISFIABLE\nv -x1 x2\n")
    assert gsymex.decode(tmp_path / "out.opb", tmp_path / "answer").solution == {"a": 0, "b": 1}


def test_the_graph_has_one_vertex_for_each_literal_and_each_plain_constraint():
    assert len(gsymex.parse_graph(opb("+1 x1 +1 x2 +1 x3 +1 x4 >= 2;\n+1 x1 +1 x2 +1 x5 >= 1;"))) == 10 + 2
