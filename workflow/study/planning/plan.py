"""Which jobs a checked config asks for."""

import json
import math
from functools import cached_property
from pathlib import Path
from typing import Any

from ..comparisons import AS_PRINTED, TUNED_ALIKE
from ..remotes import Remote
from . import blocks, grids, registry
from .blocks import TrialKey
from .files import parts_of
from .protocols import NOT_FOR_SAMPLING, PROTOCOLS

Config = dict[str, Any]
# Each is a module in ``study.conditions``, and a section of the config.
CONDITIONS = ("drift", "ball")


class StudyPlan:
    """The data sets of a study. ``work`` is the folder in which earlier runs left their results."""

    def __init__(self, config: Config, work: Path) -> None:
        self.config = config
        self.protocol = PROTOCOLS[config["protocol"]]
        self.datasets = {
            name: DatasetPlan(config, name, work / name) for name in config["datasets"]
        }

    def __getitem__(self, dataset: str) -> "DatasetPlan":
        return self.datasets[dataset]

    @property
    def comparisons(self) -> list[str]:
        """The comparisons that the study has methods for."""
        datasets = self.datasets.values()
        return sorted({data.comparison(method) for data in datasets for method in data.methods})

    def downloads(self) -> dict[str, list[Remote]]:
        """Return the files of each download job, by the job's name."""
        jobs = {name: list(source.declared.remotes) for name, source in registry.sources().items()}
        jobs |= {dataset.download_name: dataset.remotes for dataset in self.datasets.values()}
        return {name: remotes for name, remotes in jobs.items() if remotes}


class DatasetPlan:
    """The trials, methods and grids of one data set."""

    def __init__(self, config: Config, name: str, work: Path) -> None:
        self.config = config
        self.name = name
        self.data = config["data"][name]
        self.protocol = PROTOCOLS[config["protocol"]]
        self.source = registry.sources()[self.data["source"]]
        self.methods = [x for x in config["methods"] if x not in self.data["skip_methods"]]
        self.axes = {method: grids.axes_of(config, name, method) for method in self.methods}
        self.points = {method: grids.points_of(axes) for method, axes in self.axes.items()}
        self.trial_counts = self.protocol.trials(config, self.data)
        self.largest_size = max(self.trial_counts)
        self._work = work
        self._jobs: dict[str, dict[str, set[str]]] = {}

    @cached_property
    def parts(self) -> list[str | Remote]:
        return parts_of(self.name, self.data)

    @property
    def remotes(self) -> list[Remote]:
        return [part for part in self.parts if not isinstance(part, str)]

    @property
    def download_name(self) -> str:
        source = self.data["source"]
        return source if self.source.declared.remotes else f"{source}_{self.name}"

    @property
    def is_embedded(self) -> bool:
        """Whether its rows are the embeddings of images, which a job of their own computes."""
        usable = [x for x in self.protocol.source_functions if x in self.source.functions]
        return usable[0] == "images"

    @property
    def spec(self) -> Config:
        """The keys of the data set that its samples depend on."""
        return {key: value for key, value in self.data.items() if key not in NOT_FOR_SAMPLING}

    @property
    def conditions(self) -> list[str]:
        """The further conditions under which the saved detectors are tested."""
        if not self.protocol.keeps_models:
            return []
        return [name for name in CONDITIONS if self.config[name]["enabled"]]

    def tested_trials(self, condition: str) -> int:
        """Return how many trials at the largest size are tested under this condition."""
        count = self.trial_counts[self.largest_size]
        return min(count, self.data.get("drift_trials", count)) if condition == "drift" else count

    def comparison(self, method: str) -> str:
        """Return the comparison that a method belongs to.

        A method with a grid is tuned on a half split, as in the paper.
        """
        return AS_PRINTED if self.axes[method] else TUNED_ALIKE

    def runs(self, method: str, trial: TrialKey) -> bool:
        """Return whether a method runs on a trial.

        Tuning alike is costly, so it skips flipped labels, and may be kept to a few sizes.
        """
        if not registry.methods()[method].declared.tuned_alike:
            return True
        sizes = self.data.get("tuned_sizes", self.trial_counts)
        return not trial.flip and (trial.size in sizes or trial.size == self.largest_size)

    @property
    def solvers(self) -> list[str]:
        return [name for name in self.methods if registry.methods()[name].declared.solver]

    @property
    def pictured_solver(self) -> str | None:
        """The solver whose worst-case distributions are drawn, if the data set gets that figure."""
        is_drawn = self.protocol.keeps_models and self.data["source"] in ("moons", "table")
        if not is_drawn or not self.solvers:
            return None
        return "exact" if "exact" in self.solvers else self.solvers[0]

    @cached_property
    def feature_sets(self) -> dict[str, grids.Point]:
        """The distinct settings of the clouds' features on the solvers' grid, by their names."""
        points = [point for solver in self.solvers for point in self.points[solver].values()]
        return {grids.point_name(x): x for x in map(grids.features_of, points)}

    @cached_property
    def trials(self) -> set[TrialKey]:
        counts = self.trial_counts
        trials = {TrialKey(size, number) for size in counts for number in range(counts[size])}
        if "drift" in self.conditions and (flip := self.config["drift"]["flip"]):
            numbers = range(self.tested_trials("drift"))
            trials |= {TrialKey(self.largest_size, number, flip) for number in numbers}
        return trials

    @cached_property
    def blocks(self) -> dict[str, set[TrialKey]]:
        """The blocks that hold the wanted trials, with the trials to take from each."""
        existing = [path.parent.name for path in self._work.glob("*/origin.json")]
        reusable = filter(self._is_reusable, existing)
        return blocks.divide(self.trials, reusable, self.config["trials_per_job"])

    def blocks_with_size(self, size: int, count: float = math.inf) -> list[str]:
        """Return the blocks that give any of the first so many unflipped trials of this size."""
        return [
            name
            for name, trials in self.blocks.items()
            if any(x.size == size and x.number < count and not x.flip for x in trials)
        ]

    def _is_reusable(self, block: str) -> bool:
        """Return whether to keep a block.

        One that also holds unwanted trials is kept only while it is current.
        """
        trials = blocks.trials_of(block)
        if self.trials.issuperset(trials):
            return True
        # Detectors are kept only at a block's largest size.
        if self.protocol.keeps_models and max(trials).size > self.largest_size:
            return False
        record = self._work / block / "origin.json"
        local_files = [Path(part) for part in self.parts if isinstance(part, str)]
        if any(x.exists() and x.stat().st_mtime > record.stat().st_mtime for x in local_files):
            return False
        return json.loads(record.read_text()) == {"seed": self.config["seed"], "spec": self.spec}

    def jobs(self, block: str) -> dict[str, set[str]]:
        """Return the block's evaluation jobs, with the methods to take from each.

        A job's name lists its methods. Like blocks, jobs of an earlier run are kept as they are.
        """
        if block not in self._jobs:
            names = [path.stem for path in (self._work / block).glob("evaluated/[!.]*.json")]
            existing = {name: name.split("+") for name in names}
            existing = {name: x for name, x in existing.items() if self._can_share_a_job(x)}
            trials = self.blocks[block]
            wanted = {name for name in self.methods if any(self.runs(name, x) for x in trials)}
            jobs, missing = blocks.reuse(wanted, existing)
            families: dict[str, set[str]] = {}
            for method in missing:
                families.setdefault(self._family(method), set()).add(method)
            jobs |= {"+".join(sorted(members)): members for members in families.values()}
            self._jobs[block] = dict(sorted(jobs.items()))
        return self._jobs[block]

    def _family(self, method: str) -> str:
        declared = registry.methods()[method].declared
        if declared.image_family and "image_shape" in self.data:
            return f"family {declared.image_family}"
        has_grid = grids.axes_of(self.config, self.name, method)
        return f"family {declared.family}" if declared.family and not has_grid else method

    def _can_share_a_job(self, methods: list[str]) -> bool:
        for method in set(methods) - set(self.methods):
            # A method that was taken out can stay in its job only if the job could still run it.
            if method not in registry.methods() or grids.axes_of(self.config, self.name, method):
                return False
        return len({self._family(method) for method in methods}) == 1

    def job_of(self, block: str, method: str) -> str:
        return next(name for name, methods in self.jobs(block).items() if method in methods)
