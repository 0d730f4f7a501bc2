# How a rule finds its planned job, and how Snakemake learns that a plain-named file is outdated.

import time
from functools import cache, partial
from inspect import signature
from types import SimpleNamespace

from study.provenance.fingerprint import fingerprint
from study.provenance.job import Job
from study.provenance.records import recorded_key

PLANNED_AT = time.time()


@cache
def parameters_of(job_of):
    return signature(job_of).parameters


def planned(job_of, wildcards):
    """Call a function of study.planning with the wildcards that it names."""
    known = {"plan": PLAN, **wildcards}
    if "dataset" in known:
        known["dataset"] = PLAN[wildcards.dataset]
    try:
        job = job_of(**{name: known[name] for name in parameters_of(job_of) if name in known})
    except ConfigError as error:
        raise WorkflowError(str(error)) from None
    if wildcards.get("key", wildcards.get("sample", job.key)) != job.key:
        raise WorkflowError("This file is of other settings or code than the present ones.")
    return job


def setting(job_of, name):
    """A param, as the plan has it. The job's key is taken of these same values."""

    def value(wildcards):
        job = planned(job_of, wildcards)
        return (job.params | job.places)[name]

    return value


def provenance(job_of):
    """The param with which a script checks that it ran the planned code, and records its key."""

    def value(wildcards):
        job = planned(job_of, wildcards)
        # Snakemake does not compare a param of this type, which leaves that to the key.
        return SimpleNamespace(
            script=job.script,
            key=job.key,
            needs=[need.key for need in job.needs if isinstance(need, Job)],
            modules=sorted(job.modules),
            code=fingerprint(job.modules),
            planned_at=PLANNED_AT,
        )

    return value


def record(name, folder=OUT):
    """The output in which a job with plain-named outputs keeps its key."""
    return local(on_disk(f"{folder}/provenance/{name}.json"))


def wanted(job_of, name, folder=OUT):
    """An input that is newer than the job's outputs unless their record has the wanted key."""

    def marker(wildcards):
        key = planned(job_of, wildcards).key
        made = Path(record(name.format(**wildcards), folder))
        path = Path(".snakemake", "wanted", key_of(str(made)))
        is_current = recorded_key(made) == key
        if not is_current or not path.exists():
            path.parent.mkdir(parents=True, exist_ok=True)
            # Snakemake ignores the date of a file whose content it has seen before.
            path.write_text(f"{made} {key} {time.time_ns()}")
        return ancient(local(str(path))) if is_current else local(str(path))

    return marker


@cache
def notebook_job(name):
    return partial(table_jobs.notebook, name=name)


@cache
def tidy_up_job():
    return table_jobs.tidy_up(written_paths())
