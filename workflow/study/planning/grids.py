"""The grids on which methods are tuned."""

from itertools import product
from typing import Any

from . import registry

Config = dict[str, Any]
Axes = dict[str, list[Any]]
Point = dict[str, Any]

# The settings of the paper's method, in the order in which ties between points are broken.
SDRO_AXES = ("epsilon", "radius", "margin", "draws", "n_features", "feature_scale", "features")
SDRO_DEFAULTS: Axes = {"margin": [0.05], "feature_scale": ["auto"], "features": ["ntk"]}
# These apply where the config gives neither limit. The time limit is only a guard.
DEFAULT_LIMITS = {"work_limit": 100_000, "time_limit": 600.0}
# The settings that the clouds' features depend on. Points that agree in them share one job.
FEATURE_AXES = ("features", "feature_scale", "n_features", "draws", "epsilon")


def sdro_settings(config: Config, dataset: str) -> dict[str, Any]:
    """Return the settings of the paper's method on one data set. Later layers override."""
    data = config["data"][dataset]
    single_values = {name: [data[name]] for name in ("margin", "features") if name in data}
    layers = [SDRO_DEFAULTS, data["sdro_defaults"], config["sdro"], single_values, data["sdro"]]
    return {name: value for layer in layers for name, value in layer.items()}


def limits_of(config: Config, dataset: str) -> dict[str, Any]:
    """Return the limits of one solve. A limit that is given alone is the only one."""
    settings = sdro_settings(config, dataset)
    given = {name: settings.get(name) for name in DEFAULT_LIMITS}
    return given if any(given.values()) else dict(DEFAULT_LIMITS)


def axes_of(config: Config, dataset: str, method: str) -> Axes:
    """Return the values to try for each setting. A method that tunes itself has none."""
    declared = registry.methods()[method].declared
    if declared.solver:
        settings = sdro_settings(config, dataset)
        return {name: settings[name] for name in SDRO_AXES}
    configured = config["baselines"].get(method, {}).get("grid", {})
    return dict(sorted((declared.grid | configured).items()))


def points_of(axes: Axes) -> dict[str, Point]:
    """Return the grid's points by their names."""
    if not axes:
        return {}
    points = [dict(zip(axes, values, strict=True)) for values in product(*axes.values())]
    return {point_name(point): point for point in points}


def features_of(point: Point) -> Point:
    return {name: point[name] for name in FEATURE_AXES}


def point_name(point: Point) -> str:
    """Return a file name for the point, such as ``epsilon-0.01+0.05_radius-0.1``."""
    parts = []
    for name, value in point.items():
        values = value if isinstance(value, list) else [value]
        parts.append(f"{name}-{'+'.join(map(str, values))}")
    return "_".join(parts)


def tuned_options(config: Config, dataset: str, method: str) -> dict[str, Any]:
    """Return the options of a method that is tuned alike, with its grid under "axes"."""
    declared = registry.methods()[method].declared
    data = config["data"][dataset]
    options = config["tuned"] | data["tuned"]
    grids = config["tuned"]["grids"] | data["tuned"].get("grids", {})
    axes = dict(grids[declared.tuned_alike])
    if not declared.chooses_features:
        caps = config["baselines"].get(declared.tuned_alike, {})
        options = {"rows": options["rows"]} | {x: caps[x] for x in caps if x != "grid"}
        return options | {"axes": list(axes.items())}
    maps = options["image_features" if "image_shape" in data else "features"]
    axes = {"features": ["raw", *maps] if declared.also_raw else maps} | axes
    unused = {"grids", "features", "image_features"}
    if declared.also_raw:
        unused |= {"draws", "work_limit", "fold_work_limit"}
    return {x: options[x] for x in options if x not in unused} | {"axes": list(axes.items())}


def map_kinds(config: Config, dataset: str, method: str) -> list[str]:
    """Return the feature maps that the config has this method try."""
    declared = registry.methods()[method].declared
    if declared.solver:
        return sdro_settings(config, dataset)["features"]
    if not declared.chooses_features:
        return []
    names = dict(tuned_options(config, dataset, method)["axes"])["features"]
    return [name.partition("@")[0] for name in names if name != "raw"]
