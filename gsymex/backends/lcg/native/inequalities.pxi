# Brings a sum's terms into the form that its propagator wants. All is for level 0.

cdef extern from *:
    bint sum_overflows "__builtin_add_overflow"(Value first, Value second, Value* result) noexcept
    bint product_overflows "__builtin_mul_overflow"(Value first, Value second, Value* result) noexcept


cdef Value plus_product(Value total, Value weight, Value amount) except? -1:
    """Half of the range stays free, so that the result has a negation."""
    if product_overflows(weight, amount, &amount) or sum_overflows(total, amount, &total) or total >> 126 not in (0, -1):
        raise OverflowError
    return total


cdef void add_term(vector[pair[int, Value]]* terms, sorted_map[int, int]* places, int unknown, Value weight) except *:
    """Each unknown stays at the place where it came first."""
    cdef int place = dereference(places.insert(pair[int, int](unknown, terms.size())).first).second
    if place == <int>terms.size():
        terms.push_back(pair[int, Value](unknown, 0))
    terms[0][place].second = plus_product(terms[0][place].second, weight, 1)


def add_linear(Engine solver, int condition, terms, least, largest):
    """If the condition holds, the weighted views add up to at least this. Gives the propagator.

    It is an OverflowError if the bound or the terms' joint magnitude reach `largest`.
    """
    cdef vector[pair[int, Value]] merged
    cdef sorted_map[int, int] places
    cdef Value weight, bound = to_value(least), reach = 0
    cdef View view
    for given, part in terms:
        weight, view = to_value(given), to_view(part)
        add_term(&merged, &places, view.side >> 1, -weight if view.side & 1 else weight)
        bound = plus_product(bound, -weight, view.offset)
    cdef Linear linear = Linear.__new__(Linear)
    cdef Integer* integer
    for term in merged:
        integer, weight = &solver.integers[term.first], term.second
        if integer.least == integer.greatest:
            bound = plus_product(bound, -weight, integer.least)
        elif weight != 0:
            linear.views.push_back(View(2 * term.first + (weight < 0), 0))
            linear.weights.push_back(max(weight, -weight))
            reach = plus_product(reach, linear.weights.back(), 1 + max(-integer.least, integer.greatest))
    if max(reach, bound, -bound) >= to_value(largest):
        raise OverflowError
    linear.condition, linear.bound = condition, bound
    linear.start(solver)
    return linear


cdef Value make_positive(vector[pair[int, Value]]* terms, Value bound) except? -1:
    """Leaves each variable once, no constant, and positive weights. Gives the bound that then says the same."""
    cdef vector[pair[int, Value]] merged
    cdef sorted_map[int, int] places
    for term in terms[0]:
        add_term(&merged, &places, term.first & ~1, -term.second if term.first & 1 else term.second)
        bound -= term.second if term.first & 1 else 0
    terms.clear()
    for term in merged:
        if term.first == TRUE or term.second < 0:
            bound -= term.second
        if term.first != TRUE and term.second != 0:
            terms.push_back(pair[int, Value](term.first ^ (term.second < 0), max(term.second, -term.second)))
    return bound


cdef bint is_heavier(const pair[int, Value]& first, const pair[int, Value]& second) noexcept:
    return first.second > second.second


def add_pseudo_boolean(Engine solver, int condition, weighted_literals, Long least):
    """The same for literals, whose weights and bound add up to less than 61 bits. None if a clause will do."""
    cdef vector[pair[int, Value]] terms
    for weight, literal in weighted_literals:
        terms.push_back(pair[int, Value](literal, to_value(weight)))
    cdef Value bound = make_positive(&terms, least)
    if bound > 0 and condition != TRUE:
        terms.push_back(pair[int, Value](condition ^ 1, bound))
        bound = make_positive(&terms, bound)
    if bound <= 0:
        return None
    stable_sort(terms.begin(), terms.end(), is_heavier)
    solver.incoming.clear()
    for term in terms:
        solver.incoming.push_back(term.first)
    if terms.empty() or terms.back().second >= bound:
        solver.add_incoming()
        return None
    cdef PseudoBoolean propagator = PseudoBoolean.__new__(PseudoBoolean)
    propagator.literals = solver.incoming
    for term in terms:
        propagator.weights.push_back(<Long>min(term.second, bound))
    propagator.start(solver, <Long>bound)
    return propagator
