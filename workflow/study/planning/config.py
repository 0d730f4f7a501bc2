"""Reading a study's config, and refusing a bad one before any job starts."""

import os
from collections.abc import Sequence
from copy import deepcopy
from pathlib import Path
from typing import Any

import yaml
from snakemake.utils import update_config

from sinkhorn_detector.features import map_name

from . import registry
from .files import locate, parts_of
from .fingerprint import CHECKOUT
from .grids import map_kinds
from .protocols import PROTOCOLS
from .schema import ConfigError, Schema, check_names, validated

Config = dict[str, Any]
MIRROR_VARIABLE = "SINKHORN_DATA_MIRROR"
JSON_TYPES = {bool: "boolean", int: "integer", float: "number", str: "string", list: "array"}


def load_config(given: Config, folders: Sequence[Path] = ()) -> Config:
    """Merge the given keys into the shipped config, and return it checked and in canonical form.

    A relative path to a user's data is sought in the working directory, then in ``folders``, and
    last in the checkout.
    """
    raw = yaml.safe_load((CHECKOUT / "config/config.yaml").read_text(encoding="utf-8"))
    if os.environ.get(MIRROR_VARIABLE):
        raw["data_mirror"] = os.environ[MIRROR_VARIABLE]
    update_config(raw, deepcopy(given))
    config = validated(raw, schema_with_declared_keys())
    check_names("datasets", config["datasets"], config["data"])
    check_names("methods", config["methods"], registry.methods())
    _check_baselines(config["baselines"])
    if config["protocol"] == "images" and config["images"]["pool"] <= config["images"]["per_class"]:
        raise ConfigError("images.pool", "it must be larger than images.per_class")
    for name, data in config["data"].items():
        _check_definition(f"data.{name}", data)
    config["data"] = {name: config["data"][name] for name in config["datasets"]}
    for name, data in config["data"].items():
        _locate_files(f"data.{name}", data, [*folders, CHECKOUT])
        _check_source_suits(config, name)
        _check_methods_suit(config, name)
    return config


def schema_with_declared_keys() -> Schema:
    """Return the schema, with the keys that the files of sources and methods declare."""
    path = CHECKOUT / "workflow/schemas/config.schema.yaml"
    schema = yaml.safe_load(path.read_text(encoding="utf-8"))
    dataset_keys = schema["$defs"]["dataset"]["properties"]
    for source in registry.sources().values():
        for name, default in source.declared.options.items():
            dataset_keys.setdefault(name, _schema_like(default))
    baselines = schema["properties"]["baselines"]["properties"]
    for name, (_, method) in registry.methods().items():
        if method.grid or method.options:
            keys = {key: _schema_like(default) for key, default in method.options.items()}
            axes = {key: {"$ref": "#/$defs/free_sweep"} for key in method.grid}
            keys["grid"] = {"type": "object", "additionalProperties": False, "properties": axes}
            baselines.setdefault(
                name, {"type": "object", "additionalProperties": False, "properties": keys}
            )
    return schema


def _schema_like(default: Any) -> Schema:
    return {"type": JSON_TYPES[type(default)]} if type(default) in JSON_TYPES else {}


def _check_baselines(baselines: Config) -> None:
    for name, entry in baselines.items():
        check_names(f"baselines.{name}", [name], registry.methods())
        method = registry.methods()[name].declared
        if method.solver:
            raise ConfigError(f"baselines.{name}", "a solver takes its settings from sdro")
        if (method.tunes_itself or method.tuned_alike) and entry.get("grid"):
            raise ConfigError(f"baselines.{name}.grid", "this method tunes itself")


def _check_definition(key: str, data: Config) -> None:
    check_names(f"{key}.source", [data["source"]], registry.sources())
    check_names(f"{key}.skip_methods", data["skip_methods"], registry.methods())
    declared = registry.sources()[data["source"]].declared
    if data["source"] == "table":
        _check_table(key, data)
    if data["source"] == "images" and ("path" in data) == ("images" in data):
        raise ConfigError(f"{key}.path", "source images needs either it or images")
    for needed in declared.needs:
        if not data.get(needed):
            raise ConfigError(f"{key}.{needed}", f"source {data['source']} needs it")
    for name, default in declared.options.items():
        data.setdefault(name, default)


def _check_table(key: str, data: Config) -> None:
    if ("path" in data) == ("files" in data):
        raise ConfigError(f"{key}.path", "source table needs either it or files")
    for part in data.get("files", ()):
        if set(part) - {"site"} not in ({"path"}, {"url", "sha256"}):
            raise ConfigError(f"{key}.files", "give each a path, or a url and a sha256")
    if len({"site" in part for part in data.get("files", ())}) > 1:
        raise ConfigError(f"{key}.files", "give every file a site, or none")
    names = [name for x in parts_of("", data) if not isinstance(x, str) for name in x.checksums]
    if len(set(names)) < len(names):
        raise ConfigError(f"{key}.files", "two URLs end in the same file name")


def _locate_files(key: str, data: Config, folders: list[Path]) -> None:
    """Replace each local path by the place where it is found.

    A table that is found nowhere keeps its path, because another rule may be about to make it.
    """
    for part in [data, *data.get("files", ())]:
        if "path" in part:
            part["path"] = locate(part["path"], folders) or part["path"]
    if data["source"] != "images" or "path" not in data:
        return
    folder = Path(data["path"])
    if not folder.is_dir():
        raise ConfigError(f"{key}.path", f"there is no folder {data['path']!r}")
    subfolders = sorted(path.name for path in folder.glob("[!._@]*") if path.is_dir())
    if len(data.setdefault("classes", subfolders)) != 2:
        found = ", ".join(subfolders) or "none"
        raise ConfigError(f"{key}.classes", f"name two subfolders, H1's first; there are {found}")
    check_names(f"{key}.classes", data["classes"], subfolders)
    try:
        parts_of("", data)
    except ValueError as error:
        raise ConfigError(f"{key}.path", str(error)) from None


def _check_source_suits(config: Config, dataset: str) -> None:
    data = config["data"][dataset]
    protocol = config["protocol"]
    functions = registry.sources()[data["source"]].functions
    suitable = PROTOCOLS[protocol].source_functions
    if not functions.intersection(suitable):
        names = [name for name, x in registry.sources().items() if x.functions & set(suitable)]
        raise ConfigError(
            f"data.{dataset}.source", f"the protocol {protocol!r} needs one of {', '.join(names)}"
        )
    if protocol == "paper" and "sampler" in functions and not data["train_sizes"]:
        raise ConfigError(f"data.{dataset}.train_sizes", f"source {data['source']} needs it")


def _check_methods_suit(config: Config, dataset: str) -> None:
    data = config["data"][dataset]
    chosen = [name for name in config["methods"] if name not in data["skip_methods"]]
    if not chosen:
        raise ConfigError(f"data.{dataset}.skip_methods", "it leaves no method to run")
    for name in chosen:
        if registry.methods()[name].declared.needs_photographs and config["protocol"] != "images":
            raise ConfigError("methods", f"{name!r} needs the protocol 'images'")
        for kind in map_kinds(config, dataset, name):
            try:
                map_name(kind, "image_shape" in data and config["protocol"] != "images")
            except ValueError as error:
                raise ConfigError(_key_of_features(config, dataset, name), str(error)) from None


def _key_of_features(config: Config, dataset: str, method: str) -> str:
    """Return the key that sets the feature maps of this data set."""
    data = config["data"][dataset]
    if registry.methods()[method].declared.tuned_alike:
        key = "image_features" if "image_shape" in data else "features"
        return f"data.{dataset}.tuned.{key}" if key in data["tuned"] else f"tuned.{key}"
    if "features" in data["sdro"]:
        return f"data.{dataset}.sdro.features"
    if "features" in data:
        return f"data.{dataset}.features"
    if "features" in config["sdro"]:
        return f"sdro.features (on the data set {dataset})"
    return f"data.{dataset}.sdro_defaults.features"
