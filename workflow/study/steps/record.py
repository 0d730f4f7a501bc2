"""Keeping the tables of the audit or the benchmarks as a reference, and renewing the manual.

Neither is a study with test errors, so ``verify`` has nothing of theirs to compare.
"""

import shutil
from pathlib import Path

from ..job import Job
from ..machine import machine, versions
from ..reference import emptied_reference, manual
from ..store import write_json


def run(job: Job) -> None:
    name = job.settings["name"]
    target = emptied_reference(name)
    for table in map(Path, job.inputs["tables"]):
        shutil.copyfile(table, target / table.name)
    setup = {"config": job.settings["config"], "versions": versions(), "hardware": machine()}
    write_json(str(target / "setup.json"), setup, indent=1)
    manual.renew(name, [Path(job.inputs["figure"])])
