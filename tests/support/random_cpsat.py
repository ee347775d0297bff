"""Small random CP-SAT models around one kind of constraint, and their solutions by CP-SAT."""

from ortools.sat.python import cp_model


class Drawn:
    def __init__(self, rng):
        self.rng, self.model = rng, cp_model.CpModel()
        lo = rng.choice([-1, 0, 0, 1])
        self.domain = rng.choice([[lo, lo + 1, lo + 2]] * 3 + [[lo, lo + 2, lo + 3]])
        domain = cp_model.Domain.from_values(self.domain)
        pattern = rng.choice(["x_{}", "x[{}]", "x", "", "x{}"])
        self.x = [self.model.new_int_var_from_domain(domain, pattern.format(i)) for i in range(3)]
        self.b = [self.model.new_bool_var(rng.choice([f"b_{i}"] * 4 + ["", "x"])) for i in range(3)]
        self.is_plain = rng.random() < 0.5

    def literal(self):
        return self.rng.choice([*self.b, *self.b, *(~b for b in self.b), True])

    def literals(self):
        return self.b if self.is_plain else [self.literal() for _ in range(self.rng.randint(0, 4))]

    def affine(self):
        x = self.rng.choice(self.x)
        return self.rng.choice([x, x, x, x + 1, 2 - x, 2 * x, 1, self.b[0]])

    def affines(self, count=3):
        return self.x[:count] if self.is_plain else [self.affine() for _ in range(count)]

    def rows(self):
        return [[self.rng.choice(self.domain) for _ in range(2)] for _ in range(self.rng.randint(0, 5))]

    def intervals(self, starts=None):
        is_optional, found = self.rng.random() < 0.5, []
        for start, present in zip(starts or self.x, self.b):
            size = 1 if self.is_plain else self.rng.choice([0, 1, 2, self.x[2]])
            end = start + size if isinstance(size, int) else self.model.new_int_var(0, 2, "end")
            present = (present if self.is_plain else self.literal()) if is_optional else True
            found.append(self.model.new_optional_interval_var(start, size, end, present, ""))
        return found

    def arcs(self):
        pairs = [(i, j) for i in range(4) for j in range(4) if i != j and (self.is_plain or self.rng.random() < 0.8)]
        pairs += [(i, i) for i in range(1, 4) if not self.is_plain and self.rng.random() < 0.6]
        for x in self.x:
            self.model.add(x == self.domain[0])
        self.model.add_bool_and(self.b[1:])
        return [(i, j, self.model.new_bool_var(f"arc_{i}_{j}")) for i, j in pairs]


def _automaton(m, d):
    labels = d.rng.choice([d.domain, [*d.domain, 1000]])
    moves = [(s, label, d.rng.randrange(2)) for s in range(2) for label in labels if d.rng.random() < 0.8]
    return m.add_automaton(d.affines(), 0, [d.rng.randrange(2)], moves or [(0, 0, 0)])


def _on_arcs(add, d):
    arcs = d.arcs()
    # Switched off, the arcs would be free, and there would be thousands of solutions.
    d.model.add(sum(literal for _, _, literal in arcs[:8]) <= 4)
    for _, _, literal in arcs[4:]:
        d.model.add_implication(literal, d.b[0])
    return add(arcs)


def _reservoir(m, d):
    changes = [d.rng.choice([-1, 1, 2]) for _ in range(3)]
    if d.rng.random() < 0.5:
        return m.add_reservoir_constraint(d.affines(), changes, d.rng.choice([-1, 0]), 2)
    return m.add_reservoir_constraint_with_active(d.affines(), changes, [d.literal() for _ in range(3)], 0, 2)


def _linear(m, d):
    total = sum(d.affines()) + d.b[1] * d.rng.randint(-2, 2) + d.x[0] * (not d.is_plain)
    if d.rng.random() < 0.3:
        return m.add_linear_expression_in_domain(total, cp_model.Domain.from_values([0, 2, 3]))
    return m.add(d.rng.choice([total <= 2, total != 2, total == 3, total > 1]))


KINDS = {
    "linear": _linear,
    "bool_or": lambda m, d: m.add_bool_or(d.literals()),
    "bool_and": lambda m, d: m.add_bool_and(d.literals()),
    "bool_xor": lambda m, d: m.add_bool_xor(d.literals()),
    "at_most_one": lambda m, d: m.add_at_most_one(d.literals()),
    "exactly_one": lambda m, d: m.add_exactly_one(d.literals()),
    "int_prod": lambda m, d: m.add_multiplication_equality(d.x[2], d.affines(d.rng.randint(1, 3))),
    "max": lambda m, d: m.add_max_equality(d.affine(), d.affines()),
    "min": lambda m, d: m.add_min_equality(d.affine(), d.affines()),
    "abs": lambda m, d: m.add_abs_equality(d.x[2], d.x[0] - d.x[1]),
    "int_div": lambda m, d: m.add_division_equality(d.x[2], 3 * d.x[0] - 2, d.rng.choice([2, -2, d.x[1] + 2])),
    "int_mod": lambda m, d: m.add_modulo_equality(d.x[2], 3 * d.x[0] - 2, d.rng.choice([2, 3, d.x[1] + 2])),
    "all_diff": lambda m, d: m.add_all_different(d.affines()),
    "element": lambda m, d: m.add_element(d.x[2] - d.rng.randrange(2), d.affines(2), d.affine()),
    "table": lambda m, d: m.add_allowed_assignments(d.affines(2), d.rows()),
    "negated table": lambda m, d: m.add_forbidden_assignments(d.affines(2), d.rows()),
    "automaton": _automaton,
    "inverse": lambda m, d: m.add_inverse(d.x[:2], [d.x[2], m.new_int_var(0, 2, "back")]),
    "reservoir": _reservoir,
    "circuit": lambda m, d: _on_arcs(m.add_circuit, d),
    "routes": lambda m, d: _on_arcs(m.add_multiple_circuit, d),
    "no_overlap": lambda m, d: m.add_no_overlap(d.intervals()),
    "no_overlap_2d": lambda m, d: m.add_no_overlap_2d(d.intervals(), d.intervals(d.rng.choice([d.b, d.x[::-1]]))),
    "cumulative": lambda m, d: m.add_cumulative(
        d.intervals(), [1, 1, d.rng.choice([1, 2, d.b[0]])], d.rng.choice([1, 2, d.x[0]])
    ),
}


# Ways to say that a literal names a condition on two others, in one constraint or in two.
GATES = {
    "clauses": [
        lambda m, out, a, b: m.add_bool_or([~a, ~b, out]),
        lambda m, out, a, b: m.add_bool_and([a, b]).only_enforce_if(out),
    ],
    "implications": [
        lambda m, out, a, b: m.add_bool_or([a, b]).only_enforce_if(~out),
        lambda m, out, a, b: (m.add_implication(a, ~out), m.add_implication(out, ~b)),
    ],
    "linear": [
        lambda m, out, a, b: m.add(a != b).only_enforce_if(out),
        lambda m, out, a, b: m.add(a == b).only_enforce_if(~out),
    ],
    "xor": [lambda m, out, a, b: m.add_bool_xor([a, ~out, b])],
    "product": [lambda m, out, a, b: m.add_multiplication_equality(out, [~a, ~b])],
    "max": [lambda m, out, a, b: m.add_max_equality(~out, [a, b])],
    "min": [lambda m, out, a, b: m.add_min_equality(out, [a, b])],
}


def random_cpsat(rng, kind):
    drawn = Drawn(rng)
    constraint = KINDS[kind](drawn.model, drawn)
    # CP-SAT 9.15 misses solutions of an enforced division with a negative dividend when it lists.
    if rng.random() < 0.4 and kind != "int_div":
        constraint.only_enforce_if(
            [drawn.b[0], ~drawn.b[1]][: 1 if kind in ("circuit", "routes") else rng.randint(1, 2)]
        )
    return drawn


def cpsat_solutions(model, indices):
    """With repeats, so that they show."""
    found = []

    class Collector(cp_model.CpSolverSolutionCallback):
        def on_solution_callback(self):
            values = list(self.response_proto.solution)
            found.append(tuple(values[index] for index in indices))

    solver = cp_model.CpSolver()
    solver.parameters.num_workers = 1
    solver.parameters.enumerate_all_solutions = True
    assert solver.solve(model, Collector()) in (cp_model.OPTIMAL, cp_model.INFEASIBLE)
    return sorted(found)


def cpsat_optimum(model):
    solver = cp_model.CpSolver()
    solver.parameters.num_workers = 1
    return solver.objective_value if solver.solve(model) == cp_model.OPTIMAL else None
