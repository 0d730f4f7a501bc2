"""The table of solvers. Each is a module here with ``run(problem, clock) -> Outcome``."""

from typing import NamedTuple


class Solver(NamedTuple):
    module: str
    objective: str


SOLVERS = {
    "cvar": Solver("cvar", "cvar"),
    "exact": Solver("exact", "exact"),
    "hinge": Solver("hinge", "hinge"),
    "cvar-conic": Solver("conic", "cvar"),
    "cvar-sgd": Solver("sgd", "cvar"),
    "exact-oa": Solver("outer_approximation", "exact"),
    "exact-mosek": Solver("mosek_model", "exact"),
}
