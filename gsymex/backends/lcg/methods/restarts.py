"""Model restarts: each round has other breaking constraints, and a search order that agrees with them."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from itertools import count
from random import Random

from gsymex.backends.lcg.methods import Setting
from gsymex.breaking.images import image_of
from gsymex.breaking.methods import predicates, signature_constraints
from gsymex.breaking.options import Breaking
from gsymex.model.expr import Var
from gsymex.model.terms import Operand
from gsymex.notes import Notes
from gsymex.permgroups.chain import StabiliserChain
from gsymex.symmetry.structure import piecewise

_FAILURE_STEP = 100

_Draw = Callable[[Random], tuple[list[Operand], list[Var]]]


def restarts(setting: Setting) -> Iterator[int] | None:
    problem, rng = setting.problem, Random(setting.search.seed)
    is_piecewise = all(piecewise(factor).is_whole for factor in setting.group.structure)
    draw = _new_signatures(setting) if is_piecewise else _random_images(setting)
    what = "a new order of the classes of variables" if is_piecewise else "a random symmetry of the constraints"
    setting.prefer_order("input")
    if setting.listing:
        setting.notes.append(f"listing cannot restart, so it draws {what} only once")
        problem.constrain(draw(rng)[0])
        return None
    setting.notes.append(f"each restart draws {what}")
    return _rounds(setting, draw, rng)


def _rounds(setting: Setting, draw: _Draw, rng: Random) -> Iterator[int]:
    problem, engine = setting.problem, setting.problem.engine
    for round_number in count(1):
        # All that is learnt from this round's constraints mentions the guard, and is dropped with it.
        guard = engine.new_literal(is_decision=False)
        constraints, order = draw(rng)
        problem.constrain(constraints, guard)
        problem.put_first(order)
        engine.restart([guard])
        yield _FAILURE_STEP * round_number
        engine.restart()
        engine.add_clause([guard ^ 1])


def _new_signatures(setting: Setting) -> _Draw:
    """As Heller et al. do: larger classes tend to come first."""
    parts = [piecewise(factor) for factor in setting.group.structure]

    def draw(rng: Random) -> tuple[list[Operand], list[Var]]:
        greatest = {"max": True, "random": rng.random() < 0.5}.get(setting.search.value_order or "", False)
        constraints: list[Operand] = []
        order: list[Var] = []
        for part in parts:
            classes = sorted(part.variables, key=lambda members: rng.expovariate(len(members)))
            constraints += signature_constraints(classes, part.values, greatest)
            order += [var for members in classes for var in members]
        return constraints, order

    return draw


def _random_images(setting: Setting) -> _Draw:
    """As Katsirelos and Walsh do: any symmetry of sound constraints is sound."""
    group = setting.group
    points = group.points
    base = predicates(group, Breaking(), Notes(is_logged=False))
    chain = StabiliserChain(group.generators, order=group.order)

    def draw(rng: Random) -> tuple[list[Operand], list[Var]]:
        symmetry = chain.random_element(rng)
        order = [points.owner[symmetry.get(span.start, span.start)] for span in points.of.values()]
        return image_of(base, points, symmetry), order

    return draw
