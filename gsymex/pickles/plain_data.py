"""Translates written models and terms to Python's built-in types, and back.

Numbers, strings, bytes, None, tuples and dictionaries stand for themselves. Everything else becomes a list whose first
entry is a tag. Terms that were shared stay shared.
"""

from __future__ import annotations

import sys
from array import array
from numbers import Integral
from pickle import PicklingError
from typing import Any

from gsymex.backends.sat.encoding.formula import LinearConstraint, Weighted
from gsymex.errors import Place
from gsymex.formats.flatzinc.values import Output
from gsymex.gc_pause import without_collection
from gsymex.limits import limited
from gsymex.minizinc.reading.flatten import Origin
from gsymex.minizinc.reading.output_aliases import Alias
from gsymex.minizinc.reading.sources import File, Sources
from gsymex.model.clauses import Clauses
from gsymex.model.domain import Domain
from gsymex.model.terms import Lookup, Term
from gsymex.model.written import Axis, Branching, Declaration, Dialect, Guide, Objective, Statement, Written

# The tags and the names of these records' fields are stored. A new field needs a default, any other change a version.
_RECORDS: dict[str, Any] = {
    "model": Written,
    "declaration": Declaration,
    "axis": Axis,
    "statement": Statement,
    "objective": Objective,
    "place": Place,
    "lookup": Lookup,
    "guide": Guide,
    "branching": Branching,
    "dialect": Dialect,
    "minizinc origin": Origin,
    "minizinc sources": Sources,
    "minizinc file": File,
    "minizinc alias": Alias,
    "flatzinc output": Output,
    "weighted sum": Weighted,
    "linear constraint": LinearConstraint,
}
_TAGS = {record: tag for tag, record in _RECORDS.items()}
_COLLECTIONS: dict[str, Any] = {"list": list, "set": set, "frozenset": frozenset}
_ATOMS = frozenset({int, bool, float, str, bytes, type(None)})


def to_plain(value: object) -> Any:
    with limited(None), without_collection():
        return _to_plain(value, {})


def from_plain(data: Any) -> Any:
    with limited(None), without_collection():
        return _from_plain(data, {})


def fields_of(record: Any) -> dict[str, Any]:
    """The fields of a dataclass or a named tuple, without what it has cached."""
    return {name: getattr(record, name) for name in record.__match_args__}


def _to_plain(value: Any, terms: dict[int, list[Any]]) -> Any:
    kind = type(value)
    if kind in _ATOMS:
        return value
    if isinstance(value, Term):
        if id(value) not in terms:
            terms[id(value)] = ["term", value.op, _to_plain(value.args, terms), _to_plain(value.data, terms)]
        return terms[id(value)]
    if kind is tuple:
        return tuple([_to_plain(part, terms) for part in value])
    if kind is dict:
        return {_to_plain(key, terms): _to_plain(part, terms) for key, part in value.items()}
    if kind in _TAGS:
        return [_TAGS[kind], {name: _to_plain(part, terms) for name, part in fields_of(value).items()}]
    if kind is Domain:
        return ["domain", value.intervals]
    if kind is Clauses:
        return ["clauses", _little_endian(value.literals), _little_endian(value.starts), value.variable_count]
    for tag, collection in _COLLECTIONS.items():
        if isinstance(value, collection):
            return [tag, tuple([_to_plain(part, terms) for part in value])]
    if isinstance(value, str):
        return str(value)
    if isinstance(value, Integral):
        return int(value)
    raise PicklingError(f"{kind.__qualname__} has no stored form")


def _from_plain(data: Any, terms: dict[int, Term]) -> Any:
    kind = type(data)
    if kind is tuple:
        return tuple([_from_plain(part, terms) for part in data])
    if kind is dict:
        return {_from_plain(key, terms): _from_plain(part, terms) for key, part in data.items()}
    if kind is not list:
        return data
    tag = data[0]
    if tag == "term":
        if id(data) not in terms:
            terms[id(data)] = Term(data[1], _from_plain(data[2], terms), _from_plain(data[3], terms))
        return terms[id(data)]
    if tag == "domain":
        return Domain(data[1])
    if tag == "clauses":
        return Clauses(_integers(data[1]), _integers(data[2]), data[3])
    if tag in _COLLECTIONS:
        return _COLLECTIONS[tag](_from_plain(data[1], terms))
    return _RECORDS[tag](**{name: _from_plain(part, terms) for name, part in data[1].items()})


def _little_endian(integers: array[int]) -> bytes:
    if sys.byteorder == "big":
        integers = integers[:]
        integers.byteswap()
    return integers.tobytes()


def _integers(little_endian: bytes) -> array[int]:
    integers = array("i", little_endian)
    if sys.byteorder == "big":
        integers.byteswap()
    return integers
