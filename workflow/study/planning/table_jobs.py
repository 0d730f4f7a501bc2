"""The jobs whose outputs have plain names. Each keeps its key in a record beside them."""

from dataclasses import asdict
from functools import cache

from ..audit import KINDS
from ..benchmarks import SUITES
from ..claims.comparisons import JUDGED_METHODS
from ..config import registry
from ..provenance.fingerprint import map_module, notebook_code, solver_module
from ..provenance.job import Job
from ..theory import EXPERIMENTS
from . import trial_jobs
from .differences import differing_settings
from .plan import DatasetPlan, StudyPlan
from .signatures import signatures


def download(plan: StudyPlan, name: str) -> Job:
    remotes = plan.downloads[name]
    checksums = {path: digest for remote in remotes for path, digest in remote.checksums.items()}
    places = {"remotes": [(type(remote).__name__, asdict(remote)) for remote in remotes]}
    return Job("download", {"checksums": checksums}, places=places)


@cache
def dataset_table(dataset: DatasetPlan) -> Job:
    tests = [job for block in dataset.blocks for job in trial_jobs.tests_of(dataset, block)]
    needs: list[Job | str] = [dataset.data_name, *tests]
    return Job("dataset_table", {"methods": list(dataset.entries)}, needs=needs)


@cache
def worst_case(dataset: DatasetPlan) -> Job:
    size = dataset.largest_size
    block = next(name for name in dataset.blocks if 0 in dataset.numbers_in(name, size))
    fitted = trial_jobs.evaluate(dataset, block, dataset.pictured_solver)
    params = {"method": dataset.pictured_solver, "size": size}
    return Job("worst_case", params, fitted.loads, [dataset.data_name, fitted])


def _test_rows(plan: StudyPlan) -> dict[str, str]:
    return {name: dataset.source.test_rows for name, dataset in plan.datasets.items()}


@cache
def gather(plan: StudyPlan) -> Job:
    params = {
        "summary": plan.protocol.summary,
        "test_rows": _test_rows(plan),
        "comparisons": {name: plan.title_of(entry) for name, entry in plan.entries.items()},
        "told_the_noise": [name for name, x in plan.entries.items() if x.method.knows_noise],
        "compared_with": plan.compared_with,
        "readings": [[x.dataset, x.reading] for x in plan.with_readings.values()],
        "differing_settings": differing_settings(plan),
    }
    needs = [dataset_table(dataset) for dataset in plan.with_readings.values()]
    return Job("gather", params, [plan.protocol.summary], needs)


@cache
def labels(plan: StudyPlan) -> Job:
    params = {
        "titles": [[name, x.data.get("title", name)] for name, x in plan.datasets.items()],
        "sources": {name: dataset.data["source"] for name, dataset in plan.datasets.items()},
        "methods": {x.name: [x.label, x.method_name] for x in plan.entries.values()},
        "endings": list(plan.endings.items()),
    }
    return Job("labels", params)


@cache
def gather_measurements(plan: StudyPlan, measurement: str) -> Job:
    needs: list[Job | str] = []
    for dataset in plan.datasets.values():
        size = trial_jobs.measured_size(dataset, measurement)
        blocks = [block for block in dataset.blocks if dataset.numbers_in(block, size)]
        needs += [dataset.data_name, *(trial_jobs.measure(dataset, x, measurement) for x in blocks)]
    return Job("gather_measurements", {"datasets": list(plan.datasets)}, needs=needs)


def _experiment_modules(experiment: str) -> set[str]:
    declared = EXPERIMENTS[experiment]
    maps = [map_module(declared.feature_map)] if declared.feature_map else []
    return {f"study.theory.{declared.module}", *maps, *map(solver_module, declared.solvers)}


@cache
def instance(plan: StudyPlan, experiment: str, number: str) -> Job:
    params = {"experiment": experiment, "seed": plan.config["seed"], "numbers": [int(number)]}
    wildcards = {"experiment": experiment, "number": number}
    return Job("instance", params, _experiment_modules(experiment), wildcards=wildcards)


@cache
def theory(plan: StudyPlan, experiment: str) -> Job:
    numbers = list(range(plan.config["theory"]["repeats"]))
    needs = []
    if most := EXPERIMENTS[experiment].slow_repeats:
        needs = [instance(plan, experiment, str(number)) for number in numbers[:most]]
        numbers = []
    params = {"experiment": experiment, "seed": plan.config["seed"], "numbers": numbers}
    return Job("theory", params, _experiment_modules(experiment), needs)


def _as_judged(dataset: DatasetPlan) -> dict:
    """Return what ``study.claims.results.Study`` needs to know of a data set."""
    names = {name for methods in JUDGED_METHODS.values() for name in methods}
    readings = {
        name: {
            "title": reading.data["title"],
            "error": reading.data["error"],
            "has_other_rows": not reading.has_the_rows_of(dataset),
        }
        for name, reading in dataset.readings.items()
    }
    return {
        "name": dataset.name,
        "test_rows": dataset.source.test_rows,
        "error": dataset.data["error"],
        "readings": readings,
        "methods": [x for x in dataset.entries if x in names and dataset.entries[x].is_the_papers],
    }


@cache
def claims(plan: StudyPlan) -> Job:
    # Where two data sets have one setting, the first is judged.
    datasets = {
        x.setting.name: _as_judged(x) for x in reversed(plan.datasets.values()) if x.setting
    }
    needs = [gather(plan), *(theory(plan, name) for name in plan.experiments)]
    return Job("claims", {"datasets": datasets}, needs=needs)


@cache
def manifest(plan: StudyPlan) -> Job:
    irrelevant = ("data_mirror", "trials_per_job", "joined_sizes")
    params = {
        "config": {key: value for key, value in plan.config.items() if key not in irrelevant},
        "signatures": signatures(plan),
        "data": {name: [x.checksums, x.own_files] for name, x in plan.datasets.items()},
        "data_names": {name: dataset.data_name for name, dataset in plan.datasets.items()},
    }
    return Job("manifest", params, needs=[gather(plan)])


@cache
def simulate(plan: StudyPlan, kind: str) -> Job:
    loads = trial_jobs.method_modules(registry.methods()["auto"])
    return Job("simulate", {"seed": plan.config["seed"], **plan.config["audit"]}, loads, [kind])


def judge_audit(plan: StudyPlan) -> Job:
    return Job("judge_audit", {}, needs=[simulate(plan, kind) for kind in KINDS])


@cache
def time_solvers(plan: StudyPlan, suite: str) -> Job:
    options = plan.config["benchmarks"]
    solvers = ("exact", "exact-oa") if suite == "exact_speed" else ("cvar", "cvar-conic")
    loads = {f"study.benchmarks.{suite}", map_module("ntk"), map_module("conv")}
    loads |= trial_jobs.method_modules(registry.methods()["auto"])
    loads |= set(map(solver_module, solvers))
    loads |= {registry.sources()[source].module for source in options["sources"]}
    needs = [download(plan, source) for source in options["sources"] if source in plan.downloads]
    return Job("time_solvers", {"seed": plan.config["seed"], "options": options}, loads, needs)


def _tables_behind(plan: StudyPlan, notebook: str, dataset: DatasetPlan | None) -> list[Job]:
    match notebook:
        case "figure1":
            return [worst_case(dataset), labels(plan)]
        case "claims":
            return [claims(plan)]
        case "theory":
            return [theory(plan, name) for name in plan.drawn_experiments]
        case "true_worst_case":
            return [theory(plan, notebook)]
        case "guarantees":
            return [gather_measurements(plan, name) for name in ("guarantees", "refining")]
        case "adaptation":
            return [gather_measurements(plan, "adaptation")]
        case "audit":
            return [judge_audit(plan)]
        case "speed":
            return [time_solvers(plan, suite) for suite in SUITES]
    return [gather(plan), labels(plan)]


@cache
def notebook(plan: StudyPlan, name: str, dataset: DatasetPlan | None = None) -> Job:
    text, modules = notebook_code(name)
    return Job(
        "notebook", {"notebook": name}, modules, [text, *_tables_behind(plan, name, dataset)]
    )


def tidy_up(outputs: list[str]) -> Job:
    return Job("tidy_up", {"outputs": outputs})


def used_keys(plan: StudyPlan) -> list[str]:
    """Return the key of every job with keyed outputs that the study has."""
    tables = [gather(plan), *(gather_measurements(plan, name) for name in plan.measurements)]
    tables += [theory(plan, name) for name in plan.experiments]
    return sorted({job.key for table in tables for job in table.with_all_needs()})
