"""What the pickle of each public class holds, and how the object is made from that again.

Whatever can be worked out again, such as a model's normal form, is left out.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, NamedTuple
from weakref import WeakValueDictionary

from gsymex.api.group import Group
from gsymex.backends.compiled import Compiled, Encoded
from gsymex.backends.result import Interrupted, Result
from gsymex.backends.sat.encoding.formula import Formula
from gsymex.breaking.constraints import BreakingConstraints
from gsymex.counting.count import Count, SolutionClass
from gsymex.explain.feature import Feature
from gsymex.explain.why import Obstacle
from gsymex.minizinc.breaking_file.compiled import CompiledForMiniZinc
from gsymex.model.model import Model
from gsymex.model.written import Written
from gsymex.permgroups.interchangeable import Interchangeable, Rows
from gsymex.picklable import versioned_reduce
from gsymex.pickles.plain_data import fields_of, from_plain, to_plain
from gsymex.symmetry.detected import Detected
from gsymex.symmetry.points import Points, points_with_layout
from gsymex.symmetry.structure import Factor
from gsymex.symmetry.symmetry import Symmetry


class StoredForm(NamedTuple):
    """How one class is stored. `restore` takes what `fields` gives, as keywords."""

    cls: type
    fields: Callable[[Any], dict[str, Any]]
    restore: Callable[..., Any]


class _Shared:
    """Stands for a private object in a pickle. Each has just one, so a thousand symmetries hold their model once."""

    def __init__(self, value: Written | Points) -> None:
        self.value = value

    def __reduce__(self) -> tuple[Any, ...]:
        return versioned_reduce(self.value)


# By the id of the value. A pickler keeps a stand-in alive for as long as it remembers it, and that keeps the value.
_STAND_INS: WeakValueDictionary[int, _Shared] = WeakValueDictionary()


def _shared(value: Written | Points) -> _Shared:
    return _STAND_INS.setdefault(id(value), _Shared(value))


def _points_fields(points: Points) -> dict[str, Any]:
    variables, values = points.layout
    return {"model": _shared(points.model.written), "variables": variables, "values": values}


def _group_fields(group: Group) -> dict[str, Any]:
    detected = group._detected
    factors = [
        {
            "sets": [{"rows": s.items} if isinstance(s, Rows) else {"swaps": list(s.swaps)} for s in factor.sets],
            "others": list(factor.other_generators),
        }
        for factor in detected.structure
    ]
    return fields_of(detected) | {"points": _shared(detected.points), "structure": factors}


def _group(points: Points, structure: list[dict[str, Any]], **fields: Any) -> Group:
    factors = []
    for factor in structure:
        sets = [Rows(s["rows"]) if "rows" in s else Interchangeable(s["swaps"]) for s in factor["sets"]]
        factors.append(Factor(points, sets, factor["others"]))
    return Group(Detected(points, tuple(factors), **fields))


def _compiled_fields(compiled: Compiled) -> dict[str, Any]:
    fields = {
        "model": _shared(compiled._written),
        "to": compiled._to,
        "predicates": to_plain(list(compiled._predicates)),
        "notes": compiled.notes,
    }
    if encoder := compiled._encoder:
        fields |= {"formula": _formula_fields(encoder.formula), "variable_map": to_plain(encoder.variable_map())}
    if isinstance(compiled, CompiledForMiniZinc):
        fields["lines"] = list(compiled.lines())
    return fields


def restore_compiled(
    model: Written,
    to: str,
    predicates: Any,
    notes: tuple[str, ...],
    formula: dict[str, Any] | None = None,
    variable_map: Any = None,
    lines: list[str] | None = None,
) -> Compiled:
    """Nothing is encoded again, as a solver may be at work on the file that was written."""
    compiled = object.__new__(Compiled if lines is None else CompiledForMiniZinc)
    compiled._model, compiled._written, compiled._to, compiled.notes = Model.normalise(model), model, to, notes
    compiled._predicates = from_plain(predicates)
    compiled._encoder = None if formula is None else Encoded(_formula(**formula), from_plain(variable_map))
    if isinstance(compiled, CompiledForMiniZinc):
        compiled._text = lines or []
    return compiled


def _formula_fields(formula: Formula) -> dict[str, Any]:
    return {
        "allows_linear": formula.allows_linear,
        "counts": (formula.variable_count, formula.declared_count),
        "clauses": list(formula.clauses),
        "rest": to_plain((formula.bulk, formula.linear, formula.objective)),
    }


def _formula(allows_linear: bool, counts: tuple[int, int], clauses: list[list[int]], rest: Any) -> Formula:
    formula = Formula(allows_linear)
    formula.variable_count, formula.declared_count = counts
    formula.clauses.extend(clauses)
    formula.bulk, formula.linear, formula.objective = from_plain(rest)
    return formula


def _record(cls: type) -> StoredForm:
    """For a class whose fields are all public."""
    return StoredForm(cls, fields_of, cls)


# The kinds are stored, so they stay when a class is renamed.
FORMS = {
    "written model": StoredForm(Written, lambda written: {"data": to_plain(written)}, from_plain),
    "points": StoredForm(
        Points, _points_fields, lambda model, variables, values: points_with_layout(model, (variables, values))
    ),
    "Model": StoredForm(Model, lambda model: {"written": _shared(model.written)}, Model.normalise),
    "Group": StoredForm(Group, _group_fields, _group),
    "Symmetry": StoredForm(
        Symmetry,
        lambda symmetry: {"points": _shared(symmetry._points), "images": symmetry._permutation},
        lambda points, images: Symmetry(points, images),
    ),
    "BreakingConstraints": StoredForm(
        BreakingConstraints,
        lambda breaking: {"points": _shared(breaking._points), "terms": to_plain(list(breaking._terms))},
        lambda points, terms: BreakingConstraints(points, from_plain(terms)),
    ),
    "Compiled": StoredForm(Compiled, _compiled_fields, restore_compiled),
    "Feature": _record(Feature),
    "Obstacle": _record(Obstacle),
    "Result": _record(Result),
    "Count": _record(Count),
    "SolutionClass": _record(SolutionClass),
    "Interrupted": StoredForm(Interrupted, lambda interrupted: {"result": interrupted.result}, Interrupted),
}
