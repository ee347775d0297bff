# cython: language_level=3, wraparound=False, cdivision=True, auto_pickle=False
# distutils: language = c++
"""A formula's clauses in flat storage, so that millions of them cost no object each."""

import cython
from cython.cimports.libcpp.string import string, to_string
from cython.cimports.libcpp.vector import vector

# Literals that stand for the constants. They are folded away, and never reach a clause.
TRUE = 1 << 40
FALSE = -TRUE

_TRUE = cython.declare(cython.longlong, TRUE)
_MOST_VARIABLES = cython.declare(cython.longlong, 2**31 - 1)
_MOST_PAIRWISE = cython.declare(cython.size_t, 7)


@cython.final
@cython.cclass
class ClauseStore:
    """It only grows. A clause with TRUE is left out, and FALSE is left out of a clause."""

    _literals: vector[cython.int]
    # Clause k is _literals[_starts[k]:_starts[k + 1]]. Anything after the last is the clause being written.
    _starts: vector[cython.size_t]
    _is_satisfied: cython.bint
    # While a clause is written as OPB: the weight of each variable.
    _weights: vector[cython.int]

    def __cinit__(self):
        self._starts.push_back(0)

    def __init__(self, clauses=()):
        self.extend(clauses)

    def __reduce__(self):
        return ClauseStore, (list(self),)

    def __len__(self):
        return self._starts.size() - 1

    def __iter__(self):
        return self.since(0)

    def since(self, first: cython.size_t):
        """The clauses from that number on."""
        while first + 1 < self._starts.size():
            yield self._clause(first)
            first += 1

    @cython.cfunc
    def _clause(self, number: cython.size_t) -> list:
        clause: list = []
        at: cython.size_t
        for at in range(self._starts[number], self._starts[number + 1]):
            clause.append(self._literals[at])
        return clause

    @cython.cfunc
    @cython.inline
    def _put(self, literal: cython.longlong) -> cython.int:
        if -_MOST_VARIABLES <= literal <= _MOST_VARIABLES:
            self._literals.push_back(literal)
        elif literal == _TRUE:
            self._is_satisfied = True
        elif literal != -_TRUE:
            raise MemoryError("a formula has its variables numbered in 32 bits")
        return 0

    @cython.cfunc
    @cython.inline
    def _end(self) -> cython.int:
        if self._is_satisfied:
            self._literals.resize(self._starts.back())
            self._is_satisfied = False
        else:
            self._starts.push_back(self._literals.size())
        return 0

    @cython.ccall
    def add(self, literals):
        # An iterator may make gates, and so add clauses of its own, as it goes.
        listed: list = literals if type(literals) is list else list(literals)
        for literal in listed:
            self._put(literal)
        self._end()

    def extend(self, clauses):
        for clause in clauses:
            self.add(clause)

    def add_conjunction(self, output: cython.longlong, inputs: frozenset):
        """The output holds just when all the inputs do."""
        literal: cython.longlong
        for literal in inputs:
            self._put(-output)
            self._put(literal)
            self._end()
        self._put(output)
        for literal in inputs:
            self._put(-literal)
        self._end()

    def add_xor(self, output: cython.longlong, a: cython.longlong, b: cython.longlong):
        self._add_three(-a, -b, -output)
        self._add_three(a, b, -output)
        self._add_three(-a, b, output)
        self._add_three(a, -b, output)

    def add_choice(
        self, output: cython.longlong, condition: cython.longlong, then: cython.longlong, otherwise: cython.longlong
    ):
        self._add_three(-condition, -then, output)
        self._add_three(-condition, then, -output)
        self._add_three(condition, -otherwise, output)
        self._add_three(condition, otherwise, -output)
        self._add_agreement(output, then, otherwise)

    def add_majority(self, output: cython.longlong, a: cython.longlong, b: cython.longlong, c: cython.longlong):
        self._add_agreement(output, a, b)
        self._add_agreement(output, a, c)
        self._add_agreement(output, b, c)

    @cython.cfunc
    def _add_agreement(self, output: cython.longlong, one: cython.longlong, other: cython.longlong) -> cython.int:
        """Where the two agree, so does the output."""
        self._add_three(-one, -other, output)
        return self._add_three(one, other, -output)

    def add_at_most_one(self, literals: list, variable_count: cython.longlong, partners: list | None = None) -> int:
        """Gives the new count of variables. A long list is cut into short ones, and each hands on a literal.

        With partners, a literal counts only if its partner holds too.
        """
        values: vector[cython.longlong] = literals
        others: vector[cython.longlong] = [TRUE] * len(literals) if partners is None else partners
        start: cython.size_t = 0
        if others.size() != values.size():
            raise ValueError("each literal needs a partner")
        while values.size() - start > _MOST_PAIRWISE:
            end: cython.size_t = start + (4 if start else 3)
            following: cython.longlong = values[end]
            partner: cython.longlong = others[end]
            variable_count += 1
            values[end], others[end] = -variable_count, _TRUE
            self._exclude_pairs(values.data(), others.data(), start, end + 1)
            start = end - 1
            values[start], values[end] = variable_count, following
            others[start], others[end] = _TRUE, partner
        self._exclude_pairs(values.data(), others.data(), start, values.size())
        return variable_count

    @cython.cfunc
    def _exclude_pairs(
        self, literals: cython.p_longlong, partners: cython.p_longlong, start: cython.size_t, end: cython.size_t
    ) -> cython.int:
        first: cython.size_t
        second: cython.size_t
        for first in range(start, end):
            for second in range(first + 1, end):
                self._put(-literals[first])
                self._put(-partners[first])
                self._put(-literals[second])
                self._put(-partners[second])
                self._end()
        return 0

    def add_triples(self, packed: bytes):
        """Clauses of three literals each, as integers of 64 bits."""
        start: cython.p_char = packed
        at: cython.Py_ssize_t
        for at in range(len(packed) // cython.sizeof(cython.longlong)):
            self._put(cython.cast(cython.p_longlong, start)[at])
            if at % 3 == 2:
                self._end()

    def add_lex_chain(self, lefts, rights, variable_count: cython.longlong) -> int:
        """The left literals are no later than the right in a dictionary. Gives the new count of variables."""
        # It holds if the lists are equal so far.
        tied: cython.longlong = _TRUE
        at: cython.Py_ssize_t
        for at in range(len(lefts)):
            left: cython.longlong = lefts[at]
            right: cython.longlong = rights[at]
            self._add_three(-tied, -_TRUE if left == -right else -left, right)
            if at + 1 < len(lefts):
                variable_count += 1
                self._add_three(-tied, variable_count, right)
                self._add_three(-tied, variable_count, -left)
                tied = variable_count
        return variable_count

    @cython.cfunc
    def _add_three(self, first: cython.longlong, second: cython.longlong, third: cython.longlong) -> cython.int:
        self._put(first)
        self._put(second)
        self._put(third)
        return self._end()

    def text(self, first: cython.size_t, end: cython.size_t) -> str:
        """These clauses as lines of DIMACS."""
        end = min(end, self._starts.size() - 1)
        if first >= end:
            return ""
        buffer = bytearray(12 * (self._starts[end] - self._starts[first]) + 2 * (end - first))
        out: cython.p_char = buffer
        # Digits come last first, so the text is written from its end.
        free: cython.Py_ssize_t = len(buffer)
        at: cython.size_t = self._starts[end]
        while end > first:
            end -= 1
            free -= 2
            out[free], out[free + 1] = ord("0"), ord("\n")
            while at > self._starts[end]:
                at -= 1
                free = _write_before(out, free, self._literals[at])
        return buffer[free:].decode("ascii")

    def opb_text(self, first: cython.size_t, end: cython.size_t) -> str:
        """These clauses as lines of OPB, each with its variables once and never negated."""
        lines = cython.declare(string)
        number: cython.size_t
        at: cython.size_t
        variable: cython.size_t
        for number in range(first, min(end, self._starts.size() - 1)):
            bound: cython.int = 1
            for at in range(self._starts[number], self._starts[number + 1]):
                variable = abs(self._literals[at])
                if variable >= self._weights.size():
                    self._weights.resize(2 * variable)
                self._weights[variable] += 1 if self._literals[at] > 0 else -1
                bound -= self._literals[at] < 0
            start: cython.size_t = lines.size()
            for at in range(self._starts[number], self._starts[number + 1]):
                variable = abs(self._literals[at])
                if self._weights[variable]:
                    lines.append(b"+" if self._weights[variable] > 0 else b"-")
                    lines.append(to_string(abs(self._weights[variable]))).append(b" x")
                    lines.append(to_string(variable)).append(b" ")
                    self._weights[variable] = 0
            # The format wants a term in each constraint.
            if lines.size() == start:
                lines.append(b"+1 x1 ")
                bound = 2 if bound > 0 else 0
            lines.append(b">= ").append(to_string(bound)).append(b" ;\n")
        return lines.decode("ascii")


def opb_sum(terms) -> str:
    """Weighted variables as OPB. It raises OverflowError for a weight beyond 64 bits."""
    text = cython.declare(string)
    weight: cython.longlong
    variable: cython.longlong
    for weight, variable in terms:
        if text.size():
            text.append(b" ")
        if weight > 0:
            text.append(b"+")
        text.append(to_string(weight)).append(b" x").append(to_string(variable))
    return text.decode("ascii")


@cython.cfunc
@cython.exceptval(check=False)
def _write_before(out: cython.p_char, free: cython.Py_ssize_t, literal: cython.int) -> cython.Py_ssize_t:
    """The literal and a space. Gives where they start."""
    free -= 1
    out[free] = ord(" ")
    rest: cython.int = abs(literal)
    while rest:
        free -= 1
        out[free] = ord("0") + rest % 10
        rest //= 10
    if literal < 0:
        free -= 1
        out[free] = ord("-")
    return free
