"""Loading a user's code before any job starts, so that a mistake in the config costs no fit."""

import inspect
from collections.abc import Callable
from typing import Any

from ..config.places import named_code
from ..config.schema import ConfigError, check_names
from ..data.catalog import GENERATOR
from ..methods.parameters import built, parameters_at, takes
from ..user_code import load, typed
from .cases import cases
from .plan import StudyPlan


def try_users_code(plan: StudyPlan) -> None:
    """Refuse what the jobs would. Without our packages here, the jobs do that themselves."""
    named = list(named_code(plan.config))
    if not named:
        return
    try:
        import sklearn  # noqa: F401
    except ImportError:
        return
    for key, section, field in named:
        try:
            is_callable = callable(load(section[field]))
        except Exception as error:
            raise ConfigError(key, f"{section[field]} cannot be loaded: {error}") from None
        if not is_callable:
            raise ConfigError(key, f"{section[field]} is neither a class nor a function")
    tried = []
    for case in cases(plan):
        if case.dataset.source is GENERATOR:
            data = case.dataset.data
            arguments = ("labels", "random")
            _try_call(
                f"data.{case.dataset.name}", data["source"], arguments, data.get("options", {})
            )
        if case.entry.method.solver and case.entry.users_code:
            function, options = (case.entry.options[name] for name in ("function", "parameters"))
            _try_call(f"solvers.{case.entry.method_name}", function, ("problem",), options)
        for point in case.entry.points if "estimator" in case.entry.options else ():
            call = case.entry.method_name, parameters_at(case.entry.options | point)
            if call not in tried:
                tried.append(call)
                _try_estimator(
                    f"baselines.{call[0]}", load(case.entry.options["estimator"]), call[1]
                )


def _try_call(key: str, name: str, arguments: tuple[str, ...], options: dict[str, Any]) -> None:
    try:
        inspect.signature(load(name)).bind(*arguments, **typed(options))
    except TypeError as error:
        call = ", ".join([*arguments, *options])
        raise ConfigError(key, f"{name} cannot take ({call}): {error}") from None


def _try_estimator(key: str, make: Callable, parameters: dict[str, Any]) -> None:
    from sklearn.base import BaseEstimator, is_regressor

    if inspect.isclass(make):
        unknown = [name for name in parameters if "__" not in name and not takes(make, name)]
        check_names(key, unknown, inspect.signature(make).parameters)
    try:
        model = built(make, parameters, seed=0)
        parts = model.get_params().values() if hasattr(model, "get_params") else ()
        for part in (model, *parts):
            # This is the check that scikit-learn's own classes make first in `fit`.
            if isinstance(part, BaseEstimator) and _checks_its_parameters(part):
                part._validate_params()  # noqa: SLF001
    except Exception as error:
        raise ConfigError(key, str(error)) from None
    can_score = any(hasattr(model, x) for x in ("decision_function", "predict_proba", "predict"))
    is_regression = isinstance(model, BaseEstimator) and is_regressor(model)
    if not hasattr(model, "fit") or not can_score or is_regression:
        raise ConfigError(f"{key}.estimator", f"{type(model).__name__} is no classifier")


def _checks_its_parameters(estimator: Any) -> bool:
    return hasattr(estimator, "_parameter_constraints")
