"""Recognises the action of a symmetric group on the edges of a complete graph."""

from __future__ import annotations

import math

from gsymex.permgroups.action import Action


def vertex_action(action: Action) -> tuple[Action, list[frozenset[int]]] | None:
    """If the points are edges: the action on the vertices, and the edges at each."""
    vertices = (1 + math.isqrt(1 + 8 * action.degree)) // 2
    if vertices < 4 or math.comb(vertices, 2) != action.degree:
        return None
    adjacent = next((suborbit for suborbit in action.suborbits if len(suborbit) == 2 * (vertices - 2)), None)
    if adjacent is None:
        return None
    # Two adjacent edges share these neighbours: the other edges at their vertex, and the third side of their triangle.
    path = action.after_path_to(adjacent[0], list(range(action.degree)))
    shared = set(adjacent) & {path[edge] for edge in adjacent}
    for third_side in sorted(shared, reverse=True) if len(shared) == vertices - 2 else ():
        stars = _orbit(action, frozenset({0, adjacent[0], *shared} - {third_side}), vertices)
        if len(stars) == vertices:
            number = {star: position for position, star in enumerate(stars)}
            generators = {
                name: {k: image for k, star in enumerate(stars) if (image := number[_image(generator, star)]) != k}
                for name, generator in action.generators.items()
            }
            return Action(vertices, generators), stars
    return None


def _image(generator: dict[int, int], edges: frozenset[int]) -> frozenset[int]:
    return frozenset(generator.get(edge, edge) for edge in edges)


def _orbit(action: Action, start: frozenset[int], most: int) -> list[frozenset[int]]:
    """The images of a set, in ascending order; none if there are too many."""
    found = [start]
    for edges in found:
        found += {_image(generator, edges) for generator in action.generators.values()}.difference(found)
        if len(found) > most:
            return []
    return sorted(found, key=sorted)
