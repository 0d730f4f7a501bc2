"""The user's settings, checked."""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from ..arrays import Array
from ..core.checks import flag, positive_number, positive_pair, probability, whole_number
from ..features import map_name
from ..settings import CAMERA, is_named
from ..solvers import SOLVERS
from .drift import checked_drift

Parameters = dict[str, Any]


@dataclass(frozen=True)
class Settings:
    """None stands for each that is left open."""

    features: str | None
    scale: float | None
    epsilon: tuple[float, float] | None
    radius: tuple[float, float] | None
    margin: float | None
    size: int
    image_shape: tuple[int, ...] | None
    method: str
    draws: int | None
    time_limit: float | None
    # Whether the features see standardised columns, and the threshold is balanced.
    standardise: bool
    # Whether epsilon and the radius are in the data's own units, and not in standardised ones.
    in_data_units: bool
    drift: Array | None
    camera: bool
    refine: bool


class Level(NamedTuple):
    """The error rate on class ``k`` is kept at ``alpha``: on average, or except with ``delta``."""

    k: int
    alpha: float
    delta: float | None

    def __str__(self) -> str:
        aim = f"sensitivity={1 - self.alpha:g}" if self.k else f"alpha={self.alpha:g}"
        return aim + (f" with delta={self.delta:g}" if self.delta else "")


def checked_levels(parameters: Parameters) -> tuple[Level, ...]:
    """Return the levels to keep: none, one, or one for each class in their order."""
    alpha, delta, sensitivity = (
        None if parameters[name] is None else probability(name, parameters[name], example)
        for name, example in (("alpha", 0.05), ("delta", 0.05), ("sensitivity", 0.9))
    )
    levels = []
    if alpha:
        levels.append(Level(0, alpha, delta))
    if sensitivity:
        levels.append(Level(1, round(1 - sensitivity, 15), delta))
    if delta and not levels:
        raise ValueError("delta is the chance of missing the level alpha; give alpha too")
    return tuple(levels)


def checked_settings(parameters: Parameters, columns: int) -> Settings:
    def unless_auto(name: str, check: Any, **options: Any) -> Any:
        value = parameters[name]
        return None if is_named(value, "auto") else check(name, value, **options)

    method = parameters["method"]
    features = unless_auto("features", lambda _, kind: kind)
    if method not in SOLVERS:
        raise ValueError(f"method must be one of {', '.join(SOLVERS)}, not {method!r}")
    shape = _image_shape(parameters["image_shape"], columns)
    if features is not None:
        map_name(features, images=shape is not None)
    if parameters["time_limit"] not in (None, np.inf):
        positive_number("time_limit", parameters["time_limit"])
    epsilon = unless_auto("epsilon", positive_pair)
    standardise = unless_auto("standardise", flag)
    camera = is_named(parameters["drift"], CAMERA)
    refine = flag("refine", parameters["refine"])
    drift = None if camera else checked_drift(parameters["drift"], columns)
    if camera or drift is not None:
        if epsilon is not None or standardise is False:
            raise ValueError("drift sets epsilon and its units; give one or the other")
        # Listed changes have no variance; with 1, the radius is their KL budget.
        epsilon = (1.0 if drift is None else float(drift.max()) ** 2,) * 2
        standardise = True
    if camera and (refine or method == "cvar-sgd"):
        raise ValueError(f"refine and cvar-sgd need Gaussian clouds, and do not apply to {CAMERA}")
    return Settings(
        features=features,
        scale=unless_auto("feature_scale", positive_number),
        epsilon=epsilon,
        radius=unless_auto("radius", positive_pair, zero_allowed=True),
        margin=unless_auto("margin", positive_number),
        size=whole_number("n_features", parameters["n_features"], least=2),
        image_shape=shape,
        method=method,
        draws=unless_auto("draws", whole_number, least=1),
        time_limit=parameters["time_limit"],
        standardise=standardise is not False,
        in_data_units=epsilon is not None if standardise is None else not standardise,
        drift=drift,
        camera=camera,
        refine=refine,
    )


def _image_shape(value: Any, columns: int) -> tuple[int, ...] | None:
    shape = None if value is None else tuple(np.ravel(value).tolist())
    if shape and (len(shape) != 2 or min(shape) < 3 or np.prod(shape) != columns):
        raise ValueError(
            f"image_shape must be a height and a width, each at least 3, whose product is "
            f"the {columns} columns of X, not {value!r}"
        )
    return shape
