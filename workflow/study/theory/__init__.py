"""The table of experiments on random instances, and their repetition."""

from collections.abc import Iterable
from importlib import import_module
from typing import Any, NamedTuple


class Experiment(NamedTuple):
    """A function of a random generator. It has the experiment's name, in this module."""

    module: str
    solvers: tuple[str, ...] = ()
    feature_map: str = ""
    # It runs only in a study that has this data set as the paper has it.
    setting: str = ""
    # A slow one has at most this many instances, and a job for each.
    slow_repeats: int | None = None
    # Whether its results depend on the machine's speed.
    is_timed: bool = False


EXPERIMENTS = {
    "random_features": Experiment("asymptotics"),
    "sampled_optimum": Experiment("optima", ("exact",), "gaussian"),
    "variance_expansion": Experiment("asymptotics"),
    "wasserstein_limit": Experiment("asymptotics"),
    "radius_expansion": Experiment("asymptotics"),
    "relaxations": Experiment("optima", ("exact", "cvar", "hinge"), "gaussian"),
    "true_worst_case": Experiment("true_worst_case", ("exact",), "ntk", "moons"),
    "first_order": Experiment(
        "algorithms", ("cvar", "cvar-sgd", "cvar-conic"), "ntk", "moons", is_timed=True
    ),
    "exact_on_hdgm": Experiment(
        "algorithms", ("exact-oa", "cvar-sgd"), "ntk", "hdgm", is_timed=True
    ),
    # Six is the least number that gives a median an interval.
    "exact_on_moons": Experiment("algorithms", ("exact-oa",), "ntk", "moons", 6, is_timed=True),
}


def repeat(name: str, seed: int, numbers: Iterable[int]) -> list[dict[str, Any]]:
    from ..seeds import generator

    experiment = getattr(import_module(f".{EXPERIMENTS[name].module}", __package__), name)
    return [
        {"repeat": number, **row}
        for number in numbers
        for row in experiment(generator(seed, name, number))
    ]
