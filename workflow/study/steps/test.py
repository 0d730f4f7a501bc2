"""Testing saved detectors under one further condition, such as drift."""

from functools import cache
from importlib import import_module

from sinkhorn_detector.features.caching import using_cache

from ..cache import ActivationCache
from ..job import Job
from ..saved_models import read_models
from ..store import write_json
from ..trials import HeldOutRows, read_trials


def run(job: Job) -> None:
    module = job.settings["condition"]
    table = module.rpartition(".")[2]
    held_out = HeldOutRows(job.inputs["test"])
    results = []
    for trial in read_trials(job.inputs["train"]):
        if trial.facts["trial"] not in job.settings["numbers"]:
            continue
        whole = cache(trial.whole)
        with using_cache(ActivationCache()):
            for method, (model, form) in read_models(job.inputs["models"], trial).items():
                training = whole(*form)
                clean = held_out.of(trial)[0]
                found = import_module(module).measure(
                    model.decision,
                    training,
                    training.prepare(clean.rows),
                    clean.labels,
                    job.settings["options"],
                    trial.random(table),
                )
                names = {"key": trial.key, "method": method, "trial": trial.facts["trial"]}
                results += [names | row for row in found]
    write_json(job.outputs["results"], {table: results})
