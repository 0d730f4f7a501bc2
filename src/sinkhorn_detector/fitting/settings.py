"""The user's settings, checked."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ..arrays import Array
from ..core.checks import flag, moderate, positive_number, positive_pair, probability, whole_number
from ..features import map_name
from ..limits import check_clouds
from ..solvers import SOLVERS
from .drift import DRIFT_BUDGET, checked_drift, stretch_of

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
    "draws": "auto",
    "image_shape": None,
    "time_limit": 300.0,
    "random_state": 0,
    "alpha": None,
    "delta": None,
    "drift": None,
    "standardise": "auto",
    "refine": False,
    "null": None,
}
# cvar-sgd draws afresh at each step, at most this many around each sample of its batch.
MAX_BATCH_DRAWS = 32
USUAL_DRAWS = 10
# For the map "table". Faint clouds need few draws. Loud ones are the data that the detector is
# for, and get about this many in all, within these limits for each.
FAINT_DRAWS, LOUD_POINTS, LOUD_DRAWS = 4, 2000, (4, 40)
# From this many rows on, faint clouds get two draws.
MANY_ROWS = 150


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
    # Whether epsilon is in standardised columns, and the threshold is balanced.
    standardise: bool
    drift: Array | None
    refine: bool
    # The map "table" is our own choice, which the data may overrule.
    table_on_trial: bool
    # In place of a margin, its share of the widest useful one.
    margin_share: float | None = None
    # The study's ablations switch these off, and leave every other choice as it is.
    with_ball: bool = True
    with_clouds: bool = True

    @property
    def exact(self) -> bool:
        return SOLVERS[self.method].objective == "exact"

    @property
    def stretch(self) -> float | Array:
        """What undoes the unequal units that a drift for each column brings."""
        return 1.0 if self.drift is None else stretch_of(self.drift)

    def radius_for(self, epsilon: tuple[float, float], labels: Array) -> tuple[float, float]:
        """By default a KL budget of 1 / n, the order of a sample's distance from its source."""
        budgets = 1 / np.bincount(labels) if self.drift is None else np.full(2, DRIFT_BUDGET)
        first, second = map(rounded, budgets * epsilon * self.with_ball)
        return self.radius or (first, second)


def rounded(value: float) -> float:
    """A setting of our own choosing has three digits, so that it prints exactly."""
    return float(f"{value:.3g}")


def checked_level(parameters: Parameters) -> tuple[float | None, float | None]:
    alpha, delta = (
        None if parameters[name] is None else probability(name, parameters[name], 0.05)
        for name in ("alpha", "delta")
    )
    if alpha is None and delta is not None:
        raise ValueError("delta is the chance of missing the level alpha; give alpha too")
    return alpha, delta


def checked_settings(parameters: Parameters, rows: Array) -> GivenSettings:
    def unless_auto(name: str, check: Any, **options: Any) -> Any:
        value = parameters[name]
        is_auto = isinstance(value, str) and value == "auto"
        return None if is_auto else check(name, value, **options)

    method, features = parameters["method"], unless_auto("features", lambda _, kind: kind)
    if method not in SOLVERS:
        raise ValueError(f"method must be one of {', '.join(SOLVERS)}, not {method!r}")
    shape = _image_shape(parameters["image_shape"], moderate(rows).shape[1])
    if features is not None:
        map_name(features, images=shape is not None)
    if parameters["time_limit"] not in (None, np.inf):
        positive_number("time_limit", parameters["time_limit"])
    epsilon = unless_auto("epsilon", positive_pair)
    scale = unless_auto("feature_scale", positive_number)
    standardise = unless_auto("standardise", flag)
    if (drift := checked_drift(parameters["drift"], rows.shape[1])) is not None:
        if epsilon is not None or standardise is False:
            raise ValueError("drift sets epsilon and its units; give one or the other")
        epsilon, standardise = (float(drift.max()) ** 2,) * 2, True
    standardise = epsilon is None if standardise is None else standardise
    margin = unless_auto("margin", positive_number)
    # A stated scale or margin was meant for the Gaussian maps.
    on_trial = standardise and all(x is None for x in (features, scale, margin, shape))
    features = "table" if on_trial else features
    size = whole_number("n_features", parameters["n_features"], least=2)
    draws = unless_auto("draws", whole_number, least=1)
    draws = draws or _usual_draws(features, len(rows), loud=epsilon is not None)
    draws = min(draws, MAX_BATCH_DRAWS) if method == "cvar-sgd" else draws
    check_clouds(len(rows), draws, size)
    return GivenSettings(
        features=features,
        scale=scale,
        epsilon=epsilon,
        radius=unless_auto("radius", positive_pair, zero_allowed=True),
        margin=margin,
        size=size,
        image_shape=shape,
        method=method,
        draws=draws,
        time_limit=parameters["time_limit"],
        standardise=standardise,
        drift=drift,
        table_on_trial=on_trial and drift is None,
        refine=flag("refine", parameters["refine"]),
    )


def _usual_draws(features: str | None, rows: int, loud: bool) -> int:
    if features != "table":
        return USUAL_DRAWS
    if loud:
        return int(np.clip(LOUD_POINTS // rows // 2 * 2, *LOUD_DRAWS))
    return FAINT_DRAWS if rows < MANY_ROWS else 2


def _image_shape(value: Any, columns: int) -> tuple[int, ...] | None:
    shape = None if value is None else tuple(np.ravel(value).tolist())
    if shape and (len(shape) != 2 or min(shape) < 3 or np.prod(shape) != columns):
        raise ValueError(
            f"image_shape must be a height and a width, each at least 3, whose product is "
            f"the {columns} columns of X, not {value!r}"
        )
    return shape


def with_gaussian_features(given: GivenSettings, parameters: Parameters) -> GivenSettings:
    """The settings once the data have overruled the map "table"."""
    draws = USUAL_DRAWS if parameters["draws"] == "auto" else given.draws
    return replace(given, features=None, table_on_trial=False, draws=draws)
