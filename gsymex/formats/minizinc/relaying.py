"""Turns FlatZinc from our library back into a MiniZinc model, which another solver flattens with its own.

So MiniZinc itself reads the user's flags and data, and prints the output, as it does for any FlatZinc solver.
"""

from __future__ import annotations

import re
from collections.abc import Iterable

from gsymex.formats.flatzinc.reader import Output
from gsymex.formats.minizinc.carried import restored
from gsymex.formats.minizinc.loops import Number
from gsymex.formats.minizinc.spelling import Cell
from gsymex.model.written import Written
from gsymex.records import NamedTuple

_TYPES = {
    "v": "var int",
    "V": "array [int] of var int",
    "b": "var bool",
    "B": "array [int] of var bool",
    "i": "int",
    "I": "array [int] of int",
    "s": "set of int",
}


class _Meaning(NamedTuple):
    # The global whose file is needed, if any.
    include: str
    # A letter of _TYPES for each argument. They are named a, b, c and so on.
    signature: str
    # By default, that global on the arguments.
    body: str = ""


_CELL = "f = array2d(c, d, e)[a, b]"
_MEANINGS = {
    **{f"gsymex_{name}": _Meaning(name, "V") for name in ("all_equal", "alldifferent_except_0", "increasing")},
    **{f"gsymex_{name}": _Meaning(name, "V") for name in ("circuit", "subcircuit")},
    **{f"gsymex_{name}": _Meaning(name, "VV") for name in ("disjunctive", "disjunctive_strict", "inverse")},
    **{f"fzn_{name}_int": _Meaning(name, "VV") for name in ("lex_less", "lex_lesseq")},
    **{f"fzn_{name}_bool": _Meaning(name, "BB") for name in ("lex_less", "lex_lesseq")},
    "gsymex_bin_packing": _Meaning("bin_packing", "iVI"),
    "gsymex_bin_packing_load": _Meaning("bin_packing_load", "VVI"),
    "gsymex_cumulative": _Meaning("cumulative", "VVVv"),
    "gsymex_diffn": _Meaning("diffn", "VVVV"),
    "gsymex_regular": _Meaning("regular", "ViiiIis", "regular(a, b, c, array2d(1..b, 1..d, e), f, g)"),
    "gsymex_table": _Meaning("table", "VI", "table(a, array2d(1..length(b) div length(a), 1..length(a), b))"),
    "gsymex_value_precede_chain": _Meaning("value_precede_chain", "IV"),
    "gsymex_element2d": _Meaning("", "vvssVv", _CELL),
    "array_var_bool_element2d_nonshifted": _Meaning("", "vvssBb", _CELL),
    "fzn_all_different_int": _Meaning("all_different", "V"),
    "fzn_count_eq": _Meaning("count_eq", "Vvv"),
    "fzn_nvalue": _Meaning("nvalue", "vV"),
    "fzn_global_cardinality": _Meaning("global_cardinality", "VIV"),
    "fzn_global_cardinality_low_up": _Meaning("global_cardinality", "VIII"),
}
_ANNOTATION = re.compile(r'::\s*(\w+)(?:\((?:"(?:\\.|[^"\\])*"|[^()"]|\([^()]*\))*\))?')
# Others may be the model's own, whose declarations are gone.
_KEPT_ANNOTATIONS = ("domain", "bounds", "domain_propagation", "bounds_propagation", "value_propagation")
_OUTPUT = re.compile(r"^(?:var|array) [^:]*: *(\w+)[^=\n]*?:: *output_(?:var\b|array\(\[([^\]]*)\]\))", re.MULTILINE)


class Relayed(NamedTuple):
    text: str
    # The global constraints whose files must be included.
    includes: set[str]
    # Whether it has globals that we cannot read until they are decomposed.
    has_carried: bool


def as_minizinc(flatzinc: str) -> Relayed:
    """It prints its solutions as a FlatZinc solver does. The text must have one item to a line."""
    used: set[str] = set()
    carried: set[str] = set()
    lines = []
    for line in _renamed(flatzinc).splitlines():
        name = line.removeprefix("constraint ").partition("(")[0]
        if name.removesuffix("_reif") in _MEANINGS:
            used.add(name)
            line = line.replace(name, f"relayed_{name}", 1)
        if line.startswith("solve "):
            lines.append(line)
        elif found := restored(line):
            carried.add(found[0])
            lines.append(found[1])
        elif not line.startswith("predicate "):
            lines.append(_ANNOTATION.sub(lambda match: match[0] * (match[1] in _KEPT_ANNOTATIONS), line))
    shown = [
        f'"{name} = array{axes.count(",") + 1}d({axes}, \\({_renamed(name)}));\\n"'
        if axes
        else f'"{name} = \\({_renamed(name)});\\n"'
        for name, axes in _OUTPUT.findall(flatzinc)
    ]
    text = "\n".join([*map(_definition, sorted(used)), *lines, f"output [{', '.join(shown)}];\n"])
    return Relayed(
        text, {_MEANINGS[name.removesuffix("_reif")].include for name in used} - {""} | carried, bool(carried)
    )


def _renamed(text: str) -> str:
    """The second flattening introduces variables too."""
    return text.replace("X_INTRODUCED_", "gsymex_introduced_")


def _definition(name: str) -> str:
    include, signature, body = _MEANINGS[name.removesuffix("_reif")]
    names = "abcdefg"[: len(signature)]
    parameters = ", ".join(f"{_TYPES[letter]}: {parameter}" for letter, parameter in zip(signature, names))
    body = body or f"{include}({', '.join(names)})"
    if name.endswith("_reif"):
        return f"predicate relayed_{name}({parameters}, var bool: holds) = holds <-> ({body});"
    return f"predicate relayed_{name}({parameters}) = {body};"


def output_cells(written: Written, outputs: Iterable[Output]) -> dict[int, Cell]:
    """How that model spells the variables of the outputs. Its arrays have one axis."""
    cells = {}
    for declared, output in zip(written.declarations, outputs):
        members = list(declared.axes[-1].indices) if declared.is_set else [0]
        for position, index in enumerate(declared.variables):
            entry, member = divmod(position, len(members))
            text = (_renamed(output.name), *(("[", Number(entry + 1), "]") if output.axes else ()))
            if declared.is_set:
                cells[index] = Cell((Number(members[member]), " in ", *text), is_bool=True, is_atomic=False)
            else:
                cells[index] = Cell(text, output.is_bool)
    return cells
