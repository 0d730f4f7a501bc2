"""Putting a config in one canonical form, and checking it against the schema."""

import difflib
import json
import math
from collections.abc import Collection
from contextlib import suppress
from typing import Any

import jsonschema

Schema = dict[str, Any]


# What to write in place of each key that release 0.5.0 had.
DROPPED_KEYS = {
    "trials_per_job": "take it out, as only joined_sizes packs jobs now",
    "points_per_job": "take it out, as only joined_sizes packs jobs now",
    "tuned": "write comparisons: {tuned: ...}",
    "tuned_sizes": "write comparisons: {tuned: {sizes: ...}}",
    "sdro_defaults": "write sdro",
    "margin": "write sdro: {margin: ...}",
    "features": "write sdro: {features: ...}",
}


class ConfigError(ValueError):
    """A fault in the config. Its message starts with the key's name."""

    def __init__(self, key: str, problem: str) -> None:
        super().__init__(f"config key {key}: {problem}")


def check_names(key: str, names: Collection[str], known: Collection[str]) -> None:
    for name in names:
        if name not in known:
            close = difflib.get_close_matches(str(name), known, 1)
            hint = f"did you mean {close[0]!r}?" if close else f"choose from {', '.join(known)}"
            raise ConfigError(key, f"{name!r} is not known; {hint}")


def validated(raw: dict[str, Any], schema: Schema, key: str = "") -> dict[str, Any]:
    """Return the config with defaults filled in, numbers as numbers, and keys and grids sorted."""
    config = _canonical(raw, schema, schema, key)
    validator = jsonschema.Draft202012Validator(schema, format_checker=jsonschema.FormatChecker())
    for error in validator.iter_errors(config):
        problem = error.message
        if isinstance(error.instance, bool) and error.validator_value == "string":
            words = "yes, on and true" if error.instance else "no, off and false"
            problem = f"YAML reads {words} as {error.instance}, not as text; put the word in quotes"
        raise ConfigError(".".join(map(str, [key, *error.path])).lstrip("."), problem)
    return config


def _canonical(value: Any, schema: Schema, root: Schema, key: str) -> Any:
    while "$ref" in schema:
        referred = root["$defs"][schema["$ref"].rpartition("/")[2]]
        schema = referred | {name: part for name, part in schema.items() if name != "$ref"}
    kinds = schema.get("type", [])
    kinds = [kinds] if isinstance(kinds, str) else kinds
    if schema.get("x-sweep") and not isinstance(value, list):
        value = [value]
    if "object" in kinds and isinstance(value, dict):
        return _canonical_mapping(value, schema, root, key)
    if "array" in kinds and isinstance(value, list):
        items = [_canonical(item, schema.get("items", {}), root, key) for item in value]
        is_numeric = all(type(item) in (int, float) for item in items)
        if schema.get("x-sweep") or (schema.get("uniqueItems") and is_numeric):
            return _as_set(items)
        return items
    return _canonical_scalar(value, kinds, key)


def _canonical_mapping(value: dict, schema: Schema, root: Schema, key: str) -> dict[str, Any]:
    properties = schema.get("properties", {})
    others = schema.get("additionalProperties", {})
    defaults = {name: part["default"] for name, part in properties.items() if "default" in part}
    result = {}
    for name, part in sorted((defaults | value).items(), key=lambda item: str(item[0])):
        inner_key = f"{key}.{name}".lstrip(".")
        if others is False and name in DROPPED_KEYS and name not in properties:
            raise ConfigError(inner_key, f"there is no such key; {DROPPED_KEYS[name]}")
        if others is False:
            check_names(inner_key, [name], properties)
        result[str(name)] = _canonical(part, properties.get(name, others), root, inner_key)
    return result


def _as_set(items: list[Any]) -> list[Any]:
    """Return the distinct values of a grid: numbers and pairs in rising order, and then names."""

    def simplest(item: Any) -> Any:
        is_equal_pair = isinstance(item, list) and len(item) == 2 and item[0] == item[1]
        return item[0] if is_equal_pair else item

    def rank(item: Any) -> tuple[bool, list[float], str]:
        values = item if isinstance(item, list) else [item]
        numbers = [value for value in values if isinstance(value, int | float)]
        return not numbers, numbers, str(item)

    distinct = {json.dumps(item, default=str): item for item in map(simplest, items)}
    return sorted(distinct.values(), key=rank)


def _canonical_scalar(value: Any, kinds: list[str], key: str) -> Any:
    # YAML reads 1e-1 as text, and --config passes every nested value as text.
    if ("number" in kinds or "integer" in kinds) and type(value) in (int, float, str):
        if type(value) is not int or "integer" not in kinds:
            with suppress(ValueError):
                # Adding zero turns -0.0 into 0.0.
                value = float(value) + 0.0
        if isinstance(value, float) and not math.isfinite(value):
            raise ConfigError(key, f"{value} is not a finite number")
        if isinstance(value, float) and value.is_integer() and "integer" in kinds:
            return int(value)
    if "boolean" in kinds and isinstance(value, str):
        return {"true": True, "false": False}.get(value.lower(), value)
    if kinds == ["string"] and type(value) in (int, float):
        return str(value)
    return value
