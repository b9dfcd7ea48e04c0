"""The fewest clashes by CP-SAT, for `clashes.py`: a problem on standard input, an answer out.

It runs in an environment of its own, since CVXPY would load OR-Tools wherever it is installed.
"""

import json
import math
import sys

from ortools.sat.python import cp_model

WORKERS = 8  # whatever the cores: with fewer, it leaves out much of its local search


def main() -> None:
    problem, model = json.load(sys.stdin), cp_model.CpModel()
    exams = sorted({exam for *ends, _ in problem["edges"] for exam in ends})
    slots = range(problem["slots"])
    sits = {exam: [model.new_bool_var("") for _ in slots] for exam in exams}
    for choices in sits.values():
        model.add_exactly_one(choices)
    costs = []
    for u, v, students in problem["edges"]:
        clash = model.new_bool_var("")
        costs.append(students * clash)
        for slot in slots:
            model.add_bool_or(~sits[u][slot], ~sits[v][slot], clash)
    model.minimize(sum(costs))
    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds = problem["seconds"]
    solver.parameters.num_workers = WORKERS
    found = exams if solver.solve(model) in (cp_model.OPTIMAL, cp_model.FEASIBLE) else []
    coloring = [(exam, slot) for exam in found for slot in slots if solver.value(sits[exam][slot])]
    print(json.dumps({"coloring": coloring, "lower": math.ceil(solver.best_objective_bound)}))


if __name__ == "__main__":
    main()
