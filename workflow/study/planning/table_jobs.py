"""The jobs whose outputs have plain names. Each keeps its key in a record beside them."""

from dataclasses import asdict
from functools import cache

from ..audit import KINDS
from ..benchmarks import SUITES
from ..claims.comparisons import JUDGED_METHODS
from ..config import registry
from ..config.schema import ConfigError
from ..provenance.fingerprint import map_module, notebook_code, solver_module
from ..provenance.job import Job
from ..theory import EXPERIMENTS
from . import schedule, trial_jobs
from .coverage import coverage, reuse_listing, reuse_notes, reuses_experiment
from .differences import differing_settings
from .plan import DatasetPlan, StudyPlan
from .printed import printed, roles
from .signatures import signatures


def download(plan: StudyPlan, name: str) -> Job:
    remotes = plan.downloads[name]
    checksums = {path: digest for remote in remotes for path, digest in remote.checksums.items()}
    places = {"remotes": [(type(remote).__name__, asdict(remote)) for remote in remotes]}
    return Job("download", {"checksums": checksums}, places=places)


def _reference_content(plan: StudyPlan) -> list[Job | str]:
    return [schedule.content_of(plan.config["reuse"])] if "reuse" in plan.config else []


def computed_datasets(plan: StudyPlan) -> list[str]:
    """Return the data sets that have a trial to compute, under any reading."""
    computed = filter(schedule.is_computed, plan.with_readings.values())
    return list(dict.fromkeys(dataset.dataset for dataset in computed))


def _part(plan: StudyPlan, dataset: DatasetPlan, methods: list[str], only_clean: bool) -> dict:
    """Return what ``study.summaries.collecting.joined`` needs to know of a data set."""
    reused = None
    if "reuse" in plan.config:
        trials = {method: schedule.reused(dataset, method) for method in methods}
        if only_clean:
            trials = {x: {"clean": y["clean"]} for x, y in trials.items() if "clean" in y}
        keeps_times = not computed_datasets(plan)
        reused = {"reference": plan.config["reuse"], "trials": trials, "keeps_times": keeps_times}
    names = {"dataset": dataset.dataset, "reading": dataset.reading}
    return names | {"methods": methods, "reused": reused}


@cache
def dataset_table(plan: StudyPlan, dataset: DatasetPlan) -> Job:
    tests = [job for block in dataset.blocks for job in trial_jobs.tests_of(dataset, block)]
    part = _part(plan, dataset, list(dataset.entries), only_clean=False)
    needs = [dataset.data_name, *tests, *_reference_content(plan)]
    return Job("dataset_table", {"part": part}, needs=needs)


def _require_the_papers_protocol(plan: StudyPlan, target: str) -> None:
    if not plan.protocol.judges_the_paper:
        raise ConfigError("protocol", f"the target {target} needs the protocol 'paper'")


def _needed_by(plan: StudyPlan, target: str) -> dict[DatasetPlan, list[str]]:
    """Return the methods whose clean errors a target needs, on each data set."""
    _require_the_papers_protocol(plan, target)
    datasets = list(plan.datasets.values())
    if target == "claims":
        readings = [x for dataset in datasets for x in dataset.readings.values()]
        return {x: _judged_methods(x) for x in [*datasets, *readings] if x.setting}
    if target == "figure2":
        datasets = [dataset for dataset in datasets if len(dataset.trial_counts) > 1] or datasets
    return {dataset: list(dataset.entries) for dataset in datasets}


@cache
def collect(plan: StudyPlan, target: str) -> Job:
    parts = []
    needs = _reference_content(plan)
    for dataset, methods in _needed_by(plan, target).items():
        if methods:
            evaluated = trial_jobs.clean_tests_of(dataset, methods)
            timed = trial_jobs.timings_of(dataset) if target == "figure2" else []
            counts = {"evaluated": len(evaluated), "timed": len(timed)}
            parts.append(_part(plan, dataset, methods, only_clean=True) | counts)
            needs += [dataset.data_name, *evaluated, *timed]
    params: dict = {
        "parts": parts,
        "test_rows": _test_rows(plan),
        "comparisons": _comparisons(plan),
    }
    params["printed"] = printed(plan)
    return Job("collect", params, needs=needs)


def _first_block(dataset: DatasetPlan) -> str:
    """Return the block of the first trial at the largest training size."""
    return next(x for x in dataset.blocks if 0 in dataset.numbers_in(x, dataset.largest_size))


def _is_first_trial_reused(dataset: DatasetPlan, method: str) -> bool:
    return [dataset.largest_size, 0] in schedule.reused(dataset, method).get("clean", ())


@cache
def describe(plan: StudyPlan) -> Job:
    _require_the_papers_protocol(plan, "table2")
    datasets = []
    needs = _reference_content(plan)
    for name, dataset in plan.datasets.items():
        size = dataset.largest_size
        is_reused = any(_is_first_trial_reused(dataset, method) for method in dataset.entries)
        facts = {"name": name, "size": size, "trials": dataset.trial_counts[size]}
        datasets.append(facts | {"reference": plan.config["reuse"] if is_reused else None})
        if not is_reused:
            needs += [dataset.data_name, trial_jobs.prepare(dataset, _first_block(dataset))]
    loads = {dataset.source.module for dataset in plan.datasets.values() if dataset.is_generated}
    return Job("describe", {"datasets": datasets}, loads, needs)


@cache
def worst_case(plan: StudyPlan, dataset: DatasetPlan) -> Job:
    method = dataset.pictured_solver
    assert method is not None
    params = {"method": method, "size": dataset.largest_size, "reference": None}
    if _is_first_trial_reused(dataset, method):
        params["reference"] = plan.config["reuse"]
        return Job("worst_case", params, needs=[dataset.name, *_reference_content(plan)])
    fitted = trial_jobs.evaluate(dataset, _first_block(dataset), method)
    return Job("worst_case", params, fitted.loads, [dataset.data_name, fitted])


def _comparisons(plan: StudyPlan) -> dict[str, str]:
    return {name: plan.title_of(entry) for name, entry in plan.entries.items()}


def _test_rows(plan: StudyPlan) -> dict[str, str]:
    return {name: dataset.source.test_rows for name, dataset in plan.datasets.items()}


@cache
def gather(plan: StudyPlan) -> Job:
    params = {
        "summary": plan.protocol.summary,
        "test_rows": _test_rows(plan),
        "comparisons": _comparisons(plan),
        "told_the_noise": [name for name, x in plan.entries.items() if x.method.knows_noise],
        "roles": roles(plan),
        "printed": printed(plan),
        "compared_with": plan.compared_with,
        "readings": [dataset.reading for dataset in plan.with_readings.values()],
        "differing_settings": differing_settings(plan),
    }
    needs = [dataset_table(plan, dataset) for dataset in plan.with_readings.values()]
    return Job("gather", params, [plan.protocol.summary], needs)


@cache
def labels(plan: StudyPlan) -> Job:
    params = {
        "titles": [[name, x.data.get("title", name)] for name, x in plan.datasets.items()],
        "methods": {x.name: [x.label, x.method_name] for x in plan.entries.values()},
        "endings": {
            "all": list(plan.endings.items()),
            "figure2": list(plan.endings_with_sizes.items()),
        },
        "notes": reuse_notes(plan),
    }
    return Job("labels", params)


@cache
def reused(plan: StudyPlan) -> Job:
    return Job("reused", {"rows": reuse_listing(plan)})


@cache
def gather_measurements(plan: StudyPlan, measurement: str) -> Job:
    needs: list[Job | str] = []
    for dataset in plan.datasets.values():
        size = trial_jobs.measured_size(dataset, measurement)
        blocks = [block for block in dataset.blocks if dataset.numbers_in(block, size)]
        needs += [dataset.data_name, *(trial_jobs.measure(dataset, x, measurement) for x in blocks)]
    params = {"measurement": measurement, "datasets": list(plan.datasets)}
    return Job("gather_measurements", params, needs=needs)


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
    params = {"experiment": experiment, "seed": plan.config["seed"], "reference": None}
    if reuses_experiment(plan, experiment):
        params |= {"numbers": numbers, "reference": plan.config["reuse"]}
        return Job("theory", params, needs=_reference_content(plan))
    needs = []
    if most := EXPERIMENTS[experiment].slow_repeats:
        needs = [instance(plan, experiment, str(number)) for number in numbers[:most]]
        numbers = []
    return Job("theory", params | {"numbers": numbers}, _experiment_modules(experiment), needs)


def _judged_methods(dataset: DatasetPlan) -> list[str]:
    names = {name for methods in JUDGED_METHODS.values() for name in methods}
    return [x.name for x in dataset.entries.values() if x.name in names and x.is_the_papers]


def _as_judged(dataset: DatasetPlan) -> dict:
    """Return what ``study.claims.results.Study`` needs to know of a data set."""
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
        "methods": _judged_methods(dataset),
    }


@cache
def claims(plan: StudyPlan) -> Job:
    # Where two data sets have one setting, the first is judged.
    datasets = {
        x.setting.name: _as_judged(x) for x in reversed(plan.datasets.values()) if x.setting
    }
    needs = [collect(plan, "claims"), *(theory(plan, name) for name in plan.experiments)]
    return Job("claims", {"datasets": datasets}, needs=needs)


@cache
def manifest(plan: StudyPlan) -> Job:
    irrelevant = ("data_mirror", "trials_per_job", "joined_sizes")
    params = {
        "config": {key: value for key, value in plan.config.items() if key not in irrelevant},
        "signatures": signatures(plan),
        "coverage": coverage(plan),
        "reused": reuse_listing(plan),
        "reused_experiments": [x for x in plan.experiments if reuses_experiment(plan, x)],
        "data": {name: [x.checksums, x.own_files] for name, x in plan.with_readings.items()},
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
            return [worst_case(plan, dataset), labels(plan)]
        case "claims":
            return [claims(plan), labels(plan)]
        case "figure2" | "table1":
            return [collect(plan, notebook), labels(plan)]
        case "table2":
            return [describe(plan), labels(plan)]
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
