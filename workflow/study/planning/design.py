"""The design: every job that works on trials, and the results that those jobs make.

A job's row holds all that its script is told, with the hash of its code. Its key is a hash of that
row and of the keys of the jobs that it needs, and stands in the paths of its files. So such a file
is either right or absent.
"""

from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import cache
from typing import Any

from ..provenance.code import code_of_rule
from ..provenance.content import key_of
from ..user_code import own_files
from .plan import StudyPlan
from .results import Result

Row = dict[str, Any]
# The wildcards that name the folder of each rule's jobs. Its name ends in the job's key.
FOLDERS = {
    "embed": "{dataset}",
    "prepare": "{dataset}/{sizes}",
    "features": "{dataset}/{sizes}/{point}",
    "fit": "{dataset}/{method}/{sizes}/{point}",
    "evaluate": "{dataset}/{method}/{sizes}",
    "test": "{dataset}",
    "time_fits": "{dataset}/{sizes}",
    "measure": "{dataset}/{measurement}",
    "theory": "{experiment}/{instances}",
    "simulate": "{kind}",
    "time_solvers": "{suite}",
}
# The target that runs these rules, since the study does not.
OTHER_TARGETS = {"simulate": "audit", "time_solvers": "benchmarks"}


@dataclass(frozen=True, eq=False)
class Job:
    rule: str
    key: str
    wildcards: dict[str, str]
    row: Row
    needs: list["Job"]

    def needs_of(self, rule: str) -> list["Job"]:
        return [job for job in self.needs if job.rule == rule]

    def place_of(self, method: str) -> int:
        """Return the place of a method's first task, which is its case with nothing replaced."""
        return [task["method"] for task in self.row["tasks"]].index(method)


@dataclass
class Design:
    plan: StudyPlan
    # Each job comes after those that it needs.
    jobs: dict[str, Job] = field(default_factory=dict)
    # A computed result has its "parts": the key of a job, and a place in that job's output.
    results: list[Result] = field(default_factory=list)
    # A hash of the reference that is reused.
    reused_content: str = ""

    def __post_init__(self) -> None:
        self.code_of_rule = cache(code_of_rule)
        self._own_files = cache(own_files)

    def add(
        self,
        rule: str,
        wildcards: dict[str, str],
        row: Row,
        needs: Iterable[Job] = (),
        users_code: Iterable[str] = (),
    ) -> Job:
        """Enter a job, unless the same one is there already, and return it."""
        needs = list(dict.fromkeys(needs))
        files = {path: x for name in users_code for path, x in self._own_files(name).items()}
        row = row | {"rule": rule, "code": self.code_of_rule(rule), "own_files": files}
        key = key_of([wildcards, row, [job.key for job in needs]])
        return self.jobs.setdefault(key, Job(rule, key, wildcards, row, needs))

    def of_rule(self, rule: str, **wildcards: str) -> list[Job]:
        jobs = (job for job in self.jobs.values() if job.rule == rule)
        return [job for job in jobs if job.wildcards.items() >= wildcards.items()]

    @property
    def study_jobs(self) -> list[Job]:
        return [job for job in self.jobs.values() if job.rule not in OTHER_TARGETS]

    def jobs_of(self, results: Iterable[Result]) -> list[Job]:
        """Return the jobs whose outputs hold these results."""
        keys = (key for result in results for key, _ in result.get("parts", ()))
        return [self.jobs[key] for key in dict.fromkeys(keys)]


def with_their_needs(jobs: Iterable[Job]) -> list[Job]:
    found = list(dict.fromkeys(jobs))
    for job in found:
        found += [need for need in job.needs if need not in found]
    return found
