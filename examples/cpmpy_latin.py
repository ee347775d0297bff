"""Latin squares with CPMpy. Rows, columns and symbols are interchangeable, and so are these three roles."""

import cpmpy as cp

import gsymex

N = 4

cell = cp.intvar(1, N, shape=(N, N), name="cell")
model = cp.Model([cp.AllDifferent(line) for line in (*cell, *cell.T)])

count = gsymex.count(gsymex.convert(model))
print(count.solutions, "squares in", count.classes, "classes")

for feature in gsymex.break_symmetry(model).structure:
    print(feature.description)
print(model.solveAll(), "squares are left for CPMpy's solver")
