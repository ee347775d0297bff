"""The examples as a competent user of OR-Tools would write them, solved by CP-SAT with one worker.

Arguments: the example's name, and its parameters as JSON; then --break, to call gsymex.break_symmetry first.
"""

from __future__ import annotations

import json
import sys
from itertools import combinations, product
from typing import Any

from ortools.sat.python.cp_model import CpModel, CpSolver


def _booleans(model: CpModel, *sizes: int) -> dict[tuple[int, ...], Any]:
    return {cell: model.new_bool_var(f"x{list(cell)}") for cell in product(*map(range, sizes))}


def _both(model: CpModel, first: Any, second: Any) -> Any:
    both = model.new_bool_var("")
    model.add_bool_or([~first, ~second, both])
    model.add_bool_and([first, second]).only_enforce_if(both)
    return both


def bibd(model: CpModel, data: dict[str, Any]) -> None:
    v, k, meetings = data["v"], data["k"], data["lambda"]
    r = meetings * (v - 1) // (k - 1)
    blocks = range(v * r // k)
    holds = _booleans(model, v, len(blocks))
    for point in range(v):
        model.add(sum(holds[point, block] for block in blocks) == r)
    for block in blocks:
        model.add(sum(holds[point, block] for point in range(v)) == k)
    for p, q in combinations(range(v), 2):
        model.add(sum(_both(model, holds[p, block], holds[q, block]) for block in blocks) == meetings)


def golfers(model: CpModel, data: dict[str, Any]) -> None:
    weeks, groups, players = range(data["w"]), range(data["g"]), range(data["g"] * data["s"])
    plays = _booleans(model, len(weeks), len(groups), len(players))
    for week, player in product(weeks, players):
        model.add_exactly_one(plays[week, group, player] for group in groups)
    for week, group in product(weeks, groups):
        model.add(sum(plays[week, group, player] for player in players) == data["s"])
    for p, q in combinations(players, 2):
        model.add_at_most_one([_both(model, plays[*at, p], plays[*at, q]) for at in product(weeks, groups)])


def hamming(model: CpModel, data: dict[str, Any]) -> None:
    bit = _booleans(model, data["n"], data["b"])
    for i, k in combinations(range(data["n"]), 2):
        differs = [model.new_bool_var("") for _ in range(data["b"])]
        for place, difference in enumerate(differs):
            model.add_bool_xor([bit[i, place], bit[k, place], ~difference])
        model.add(sum(differs) >= data["d"])


def colouring(model: CpModel, data: dict[str, Any]) -> None:
    """A literal for each vertex and colour, and one for each colour in use."""
    colours = range(min(data["n"], 20))
    has, used = _booleans(model, data["n"], len(colours)), [model.new_bool_var("") for _ in colours]
    for vertex in range(data["n"]):
        model.add_exactly_one(has[vertex, colour] for colour in colours)
        for colour in colours:
            model.add_implication(has[vertex, colour], used[colour])
    for (a, b), colour in product(data["edge"], colours):
        model.add_at_most_one(has[a - 1, colour], has[b - 1, colour])
    model.minimize(sum(used))


def concert(model: CpModel, data: dict[str, Any]) -> None:
    offers, halls = range(data["n"]), range(data["halls"])
    inside = _booleans(model, len(offers), len(halls))
    for offer in offers:
        model.add_at_most_one(inside[offer, hall] for hall in halls)
    for day, hall in product(set(data["start"]), halls):
        model.add_at_most_one(inside[k, hall] for k in offers if data["start"][k] <= day <= data["end"][k])
    model.maximize(sum(data["price"][offer] * literal for (offer, _), literal in inside.items()))


def makespan(model: CpModel, data: dict[str, Any]) -> None:
    lengths, machines = data["length"], range(data["machines"])
    runs, end = _booleans(model, len(lengths), len(machines)), model.new_int_var(0, sum(lengths), "end")
    for job in range(len(lengths)):
        model.add_exactly_one(runs[job, machine] for machine in machines)
    for machine in machines:
        model.add(sum(length * runs[job, machine] for job, length in enumerate(lengths)) <= end)
    model.minimize(end)


def solve(model: CpModel, linearization_level: int) -> None:
    solver = CpSolver()
    solver.parameters.num_workers = 1
    solver.parameters.linearization_level = linearization_level
    status = solver.status_name(solver.solve(model))
    if status == "OPTIMAL" and model.has_objective():
        print(json.dumps({"status": status, "objective": round(solver.objective_value)}))
    else:
        print(json.dumps({"status": {"OPTIMAL": "SAT", "INFEASIBLE": "UNSAT"}[status]}))


MODELS = {state.__name__: state for state in (bibd, golfers, hamming, colouring, concert, makespan)}

if __name__ == "__main__":
    MODELS[sys.argv[1]](stated := CpModel(), json.loads(sys.argv[2]))
    if "--break" in sys.argv[3:]:
        import gsymex

        gsymex.break_symmetry(stated)
    # The bound on the colours comes from cliques, which one worker puts into its relaxation only at level 2.
    solve(stated, linearization_level=2 if sys.argv[1] == "colouring" else 1)
