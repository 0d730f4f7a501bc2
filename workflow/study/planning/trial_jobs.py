"""The jobs that work on trials. Their keys stand in their paths."""

import math
from collections.abc import Iterable, Iterator
from functools import cache
from pathlib import Path

from sinkhorn_detector.features import IMAGE_FEATURE_MAPS, map_name

from ..config import registry
from ..config.entries import Entry, point_name
from ..config.schema import ConfigError
from ..declarations import Method
from ..features.settings import feature_map_settings
from ..provenance.content import sha256
from ..provenance.fingerprint import map_module, reached, solver_module
from ..provenance.job import Job
from . import schedule
from .plan import DatasetPlan, without_places

# The classifiers that the peers of ``adapt`` are tried with.
ADAPTED_CLASSIFIERS = ("forest", "logistic")
# Smaller images are convolved sooner than a job can start. On the demo's 8 x 8 digits, sharing that
# work took a tenth of the study's time.
MANY_PIXELS = 256


def method_modules(method: Method, on_images: bool = False) -> set[str]:
    if method.loads is None:
        return set(reached(method.module, through_loaders=True))
    modules = {method.module, *method.loads}
    if method.solver:
        modules.add(solver_module(method.solver))
    if method.sees_images and on_images:
        modules.update(map(map_module, IMAGE_FEATURE_MAPS.values()))
    return modules


def _map_modules(dataset: DatasetPlan, kinds: Iterable[str]) -> set[str]:
    return {map_module(map_name(kind, "image_shape" in dataset.data)) for kind in kinds}


def modules_of(dataset: DatasetPlan, entry: Entry) -> set[str]:
    modules = method_modules(entry.method, "image_shape" in dataset.data)
    if entry.method.starts_from:
        modules |= modules_of(dataset, dataset.entry(entry.method.starts_from))
    return modules | _map_modules(dataset, entry.map_kinds)


@cache
def embed(dataset: DatasetPlan) -> Job:
    images = dataset.config["images"]
    with_changes = dataset.protocol.has_photographs
    unused = {"scaling"} if with_changes else {"scaling", "test_size"}
    spec = {key: value for key, value in dataset.spec.items() if key not in unused}
    params = {
        "seed": dataset.config["seed"],
        "dataset": dataset.dataset,
        "source": dataset.source.module,
        "spec": without_places(spec),
        "backbone": images["backbone"],
        "with_changes": with_changes,
        "pool": images["pool"] if with_changes else None,
    }
    # A backbone may be a local folder, which counts by its content as data does.
    folder = Path(images["backbone"])
    needs = [sha256(path) for path in sorted(folder.glob("*")) if path.is_file()]
    wildcards = {"dataset": dataset.name}
    return Job("embed", params, [dataset.source.module], needs, wildcards, {"spec": spec})


@cache
def prepare(dataset: DatasetPlan, block: str) -> Job:
    source = "study.data._embedded" if dataset.is_embedded else dataset.source.module
    params = {
        "seed": dataset.config["seed"],
        "dataset": dataset.dataset,
        "sampling": dataset.protocol.sampling,
        "source": source,
        "spec": without_places(dataset.spec),
        "is_generated": dataset.is_generated,
        "trials": [list(trial) for trial in dataset.blocks[block]],
        "protocol": dataset.protocol_settings(dataset.protocol.sampling_keys),
    }
    needs = [embed(dataset)] if dataset.is_embedded else []
    wildcards = {"dataset": dataset.name, "block": block}
    loads = [dataset.protocol.sampling, source]
    return Job("prepare", params, loads, needs, wildcards, {"spec": dataset.spec})


def first_trials(dataset: DatasetPlan) -> dict:
    """Return the settings with which to draw one trial of each size."""
    params = prepare(dataset, next(iter(dataset.blocks))).params
    trials = [[size, 0, 0.0] for size in dataset.trial_counts]
    stated = {"spec": dataset.spec, "trials": trials}
    return params | params["protocol"] | stated


def _on_block(
    dataset: DatasetPlan,
    block: str,
    script: str,
    params: dict,
    loads: set[str],
    needs: Iterable[Job] = (),
    **wildcards: str,
) -> Job:
    sample = prepare(dataset, block)
    wildcards |= sample.wildcards | {"sample": sample.key}
    if dataset.is_generated:
        loads = loads | {dataset.source.module}
    return Job(script, params, loads, [sample, *needs], wildcards)


def _convolves(dataset: DatasetPlan, settings: dict) -> bool:
    """Return whether a feature map's convolutions are worth jobs of their own."""
    pixels = math.prod(dataset.data.get("image_shape", [0]))
    return pixels >= MANY_PIXELS and settings["kind"] in IMAGE_FEATURE_MAPS


def _features_of(dataset: DatasetPlan, block: str, entry: Entry, points: list[dict]) -> list[Job]:
    """Return the jobs that build features for these points.

    A job that scores many points builds all but costly convolutions itself, which is quicker.
    """
    jobs = {}
    shared = {name: entry.settings[name] for name in ("form", "folds")}
    shared |= schedule.selection(dataset, entry.name, block)
    for point in points:
        settings = feature_map_settings(entry.options | point)
        if settings and (entry.points_per_job == 1 or _convolves(dataset, settings)):
            params = shared | {"feature_map": settings}
            name = point_name({x: settings[x] for x in ("kind", "epsilon") if x in settings})
            loads = _map_modules(dataset, [settings["kind"]])
            job = _on_block(dataset, block, "features", params, loads, feature_set=name)
            jobs[job.key] = job
    return list(jobs.values())


def _shared_job(jobs: Iterable[Job], script: str, key: str) -> Job:
    """Methods share some jobs, whose names are only for reading, so the key tells which it is."""
    return next(need for job in jobs for need in job.needs_of(script) if need.key == key)


def features(dataset: DatasetPlan, block: str, key: str) -> Job:
    fits = (fit(dataset, block, x.name, part) for x in dataset.entries.values() for part in x.parts)
    return _shared_job(fits, "features", key)


def _convolutions_of(
    dataset: DatasetPlan, block: str, entry: Entry, condition: str = ""
) -> list[Job]:
    """Return a job for each network of the entry, on the protocol's rows or a condition's."""
    networks: dict[str, list[dict]] = {}
    for point in entry.points:
        settings = feature_map_settings(entry.options | point)
        if settings and _convolves(dataset, settings) and not settings.get("whole_gradients"):
            without_clouds = {x: settings[x] for x in settings if x not in ("epsilon", "draws")}
            if without_clouds not in networks.setdefault(settings["kind"], []):
                networks[settings["kind"]].append(without_clouds)
    params = {name: entry.settings[name] for name in ("form", "folds")} | {
        "condition": condition,
        "sampling": dataset.protocol.sampling,
        "options": dataset.protocol_settings(dataset.protocol.testing_keys),
        **schedule.selection(dataset, entry.name, block),
    }
    loads = {dataset.protocol.sampling}
    if condition:
        params["options"] = dataset.condition_options(condition)
        params["sizes"] = [dataset.largest_size]
        params["numbers"] = schedule.tested_numbers(dataset, entry.name, block, condition)
        loads.add(f"study.testing.{condition}")
    return [
        _on_block(
            dataset,
            block,
            "convolve",
            params | {"feature_maps": maps},
            loads | _map_modules(dataset, [kind]),
            network=f"{kind}_{condition or 'clean'}",
        )
        for kind, maps in networks.items()
    ]


def convolve(dataset: DatasetPlan, block: str, key: str) -> Job:
    return _shared_job(tests_of(dataset, block), "convolve", key)


@cache
def fit(dataset: DatasetPlan, block: str, method: str, part: str) -> Job:
    entry = dataset.entry(method)
    needs = _features_of(dataset, block, entry, entry.parts[part])
    params = {name: entry.settings[name] for name in ("estimator", "form", "folds")}
    params["points"] = entry.parts[part]
    params |= schedule.selection(dataset, entry.name, block)
    params["feature_maps"] = [job.params["feature_map"] for job in needs]
    loads = method_modules(entry.method, "image_shape" in dataset.data)
    maps = [feature_map_settings(entry.options | point) for point in params["points"]]
    built_here = [x["kind"] for x in maps if x and x not in params["feature_maps"]]
    loads |= _map_modules(dataset, built_here)
    return _on_block(dataset, block, "fit", params, loads, needs, method=method, part=part)


def _is_a_base(dataset: DatasetPlan, method: str) -> bool:
    """Return whether a method's whole models are saved, for its variants to start from.

    The paper's protocol has many trials, so it saves them only for a variant that is listed.
    """
    variants = list(registry.methods().values())
    if dataset.protocol.judges_the_paper:
        variants = [entry.method for entry in dataset.entries.values()]
    return any(variant.starts_from == method for variant in variants)


@cache
def evaluate(dataset: DatasetPlan, block: str, method: str) -> Job:
    entry = dataset.entry(method)
    trials = dataset.blocks[block]
    is_tested_further = dataset.protocol.conditions and not trials[0].flip
    tested = [dataset.tested_trials(x, entry) for x in dataset.conditions_of(entry)]
    params = entry.settings | {
        **schedule.selection(dataset, entry.name, block),
        "sampling": dataset.protocol.sampling,
        "protocol": dataset.protocol_settings(dataset.protocol.testing_keys),
        "saved_size": trials[-1].size if is_tested_further else None,
        # Figure 1 may need the first trial's detector.
        "saved_trials": None if None in tested else max(filter(None, tested), default=1),
        "is_a_base": _is_a_base(dataset, method),
    }
    needs = [fit(dataset, block, method, part) for part in entry.parts]
    needs += _convolutions_of(dataset, block, entry)
    loads = {dataset.protocol.sampling} | modules_of(dataset, entry)
    if base := entry.method.starts_from:
        needs.append(evaluate(dataset, block, base))
    return _on_block(dataset, block, "evaluate", params, loads, needs, method=method)


@cache
def test(dataset: DatasetPlan, block: str, condition: str, method: str) -> Job:
    entry = dataset.entry(method)
    params = {
        "options": dataset.condition_options(condition),
        "form": entry.settings["form"],
        "size": dataset.largest_size,
        "numbers": schedule.tested_numbers(dataset, entry.name, block, condition),
    }
    loads = {f"study.testing.{condition}"} | modules_of(dataset, entry)
    needs = [evaluate(dataset, block, method), *_convolutions_of(dataset, block, entry, condition)]
    return _on_block(
        dataset, block, "test", params, loads, needs, condition=condition, method=method
    )


def _timed_numbers(dataset: DatasetPlan, block: str) -> list[int]:
    most = dataset.data.get("timed_trials", 0) if dataset.protocol.judges_the_paper else 0
    trials = [x for method in dataset.entries for x in schedule.computed(dataset, method, block)]
    return sorted({trial.number for trial in trials if trial.number < most and not trial.flip})


@cache
def time_fits(dataset: DatasetPlan, block: str) -> Job:
    # A method that amends another's model has no whole fit of its own.
    entries = [x for x in dataset.entries.values() if not x.method.starts_from]
    entries = [entry for entry in entries if schedule.computed(dataset, entry.name, block)]
    shown = ("estimator", "form", "folds")
    params = {
        "methods": [[x.name, {name: x.settings[name] for name in shown}] for x in entries],
        "numbers": _timed_numbers(dataset, block),
    }
    loads = {module for entry in entries for module in modules_of(dataset, entry)}
    needs = [evaluate(dataset, block, entry.name) for entry in entries]
    return _on_block(dataset, block, "time_fits", params, loads, needs)


def clean_tests_of(dataset: DatasetPlan, methods: list[str]) -> list[Job]:
    """Return the jobs that measure these methods' errors on clean rows."""
    blocks = [name for name, trials in dataset.blocks.items() if not trials[0].flip]
    pairs = [(block, method) for block in blocks for method in methods]
    return [evaluate(dataset, x, y) for x, y in pairs if schedule.computed(dataset, y, x)]


def timings_of(dataset: DatasetPlan) -> list[Job]:
    return [time_fits(dataset, block) for block in dataset.blocks if _timed_numbers(dataset, block)]


def tests_of(dataset: DatasetPlan, block: str) -> Iterator[Job]:
    """Yield the block's jobs whose results go into the tables."""
    if _timed_numbers(dataset, block):
        yield time_fits(dataset, block)
    for method, entry in dataset.entries.items():
        if schedule.computed(dataset, entry.name, block):
            yield evaluate(dataset, block, method)
        for condition in dataset.conditions:
            if schedule.tested_numbers(dataset, method, block, condition):
                yield test(dataset, block, condition, method)


def measured_size(dataset: DatasetPlan, measurement: str) -> int:
    if measurement not in dataset.protocol.measurements:
        raise ConfigError("protocol", f"the table {measurement} needs the protocol 'sites'")
    part = dataset.protocol.measurements[measurement]
    return dataset.config[dataset.protocol.section][part]["per_class"]


@cache
def measure(dataset: DatasetPlan, block: str, measurement: str) -> Job:
    loads = {f"study.measurements.{measurement}"} | method_modules(registry.methods()["auto"])
    options = {}
    if measurement == "adaptation":
        entries = {name: dataset.entry(name) for name in ADAPTED_CLASSIFIERS}
        options = dataset.protocol_settings(dataset.protocol.testing_keys)
        options["classifiers"] = {name: entry.settings for name, entry in entries.items()}
        loads = loads.union(*(modules_of(dataset, entry) for entry in entries.values()))
    elif measurement == "refining":
        loads |= {map_module("linear"), map_module("gaussian")}
    else:
        options["alphas"] = dataset.config["sites"]["guarantees"]["alphas"]
    params = {"size": measured_size(dataset, measurement), "options": options}
    return _on_block(dataset, block, "measure", params, loads, measurement=measurement)
