"""Solutions as graphs, in nauty's formats graph6 and digraph6."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from itertools import combinations, product
from typing import Any

from gsymex.errors import InputError
from gsymex.model.model import Model
from gsymex.model.written import Declaration

GRAPH_FORMATS = ("graph6", "digraph6")


class GraphWriter:
    """Writes the one array of a model that is a graph, with its vertices numbered from 0 in the order of indices."""

    def __init__(self, model: Model, format: str) -> None:
        self._is_directed = format == "digraph6"
        self._array = array = _the_graph(model, format)
        self._vertices = list(array.axes[0].indices)
        count = len(self._vertices)
        if len(array.axes) == 1:
            pairs = dict(zip(combinations(range(count), 2), range(math.comb(count, 2))))
            self._places = pairs | {(j, i): place for (i, j), place in pairs.items()}
        else:
            self._places = {(i, j): i * count + j for i in range(count) for j in range(count)}
            if not self._is_directed:
                self._mirror_a_triangle(model)
        written = model.written
        shown = {var.index for var in model.shown} - {
            var.index for index in array.variables for var in model.definitions[index].support
        }
        # The other variables that tell solutions apart.
        self.left_out = list(dict.fromkeys(written.described.declaration_of(index).name for index in sorted(shown)))

    def _mirror_a_triangle(self, model: Model) -> None:
        """A model may keep each edge once, and fix the other half of the matrix to 0."""
        places, upper = self._places, list(combinations(range(len(self._vertices)), 2))
        for half in (upper, [(j, i) for i, j in upper]):
            if all(model.definitions[self._array.first + places[cell]].hi == 0 for cell in half):
                places.update({(i, j): places[j, i] for i, j in half})
                return

    def line(self, solution: Mapping[str, Any]) -> str:
        cells, places, count = self._array.cells(solution[self._array.name]), self._places, len(self._vertices)
        if self._is_directed:
            arcs = [cells[places[pair]] if pair in places else 0 for pair in product(range(count), repeat=2)]
            return "&" + _size(count) + _packed(arcs)
        for (i, j), place in places.items():
            if cells[place] and (i == j or not cells[places[j, i]]):
                one, other = self._vertices[i], self._vertices[j]
                flaw = f"a loop at {one}" if i == j else f"an arc from {one} to {other} and none back"
                message = f"in a solution '{self._array.name}' has {flaw}, which graph6 cannot hold"
                raise InputError(message, hint="use --to digraph6")
        return _size(count) + _packed([cells[places[i, j]] for j in range(count) for i in range(j)])


def _the_graph(model: Model, format: str) -> Declaration:
    projection = model.written.projection
    graphs = [d for d in model.written.declarations if _is_graph(d) and not d.is_helper]
    graphs = [d for d in graphs if projection is None or projection.issuperset(d.variables)]
    if not graphs:
        hint = "declare one as 'bool edge[subsets(V, 2)]' or 'bool arc[V, V]'"
        raise InputError(f"no array of the model is a graph, so {format} cannot be written", hint=hint)
    if len(graphs) > 1:
        names = " and ".join(f"'{declared.name}'" for declared in graphs[:2])
        raise InputError(f"both {names} are graphs, and a line of {format} holds one", hint="list with --json")
    return graphs[0]


def _is_graph(array: Declaration) -> bool:
    sizes = [axis.subset_size for axis in array.axes]
    is_square = sizes == [0, 0] and array.axes[0].indices == array.axes[1].indices
    return (is_square or sizes == [2]) and array.domain.lo >= 0 and array.domain.hi <= 1


def _size(count: int) -> str:
    if count < 63:
        return chr(63 + count)
    return "~" + _packed([count >> shift & 1 for shift in range(17, -1, -1)])


def _packed(bits: Sequence[int]) -> str:
    text = "".join(map(str, bits)) + "0" * (-len(bits) % 6)
    return "".join([chr(63 + int(text[start : start + 6], 2)) for start in range(0, len(text), 6)])
