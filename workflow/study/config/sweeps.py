"""Sweeps: what each varied setting replaces, in a data set or in a method."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import product
from typing import Any

from ..methods.parameters import NO_GRID, PREFIX, axis_of
from ..user_code import is_users, typed
from .entries import SDRO_AXES, Entry, entry_on
from .schema import SCHEMA, ConfigError, Schema, check_names, validated_values

Config = dict[str, Any]
OF_ANY_DATA_SET = ("train_size", "test_size", "scaling")
OF_A_SOURCE = {"moons": ("noise",), "hdgm": ("noise", "mean_scale", "dimension")}
OF_A_SOLVER = (*SDRO_AXES, "budget", "margin_share")
# A grid says each of these things in one of two units. Holding one takes the other off the grid.
OTHER_UNIT = {"radius": "budget", "budget": "radius"}
OTHER_UNIT |= {"margin": "margin_share", "margin_share": "margin"}
# A sweep's table has these columns already, with another meaning.
TAKEN = {"dataset", "method", "trial", "trials", "status", "setting", "value", "lower_bound", "auc"}
TAKEN |= {"type1", "type2", "max_error", "overall_error", "rows_used", "comparison", "key", "drift"}


def points_of(sweep: Config) -> Iterator[Config]:
    for values in product(*sweep["vary"].values()):
        yield dict(zip(sweep["vary"], values, strict=True))


def methods_on(config: Config, sweep: Config, dataset: str) -> list[str]:
    return [x for x in sweep["methods"] if x not in config["data"][dataset]["skip_methods"]]


def _settings_of_data(data: Config) -> list[str]:
    return [*OF_ANY_DATA_SET, *OF_A_SOURCE.get(data["source"], ()), *data.get("options", {})]


def _settings_of_method(entry: Entry) -> list[str]:
    names = [axis.removeprefix(PREFIX) for axis in entry.axes if axis != NO_GRID]
    names += entry.options.get("parameters", {})
    if entry.method.solver:
        names += OF_A_SOLVER
        # A control without the ball stays without it.
        return [x for x in names if entry.has_a_ball or x not in ("radius", "budget")]
    names += ["n_features"] if entry.map_kinds else []
    return [*names, *entry.options.keys() & {"max_rows"}]


def owners_of(config: Config, sweep: Config, dataset: str, setting: str) -> list[str]:
    """Return the methods that have a setting. If there are none, it is the data set's.

    A name that the config has nowhere else is a parameter of the user's classifiers, or else of
    the user's generator. Those are tried before any job starts.
    """
    data = config["data"][dataset]
    entries = [entry_on(config, dataset, name) for name in methods_on(config, sweep, dataset)]
    owners = [entry.name for entry in entries if setting in _settings_of_method(entry)]
    key = f"sweeps.{sweep['name']}.vary.{setting}"
    if setting in _settings_of_data(data):
        if owners:
            raise ConfigError(key, f"both {dataset} and {owners[0]} have this setting; rename one")
        return []
    owners = owners or [entry.name for entry in entries if "estimator" in entry.options]
    if not owners and not is_users(data["source"]):
        known = [*_settings_of_data(data), *(x for y in entries for x in _settings_of_method(y))]
        check_names(f"{key} (on the data set {dataset})", [setting], list(dict.fromkeys(known)))
    return owners


def in_the_data(data: Config, values: Config, largest_size: int) -> Config:
    """Return the keys of a data set that these values replace."""
    keys: Config = {}
    for setting, value in values.items():
        if setting == "train_size":
            keys |= {"train_sizes": [value], "nested_in": largest_size}
        elif setting in OF_ANY_DATA_SET or not is_users(data["source"]):
            keys[setting] = value
        else:
            keys.setdefault("options", dict(data.get("options", {})))[setting] = value
    return keys


def held(entry: Entry, values: Config) -> Entry:
    """Return a method with these settings held. The rest of its grid is tuned as usual."""
    axes, options = dict(entry.axes), dict(entry.options)
    for setting, value in values.items():
        if _is_a_users_parameter(entry, setting):
            if axis_of(setting) in entry.method.grid:
                axes[axis_of(setting)] = [value]
            else:
                options["parameters"] = options["parameters"] | {setting: value}
            continue
        if entry.method.solver and setting in OTHER_UNIT:
            axes.pop(OTHER_UNIT[setting], None)
        if setting == "feature_scale":
            axes["features"] = list(dict.fromkeys(x.partition("@")[0] for x in axes["features"]))
        if setting in axes or entry.method.solver:
            axes[setting] = [value]
        else:
            options[setting] = value
    return replace(entry, axes=axes, options=options)


def _is_a_users_parameter(entry: Entry, setting: str) -> bool:
    if not entry.method.users_code:
        return False
    is_stated = setting in entry.options["parameters"] or axis_of(setting) in entry.method.grid
    return is_stated or setting not in _settings_of_method(entry)


def check_sweep(config: Config, sweep: Config) -> None:
    """Refuse a value that its setting could not have elsewhere, and put all in canonical form."""
    key = f"sweeps.{sweep['name']}"
    for setting, values in sweep["vary"].items():
        if setting in TAKEN:
            raise ConfigError(f"{key}.vary.{setting}", "a column of the table has this name")
        values = typed(values)
        for dataset in sweep["datasets"]:
            for allowed in _schemas_of(config, sweep, dataset, setting):
                values = validated_values(f"{key}.vary.{setting}", values, allowed)
        sweep["vary"][setting] = list({repr(value): value for value in values}.values())


def _schemas_of(config: Config, sweep: Config, dataset: str, setting: str) -> Iterator[Schema]:
    """Yield what the schema asks of one value, wherever the config has this setting."""
    definitions = SCHEMA["$defs"]
    owners = owners_of(config, sweep, dataset, setting)
    source = config["data"][dataset]["source"]
    if not owners and setting == "train_size":
        yield definitions["dataset"]["properties"]["train_sizes"]["items"]
    elif not owners and setting in (*OF_ANY_DATA_SET, *OF_A_SOURCE.get(source, ())):
        yield definitions["dataset"]["properties"][setting]
    grids = definitions["comparison"]["properties"]["grids"]["properties"]
    baselines = SCHEMA["properties"]["baselines"]["properties"]
    for entry in (entry_on(config, dataset, name) for name in owners):
        if _is_a_users_parameter(entry, setting):
            continue
        name = "sdro" if entry.method.solver else entry.method_name
        own = baselines.get(name, {}).get("properties", {})
        axes = grids.get(name, {}).get("properties", {}) | own.get("grid", {}).get("properties", {})
        if entry.method.solver or setting in ("features", "n_features"):
            axes = axes | definitions["sdro"]["properties"]
        if setting in axes:
            yield axes[setting].get("items", definitions["grid"]["items"])
        elif setting in own:
            yield own[setting]
