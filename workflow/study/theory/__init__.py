"""The table of theory experiments, and their repetition."""

from importlib import import_module
from typing import Any

# Each is a function of a random generator, in the module named here.
EXPERIMENTS = {
    "random_features": "asymptotics",
    "sampled_optimum": "optima",
    "variance_expansion": "asymptotics",
    "wasserstein_limit": "asymptotics",
    "relaxations": "optima",
}


def repeat(settings: dict[str, Any]) -> list[dict[str, Any]]:
    from ..seeds import generator

    name = settings["experiment"]
    experiment = getattr(import_module(f".{EXPERIMENTS[name]}", __package__), name)
    return [
        {"repeat": number, **row}
        for number in range(settings["repeats"])
        for row in experiment(generator(settings["seed"], name, number))
    ]
