"""The settings of each job: all that its result depends on, and nothing else.

Each function returns one string, which Snakemake compares with that of the last run to decide
whether the job must run again. The string names the step that does the work, and it holds the
fingerprint of the step's code.
"""

import ast
import hashlib
import json
import math
from collections.abc import Iterable
from dataclasses import asdict
from typing import Any

from sinkhorn_detector.features import IMAGE_FEATURE_MAPS, map_name

from ..theory import EXPERIMENTS
from . import grids, registry
from .blocks import TrialKey, trials_of
from .fingerprint import (
    CHECKOUT,
    fingerprint,
    imported_names,
    map_module,
    reached,
    solver_module,
    source_file,
)
from .plan import DatasetPlan, StudyPlan

IMAGE_MAPS = [map_module(name) for name in IMAGE_FEATURE_MAPS.values()]


def job(step: str, modules: Iterable[str] = (), **settings: Any) -> str:
    """Return the settings of a job of ``study.steps.<step>`` that also loads these modules."""
    covered = reached("study.job", f"study.steps.{step}", *sorted(modules))
    code = {"step": step, "code": fingerprint(covered), "modules": " ".join(sorted(covered))}
    return json.dumps(code | settings, sort_keys=True)


def _seeded(dataset: DatasetPlan, step: str, modules: Iterable[str], **settings: Any) -> str:
    return job(step, modules, seed=dataset.config["seed"], dataset=dataset.name, **settings)


def _protocol_settings(dataset: DatasetPlan, keys: tuple[str, ...]) -> dict[str, Any]:
    return {key: dataset.config[dataset.config["protocol"]][key] for key in keys}


def _map_modules(dataset: DatasetPlan, kinds: Iterable[str]) -> set[str]:
    return {map_module(map_name(kind, "image_shape" in dataset.data)) for kind in kinds}


def _method_modules(method: str, on_images: bool = False) -> set[str]:
    module, declared = registry.methods()[method]
    if declared.loads is None:
        return set(reached(module, through_loaders=True))
    modules = {module, *declared.loads}
    if declared.solver:
        modules.add(solver_module(declared.solver))
    if declared.sees_images and on_images:
        modules.update(IMAGE_MAPS)
    return modules


def method_entry(dataset: DatasetPlan, method: str) -> dict[str, Any]:
    """Return what a job needs to know of a method, in the form of ``study.fitting.Entry``."""
    config = dataset.config
    module, declared = registry.methods()[method]
    options = declared.options | config["baselines"].get(method, {})
    options.pop("grid", None)
    if declared.solver:
        options["solver"] = declared.solver
        options |= grids.limits_of(config, dataset.name)
    if declared.tuned_alike:
        options |= grids.tuned_options(config, dataset.name, method)
    if declared.knows_noise:
        options["noise"] = config["sites"]["noise"]
    return {
        "name": method,
        "module": module,
        "options": options,
        "own_units": declared.own_units,
        "knows_noise": declared.knows_noise,
        "on_pixels": declared.on_pixels,
    }


def _refit_modules(dataset: DatasetPlan, methods: Iterable[str]) -> set[str]:
    modules = set()
    for method in methods:
        modules |= _method_modules(method, "image_shape" in dataset.data)
        modules |= _map_modules(dataset, grids.map_kinds(dataset.config, dataset.name, method))
    return modules


def download(plan: StudyPlan, name: str) -> str:
    """Return the settings of a download.

    The code is left out, since files with these checksums are the same however they came.
    """
    remotes = plan.downloads()[name]
    checksums = {path: digest for remote in remotes for path, digest in remote.checksums.items()}
    return json.dumps({"step": "download", "checksums": checksums}, sort_keys=True)


def download_places(plan: StudyPlan, name: str) -> dict[str, Any]:
    """Return where to get a download job's files, which its result does not depend on."""
    remotes = [(type(remote).__name__, asdict(remote)) for remote in plan.downloads()[name]]
    return {"remotes": remotes, "mirror": plan.config.get("data_mirror")}


def embed(dataset: DatasetPlan) -> str:
    images = dataset.config["images"]
    with_changes = dataset.config["protocol"] == "images"
    spec = {key: value for key, value in dataset.spec.items() if key != "scaling"}
    if not with_changes:
        spec.pop("test_size", None)
    return _seeded(
        dataset,
        "embed",
        [dataset.source.module],
        source=dataset.source.module,
        spec=spec,
        backbone=images["backbone"],
        with_changes=with_changes,
        pool=images["pool"] if with_changes else None,
    )


def prepare(dataset: DatasetPlan, trials: Iterable[TrialKey]) -> str:
    source = "study.data._embedded" if dataset.is_embedded else dataset.source.module
    return _seeded(
        dataset,
        "prepare",
        [dataset.protocol.sampling, source],
        sampling=dataset.protocol.sampling,
        source=source,
        spec=dataset.spec,
        trials=sorted(trials),
        **_protocol_settings(dataset, dataset.protocol.sampling_keys),
    )


def features(dataset: DatasetPlan, name: str) -> str:
    options = dataset.feature_sets[name]
    modules = _map_modules(dataset, [options["features"]])
    return _seeded(dataset, "features", modules, options=options)


def fit(dataset: DatasetPlan, method: str, point: str) -> str:
    return _seeded(
        dataset,
        "fit",
        _method_modules(method, "image_shape" in dataset.data),
        method=method_entry(dataset, method),
        point=dataset.points[method][point],
    )


def evaluate(dataset: DatasetPlan, block: str, methods: list[str]) -> str:
    skipped = [x for x in trials_of(block) if not dataset.runs(methods[0], x)]
    entries = [
        method_entry(dataset, method) | {"axes": list(dataset.axes.get(method, {}).items())}
        for method in methods
    ]
    return _seeded(
        dataset,
        "evaluate",
        {dataset.protocol.sampling} | _refit_modules(dataset, methods),
        sampling=dataset.protocol.sampling,
        methods=entries,
        skipped=skipped,
        keeps_models=dataset.protocol.keeps_models,
        **_protocol_settings(dataset, dataset.protocol.testing_keys),
    )


def test(dataset: DatasetPlan, block: str, condition: str, methods: list[str]) -> str:
    module = f"study.conditions.{condition}"
    options = dataset.config[condition]
    limit = dataset.data.get("drift_trials", math.inf) if condition == "drift" else math.inf
    return _seeded(
        dataset,
        "test",
        {module} | _refit_modules(dataset, methods),
        condition=module,
        numbers=sorted({x.number for x in trials_of(block) if x.number < limit}),
        options={key: value for key, value in options.items() if key not in ("enabled", "flip")},
    )


def worst_case(dataset: DatasetPlan) -> str:
    solver = dataset.pictured_solver
    assert solver is not None
    return _seeded(dataset, "worst_case", _refit_modules(dataset, [solver]), method=solver)


def measure(dataset: DatasetPlan, measurement: str) -> str:
    modules = {f"study.measurements.{measurement}"} | _method_modules("auto")
    sites = dataset.config["sites"]
    options: dict[str, Any] = {"per_class": measured_size(dataset, measurement)}
    if measurement == "adaptation":
        options |= _protocol_settings(dataset, dataset.protocol.testing_keys)
    elif measurement == "refining":
        modules.add(map_module("linear"))
    else:
        options["alphas"] = sites["guarantees"]["alphas"]
    return _seeded(dataset, "measure", modules, measurement=measurement, **options)


def measured_size(dataset: DatasetPlan, measurement: str) -> int:
    section = "adaptation" if measurement == "adaptation" else "guarantees"
    return dataset.config["sites"][section]["per_class"]


def unwanted_trials(dataset: DatasetPlan, block: str) -> list[TrialKey]:
    return sorted(set(trials_of(block)) - dataset.blocks[block])


def dataset_table(dataset: DatasetPlan) -> str:
    selections = {}
    for block in dataset.blocks:
        unwanted = unwanted_trials(dataset, block)
        for name, methods in dataset.jobs(block).items():
            selections[f"{block}/{name}"] = {"methods": sorted(methods), "unwanted": unwanted}
    comparisons = [[method, dataset.comparison(method)] for method in dataset.methods]
    return job("dataset_table", dataset=dataset.name, methods=comparisons, wanted=selections)


def gather(plan: StudyPlan) -> str:
    datasets = plan.datasets.values()
    methods = registry.methods()
    return job(
        "gather",
        [plan.protocol.summary],
        summary=plan.protocol.summary,
        titles=[[dataset.name, dataset.data.get("title", dataset.name)] for dataset in datasets],
        test_rows={dataset.name: dataset.source.declared.test_rows for dataset in datasets},
        told_the_noise=[x for x in plan.config["methods"] if methods[x].declared.knows_noise],
    )


def claims(plan: StudyPlan) -> str:
    datasets = plan.datasets.values()
    return job(
        "claims",
        specs={dataset.name: dataset.spec for dataset in datasets},
        test_rows={dataset.name: dataset.source.declared.test_rows for dataset in datasets},
    )


def signatures(plan: StudyPlan) -> dict[str, dict[str, str]]:
    """Return a hash of all the settings behind each data set's and method's errors.

    Two runs can be compared wherever these agree. The number of trials and the code are no part.
    """
    found: dict[str, dict[str, str]] = {}
    for name, dataset in plan.datasets.items():
        keys = dataset.protocol.sampling_keys + dataset.protocol.testing_keys
        spec = {key: value for key, value in dataset.spec.items() if key != "path"}
        common = [plan.config["seed"], plan.config["protocol"], spec]
        common.append(_protocol_settings(dataset, keys))
        if dataset.is_embedded:
            common += [plan.config["images"]["pool"], plan.config["images"]["backbone"]]
        found[name] = {}
        for method in dataset.methods:
            options = method_entry(dataset, method)["options"]
            text = json.dumps([common, options, dataset.axes[method]], sort_keys=True)
            found[name][method] = hashlib.sha256(text.encode()).hexdigest()[:12]
    return found


def gather_measurements(plan: StudyPlan) -> str:
    unwanted = {
        f"{name}/{block}": unwanted_trials(dataset, block)
        for name, dataset in plan.datasets.items()
        for block in dataset.blocks
    }
    return job("gather_measurements", datasets=list(plan.datasets), unwanted=unwanted)


def notebook(name: str) -> str:
    """Cover the notebook's file, the modules that its cells import, and the tables beside it."""
    folder = CHECKOUT / "notebooks"
    paths = [folder / f"{name}.ipynb"]
    paths += [x for x in sorted(folder.glob("*.csv")) if x.name.encode() in paths[0].read_bytes()]
    modules = set()
    for cell in json.loads(paths[0].read_bytes())["cells"]:
        if cell["cell_type"] == "code":
            # IPython's magics and shell commands are not Python.
            lines = "".join(cell["source"]).splitlines()
            code = "\n".join(line for line in lines if not line.startswith(("%", "!")))
            modules |= set(filter(source_file, imported_names(ast.parse(code))))
    digest = hashlib.sha256(b"".join(path.read_bytes() for path in paths)).hexdigest()[:16]
    return job("notebook", modules, notebook=name, digest=digest)


def manifest(plan: StudyPlan) -> str:
    irrelevant = ("data_mirror", "trials_per_job")
    config = {key: value for key, value in plan.config.items() if key not in irrelevant}
    own_files = {
        name: [part for part in dataset.parts if isinstance(part, str)]
        for name, dataset in plan.datasets.items()
    }
    return job("manifest", config=config, signatures=signatures(plan), own_files=own_files)


def simulate(plan: StudyPlan, kind: str) -> str:
    config = plan.config
    modules = _method_modules("auto")
    return job("simulate", modules, seed=config["seed"], dataset=kind, **config["audit"])


def theory(plan: StudyPlan, experiment: str) -> str:
    modules = {f"study.theory.{EXPERIMENTS[experiment]}"}
    if EXPERIMENTS[experiment] == "optima":
        modules |= {map_module("gaussian"), *map(solver_module, ("exact", "cvar", "hinge"))}
    repeats = plan.config["theory"]["repeats"]
    return job("theory", modules, experiment=experiment, seed=plan.config["seed"], repeats=repeats)


def time_solvers(plan: StudyPlan, suite: str) -> str:
    options = plan.config["benchmarks"]
    solvers = ("exact", "exact-oa") if suite == "exact_speed" else ("cvar", "cvar-conic")
    modules = {f"study.benchmarks.{suite}", map_module("ntk"), map_module("conv")}
    modules |= _method_modules("auto") | set(map(solver_module, solvers))
    modules |= {registry.sources()[source].module for source in options["sources"]}
    return job("time_solvers", modules, suite=suite, seed=plan.config["seed"], **options)


def record(plan: StudyPlan, name: str) -> str:
    """Return the settings of the job that keeps the results of the config's section ``name``."""
    return job("record", name=name, config={key: plan.config[key] for key in ("seed", name)})
