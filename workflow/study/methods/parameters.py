"""The parameters of a user's method, between the config and the user's code."""

import inspect
from collections.abc import Callable
from typing import Any

from ..user_code import typed

# In a grid, this stands before a parameter whose name the workflow uses too.
PREFIX = "estimator__"
# The only axis of a method that has no grid.
NO_GRID = "settings"
RESERVED = {"solver", "method", "features", "epsilon", "draws", "n_features", "noise", NO_GRID}
RESERVED |= {"estimator", "function", "parameters", "base", "in_fold", "tuned_share"}
RESERVED |= {"dataset", "train_size", "trial", "key", "status", "chosen", "max_error"}
RESERVED |= {"objective", "lower_bound", "risk", "seconds"}


def axis_of(parameter: str) -> str:
    return PREFIX + parameter if parameter in RESERVED else parameter


def parameters_at(options: dict[str, Any]) -> dict[str, Any]:
    """Return the fixed parameters and those of the grid point, under the user's own names."""
    axes = [axis for axis in options["grid_settings"] if axis != NO_GRID]
    tuned = {axis.removeprefix(PREFIX): options[axis] for axis in axes}
    return typed(options["parameters"] | tuned)


def takes(function: Callable, parameter: str) -> bool:
    accepted = inspect.signature(function).parameters
    return parameter in accepted or any(x.kind is x.VAR_KEYWORD for x in accepted.values())


def built(make: Callable, parameters: dict[str, Any], seed: int) -> Any:
    """Return the estimator. What its class or function does not take goes to ``set_params``.

    Each ``random_state`` that the user has not set gets the seed, in nested estimators too.
    """
    direct = {x: y for x, y in parameters.items() if "__" not in x and takes(make, x)}
    if "random_state" in inspect.signature(make).parameters:
        direct.setdefault("random_state", seed)
    model = make(**direct)
    if others := {name: value for name, value in parameters.items() if name not in direct}:
        model.set_params(**others)
    settings = model.get_params() if hasattr(model, "get_params") else {}
    seeds = [name for name in settings if name.rpartition("__")[2] == "random_state"]
    if unset := {name: seed for name in seeds if settings[name] is None}:
        model.set_params(**unset)
    return model
