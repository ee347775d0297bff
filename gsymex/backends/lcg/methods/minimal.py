"""The minimality check: only the least solution of each class is left, in the order of each factor's scan."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import chain, combinations, repeat

from gsymex.backends.lcg import core
from gsymex.backends.lcg.builder import TRUE, View, negated, shifted
from gsymex.backends.lcg.methods import Setting
from gsymex.backends.lcg.options import checks_explanations
from gsymex.backends.lcg.problem import Problem
from gsymex.breaking.lex_order import descending_variables
from gsymex.breaking.lex_symmetries import all_elements
from gsymex.breaking.plan_auto import variable_orders
from gsymex.errors import InputError, SolverError
from gsymex.permgroups.chain import StabiliserChain
from gsymex.permgroups.comparison_order import Scan, TooLarge
from gsymex.permgroups.interchangeable import Interchangeable
from gsymex.permgroups.permutation import Permutation, distinct, product_of
from gsymex.symmetry.detected import Detected
from gsymex.symmetry.minimal_images import FactorScan, ScanPlan
from gsymex.symmetry.points import Points

_NO_LITERAL = -1
# A constraint for each element does the work of the check, if there are no more of them, or of their terms.
_MOST_ELEMENTS, _MOST_TERMS = 200, 30_000
_MOST_ITEMS_FOR_ALL_SWAPS = 20
# In keys read by the search on one partial assignment; and by all of those, for each unit of the solver's other work.
_BUDGET, _SHARE = 100_000, 50.0
_FREE_SHARE = 10.0
_LARGE_ORDER = 10_000


def preferred_points(group: Detected) -> list[list[int]]:
    """For each factor, the moved points of the variables that solutions show: those that should hold come first."""
    points, model = group.points, group.points.model
    descending = descending_variables(model, group.structure)
    preferred = []
    for factor, order in zip(group.structure, variable_orders(group)):
        moved = set().union(*factor.generators)
        spans = [points.of[var][:: -1 if var in descending else 1] for var in order if var not in model.hidden]
        first = chain.from_iterable(span if len(span) > 2 else span[:1] for span in spans)
        preferred.append([point for point in dict.fromkeys(chain(first, *spans)) if point in moved])
    return preferred


def scans_of(group: Detected, preferred: Sequence[Sequence[int]], plans: Sequence[ScanPlan] = ()) -> list[FactorScan]:
    """One for each factor that has preferred points. Without `plans`, heuristics choose."""
    shown = [(factor, points) for factor, points in zip(group.structure, preferred) if points]
    scans = [FactorScan(*pair, is_terse=True, plan=plan) for pair, plan in zip(shown, plans or repeat(None))]
    is_whole = group.complete and not group.points.model.hidden
    if is_whole and product_of([scanned.scan.whole_order for scanned in scans]) % group.order:
        raise SolverError("the minimality check would miss a part of the group")
    return scans


def beats_predicates(group: Detected) -> bool:
    """Whether a large factor has an axis, and more to it than ordering the items would break."""
    try:
        scans = [scanned.scan for scanned in scans_of(group, preferred_points(group))]
    except TooLarge:
        return False
    return any(scan.order >= _LARGE_ORDER and scan.splitting.tuples.axes and not _is_sorting(scan) for scan in scans)


def minimal(setting: Setting) -> None:
    try:
        scans = scans_of(setting.group, preferred_points(setting.group))
    except TooLarge:
        raise InputError("the group is too large for the minimality check", hint="break it by 'auto'") from None
    checks = post_checks(setting.problem, setting.group.points, scans, may_lead=setting.search.var_order is None)
    setting.problem.engine.use(core.Minimal(setting.problem.engine, checks))
    setting.notes.append("breaking during search with the whole group, by a minimality check")


def post_checks(problem: Problem, points: Points, scans: Sequence[FactorScan], may_lead: bool) -> list[core.Minimality]:
    """Some symmetries also get a lex-leader constraint, which propagates where the check would only fail."""
    checks = []
    for scanned in scans:
        scan, search = scanned.scan, scanned.scan.search
        literals, views = zip(*(_key(problem, points, point) for point in scanned.points))
        elements = all_elements(scanned.generators, _room(scan)) if scan.order <= _room(scan) else None
        for symmetry in elements or _cheap_symmetries(scanned):
            _post_leader(problem, scan.positions, symmetry, literals, views)
        is_implied = bool(elements) or _is_sorting(scan)
        search.is_binary, search.follows_stages = _NO_LITERAL not in literals, may_lead
        search.budget, search.share = _BUDGET, _SHARE if may_lead else _FREE_SHARE
        checks.append(core.Minimality(search, literals, views, is_implied, may_lead and not is_implied))
        if checks_explanations():
            problem.builder.audits.append(WitnessChecker(problem.engine, checks[-1], scanned, literals, views).check)
    return checks


def _room(scan: Scan) -> int:
    return min(_MOST_ELEMENTS, _MOST_TERMS // len(scan.positions))


def _key(problem: Problem, points: Points, point: int) -> tuple[int, View]:
    """The point's literal; or for the end of a variable, the view of the distance from it."""
    var, value = points.owner[point], points.value[point]
    view = problem.views[var]
    if points.is_listed(var):
        return problem.engine.equals_literal(view, value), view
    return _NO_LITERAL, shifted(view, -value) if value == var.lo else shifted(negated(view), value)


def _is_sorting(scan: Scan) -> bool:
    """Whether the group only permutes the rows of a matrix, so that the swaps of neighbours say all."""
    tuples, on_offsets, signs, cosets = scan.splitting
    return not (on_offsets or signs or cosets) and all(len(shape) <= 1 for shape in tuples.shapes.values())


def _cheap_symmetries(scanned: FactorScan) -> list[Permutation]:
    tuples = scanned.scan.splitting.tuples
    repeated = {axis for shape in set(tuples.shapes.values()) for axis in shape if shape.count(axis) > 1}
    symmetries = [*scanned.generators, *tuples.swaps]
    for axis in sorted(repeated):
        if (items := Interchangeable(tuples.axes[axis])).size <= _MOST_ITEMS_FOR_ALL_SWAPS:
            symmetries += [items.swap(*pair) for pair in combinations(range(items.size), 2)]
    return distinct(symmetries)


def _post_leader(
    problem: Problem, positions: Sequence[int], symmetry: Permutation, literals: Sequence[int], views: Sequence[View]
) -> None:
    def key(point: int) -> View:
        return views[point] if literals[point] == _NO_LITERAL else problem.builder.as_view(literals[point] ^ 1)

    if pairs := list(_pairs(positions, symmetry)):
        left, right = ([key(pair[side]) for pair in pairs] for side in (0, 1))
        problem.builder.post(core.Lex, TRUE, left, right, False)


def _pairs(positions: Sequence[int], symmetry: Permutation) -> Iterator[tuple[int, int]]:
    """The second of two points that trade places cannot be the first to differ."""
    seen: set[int] = set()
    for point in filter(symmetry.__contains__, positions):
        image = symmetry[point]
        if point not in seen and not (image in seen and symmetry[image] == point):
            yield point, image
        seen.add(point)


class WitnessChecker:
    """Proves each failure of the minimality check from the element that it names, with none of the search's code."""

    def __init__(
        self,
        engine: core.Engine,
        check: core.Minimality,
        scanned: FactorScan,
        literals: Sequence[int],
        views: Sequence[View],
    ) -> None:
        self._engine, self._check, self._scan = engine, check, scanned.scan
        self._literals, self._views = literals, views
        self._group = StabiliserChain(scanned.generators)
        check.log = []

    def check(self) -> None:
        """Under the antecedents alone, the image must be smaller wherever it first differs."""
        log, self._check.log = self._check.log or [], []
        for antecedents, parts in log:
            element = self._scan.element(parts)
            if element not in self._group:
                raise SolverError(f"the minimality check used {element}, which is not in the group")
            known, bounds = {TRUE, *antecedents}, self._bounds(antecedents)
            ranges = [self._range(point, known, bounds) for point in range(len(self._literals))]
            tied: set[tuple[int, int]] = set()
            for point in self._scan.positions:
                image = element.get(point, point)
                if image != point and (image, point) not in tied and ranges[image][1] != ranges[point][0]:
                    break
                tied.add((point, image))
            if ranges[image][1] >= ranges[point][0]:
                raise SolverError(f"an explanation of the minimality check is wrong: {antecedents} for {element}")

    def _bounds(self, antecedents: Sequence[int]) -> dict[int, tuple[int, int]]:
        bounds: dict[int, tuple[int, int]] = {}
        for literal in antecedents:
            if meaning := self._engine.meaning_of(literal):
                integer, relation, value = meaning
                least, most = bounds.get(integer) or self._engine.first_bounds_of(integer)
                if not literal & 1:
                    bounds[integer] = max(least, value), value if relation == "==" else most
                elif relation == ">=":
                    bounds[integer] = least, min(most, value - 1)
        return bounds

    def _range(self, point: int, known: set[int], bounds: dict[int, tuple[int, int]]) -> tuple[int, int]:
        literal, (side, offset) = self._literals[point], self._views[point]
        least, most = bounds.get(side // 2) or self._engine.first_bounds_of(side // 2)
        if literal < 0:
            return (offset - most, offset - least) if side & 1 else (least + offset, most + offset)
        meaning = self._engine.meaning_of(literal)
        is_ruled_out = meaning is not None and meaning[1] == "==" and not least <= meaning[2] <= most
        return (0, 0) if literal in known else (1, 1) if literal ^ 1 in known or is_ruled_out else (0, 1)
