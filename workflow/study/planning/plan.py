"""The data sets, trials and methods that a checked config asks for."""

import secrets
from collections import defaultdict
from copy import deepcopy
from functools import cached_property
from pathlib import Path
from typing import Any

from snakemake.utils import update_config

from ..claims.settings import Setting, setting_of
from ..config.comparisons import OURS, PRINTED, TUNED, listings
from ..config.entries import Entry, ball_epsilon, entry_on
from ..config.files import parts_of
from ..config.protocols import PROTOCOLS
from ..data.catalog import GENERATOR, SOURCES, source_of
from ..methods.catalog import METHODS, SOLVER_LABELS
from ..provenance.content import AWAITED, data_name, key_of
from ..remotes import Remote
from ..theory import EXPERIMENTS

Config = dict[str, Any]
# Keys of a data set that no sample depends on.
NOT_FOR_SAMPLING = {"title", "scaling", "sdro", "comparisons", "skip_methods", "error", "readings"}
NOT_FOR_SAMPLING |= {"trials", "train_sizes", "method_trials", "reading_trials", "timed_trials"}
NOT_FOR_SAMPLING |= {"drift_trials", "ball_trials", "ball_epsilon"}


class StudyPlan:
    def __init__(self, config: Config) -> None:
        self.config = config
        self.protocol = PROTOCOLS[config["protocol"]]
        # Some of these may only be swept.
        self.all_datasets = {name: DatasetPlan(config, name) for name in config["data"]}
        self.datasets = {name: self.all_datasets[name] for name in config["datasets"]}

    @cached_property
    def entries(self) -> dict[str, Entry]:
        """Each method that runs, as it is on one of its data sets."""
        return {x.name: x for dataset in self.datasets.values() for x in dataset.entries.values()}

    @cached_property
    def all_entries(self) -> dict[str, Entry]:
        """The same with those that only a sweep runs."""
        swept = {
            method: self.all_datasets[sweep["datasets"][0]].entry(method)
            for sweep in self.config["sweeps"].values()
            for method in sweep["methods"]
        }
        return self.entries | {x: entry for x, entry in swept.items() if x not in self.entries}

    def title_of(self, entry: Entry) -> str:
        """Return the title of the comparison whose tables show this entry."""
        name = entry.comparison.shown_with or entry.comparison.name
        return self.config["comparisons"][name].get("title", name)

    @cached_property
    def endings(self) -> dict[str, str]:
        """The title of the comparison that each ending of a file's name stands for."""
        sections = self.config["comparisons"]
        shown = {x.comparison.shown_with or x.comparison.name for x in self.entries.values()}
        names = [x for x in dict.fromkeys([PRINTED, TUNED, OURS, *sections]) if x in shown]
        endings = {"" if name == PRINTED else f"_{name}": name for name in names}
        return {ending: sections[name].get("title", name) for ending, name in endings.items()}

    @property
    def endings_with_sizes(self) -> dict[str, str]:
        """The same without those comparisons that are kept to the largest training size."""
        curves = [dataset for dataset in self.datasets.values() if len(dataset.trial_counts) > 1]
        entries = [entry for dataset in curves for entry in dataset.entries.values()]
        at_one_size = {self.title_of(entry) for entry in entries if entry.comparison.sizes == []}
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
    def drawn_experiments(self) -> dict[str, str]:
        """Those that a figure shows, each with that figure."""
        return {x: EXPERIMENTS[x].figure for x in self.experiments if EXPERIMENTS[x].figure}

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
        jobs = {name: list(source.remotes) for name, source in SOURCES.items()}
        jobs |= {dataset.download_name: dataset.remotes for dataset in self.all_datasets.values()}
        return {name: remotes for name, remotes in jobs.items() if remotes}


class DatasetPlan:
    """The files, trials and methods of one data set. It may be another with settings replaced."""

    def __init__(self, config: Config, name: str, original: "DatasetPlan | None" = None) -> None:
        self.config = config
        self.name = name
        self.original = original or self
        self.data = config["data"][name]
        self.protocol = PROTOCOLS[config["protocol"]]
        self.source = source_of(self.data)
        self.trial_counts = self.protocol.trials(config, self.data)
        self.largest_size = max(self.trial_counts)
        self._entries: dict[str, Entry] = {}

    def replaced(self, settings: Config) -> "DatasetPlan":
        """Return the data set with these keys replaced. It keeps its name, and so its seeds."""
        config = self.config | {"data": {self.name: self.data | settings}}
        return DatasetPlan(config, self.name, self)

    def entry(self, method: str) -> Entry:
        """Return a method as it is on this data set. The study need not list it."""
        if method not in self._entries:
            self._entries[method] = entry_on(self.config, self.name, method)
        return self._entries[method]

    @property
    def entries(self) -> dict[str, Entry]:
        methods = [x for x in self.config["methods"] if x not in self.data["skip_methods"]]
        return {method: self.entry(method) for method in methods}

    def block_of(self, size: int) -> tuple[int, ...]:
        """Return the training sizes that share their jobs with this one.

        A group is joined only where all of its sizes occur, so that adding a size changes no other.
        """
        readings = self.original.data.get("readings", {}).values()
        sizes = {
            *self.original.trial_counts,
            *(n for x in readings for n in x.get("train_sizes", ())),
        }
        groups = (group for group in self.config["joined_sizes"] if sizes.issuperset(group))
        return tuple(next((group for group in groups if size in group), [size]))

    def sharing(self, method: str) -> tuple[str, ...]:
        """Return the methods that share their jobs with this one, as they have the same features.

        As with sizes, a group is joined only where the study has all of it.
        """
        return next((group for group in self._groups if method in group), (method,))

    @cached_property
    def _groups(self) -> list[tuple[str, ...]]:
        groups: dict[tuple[str, bool], list[str]] = defaultdict(list)
        used = {entry.comparison.name for entry in self.entries.values() if entry.map_kinds}
        for name, listing in listings(self.config).items():
            is_offered = listing.method in METHODS and name not in self.data["skip_methods"]
            if is_offered and (listing.comparison or PRINTED) in used:
                entry = self.entry(name)
                is_compared = listing.method in SOLVER_LABELS and entry.has_a_ball
                # On the paper's grid, other jobs have built most features of a table.
                is_worth_it = "image_shape" in self.data or not entry.is_on_the_papers_grid
                if is_worth_it and (is_compared or entry.comparison.maps_for_all):
                    groups[entry.comparison.name, entry.is_on_the_papers_grid].append(name)
        return [tuple(x) for x in groups.values() if self.entries.keys() >= set(x)]

    @cached_property
    def setting(self) -> Setting | None:
        """The paper's data set that this one is, if any."""
        return setting_of(self.spec, self.trial_counts) if self.protocol.judges_the_paper else None

    def has_the_rows_of(self, other: "DatasetPlan") -> bool:
        """Return whether both draw the same trials, whatever scaling they then give them."""
        return (self.spec, self.trial_counts) == (other.spec, other.trial_counts)

    def is_judged_under(self, reading: "DatasetPlan", method: str) -> bool:
        """Return whether a method runs under a reading. It does not if that cannot change it."""
        if method not in self.config["readings"]["methods"]:
            return False
        entry = reading.entry(method)
        assert self.setting is not None
        if entry.method_name == "exact" and not self.setting.has_claims_on_exact:
            return False
        scalings = {self.data["scaling"], reading.data["scaling"]}
        ignores_scale = entry.method.is_scale_free and not entry.map_kinds
        is_rescaled = len(scalings) > 1 and ("columns" in scalings or not ignores_scale)
        has_other_settings = entry.settings != self.entry(method).settings
        return is_rescaled or has_other_settings or not reading.has_the_rows_of(self)

    @cached_property
    def readings(self) -> dict[str, "DatasetPlan"]:
        """The other ways to fill in what the paper leaves open about it."""
        if not self.setting or not self.config["readings"]["enabled"]:
            return {}
        found = {}
        for name, reading in self.data.get("readings", {}).items():
            settings = deepcopy({key: self.data[key] for key in reading if key in self.data})
            update_config(settings, reading)
            found[name] = self.replaced(settings)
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
    def own_files(self) -> list[list[str]]:
        """The name and the path of each local file. An image's name starts with its class."""
        paths = [Path(part) for part in self.parts if isinstance(part, str)]
        folder = Path(self.data.get("path", ""))
        return [
            [x.relative_to(folder).as_posix() if self.is_embedded else x.name, str(x)]
            for x in paths
        ]

    @cached_property
    def data_name(self) -> str:
        """A name for the content of its files.

        A file that another rule has yet to make has no known content, so nothing is reused.
        """
        if self.original is not self and self.parts == self.original.parts:
            return self.original.data_name
        if all(Path(path).is_file() for _, path in self.own_files):
            return data_name(self.checksums, self.own_files)
        return AWAITED + key_of(secrets.token_hex())

    @property
    def files(self) -> Config:
        """What a job needs in order to check that the files are still those that were planned."""
        return {"content": self.data_name, "checksums": self.checksums, "own": self.own_files}

    @property
    def users_code(self) -> list[str]:
        return [self.data["source"]] if self.source is GENERATOR else []

    @property
    def download_name(self) -> str:
        source = self.data["source"]
        return source if self.source.remotes else f"{source}_{self.name}"

    @cached_property
    def is_embedded(self) -> bool:
        """Whether its rows are the embeddings of images, which a job of their own computes."""
        functions = self.source.functions
        return next(x for x in self.protocol.source_functions if x in functions) == "images"

    @property
    def is_generated(self) -> bool:
        """Whether its test rows follow from a seed alone, and so need not be stored."""
        return self.source.test_rows == "fresh" and self.source is not GENERATOR

    @property
    def spec(self) -> Config:
        """The keys of the data set that its samples depend on."""
        return {key: value for key, value in self.data.items() if key not in NOT_FOR_SAMPLING}

    def protocol_settings(self, keys: tuple[str, ...]) -> Config:
        return {key: self.config[self.protocol.section][key] for key in keys}

    def conditions_of(self, entry: Entry) -> list[str]:
        """Return the conditions that an entry is tested under, where they are switched on."""
        wanted = entry.comparison.conditions
        shipped = [x for x in self.protocol.conditions if wanted is None or x in wanted]
        return [*shipped, *self.config["measures"]]

    def is_enabled(self, condition: str) -> bool:
        return condition in self.config["measures"] or self.config[condition]["enabled"]

    def tested_under(self, condition: str) -> list[Entry]:
        entries = self.entries.values() if self.is_enabled(condition) else ()
        return [entry for entry in entries if condition in self.conditions_of(entry)]

    def condition(self, name: str) -> Config:
        """Return the function that tests detectors under a condition, and its options."""
        if name in self.config["measures"]:
            return self.config["measures"][name]
        options = {x: y for x, y in self.config[name].items() if x not in ("enabled", "flip")}
        if name == "ball":
            options["epsilon"] = ball_epsilon(self.config, self.name)
        return {"function": f"study.testing.{name}.measure", "options": options}

    def tested_trials(self, condition: str, entry: Entry) -> int | None:
        """Return in how many trials an entry is tested under a condition, or None for all."""
        is_tuned_for_it = condition == "ball" and entry.ball_epsilon
        return None if is_tuned_for_it else self.data.get(f"{condition}_trials")

    @property
    def on_the_papers_grid(self) -> list[str]:
        return [x.name for x in self.entries.values() if x.is_on_the_papers_grid]

    @property
    def pictured_solver(self) -> str | None:
        """The solver whose worst-case distributions are drawn, if the data set gets that figure."""
        # A user's solver may fail, and then there would be nothing to draw.
        solvers = [name for name in self.on_the_papers_grid if not self.entry(name).users_code]
        is_drawn = self.protocol.judges_the_paper and self.data["source"] in ("moons", "table")
        if not is_drawn or not solvers:
            return None
        return "exact" if "exact" in solvers else solvers[0]
