"""Packing into identical bins with OR-Tools CP-SAT. The bins are interchangeable, and so are items of one size."""

from ortools.sat.python import cp_model

import gsymex

SIZES, CAPACITY = [6, 6, 6, 5, 5, 4, 4, 4, 3, 3], 11
ITEMS, BINS = range(len(SIZES)), range(6)

model = cp_model.CpModel()
packed = {(i, b): model.new_bool_var(f"packed_item{i}_bin{b}") for i in ITEMS for b in BINS}
used = [model.new_bool_var(f"used_{b}") for b in BINS]
for i in ITEMS:
    model.add_exactly_one(packed[i, b] for b in BINS)
for b in BINS:
    model.add(sum(SIZES[i] * packed[i, b] for i in ITEMS) <= CAPACITY * used[b])
model.minimize(sum(used))

group = gsymex.break_symmetry(model)
for feature in group.structure:
    print(feature.description)

solver = cp_model.CpSolver()
solver.parameters.num_workers = 1
print(solver.status_name(solver.solve(model)), "with", round(solver.objective_value), "bins")
