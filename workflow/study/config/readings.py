"""Readings: other ways to fill in what the paper leaves open about a data set."""

from typing import Any

Config = dict[str, Any]
# A reading is not for tuning by hand, so its grids need no job for each point.
POINTS_PER_JOB = 24


def config_under(config: Config, dataset: str, reading: str) -> Config:
    """Return the config in which one data set is read in another way, and only tested clean."""
    data = config["data"][dataset]
    methods = [name for name in config["methods"] if name in config["readings"]["methods"]]
    sections = {}
    for name in config["comparisons"]:
        own = data["comparisons"].get(name, {})
        sections[name] = own | {"conditions": [], "points_per_job": POINTS_PER_JOB}
        if most := data.get("reading_trials"):
            general = config["comparisons"][name].get("trials", most)
            sections[name]["trials"] = min(own.get("trials", general), most)
    changed = data | data["readings"][reading] | {"comparisons": sections, "timed_trials": 0}
    return config | {"methods": methods, "measures": {}, "data": {dataset: changed}}
