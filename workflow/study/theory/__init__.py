"""The table of experiments on random instances, and their repetition."""

from collections.abc import Iterable
from importlib import import_module
from typing import Any, NamedTuple

# The time of the solve in the paper's Figure 1.
PRINTED_SECONDS = 264.1
# The paper does not give the size of its clouds. This is the study's.
DRAWS = 10


class Experiment(NamedTuple):
    """A function of a random generator. It has the experiment's name, in this module."""

    module: str
    # It runs only in a study that has this data set as the paper has it, and draws from it.
    setting: str = ""
    # A slow one has at most this many instances, and a job for each.
    slow_repeats: int | None = None
    # Whether its results depend on the machine's speed.
    is_timed: bool = False
    # The figure that shows it, if any.
    figure: str = ""


FIGURE_TITLES = {
    "theory": "The paper's theory, measured",
    "true_worst_case": "The sampled and the true worst case",
    "regimes": "Where the ball matters",
}
EXPERIMENTS = {
    "random_features": Experiment("asymptotics", figure="theory"),
    "sampled_optimum": Experiment("optima", figure="theory"),
    "variance_expansion": Experiment("asymptotics", figure="theory"),
    "wasserstein_limit": Experiment("asymptotics", figure="theory"),
    "radius_expansion": Experiment("asymptotics", figure="theory"),
    "relaxations": Experiment("optima", figure="theory"),
    "true_worst_case": Experiment("true_worst_case", "moons", figure="true_worst_case"),
    "regimes": Experiment("regimes", "moons", figure="regimes"),
    "first_order": Experiment("algorithms", "moons", is_timed=True),
    "exact_on_hdgm": Experiment("algorithms", "hdgm", is_timed=True),
    # Six is the least number that gives a median an interval.
    "exact_on_moons": Experiment("algorithms", "moons", 6, is_timed=True),
}


def repeat(name: str, seed: int, numbers: Iterable[int]) -> list[dict[str, Any]]:
    from ..machine import machine
    from ..seeds import generator

    experiment = getattr(import_module(f".{EXPERIMENTS[name].module}", __package__), name)
    hardware = {"processor": machine()["processor"]} if EXPERIMENTS[name].is_timed else {}
    return [
        {"repeat": number, **row, **hardware}
        for number in numbers
        for row in experiment(generator(seed, name, number))
    ]
