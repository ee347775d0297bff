# The images of literals under symmetries. Those of declared variables are given; the rest follow from definitions.

cdef enum:
    UNKNOWN = -2
    # The side of a variable that a symmetry takes apart value by value.
    TORN = -1


cdef struct Move:
    # The integer's value v becomes the value v of this view.
    int integer
    View target


@cython.final
cdef class Symmetries:
    cdef Propagation solver
    cdef readonly int size
    # For each symmetry, sorted: the integers that it moves, and the images of their equalities where it tears them.
    cdef vector[vector[Move]] moves
    cdef vector[vector[pair[int, int]]] equality_images
    # For each symmetry, the images of the positive literals as far as they are known.
    cdef vector[vector[int]] known
    # An intermediate's definition is a tag, and sorted pairs of a role and a literal or an integer, as -2 - integer.
    cdef sorted_map[int, vector[int]] definitions
    cdef sorted_map[vector[int], int] defined_by
    cdef int declared_count, cost

    def __init__(self, Propagation solver, int declared_count, int cost):
        """The first integers are the declared ones. Every symmetry fixes the integer `cost`, which may be -1."""
        self.solver, self.declared_count, self.cost = solver, declared_count, cost

    def add(self, moves, equality_images):
        """`moves` take integers to views, or to None where `equality_images` take their literals to others."""
        self.size += 1
        self.moves.resize(self.size)
        self.known.resize(self.size)
        for integer, view in sorted(moves.items()):
            self.moves.back().push_back(Move(integer, to_view((TORN, 0) if view is None else view)))
        images = [(literal >> 1, image ^ (literal & 1)) for literal, image in equality_images.items()]
        self.equality_images.push_back(sorted(images))

    def define(self, int subject, int tag, parts):
        """The subject is a positive literal, or -2 - integer."""
        cdef vector[int] key = [tag, *[number for part in sorted(parts) for number in part]]
        self.definitions[subject] = key
        self.defined_by[key] = subject

    def image_of(self, int symmetry, int literal):
        return self.image(symmetry, literal)

    cdef inline int image(self, int symmetry, int literal) noexcept:
        """NO_LITERAL if there is none. For a wide integer the image is as `step` gives it, and so for use at once."""
        cdef vector[int]* known = &self.known[symmetry]
        cdef int image = known[0][literal >> 1] if (literal >> 1) < <int>known.size() else UNKNOWN
        if image == UNKNOWN:
            image = self.find_image(symmetry, literal >> 1)
        return image if image == NO_LITERAL else image ^ (literal & 1)

    cdef int find_image(self, int symmetry, int variable) noexcept:
        cdef Meaning meaning = self.solver.meanings[variable]
        cdef int image = NO_LITERAL
        cdef View view
        cdef bint is_lasting = True
        if variable == 0:
            return TRUE
        if meaning.integer < 0:
            image = self.by_definition(symmetry, 2 * variable)
        else:
            view = self.target(symmetry, meaning.integer)
            if view.side == 2 * meaning.integer and view.offset == 0:
                image = 2 * variable
            elif view.side == TORN:
                image = self.torn_image(symmetry, variable)
            elif not meaning.is_equality:
                image = self.solver.at_least(view, meaning.value)
                is_lasting = self.solver.integers[view.side >> 1].first_step >= 0
            else:
                image = self.solver.equals(view, meaning.value)
                is_lasting = image != NO_LITERAL
        if is_lasting:
            if <int>self.known[symmetry].size() <= variable:
                self.known[symmetry].resize(variable + 1, UNKNOWN)
            self.known[symmetry][variable] = image
        return image

    cdef View target(self, int symmetry, int integer) noexcept:
        cdef vector[Move]* moves = &self.moves[symmetry]
        cdef int low = 0, high = moves.size(), middle
        if integer >= self.declared_count and integer != self.cost:
            low = self.by_definition(symmetry, ~(integer + 1))
            return View(TORN if low == NO_LITERAL else 2 * (~low - 1), 0)
        while low < high:
            middle = (low + high) >> 1
            if moves[0][middle].integer == integer:
                return moves[0][middle].target
            if moves[0][middle].integer < integer:
                low = middle + 1
            else:
                high = middle
        return View(2 * integer, 0)

    cdef int listed_image(self, int symmetry, int literal) noexcept:
        cdef vector[pair[int, int]]* images = &self.equality_images[symmetry]
        cdef int low = 0, high = images.size(), middle
        while low < high:
            middle = (low + high) >> 1
            if images[0][middle].first == literal >> 1:
                return images[0][middle].second ^ (literal & 1)
            if images[0][middle].first < literal >> 1:
                low = middle + 1
            else:
                high = middle
        return literal

    cdef int torn_image(self, int symmetry, int variable) noexcept:
        """A bound has an image only if the values above it stay among themselves."""
        cdef Meaning image, meaning = self.solver.meanings[variable]
        cdef Integer integer = self.solver.integers[meaning.integer]
        cdef pair[int, int] entry
        if meaning.integer >= self.declared_count:
            return NO_LITERAL
        if meaning.is_equality or integer.greatest - integer.least == 1:
            return self.listed_image(symmetry, 2 * variable)
        for entry in self.equality_images[symmetry]:
            if self.solver.meanings[entry.first].integer == meaning.integer:
                image = self.solver.meanings[entry.second >> 1]
                if image.integer != meaning.integer:
                    return NO_LITERAL
                if (image.value >= meaning.value) != (self.solver.meanings[entry.first].value >= meaning.value):
                    return NO_LITERAL
        return 2 * variable

    cdef int by_definition(self, int symmetry, int subject) noexcept:
        """The intermediate that is defined in the same way over the images of this one's parts."""
        if not self.definitions.count(subject):
            return NO_LITERAL
        cdef vector[int] key = self.definitions[subject]
        cdef vector[pair[int, int]] parts
        cdef int position, part
        cdef View view
        for position in range(1, key.size(), 2):
            part = key[position + 1]
            if part >= 0:
                # The image of a wide bound may be a stand-in, which defines something else.
                part = NO_LITERAL if self.is_moved_wide_bound(symmetry, part) else self.image(symmetry, part)
            else:
                view = self.target(symmetry, ~part - 1)
                part = NO_LITERAL if view.side & 1 or view.offset else ~((view.side >> 1) + 1)
            if part == NO_LITERAL:
                return NO_LITERAL
            parts.push_back(pair[int, int](key[position], part))
        sort(parts.begin(), parts.end())
        for position in range(parts.size()):
            key[2 * position + 1], key[2 * position + 2] = parts[position].first, parts[position].second
        return self.defined_by[key] if self.defined_by.count(key) else NO_LITERAL

    cdef bint is_moved_wide_bound(self, int symmetry, int literal) noexcept:
        cdef int integer = self.solver.meanings[literal >> 1].integer
        if integer < 0 or self.solver.integers[integer].first_step >= 0:
            return False
        return self.target(symmetry, integer).side != 2 * integer
