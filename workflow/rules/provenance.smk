# How a rule finds its planned job, and how Snakemake learns that a plain-named file is outdated.

import os
import time
from functools import cache, partial
from inspect import signature
from types import SimpleNamespace

from study.provenance.fingerprint import fingerprint
from study.provenance.job import Job
from study.provenance.records import recorded_key

PLANNED_AT = time.time()
MARKERS = f".snakemake/wanted/{key_of(on_disk(OUT))}"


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


def marker(name, is_outdated):
    """An input that makes its job run if that is outdated, through the rule `notice`.

    That rule runs if its input is newer than its output, so both files are dated here.
    """
    # Each job has its own folder: Snakemake lists a folder once, and would miss later files in it.
    wish, seen = (Path(MARKERS, name, x) for x in ("wanted", "noticed"))
    if is_outdated or not (wish.exists() and seen.exists()):
        wish.parent.mkdir(parents=True, exist_ok=True)
        seen.touch()
        os.utime(seen, (1, 1))
        # Snakemake ignores the date of a file whose content it has seen before.
        wish.write_text(str(time.time_ns()))
    if is_outdated:
        return local(str(seen))
    os.utime(wish, (0, 0))
    return ancient(local(str(seen)))


def wanted(job_of, name, folder=OUT):
    """An input function that makes a job run unless its record has the wanted key."""

    def path(wildcards):
        job = name.format(**wildcards)
        made = recorded_key(Path(record(job, folder)))
        return marker(job, is_outdated=made != planned(job_of, wildcards).key)

    return path


def always(name):
    """An input function that makes a job without outputs run whenever it is asked for."""
    return lambda wildcards: marker(name, is_outdated=True)


@cache
def notebook_job(name):
    return partial(table_jobs.notebook, name=name)


@cache
def tidy_up_job():
    return table_jobs.tidy_up(written_paths())
