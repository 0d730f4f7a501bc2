"""Methods without code: scikit-learn classifiers that the config names under ``baselines``."""

import inspect
from collections.abc import Sequence
from contextlib import suppress
from importlib.util import find_spec
from itertools import product
from pathlib import Path
from typing import Any

from ..declarations import Method
from ..provenance.outside import NO_GRID, PREFIX, code_of, file_of, load_class
from .places import locate
from .schema import ConfigError, check_names

Config = dict[str, Any]

# The workflow has settings and columns of these names, so a parameter's axis gets a prefix.
RESERVED = {"solver", "method", "features", "epsilon", "draws", "estimator", "parameters", "code"}
RESERVED |= {"n_features", "noise", "status", "chosen", "trial", "dataset", "key", NO_GRID}
WORDS = {"true": True, "false": False, "null": None, "None": None, "True": True, "False": False}


def sections(config: Config) -> dict[str, Config]:
    """Return the sections under ``baselines`` that name a classifier."""
    baselines = config.get("baselines")
    entries = baselines.items() if isinstance(baselines, dict) else ()
    return {name: x for name, x in entries if isinstance(x, dict) and "estimator" in x}


def _typed(value: Any) -> Any:
    """YAML reads 1e-3 as text, and --config passes every nested value as text."""
    if isinstance(value, list):
        return [_typed(item) for item in value]
    if not isinstance(value, str):
        return value
    for number in (int, float) if any(map(str.isdigit, value)) else ():
        with suppress(ValueError):
            return number(value)
    return WORDS.get(value, value)


def _parameters(section: Config) -> tuple[dict[str, Any], dict[str, list[Any]]]:
    """Return the fixed parameters, and the values of each tuned one."""
    fixed = {name: _typed(value) for name, value in section.get("options", {}).items()}
    grid = section.get("grid", {})
    return fixed, {x: _typed(y if isinstance(y, list) else [y]) for x, y in grid.items()}


def as_method(name: str, section: Config) -> Method:
    fixed, grid = _parameters(section)
    axes = {PREFIX + x if x in RESERVED else x: values for x, values in grid.items()}
    return Method(
        # Without a grid it still has one point, so that each comparison sets its threshold.
        grid=axes or {NO_GRID: ["default"]},
        options={
            "estimator": section["estimator"],
            "code": code_of(section["estimator"]),
            "parameters": fixed,
        },
        label=section.get("title", name),
        module="study.methods.classifier",
        loads=(),
    )


def locate_files(config: Config, folders: Sequence[Path]) -> None:
    """Replace the path of each classifier's file by the place where it is found."""
    for name, section in sections(config).items():
        key, file = f"baselines.{name}.estimator", file_of(section["estimator"])
        if file is None:
            continue
        found = locate(file, folders)
        if found is None:
            raise ConfigError(key, f"there is no file {file!r}, here or beside the config")
        section["estimator"] = found + section["estimator"].removeprefix(file)
        try:
            code_of(section["estimator"])
        except (SyntaxError, ImportError) as error:
            raise ConfigError(key, f"{file} cannot be loaded: {error}") from None


def check_classifiers(config: Config) -> None:
    """Load each classifier, and refuse what it would. Without scikit-learn, its jobs do that."""
    named = sections(config)
    if not named or not find_spec("sklearn"):
        return
    for name, section in named.items():
        key = f"baselines.{name}"
        try:
            kind = load_class(section["estimator"])
        except Exception as error:
            problem = f"{section['estimator']} cannot be loaded: {error}"
            raise ConfigError(f"{key}.estimator", problem) from None
        if not (inspect.isclass(kind) and hasattr(kind, "fit")):
            raise ConfigError(f"{key}.estimator", "it must be a class with a method `fit`")
        fixed, grid = _parameters(section)
        accepted = inspect.signature(kind).parameters
        if not any(x.kind is x.VAR_KEYWORD for x in accepted.values()):
            check_names(f"{key}.options", fixed, accepted)
            check_names(f"{key}.grid", grid, accepted)
        if empty := [parameter for parameter, values in grid.items() if not values]:
            raise ConfigError(f"{key}.grid.{empty[0]}", "it has no values")
        for values in product(*grid.values()):
            _check_point(key, kind, fixed | dict(zip(grid, values, strict=True)))


def _check_point(key: str, kind: type, parameters: dict[str, Any]) -> None:
    from sklearn.base import BaseEstimator, is_regressor

    try:
        model = kind(**parameters)
        # This is the check that scikit-learn's own classes make first in `fit`.
        if hasattr(model, "_parameter_constraints"):
            model._validate_params()  # noqa: SLF001
    except (TypeError, ValueError) as error:
        raise ConfigError(key, str(error)) from None
    can_score = any(hasattr(model, x) for x in ("decision_function", "predict_proba", "predict"))
    if not can_score or (isinstance(model, BaseEstimator) and is_regressor(model)):
        raise ConfigError(f"{key}.estimator", f"{kind.__name__} is no classifier")
