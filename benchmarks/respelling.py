"""How often a random symmetric model, respelt at random, still shows the group that was planted in it."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Sequence
from itertools import product
from random import Random
from typing import NamedTuple

from benchmarks.harness import heading, row
from benchmarks.spellings import KINDS, Kind, respelt

_MODELS = 400
_MOST_IN_AN_ORBIT = 60


class Planted(NamedTuple):
    family: str
    # With each array's shape.
    arrays: dict[str, tuple[int, ...]]
    # Each says where every variable goes.
    generators: list[list[int]]


class Constraint(NamedTuple):
    kind: Kind
    scope: tuple[int, ...]
    parameter: int

    def holds(self, values: Sequence[int]) -> bool:
        return self.kind.holds([values[index] for index in self.scope], self.parameter)


class Symmetric(NamedTuple):
    planted: Planted
    # The greatest value, and whether all values are interchangeable as well.
    top: int
    renames_values: bool
    constraints: list[Constraint]
    # As many of these as can be are to hold.
    wishes: list[Constraint]


def _planted(rng: Random, most_variables: int) -> Planted:
    def on_cells(shape: tuple[int, ...], *maps: Callable[..., tuple[int, ...]]) -> list[list[int]]:
        cells = list(product(*map(range, shape)))
        return [[cells.index(move(*cell)) for cell in cells] for move in maps]

    def swapped(index: int) -> int:
        return index ^ (index < 2)

    n, rows = rng.randint(4, most_variables), rng.randint(2, 3)
    side, few, columns = 3 if most_variables < 16 else 4, min(n, 5), max(2, most_variables // rows)
    families = [
        Planted("a ring", {"x": (n,)}, on_cells((n,), lambda i: ((i + 1) % n,))),
        Planted("a necklace", {"x": (n,)}, on_cells((n,), lambda i: ((i + 1) % n,), lambda i: (n - 1 - i,))),
        Planted("all variables", {"x": (few,)}, on_cells((few,), lambda i: ((i + 1) % few,), lambda i: (swapped(i),))),
        Planted("any permutation", {"x": (n,)}, [rng.sample(range(n), n)]),
        Planted(
            "rows and columns",
            {"x": (shape := (rows, min(columns, 4)))},
            on_cells(
                shape,
                lambda i, j: ((i + 1) % rows, j),
                lambda i, j: (swapped(i), j),
                lambda i, j: (i, (j + 1) % shape[1]),
                lambda i, j: (i, swapped(j)),
            ),
        ),
        Planted("two arrays", dict.fromkeys("xy", (n // 2,)), on_cells((2, n // 2), lambda k, i: (1 - k, i))),
    ]
    if most_variables >= side * side:
        turns = on_cells((side, side), lambda i, j: (j, i), lambda i, j: (side - 1 - i, j))
        families.append(Planted("a board", {"x": (side, side)}, turns))
    return rng.choice(families)


def _orbit(constraint: Constraint, generators: Sequence[Sequence[int]]) -> list[Constraint]:
    found = [constraint]
    for known in found:
        for generator in generators:
            scope = [generator[index] for index in known.scope]
            image = known._replace(scope=tuple(sorted(scope) if known.kind.is_unordered else scope))
            if image not in found and len(found) <= _MOST_IN_AN_ORBIT:
                found.append(image)
    return found


def symmetric_model(rng: Random, most_variables: int = 16, most_values: int = 4) -> Symmetric:
    """Whole orbits of constraints, which all hold for one random assignment and not for another."""
    while True:
        planted, top = _planted(rng, most_variables), rng.randint(1, most_values - 1)
        count, renames_values = len(planted.generators[0]), rng.random() < 0.35
        solution, *others = ([rng.randint(0, top) for _ in range(count)] for _ in range(8))
        orbits, wanted = [], rng.randint(1, 3)
        for _ in range(30):
            kind = rng.choice([kind for kind in KINDS if kind.is_blind or not renames_values])
            scope = rng.sample(range(count), min(count, rng.choice(kind.arities)))
            first = Constraint(
                kind, tuple(sorted(scope) if kind.is_unordered else scope), rng.randint(1, len(scope) * top)
            )
            orbit = _orbit(first, planted.generators)
            holds = [all(member.holds(values) for member in orbit) for values in (solution, *others)]
            if len(orbit) <= _MOST_IN_AN_ORBIT and holds[0] and not all(holds) and len(orbits) < wanted:
                orbits.append(orbit)
        if orbits and planted.generators[0] != sorted(planted.generators[0]):
            wishes = orbits.pop() if len(orbits) > 1 and rng.random() < 0.25 else []
            return Symmetric(planted, top, renames_values, [member for orbit in orbits for member in orbit], wishes)


def as_text(model: Symmetric, rng: Random | None) -> str:
    """Spelt plainly without a Random. With one, constraints are also shuffled, joined, repeated and weakened."""
    arrays, top = model.planted.arrays, model.top
    names = [f"{name}{list(cell)}" for name, shape in arrays.items() for cell in product(*map(range, shape))]
    lines = [
        f"int {name}[{', '.join(f'0..{size - 1}' for size in shape)}] in 0..{top};" for name, shape in arrays.items()
    ]

    def spelt(constraint: Constraint) -> str:
        arguments = [names[index] for index in constraint.scope], constraint.parameter, top
        return respelt(rng, constraint.kind, *arguments) if rng else constraint.kind.spellings(*arguments)[0]

    conditions = list(map(spelt, model.constraints))
    if rng:
        for _ in range(rng.choice([0, 0, 1, 2])):
            one, other = map(spelt, rng.choices(model.constraints, k=2))
            anything = "{} <= {}".format(*rng.sample(names, 2))
            conditions.append(rng.choice([one, f"{one} || {other}", f"{anything} -> {one}"]))
        sums = [c for c in model.constraints if c.kind.bounds_a_sum]
        if sums and rng.random() < 0.5:
            added = rng.choices(sums, k=2)
            terms = " + ".join(names[index] for constraint in added for index in constraint.scope)
            conditions.append(f"{terms} <= {sum(constraint.parameter for constraint in added)}")
        rng.shuffle(conditions)
        if len(conditions) > 1 and rng.random() < 0.3:
            conditions.append(f"!(!({conditions.pop()}) || !({conditions.pop()}))")
    lines += [f"{condition};" for condition in conditions]
    if model.wishes:
        lines.append(f"maximize {' + '.join(f'({spelt(wish)})' for wish in model.wishes)};")
    return "\n".join(lines)


def shows_planted_group(model: Symmetric, text: str, engine: str = "auto") -> bool:
    import gsymex
    from gsymex.symmetry.renaming import Move, NoPermutation, on_points

    group = gsymex.detect(gsymex.parse(text), engine=engine)
    changes = [{index: Move(target) for index, target in enumerate(images)} for images in model.planted.generators]
    values = range(model.top + 1)
    for renamed in ({0: 1, 1: 0}, dict(zip(values, [*values[1:], 0]))) if model.renames_values else ():
        changes.append({index: Move(index, renamed) for index in changes[0]})
    found = [on_points(group._points, moves) for moves in changes]
    return all(not isinstance(one, NoPermutation) and gsymex.Symmetry(group._points, one) in group for one in found)


def respelling(limit: float) -> None:
    heading("Models that show their planted group", "Planted", "Models", "Plain, bliss", "Respelt, bliss", "Respelt")
    tallies: dict[str, Counter[int]] = {}
    for seed in range(_MODELS):
        model = symmetric_model(rng := Random(seed))
        text = as_text(model, rng)
        runs = [(as_text(model, None), "bliss"), (text, "bliss"), (text, "auto")]
        shown = [True, *(shows_planted_group(model, *run) for run in runs)]
        for family in (model.planted.family, "all"):
            tallies.setdefault(family, Counter()).update(column for column, is_shown in enumerate(shown) if is_shown)
    for family, tally in sorted(tallies.items(), key=lambda pair: (pair[0] == "all", pair[0])):
        row(family, *(tally[column] for column in range(4)))
