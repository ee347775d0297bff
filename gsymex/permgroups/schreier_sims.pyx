# cython: language_level=3, wraparound=False, cdivision=True, auto_pickle=False, binding=False
# distutils: language = c++
"""The compiled steps of the Schreier-Sims method. `chain.py` says which to take, and what they prove.

Points are numbered from 0 as they appear, so the work does not grow with the points that no generator moves. Products
are read from left to right. An element is the vector of its images, and is multiplied only on the left, as that costs
no more than the points that the factor moves.
"""

cimport cython
from libc.stdint cimport UINT64_MAX, uint64_t
from libcpp.random cimport mt19937_64
from libcpp.vector cimport vector

from gsymex.budgets import give_way

cdef enum:
    # In multiplications by a permutation of all points. A Schreier tree with a longer path gets short cuts.
    LONGEST_PATH = 12
    MOST_SHORT_CUTS = 32

cdef struct Generator:
    vector[int] points
    vector[int] images
    # That of the first base point that it moves.
    int depth

cdef struct Edge:
    int generator
    int image

cdef struct Node:
    int point
    # The parent's place in the tree, and the generator that leads from there.
    int parent
    int generator


@cython.final
cdef class SchreierTrees:
    """A base, strong generators, and a Schreier tree for each base point, which is built when it is first needed.

    A `try_` method sifts elements of the group. If one leaves a residue, that becomes a strong generator, and the
    method returns True.
    """

    cdef dict numbers
    cdef list names
    cdef vector[int] base
    cdef vector[Generator] generators
    # The strong generators that were given. They generate the group.
    cdef vector[int] given
    # For each depth; empty until it is built.
    cdef vector[vector[Node]] trees
    # For each point: its depth in the base or -1, and the strong generators that move it.
    cdef vector[int] depths
    cdef vector[vector[Edge]] edges
    # The element in hand, and where the random walk stands.
    cdef vector[int] element, walker
    cdef vector[int] scratch
    # All false between uses.
    cdef vector[char] marks
    cdef mt19937_64 random

    def __init__(self, generators, base):
        self.numbers, self.names = {}, []
        for point in base:
            self.extend_base(self.number(point))
        for generator in generators:
            self.add(generator)

    def add(self, dict permutation):
        """Makes it a generator of the group."""
        cdef Generator generator
        if permutation.keys() != set(permutation.values()):
            raise ValueError(f"{permutation} is no permutation")
        for point, image in permutation.items():
            if point != image:
                generator.points.push_back(self.number(point))
                generator.images.push_back(self.number(image))
        if generator.points.size():
            self.given.push_back(self.generators.size())
            self.add_strong(generator)

    def residue(self, dict permutation):
        """What sifting leaves of a permutation."""
        if permutation.keys() != set(permutation.values()):
            raise ValueError(f"{permutation} is no permutation")
        for name in permutation:
            self.number(name)
        self.reset()
        for name, image in permutation.items():
            self.element[<int>self.numbers[name]] = self.numbers[image]
        self.sift()
        return self.named_element()

    def orbits(self):
        """The basic orbits, each with its base point first."""
        cdef int depth
        for depth in range(self.base.size()):
            self.build(depth)
            yield [self.names[node.point] for node in self.trees[depth]]

    def orbit_sizes(self):
        cdef int depth
        return [self.build(depth) for depth in range(self.base.size())]

    def strong_generators(self):
        cdef int number
        found = []
        for number in range(self.generators.size()):
            self.reset()
            self.multiply(number)
            found.append(self.named_element())
        return found

    def product(self, places):
        """That of the coset representatives at these places of the basic orbits."""
        self.reset()
        for depth, place in enumerate(places):
            self.build(depth)
            self.multiply_by_path(depth, place)
        return self.named_element()

    def try_random_walk(self):
        """The next element of a random walk. It tends to be nearly uniform, but nothing rests on that."""
        self.build_all()
        self.element = self.walker
        self.multiply_by_subproduct()
        self.multiply_by_random_product()
        self.walker = self.element
        return self.try_element()

    def try_two_products(self):
        """A uniformly random product of coset representatives, times another."""
        self.build_all()
        self.reset()
        self.multiply_by_random_product()
        self.multiply_by_random_product()
        return self.try_element()

    def try_subproduct(self):
        """A uniformly random product of coset representatives, times a random subproduct of the given generators."""
        self.build_all()
        self.reset()
        self.multiply_by_subproduct()
        self.multiply_by_random_product()
        return self.try_element()

    def schreier_generator_count(self):
        cdef long long count = 0
        cdef int depth, number, deeper = self.generators.size()
        cdef vector[int] at_depth = vector[int](self.base.size(), 0)
        for number in range(deeper):
            at_depth[self.generators[number].depth] += 1
        for depth in range(self.base.size()):
            if at_depth[depth]:
                count += <long long>self.build(depth) * deeper
            deeper -= at_depth[depth]
        return count

    def try_schreier_generators(self):
        """All of them, up to the first that leaves a residue."""
        cdef int depth, place, number
        self.build_all()
        for depth in reversed(range(<int>self.base.size())):
            if self.trees[depth].size() == 1:
                continue
            for place in range(self.trees[depth].size()):
                for number in range(self.generators.size()):
                    if self.generators[number].depth >= depth:
                        self.reset()
                        self.multiply(number)
                        self.multiply_by_path(depth, place)
                        if self.try_element():
                            return True
        return False

    cdef int number(self, name) except -1:
        known = self.numbers.get(name)
        if known is not None:
            return known
        cdef int point = len(self.names)
        self.numbers[name] = point
        self.names.append(name)
        self.depths.push_back(-1)
        self.edges.resize(point + 1)
        self.element.push_back(point)
        self.walker.push_back(point)
        self.scratch.push_back(0)
        self.marks.push_back(False)
        return point

    cdef dict named_element(self):
        cdef int point
        moved = [
            (self.names[point], self.names[self.element[point]])
            for point in range(self.element.size())
            if self.element[point] != point
        ]
        moved.sort()
        return dict(moved)

    cdef int extend_base(self, int point) except -1:
        self.depths[point] = self.base.size()
        self.base.push_back(point)
        self.trees.resize(self.base.size())
        return 0

    cdef int add_strong(self, Generator& generator) except -1:
        """The trees whose orbits it enlarges are dropped."""
        cdef int k, point, depth = self.base.size()
        for k in range(generator.points.size()):
            point = generator.points[k]
            self.edges[point].push_back(Edge(self.generators.size(), generator.images[k]))
            if 0 <= self.depths[point] < depth:
                depth = self.depths[point]
        if depth == self.base.size():
            self.extend_base(self.numbers[min([self.names[point] for point in generator.points])])
        self.generators.push_back(generator)
        self.generators.back().depth = depth
        for k in range(depth + 1):
            if self.trees[k].size() and not self.is_closed(self.trees[k]):
                self.trees[k].clear()
        return 0

    cdef bint is_closed(self, vector[Node]& tree) noexcept:
        """Whether the newest generator keeps the tree's points among themselves."""
        cdef int k, newest = self.generators.size() - 1
        cdef bint is_closed = True
        cdef vector[Edge]* edges
        self.mark(tree, True)
        for k in range(tree.size()):
            edges = &self.edges[tree[k].point]
            if edges.size() and edges.back().generator == newest and not self.marks[edges.back().image]:
                is_closed = False
                break
        self.mark(tree, False)
        return is_closed

    cdef void mark(self, vector[Node]& tree, bint value) noexcept:
        cdef int k
        for k in range(tree.size()):
            self.marks[tree[k].point] = value

    cdef int build_all(self) except -1:
        cdef int depth
        for depth in range(self.base.size()):
            self.build(depth)
        return 0

    cdef int build(self, int depth) except -1:
        """Gives the size of the orbit. A long cycle makes a deep tree, so the longest path becomes a generator."""
        cdef vector[int] in_hand
        cdef int far, short_cuts = 0
        if self.trees[depth].empty():
            give_way()
            far = self.search_orbit(depth)
            while far and short_cuts < MOST_SHORT_CUTS:
                in_hand = self.element
                self.reset()
                self.multiply_by_path(depth, far)
                self.add_element()
                self.element = in_hand
                far, short_cuts = self.search_orbit(depth), short_cuts + 1
        return self.trees[depth].size()

    cdef int search_orbit(self, int depth) except -1:
        """Builds a tree breadth first. Gives the place at the end of its longest path if that is too long, else 0."""
        cdef vector[Node]* tree = &self.trees[depth]
        cdef vector[size_t] costs = vector[size_t](1, 0)
        cdef int k, point, place = 0, far = 0
        cdef Edge edge
        tree.assign(1, Node(self.base[depth], -1, -1))
        self.marks[self.base[depth]] = True
        while place < tree.size():
            point = tree[0][place].point
            for k in range(self.edges[point].size()):
                edge = self.edges[point][k]
                if not self.marks[edge.image] and self.generators[edge.generator].depth >= depth:
                    self.marks[edge.image] = True
                    tree.push_back(Node(edge.image, place, edge.generator))
                    costs.push_back(costs[place] + self.generators[edge.generator].points.size())
            if costs[place] > costs[far]:
                far = place
            place += 1
        self.mark(tree[0], False)
        return far if costs[far] > LONGEST_PATH * self.element.size() else 0

    cdef void reset(self) noexcept:
        cdef int point
        for point in range(self.element.size()):
            self.element[point] = point

    cdef void multiply(self, int number) noexcept:
        cdef Generator* generator = &self.generators[number]
        cdef int* element = self.element.data()
        cdef int* scratch = self.scratch.data()
        cdef int* points = generator.points.data()
        cdef int* images = generator.images.data()
        cdef int k, size = generator.points.size()
        for k in range(size):
            scratch[k] = element[images[k]]
        for k in range(size):
            element[points[k]] = scratch[k]

    cdef void multiply_by_path(self, int depth, int place) noexcept:
        """By the coset representative that takes the base point to the point at this place."""
        cdef Node* tree = self.trees[depth].data()
        while place:
            self.multiply(tree[place].generator)
            place = tree[place].parent

    cdef void multiply_by_random_product(self) noexcept:
        cdef int depth
        for depth in range(self.base.size()):
            if self.trees[depth].size() > 1:
                self.multiply_by_path(depth, self.random_below(self.trees[depth].size()))

    cdef void multiply_by_subproduct(self) noexcept:
        cdef int k
        for k in range(self.given.size()):
            if self.random() & 1:
                self.multiply(self.given[k])

    cdef int random_below(self, uint64_t count) noexcept:
        cdef uint64_t drawn = self.random()
        while drawn >= UINT64_MAX - UINT64_MAX % count:
            drawn = self.random()
        return drawn % count

    cdef int sift(self) except -1:
        """It leaves the identity just if the element's inverse is a product of coset representatives."""
        cdef int depth, place, size, point
        cdef Node* tree
        for depth in range(self.base.size()):
            point = self.base[depth]
            if self.element[point] != point:
                size, place = self.build(depth), 1
                tree = self.trees[depth].data()
                while place < size and self.element[tree[place].point] != point:
                    place += 1
                if place == size:
                    break
                self.multiply_by_path(depth, place)
        return 0

    cdef bint try_element(self) except -1:
        """Whether it was no product of coset representatives."""
        cdef int point
        for point in range(self.element.size()):
            self.scratch[self.element[point]] = point
        self.element.swap(self.scratch)
        self.sift()
        return self.add_element()

    cdef bint add_element(self) except -1:
        """Makes it a strong generator, unless it is the identity."""
        cdef Generator generator
        cdef int point
        for point in range(self.element.size()):
            if self.element[point] != point:
                generator.points.push_back(point)
                generator.images.push_back(self.element[point])
        if generator.points.empty():
            return False
        self.add_strong(generator)
        return True
