"""Turning a config into its design."""

from collections import defaultdict
from dataclasses import replace
from pathlib import Path
from typing import Any

from ..audit import KINDS
from ..benchmarks import SUITES
from ..config.entries import Point
from ..data.catalog import SOURCES
from ..features.settings import feature_map_settings
from ..methods.catalog import METHODS
from ..provenance.content import key_of, sha256
from ..theory import EXPERIMENTS
from .cases import Case, cases, own_cases, under_reading
from .design import Design, Job, Row
from .plan import DatasetPlan, StudyPlan
from .results import Result, described, described_experiment, origin, origin_of_experiment
from .reuse import Reuse

# The training sizes that share their jobs.
Block = tuple[int, ...]
# The classifiers that the peers of ``adapt`` are tried with.
ADAPTED_CLASSIFIERS = ("forest", "logistic")
BASES = {method.starts_from for method in METHODS.values()}
# The keys of a task that say which rows it is fitted and tuned on.
ROWS = ("sample", "scaling", "flip", "form", "folds")


def design_of(config: dict[str, Any]) -> Design:
    reuse = Reuse(config)
    design = Design(StudyPlan(config), reused_content=reuse.content)
    computed: dict[Case, list[Result]] = {}
    for case in cases(design.plan):
        facts = origin(case) | {"code": design.code_of_rule("evaluate")}
        results = [result | facts for result in described(case)]
        if reuse.has_the_picture_of(case) and (reused := reuse.of(results)):
            design.results += reused
        else:
            computed[case] = [result | {"parts": []} for result in results]
            computed[case][0]["is_pictured"] = _is_pictured(case)
            design.results += computed[case]
    _add_cases(design, computed)
    for dataset in design.plan.datasets.values():
        for measurement in design.plan.measurements:
            _measure(design, dataset, measurement)
    for name in design.plan.experiments:
        _add_experiment(design, name, reuse)
    _add_audit_and_benchmarks(design)
    return design


def _is_pictured(case: Case) -> bool:
    return case.table == "errors" and case.entry.name == case.dataset.pictured_solver


def _add_cases(design: Design, results: dict[Case, list[Result]]) -> None:
    """Give the cases of one data set, method and block one job, and add what follows it.

    Methods that share their features share that job.
    Each point of a sweep has its own, so that a new value runs no other.
    """
    packs: dict[tuple, list[Case]] = defaultdict(list)
    for case in results:
        for block in dict.fromkeys(map(case.dataset.block_of, case.trials)):
            owner = case if case.is_swept else case.dataset.original.sharing(case.entry.name)
            packs[case.dataset.name, block, owner].append(case)
    fitted: dict[str, dict[Block, dict[Case, Job]]] = defaultdict(lambda: defaultdict(dict))
    for (name, block, _), pack in packs.items():
        # The order in which the config lists its methods must not change a job.
        pack.sort(key=lambda case: case.entry.name)
        job = _evaluate(design, pack, block)
        for place, case in enumerate(pack):
            # Flipped labels count only at the largest size; see ``_task``.
            if not case.flip or case.dataset.largest_size in block:
                results[case][0]["parts"].append([job.key, place])
            if case.table == "errors":
                fitted[name][block][case] = job
    for name, blocks in fitted.items():
        dataset = design.plan.datasets[name]
        _test(design, dataset, blocks[dataset.block_of(dataset.largest_size)], results)
        for block, jobs in blocks.items():
            _time_fits(design, dataset, block, jobs)


def _names(dataset: DatasetPlan, block: Block, **others: str) -> dict[str, str]:
    sizes = "-".join(map(str, sorted({min(block), max(block)})))
    return {"dataset": dataset.name, "sizes": f"n{sizes}", **others}


def _embed(design: Design, dataset: DatasetPlan) -> Job:
    images = dataset.config["images"]
    with_changes = dataset.protocol.has_photographs
    weights = [path for path in sorted(Path(images["backbone"]).glob("*")) if path.is_file()]
    row = {
        "seed": dataset.config["seed"],
        "dataset": dataset.name,
        "source": dataset.source.module,
        "spec": {x: y for x, y in dataset.spec.items() if with_changes or x != "test_size"},
        "files": dataset.files,
        "backbone": images["backbone"],
        # A backbone may be a local folder, which counts by its content as data does.
        "weights": list(map(sha256, weights)),
        "with_changes": with_changes,
        "pool": images["pool"] if with_changes else None,
    }
    return design.add("embed", {"dataset": dataset.name}, row)


def prepare(design: Design, dataset: DatasetPlan, block: Block) -> Job:
    counts = {size: count for size, count in dataset.trial_counts.items() if size in block}
    row = {
        "seed": dataset.config["seed"],
        "dataset": dataset.name,
        "sampling": dataset.protocol.sampling,
        "source": "study.data._embedded" if dataset.is_embedded else dataset.source.module,
        "spec": dataset.spec,
        "files": dataset.files,
        "is_fresh": dataset.source.test_rows == "fresh",
        "is_generated": dataset.is_generated,
        "trials": list(map(list, counts.items())),
        **dataset.protocol_settings(dataset.protocol.sampling_keys),
    }
    needs = [_embed(design, dataset)] if dataset.is_embedded else []
    return design.add("prepare", _names(dataset, tuple(counts)), row, needs, dataset.users_code)


def _task(design: Design, case: Case, block: Block) -> Row:
    """Return what a job must know of a case, in the form of ``study.tuning.tasks.Task``.

    Labels are flipped at the largest size of every block, and detectors are saved there. A job
    thus stays as it is when a larger size is added.
    """
    dataset = case.dataset
    trials = [[size, count] for size, count in sorted(case.trials.items()) if size in block]
    return {
        "sample": prepare(design, dataset, block).key,
        "scaling": dataset.data["scaling"] if dataset.protocol.judges_the_paper else None,
        "method": case.entry.name,
        "flip": case.flip,
        "trials": trials[-1:] if case.flip else trials,
        **case.entry.settings,
    }


def _samples(design: Design, tasks: list[Row]) -> list[Job]:
    return [design.jobs[task["sample"]] for task in tasks]


def _point_name(point: Point, *settings: str) -> str:
    """Return a name such as ``epsilon-0.01+0.05_radius-0.1``. A value may be a pair."""
    values = {x: point[x] if isinstance(point[x], list) else [point[x]] for x in settings}
    return "_".join(f"{name}-{'+'.join(map(str, pair))}" for name, pair in values.items())


def _features(design: Design, dataset: DatasetPlan, method: str, block: Block) -> dict[str, Job]:
    """Return a job for each ε.

    It covers every reading, whether this solver runs under it or not, so that all solvers share it.
    """
    sharing = list(own_cases(dataset, dataset.entry(method)))
    sharing += [under_reading(name, x, x.entry(method)) for name, x in dataset.readings.items()]
    by_epsilon: dict[str, dict[str, Row]] = defaultdict(dict)
    for case in (case for case in sharing if set(case.trials) & set(block)):
        task = _task(design, case, block)
        for point in case.entry.points:
            row = {name: task[name] for name in ROWS}
            row["feature_map"] = feature_map_settings(case.entry.options | point)
            tasks = by_epsilon[_point_name(point, "epsilon")]
            known = tasks.setdefault(key_of(row), row | {"trials": []})
            # Of two counts for one size, the larger comes last, and stays.
            counts = dict(sorted([*known["trials"], *task["trials"]]))
            known["trials"] = list(map(list, counts.items()))
    return {
        name: design.add(
            "features",
            _names(dataset, block, point=name),
            {"tasks": list(tasks.values())},
            _samples(design, list(tasks.values())),
        )
        for name, tasks in by_epsilon.items()
    }


def _fits(design: Design, pack: list[Case], tasks: list[Row], block: Block) -> list[Job]:
    """Return a job for each point of the paper's grid."""
    dataset, entry = design.plan.datasets[pack[0].dataset.name], pack[0].entry
    features = _features(design, dataset, entry.name, block)
    jobs = []
    for name, point in {_point_name(x, "epsilon", "radius"): x for x in entry.points}.items():
        at_the_point = [
            {key: task[key] for key in (*ROWS, "method", "trials", "estimator")}
            | {"points": [x for x in task["points"] if _point_name(x, "epsilon", "radius") == name]}
            for task in tasks
        ]
        needs = [*_samples(design, tasks), features[_point_name(point, "epsilon")]]
        names = _names(dataset, block, method=entry.name, point=name)
        jobs.append(design.add("fit", names, {"tasks": at_the_point}, needs, entry.users_code))
    return jobs


def _saved_trials(case: Case) -> int:
    """Return in how many trials the detector is saved. With any further test, it is for all."""
    dataset = case.dataset
    if case.table != "errors" or not dataset.protocol.conditions:
        return 0
    if not case.conditions:
        # Figure 1 may need the first trial's detector, though not of images, which takes megabytes.
        return int("image_shape" not in dataset.data)
    limits = [dataset.tested_trials(x, case.entry) for x in dataset.conditions_of(case.entry)]
    return max(limit or max(case.trials.values()) for limit in limits)


def _evaluate(design: Design, pack: list[Case], block: Block) -> Job:
    dataset, entry = pack[0].dataset, pack[0].entry
    tasks = {x: _task(design, x, block) | {"saved_trials": _saved_trials(x)} for x in pack}
    needs = _samples(design, list(tasks.values()))
    methods = list(dict.fromkeys(case.entry.name for case in pack))
    for method in methods if entry.is_on_the_papers_grid and not pack[0].is_swept else ():
        own = [case for case in pack if case.entry.name == method]
        needs += _fits(design, own, [tasks[case] for case in own], block)
    if base := entry.method.starts_from:
        bases = [replace(case, entry=case.dataset.entry(base)) for case in pack]
        needs.append(_evaluate(design, bases, block))
        tasks = {case: task | {"base": base} for case, task in tasks.items()}
    row = {
        "tasks": list(tasks.values()),
        "sampling": dataset.protocol.sampling,
        "protocol": dataset.protocol_settings(dataset.protocol.testing_keys),
        "is_a_base": entry.name in BASES,
    }
    names = _names(dataset, block, method="+".join(methods))
    return design.add("evaluate", names, row, needs, entry.users_code)


def _test(
    design: Design, dataset: DatasetPlan, jobs: dict[Case, Job], results: dict[Case, list[Result]]
) -> None:
    """Test all the saved detectors of a data set in one job, where they share their features."""
    size = dataset.largest_size
    tasks: list[Row] = []
    tested = []
    needs = list(dict.fromkeys(job for case, job in jobs.items() if case.conditions))
    for case, job in jobs.items():
        for result in results[case][1:]:
            task = _task(design, case, dataset.block_of(size))
            trials = [[size, result["trials"][str(size)]]]
            tasks.append(
                {name: task[name] for name in (*ROWS, "method")}
                | {"condition": result["table"], "trials": trials, "models": needs.index(job)}
            )
            tested.append(result)
    if not tasks:
        return
    conditions = {task["condition"]: dataset.condition(task["condition"]) for task in tasks}
    measures = dataset.config["measures"].values()
    users_code = [section["function"] for section in measures]
    users_code += [name for case in jobs for name in case.entry.users_code]
    row = {"tasks": tasks, "conditions": conditions}
    needs += _samples(design, tasks)
    job = design.add("test", {"dataset": dataset.name}, row, needs, users_code)
    for place, result in enumerate(tested):
        result["parts"].append([job.key, place])


def _time_fits(design: Design, dataset: DatasetPlan, block: Block, jobs: dict[Case, Job]) -> None:
    most = dataset.data.get("timed_trials", 0) if dataset.protocol.judges_the_paper else 0
    # A method that amends another's model has no whole fit of its own.
    timed = [case for case in jobs if not case.entry.method.starts_from]
    if not most or not timed:
        return
    tasks = [_task(design, case, block) for case in timed]
    needs = list(dict.fromkeys(jobs[case] for case in timed))
    for case, task in zip(timed, tasks, strict=True):
        task["trials"] = [[size, min(count, most)] for size, count in task["trials"]]
        task["evaluated"] = [needs.index(jobs[case]), jobs[case].place_of(case.entry.name)]
    needs += _samples(design, tasks)
    users_code = [name for case in timed for name in case.entry.users_code]
    design.add("time_fits", _names(dataset, block), {"tasks": tasks}, needs, users_code)


def _measure(design: Design, dataset: DatasetPlan, measurement: str) -> None:
    section = dataset.config[dataset.protocol.section]
    size = section[dataset.protocol.measurements[measurement]]["per_class"]
    options = {}
    if measurement == "adaptation":
        options = dataset.protocol_settings(dataset.protocol.testing_keys)
        options["classifiers"] = {x: dataset.entry(x).settings for x in ADAPTED_CLASSIFIERS}
    elif measurement == "guarantees":
        options["alphas"] = section["guarantees"]["alphas"]
    row = {"trials": [[size, dataset.trial_counts[size]]], "options": options}
    names = {"dataset": dataset.name, "measurement": measurement}
    design.add("measure", names, row, [prepare(design, dataset, dataset.block_of(size))])


def _add_experiment(design: Design, name: str, reuse: Reuse) -> None:
    result = described_experiment(design.plan, name)
    result |= origin_of_experiment(name)
    result["code"] = design.code_of_rule("theory")
    if reused := reuse.of([result]):
        design.results += reused
        return
    numbers = list(range(result["trials"]["0"]))
    parts = []
    for some in [[x] for x in numbers] if EXPERIMENTS[name].slow_repeats else [numbers]:
        names = {"experiment": name, "instances": f"{some[0]}-{some[-1]}"}
        row = {"experiment": name, "seed": design.plan.config["seed"], "numbers": some}
        parts.append([design.add("theory", names, row).key, 0])
    design.results.append(result | {"parts": parts})


def _add_audit_and_benchmarks(design: Design) -> None:
    config = design.plan.config
    for kind in KINDS:
        row = {"dataset": kind, "seed": config["seed"], **config["audit"]}
        design.add("simulate", {"kind": kind}, row)
    sources = {name: SOURCES[name].remotes for name in config["benchmarks"]["sources"]}
    checksums = [remote.checksums for remotes in sources.values() for remote in remotes]
    for suite in SUITES:
        row = {"seed": config["seed"], **config["benchmarks"], "checksums": checksums}
        design.add("time_solvers", {"suite": suite}, row)
