"""Reading a study's config, and refusing a bad one before any job starts."""

import os
import re
from collections.abc import Sequence
from itertools import product
from pathlib import Path
from typing import Any

from sinkhorn_detector.features import IMAGE_FEATURE_MAPS, map_name

from ..committed import CHECKOUT, REFERENCES
from ..data.catalog import SOURCES, source_of
from ..features.settings import RAW
from ..methods.catalog import METHODS
from ..theory import EXPERIMENTS
from ..user_code import is_users
from . import own_methods
from .comparisons import PRINTED, TUNED, WORST_CASE, listings
from .entries import Entry, entry_on
from .files import parts_of
from .layers import merged, read_layer
from .places import locate, locate_code
from .protocols import FURTHER_TABLES, PROTOCOLS
from .schema import ConfigError, check_names, validated
from .sweeps import check_sweep, held, methods_on, owners_of

Config = dict[str, Any]
MIRROR_VARIABLE = "SINKHORN_DATA_MIRROR"
OTHER_TABLES = ("errors", "summary", "tuning", "claims", "claim_readings", "reused", "audit")
# These stand in results/ beside the studies.
OTHER_FOLDERS = ("downloads", "reference", "by_hand")


def load_config(given: Config, files: Sequence[Path] = ()) -> Config:
    """Merge the given keys into the shipped config, and return it checked and in canonical form.

    ``files`` are the config files that the keys came from. A relative path to a user's data is
    sought in the working directory, then beside those files, and last in the checkout.
    """
    shipped = read_layer(CHECKOUT / "config/config.yaml")
    if os.environ.get(MIRROR_VARIABLE):
        shipped["data_mirror"] = os.environ[MIRROR_VARIABLE]
    raw = merged(shipped, given, [read_layer(path) for path in files])
    for name in own_methods.sections(raw).keys() & METHODS.keys():
        raise ConfigError(f"baselines.{name}", "a method has this name; choose another")
    config = validated(raw)
    if config["study"].lower() in OTHER_FOLDERS:
        raise ConfigError(
            "study", f"results/{config['study']} has another use; choose another name"
        )
    folders = [*(path.resolve().parent for path in files), CHECKOUT]
    check_names("datasets", config["datasets"], config["data"])
    check_names("methods", config["methods"], listings(config))
    for name in config["solvers"].keys() & config["baselines"].keys():
        raise ConfigError(f"solvers.{name}", "`baselines` has this name too")
    _check_comparisons(config)
    _check_baselines(config)
    has_photographs = PROTOCOLS[config["protocol"]].has_photographs
    if has_photographs and config["images"]["pool"] <= config["images"]["per_class"]:
        raise ConfigError("images.pool", "it must be larger than images.per_class")
    backbone = Path(config["images"]["backbone"])
    if len(backbone.parts) > 2 and not backbone.is_dir():
        raise ConfigError("images.backbone", f"there is no folder {str(backbone)!r}")
    _check_measures(config)
    if "reuse" in config:
        _check_reuse(config)
    if "compare_with" in config:
        check_names("compare_with", [config["compare_with"]], config["methods"])
    check_names("readings.methods", config["readings"]["methods"], listings(config))
    check_names("theory.skip", config["theory"].get("skip", ()), EXPERIMENTS)
    for name in config["data"]:
        _check_definition(config, name)
    _complete_sweeps(config)
    methods = {name: config["methods"] for name in config["datasets"]}
    for sweep in config["sweeps"].values():
        methods |= {name: [*methods.get(name, ()), *sweep["methods"]] for name in sweep["datasets"]}
    config["data"] = {name: config["data"][name] for name in methods}
    for name, data in config["data"].items():
        _locate_files(f"data.{name}", data, folders)
        _check_source_suits(config, name)
        _check_methods_suit(config, name, methods[name])
    for sweep in config["sweeps"].values():
        check_sweep(config, sweep)
        _check_swept_maps(config, sweep)
    locate_code(config, folders)
    return config


def _complete_sweeps(config: Config) -> None:
    """Give each sweep its name, and the study's data sets and methods where it lists none."""
    for name, sweep in config["sweeps"].items():
        key = f"sweeps.{name}"
        if not PROTOCOLS[config["protocol"]].judges_the_paper:
            raise ConfigError(key, "a sweep needs the protocol 'paper'")
        if name.endswith("_summary"):
            raise ConfigError(key, "the table of a sweep's means ends so; choose another name")
        sweep["name"] = name
        for part, known in (("datasets", config["data"]), ("methods", listings(config))):
            check_names(f"{key}.{part}", sweep.setdefault(part, config[part]), known)
        for dataset in sweep["datasets"]:
            if not methods_on(config, sweep, dataset):
                raise ConfigError(f"data.{dataset}.skip_methods", f"it leaves {key} no method")


def _check_measures(config: Config) -> None:
    protocol = PROTOCOLS[config["protocol"]]
    for name in config["measures"]:
        key = f"measures.{name}"
        if not protocol.conditions:
            raise ConfigError(
                key, "only the protocol 'paper' keeps its detectors for further tests"
            )
        is_taken = name in (*OTHER_TABLES, *protocol.tidy_tables, *FURTHER_TABLES)
        if is_taken or name.startswith(("table", "sweep_")):
            raise ConfigError(key, "the study's own tables have this name; choose another")


def _check_reuse(config: Config) -> None:
    if not PROTOCOLS[config["protocol"]].judges_the_paper:
        raise ConfigError("reuse", "only the protocol 'paper' keeps its rows whole in a reference")
    references = sorted(path.parent.name for path in REFERENCES.glob("*/manifest.json"))
    check_names("reuse", [config["reuse"]], references)


def _check_comparisons(config: Config) -> None:
    sections = config["comparisons"]
    with_tables = [name for name, section in sections.items() if "shown_with" not in section]
    titles = [sections[name].get("title", name) for name in with_tables]
    for name, section in sections.items():
        key = f"comparisons.{name}"
        if "shown_with" not in section:
            if titles.count(section.get("title", name)) > 1:
                raise ConfigError(f"{key}.title", "another comparison has the same title")
        elif name in (PRINTED, TUNED):
            raise ConfigError(f"{key}.shown_with", "this comparison has tables of its own")
        else:
            check_names(f"{key}.shown_with", [section["shown_with"]], with_tables)


def _check_baselines(config: Config) -> None:
    known = listings(config)
    for name, settings in config["baselines"].items():
        check_names(f"baselines.{name}", [name], known)
        listing = known[name]
        if listing.method != name:
            place = f"comparisons.{listing.comparison}"
            problem = f"write its options under {place}.methods, and its grid under {place}.grids"
            raise ConfigError(f"baselines.{name}", problem)
        method = own_methods.methods_of(config)[name]
        if method.solver:
            raise ConfigError(f"baselines.{name}", "a solver takes its settings from sdro")
        if not settings.get("grid"):
            continue
        if method.tunes_itself:
            raise ConfigError(f"baselines.{name}.grid", "this method tunes itself")
        if listing.grid in config["comparisons"].get(listing.comparison, {}).get("grids", {}):
            place = f"comparisons.{listing.comparison}.grids.{listing.grid}"
            raise ConfigError(f"baselines.{name}.grid", f"this method's grid is {place}")


def _check_definition(config: Config, dataset: str) -> None:
    key = f"data.{dataset}"
    data = config["data"][dataset]
    if not is_users(data["source"]):
        check_names(f"{key}.source", [data["source"]], SOURCES)
        if "options" in data:
            raise ConfigError(f"{key}.options", "only a generator of your own takes options")
    check_names(f"{key}.skip_methods", data["skip_methods"], listings(config))
    check_names(f"{key}.method_trials", data.get("method_trials", {}), listings(config))
    check_names(f"{key}.comparisons", data["comparisons"], config["comparisons"])
    for name, section in data["comparisons"].items():
        for general in section.keys() & {"title", "shown_with", "methods"}:
            raise ConfigError(f"{key}.comparisons.{name}.{general}", "no data set has its own")
    for section in (data, data.get("images", {})):
        try:
            re.compile(section.get("subject", ""))
        except re.error as error:
            raise ConfigError(f"{key}.subject", f"it is no regular expression: {error}") from None
    declared = source_of(data)
    for name in data.keys() & {"mean_scale", "dimension"} if data["source"] != "hdgm" else ():
        raise ConfigError(f"{key}.{name}", "only the source hdgm has it")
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
    protocol = PROTOCOLS[config["protocol"]]
    usable = set(protocol.source_functions).intersection
    if not usable(source_of(data).functions):
        names = ", ".join(name for name, source in SOURCES.items() if usable(source.functions))
        problem = f"the protocol {config['protocol']!r} needs one of {names}"
        raise ConfigError(f"data.{dataset}.source", problem)
    if "sampler" in usable(source_of(data).functions) and not data["train_sizes"]:
        raise ConfigError(f"data.{dataset}.train_sizes", f"source {data['source']} needs it")


def _check_methods_suit(config: Config, dataset: str, methods: list[str]) -> None:
    data = config["data"][dataset]
    has_photographs = PROTOCOLS[config["protocol"]].has_photographs
    chosen = [name for name in methods if name not in data["skip_methods"]]
    if not chosen:
        raise ConfigError(f"data.{dataset}.skip_methods", "it leaves no method to run")
    for name in chosen:
        entry = entry_on(config, dataset, name)
        if entry.method.needs_photographs and not has_photographs:
            raise ConfigError("methods", f"{name!r} needs the protocol 'images'")
        if entry.ball_epsilon and entry.comparison.threshold not in ("own", "tuning-folds"):
            problem = f"the criterion {WORST_CASE} needs own or tuning-folds"
            raise ConfigError(f"comparisons.{entry.comparison.name}.threshold", problem)
        if entry.method.solver and "epsilon" not in entry.options | entry.axes:
            raise ConfigError(
                f"comparisons.{entry.comparison.name}.grids", f"{name!r} needs epsilon"
            )
        _check_maps(config, dataset, entry, _key_of_features(config, dataset, entry))


def _check_maps(config: Config, dataset: str, entry: Entry, key: str) -> None:
    data, name = config["data"][dataset], entry.name
    has_photographs = PROTOCOLS[config["protocol"]].has_photographs
    if entry.method.solver and RAW in entry.axes["features"]:
        raise ConfigError(key, f"{name!r} needs a feature map")
    for kind in entry.map_kinds:
        try:
            map_name(kind, "image_shape" in data and not has_photographs)
        except ValueError as error:
            raise ConfigError(key, str(error)) from None
        is_convolutional = kind in IMAGE_FEATURE_MAPS and "image_shape" in data
        if entry.comparison.whole_gradients and (entry.method.solver or not is_convolutional):
            raise ConfigError(key, f"with whole_gradients, {name!r} cannot use {kind!r}")


def _check_swept_maps(config: Config, sweep: Config) -> None:
    for dataset in sweep["datasets"] if "features" in sweep["vary"] else ():
        methods = owners_of(config, sweep, dataset, "features")
        for method, value in product(methods, sweep["vary"]["features"]):
            entry = held(entry_on(config, dataset, method), {"features": value})
            _check_maps(config, dataset, entry, f"sweeps.{sweep['name']}.vary.features")


def _key_of_features(config: Config, dataset: str, entry: Entry) -> str:
    """Return the key that sets the entry's feature maps on this data set."""
    data = config["data"][dataset]
    key = "image_features" if "image_shape" in data else "features"
    if getattr(entry.comparison, key) or "radius" not in entry.axes:
        is_own = key in data["comparisons"].get(entry.comparison.name, {})
        owner = f"data.{dataset}." if is_own else ""
        return f"{owner}comparisons.{entry.comparison.name}.{key}"
    if "features" in data["sdro"]:
        return f"data.{dataset}.sdro.features"
    return f"sdro.features (on the data set {dataset})"
