# cython: language_level=3, annotation_typing=False, auto_pickle=False, binding=False, nonecheck=True
"""Lex-leader constraints: an assignment is no greater than its image, in one order shared by the whole run."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Sequence
from itertools import islice

from gsymex.breaking.images import holds, value_after
from gsymex.model.constraints.lex import LexLessEqual
from gsymex.model.expr import Var
from gsymex.model.terms import Operand, Term, variable
from gsymex.permgroups.permutation import Permutation, inverse
from gsymex.symmetry.points import Points


class LeaderConstraint(Term):
    """An assignment is no greater than its image under `symmetry`."""

    __slots__ = ("symmetry",)

    def __init__(self, left: Sequence[Operand], right: Sequence[Operand], symmetry: Permutation) -> None:
        self.op, self.args, self.data = LexLessEqual.name, (*left, *right), (len(left), len(right))
        self.symmetry = symmetry


class Leader:
    """Keeps the first assignment of each class, with the variables in the given order.

    A variable's values count from the least, or for those in `descending` from the greatest.
    """

    def __init__(self, points: Points, variables: Sequence[Var], descending: Collection[Var]) -> None:
        self.points = points
        # Hidden variables come last, so that the first of a class is also first among what solutions show.
        hidden = points.model.hidden
        self.variables = sorted(variables, key=hidden.__contains__) if hidden else variables
        self.descending = descending
        # Constraints share these, which makes them quicker to normalise and to send.
        self._terms: dict[Var, Term] = {}
        self._owner, self._value = points.owner, points.value
        self.rank = {var: position for position, var in enumerate(self.variables)}

    def constraint(self, symmetry: Permutation, depth: int | None = None) -> Term:
        """Cutting the comparison off at a depth weakens it, and is sound."""
        pairs: list[tuple[Operand, Operand]]
        if (exchanged := self._exchanged_bits(symmetry)) is not None:
            pairs = [(self._term(first), self._term(second)) for first, second in exchanged[:depth]]
        elif self.points.model.written.is_cnf_or_opb or self._only_moves_bits(symmetry):
            pairs = list(islice(self._pairs_of_literals(inverse(symmetry)), depth))
        else:
            source_of = inverse(symmetry)
            pairs = [self._pair(source_of, var) for var in islice(self._positions(source_of), depth)]
        return LeaderConstraint([left for left, _ in pairs], [right for _, right in pairs], symmetry)

    def _term(self, var: Var) -> Term:
        term = self._terms.get(var)
        if term is None:
            term = self._terms[var] = variable(var.index)
        return term

    def _exchanged_bits(self, symmetry: Permutation) -> list[tuple[Var, Var]] | None:
        """The pairs to compare, if it only exchanges 0-1 variables two by two, as a swap of rows does."""
        value, rank = self._value, self.rank
        earlier = {}
        for point, image in symmetry.items():
            var, other = self._owner[point], self._owner[image]
            if value[point] == 0 and value[image] == 0 and rank[var] < rank[other]:
                if not (var.is_boolean and other.is_boolean and symmetry[image] == point):
                    return None
                if symmetry.get(point + 1) != image + 1 or symmetry.get(image + 1) != point + 1:
                    return None
                earlier[rank[var]] = (other, var) if var in self.descending else (var, other)
        return [earlier[place] for place in sorted(earlier)] if 4 * len(earlier) == len(symmetry) else None

    def _only_moves_bits(self, symmetry: Permutation) -> bool:
        """Whether it permutes 0-1 variables, and negates none."""
        value = self._value
        for point, image in symmetry.items():
            var, step = self._owner[point], -1 if value[point] else 1
            if value[point] != value[image] or not var.is_boolean or symmetry.get(point + step) != image + step:
                return False
        return True

    def _pairs_of_literals(self, source_of: Permutation) -> Iterator[tuple[Operand, Operand]]:
        """`_pair` at `_positions`, where a point is a literal, and one tells where its variable goes."""
        owner, value, rank = self.points.owner, self.points.value, self.rank
        # For each variable of the cycles met so far: the cycle's last variable, and whether it comes back negated.
        cycles: dict[Var, tuple[Var, bool]] = {}
        for var in sorted(set(map(owner.__getitem__, source_of)), key=rank.__getitem__):
            point = source = source_of[self.points.firsts[var.index] + 1]
            if var not in cycles:
                members = [var]
                while owner[point] is not var:
                    members.append(owner[point])
                    point = source_of[point]
                cycles.update(dict.fromkeys(members, (max(members, key=rank.__getitem__), not value[point])))
            last, is_negated = cycles[var]
            if var is not last or is_negated:
                term, image = variable(var.index), variable(owner[source].index)
                image = image if value[source] else Term("!", (image,))
                yield (image, term) if var in self.descending else (term, image)
                if var is last:
                    return

    def _pair(self, source_of: Permutation, var: Var) -> tuple[Operand, Operand]:
        """Two terms that compare as a variable does with its image."""
        value_points = self.points.of[var]
        moved = [point for point in value_points if point in source_of]
        pair: tuple[Operand, Operand]
        if len(value_points) > 2 and len(moved) == 2 and source_of[moved[0]] == moved[1]:
            # When two values trade places, it only matters which of them the variable has.
            pair = self.holds(moved[1]), self.holds(moved[0])
        else:
            pair = variable(var.index), value_after(self.points, source_of, var)
        return (pair[1], pair[0]) if var in self.descending else pair

    def _positions(self, source_of: Permutation) -> Iterator[Var]:
        """The variables that can be the first to differ from their images.

        A fixed one cannot. Nor can the last of a cycle, unless the cycle changes values; and if it changes every
        value, the comparison is over by then.
        """
        points = self.points
        # For the last variable of each cycle, how many of its points the whole cycle brings back.
        returning: dict[Var, int] = {}
        traced: set[Var] = set()
        for var in sorted({points.owner[point] for point in source_of}, key=self.rank.__getitem__):
            if var not in traced:
                members, fixed_points = self._cycle(source_of, var)
                traced.update(members)
                if fixed_points is not None:
                    returning[max(members, key=self.rank.__getitem__)] = fixed_points
            if returning.get(var) != len(points.of[var]):
                yield var
            # The middle value of a reflected variable stays, and has no point to show it.
            if returning.get(var) == 0 and points.is_listed(var):
                return

    def _cycle(self, source_of: Permutation, start: Var) -> tuple[list[Var], int | None]:
        """The variables on a cycle, and how many points it brings back; None if it tears a variable apart."""
        points = self.points
        members, reached = [start], list(points.of[start])
        while True:
            reached = [source_of.get(point, point) for point in reached]
            var = points.owner[reached[0]]
            if set(reached) != set(points.of[var]):
                return members, None
            if var is start:
                return members, sum(point == image for point, image in zip(points.of[start], reached))
            members.append(var)

    def holds(self, point: int) -> Term:
        return holds(self.points, point)
