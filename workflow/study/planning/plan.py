"""The data sets, trials and methods that a checked config asks for."""

import secrets
from functools import cached_property
from pathlib import Path
from typing import Any

from ..claims.settings import Setting, setting_of
from ..config import registry
from ..config.comparisons import OURS, PRINTED, TUNED
from ..config.entries import Entry, ball_epsilon, entry_on
from ..config.files import parts_of
from ..config.protocols import PROTOCOLS
from ..config.readings import config_under
from ..provenance.content import AWAITED, data_name, key_of
from ..remotes import Remote
from ..theory import EXPERIMENTS
from .blocks import TrialKey, divide

Config = dict[str, Any]
# Keys of a data set that no sample depends on.
NOT_FOR_SAMPLING = {"title", "features", "margin", "sdro", "sdro_defaults", "skip_methods"}
NOT_FOR_SAMPLING |= {"trials", "train_sizes", "comparisons", "tuned_sizes", "drift_trials"}
NOT_FOR_SAMPLING |= {"timed_trials", "trials_per_job", "method_trials", "ball_trials"}
NOT_FOR_SAMPLING |= {"ball_epsilon", "error", "readings", "reading_trials"}


class StudyPlan:
    def __init__(self, config: Config) -> None:
        self.config = config
        self.protocol = PROTOCOLS[config["protocol"]]
        self.datasets = {name: DatasetPlan(config, name) for name in config["datasets"]}

    def __getitem__(self, dataset: str) -> "DatasetPlan":
        return self.with_readings[dataset]

    @cached_property
    def with_readings(self) -> dict[str, "DatasetPlan"]:
        """The data sets, and those of their readings that have fits of their own."""
        readings = [reading for x in self.datasets.values() for reading in x.readings.values()]
        return self.datasets | {reading.name: reading for reading in readings if reading.entries}

    @cached_property
    def entries(self) -> dict[str, Entry]:
        """Each method that runs, as it is on one of its data sets."""
        return {x.name: x for dataset in self.datasets.values() for x in dataset.entries.values()}

    def title_of(self, entry: Entry) -> str:
        """Return the title of the comparison whose tables show this entry."""
        name = entry.comparison.shown_with or entry.comparison.name
        return self.config["comparisons"][name].get("title", name)

    @cached_property
    def endings(self) -> dict[str, str]:
        """The title of the comparison that each ending of a file's name stands for.

        As printed has no ending. In a study without it, the first comparison's files also have
        those plain names, as they did up to release 0.4.0.
        """
        sections = self.config["comparisons"]
        shown = {x.comparison.shown_with or x.comparison.name for x in self.entries.values()}
        names = [x for x in dict.fromkeys([PRINTED, TUNED, OURS, *sections]) if x in shown]
        endings = {"": names[0]} | {f"_{name}": name for name in names if name != PRINTED}
        return {ending: sections[name].get("title", name) for ending, name in endings.items()}

    @property
    def endings_with_sizes(self) -> dict[str, str]:
        """The same without those comparisons that are kept to the largest training size."""
        curves = [dataset for dataset in self.datasets.values() if len(dataset.trial_counts) > 1]
        entries = [entry for dataset in curves for entry in dataset.entries.values()]
        at_one_size = {self.title_of(entry) for entry in entries if entry.comparison.sizes == []}
        # These two have had the figure in every release.
        at_one_size -= {self.endings[""], self.endings.get(f"_{TUNED}")}
        return {ending: title for ending, title in self.endings.items() if title not in at_one_size}

    def endings_under(self, condition: str) -> dict[str, str]:
        """The same for those comparisons that are tested under this condition."""
        entries = [x for dataset in self.datasets.values() for x in dataset.tested_under(condition)]
        titles = set(map(self.title_of, entries))
        return {ending: title for ending, title in self.endings.items() if title in titles}

    @property
    def compared_with(self) -> list[str]:
        """In each comparison, paired differences are from the first of these that it has."""
        chosen = self.config.get("compare_with")
        wanted = [self.entries[chosen].method_name] if chosen in self.entries else []
        ranked = [name for name in self.entries if name == chosen]
        for method in (*wanted, "cvar", "exact", "auto"):
            alike = [x for x in self.entries.values() if x.method_name == method]
            # A control without the ball comes after the method that it is a control for.
            ranked += [x.name for x in sorted(alike, key=lambda entry: not entry.has_a_ball)]
        return list(dict.fromkeys([*ranked, *self.entries]))

    @property
    def experiments(self) -> list[str]:
        """The experiments on random instances that are switched on."""
        section = self.config["theory"]
        if not section["enabled"] or not self.protocol.judges_the_paper:
            return []
        settings = {"", *(x.setting.name for x in self.datasets.values() if x.setting)}
        wanted = [name for name in EXPERIMENTS if name not in section.get("skip", ())]
        return [name for name in wanted if EXPERIMENTS[name].setting in settings]

    @property
    def drawn_experiments(self) -> list[str]:
        """Those that the figure of the theory shows, which belong to no data set.

        They do not depend on ``enabled``, since the figure can be asked for by name.
        """
        skipped = self.config["theory"].get("skip", ())
        return [name for name, x in EXPERIMENTS.items() if not x.setting and name not in skipped]

    @property
    def measurements(self) -> list[str]:
        """Those of the protocol's measurements that are switched on, and have their trials."""
        section = self.config.get(self.protocol.section, {})
        return [
            name
            for name, part in self.protocol.measurements.items()
            if section[part]["enabled"] and section[part]["per_class"] in section["per_class"]
        ]

    @cached_property
    def downloads(self) -> dict[str, list[Remote]]:
        """The files of each download job, by the job's name."""
        jobs = {name: list(source.remotes) for name, source in registry.sources().items()}
        jobs |= {dataset.download_name: dataset.remotes for dataset in self.datasets.values()}
        return {name: remotes for name, remotes in jobs.items() if remotes}


class DatasetPlan:
    """The files, trials and methods of one data set, or of another reading of it."""

    def __init__(self, config: Config, name: str, reading: str = "") -> None:
        self.config = config
        # A reading has results of its own, but the seeds of its data set.
        self.dataset = name
        self.reading = reading
        self.name = f"{name}.{reading}" if reading else name
        self.data = config["data"][name]
        self.protocol = PROTOCOLS[config["protocol"]]
        self.source = registry.sources()[self.data["source"]]
        methods = [x for x in config["methods"] if x not in self.data["skip_methods"]]
        self.entries = {method: entry_on(config, name, method) for method in methods}
        self.trial_counts = self.protocol.trials(config, self.data)
        self.largest_size = max(self.trial_counts)
        self.conditions = [
            x for x in self.protocol.conditions if config[x]["enabled"] and self._entries_under(x)
        ]
        self.conditions += config["measures"]

    @cached_property
    def setting(self) -> Setting | None:
        """The paper's data set that this one is, if any."""
        return setting_of(self.spec, self.trial_counts) if self.protocol.judges_the_paper else None

    def has_the_rows_of(self, other: "DatasetPlan") -> bool:
        """Return whether both draw the same trials, whatever scaling they then give them."""
        first, second = (x.spec | {"scaling": None} for x in (self, other))
        return (first, self.trial_counts) == (second, other.trial_counts)

    def _is_changed_by(self, reading: "DatasetPlan", method: str) -> bool:
        entry = reading.entries[method]
        scalings = {self.data["scaling"], reading.data["scaling"]}
        ignores_scale = entry.method.is_scale_free and not entry.map_kinds
        is_rescaled = len(scalings) > 1 and ("columns" in scalings or not ignores_scale)
        has_other_settings = entry.settings != self.entries[method].settings
        return is_rescaled or has_other_settings or not reading.has_the_rows_of(self)

    @cached_property
    def readings(self) -> dict[str, "DatasetPlan"]:
        """The other readings that it is judged under, each with the methods that it changes."""
        if not self.setting or not self.config["readings"]["enabled"]:
            return {}
        found = {}
        for name in self.data.get("readings", {}):
            other = DatasetPlan(config_under(self.config, self.dataset, name), self.dataset, name)
            other.entries = {
                method: entry
                for method, entry in other.entries.items()
                if self._is_changed_by(other, method)
                and (entry.method_name != "exact" or self.setting.has_claims_on_exact)
            }
            if other.entries or other.data["error"] != self.data["error"]:
                found[name] = other
        return found

    @cached_property
    def parts(self) -> list[str | Remote]:
        return parts_of(self.name, self.data)

    @property
    def remotes(self) -> list[Remote]:
        return [part for part in self.parts if not isinstance(part, str)]

    @property
    def checksums(self) -> dict[str, str]:
        return {name: x for remote in self.remotes for name, x in remote.checksums.items()}

    @property
    def own_files(self) -> list[tuple[str, str]]:
        """The name and the path of each local file. An image's name starts with its class."""
        paths = [Path(part) for part in self.parts if isinstance(part, str)]
        folder = Path(self.data.get("path", ""))
        return [
            (x.relative_to(folder).as_posix() if self.is_embedded else x.name, str(x))
            for x in paths
        ]

    @cached_property
    def data_name(self) -> str:
        """The folder of its results, which is named by the content of its files.

        A file that another rule has yet to make has no known content, so nothing is reused.
        """
        if all(Path(path).is_file() for _, path in self.own_files):
            return data_name(self.checksums, self.own_files)
        return AWAITED + key_of(secrets.token_hex())

    @property
    def download_name(self) -> str:
        source = self.data["source"]
        return source if self.source.remotes else f"{source}_{self.dataset}"

    @cached_property
    def is_embedded(self) -> bool:
        """Whether its rows are the embeddings of images, which a job of their own computes."""
        functions = registry.functions_of(self.source.module)
        return next(x for x in self.protocol.source_functions if x in functions) == "images"

    @property
    def is_generated(self) -> bool:
        """Whether its test rows follow from a seed alone, and so need not be stored."""
        has_sampler = "sampler" in registry.functions_of(self.source.module)
        return has_sampler and self.source.test_rows == "fresh" and not self.parts

    @property
    def spec(self) -> Config:
        """The keys of the data set that its samples depend on."""
        return {key: value for key, value in self.data.items() if key not in NOT_FOR_SAMPLING}

    def protocol_settings(self, keys: tuple[str, ...]) -> Config:
        return {key: self.config[self.protocol.section][key] for key in keys}

    def entry(self, method: str) -> Entry:
        """Return an entry, which the study need not list if only another method starts from it."""
        return self.entries.get(method) or entry_on(self.config, self.dataset, method)

    def _entries_under(self, condition: str) -> list[Entry]:
        entries = self.entries.values()
        return [x for x in entries if condition in self.conditions_of(x)]

    def conditions_of(self, entry: Entry) -> list[str]:
        """Return the conditions that an entry is tested under, where they are switched on."""
        wanted = entry.comparison.conditions
        shipped = [x for x in self.protocol.conditions if wanted is None or x in wanted]
        return [*shipped, *self.config["measures"]]

    def tested_under(self, condition: str) -> list[Entry]:
        return self._entries_under(condition) if condition in self.conditions else []

    def condition_options(self, condition: str) -> Config:
        if condition in self.config["measures"]:
            return self.config["measures"][condition]
        section = self.config[condition]
        options = {key: section[key] for key in section if key not in ("enabled", "flip")}
        if condition == "ball":
            options["epsilon"] = ball_epsilon(self.config, self.dataset)
        return options

    def tested_trials(self, condition: str, entry: Entry) -> int | None:
        """Return in how many trials an entry is tested under a condition, or None for all."""
        is_tuned_for_it = condition == "ball" and entry.ball_epsilon
        return None if is_tuned_for_it else self.data.get(f"{condition}_trials")

    @cached_property
    def blocks(self) -> dict[str, list[TrialKey]]:
        counts = self.trial_counts
        trials = [TrialKey(size, number) for size in counts for number in range(counts[size])]
        if "drift" in self.conditions and (flip := self.config["drift"]["flip"]):
            numbers = range(counts[self.largest_size])[: self.data.get("drift_trials")]
            trials += [TrialKey(self.largest_size, number, flip) for number in numbers]
        trials_per_job = self.data.get("trials_per_job", self.config["trials_per_job"])
        return divide(trials, trials_per_job, self.config["joined_sizes"])

    def numbers_in(self, block: str, size: int) -> list[int]:
        """Return the numbers of a block's trials that have this size, and their true labels."""
        return [x.number for x in self.blocks[block] if x.size == size and not x.flip]

    @property
    def on_the_papers_grid(self) -> list[str]:
        return [x.name for x in self.entries.values() if x.method.solver and "radius" in x.axes]

    @property
    def pictured_solver(self) -> str | None:
        """The solver whose worst-case distributions are drawn, if the data set gets that figure."""
        solvers = self.on_the_papers_grid
        is_drawn = self.protocol.judges_the_paper and self.data["source"] in ("moons", "table")
        if not is_drawn or not solvers or self.reading:
            return None
        return "exact" if "exact" in solvers else solvers[0]

    @property
    def pictured(self) -> list[Any] | None:
        """That solver, with the training size of the trial that is drawn."""
        return [self.pictured_solver, self.largest_size] if self.pictured_solver else None


def without_places(spec: Any) -> Any:
    """Return a data set's keys without the paths and addresses of its files.

    Its results depend on what the files hold, and not on where they are.
    """
    if isinstance(spec, list):
        return [without_places(item) for item in spec]
    if not isinstance(spec, dict):
        return spec
    return {key: without_places(x) for key, x in spec.items() if key not in ("path", "url")}
