"""Which of the wanted trials are computed, and for which a reference's rows stand in."""

import json
from functools import cache
from typing import Any

from ..committed import REFERENCES
from ..provenance.content import key_of, sha256
from .blocks import TrialKey
from .extent import conditions_on, is_wanted, kind_signatures, kinds_of, wanted_trials
from .plan import DatasetPlan
from .signatures import signature

Config = dict[str, Any]


@cache
def manifest_of(reference: str) -> Config:
    return json.loads((REFERENCES / reference / "manifest.json").read_text())


@cache
def content_of(reference: str) -> str:
    """Return a hash of a reference's files, for the keys of the jobs that read them."""
    files = sorted(path for path in (REFERENCES / reference).rglob("*") if path.is_file())
    return key_of([sha256(path) for path in files])


def recorded(dataset: DatasetPlan, method: str) -> Config | None:
    """Return what the reused reference covers of a method, if its settings and data are these."""
    if "reuse" not in dataset.config or method not in dataset.entries:
        return None
    manifest = manifest_of(dataset.config["reuse"])
    covered = manifest["coverage"].get(dataset.name, {"methods": {}})
    if method not in covered["methods"] or covered["data"] != dataset.data_name:
        return None
    # What follows the dash is of the content of local files, as the data's name is.
    settings = manifest["signatures"][dataset.name][method].partition("-")[0]
    if settings != signature(dataset, dataset.entries[method]):
        return None
    kinds = kind_signatures(dataset)
    of_method = covered["methods"][method]
    trials = {x: y for x, y in of_method["trials"].items() if covered["kinds"][x] == kinds.get(x)}
    return of_method | {"trials": trials, "pictured": covered["pictured"]}


@cache
def _lacking(dataset: DatasetPlan, method: str) -> frozenset[TrialKey]:
    """Return the wanted trials for which the reference does not have all that the study needs."""
    entry = dataset.entry(method)
    wanted = wanted_trials(dataset, entry)
    record = recorded(dataset, method)
    if record is None:
        return frozenset(wanted)

    def is_covered(trial: TrialKey) -> bool:
        counts = (record["trials"].get(kind, {}) for kind in kinds_of(dataset, entry, trial))
        return all(trial.number < by_size.get(str(trial.size), 0) for by_size in counts)

    lacking = {trial for trial in wanted if not is_covered(trial)}
    # The committed Figure 1 of the exact solver also serves a study that lists only cvar.
    pictures = (dataset.pictured, ["exact", dataset.largest_size])
    if method == dataset.pictured_solver and record["pictured"] not in pictures:
        lacking.add(TrialKey(dataset.largest_size, 0))
    # A reference has no detectors for another method to start from.
    for other in dataset.entries.values():
        if other.method.starts_from == method:
            lacking |= _lacking(dataset, other.name).intersection(wanted)
    return frozenset(lacking)


@cache
def computed(dataset: DatasetPlan, method: str, block: str) -> list[TrialKey]:
    """Return the block's trials that a method runs on. A job takes each size with each number."""
    lacking = _lacking(dataset, method).intersection(dataset.blocks[block])
    sizes, numbers = {x.size for x in lacking}, {x.number for x in lacking}
    entry = dataset.entry(method)
    trials = [x for x in dataset.blocks[block] if x.size in sizes and x.number in numbers]
    return [trial for trial in trials if is_wanted(dataset, entry, trial)]


def selection(dataset: DatasetPlan, method: str, block: str) -> Config:
    """Return the same as a job's params. Where it takes all numbers, it is told none."""
    trials = computed(dataset, method, block)
    numbers = {trial.number for trial in trials}
    has_all = numbers == {trial.number for trial in dataset.blocks[block]}
    sizes = sorted({trial.size for trial in trials})
    return {"sizes": sizes, "numbers": None if has_all else sorted(numbers)}


def tested_numbers(dataset: DatasetPlan, method: str, block: str, condition: str) -> list[int]:
    entry = dataset.entry(method)
    trials = computed(dataset, method, block)
    return [x.number for x in trials if condition in conditions_on(dataset, entry, x)]


@cache
def reused(dataset: DatasetPlan, method: str) -> dict[str, list[list]]:
    """Return the size of each reused trial, with its number, by its kind."""
    entry = dataset.entries[method]
    run = {trial for block in dataset.blocks for trial in computed(dataset, method, block)}
    found: dict[str, list[list]] = {}
    for trial in wanted_trials(dataset, entry):
        for kind in kinds_of(dataset, entry, trial) if trial not in run else ():
            found.setdefault(kind, []).append([trial.size, trial.number])
    return found


def is_computed(dataset: DatasetPlan) -> bool:
    """Return whether any trial of the data set is computed."""
    return any(_lacking(dataset, method) for method in dataset.entries)
