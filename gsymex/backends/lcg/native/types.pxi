# Plain data, and the two interfaces: propagators and breaking methods.

cdef extern from *:
    # 128 bits, so that sums of int64 variables do not overflow. The translator refuses anything near the edge.
    ctypedef long long Value "__int128"

cdef extern from *:
    """
    #include <cstdio>
    #include <cstdlib>
    #ifdef GSYMEX_CHECKED
    #define IS_CHECKED 1
    #define ensure(condition, invariant) \
        ((condition) ? (void)0 : (fprintf(stderr, "gsymex: lcg broke an invariant: %s\\n", invariant), abort()))
    #else
    #define IS_CHECKED 0
    #define ensure(condition, invariant) ((void)0)
    #endif
    """
    const bint IS_CHECKED
    # An assertion. A plain build does not evaluate the condition.
    void ensure(bint condition, const char* invariant) noexcept

cdef extern from *:
    void prefetch "__builtin_prefetch"(const void* address) noexcept

ctypedef long long Long

cdef enum:
    TRUE = 0
    FALSE = 1
    NO_LITERAL = -1

cdef enum:
    # A propagator runs only while all of an earlier priority are at rest.
    CHEAP = 0
    LINEAR_TIME = 1
    COSTLY = 2
    PRIORITIES = 3

cdef enum ReasonKind:
    DECIDED       # a decision, or a fact of level 0
    CLAUSE        # data: the clause's offset
    BINARY        # data: the clause's other literal
    STATED        # data: the offset of its explanation in `explanations`
    DEFERRED      # data: the offset in `explanations` of the propagator that explains it when asked, and its cue
    REMEMBERED    # a deferred reason that has been asked for; data: its offset in `remembered`
    EXPLORED      # the other branch of a finished subtree; the decisions so far explain it

cdef struct Assignment:
    int level
    int position  # on the trail
    ReasonKind kind
    int data

cdef struct Watch:
    int clause    # an offset, or -1 for a binary clause, whose other literal is the blocker
    int blocker   # a literal of the clause; while it holds, the clause need not be read

cdef struct Wake:
    void* propagator
    int data      # what `wakeup` is told
    int guard     # while this literal is false, the propagator sleeps

cdef struct Saved:
    # A number to restore on the way back.
    Long* where
    Long old

cdef struct Level:
    # The sizes of the stacks when the next level was opened.
    int trail
    int saved
    int bounds
    int explanations
    int wakes

cdef struct Meaning:
    # The positive literal says `integer >= value`, or `integer == value`. The integer is -1 for a plain literal.
    Value value
    int integer
    bint is_equality
    # For a narrow integer's bound: how many weaker bounds the positive and the negative literal imply.
    int weaker[2]

cdef struct Bound:
    Value value
    int literal   # true, and says this bound
    int position  # the literal's, on the trail; -1 for a bound of level 0
    int previous  # where `bound_changes` has the bound that this one replaced
    int steps     # how often the bound had moved before in the same level

cdef struct BoundChange:
    Bound old
    int side

cdef struct View:
    # A variable or its negation, plus an offset. Side 2 * variable is the variable, and that plus one its negation.
    int side
    Value offset


cdef Value to_value(number) except? -1:
    cdef int overflow
    cdef Long small = PyLong_AsLongLongAndOverflow(number, &overflow)
    if not overflow:
        return small
    cdef Value high = <Long>(number >> 63)
    return high * (<Value>1 << 63) + <Long>(number & 0x7FFFFFFFFFFFFFFF)


cdef object from_value(Value value):
    if value == <Long>value:
        return <Long>value
    cdef object high = <Long>(value >> 63)
    return (high << 63) + <Long>(value & 0x7FFFFFFFFFFFFFFF)


cdef View to_view(view) except *:
    cdef View result
    result.side, result.offset = view[0], to_value(view[1])
    return result


cdef vector[View] to_views(views) except *:
    cdef vector[View] result
    for view in views:
        result.push_back(to_view(view))
    return result


cdef inline View negated(View view) noexcept:
    view.side, view.offset = view.side ^ 1, -view.offset
    return view


cdef inline Value floor_divide(Value dividend, Value divisor) noexcept:
    if divisor == 1:
        return dividend
    cdef Value quotient = dividend / divisor
    return quotient - (quotient * divisor != dividend and (dividend < 0) != (divisor < 0))


cdef class Propagator:
    """Narrows domains, and gives for each step true literals that imply it under its constraint."""

    cdef Propagation solver
    # Its place in `Propagation.propagators`.
    cdef readonly int number
    cdef bint is_queued
    cdef int priority
    # What a run adds to `Propagation.work`.
    cdef int effort

    cdef void attach(self, Propagation solver, int priority=CHEAP, int effort=1):
        self.solver, self.priority, self.effort = solver, priority, effort
        self.number = len(solver.propagators)
        solver.propagators.append(self)
        solver.schedule(<void*>self)

    cdef bint wakeup(self, int data) noexcept:
        """Called for each event that it watches. Says whether it must run. It may not change the solver."""
        return True

    cdef bint propagate(self) noexcept:
        return True

    cdef void explain(self, int literal, int cue, int before, vector[int]* antecedents) noexcept:
        """For a literal that it gave to `defer` with this cue. All antecedents stand on the trail before `before`."""

    cdef void clear_state(self) noexcept:
        """Called in place of `propagate` when a conflict empties the queue."""


cdef class BreakingMethod(Propagator):
    """A way to break symmetry during search. This base breaks none."""

    cdef void decided(self) noexcept:
        """Called after each decision."""

    cdef void refuted(self, int literal) noexcept:
        """Called when all that lies below the present decisions and this literal has been explored."""

    cdef bint may_learn(self, int literal) noexcept:
        """Whether a literal may stand in a learnt clause. Decisions must be allowed."""
        return True

    cdef bint learnt(self, vector[int]* clause) noexcept:
        """Called after the jump back with a new clause."""
        return True

    cdef bint at_fixpoint(self) noexcept:
        """Called before each decision and each solution."""
        return True

    cdef int decision(self) noexcept:
        """An open literal of a variable that solutions show, or NO_LITERAL to leave the choice to the search."""
        return NO_LITERAL
