"""The user's settings, checked."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from ..arrays import Array
from ..core.checks import positive_number, positive_pair, whole_number
from ..features import map_name
from ..limits import check_clouds
from ..solvers import SOLVERS

Parameters = dict[str, Any]

# The estimator's defaults, for callers without one.
DEFAULTS: Parameters = {
    "epsilon": "auto",
    "radius": "auto",
    "margin": "auto",
    "method": "cvar",
    "features": "auto",
    "n_features": 100,
    "feature_scale": "auto",
    "draws": 10,
    "image_shape": None,
    "time_limit": 300.0,
    "random_state": 0,
}
# cvar-sgd draws afresh at each step, at most this many around each sample of its batch.
MAX_BATCH_DRAWS = 32


@dataclass(frozen=True)
class GivenSettings:
    """The user's settings, with None for each that is left open."""

    features: str | None
    scale: float | None
    epsilon: tuple[float, float] | None
    radius: tuple[float, float] | None
    margin: float | None
    size: int
    image_shape: tuple[int, ...] | None
    method: str
    draws: int
    time_limit: float | None
    # The study's ablations switch these off, and leave every other choice as it is.
    with_ball: bool = True
    with_clouds: bool = True

    @property
    def exact(self) -> bool:
        return SOLVERS[self.method].objective == "exact"

    def radius_for(self, epsilon: tuple[float, float], labels: Array) -> tuple[float, float]:
        """By default a KL budget of 1 / n, the order of a sample's distance from its source."""
        counts = np.bincount(labels)
        if not self.with_ball:
            return 0.0, 0.0
        return self.radius or (float(epsilon[0] / counts[0]), float(epsilon[1] / counts[1]))


def checked_settings(parameters: Parameters, rows: Array) -> GivenSettings:
    def unless_auto(name: str, check: Any, **options: Any) -> Any:
        value = parameters[name]
        is_auto = isinstance(value, str) and value == "auto"
        return None if is_auto else check(name, value, **options)

    method, features = parameters["method"], parameters["features"]
    if method not in SOLVERS:
        raise ValueError(f"method must be one of {', '.join(SOLVERS)}, not {method!r}")
    if features != "auto":
        map_name(features, images=parameters["image_shape"] is not None)
    if parameters["time_limit"] not in (None, np.inf):
        positive_number("time_limit", parameters["time_limit"])
    size = whole_number("n_features", parameters["n_features"], least=2)
    draws = whole_number("draws", parameters["draws"], least=1)
    draws = min(draws, MAX_BATCH_DRAWS) if method == "cvar-sgd" else draws
    check_clouds(len(rows), draws, size)
    if max(rows.max(), -rows.min()) > 1e100:
        raise ValueError("X holds numbers above 1e100, whose squares overflow; rescale it")
    return GivenSettings(
        features=None if features == "auto" else features,
        scale=unless_auto("feature_scale", positive_number),
        epsilon=unless_auto("epsilon", positive_pair),
        radius=unless_auto("radius", positive_pair, zero_allowed=True),
        margin=unless_auto("margin", positive_number),
        size=size,
        image_shape=_image_shape(parameters["image_shape"], rows.shape[1]),
        method=method,
        draws=draws,
        time_limit=parameters["time_limit"],
    )


def _image_shape(value: Any, columns: int) -> tuple[int, ...] | None:
    shape = None if value is None else tuple(np.ravel(value).tolist())
    if shape and (len(shape) != 2 or min(shape) < 3 or np.prod(shape) != columns):
        raise ValueError(
            f"image_shape must be a height and a width, each at least 3, whose product is "
            f"the {columns} columns of X, not {value!r}"
        )
    return shape
