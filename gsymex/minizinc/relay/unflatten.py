"""Turns FlatZinc from our library back into a MiniZinc model, which another solver flattens with its own.

So MiniZinc itself reads the user's flags and data, and prints the output, as it does for any FlatZinc solver.
"""

from __future__ import annotations

import json
import re
from collections.abc import Iterable
from functools import cache
from typing import NamedTuple

from gsymex.minizinc.relay.annotations import AnnotationCall, uses_in
from gsymex.minizinc.relay.carried_globals import restored
from gsymex.minizinc.relay.solver_library import Declared

_TYPES = {
    "v": "var int",
    "V": "array [int] of var int",
    "b": "var bool",
    "B": "array [int] of var bool",
    "i": "int",
    "I": "array [int] of int",
    "s": "set of int",
    "S": "var set of int",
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
    # A solver without set variables redefines only the operators, and would ignore the sets in FlatZinc's predicates.
    **{f"set_{op}": _Meaning("", "SSS", f"set_eq(c, a {op} b)") for op in ("intersect", "union", "diff", "symdiff")},
}
_STRING = r'"(?:\\.|[^"\\])*"'
_DECLARATION = re.compile(r"^(?!predicate |constraint |solve )([a-z][^:\n]*): *('[^'\n]*'|[^\s:=;]+)(.*)", re.MULTILINE)
_OUTPUT = re.compile(r":: *output_(?:var\b|array\(\[([^\]]*)\]\))")
_INTRODUCED = "X_INTRODUCED_"
_NAME = re.compile(
    rf"""{_STRING}|'[^']*'|(?<![\w.])(?!{_INTRODUCED}\d)[^\s\d\[\](){{}},:;=.+-][^\s\[\](){{}},:;=]*+(?!\()"""
)
_ANNOTATION = re.compile(rf"::\s*(\w+)(\((?:{_STRING}|[^()\"]|\((?:{_STRING}|[^()\"]|\([^()]*\))*+\))*+\))?")
# The rest of the standard ones on constraints and variables are the notes of one flattening, and would mislead another.
_FOR_THE_SOLVER = re.compile(r"domain|bounds|\w+_propagation|user_cut|lazy_constraint")


class Relayed:
    """A MiniZinc model that means what the FlatZinc does, and prints its solutions as a FlatZinc solver would.

    Every variable gets a name of ours, so none can clash with a library's. The FlatZinc must have one item to a line.
    """

    def __init__(self, flatzinc: str, standard: Declared) -> None:
        self.standard = standard
        self._standard_annotations = {name for name, _ in standard.annotations}
        # For each name in the FlatZinc, that in this model.
        self.names: dict[str, str] = {}
        # The type of each of those.
        self._types: dict[str, str] = {}
        # The files of the global constraints that it calls.
        self.includes: set[str] = set()
        # Whether it has globals that we cannot read until they are decomposed.
        self.has_carried = False
        # The predicates that the model, or a file of the solver's, declares without a meaning.
        self.foreign: set[str] = set()
        self._annotations: set[str] = set()
        self._output = self._read_declarations(flatzinc)
        self._predicates: list[str] = []
        self._items: list[str] = []
        self._goal = self._search = ""
        self._read_items(flatzinc)

    def _read_declarations(self, flatzinc: str) -> str:
        """Gives the output item."""
        shown = []
        for number, (type_, name, rest) in enumerate(_DECLARATION.findall(flatzinc)):
            is_introduced = re.fullmatch(rf"{_INTRODUCED}\d+_", name)
            ours = self.names[name] = _with_our_helpers(name) if is_introduced else f"gsymex_declared_{number}"
            self._types[ours] = type_
            if "output_" in rest and (output := _OUTPUT.search(rest)):
                start, end = (f"array{output[1].count(',') + 1}d({output[1]}, ", ")") if output[1] else ("", "")
                shown.append(f'{json.dumps(f"{name} = {start}", ensure_ascii=False)}, show({ours}), "{end};\\n"')
        return f"output [{', '.join(shown)}];\n"

    def _read_items(self, flatzinc: str) -> None:
        used: set[str] = set()
        for line in flatzinc.split("\n"):
            if line.startswith("predicate "):
                self._read_predicate(line)
                continue
            name = line.removeprefix("constraint ").partition("(")[0]
            line = _with_our_helpers(_NAME.sub(lambda match: self.names.get(match[0], match[0]), line))
            if name.removesuffix("_reif") in _MEANINGS:
                used.add(name)
                line = line.replace(name, f"relayed_{name}", 1)
            if goal := re.fullmatch(r"solve\b(.*)\b(satisfy|m..imize [^\s;]+) *;\s*", line):
                self._search, self._goal = goal.groups()
                self._annotations.add(self._search)
            else:
                self._items.append(_ANNOTATION.sub(self._kept, line) if "::" in line else line)
        self._predicates += map(_definition, sorted(used))
        self.includes |= {_MEANINGS[name.removesuffix("_reif")].include for name in used} - {""}

    def _read_predicate(self, line: str) -> None:
        name = line.removeprefix("predicate ").partition("(")[0]
        if found := restored(line):
            self.has_carried = True
            self.includes.add(found[0])
            self._predicates.append(found[1])
        elif name.removesuffix("_reif") not in _MEANINGS and name not in self.standard.predicates:
            self.foreign.add(name)
            # Whatever the declaration says, the arrays in the calls have one axis.
            self._predicates.append(re.sub(r"array *\[[^\]]*\]", "array [int]", line))

    def _kept(self, annotation: re.Match[str]) -> str:
        if annotation[1] in self._standard_annotations and not _FOR_THE_SOLVER.fullmatch(annotation[1]):
            return ""
        self._annotations.add(annotation[0])
        return annotation[0]

    def has_annotations(self) -> bool:
        return any(map(str.strip, self._annotations))

    def annotations(self) -> set[AnnotationCall]:
        types = {name: _without_bounds(type_) for name, type_ in self._types.items()}
        return {use for text in self._annotations for use in uses_in(text, types)}

    def text(self, declared: Declared | None, includes: Iterable[str] = ()) -> str:
        """For a solver whose library has `declared` that much. With None, it has no annotations."""
        lines = [f'include "{name}.mzn";' for name in sorted(self.includes.union(includes))] + self._predicates
        if declared:
            unknown = (use for use in self.annotations() if (use.name, len(use.types)) not in declared.annotations)
            lines += [
                *sorted({use.declaration() for use in unknown}),
                *self._items,
                f"solve{self._search}{self._goal};",
            ]
        else:
            lines += [*(_ANNOTATION.sub("", item) for item in self._items), f"solve {self._goal};"]
        return "\n".join([*lines, self._output])


def _with_our_helpers(text: str) -> str:
    """The second flattening introduces variables too."""
    return text.replace(_INTRODUCED, "gsymex_introduced_")


@cache
def _without_bounds(type_: str) -> str:
    array = "array [int] of " if type_.startswith("array") else ""
    base = "bool" if "bool" in type_ else "float" if re.search(r"float|\d\.\d|\de", type_) else "int"
    return "".join([array, *re.findall("var |set of ", type_), base])


def _definition(name: str) -> str:
    include, signature, body = _MEANINGS[name.removesuffix("_reif")]
    names = "abcdefg"[: len(signature)]
    parameters = ", ".join(f"{_TYPES[letter]}: {parameter}" for letter, parameter in zip(signature, names))
    body = body or f"{include}({', '.join(names)})"
    if name.endswith("_reif"):
        return f"predicate relayed_{name}({parameters}, var bool: holds) = holds <-> ({body});"
    return f"predicate relayed_{name}({parameters}) = {body};"
