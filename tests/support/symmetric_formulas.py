"""Random CNF that is closed under a group of a kind that provable breaking treats in a way of its own."""

import itertools

from support.random_formulas import disguised, random_formula


def closed(clauses, maps):
    """With all images under the maps, each from variables to literals."""
    found = list(dict.fromkeys(map(frozenset, clauses)))
    seen = set(found)
    for clause in found:
        for images in maps:
            image = frozenset(images.get(abs(it), abs(it)) * (1 if it > 0 else -1) for it in clause)
            if image not in seen:
                seen.add(image)
                found.append(image)
    return [sorted(clause) for clause in found]


def _moving(cells, *moves):
    number = {cell: position for position, cell in enumerate(cells, 1)}
    return len(number), [{number[cell]: number[move(cell)] for cell in number} for move in moves]


def _swap(item):
    return {0: 1, 1: 0}.get(item, item)


def _matrix(rng):
    rows, columns = rng.choice([(3, 3), (3, 4), (4, 3), (2, 5), (4, 2), (5, 2)])
    moves = [lambda c: (_swap(c[0]), c[1]), lambda c: ((c[0] + 1) % rows, c[1])]
    if rng.random() < 0.6:
        moves += [lambda c: (c[0], _swap(c[1])), lambda c: (c[0], (c[1] + 1) % columns)]
        moves += [lambda c: c[::-1]] if rows == columns and rng.random() < 0.5 else []
    return _moving(itertools.product(range(rows), range(columns)), *moves)


def _graph(rng):
    size, is_directed = rng.choice([(4, False), (5, False), (6, False), (3, True), (4, True)])
    kind, edges = (tuple, itertools.permutations) if is_directed else (frozenset, itertools.combinations)
    moves = [lambda edge: kind(map(_swap, edge)), lambda edge: kind((end + 1) % size for end in edge)]
    return _moving(map(kind, edges(range(size), 2)), *moves)


def _blocks(rng):
    blocks, size = rng.choice([(2, 3), (3, 3), (3, 2), (2, 4)])
    moves = [lambda c: ((c[0] + 1) % blocks, c[1]), lambda c: (_swap(c[0]), c[1])]
    moves += [lambda c: (c[0], c[1] if c[0] else (c[1] + 1) % size), lambda c: (c[0], c[1] if c[0] else _swap(c[1]))]
    return _moving(itertools.product(range(blocks), range(size)), *moves)


def _ring(rng):
    size, factor = rng.choice([(7, 2), (7, 3), (8, 7), (9, 8), (11, 3), (11, 1), (13, 5)])
    return _moving(range(size), lambda at: (at + 1) % size, lambda at: at * factor % size)


def _prism(rng):
    """Interchangeable rows that are the lesser part of the group."""
    rows, size = rng.choice([(2, 5), (2, 7), (3, 7)])
    moves = [lambda c: (_swap(c[0]), c[1]), lambda c: ((c[0] + 1) % rows, c[1]), lambda c: (c[0], (c[1] + 1) % size)]
    return _moving(itertools.product(range(rows), range(size)), *moves)


def symmetric_formula(rng):
    if rng.random() < 0.3:
        return random_formula(rng)
    count, maps = rng.choice([_matrix, _matrix, _graph, _graph, _blocks, _ring, _prism])(rng)
    maps += [{number: -number for number in range(1, count + 1)}] if rng.random() < 0.2 else []
    patterns = [
        [number * rng.choice([sign, sign, sign, -sign]) for number in rng.sample(range(1, count + 1), width)]
        for sign, width in zip((1, -1, 1, -1), rng.choices([2, 3, 3, 3], k=rng.randint(1, 4)))
    ]
    return disguised(rng, count, closed(patterns, maps))


def untidy(rng, count, clauses):
    """As satisfiable as before, with all that a reader drops or simplifies."""
    unit, implied, unused = count + 1, count + 2, rng.choice([0, 3, 40])
    clauses = [[*clause, *rng.choice([[], [], [], clause[:1], [-unit], [-implied, -unit]])] for clause in clauses]
    clauses += rng.choices(clauses, k=3)
    clauses += [rng.choice([[unit], [unit, unit]]), [-unit, implied], [implied, 1, -2], [1, 2, -1], [-3, 3], [unit]]
    clauses += [[*rng.choice(clauses), rng.randint(1, count)]] if rng.random() < 0.2 else []
    return count + 2 + unused, rng.sample(clauses, len(clauses))
