"""The family of SBDS, symmetry breaking during search: on decisions, on learnt nogoods, and as LDSB.

They share the choice of the symmetries to use, and the solver's table of those.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import combinations, islice, product

from gsymex.backends.lcg import core
from gsymex.backends.lcg.builder import View
from gsymex.backends.lcg.methods import Setting
from gsymex.breaking.lex_symmetries import SMALL_GROUP, all_elements
from gsymex.model.expr import Var
from gsymex.numerals import counted
from gsymex.permgroups.interchangeable import Interchangeable
from gsymex.permgroups.permutation import Permutation, compose, distinct, inverse
from gsymex.symmetry.detected import Detected

_FILTERS: dict[str, type[core.Sbds]] = {"gac": core.Gac, "incngs": core.IncNgs, "wnc": core.Wnc, "gwic": core.Gwic}
# As the compiled filters number them.
_RECURSION = {"sbds": 0, "lresbds": 1, "resbds": 2}
_MOST_SWAPS_OF_A_SET = 1000
_MOST_PRODUCTS = 20_000


def sbds_choice(setting: Setting) -> None:
    """SBDS on the decisions, with learning, as Chu et al. run it."""
    _start(setting, symmetry_table(setting, swaps_and_generators(setting.group)), 0)


def sbds(name: str, setting: Setting) -> None:
    """SBDS or a recursive form, as Lee and Zhu run it: without learning, so the tree depends on the filter alone."""
    setting.stop_learning(name)
    _start(setting, symmetry_table(setting, neighbours_and_products(setting.group)), _RECURSION[name])


def _start(setting: Setting, table: core.Symmetries, recursion: int) -> None:
    engine = setting.problem.engine
    setting.search_as_a_tree()
    engine.use(_FILTERS[setting.search.nogoods or "gwic"](engine, table, recursion))


def one_uip(is_crippled: bool, setting: Setting) -> None:
    """SBDS on the learnt nogoods."""
    engine = setting.problem.engine
    engine.decides_declared_only = True
    setting.prefer_order("min-domain")
    if not engine.learning:
        setting.notes.append("without learning there are no 1UIP nogoods, so only the choices are mapped")
    engine.use(core.OneUip(engine, symmetry_table(setting, swaps_and_generators(setting.group)), is_crippled))


def ldsb(setting: Setting) -> None:
    """Lightweight dynamic symmetry breaking."""
    engine = setting.problem.engine
    setting.search_as_a_tree()
    engine.use(core.Ldsb(engine, symmetry_table(setting, swaps_and_generators(setting.group))))


def _every_swap(family: Interchangeable) -> Sequence[Permutation]:
    if family.size * (family.size - 1) > 2 * _MOST_SWAPS_OF_A_SET:
        return family.swaps
    return [family.swap(first, second) for first, second in combinations(range(family.size), 2)]


def _others(group: Detected) -> Iterator[Permutation]:
    for factor in group.structure:
        yield from factor.other_generators
        yield from map(inverse, factor.other_generators)


def swaps_and_generators(group: Detected) -> list[Permutation]:
    """A small group whole; else the swaps within each interchangeable set, and the remaining generators."""
    swaps = (swap for factor in group.structure for family in factor.sets for swap in _every_swap(family))
    return all_elements(group.generators, SMALL_GROUP) or distinct([*swaps, *_others(group)])


def neighbours_and_products(group: Detected) -> list[Permutation]:
    """A small group whole; else swaps of neighbours, and in a matrix the products of a row swap and a column swap."""
    if whole := all_elements(group.generators, SMALL_GROUP):
        return whole
    chosen = distinct([*group.generators, *_others(group)])
    room = _MOST_PRODUCTS
    for factor in group.structure:
        matrix = [family for family in factor.of_kind("rows") if family not in factor.parents]
        for rows, columns in combinations(matrix, 2):
            if not rows.points.isdisjoint(columns.points):
                swaps = _every_swap(rows), _every_swap(columns)
                pairs = product(*swaps) if len(swaps[0]) * len(swaps[1]) <= room else product(rows.swaps, columns.swaps)
                products = [compose(*pair) for pair in islice(pairs, room)]
                chosen += products
                room -= len(products)
    return chosen


def symmetry_table(setting: Setting, symmetries: Sequence[Permutation]) -> core.Symmetries:
    problem, points = setting.problem, setting.group.points
    number = {var: problem.views[var][0] // 2 for var in problem.model.variables}
    table = core.Symmetries(problem.engine, len(number), problem.cost[0] // 2 if problem.cost else -1)
    for definition in problem.builder.definitions:
        table.define(*definition)
    targets: dict[tuple[int | None, ...], View | None] = {}

    def target(symmetry: Permutation, var: Var) -> View | None:
        """The view that has the variable's value in the symmetric assignment."""
        key = (points.of[var].start, *map(symmetry.get, points.of[var]))
        if key not in targets:
            image, reflected = points.rigid_image(symmetry, var) or (None, False)
            offset = 0 if image is None else var.lo + image.hi if reflected else var.lo - image.lo
            targets[key] = None if image is None else (2 * number[image] + reflected, offset)
        return targets[key]

    def literal(point: int) -> int:
        var = points.owner[point]
        return problem.value_literals[var][point - points.of[var].start]

    for symmetry in symmetries:
        moves = {number[var]: target(symmetry, var) for var in set(map(points.owner.__getitem__, symmetry))}
        torn = [] if all(moves.values()) else [point for point in symmetry if not moves[number[points.owner[point]]]]
        table.add(moves, {literal(point): literal(symmetry[point]) for point in torn})
    share = "the whole group" if len(symmetries) + 1 == setting.group.order else "part of the group"
    setting.notes.append(f"breaking during search with {share}: {counted(len(symmetries), 'permutation')}")
    return table
