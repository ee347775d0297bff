"""Compiles an expression that must be of one sort, and says what to write if it is not."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import cache, partial
from typing import Any

from gsymex.errors import InputError
from gsymex.formats.gs.folding import Cases, is_truth_value
from gsymex.formats.gs.scope import OperandArray, Scope, Sort, Value, brief
from gsymex.formats.gs.steps import Constant, Ground
from gsymex.formats.gs.syntax import Node, Token, names_in
from gsymex.limits import limit, over_limit
from gsymex.model.domain import Domain
from gsymex.model.terms import Operand
from gsymex.model.written import nest

# Asked for at every node, and an Enum is slow to give a member.
_NUMBER = Sort.NUMBER

_ONLY_CONSTANTS = "use only numbers and parameters here"
_NOT_CONSTANT = f"{_ONLY_CONSTANTS}; compare with a variable in the constraint itself, with '->' or 'c ? a : b'"
_LOOSE_CONDITIONAL = "'?' binds more loosely than a comparison, so write 'x == (c ? a : b)'"
_A_LIST = "write [x, y], [x[i] | i in S], a slice such as x[i, ..], or the name of an array"
_A_SET = "write a range such as 1..n, {1, 3}, or the name of a set"


class Context:
    """What the compilers of all kinds of expression share."""

    def __init__(self, scope: Scope) -> None:
        self.scope = scope
        self.error = scope.source.error
        self.cases = Cases(scope.domains)
        self._most_bindings = self._bindings_left = limit("constraints")

    def compile(self, node: Node) -> Value:
        raise NotImplementedError

    def spend(self, where: Node | Token, bindings: int, foreseen: int = 0) -> None:
        """Counts bindings of loops against the limit, and refuses at once if `foreseen` more are sure to pass it."""
        self._bindings_left -= bindings
        if self._bindings_left < 0 or foreseen > self._most_bindings:
            raise over_limit("constraints", self.scope.source.place(where))

    def subset_hint(self, *nodes: Node) -> str:
        """For an error in nodes that name a counter over subsets."""
        for name in (name for node in nodes for name in names_in(node)):
            if isinstance(symbol := self.scope.find(name), Value) and symbol.is_subset_counter:
                return f"'{name}' is a whole subset; to name its members, write '{{i, j}} in subsets(S, 2)'"
        return ""

    def number(self, node: Node, value: Value | None = None) -> Value:
        """Compiles a node that must be a number. Here and below, `value` is the node if it is compiled already."""
        value = value or self.compile(node)
        if value.sort is _NUMBER:
            return value
        name = node.children[0] if node.data == "name" else ""
        if value.sort is Sort.LIST and name:
            rank = sum(axis.width for axis in value.array.axes) if value.array else 1
            message = f"the array '{name}' stands where a number belongs"
            raise self.error(node, message, f"index it, as in {name}[{placeholders(rank)}]")
        if value.sort in (Sort.LIST, Sort.ROWS):
            hint = "pass it to a function such as sum, or take its entries one by one with forall"
            raise self.error(node, "a list stands where a number belongs", self.subset_hint(node) or hint)
        if value.sort is Sort.SUBSETS:
            raise self.error(node, "a set of subsets stands where a number belongs", "card(...) is their number")
        subject, example = (f"the set '{name}'", name) if name else ("a set", "1..5")
        hint = f"test membership with 'x in {example}'; sets have card, union, intersect and diff"
        raise self.error(node, f"{subject} stands where a number belongs", self.subset_hint(node) or hint)

    def scalar(self, node: Node) -> Callable[[], Operand]:
        return self.number(node).ground

    def truth(self, node: Node, value: Value | None = None) -> Callable[[], Operand]:
        value = self.number(node, value)
        is_cut_off = node.data == "conditional" and node.children[0].data == "comparison"
        if is_cut_off and all(branch.data == "number" for branch in node.children[1:]):
            self.scope.warn(node, f"the whole comparison is the condition; {_LOOSE_CONDITIONAL}")
        if value.is_truth:
            return value.ground
        ground, domains = value.ground, self.scope.domains
        hint = _LOOSE_CONDITIONAL if is_cut_off else "compare it, as in 'x != 0'"

        def checked() -> Operand:
            term: Operand = ground()
            if not is_truth_value(term, domains):
                varying = "an integer that can be other than 0 or 1"
                found = f"the integer {brief(term)}" if isinstance(term, int) else varying
                raise self.error(node, f"{found} stands where a truth value belongs", hint)
            return term

        return checked

    def constant(self, node: Node, ground: Ground | None = None, hint: str = _NOT_CONSTANT) -> Callable[[], int]:
        return Constant(ground or self.scalar(node), partial(self.not_constant, node, hint))

    def not_constant(self, node: Node, hint: str = _NOT_CONSTANT) -> InputError:
        return self.error(node, "this must be constant, but it depends on a variable", hint)

    def set(self, node: Node, value: Value | None = None) -> Callable[[], Domain]:
        if node.data == "list":
            is_range = len(node.children) == 2 and node.children[1].data == "span"
            raise self.error(node, "a set belongs here", "drop the brackets" if is_range else "write {1, 3} for [1, 3]")
        value = value or self.compile(node)
        if value.sort is Sort.SUBSETS:
            hint = "subsets(S, k) can index an array, or follow the 'in' of a generator"
            raise self.error(node, "a set of integers belongs here, not one of subsets", hint)
        if value.sort is Sort.LIST:
            hint = "use its indices, as in 'forall (i in 1..n) x[i] > 0', or make a set, as in {w[i] | i in 1..n}"
            raise self.error(node, "a set belongs here, not a list", hint)
        if value.sort is not Sort.SET:
            raise self.error(node, "a set belongs here", _A_SET)
        return value.ground

    def array(self, node: Node, value: Value | None = None) -> Callable[[], OperandArray]:
        """Compiles a node that must be a list. A set counts as the ascending list of its members."""
        value = value or self.compile(node)
        ground = value.ground
        if value.sort is Sort.ROWS:
            raise self.error(node, "a list of lists stands where a list belongs", "join lists with ++")
        if value.sort is Sort.LIST:
            return ground
        if value.sort is not Sort.SET:
            raise self.error(node, "a list belongs here", _A_LIST)

        def members() -> OperandArray:
            values = ground()
            self.spend(node, values.size)
            return OperandArray(values)

        return members

    def items(self, node: Node, value: Value | None = None) -> Callable[[], Sequence[Operand]]:
        array = self.array(node, value)
        return lambda: array().entries

    def constants(self, node: Node, value: Value | None = None, hint: str = _ONLY_CONSTANTS) -> Callable[[], Any]:
        """A function that gives an integer, or Python lists of them to any depth."""
        value = value or self.compile(node)
        if value.sort is Sort.ROWS:
            return value.ground
        if value.sort is not Sort.LIST:
            return self.constant(node, self.number(node, value).ground, hint)
        ground = value.ground

        def nested() -> Any:
            array = ground()
            if not all(isinstance(entry, int) for entry in array.entries):
                raise self.not_constant(node, hint)
            return nest(array.entries, [axis.size for axis in array.axes])

        return cache(nested) if value.array else nested


def placeholders(count: int) -> str:
    return ", ".join("ijklmnpq"[:count]) + (", ..." if count > 8 else "")
