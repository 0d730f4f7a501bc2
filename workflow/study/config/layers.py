"""Merging a user's config into the shipped one, without losing or inheriting a key in silence."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import yaml
from snakemake.utils import update_config

from .schema import ConfigError

Config = dict[str, Any]


def read_layer(path: Path) -> Config:
    """Return a config file's content. YAML drops one of two equal keys, so they are refused."""
    text = path.read_text(encoding="utf-8")
    try:
        _refuse_duplicates(yaml.compose(text, yaml.SafeLoader), "", path)
        content = yaml.safe_load(text)
    except yaml.YAMLError:
        # Snakemake has read it in another way, as it does JSON that is indented with tabs.
        return {}
    return content if isinstance(content, dict) else {}


def _refuse_duplicates(node: yaml.Node | None, key: str, path: Path) -> None:
    if isinstance(node, yaml.SequenceNode):
        for item in node.value:
            _refuse_duplicates(item, key, path)
    if not isinstance(node, yaml.MappingNode):
        return
    lines: dict[str, int] = {}
    for name_node, value in node.value:
        name = str(name_node.value)
        inner_key = f"{key}.{name}".lstrip(".")
        line = name_node.start_mark.line + 1
        if name in lines and name != "<<":
            places = f"on lines {lines[name]} and {line} of {path.name}"
            raise ConfigError(inner_key, f"it is given twice, {places}; join the two")
        lines[name] = line
        _refuse_duplicates(value, inner_key, path)


def merged(shipped: Config, given: Config, files: Sequence[Config]) -> Config:
    """Merge the given keys into the shipped ones. ``files`` are what Snakemake made them from."""
    result, given = _unshared(shipped), _unshared(given)
    for name, data in _datasets(given).items():
        _forget_other_sources(data, [_datasets(file).get(name, {}) for file in files])
        if _has_other_source(_datasets(result).get(name, {}), data):
            del result["data"][name]
        _forget_other_units(_datasets(result).get(name, {}), data)
    _forget_restated_settings(result, given)
    update_config(result, given)
    return result


def _unshared(value: Any) -> Any:
    """Return a copy in which the parts that YAML's anchors share can be changed one by one."""
    if isinstance(value, dict):
        return {key: _unshared(item) for key, item in value.items()}
    return [_unshared(item) for item in value] if isinstance(value, list) else value


def _datasets(config: Config) -> dict[str, Config]:
    data = config.get("data")
    if not isinstance(data, dict):
        return {}
    return {name: entry for name, entry in data.items() if isinstance(entry, dict)}


def _has_other_source(earlier: Config, later: Config) -> bool:
    return "source" in earlier and "source" in later and earlier["source"] != later["source"]


def _forget_other_units(earlier: Config, later: Config) -> None:
    """Remove a ball's variance that was meant for rows on another scale."""
    if later.get("scaling", earlier.get("scaling")) != earlier.get("scaling"):
        earlier.pop("ball_epsilon", None)


def _forget_other_sources(data: Config, layers: list[Config]) -> None:
    """Remove the keys that a data set has only from config files that gave it another source."""
    is_outdated = False
    for number, layer in enumerate(layers):
        if "source" in layer:
            is_outdated = _has_other_source(layer, data)
        restated = {key for later in layers[number + 1 :] for key in later}
        for key in layer.keys() - restated if is_outdated else ():
            if data.get(key) == layer[key]:
                del data[key]


def _forget_restated_settings(shipped: Config, given: Config) -> None:
    """Let a user's general ``sdro`` hold on the shipped data sets too, whatever their own says."""
    for data in _datasets(shipped).values() if isinstance(given.get("sdro"), dict) else ():
        for name in given["sdro"]:
            data.get("sdro", {}).pop(name, None)
