"""A user's own methods, which the config names under ``baselines`` and ``solvers``."""

from dataclasses import replace
from typing import Any

from ..declarations import Method
from ..methods.catalog import METHODS, SDRO
from ..methods.parameters import NO_GRID, axis_of
from ..user_code import typed
from .schema import ConfigError

Config = dict[str, Any]
# The module that runs each kind of code.
MODULES = {"estimator": "study.methods.classifier", "function": "study.methods.own_function"}


def sections(config: Config) -> dict[str, Config]:
    """Return the sections under ``baselines`` that name a user's code."""
    baselines = config.get("baselines")
    entries = baselines.items() if isinstance(baselines, dict) else ()
    return {name: x for name, x in entries if isinstance(x, dict) and x.keys() & MODULES.keys()}


def methods_of(config: Config) -> dict[str, Method]:
    """Return the shipped methods, and those that this config adds."""
    solvers = {name: _as_solver(name, x) for name, x in config["solvers"].items()}
    return METHODS | solvers | {name: _as_method(name, x) for name, x in sections(config).items()}


def _as_solver(name: str, section: Config) -> Method:
    if name in METHODS:
        raise ConfigError(f"solvers.{name}", "a method has this name; choose another")
    return replace(
        SDRO,
        solver=name,
        options={"function": section["function"], "parameters": typed(section.get("options", {}))},
        label=section.get("title", name),
        module="study.methods.own_solver",
        users_code=section["function"],
    )


def _as_method(name: str, section: Config) -> Method:
    kind, *others = (kind for kind in MODULES if kind in section)
    if others:
        raise ConfigError(f"baselines.{name}", "give it an estimator or a function, and not both")
    grid = {x: y if isinstance(y, list) else [y] for x, y in section.get("grid", {}).items()}
    if empty := [parameter for parameter, values in grid.items() if not values]:
        raise ConfigError(f"baselines.{name}.grid.{empty[0]}", "it has no values")
    return Method(
        # Without a grid it still has one point, so that each comparison sets its threshold.
        grid={axis_of(x): typed(values) for x, values in grid.items()} or {NO_GRID: ["default"]},
        options={kind: section[kind], "parameters": typed(section.get("options", {}))},
        label=section.get("title", name),
        module=MODULES[kind],
        users_code=section[kind],
    )
