"""Compiles the syntax of expressions to functions that give their ground terms for the present bindings.

Names and shapes are checked once, here, also in loops that never run. Constants are folded as the functions run.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from typing import TypeAlias

from gsymex.errors import InputError
from gsymex.formats.gs import functions, indexing
from gsymex.formats.gs.folding import apply, connect, is_truth_value
from gsymex.formats.gs.scope import Array, Counter, Scope
from gsymex.formats.gs.trees import Node, Token
from gsymex.limits import limit, over_limit
from gsymex.model.domain import Domain
from gsymex.model.terms import Operand
from gsymex.numerals import integer

Ground: TypeAlias = Callable[[], Operand]
Bindings: TypeAlias = Callable[[], Iterator[None]]

_CONNECTIVES = {"equivalence": "<->", "implication": "->", "disjunction": "||", "conjunction": "&&"}
_OPEN_ENDED = (*_CONNECTIVES, "addition", "product", "prefix", "summation", "span")


class Compiler:
    def __init__(self, scope: Scope) -> None:
        self.scope = scope
        self.error = scope.source.error
        self._most_bindings = self._bindings_left = limit("constraints")

    def scalar(self, node: Node) -> Ground:
        kind = node.data
        if kind in _CONNECTIVES:
            return self._connective(node)
        if kind in ("span", "set_literal"):
            raise self.error(node, "a set stands where a number belongs", "test membership with 'x in 1..5'")
        if kind in ("list", "comprehension"):
            raise self.error(node, "a list stands where a number belongs", "pass it to a function such as sum")
        compile_kind: Callable[[Node], Ground] = getattr(self, f"_{kind}")
        return compile_kind(node)

    def truth(self, node: Node) -> Ground:
        ground = self.scalar(node)
        if node.data in (*_CONNECTIVES, "comparison", "membership", "quantifier", "complement"):
            return ground
        domains = self.scope.domains

        def checked() -> Operand:
            term = ground()
            if not is_truth_value(term, domains):
                found = f"the integer {term}" if isinstance(term, int) else "an integer that can be other than 0 or 1"
                raise self.error(node, f"{found} stands where a truth value belongs", "compare it, as in 'x != 0'")
            return term

        return checked

    def constant(self, node: Node, ground: Ground | None = None) -> Callable[[], int]:
        compiled = ground or self.scalar(node)

        def checked() -> int:
            value = compiled()
            if not isinstance(value, int):
                raise self.not_constant(node)
            return value

        return checked

    def not_constant(self, node: Node) -> InputError:
        hint = "use only numbers and parameters here; a condition on variables belongs in a constraint, with '->'"
        return self.error(node, "this must be constant, but it depends on a variable", hint)

    def set(self, node: Node) -> Callable[[], Domain]:
        if node.data == "bracketed":
            return self.set(node.children[1])
        if node.data == "span":
            lo, hi = map(self.constant, node.children)
            return lambda: Domain.range(lo(), hi())
        if node.data == "set_literal":
            members = [self.constant(child) for child in node.children[1:]]
            return lambda: Domain.of(member() for member in members)
        if node.data == "name" and isinstance(named := self.scope.lookup(node.children[0]), Domain):
            return lambda: named
        raise self.error(node, "a set belongs here", "write a range such as 1..n, {1, 3}, or the name of a set")

    def named_array(self, node: Node) -> Array | None:
        symbol = self.scope.lookup(node.children[0]) if node.data == "name" else None
        return symbol if isinstance(symbol, Array) and symbol.axes else None

    def is_list(self, node: Node) -> bool:
        return node.data in ("list", "comprehension") or self.named_array(node) is not None

    def items(self, node: Node) -> Callable[[], Sequence[Operand]]:
        if array := self.named_array(node):
            return lambda: array.entries
        if node.data == "list":
            items = [self.scalar(child) for child in node.children[1:]]
            return lambda: [item() for item in items]
        if node.data == "comprehension":
            return self._each(node.children[2:], node.children[1])
        raise self.error(node, "a list belongs here", "write [x, y], [x[i] | i in S], or the name of an array")

    def bindings(self, generators: Sequence[Node]) -> Bindings:
        """A function that sets the counters to each binding in turn. Call this inside `scope.nested()`."""
        levels: list[tuple[Counter, Callable[[], Domain], Callable[[], int] | None]] = []
        # For each level, whether its set is the same for all bindings of those before it.
        is_fixed: list[bool] = []
        for generator in generators:
            names, set_node, condition = generator.children
            uses = self.scope.counter_uses
            values = self.set(set_node)
            is_fixed += [uses == self.scope.counter_uses] * len(names.children)
            for position, name in enumerate(names.children):
                if name in names.children[:position]:
                    raise self.error(name, f"'{name}' is bound twice", "give one of the two another name")
                self.scope.counters.append((str(name), Counter()))
                levels.append((self.scope.counters[-1][1], values, None))
            if condition is not None:
                levels[-1] = (*levels[-1][:2], self.constant(condition, self.truth(condition)))

        def run(depth: int = 0, rounds: int = 1) -> Iterator[None]:
            """`rounds` is how often this level is sure to run."""
            counter, values, condition = levels[depth]
            innermost = depth + 1 == len(levels)
            members = values()
            rounds = members.size * (rounds if is_fixed[depth] else 1)
            self._bindings_left -= members.size
            if self._bindings_left < 0 or rounds > self._most_bindings:
                raise over_limit("constraints", self.scope.source.place(generators[0]))
            for counter.value in members:
                if condition is None or condition():
                    if innermost:
                        yield None
                    else:
                        yield from run(depth + 1, 1 if condition else rounds)

        return run

    def _each(self, generators: Sequence[Node], body: Node) -> Callable[[], list[Operand]]:
        with self.scope.nested():
            bindings, item = self.bindings(generators), self.scalar(body)
        return lambda: [item() for _ in bindings()]

    def _connective(self, node: Node) -> Ground:
        op, parts = _CONNECTIVES[node.data], [self.truth(child) for child in node.children]
        return lambda: connect(op, (part() for part in parts), len(parts))

    def _number(self, node: Node) -> Ground:
        value = integer(node.children[0])
        return lambda: value

    def _truth(self, node: Node) -> Ground:
        value = int(node.children[0] == "true")
        return lambda: value

    def _bracketed(self, node: Node) -> Ground:
        return self.scalar(node.children[1])

    def _name(self, node: Node) -> Ground:
        name = node.children[0]
        symbol = self.scope.lookup(name)
        if isinstance(symbol, Counter):
            return lambda: symbol.value
        if isinstance(symbol, Domain):
            raise self.error(name, f"the set '{name}' stands where a number belongs", f"did you mean 'x in {name}'?")
        if symbol.axes:
            raise self.error(name, f"the array '{name}' stands where a number belongs", f"index it, as in {name}[i]")
        entry = symbol.entries[0]
        return lambda: entry

    def _access(self, node: Node) -> Ground:
        name, *indices = node.children
        entry = indexing.written_out(self.scope, name, indices)
        if entry is not None:
            return lambda: entry
        return indexing.access(self.scope, name, indices, [self.scalar(index) for index in indices])

    def _call(self, node: Node) -> Ground:
        return functions.call(self, node.children[0], node.children[1:])

    def _comparison(self, node: Node) -> Ground:
        self._refuse_chain(node.children[0], node.children[1])
        left, op, right = self.scalar(node.children[0]), str(node.children[1]), self.scalar(node.children[2])
        return lambda: apply(op, (left(), right()))

    def _membership(self, node: Node) -> Ground:
        self._refuse_chain(node.children[0], node.children[1])
        subject, values = self.scalar(node.children[0]), self.set(node.children[1])
        return lambda: apply("in", (subject(),), values())

    def _refuse_chain(self, left: Node, where: Node | Token) -> None:
        """The grammar takes 'forall (...) a < b < c' as a comparison of the quantifier with c."""
        while left.data in _OPEN_ENDED:
            left = left.children[-1]
        if left.data == "quantifier":
            raise self.error(where, "comparisons do not chain", "write a < b && b < c")

    def _addition(self, node: Node) -> Ground:
        signs = ["+", *node.children[1::2]]
        parts = [self._signed(sign, child) for sign, child in zip(signs, node.children[::2])]
        return lambda: apply("+", tuple([part() for part in parts]))

    def _signed(self, sign: str, node: Node) -> Ground:
        ground = self.scalar(node)
        return ground if sign == "+" else lambda: apply("neg", (ground(),))

    def _product(self, node: Node) -> Ground:
        factors = [self.scalar(node.children[0])]
        for op, child in zip(node.children[1::2], node.children[2::2]):
            if op == "*":
                factors.append(self.scalar(child))
            else:
                factors = [self._division(op, _multiplied(factors), self.scalar(child))]
        return _multiplied(factors)

    def _division(self, token: Token, dividend: Ground, divisor: Ground) -> Ground:
        op = str(token)

        def divide() -> Operand:
            args = dividend(), divisor()
            if args[1] == 0:
                raise self.error(token, "division by zero", "guard it with 'where', or check the data")
            return apply(op, args)

        return divide

    def _prefix(self, node: Node) -> Ground:
        op, operand = node.children
        return self._signed("-", operand) if op == "-" else self._negation(operand)

    def _complement(self, node: Node) -> Ground:
        return self._negation(node.children[0])

    def _negation(self, node: Node) -> Ground:
        operand = self.truth(node)
        return lambda: apply("!", (operand(),))

    def _quantifier(self, node: Node) -> Ground:
        word, generators, body = node.children
        with self.scope.nested():
            bindings, item = self.bindings(generators.children), self.truth(body)
        op = "&&" if word == "forall" else "||"
        return lambda: connect(op, (item() for _ in bindings()))

    def _summation(self, node: Node) -> Ground:
        items = self._each(node.children[1].children, node.children[2])
        return lambda: apply("+", tuple(items()))


def _multiplied(factors: list[Ground]) -> Ground:
    if len(factors) == 1:
        return factors[0]
    return lambda: apply("*", tuple([factor() for factor in factors]))
