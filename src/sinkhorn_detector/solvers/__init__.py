"""The table of solvers. Each is a module here with ``run(problem, clock) -> Outcome``."""

from typing import NamedTuple


class Solver(NamedTuple):
    module: str
    objective: str


SOLVERS = {
    "cvar": Solver("convex.cvar", "cvar"),
    "exact": Solver("exact.search", "exact"),
    "hinge": Solver("convex.hinge", "hinge"),
    "cvar-conic": Solver("paper.conic", "cvar"),
    "cvar-sgd": Solver("paper.sgd", "cvar"),
    "exact-oa": Solver("paper.outer_approximation", "exact"),
    "exact-mosek": Solver("paper.mosek_model", "exact"),
}
