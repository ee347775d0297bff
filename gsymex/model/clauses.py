# cython: language_level=3, wraparound=False, cdivision=True
"""Clauses in bulk, as two flat arrays, so that a CNF file of any size costs no object for a clause."""

from array import array

import cython
from cython.cimports.cpython import array as carray


@cython.cfunc
def _ints(values: carray.array) -> cython.p_int:
    return values.data.as_ints


def _zeros(count: int) -> array:
    return array("i", [0]) * count


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _slot(literal: cython.int) -> cython.int:
    """0 and 1 for the first variable being false and true, 2 and 3 for the second, and so on."""
    return 2 * literal - 1 if literal > 0 else -2 * literal - 2


@cython.final
@cython.cclass
class Clauses:
    """Clause k is literals[starts[k]:starts[k + 1]]. Literal v or -v is the variable numbered v - 1."""

    literals = cython.declare(object, visibility="readonly")
    starts = cython.declare(object, visibility="readonly")
    variable_count = cython.declare(cython.int, visibility="readonly")
    _literals: cython.p_int
    _starts: cython.p_int
    _count: cython.int

    def __init__(self, literals: array, starts: array, variable_count: int) -> None:
        self.literals, self.starts, self.variable_count = literals, starts, variable_count
        self._literals, self._starts, self._count = _ints(literals), _ints(starts), len(starts) - 1

    def __reduce__(self) -> tuple:
        return Clauses, (self.literals, self.starts, self.variable_count)

    def __len__(self) -> int:
        return self._count

    def lists(self, among: bytes | None = None) -> list:
        """The clauses; with a flag for each variable, only those whose variables all have it."""
        clause: cython.int
        position: cython.int
        found = []
        for clause in range(self._count):
            for position in range(self._starts[clause], self._starts[clause + 1] if among is not None else 0):
                if not among[abs(self._literals[position]) - 1]:
                    break
            else:
                found.append(self.literals[self._starts[clause] : self._starts[clause + 1]].tolist())
        return found

    def contains(self, wanted: list) -> list:
        """For each list of literals, whether it is a clause. The clauses must be in normal form."""
        clause: cython.int
        literals, starts = self.literals[:], self.starts[:]
        for literal_list in wanted:
            literals.extend(literal_list)
            starts.append(len(literals))
        size: cython.Py_ssize_t = 2 * len(wanted) + 1
        table, firsts = _zeros(size), _zeros(2 * self.variable_count)
        every, ends, slots, is_first = _ints(literals), _ints(starts), _ints(table), _ints(firsts)
        for clause in range(self._count, self._count + len(wanted)):
            _sort(every + ends[clause], ends[clause + 1] - ends[clause])
            slots[_slot_in_table(every, ends, clause, slots, size)] = clause + 1
            if ends[clause] < ends[clause + 1]:
                is_first[_slot(every[ends[clause]])] = 1
        is_met = bytearray(size)
        met: cython.p_char = is_met
        for clause in range(self._count):
            if ends[clause] == ends[clause + 1] or is_first[_slot(every[ends[clause]])]:
                met[_slot_in_table(every, ends, clause, slots, size)] = 1
        found = []
        for clause in range(self._count, self._count + len(wanted)):
            found.append(met[_slot_in_table(every, ends, clause, slots, size)] == 1)
        return found

    def first_violated(self, values: bytes) -> int:
        """The number of a clause that these values of all variables make false, or -1."""
        clause: cython.int
        position: cython.int
        truth: cython.p_const_uchar = values
        for clause in range(self._count):
            for position in range(self._starts[clause], self._starts[clause + 1]):
                if (truth[abs(self._literals[position]) - 1] != 0) == (self._literals[position] > 0):
                    break
            else:
                return clause
        return -1

    def weights(self, base: cython.double) -> array:
        """For each variable being false and then true: the sum over its clauses of `base` to their length."""
        clause: cython.int
        position: cython.int
        result: carray.array = array("d", [0]) * (2 * self.variable_count)
        length: cython.int = 0
        weight: cython.double = 1
        for clause in range(self._count):
            if length != self._starts[clause + 1] - self._starts[clause]:
                length = self._starts[clause + 1] - self._starts[clause]
                weight = base ** cython.cast(cython.double, length)
            for position in range(self._starts[clause], self._starts[clause + 1]):
                result.data.as_doubles[_slot(self._literals[position])] += weight
        return result

    def renumbered(self, first_points: array) -> array:
        """Each literal as its variable's first point, plus one if it is positive."""
        position: cython.int
        result = _zeros(len(self.literals))
        points, firsts = _ints(result), _ints(first_points)
        for position in range(self._starts[self._count]):
            points[position] = firsts[abs(self._literals[position]) - 1] + (self._literals[position] > 0)
        return result

    def text(self, first: cython.int, end: cython.int) -> str:
        """These clauses as lines of DIMACS."""
        clause: cython.int
        position: cython.int
        end = min(end, self._count)
        buffer = bytearray(12 * (self._starts[end] - self._starts[first]) + 2 * (end - first))
        out: cython.p_char = buffer
        # Digits come last first, so the text is written from its end.
        free: cython.Py_ssize_t = len(buffer)
        for clause in range(end - 1, first - 1, -1):
            free -= 2
            out[free], out[free + 1] = ord("0"), ord("\n")
            for position in range(self._starts[clause + 1] - 1, self._starts[clause] - 1, -1):
                free -= 1
                out[free] = ord(" ")
                rest: cython.int = abs(self._literals[position])
                while rest:
                    free -= 1
                    out[free] = 48 + rest % 10
                    rest //= 10
                if self._literals[position] < 0:
                    free -= 1
                    out[free] = ord("-")
        return buffer[free:].decode("ascii")

    def tidied(self) -> object:
        """In normal form, but with the units still among them."""
        return self._reduced(_zeros(self.variable_count))

    def simplified(self, units: list, is_normal: bool = False) -> tuple | None:
        """After unit propagation: 0, 1 or -1 for free, true and false variables, and the clauses in normal form.

        None if there is a conflict.
        """
        tidy: Clauses = self if is_normal else self.tidied()
        values = tidy._propagate(units)
        return (
            None
            if values is None
            else (values, tidy._reduced(values, None, tidy._clashing(values)) if any(values) else tidy)
        )

    def changes(self, values: array) -> tuple:
        """The clauses to add, and then those to delete, to get the normal form under these values. Units stay."""
        clause: cython.int
        position: cython.int
        origins = _zeros(self._count)
        after: Clauses = self._reduced(values, origins)
        is_added, is_removed = bytearray(after._count), bytearray(self._count)
        for clause in range(self._count):
            for position in range(self._starts[clause] + 1, self._starts[clause + 1]):
                if self._literals[position] != self._literals[position - 1]:
                    is_removed[clause] = 1
                    break
        for clause in range(after._count):
            origin: cython.int = _ints(origins)[clause]
            if after._starts[clause + 1] - after._starts[clause] == self._starts[origin + 1] - self._starts[origin]:
                is_removed[origin] = 0
            else:
                is_added[clause] = 1
        return after._selected(is_added), self._selected(is_removed)

    @cython.cfunc
    def _selected(self, is_wanted: bytearray) -> object:
        clause: cython.int
        position: cython.int
        literals, starts = _zeros(len(self.literals)), _zeros(self._count + 1)
        out, ends = _ints(literals), _ints(starts)
        kept: cython.int = 0
        for clause in range(self._count):
            if is_wanted[clause]:
                kept += 1
                ends[kept] = ends[kept - 1]
                for position in range(self._starts[clause], self._starts[clause + 1]):
                    out[ends[kept]] = self._literals[position]
                    ends[kept] += 1
        return Clauses(literals[: ends[kept]], starts[: kept + 1], self.variable_count)

    @cython.cfunc
    def _clashing(self, assigned: array) -> array:
        """In normal form only a shortened clause can become a repeat. Flags the literals with which those start."""
        clause: cython.int
        position: cython.int
        result = _zeros(2 * self.variable_count)
        is_first, values = _ints(result), _ints(assigned)
        for clause in range(self._count):
            first: cython.int = 0
            is_shortened: cython.bint = False
            for position in range(self._starts[clause], self._starts[clause + 1]):
                if values[abs(self._literals[position]) - 1]:
                    is_shortened = True
                elif not first:
                    first = self._literals[position]
            if is_shortened and first:
                is_first[_slot(first)] = 1
        return result

    @cython.cfunc
    def _reduced(self, assigned: array, origins: array | None = None, clashing: array | None = None) -> object:
        """Without false literals, true clauses and repeats, and each clause sorted by variable.

        `origins` gets the old number of each clause that is left. With `clashing`, only those can be repeats.
        """
        clause: cython.int
        position: cython.int
        literals, starts = _zeros(len(self.literals)), _zeros(self._count + 1)
        size: cython.Py_ssize_t = 2 * cython.cast(cython.Py_ssize_t, self._count) + 1
        table, stamps = _zeros(size), _zeros(2 * self.variable_count)
        out, ends, slots, seen, values = _ints(literals), _ints(starts), _ints(table), _ints(stamps), _ints(assigned)
        kept: cython.int = 0
        for clause in range(self._count):
            end: cython.int = ends[kept]
            for position in range(self._starts[clause], self._starts[clause + 1]):
                literal: cython.int = self._literals[position]
                value: cython.int = values[abs(literal) - 1] * (1 if literal > 0 else -1)
                if value > 0 or seen[_slot(-literal)] == clause + 1:
                    break
                if value == 0 and seen[_slot(literal)] != clause + 1:
                    seen[_slot(literal)] = clause + 1
                    out[end] = literal
                    end += 1
            else:
                _sort(out + ends[kept], end - ends[kept])
                ends[kept + 1] = end
                if clashing is not None and end > ends[kept] and not _ints(clashing)[_slot(out[ends[kept]])]:
                    kept += 1
                    continue
                slot: cython.Py_ssize_t = _slot_in_table(out, ends, kept, slots, size)
                if not slots[slot]:
                    if origins is not None:
                        _ints(origins)[kept] = clause
                    kept += 1
                    slots[slot] = kept
        return Clauses(literals[: ends[kept]], starts[: kept + 1], self.variable_count)

    @cython.cfunc
    def _propagate(self, units: list) -> object:
        clause: cython.int
        position: cython.int
        other: cython.int
        literal: cython.int
        pending = list(units)
        for clause in range(self._count):
            if self._starts[clause + 1] == self._starts[clause]:
                return None
            if self._starts[clause + 1] == self._starts[clause] + 1:
                pending.append(self._literals[self._starts[clause]])
        if not pending:
            return _zeros(self.variable_count)
        assigned, open_counts = _zeros(self.variable_count), _zeros(self._count)
        heads, links, owners = _zeros(2 * self.variable_count), _zeros(len(self.literals)), _zeros(len(self.literals))
        values, remaining = _ints(assigned), _ints(open_counts)
        # Each literal's occurrences are a linked list of positions, counted from 1.
        head, link, owner = _ints(heads), _ints(links), _ints(owners)
        for clause in range(self._count):
            remaining[clause] = self._starts[clause + 1] - self._starts[clause]
            for position in range(self._starts[clause], self._starts[clause + 1]):
                link[position], owner[position] = head[_slot(self._literals[position])], clause
                head[_slot(self._literals[position])] = position + 1
        while pending:
            literal = pending.pop()
            sign: cython.int = 1 if literal > 0 else -1
            if values[abs(literal) - 1] == -sign:
                return None
            position = 0 if values[abs(literal) - 1] else head[_slot(-literal)]
            values[abs(literal) - 1] = sign
            while position:
                clause = owner[position - 1]
                remaining[clause] -= 1
                for other in range(self._starts[clause], self._starts[clause + 1] if remaining[clause] == 1 else 0):
                    if values[abs(self._literals[other]) - 1] != (-1 if self._literals[other] > 0 else 1):
                        pending.append(self._literals[other])
                position = link[position - 1]
        return assigned


@cython.cfunc
@cython.exceptval(check=False)
def _sort(literals: cython.p_int, count: cython.int) -> cython.void:
    """Shell's sort, which suits both the many short clauses and a rare long one."""
    position: cython.int
    gap: cython.int = 1
    while gap < count // 3:
        gap = 3 * gap + 1
    while gap:
        for position in range(gap, count):
            literal: cython.int = literals[position]
            hole: cython.int = position
            while hole >= gap and abs(literals[hole - gap]) > abs(literal):
                literals[hole] = literals[hole - gap]
                hole -= gap
            literals[hole] = literal
        gap //= 3


@cython.cfunc
@cython.exceptval(check=False)
def _slot_in_table(
    literals: cython.p_int, starts: cython.p_int, clause: cython.int, slots: cython.p_int, size: cython.Py_ssize_t
) -> cython.Py_ssize_t:
    """In a hash table of clause numbers, counted from 1: the slot of an equal clause, or else a free one."""
    offset: cython.int
    length: cython.int = starts[clause + 1] - starts[clause]
    code: cython.ulonglong = 0
    for offset in range(length):
        code = (code + _slot(literals[starts[clause] + offset]) + 1) * cython.cast(cython.ulonglong, 0x1E3779B97F4A7C15)
        code ^= code >> 32
    slot: cython.Py_ssize_t = code % cython.cast(cython.ulonglong, size)
    while slots[slot]:
        other: cython.int = slots[slot] - 1
        if starts[other + 1] - starts[other] == length:
            for offset in range(length):
                if literals[starts[other] + offset] != literals[starts[clause] + offset]:
                    break
            else:
                break
        slot = (slot + 1) % size
    return slot
