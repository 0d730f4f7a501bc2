"""Putting a config in one canonical form, and checking it against the schema."""

import difflib
import json
import math
from collections.abc import Collection
from contextlib import suppress
from typing import Any

import jsonschema
import yaml
from snakemake.exceptions import WorkflowError
from snakemake.utils import validate

from ..committed import CHECKOUT

Schema = dict[str, Any]

SCHEMA_PATH = CHECKOUT / "workflow/schemas/config.schema.yaml"
# Every job on a cluster reads the schema again.
FAST_LOADER = getattr(yaml, "CSafeLoader", yaml.SafeLoader)
SCHEMA: Schema = yaml.load(SCHEMA_PATH.read_text(encoding="utf-8"), FAST_LOADER)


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


def validated(raw: dict[str, Any]) -> dict[str, Any]:
    """Return the config with the schema's defaults filled in, and in canonical form."""
    config = _canonical(raw, SCHEMA, "")
    try:
        validate(config, str(SCHEMA_PATH))
    except WorkflowError as error:
        assert isinstance(error.__context__, jsonschema.ValidationError)
        raise _fault("", error.__context__) from None
    return _canonical(config, SCHEMA, "")


def validated_values(key: str, values: list[Any], allowed: Schema) -> list[Any]:
    """Do the same for a list of values, each of which must suit this part of the schema."""
    schema = {"type": "array", "items": allowed, "$defs": SCHEMA["$defs"]}
    values = _canonical(values, schema, key)
    for error in jsonschema.Draft202012Validator(schema).iter_errors(values):
        raise _fault(key, error)
    return values


def _fault(key: str, error: jsonschema.ValidationError) -> ConfigError:
    problem = error.message
    if isinstance(error.instance, bool) and error.validator_value == "string":
        words = "yes, on and true" if error.instance else "no, off and false"
        problem = f"YAML reads {words} as {error.instance}, not as text; put the word in quotes"
    return ConfigError(".".join(map(str, [key, *error.absolute_path])).lstrip("."), problem)


def _canonical(value: Any, schema: Schema, key: str) -> Any:
    """Return a value with its numbers as numbers, and its keys and grids sorted.

    Snakemake's ``validate`` converts nothing, and two spellings of a config must give the same
    jobs.
    """
    if "if" in schema:
        holds = jsonschema.Draft202012Validator(schema["if"]).is_valid(value)
        schema = schema["then" if holds else "else"]
    while "$ref" in schema:
        referred = SCHEMA["$defs"][schema["$ref"].rpartition("/")[2]]
        schema = referred | {name: part for name, part in schema.items() if name != "$ref"}
    kinds = schema.get("type", [])
    kinds = [kinds] if isinstance(kinds, str) else kinds
    if schema.get("x-sweep") and not isinstance(value, list):
        value = [value]
    if "object" in kinds and isinstance(value, dict):
        return _canonical_mapping(value, schema, key)
    if "array" in kinds and isinstance(value, list):
        items = [_canonical(item, schema.get("items", {}), key) for item in value]
        is_numeric = all(type(item) in (int, float) for item in items)
        if schema.get("x-sweep") or (schema.get("uniqueItems") and is_numeric):
            return _as_set(items)
        return items
    return _canonical_scalar(value, kinds, key)


def _canonical_mapping(value: dict, schema: Schema, key: str) -> dict[str, Any]:
    properties = schema.get("properties", {})
    others = schema.get("additionalProperties", {})
    result = {}
    for name, part in sorted(value.items(), key=lambda item: str(item[0])):
        inner_key = f"{key}.{name}".lstrip(".")
        if others is False:
            check_names(inner_key, [name], properties)
        result[str(name)] = _canonical(part, properties.get(name, others), inner_key)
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
