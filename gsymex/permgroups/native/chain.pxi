# A stabiliser chain whose base is all points in their order, with every transversal written out.

cdef enum:
    # The chain counts as whole after this many random elements in a row are found in it.
    CONVINCING_RUN = 64
    SLOTS = 10
    WARM_UP = 40

cdef struct Link:
    # The orbit of a point under the stabiliser of the points before it; empty if that is the point alone.
    vector[int] orbit
    # For each point its place in the orbit, or -1.
    vector[int] place
    # For each place, one after another: an element that takes the link's point there.
    vector[int] elements


@cython.final
cdef class Chain:
    cdef int degree
    cdef vector[Link] links
    # The strong generators, and the first point that each moves.
    cdef vector[vector[int]] generators
    cdef vector[int] depths
    # How many more numbers the transversals may hold.
    cdef Long room
    cdef unsigned long long seed

    def __init__(self, int degree, generators, Long room):
        cdef vector[vector[int]] given
        cdef vector[int] element
        cdef int point, image
        self.degree, self.room = degree, room
        self.links.resize(degree)
        for generator in generators:
            self.room -= degree
            if self.room < 0:
                return
            self.make_identity(element)
            for point, image in generator.items():
                element[point] = image
            if self.absorb(element):
                given.push_back(self.generators.back())
        if given.size():
            self.complete(given)

    @property
    def fits(self):
        """If not, it is of no use."""
        return self.room >= 0

    def orbit_sizes(self):
        """For each point with an orbit of more than itself, the size of that."""
        return {k: self.links[k].orbit.size() for k in range(self.degree) if self.links[k].orbit.size()}

    def last_movers(self):
        """For each point: the last base point whose stabiliser is needed to fix it, or -1."""
        cdef vector[int] last = vector[int](self.degree, -1)
        cdef int number, point
        for number in range(self.generators.size()):
            for point in range(self.degree):
                if self.generators[number][point] != point:
                    last[point] = max(last[point], self.depths[number])
        return last

    cdef void make_identity(self, vector[int]& element) noexcept:
        cdef int point
        element.resize(self.degree)
        for point in range(self.degree):
            element[point] = point

    cdef unsigned random_below(self, unsigned count) noexcept:
        self.seed = self.seed * 6364136223846793005ULL + 1442695040888963407ULL
        return (self.seed >> 33) % count

    cdef void follow(self, vector[int]& element, vector[int]& then) noexcept:
        cdef int point
        for point in range(self.degree):
            element[point] = then[element[point]]

    cdef void complete(self, vector[vector[int]]& given) noexcept:
        """By product replacement. Random subproducts keep coming in, as a few slots may generate only a subgroup."""
        cdef vector[int] total
        self.make_identity(total)
        cdef vector[vector[int]] slots = vector[vector[int]](<size_t>SLOTS, total)
        cdef int slot, number, step = 0, run = 0
        while run < CONVINCING_RUN and self.room >= 0:
            step += 1
            slot = self.random_below(SLOTS)
            self.follow(slots[slot], slots[(slot + 1 + self.random_below(SLOTS - 1)) % SLOTS])
            for number in range(given.size()):
                if self.random_below(2):
                    self.follow(slots[slot], given[number])
            self.follow(total, slots[slot])
            if step > WARM_UP:
                run = 0 if self.absorb(total) else run + 1

    cdef bint absorb(self, vector[int] element) except -1:
        """Sift an element, and take in what is left of it. Says whether anything was."""
        cdef vector[int] inverse = element
        cdef int depth, point
        cdef Link* link
        cdef int* known
        for depth in range(self.degree):
            if element[depth] == depth:
                continue
            link = &self.links[depth]
            if link.orbit.empty() or link.place[element[depth]] < 0:
                self.add(element, depth)
                return True
            known = &link.elements[<size_t>link.place[element[depth]] * self.degree]
            for point in range(self.degree):
                inverse[known[point]] = point
            self.follow(element, inverse)
        return False

    cdef int add(self, vector[int]& generator, int depth) except -1:
        cdef Link* link = &self.links[depth]
        cdef int level, place, number, old
        self.generators.push_back(generator)
        self.depths.push_back(depth)
        if link.orbit.empty():
            link.orbit.push_back(depth)
            link.place.assign(self.degree, -1)
            link.place[depth] = 0
            self.make_identity(link.elements)
        for level in range(depth + 1):
            link = &self.links[level]
            old, place = link.orbit.size(), 0
            while place < <int>link.orbit.size() and self.room >= 0:
                for number in range(self.generators.size() - 1 if place < old else 0, self.generators.size()):
                    if self.depths[number] >= level:
                        self.reach(link, place, self.generators[number].data())
                place += 1
        return 0

    cdef int reach(self, Link* link, int place, int* generator) except -1:
        cdef int point, image = generator[link.orbit[place]]
        if link.place[image] < 0:
            link.place[image] = link.orbit.size()
            link.orbit.push_back(image)
            self.room -= self.degree
            for point in range(self.degree):
                link.elements.push_back(generator[link.elements[<size_t>place * self.degree + point]])
        return 0
