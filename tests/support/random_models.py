"""Random small models, each as .gs text and as Python functions that share no code with gsymex."""

import itertools
import operator
from dataclasses import dataclass
from fractions import Fraction

COMPARISONS = {
    "==": operator.eq,
    "!=": operator.ne,
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
}
DOMAINS = [(0, 1), (0, 1), (0, 1, 2), (1, 2, 3), (0, 1, 2, 3), (-2, -1, 0, 1, 2), (-3, 1, 5), (2, 7), (-4, -3, -2)]
CONSTANTS = {(1, 0): 3, (1, 2): -1, (1, 3): 0, (2, 0): 1, (2, 2): 1, (2, 3): 2}
PAIRS = {(0, 1): 2, (0, 2): 0, (0, 4): -1, (1, 2): 1, (1, 4): 3, (2, 4): 1}
# What the expressions may use. The names a, b and i are bound again wherever they come.
PREAMBLE = (
    "param t[1..2, {0, 2, 3}] = [[3, -1, 0], [1, 1, 2]], pair[subsets({0, 1, 2, 4}, 2)] = [2, 0, -1, 1, 3, 1]; "
    "param gap[i in -1..2] = i < 1 ? 1 - i : i ** 2; "
    "def larger(a, b) = a > b ? a : b; def weighted(a) = sum (i in 1..2) i * a[i]; def twice(a) = [a, a]; "
    "def near(a) = {a + i | i in -1..1}; def ascend(a, b, i) = a < b && b <= i;"
)


class Undefined(Exception):
    pass


def truncated(a, b):
    if b == 0:
        raise Undefined
    return int(Fraction(a, b))


def or_false(function):
    def truth(values):
        try:
            return int(function(values))
        except Undefined:
            return 0

    return truth


def combined(template, function, parts):
    """An expression is a template over {0}, {1}, ..., and a function of the tuple of all variables."""
    return template % tuple(text for text, _ in parts), lambda values: function(*(f(values) for _, f in parts))


def conditional(condition, then, otherwise):
    """Only the branch that is taken has to be defined."""
    text = f"({condition[0]} ? {then[0]} : {otherwise[0]})"
    return text, lambda values: (then if condition[1](values) else otherwise)[1](values)


def entry(table, key):
    if key not in table:
        raise Undefined
    return table[key]


def raised(base, exponent):
    if exponent < 0:
        raise Undefined
    return base**exponent


class Expressions:
    def __init__(self, rng, domains):
        self.rng = rng
        self.domains = domains

    def variable(self, index=None):
        index = self.rng.randrange(len(self.domains)) if index is None else index
        return f"{{{index}}}", operator.itemgetter(index)

    def numbers(self, depth, count):
        return [self.number(depth) for _ in range(count)]

    def varying(self, depth):
        """A number that is no constant, as a divisor or an index must be to be allowed any value."""
        return combined("(%s + %s)", operator.add, [self.variable(), self.number(depth - 1)])

    def number(self, depth):
        rng = self.rng
        if depth <= 0 or rng.random() < 0.2:
            value = rng.randint(-3, 4)
            return self.variable() if rng.random() < 0.8 else (f"({value})", lambda _: value)
        if rng.random() < 0.25:
            return self.abbreviated_number(depth)
        count = rng.randint(2, 3)
        listed = "[" + ", ".join(["%s"] * count) + "]"
        divisor = rng.choice([2, 3, -2])

        def lookup(*key):
            return entry(CONSTANTS, key)

        template, function, arity = rng.choice(
            [
                ("(%s + %s)", operator.add, 2),
                ("(%s + %s)", operator.add, 2),
                ("(%s - %s)", operator.sub, 2),
                ("(%s * %s)", operator.mul, 2),
                ("(%s * %s)", operator.mul, 2),
                ("(-%s)", operator.neg, 1),
                ("abs(%s)", abs, 1),
                ("min(%s, %s)", min, 2),
                (f"max({listed})", max, count),
                (f"sum({listed})", lambda *v: sum(v), count),
                (f"nvalue({listed})", lambda *v: len(set(v)), count),
                (f"count({listed}, %s)", lambda *v: sum(item == v[-1] for item in v[:-1]), count + 1),
                (f"(%s / {divisor})", lambda a: truncated(a, divisor), 1),
                (f"(%s %% {divisor})", lambda a: a - divisor * truncated(a, divisor), 1),
                ("(%s / %s)", truncated, "divisor"),
                ("(%s %% %s)", lambda a, b: a - b * truncated(a, b), "divisor"),
                ("t[%s, %s]", lookup, "indices"),
                ("t[2, %s]", lambda column: lookup(2, column), "index"),
                ("%s", int, "truth"),
            ]
        )
        if arity == "divisor":
            parts = [self.number(depth - 1), self.varying(depth - 1)]
        elif arity in ("index", "indices"):
            parts = [self.varying(depth - 1) for _ in range(template.count("%s"))]
        else:
            parts = [self.truth(depth - 1)] if arity == "truth" else self.numbers(depth - 1, arity)
        return combined(template, function, parts)

    def abbreviated_number(self, depth):
        """Conditionals, powers, definitions, slices and subsets."""
        rng = self.rng
        if rng.random() < 0.3:
            return conditional(self.truth(depth - 1), *self.numbers(depth - 1, 2))
        if rng.random() < 0.08:
            # As if written out: an undefined argument only makes the comparison false.
            a, b = self.numbers(depth - 1, 2)
            is_larger = or_false(combined("%s > %s", operator.gt, [a, b])[1])
            return f"larger({a[0]}, {b[0]})", conditional(("", is_larger), a, b)[1]
        if rng.random() < 0.08:
            index, items = self.varying(depth - 1), self.numbers(depth - 1, 2)
            text = f"[{items[0][0]}, {items[1][0]}][{index[0]}]"
            return text, lambda values: entry(dict(enumerate(items, 1)), index[1](values))[1](values)
        exponent = rng.choice([0, 2, 2, 3])
        rows = {1: [3, -1, 0], 2: [1, 1, 2]}
        # For each operand: any number, one that varies, or a variable.
        template, function, operands = rng.choice(
            [
                (f"(%s ** {exponent})", lambda a: a**exponent, "n" if exponent == 0 else "x"),
                ("((-2) ** %s)", lambda a: raised(-2, a), "x"),
                ("((%s %% 3) ** (%s %% 3))", lambda a, b: raised(*(v - 3 * truncated(v, 3) for v in (a, b))), "xx"),
                ("weighted([%s] ++ [%s])", lambda a, b: a + 2 * b, "nn"),
                ("count(twice(%s) ++ t[2, 2..], %s)", lambda a, b: [a, a, 1, 2].count(b), "nn"),
                ("(max (i in near(0) where i != 0) (i * %s))", abs, "n"),
                ("(min ({{a, b}} in subsets(1..3, 2)) (a - b + %s))", lambda a: a - 2, "n"),
                ("sum(t[%s, ..2])", lambda a: sum(entry(rows, a)[:2]), "v"),
                ("gap[%s]", lambda a: entry({-1: 2, 0: 1, 1: 1, 2: 4}, a), "v"),
                ("pair[%s, %s]", lambda *v: entry(PAIRS, tuple(sorted(v))), "xv"),
                ("pair[%s, 1]", lambda a: entry(PAIRS, tuple(sorted([a, 1]))), "v"),
            ]
        )
        makers = {"n": self.number, "v": self.varying, "x": lambda _: self.variable()}
        return combined(template, function, [makers[kind](depth - 1) for kind in operands])

    def truth(self, depth):
        rng = self.rng
        booleans = [index for index, domain in enumerate(self.domains) if domain == (0, 1)]
        if booleans and rng.random() < (0.7 if depth <= 0 else 0.1):
            return self.variable(rng.choice(booleans))
        if depth > 0 and rng.random() < 0.05:
            return conditional(*(self.truth(depth - 1) for _ in range(3)))
        if depth > 0 and rng.random() < 0.35:
            template, function = rng.choice(
                [
                    ("(!%s)", operator.not_),
                    ("%s'", operator.not_),
                    ("(%s && %s)", operator.and_),
                    ("(%s || %s)", operator.or_),
                    ("(%s || %s || %s)", lambda a, b, c: a or b or c),
                    ("(%s -> %s)", operator.le),
                    ("(%s -> %s -> %s)", lambda a, b, c: a <= (b <= c)),
                    ("(%s <-> %s)", operator.eq),
                    ("(%s <-> %s <-> %s)", lambda a, b, c: (a == b) == c),
                ]
            )
            text, function = combined(template, function, [self.truth(depth - 1) for _ in range(template.count("%s"))])
            return text, or_false(function)
        members = sorted(rng.sample(range(-3, 6), 3))
        rows = [[rng.randint(0, 2) for _ in range(2)] for _ in range(4)]
        template, function = rng.choice(
            [
                *((f"(%s {op} %s)", compare) for op, compare in COMPARISONS.items()),
                ("(%s != %s)", operator.ne),
                (f"(%s in {{{{{str(members)[1:-1]}}}}})", members.__contains__),
                ("(%s in diff(union(near(0), 3..4), intersect(0..3, near(card(1..4)))))", {-1, 0, 1, 4}.__contains__),
                ("ascend(%s, %s, %s)", lambda a, b, c: a < b <= c),
                ("alldifferent([%s, %s, %s])", lambda *v: len(set(v)) == 3),
                (f"table([%s, %s], {rows})", lambda *v: list(v) in rows),
                ("lex_le([%s, %s], [%s, %s])", lambda *v: v[:2] <= v[2:]),
                ("lex_lt([%s, %s], [%s, %s, %s])", lambda *v: v[:2] < v[2:]),
                ("lex_lt([%s, %s], [%s, %s])", lambda *v: v[:2] < v[2:]),
            ]
        )
        text, function = combined(template, function, self.numbers(depth - 1, template.count("%s")))
        return text, or_false(function)


@dataclass
class Case:
    text: str
    # Each solution, as the tuple of all variables, with its objective.
    solutions: dict
    maximize: bool = False
    # Symmetries that the model is known to have, as functions on those tuples.
    planted: tuple = ()

    @property
    def optimum(self):
        values = [value for value in self.solutions.values() if value is not None]
        return (max if self.maximize else min)(values, default=None)

    @property
    def status(self):
        return "UNSAT" if not self.solutions else "SAT" if self.optimum is None else "OPTIMAL"


def as_tuple(solution):
    def flat(value):
        return [number for part in value for number in flat(part)] if isinstance(value, list) else [value]

    return tuple(flat(list(solution.values())))


def make_case(rng, domains, constraints, objective=None, planted=()):
    names = [f"v{index}" for index in range(len(domains))]
    lines = [PREAMBLE]
    lines += [f"int {name} in {{{', '.join(map(str, domain))}}};" for name, domain in zip(names, domains)]
    lines += [text.format(*names) + ";" for text, _ in constraints]
    maximize = rng.random() < 0.5
    if objective:
        lines.append(f"{'maximize' if maximize else 'minimize'} {objective[0].format(*names)};")
    solutions = {}
    for values in itertools.product(*domains):
        if all(holds(values) for _, holds in constraints):
            try:
                solutions[values] = objective and objective[1](values)
            except Undefined:
                continue
    return Case("\n".join(lines), solutions, maximize, planted)


def random_case(rng, optimise=False):
    domains = [rng.choice(DOMAINS) for _ in range(rng.randint(2, 4))]
    expressions = Expressions(rng, domains)
    constraints = [expressions.truth(rng.randint(1, 3)) for _ in range(rng.randint(1, 2))]
    return make_case(rng, domains, constraints, expressions.number(2) if optimise else None)


def signed_image(expression, domains, sources, reflected):
    """The expression with each variable replaced by its source, reflected or not."""
    text, function = expression
    ends = [min(domain) + max(domain) for domain in domains]
    spelt = [f"({end} - {{{s}}})" if flip else f"{{{s}}}" for s, flip, end in zip(sources, reflected, ends)]

    def move(values):
        return tuple(end - values[s] if flip else values[s] for s, flip, end in zip(sources, reflected, ends))

    for index, replacement in enumerate(spelt):
        text = text.replace(f"{{{index}}}", f"\0{replacement}\1".replace("{", "\2").replace("}", "\3"))
    text = text.translate({0: "", 1: "", 2: "{", 3: "}"})
    return (text, lambda values: function(move(values))), move


def symmetric_case(rng, optimise=False, reflections=True):
    """A model that is closed under a random permutation of its variables, perhaps with reflections."""
    domain = rng.choice([(0, 1), (0, 1), (0, 1, 2), (-1, 0, 1), (1, 2, 3, 4), (-2, 0, 2)])
    domains = [domain] * rng.randint(3, {2: 7, 3: 5, 4: 4}[len(domain)])
    sources = rng.sample(range(len(domains)), len(domains))
    reflected = [reflections and rng.random() < 0.3 for _ in domains]
    move = signed_image(("", None), domains, sources, reflected)[1]
    order, probe = 1, tuple(range(10, 10 + len(domains)))
    image = move(probe)
    while image != probe:
        order, image = order + 1, move(image)

    def orbit(expression):
        images = [expression]
        for _ in range(order - 1):
            images.append(signed_image(images[-1], domains, sources, reflected)[0])
        return images

    expressions = Expressions(rng, domains)
    for _ in range(20):
        constraints = orbit(expressions.truth(rng.randint(1, 2)))
        terms = orbit(expressions.number(1))
        objective = combined(" + ".join(["%s"] * order), lambda *v: sum(v), terms) if optimise else None
        case = make_case(rng, domains, constraints, objective, (move,))
        if case.solutions:
            break
    return case
