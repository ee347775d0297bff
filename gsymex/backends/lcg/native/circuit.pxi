# The rules and explanations of Francis and Stuckey: prevent, and a check that the tour is strongly connected.


@cython.final
cdef class SubcircuitScc(Propagator):
    """The nodes that are not their own successors form one tour. With every loop ruled out, it is a circuit."""

    cdef int size
    # For each node a row: the literal of the arc to each node.
    cdef vector[int] arcs
    # For each node: the successor that it is known to have, or -1; and whether it is another's successor.
    cdef vector[Long] successors
    cdef vector[char] is_entered
    # The nodes of the chain at hand, and for each node whether it is one.
    cdef vector[int] chain
    cdef vector[char] is_chained
    # All nodes, with those first that the last search of the graph reached.
    cdef vector[int] nodes

    def __init__(self, Propagation solver, views):
        """Each view is between 1 and their number."""
        cdef int node, other, literal
        self.size = len(views)
        self.successors.resize(self.size, -1)
        self.is_chained.resize(self.size, 0)
        for node in range(self.size):
            self.nodes.push_back(node)
            for other in range(self.size):
                literal = solver.root_equals(to_view(views[node]), other + 1)
                self.arcs.push_back(literal)
                if solver.holds(literal):
                    self.successors[node] = other
                elif not solver.fails(literal):
                    solver.wake_on(literal, self, node * self.size + other)
                    solver.wake_on(literal ^ 1, self, -1)
        self.attach(solver, COSTLY, 8 * self.size)

    cdef inline int arc(self, int tail, int head) noexcept:
        return self.arcs[tail * self.size + head]

    cdef bint wakeup(self, int arc) noexcept:
        if arc >= 0:
            self.solver.save(&self.successors[arc // self.size], arc % self.size)
        return True

    cdef bint propagate(self) noexcept:
        cdef int node, root = self.visited_node()
        if root < 0:
            return True
        if not (self.connect(root, False) and self.connect(root, True)):
            return False
        self.is_entered.assign(self.size, 0)
        for node in range(self.size):
            if self.successors[node] >= 0:
                self.is_entered[self.successors[node]] = 1
        for node in range(self.size):
            if self.successors[node] >= 0 and not self.is_entered[node] and not self.prevent(node):
                return False
        return True

    cdef int visited_node(self) noexcept:
        """Of the nodes outside the chain that must be on the tour, the one that was known to be first; or -1."""
        cdef int node, loop, best = -1, earliest = 0x7FFFFFFF
        for node in range(self.size):
            loop = self.arc(node, node)
            if not self.is_chained[node] and self.solver.fails(loop):
                if self.solver.assignments[loop >> 1].position < earliest:
                    best, earliest = node, self.solver.assignments[loop >> 1].position
                if self.solver.assignments[loop >> 1].level == 0:
                    break
        return best

    cdef bint prevent(self, int first) noexcept:
        """A chain of arcs may not close while a node outside it must be visited."""
        cdef Propagation solver = self.solver
        cdef int outside = -1, node = first, last = first
        self.chain.clear()
        solver.reason.clear()
        while node >= 0 and not self.is_chained[node]:
            self.is_chained[node] = 1
            self.chain.push_back(node)
            if node != first:
                solver.add_reason(self.arc(last, node))
            last, node = node, self.successors[node]
        if not solver.fails(self.arc(last, first)):
            outside = self.visited_node()
        for node in self.chain:
            self.is_chained[node] = 0
        if outside < 0:
            return True
        solver.add_reason(self.arc(outside, outside) ^ 1)
        return solver.imply(self.arc(last, first) ^ 1)

    cdef inline int step(self, int near, int far, bint is_backward) noexcept:
        return self.arc(far, near) if is_backward else self.arc(near, far)

    cdef bint connect(self, int root, bint is_backward) noexcept:
        """A node that the root cannot reach, or that cannot reach the root, is left out."""
        cdef Propagation solver = self.solver
        cdef int* nodes = self.nodes.data()
        cdef int place, other, loop, first = NO_LITERAL, done = 0, reached = 1
        for place in range(self.size):
            nodes[place] = place
        nodes[0], nodes[root] = root, 0
        while done < reached < self.size:
            for place in range(reached, self.size):
                if not solver.fails(self.step(nodes[done], nodes[place], is_backward)):
                    nodes[reached], nodes[place] = nodes[place], nodes[reached]
                    reached += 1
            done += 1
        for place in range(reached, self.size):
            loop = self.arc(nodes[place], nodes[place])
            if solver.holds(loop):
                continue
            if first == NO_LITERAL:
                self.note_cut(reached, is_backward)
            if first == NO_LITERAL or solver.fails(loop):
                first = loop
                if not solver.imply(loop):
                    return False
            else:
                solver.imply_alike(loop, first)
        return True

    cdef void note_cut(self, int reached, bint is_backward) noexcept:
        """The root is visited, and no arc joins the nodes that were reached to the others."""
        cdef Propagation solver = self.solver
        cdef int near, far, loop
        solver.reason.assign(1, self.arc(self.nodes[0], self.nodes[0]) ^ 1)
        for far in range(reached, self.size):
            loop = self.arc(self.nodes[far], self.nodes[far])
            if solver.holds(loop):
                solver.add_reason(loop)
                continue
            for near in range(reached):
                solver.add_reason(self.step(self.nodes[near], self.nodes[far], is_backward) ^ 1)
