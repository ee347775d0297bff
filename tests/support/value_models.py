"""Random models with planted symmetries of values, and of variables with values."""

import itertools
import operator

from support.random_models import combined, make_case


def variable(index):
    return f"{{{index}}}", operator.itemgetter(index)


def listed(count):
    return "[" + ", ".join(["%s"] * count) + "]"


def label_constraint(rng, scope, classes):
    """A constraint that tells values apart only by identity, and by their class."""
    members = rng.choice(classes)
    inside = f"{{{{{', '.join(map(str, members))}}}}}"
    rows = [[a, b] for a in members for b in members if a != b]
    template, function = rng.choice(
        [
            ("%s != %s", operator.ne),
            ("%s != %s", operator.ne),
            ("(%s == %s) -> (%s != %s)", lambda a, b, c, d: a != b or c != d),
            (f"alldifferent({listed(3)})", lambda *v: len(set(v)) == 3),
            (f"nvalue({listed(3)}) <= 2", lambda *v: len(set(v)) <= 2),
            (f"count({listed(2)}, %s) <= 1", lambda a, b, c: (a == c) + (b == c) <= 1),
            (f"(%s in {inside}) + 2 * (%s == %s) >= 1", lambda a, b, c: a in members or b == c),
            (f"!table({listed(2)}, {rows})", lambda *v: list(v) not in rows),
        ]
    )
    arity = template.count("%s")
    chosen = rng.sample(scope, arity) if arity <= len(scope) else rng.choices(scope, k=arity)
    return template, function, chosen


def permuting_values(mapping):
    return lambda values: tuple(mapping.get(value, value) for value in values)


def swapping_variables(first, second):
    return lambda v: tuple(v[{first: second, second: first}.get(index, index)] for index in range(len(v)))


def random_partition(rng, items):
    items, parts = rng.sample(items, len(items)), []
    while items:
        size = rng.randint(1, len(items))
        parts.append(sorted(items[:size]))
        del items[:size]
    return parts


def piecewise_case(rng, optimise=False):
    """Classes of interchangeable variables, and classes of interchangeable values."""
    domain = tuple(range(1, rng.randint(3, 4) + 1))
    scope = list(range(rng.randint(3, 8 - len(domain))))
    value_classes, variable_classes = random_partition(rng, list(domain)), random_partition(rng, scope)
    relabellings = [
        dict(zip(itertools.chain(*variable_classes), itertools.chain(*images)))
        for images in itertools.product(*map(itertools.permutations, variable_classes))
    ]
    constraints = []
    for _ in range(rng.randint(1, 2)):
        template, function, chosen = label_constraint(rng, scope, value_classes)
        for image in sorted({tuple(relabelling[index] for index in chosen) for relabelling in relabellings}):
            constraints.append(combined(template, function, list(map(variable, image))))
    objective = combined(f"nvalue({listed(len(scope))})", lambda *v: len(set(v)), list(map(variable, scope)))
    planted = [swapping_variables(*pair) for members in variable_classes for pair in itertools.pairwise(members)]
    planted += [permuting_values({a: b, b: a}) for members in value_classes for a, b in itertools.pairwise(members)]
    return make_case(rng, [domain] * len(scope), constraints, objective if optimise else None, planted)


def cyclic_case(rng, optimise=False):
    size, scope = rng.choice([3, 4, 5]), range(rng.randint(3, 4))
    constraints = []
    for _ in range(rng.randint(2, 4)):
        step, op = rng.randrange(size), rng.choice(["!=", "!=", "!=", "=="])

        def function(a, b, step=step, op=op):
            return ((a + step) % size == b) == (op == "==")

        constraints.append(
            combined(f"(%s + {step}) %% {size} {op} %s", function, list(map(variable, rng.sample(scope, 2))))
        )
    objective = combined(f"(%s - %s + {size}) %% {size}", lambda a, b: (a - b) % size, [variable(0), variable(1)])
    shift = permuting_values({value: (value + 1) % size for value in range(size)})
    return make_case(rng, [tuple(range(size))] * len(scope), constraints, objective if optimise else None, [shift])


def reflected_case(rng, optimise=False):
    size, scope = rng.choice([3, 4, 5]), range(4)
    constraints = []
    for _ in range(rng.randint(1, 3)):
        bound = rng.randint(1, 2)
        template, function = rng.choice(
            [
                (f"abs(%s - %s) >= {bound}", lambda a, b, bound=bound: abs(a - b) >= bound),
                ("%s + %s != 2 * %s", lambda a, b, c: a + b != 2 * c),
                (f"%s + %s + %s + %s == {2 * size - 2}", lambda *v: sum(v) == 2 * size - 2),
                (f"max({listed(2)}) - min({listed(2)}) != 1", None),
                (f"alldifferent({listed(3)})", lambda *v: len(set(v)) == 3),
            ]
        )
        parts = list(map(variable, rng.sample(scope, template.count("%s"))))
        if function is None:
            parts, function = parts[:2] * 2, lambda a, b, *_: abs(a - b) != 1
        constraints.append(combined(template, function, parts))
    objective = combined("abs(%s - %s)", lambda a, b: abs(a - b), [variable(0), variable(3)])
    reflection = permuting_values({value: size - 1 - value for value in range(size)})
    return make_case(rng, [tuple(range(size))] * 4, constraints, objective if optimise else None, [reflection])


def transposed_case(rng, optimise=False):
    """Permutations that avoid some pairs of cells and their mirror images, so that inverses are solutions too."""
    size = rng.randint(3, 5)
    everything = list(map(variable, range(size)))
    constraints = [combined(f"alldifferent({listed(size)})", lambda *v: len(set(v)) == size, everything)]
    for _ in range(rng.randint(0, 3)):
        rows, columns = rng.sample(range(size), 2), rng.sample(range(size), 2)
        for (i, j), cell in ((rows, columns), (columns, rows)):

            def function(*v, cell=cell):
                return list(v) != cell

            constraints.append(combined(f"%s != {cell[0]} || %s != {cell[1]}", function, [variable(i), variable(j)]))
    fixed_points = " + ".join(f"(%s == {index})" for index in range(size))
    objective = combined(fixed_points, lambda *v: sum(map(operator.eq, v, range(size))), everything)

    def inverse(values):
        return tuple(map(values.index, range(size)))

    return make_case(rng, [tuple(range(size))] * size, constraints, objective if optimise else None, [inverse])


def value_case(rng, optimise=False):
    return rng.choice([piecewise_case, piecewise_case, cyclic_case, reflected_case, transposed_case])(rng, optimise)
