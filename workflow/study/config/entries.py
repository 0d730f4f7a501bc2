"""An entry of a study: one method under one comparison, with its grid on one data set."""

import json
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import product
from typing import Any

from ..declarations import Method
from ..features.settings import RAW
from .comparisons import OURS, PRINTED, TUNED, WORST_CASE, Comparison, comparison_on, listings
from .own_methods import methods_of

Config = dict[str, Any]
Axes = dict[str, list[Any]]
Point = dict[str, Any]

# The settings of the paper's method, in the order in which ties between points are broken.
SDRO_AXES = ("epsilon", "radius", "margin", "draws", "n_features", "feature_scale", "features")
SDRO_DEFAULTS: Axes = {
    "margin": [0.05],
    "draws": [10],
    "feature_scale": ["auto"],
}
# The readings of the paper's network, for rows of a table and for images. The first is the default.
PAPERS_MAPS = {False: ("ntk", "ntk-plain"), True: ("ntk-two-convs", "ntk-one-conv")}
# Only this solver counts its steps.
COUNTS_STEPS = "exact"
DEFAULT_WORK_LIMIT = 100_000
# This is only a guard against a solve without end.
DEFAULT_TIME_LIMIT = 600.0
DEFAULT_BALL_EPSILON = 0.05


@dataclass(frozen=True)
class Entry:
    # Its name in the config, and that of its method.
    name: str
    method_name: str
    label: str
    method: Method
    comparison: Comparison
    # What the estimator is told at every point, and the values of each setting of the grid.
    options: dict[str, Any]
    axes: Axes
    # The most rows that it is tuned on.
    rows: int | None
    # The number of trials that it runs on, or None for all.
    trials: int | None
    # If it is tuned for the worst case, the variance of the noise around each row.
    ball_epsilon: float | None
    on_images: bool

    @cached_property
    def points(self) -> list[Point]:
        """The grid, with the first values first. Without a grid, there is one empty point."""
        return [dict(zip(self.axes, x, strict=True)) for x in product(*self.axes.values())]

    @property
    def is_on_the_papers_grid(self) -> bool:
        return bool(self.method.solver) and self.axes.keys() >= {"epsilon", "radius"}

    @property
    def users_code(self) -> list[str]:
        return [self.method.users_code] if self.method.users_code else []

    @property
    def map_kinds(self) -> list[str]:
        """The feature maps that it tries, without their scales."""
        names = self.axes["features"] if self.options.get("takes_features") else []
        return [name.partition("@")[0] for name in names if name != RAW]

    @property
    def has_a_ball(self) -> bool:
        return bool(self.method.solver and self.axes.keys() & {"radius", "budget"})

    @property
    def is_the_papers(self) -> bool:
        """Whether it has the features that verdicts rest on: the paper's for SDRO, or else none."""
        return set(self.map_kinds) <= set(PAPERS_MAPS[self.on_images] if self.method.solver else ())

    @property
    def settings(self) -> dict[str, Any]:
        """All that a job needs to know of it, in the forms of ``study.tuning``."""
        method, comparison = self.method, self.comparison
        keeps_threshold = method.solver and comparison.solvers_keep_threshold
        folds: dict[str, Any] = {
            "count": comparison.folds,
            "rows": self.rows,
            "subjects": comparison.tuning_subjects,
            "common_seed": comparison.common_seed,
        }
        rules: dict[str, Any] = {
            "criterion": comparison.criterion,
            "decimals": comparison.decimals,
            "threshold": "own" if keeps_threshold else comparison.threshold,
            "threshold_subjects": comparison.threshold_subjects,
            "shape_free": comparison.shape_free,
        }
        if self.ball_epsilon:
            folds |= {"copies": comparison.held_copies, "epsilon": self.ball_epsilon}
            rules["budget"] = comparison.budget
        return {
            "estimator": {
                "module": method.module,
                "function": method.function,
                "options": self.options,
                "is_rotation_invariant": method.is_rotation_invariant,
                "is_users": bool(method.users_code),
            },
            "form": {
                "own_units": method.own_units,
                "on_pixels": method.on_pixels,
                "copies": method.copies,
                "noise": self.options.get("noise", 0.0) if method.copies else 0.0,
            },
            "folds": folds,
            "points": self.points,
            "rules": rules,
        }


def sdro_settings(config: Config, dataset: str) -> dict[str, Any]:
    """Return the settings of the paper's method on one data set."""
    data = config["data"][dataset]
    usual_map = {"features": [PAPERS_MAPS["image_shape" in data][0]]}
    return SDRO_DEFAULTS | usual_map | config["sdro"] | data["sdro"]


def ball_epsilon(config: Config, dataset: str) -> float:
    """Return the variance of the ball around new rows. ``ball.epsilon`` holds for all data sets."""
    own = config["data"][dataset].get("ball_epsilon", DEFAULT_BALL_EPSILON)
    return config["ball"].get("epsilon", own)


def entry_on(config: Config, dataset: str, name: str) -> Entry:
    listing = listings(config)[name]
    method = methods_of(config)[listing.method]
    # The section of a user's method has already become its declaration.
    baselines = {} if method.users_code else dict(config["baselines"].get(listing.method, {}))
    axes = _own_axes(config, dataset, method, baselines.pop("grid", {}))
    comparison = comparison_on(config, dataset, listing.comparison or PRINTED)
    axes = comparison.grids.get(listing.grid, axes)
    options = method.options | baselines | listing.settings.get("options", {})
    on_images = "image_shape" in config["data"][dataset]
    is_offered_maps = method.chooses_features or (comparison.maps_for_all and axes)
    if is_offered_maps and (axes or listing.comparison):
        axes = _with_maps(axes, method, comparison, on_images)
        names = ("n_features", "landmark_epsilon", "whole_gradients")
        options |= {"takes_features": True} | {x: getattr(comparison, x) for x in names}
    if method.solver:
        options |= {"solver": method.solver, "draws": comparison.draws}
        options |= _limits(method.solver, sdro_settings(config, dataset), comparison)
    epsilon = ball_epsilon(config, dataset) if comparison.criterion == WORST_CASE and axes else None
    if epsilon and is_offered_maps:
        # Every map is fitted on the ball's noise, and a solver's clouds have it too.
        options["landmark_epsilon"] = epsilon
        options |= {"epsilon": epsilon} if method.solver else {}
    if method.knows_noise:
        options |= {"knows_noise": True, "noise": config["sites"]["noise"]}
    options |= {"method": name, "grid_settings": [x for x in axes if x != "features"]}
    # Results hold their grid points as JSON, so a declaration's tuples become lists here.
    options, axes = json.loads(json.dumps([options, axes]))
    if not axes:
        comparison = _left_to_itself(config, dataset, listing.comparison)
    return Entry(
        name=name,
        method_name=listing.method,
        label=listing.settings.get("label") or method.label or name,
        method=method,
        comparison=comparison,
        options=options,
        axes=axes,
        rows=listing.settings.get("rows", comparison.rows) if axes else None,
        trials=config["data"][dataset].get("method_trials", {}).get(name, comparison.trials),
        ball_epsilon=epsilon,
        on_images=on_images,
    )


def _with_maps(axes: Axes, method: Method, comparison: Comparison, on_images: bool) -> Axes:
    """Return the grid with the feature maps that the comparison offers, as its first setting."""
    maps = comparison.image_features if on_images else comparison.features
    if not maps and "features" in axes:
        return axes
    takes_rows = method.also_raw or not method.chooses_features or not maps
    offered = [RAW, *maps] if takes_rows else maps
    return {"features": offered} | {name: axes[name] for name in axes if name != "features"}


def _left_to_itself(config: Config, dataset: str, listed_in: str) -> Comparison:
    """Return the comparison of a method without a grid, which only says where that is shown."""
    untuned = Comparison("", shown_with=TUNED, folds=None, threshold="own")
    known = listings(config)
    if not listed_in and all(known[name].comparison != OURS for name in config["methods"]):
        return untuned
    host = comparison_on(config, dataset, listed_in or OURS)
    names = ("trials", "sizes", "conditions", "flipped_labels")
    extent = {name: getattr(host, name) for name in names}
    return replace(untuned, shown_with=host.shown_with or host.name, **extent)


def _own_axes(config: Config, dataset: str, method: Method, configured: Axes) -> Axes:
    """Return the grid that a method has where its comparison gives it none."""
    if method.solver:
        settings = sdro_settings(config, dataset)
        return {name: settings[name] for name in SDRO_AXES}
    return dict(sorted((method.grid | configured).items()))


def _limits(solver: str, sdro: dict[str, Any], comparison: Comparison) -> dict[str, Any]:
    """Return the limits of one solve. For ``exact``, one that is given alone is the only one."""
    if solver != COUNTS_STEPS:
        seconds = sdro.get("time_limit", DEFAULT_TIME_LIMIT)
        return {"time_limit": seconds, "work_limit": None, "fold_work_limit": None}
    seconds, steps = sdro.get("time_limit"), sdro.get("work_limit")
    if comparison.work_limit:
        seconds, steps = None, comparison.work_limit
    elif not seconds and not steps:
        seconds, steps = DEFAULT_TIME_LIMIT, DEFAULT_WORK_LIMIT
    in_a_fold = comparison.fold_work_limit or steps
    return {"time_limit": seconds, "work_limit": steps, "fold_work_limit": in_a_fold}
