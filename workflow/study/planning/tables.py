"""The params of the rules that join results into tables, and the design as a table itself."""

import csv
import io
from collections.abc import Iterable
from typing import Any

from ..claims.comparisons import JUDGED_METHODS
from ..provenance.code import code_of_tables
from ..provenance.content import key_of
from .design import FOLDERS, OTHER_TARGETS, Design, Job, with_their_needs
from .differences import differing_settings
from .jobs import prepare
from .plan import DatasetPlan, StudyPlan
from .printed import printed, roles
from .resources import minutes_of
from .results import Result

DESIGN_COLUMNS = ["target", "rule", "dataset", "method", "sizes", "point", "cases", "trials"]
DESIGN_COLUMNS += ["grid_points", "minutes", "key", "needs", "folder"]


def design_csv(design: Design) -> str:
    """Return a line for each job, and a last one for the tables and figures that follow them.

    That last key changes with anything that a table or a figure depends on.
    """
    text = io.StringIO()
    writer = csv.DictWriter(text, DESIGN_COLUMNS, extrasaction="ignore", lineterminator="\n")
    writer.writeheader()
    for job in design.jobs.values():
        tasks = job.row.get("tasks", [])
        line = {
            "target": OTHER_TARGETS.get(job.rule, "all"),
            "rule": job.rule,
            "cases": len(tasks) or None,
            "trials": sum(n for x in tasks or [job.row] for _, n in x.get("trials", ())) or None,
            "grid_points": max((len(task.get("points", ())) for task in tasks), default=0) or None,
            "minutes": minutes_of(job),
            "key": job.key,
            "needs": " ".join(need.key for need in job.needs),
            "folder": f"work/{job.rule}/{FOLDERS[job.rule].format(**job.wildcards)}.{job.key}",
        }
        writer.writerow(line | job.wildcards)
    key = key_of([recorded_config(design.plan), code_of_tables(), design.reused_content])
    writer.writerow({"target": "all", "rule": "tables", "key": key})
    return text.getvalue()


def recorded_config(plan: StudyPlan) -> dict[str, Any]:
    """Return the config without the keys that change no result."""
    return {x: y for x, y in plan.config.items() if x not in ("data_mirror", "joined_sizes")}


def results_in(design: Design, *tables: str, **labels: str) -> list[Result]:
    found = (result for result in design.results if result["table"] in tables)
    return [result for result in found if result["labels"].items() >= labels.items()]


def needed_by(design: Design, target: str) -> list[Result]:
    """Return the results that Figure 2 needs, or the claims."""
    datasets = design.plan.datasets
    if target == "figure2":
        names = [name for name, x in datasets.items() if len(x.trial_counts) > 1] or datasets
        return [x for x in results_in(design, "errors") if x["labels"]["dataset"] in names]
    judged = {name: _judged_methods(x) if x.setting else [] for name, x in datasets.items()}
    results = results_in(design, "errors", "readings")
    return [x for x in results if x["labels"]["method"] in judged[x["labels"]["dataset"]]]


def to_join(design: Design, results: list[Result]) -> list[Result]:
    """Return what ``study.summaries.joining`` needs to know of these results.

    Times from two machines are never compared, so reused rows keep theirs only if all are reused.
    """
    files = {job.key: number for number, job in enumerate(design.jobs_of(results))}
    keeps_times = not design.of_rule("evaluate")
    return [
        {"table": x["table"], "labels": x["labels"]}
        | {"parts": [[files[key], place] for key, place in x.get("parts", ())]}
        | {"reused_from": x.get("reused_from"), "keeps_times": keeps_times}
        | {"is_marked": "reuse" in design.plan.config}
        for x in results
    ]


def timings_of(design: Design, results: Iterable[Result]) -> list[Job]:
    datasets = {result["labels"]["dataset"] for result in results}
    return [job for job in design.of_rule("time_fits") if job.wildcards["dataset"] in datasets]


def summarising(plan: StudyPlan) -> dict[str, Any]:
    """Return what the modules in ``study.summaries`` need to know of the study."""
    return {
        "summary": plan.protocol.summary,
        "test_rows": {
            name: dataset.source.test_rows for name, dataset in plan.all_datasets.items()
        },
        "comparisons": {name: plan.title_of(entry) for name, entry in plan.all_entries.items()},
        "told_the_noise": [name for name, x in plan.entries.items() if x.method.knows_noise],
        "roles": roles(plan),
        "printed": printed(plan),
        "compared_with": plan.compared_with,
        "differing_settings": differing_settings(plan),
    }


def labels(design: Design) -> dict[str, Any]:
    plan = design.plan
    return {
        "titles": {name: x.data.get("title", name) for name, x in plan.datasets.items()},
        "methods": {x.name: [x.label, x.method_name] for x in plan.all_entries.values()},
        "swept_titles": {name: x.data.get("title", name) for name, x in plan.all_datasets.items()},
        "endings": {"all": plan.endings, "figure2": plan.endings_with_sizes},
        "notes": _reuse_notes(design),
    }


def reuse_listing(design: Design) -> list[dict[str, Any]]:
    """Return a row for each data set, reading and method whose errors are reused."""
    return [
        {
            "dataset": ".".join(filter(None, map(x["labels"].get, ("dataset", "reading")))),
            "method": x["labels"]["method"],
            "reference": x["reused_from"],
            "trials": sum(x["trials"].values()),
            "code_changed": x["code_changed"],
        }
        for x in results_in(design, "errors", "readings")
        if "reused_from" in x
    ]


def _reuse_notes(design: Design) -> list[str]:
    """Return what each table says of the reused rows."""
    rows = reuse_listing(design)
    if not rows:
        return []
    methods = ", ".join(dict.fromkeys(row["method"] for row in rows))
    references = dict.fromkeys(repr(row["reference"]) for row in rows)
    source = f"the committed results {' and '.join(references)}"
    notes = [f"Rows of {methods} are reused from {source}; reused.csv says on which data sets."]
    if any(row["code_changed"] for row in rows):
        notes.append("The study's code has been edited since those rows were made.")
    return notes


def _reference_with(design: Design, dataset: str) -> str | None:
    reused = (x.get("reused_from") for x in results_in(design, "errors", dataset=dataset))
    return next(filter(None, reused), None)


def first_trial(design: Design, dataset: DatasetPlan) -> Job | None:
    """Return the job that draws the first trial at the largest size, unless that is reused."""
    if _reference_with(design, dataset.name):
        return None
    return prepare(design, dataset, dataset.block_of(dataset.largest_size))


def sizes(design: Design) -> list[dict[str, Any]]:
    """Return each data set's largest size and its trials, and any reference that has its rows."""
    return [
        {"dataset": name, "size": x.largest_size, "trials": x.trial_counts[x.largest_size]}
        | {"reference": _reference_with(design, name), "scaling": x.data["scaling"]}
        for name, x in design.plan.datasets.items()
    ]


def pictured(design: Design, dataset: DatasetPlan) -> list[Job]:
    """Return the one job that saves the detector of Figure 1, or none if the figure is reused."""
    assert dataset.pictured_solver
    results = results_in(design, "errors", dataset=dataset.name, method=dataset.pictured_solver)
    jobs = design.jobs_of(results)
    return [x for x in jobs if x.row["tasks"][0]["trials"][-1][0] == dataset.largest_size]


def _judged_methods(dataset: DatasetPlan) -> list[str]:
    names = {name for methods in JUDGED_METHODS.values() for name in methods}
    return [x.name for x in dataset.entries.values() if x.name in names and x.is_the_papers]


def as_judged(plan: StudyPlan) -> dict[str, Any]:
    """Return what ``study.claims.results.Study`` needs to know, by the name of each setting."""
    # Where two data sets have one setting, the first is judged.
    return {
        dataset.setting.name: {
            "name": dataset.name,
            "test_rows": dataset.source.test_rows,
            "error": dataset.data["error"],
            "readings": {
                name: {
                    "title": reading.data["title"],
                    "error": reading.data["error"],
                    "has_other_rows": not reading.has_the_rows_of(dataset),
                    "has_other_sizes": reading.trial_counts.keys() != dataset.trial_counts.keys(),
                }
                for name, reading in dataset.readings.items()
            },
            "methods": _judged_methods(dataset),
        }
        for dataset in reversed(plan.datasets.values())
        if dataset.setting
    }


def for_the_manifest(design: Design) -> list[Result]:
    """Return the results, each with the keys of all the jobs behind it."""
    return [
        {name: value for name, value in result.items() if name != "parts"}
        | {"jobs": [job.key for job in with_their_needs(design.jobs_of([result]))]}
        for result in design.results
    ]


def for_the_cost(design: Design, notebooks: list[str]) -> list[dict[str, Any]]:
    """Return the study's jobs and then its notebooks, as ``study.provenance.cost`` takes them."""
    jobs = [
        {"key": job.key, "rule": job.rule, "needs": [x.key for x in job.needs], **job.wildcards}
        for job in design.study_jobs
    ]
    keys = [job["key"] for job in jobs]
    return jobs + [{"key": name, "rule": "notebook", "needs": keys} for name in notebooks]
