"""The jobs whose outputs have plain names. Each keeps its key in a record beside them."""

from dataclasses import asdict
from functools import cache

from ..audit import KINDS
from ..benchmarks import SUITES
from ..config import registry
from ..provenance.fingerprint import map_module, notebook_code, solver_module
from ..provenance.job import Job
from ..theory import EXPERIMENTS
from . import trial_jobs
from .plan import DatasetPlan, StudyPlan, without_places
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
    }
    needs = [dataset_table(dataset) for dataset in plan.datasets.values()]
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


@cache
def theory(plan: StudyPlan, experiment: str) -> Job:
    loads = {f"study.theory.{EXPERIMENTS[experiment]}"}
    if EXPERIMENTS[experiment] == "optima":
        loads |= {map_module("gaussian"), *map(solver_module, ("exact", "cvar", "hinge"))}
    repeats = plan.config["theory"]["repeats"]
    params = {"experiment": experiment, "seed": plan.config["seed"], "repeats": repeats}
    return Job("theory", params, loads)


@cache
def claims(plan: StudyPlan) -> Job:
    specs = [[name, without_places(dataset.spec)] for name, dataset in plan.datasets.items()]
    experiments = EXPERIMENTS if plan.config["theory"]["enabled"] else ()
    needs = [gather(plan), *(theory(plan, name) for name in experiments)]
    return Job("claims", {"specs": specs, "test_rows": _test_rows(plan)}, needs=needs)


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
            return [theory(plan, name) for name in EXPERIMENTS]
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
    """Return the key of every job on trials that the study has."""
    tables = [gather(plan), *(gather_measurements(plan, name) for name in plan.measurements)]
    return sorted({job.key for table in tables for job in table.with_all_needs()})
