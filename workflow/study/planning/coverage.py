"""What a study's rows cover, as its manifest records it for `verify` and for `reuse`."""

import json
from functools import cache
from typing import Any

from ..committed import REFERENCES
from ..config.loading import load_config
from ..config.schema import ConfigError
from ..provenance.fingerprint import fingerprint, reached
from . import schedule, trial_jobs
from .extent import extent, kind_signatures
from .plan import DatasetPlan, StudyPlan
from .signatures import signatures

Config = dict[str, Any]


def code_of(dataset: DatasetPlan, method: str) -> str:
    """Return a hash of the code that draws a method's trials, and tunes and tests it."""
    modules = trial_jobs.modules_of(dataset, dataset.entries[method])
    modules |= {dataset.protocol.sampling, dataset.source.module}
    modules |= {f"study.testing.{name}" for name in dataset.protocol.conditions}
    scripts = (f"scripts.{name}" for name in ("prepare", "features", "fit", "evaluate", "test"))
    return fingerprint(reached(*scripts, *sorted(modules)))


def coverage(plan: StudyPlan) -> Config:
    return {
        name: {
            "data": dataset.data_name,
            "kinds": kind_signatures(dataset),
            "pictured": dataset.pictured,
            "methods": {
                method: {"trials": extent(dataset, entry), "code": code_of(dataset, method)}
                for method, entry in dataset.entries.items()
            },
        }
        for name, dataset in plan.with_readings.items()
    }


@cache
def reuse_listing(plan: StudyPlan) -> list[Config]:
    """Return a row for each data set and method that has reused trials."""
    rows = []
    for name, dataset in plan.with_readings.items():
        for method in dataset.entries:
            record = schedule.recorded(dataset, method)
            if record and (trials := schedule.reused(dataset, method)):
                rows.append(
                    {
                        "dataset": name,
                        "method": method,
                        "reference": plan.config["reuse"],
                        "trials": len(trials.get("clean", ())),
                        "code_changed": record["code"] != code_of(dataset, method),
                    }
                )
    return rows


def reuses_experiment(plan: StudyPlan, name: str) -> bool:
    """Return whether the reused reference has all the wanted instances of an experiment."""
    reference = plan.config.get("reuse")
    if not reference or not (REFERENCES / reference / f"theory/{name}.csv").is_file():
        return False
    theirs = schedule.manifest_of(reference)["config"]
    has_enough = theirs["theory"]["repeats"] >= plan.config["theory"]["repeats"]
    return has_enough and theirs["seed"] == plan.config["seed"]


def reuse_notes(plan: StudyPlan) -> list[str]:
    """Return what each table says of the reused rows."""
    rows = reuse_listing(plan)
    if not rows:
        return []
    methods = ", ".join(dict.fromkeys(row["method"] for row in rows))
    source = f"the committed results {plan.config['reuse']!r}"
    notes = [f"Rows of {methods} are reused from {source}; reused.csv says on which data sets."]
    if changed := dict.fromkeys(row["method"] for row in rows if row["code_changed"]):
        notes.append(f"The code behind these has changed since: {', '.join(changed)}.")
    return notes


def references_for(study: str) -> dict[str, Config]:
    """Return the manifest of the study's own reference or, if it has none, of every reference."""
    names = [path.parent.name for path in sorted(REFERENCES.glob("*/manifest.json"))]
    return {
        name: _in_todays_form(json.loads((REFERENCES / name / "manifest.json").read_text()))
        for name in ([study] if study in names else names)
    }


def _in_todays_form(manifest: Config) -> Config:
    """Releases up to 0.4.0 hashed settings in another form, so theirs follow from their config."""
    recorded = manifest["signatures"]
    if "coverage" in manifest:
        return {"signatures": recorded, "coverage": manifest["coverage"]}
    try:
        plan = StudyPlan(load_config(manifest["config"]))
    except ConfigError:
        return {"signatures": recorded, "coverage": {}}
    current = signatures(plan)
    # What follows the dash is of the content of local files.
    translated = {
        dataset: {x: current[dataset][x] + "".join(y.partition("-")[1:]) for x, y in codes.items()}
        for dataset, codes in recorded.items()
    }
    return {"signatures": translated, "coverage": coverage(plan)}
