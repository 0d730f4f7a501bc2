"""Checking a study's config, and putting it in one canonical form."""

import difflib
import math
from collections.abc import Collection
from contextlib import suppress
from typing import Any

import jsonschema

from sinkhorn_detector.features import map_name
from sinkhorn_detector.solvers import SOLVERS

from .data import SOURCES, table_files
from .methods import IMAGE_METHODS, METHODS

Config = dict[str, Any]


class ConfigError(ValueError):
    pass


def checked(raw: Config, schema: dict[str, Any]) -> Config:
    """The config with defaults filled in, numbers as numbers, and keys and grids in order."""
    config = _canonical(raw, schema, schema, "")
    for error in jsonschema.Draft202012Validator(schema).iter_errors(config):
        raise ConfigError(f"config key {'.'.join(map(str, error.path))}: {error.message}")
    for_images = config["protocol"] == "images"
    _check_names("datasets", config["datasets"], config["data"])
    _check_names(
        "methods", config["methods"], IMAGE_METHODS if for_images else [*SOLVERS, *METHODS]
    )
    for method in config["methods"]:
        if method in METHODS and METHODS[method].tuned and method not in config["baselines"]:
            raise ConfigError(f"config key baselines.{method}: the method needs a grid")
    (_check_images if for_images else _check_protocol)(config)
    for name, data in config["data"].items():
        _check_dataset(f"data.{name}", data, for_images)
        if name in config["datasets"] and set(config["methods"]) <= set(data["skip_methods"]):
            raise ConfigError(f"config key data.{name}.skip_methods: it leaves no method to run")
    config["data"] = {name: config["data"][name] for name in config["datasets"]}
    return config


def _check_protocol(config: Config) -> None:
    by_sites = config["protocol"] == "sites"
    for name in config["methods"]:
        on_a_grid = name in SOLVERS or METHODS[name].tuned
        if on_a_grid if by_sites else (not on_a_grid and METHODS[name].knows_noise):
            needed = "paper" if by_sites else "sites"
            raise ConfigError(f"config key methods: {name!r} needs the protocol {needed!r}")
    for name in config["datasets"]:
        if by_sites and config["data"][name]["source"] != "table":
            raise ConfigError(f"config key data.{name}.source: the protocol 'sites' needs a table")
        if config["data"][name]["source"] == "images":
            raise ConfigError(f"config key data.{name}.source: it needs the protocol 'images'")


def _check_images(config: Config) -> None:
    for name in config["datasets"]:
        if config["data"][name]["source"] not in ("cifar10", "images"):
            raise ConfigError(
                f"config key data.{name}.source: the protocol 'images' needs cifar10 or images"
            )
    if config["images"]["pool"] <= config["images"]["per_class"]:
        raise ConfigError("config key images.pool: it must be larger than images.per_class")


def _check_table(where: str, data: Config) -> None:
    if ("path" in data) == ("files" in data):
        raise ConfigError(f"config key {where}.path: source table needs either it or files")
    for part in data.get("files", ()):
        if set(part) - {"site"} not in ({"path"}, {"url", "sha256"}):
            raise ConfigError(f"config key {where}.files: give each a path, or a url and a sha256")
    if len({"site" in part for part in data.get("files", ())}) > 1:
        raise ConfigError(f"config key {where}.files: give every file a site, or none")
    names = [part.name for part in table_files("", data) if not isinstance(part, str)]
    if len(set(names)) < len(names):
        raise ConfigError(f"config key {where}.files: two URLs end in the same file name")


def _check_dataset(where: str, data: Config, for_images: bool) -> None:
    if data["source"] == "table":
        _check_table(where, data)
    _check_names(f"{where}.source", [data["source"]], SOURCES)
    _check_names(
        f"{where}.skip_methods", data["skip_methods"], [*SOLVERS, *METHODS, *IMAGE_METHODS]
    )
    for needed in SOURCES[data["source"]].needs:
        if not data.get(needed) and not (for_images and needed == "train_sizes"):
            raise ConfigError(f"config key {where}.{needed}: source {data['source']} needs it")
    try:
        map_name(data["features"], "image_shape" in data)
    except ValueError as error:
        raise ConfigError(f"config key {where}.features: {error}") from None


def _check_names(where: str, names: Collection[str], known: Collection[str]) -> None:
    for name in names:
        if name not in known:
            close = difflib.get_close_matches(str(name), known, 1)
            hint = f"did you mean {close[0]!r}?" if close else f"choose from {', '.join(known)}"
            raise ConfigError(f"config key {where}: {name!r} is not known; {hint}")


def _canonical(value: Any, schema: dict[str, Any], root: dict[str, Any], where: str) -> Any:
    if "$ref" in schema:
        schema = {**root["$defs"][schema["$ref"].rpartition("/")[2]], **schema}
    kind = schema.get("type")
    if kind == "object" and isinstance(value, dict):
        properties, others = schema.get("properties", {}), schema.get("additionalProperties")
        defaults = {name: part["default"] for name, part in properties.items() if "default" in part}
        result = {}
        for name, part in sorted({**defaults, **value}.items(), key=lambda item: str(item[0])):
            path = f"{where}.{name}".lstrip(".")
            if others is False:
                _check_names(path, [name], properties)
            result[str(name)] = _canonical(part, properties.get(name, others), root, path)
        return result
    if kind == "array" and isinstance(value, list):
        items = [_canonical(item, schema.get("items", {}), root, where) for item in value]
        if schema.get("uniqueItems") and all(type(item) in (int, float) for item in items):
            return sorted(set(items))
        return items
    # YAML reads 1e-1 as text, and --config passes every nested value as text.
    if kind in ("number", "integer") and type(value) in (int, float, str):
        with suppress(ValueError):
            value = float(value) + 0.0 if type(value) is not int or kind == "number" else value
        if isinstance(value, float) and not math.isfinite(value):
            raise ConfigError(f"config key {where}: {value} is not a finite number")
        if kind == "integer" and isinstance(value, float) and value.is_integer():
            return int(value)
    if kind == "boolean" and isinstance(value, str):
        return {"true": True, "false": False}.get(value.lower(), value)
    if kind == "string" and type(value) in (int, float):
        return str(value)
    return value
