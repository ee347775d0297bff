"""Random CNF with planted symmetry, and its solutions by brute force."""

import itertools


def dimacs(count, clauses):
    return f"p cnf {count} {len(clauses)}\n" + "".join(" ".join(map(str, [*clause, 0])) + "\n" for clause in clauses)


def models_of(count, clauses):
    return [
        values
        for values in itertools.product((0, 1), repeat=count)
        if all(any(values[abs(literal) - 1] == (literal > 0) for literal in clause) for clause in clauses)
    ]


def disguised(rng, count, clauses):
    """With other numbers, signs and order."""
    names = [number * rng.choice([1, -1]) for number in rng.sample(range(1, count + 1), count)]
    renamed = [
        [names[abs(number) - 1] * (1 if number > 0 else -1) for number in rng.sample(c, len(c))] for c in clauses
    ]
    return count, rng.sample(renamed, len(renamed))


def colouring(vertices, colours, edges, exclusive=False):
    cell = [[v * colours + c + 1 for c in range(colours)] for v in range(vertices)]
    clauses = [*cell, *([-cell[a][c], -cell[b][c]] for a, b in edges for c in range(colours))]
    clauses += [[-a, -b] for row in cell for a, b in itertools.combinations(row, 2) if exclusive]
    return vertices * colours, clauses


def pigeons(count, holes):
    return colouring(count, holes, itertools.combinations(range(count), 2))


def parities(equations):
    """Each equation is its variables, and whether an odd number of them hold."""
    return [
        [number * sign for number, sign in zip(variables, signs)]
        for variables, odd in equations
        for signs in itertools.product((1, -1), repeat=len(variables))
        if signs.count(-1) % 2 != odd
    ]


def random_formula(rng):
    kind = rng.randrange(4)
    if kind == 0:
        vertices, colours = rng.choice([(3, 3), (4, 2), (5, 2), (2, 4), (3, 2)])
        edges = [edge for edge in itertools.combinations(range(vertices), 2) if rng.random() < 0.7]
        count, clauses = colouring(vertices, colours, edges, exclusive=rng.random() < 0.4)
        # Sometimes a vertex's literals are needed elsewhere too.
        clauses += [[c + 1, colours + c + 1] for c in range(colours)] if rng.random() < 0.3 else []
    elif kind == 1:
        count = rng.randint(5, 9)
        clauses = parities([(rng.sample(range(1, count + 1), 3), rng.randrange(2)) for _ in range(count - 2)])
    else:
        count = rng.randint(4, 9)
        clauses = [
            [rng.randint(1, count) * rng.choice([1, -1]) for _ in range(rng.choice([1, 2, 2, 3, 3, 3, 4]))]
            for _ in range(rng.randint(1, 4))
        ]
        images = [0, *(number * rng.choice([1, 1, -1]) for number in rng.sample(range(1, count + 1), count))]
        for clause in clauses:
            if (image := [images[number] if number > 0 else -images[-number] for number in clause]) not in clauses:
                clauses.append(image)
    return disguised(rng, count, clauses)
