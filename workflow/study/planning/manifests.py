"""Reading the manifest of a reference, which release 0.5.0 wrote in another form."""

import json
from pathlib import Path
from typing import Any

from ..committed import REFERENCES
from ..config.comparisons import listings
from ..data.catalog import SOURCES
from ..theory import EXPERIMENTS
from .cases import cases
from .plan import StudyPlan
from .results import Result, described, described_experiment

Config = dict[str, Any]
# The hash that ``code_of_source`` gives for code that draws the same rows as that release's.
DRAWN_AS_IN_0_5 = {
    "study.data.moons": "85609d8da2",
    "study.data.hdgm": "edc61fb628",
    "study.data.mnist": "a190e21b52",
    "study.data.cifar10": "907d47a6dd",
    "study.data.lung_cancer": "b4a6e87af2",
    "study.data.sepsis": "64e5202bea",
    "study.data.bundled": "39b6b70a9d",
    "study.data.table": "a436ee2bbe",
    "study.data.images": "1a377d8967",
}
# What was no option of an added source in that release.
KEYS_OF_ANY_DATA_SET = {"source", "title", "trials", "train_sizes", "test_size", "scaling", "error"}
KEYS_OF_ANY_DATA_SET |= {"sdro", "comparisons", "skip_methods", "method_trials", "image_shape"}
KEYS_OF_ANY_DATA_SET |= {"timed_trials", "drift_trials", "ball_trials", "ball_epsilon"}


def references_for(config: Config) -> dict[str, Config]:
    """Return the manifest of the study's own reference or, if it has none, of every reference."""
    names = [path.parent.name for path in sorted(REFERENCES.glob("*/manifest.json"))]
    names = [config["study"]] if config["study"] in names else names
    return {name: read_manifest(REFERENCES / name, config) for name in names}


def read_manifest(folder: Path, present: Config) -> Config:
    """Return a manifest in today's form.

    That release found a user's methods and sources in the clone, and its manifests do not say what
    they were. They are taken to be those that the ``present`` config has under the same names.
    """
    manifest = json.loads((folder / "manifest.json").read_text(encoding="utf-8"))
    if "results" in manifest:
        return manifest
    if "coverage" not in manifest:
        return manifest | {"results": []}
    config = _in_todays_keys(manifest["config"], present)
    setups = [{key: manifest[key] for key in ("revision", "versions", "hardware")}]
    results = _results(StudyPlan(config), manifest["coverage"])
    unknown = {"code": "", "own_code": "", "made_with": [0]}
    migrated = {"config": config, "setups": setups, "is_migrated": True}
    return migrated | {"results": [unknown | x for x in results]}


def _results(plan: StudyPlan, coverage: Config) -> list[Result]:
    results = []
    for case in cases(plan):
        name = case.dataset.name
        origin = {
            "data": coverage[name]["data"],
            "drawn_by": DRAWN_AS_IN_0_5.get(case.dataset.source.module, ""),
        }
        own, *further = (result | origin for result in described(case))
        pictured = (coverage[name]["pictured"] or [None])[0]
        own["is_pictured"] = case.table == "errors" and case.entry.name == pictured
        results += [own, *further]
    for name in (name for name in plan.experiments if name != "regimes"):
        drawn_by = DRAWN_AS_IN_0_5.get(f"study.data.{EXPERIMENTS[name].setting}", "")
        results.append(described_experiment(plan, name) | {"data": "", "drawn_by": drawn_by})
    return results


def _in_todays_keys(stored: Config, present: Config) -> Config:
    config = _without_packing(stored)
    # That release committed no table of a user's measure.
    config |= {"measures": {}, "solvers": {}, "sweeps": {}, "joined_sizes": []}
    for name, section in present["baselines"].items():
        if "function" in section:
            config["baselines"][name] = section
    known = listings(config)
    for name, section in list(config["baselines"].items()):
        if name in known and known[name].method != name:
            listed = config["comparisons"][known[name].comparison].setdefault("methods", {})
            own = listed.setdefault(name, {"method": known[name].method})
            own["options"] = {x: section[x] for x in section if x != "grid"} | own.get(
                "options", {}
            )
    config["methods"] = [name for name in config["methods"] if name in known]
    for name, data in list(config["data"].items()):
        defaults = {x: y for x, y in data.pop("sdro_defaults").items() if x not in config["sdro"]}
        single_values = {x: [data.pop(x)] for x in ("margin", "features") if x in data}
        data["sdro"] = defaults | single_values | data["sdro"]
        if "features" not in config["sdro"]:
            data["sdro"].setdefault("features", ["ntk"])
        for reading in data.get("readings", {}).values():
            if "margin" in reading:
                reading["sdro"] = {"margin": [reading.pop("margin")]}
        if "tuned_sizes" in data:
            data["comparisons"].setdefault("tuned", {}).setdefault("sizes", data.pop("tuned_sizes"))
        if data["source"] in SOURCES:
            continue
        if name in present["data"]:
            data["source"] = present["data"][name]["source"]
            data["options"] = {x: data.pop(x) for x in sorted(data.keys() - KEYS_OF_ANY_DATA_SET)}
        else:
            config["datasets"].remove(name)
            del config["data"][name]
    return config


def _without_packing(value: Any) -> Any:
    if not isinstance(value, dict):
        return value
    dropped = ("trials_per_job", "points_per_job")
    return {key: _without_packing(x) for key, x in value.items() if key not in dropped}
