# cython: language_level=3, wraparound=False
"""Puts defined variables back into the expressions that flattening took apart, so that it hides no symmetry.

Each variable is one Term, shared by all its mentions. Overwriting that Term inlines the variable everywhere at once,
so no constraint is rebuilt and no definition is copied.
"""

from array import array

import cython
from cython.cimports.cpython.exc import PyErr_CheckSignals
from cython.cimports.gsymex.model.terms import Term, new_term

from gsymex.model.meaning import RELATIONS
from gsymex.model.operators import CONNECTIVES

# Later stages walk terms as trees, so a definition that is deep, or large and often used, stays a variable.
_MOST_DEPTH = cython.declare(cython.int, 100)
_MOST_COPIED_NODES = cython.declare(cython.int, 2000)
_TRUTHS = CONNECTIVES | RELATIONS


@cython.cfunc
def _occurrences(term, variable) -> cython.Py_ssize_t:
    count: cython.Py_ssize_t = term is variable
    if type(term) is Term:
        for arg in cython.cast(Term, term).args:
            count += _occurrences(arg, variable)
    return count


def definition_in(constraint, target):
    """The value that a constraint gives to a variable, if it is an equation that can be solved for it."""
    if type(constraint) is not Term:
        return None
    equation: Term = constraint
    if equation.op not in ("==", "<->") or len(equation.args) != 2 or _occurrences(equation, target) != 1:
        return None
    left, right = equation.args
    if left is target or right is target:
        return right if left is target else left
    value = _solved(left, right, target)
    return _solved(right, left, target) if value is None else value


@cython.cfunc
def _solved(total, other, target):
    if type(total) is not Term or total.op != "+":
        return None
    parts: tuple = total.args
    position: cython.Py_ssize_t
    for position in range(len(parts)):
        part = parts[position]
        if part is target or (type(part) is Term and part.op == "*" and part.args == (-1, target)):
            others = new_term("+", parts[:position] + parts[position + 1 :], None)
            rest = new_term("+", (other, new_term("neg", (others,), None)), None)
            return rest if part is target else new_term("neg", (rest,), None)
    return None


@cython.final
@cython.cclass
class _Chooser:
    # For each variable: how often the constraints mention it, and the size and the depth of what it becomes.
    _mentions: cython.longlong[:]
    _sizes: cython.longlong[:]
    _depths: cython.longlong[:]
    # The variables that must stay: outputs, and the entries of look-ups.
    _kept: set
    _hidden: set
    # The hidden variables that the others do not settle.
    _free: set
    # By the identity of a look-up's entries, whether any is hidden.
    _entries: dict
    # The size and the freedom of the term that is being measured.
    _size: cython.longlong
    _is_free: cython.bint

    def __init__(self, count, constraints: list, kept, hidden):
        self._mentions, self._sizes, self._depths = [array("q", [start]) * count for start in (0, 1, 0)]
        self._kept, self._hidden, self._free, self._entries = set(kept), hidden, set(hidden), {}
        for constraint in constraints:
            PyErr_CheckSignals()
            if type(constraint) is Term:
                self._count(constraint)

    @cython.cfunc
    def _count(self, term: Term) -> cython.void:
        op: str = term.op
        if op == "var":
            self._mentions[cython.cast(cython.Py_ssize_t, term.data)] += 1
            return
        if op == "element" and id(term.data.entries) not in self._entries:
            entries = {entry.data for entry in term.data.entries if type(entry) is Term}
            self._entries[id(term.data.entries)] = not self._hidden.isdisjoint(entries)
            self._kept |= entries
        for arg in term.args:
            if type(arg) is Term:
                self._count(arg)

    @cython.cfunc
    def _measure(self, operand) -> cython.longlong:
        """Gives the depth."""
        if type(operand) is not Term:
            self._size += 1
            return 0
        term: Term = operand
        op: str = term.op
        if op == "var":
            index: cython.Py_ssize_t = term.data
            self._size += self._sizes[index]
            self._is_free = self._is_free or term.data in self._free
            return self._depths[index]
        self._size += 1
        self._is_free = self._is_free or (op == "element" and self._entries[id(term.data.entries)])
        depth: cython.longlong = 0
        for arg in term.args:
            depth = max(depth, self._measure(arg))
        return depth + 1

    def choose(self, definitions: dict):
        candidates = {index: pair[0] for index, pair in definitions.items() if index not in self._kept}
        chosen = []
        for index in _used_first(candidates):
            PyErr_CheckSignals()
            self._size, self._is_free = 0, False
            depth: cython.longlong = self._measure(candidates[index])
            # A variable that tells solutions apart may go only if the others that do settle its value.
            if not self._is_free:
                self._free.discard(index)
            elif index not in self._hidden:
                continue
            at: cython.Py_ssize_t = index
            if depth <= _MOST_DEPTH and self._size * (self._mentions[at] - 2) <= _MOST_COPIED_NODES:
                self._sizes[at], self._depths[at] = self._size, depth
                chosen.append(index)
        return chosen


@cython.cfunc
def _gather(operand, among: dict, found: list) -> cython.void:
    if type(operand) is Term:
        term: Term = operand
        if term.op == "var" and term.data in among:
            found.append(term.data)
        for arg in term.args:
            _gather(arg, among, found)


@cython.cfunc
def _used_first(candidates: dict) -> list:
    """Each after those that its value mentions. Those on a cycle, or behind one, are left out."""
    users: dict = {}
    waiting: dict = {}
    order: list = []
    for index, value in candidates.items():
        used: list = []
        _gather(value, candidates, used)
        for other in used:
            users.setdefault(other, []).append(index)
        if used:
            waiting[index] = len(used)
        else:
            order.append(index)
    for index in order:
        for user in users.get(index, ()):
            waiting[user] -= 1
            if not waiting[user]:
                order.append(user)
    return order


def to_inline(builder, kept, hidden):
    """The numbers of the variables that give way to their values, each after those that it uses."""
    if not builder.definitions:
        return []
    return _Chooser(len(builder.variables), builder.constraints, kept, hidden).choose(builder.definitions)


def inline(builder, chosen: list):
    """The other variables must have their final numbers by now, as a definition may be a copy of one."""
    variables: list = builder.variables
    constraints: list = builder.constraints
    definitions: dict = builder.definitions
    for index in chosen:
        value, position = definitions[index]
        variable = variables[index]
        term: Term = variable.term
        domain = variable.domain
        if type(value) is Term:
            source: Term = value
            term.op, term.args, term.data = source.op, source.args, source.data
        else:
            term.op, term.args, term.data = "+", (value,), None
        # What is left of the declaration: the value is defined, and in its domain.
        if domain is None:
            constraints[position] = new_term("==", (term, term), None)
        elif term.op in _TRUTHS and (variable.is_bool or (0 in domain and 1 in domain)):
            constraints[position] = 1
        else:
            constraints[position] = new_term("in", (term,), domain)
