"""Which config may replace which reference."""

from typing import Any

from ..committed import CHECKOUT, REFERENCES
from ..config.layers import read_layer
from ..config.loading import load_config
from ..config.schema import ConfigError

Config = dict[str, Any]


def check_study_may_be_published(config: Config) -> None:
    """Refuse to replace the results of a study in ``config/`` by those of another config."""
    if "reuse" in config:
        raise ConfigError("reuse", "reused rows never become a reference; take this key out")
    # Some file systems ignore the case of a name.
    name = config["study"].lower()
    folders = [folder for folder in REFERENCES.glob("*") if folder.name.lower() == name]
    if any(not (folder / "manifest.json").exists() for folder in folders):
        raise ConfigError("study", f"results/reference/{name} holds no study; choose another name")
    layers = {path: read_layer(path) for path in sorted(CHECKOUT.glob("config/*.yaml"))}
    owners = [path for path, layer in layers.items() if str(layer.get("study")).lower() == name]
    owned = [_settings(load_config(layers[path], [path])) for path in owners]
    if folders and owners and _settings(config) not in owned:
        raise ConfigError(
            "study",
            f"the reference {name!r} belongs to config/{owners[0].name}, from which this config "
            "differs; give your study a name of its own",
        )


def check_tables_may_be_published(name: str, config: Config) -> None:
    """Refuse the same for the audit or the benchmarks, which belong to ``config/config.yaml``."""
    shipped = load_config({})
    for key in ("seed", name):
        if config[key] != shipped[key]:
            raise ConfigError(key, f"the reference {name!r} must have that of config/config.yaml")


def _settings(config: Config) -> Config:
    return {key: value for key, value in config.items() if key != "data_mirror"}
