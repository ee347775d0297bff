"""Random permutation groups on assignments, each with a model that it keeps and its classes by brute force."""

from dataclasses import dataclass
from itertools import combinations, pairwise, permutations, product

_MOST_ASSIGNMENTS = 700


@dataclass
class Action:
    """Each generator is a function from a cell and a value to another such pair. Values count from 0."""

    cells: list
    values: int
    generators: list
    # Generators that do not keep the number of zeros.
    wild: list


def swaps(size):
    return [lambda k, a=a, b=b: b if k == a else a if k == b else k for a, b in pairwise(range(size))]


def on_all_coordinates(size, arrange=tuple):
    return [lambda cell, value, s=s: (arrange(map(s, cell)), value) for s in swaps(size)]


def on_one_coordinate(size, place):
    return [lambda c, value, s=s: ((*c[:place], s(c[place]), *c[place + 1 :]), value) for s in swaps(size)]


def on_values(count):
    return [lambda cell, value, s=s: (cell, s(value)) for s in swaps(count)]


def in_order(items):
    return tuple(sorted(items))


def subsets(rng):
    size, arity, values = rng.choice([(4, 2, 3), (5, 2, 2), (5, 2, 3), (6, 2, 2), (7, 2, 2), (6, 3, 2), (7, 3, 2)])
    cells = [*combinations(range(size), arity), *(combinations(range(size), 1) if rng.random() < 0.3 else ())]
    return Action(cells, values, on_all_coordinates(size, in_order) + on_values(values)[1:], on_values(values)[:1])


def relation(rng):
    size = rng.randint(3, 5)
    cells = list(permutations(range(size), 2) if rng.random() < 0.5 else product(range(size), repeat=2))
    return Action(cells, 2, [*on_all_coordinates(size), lambda cell, value: (cell[::-1], value)], on_values(2))


def tournament(rng):
    def renaming(s):
        return lambda cell, value: (in_order(map(s, cell)), value ^ (s(cell[0]) > s(cell[1])))

    return Action(list(combinations(range(5), 2)), 2, [], [*map(renaming, swaps(5)), *on_values(2)])


def array(rng):
    sizes = rng.choice([(3, 3), (3, 3), (2, 5), (3, 4), (4, 4), (3, 3, 3), (3, 2, 4), (7,)])
    values = rng.choice([2, 2, 4])
    generators = [g for place, size in enumerate(sizes) for g in on_one_coordinate(size, place)]
    if len(set(sizes)) == 1 < len(sizes):
        generators.append(lambda cell, value: ((*cell[1:], cell[0]), value))
    cells = list(product(*map(range, sizes)))
    return Action(cells, values, generators + on_values(values)[1:], on_values(values)[:1])


def signed_matrix(rng):
    sizes = rng.choice([(3, 3), (2, 5), (2, 4), (1, 7)])
    generators = [g for place, size in enumerate(sizes) for g in on_one_coordinate(size, place)]
    width = rng.choice([1, 1, 2])
    wild = [lambda cell, value: (cell, value ^ (cell[1] < width)), lambda cell, value: (cell, value ^ (cell[0] == 0))]
    wild += [lambda cell, value: (cell[::-1], value)] * (sizes == (3, 3))
    return Action(list(product(*map(range, sizes))), 2, generators, wild)


def table(rng):
    size = rng.choice([3, 4, 5])
    renamings = [lambda cell, value, s=s: (tuple(map(s, cell)), s(value)) for s in swaps(size)]
    if size == 3:
        return Action(list(permutations(range(3), 2)), 3, [], [*renamings, lambda cell, value: (cell[::-1], value)])
    return Action([(k,) for k in range(size)], size, [], renamings)


def wreath(rng):
    blocks, size = rng.choice([(3, 3), (2, 4), (5, 2), (4, 3)])
    inner = [lambda cell, value, s=s: (cell if cell[0] else (0, s(cell[1])), value) for s in swaps(size)]
    wild = [lambda cell, value: (cell, value ^ (cell[0] == 0))]
    return Action(list(product(range(blocks), range(size))), 2, on_one_coordinate(blocks, 0) + inner, wild)


def ring(rng):
    size = rng.choice([7, 11, 13])
    moves = [lambda c, value: (((c[0] + 1) % size,), value), lambda c, value: ((2 * c[0] % size,), value)]
    return Action([(k,) for k in range(size)], 2, moves, on_values(2))


def orbit(start, generators):
    found = [start]
    seen = {start}
    for atoms in found:
        for generator in generators:
            if (image := frozenset(map(generator.__getitem__, atoms))) not in seen:
                seen.add(image)
                found.append(image)
    return seen


def cycle_notation(generator):
    text, seen = "", set()
    for start in generator:
        cycle = [start]
        while generator[cycle[-1]] != start:
            cycle.append(generator[cycle[-1]])
        if len(cycle) > 1 and start not in seen:
            text += "(" + " ".join(f"x[{number}]={value}" for number, value in cycle) + ")"
        seen.update(cycle)
    return text


@dataclass
class GroupCase:
    text: str
    generators: list[str]
    # Sets of tuples of values.
    classes: list[set]


def _subgroup(rng, generators):
    """All of them, some of them, or products that hide what they were."""
    if (draw := rng.random()) < 0.6:
        return generators if draw < 0.4 else [g for g in generators if rng.random() < 0.8] or generators
    products = []
    for _ in range(rng.randint(1, 3)):
        products.append({atom: atom for atom in generators[0]})
        for factor in rng.choices(generators, k=rng.randint(1, 25)):
            products[-1] = {atom: factor[image] for atom, image in products[-1].items()}
    return products


def _light_assignments(count, values):
    """Those with as many values other than 0 as there is room for; and that number."""
    found = [(0,) * count]
    for weight in range(1, count + 1):
        heavier = []
        for places, chosen in product(combinations(range(count), weight), product(range(1, values), repeat=weight)):
            heavier.append(tuple(chosen[places.index(k)] if k in places else 0 for k in range(count)))
            if len(found) + len(heavier) > _MOST_ASSIGNMENTS * (2 if weight <= 3 else 1):
                return found, weight - 1
        found += heavier
    return found, count


def group_case(rng):
    action = rng.choice([subsets, subsets, relation, tournament, array, array, signed_matrix, table, wreath, ring])(rng)
    count, values = len(action.cells), action.values
    is_small = values**count <= 5 * _MOST_ASSIGNMENTS
    lines = [f"int x[0..{count - 1}] in 0..{values - 1};"]
    if is_small:
        assignments = list(product(range(values), repeat=count))
    else:
        assignments, weight = _light_assignments(count, values)
        lines.append(f"sum (k in 0..{count - 1}) (x[k] != 0) <= {weight};")
    number = {cell: place for place, cell in enumerate(action.cells)}
    atoms = list(product(range(count), range(values)))
    generators = []
    for function in action.generators + action.wild * is_small:
        images = (function(action.cells[place], value) for place, value in atoms)
        generators.append({atom: (number[cell], value) for atom, (cell, value) in zip(atoms, images)})
    solutions = {frozenset(enumerate(assignment)) for assignment in assignments}
    banned = orbit(frozenset((k, rng.randrange(values)) for k in rng.sample(range(count), 3)), generators)
    if len(banned) <= 120 and (left := {s for s in solutions if not any(nogood <= s for nogood in banned)}):
        solutions = left
        lines += [" || ".join(f"x[{k}] != {value}" for k, value in sorted(nogood)) + ";" for nogood in banned]
    generators = _subgroup(rng, generators)
    classes = []
    for solution in sorted(solutions, key=sorted):
        if solution in solutions:
            members = orbit(solution, generators)
            solutions -= members
            classes.append({tuple(value for _, value in sorted(member)) for member in members})
    return GroupCase("\n".join(lines), list(filter(None, map(cycle_notation, generators))), classes)
