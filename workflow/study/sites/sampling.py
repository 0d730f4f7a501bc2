"""Drawing every trial's training and test rows from a table, and reading them back."""

import json
import sys
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from sinkhorn_detector.arrays import Array
from sinkhorn_detector.fitting.splits import capped, row_identities

from ..data.table import Table, read_table
from ..seeds import generator
from ..store import array_writer

# Fewer rows of a class give no useful error rate.
LEAST_TEST_ROWS = 5


@dataclass
class SiteTrial:
    """``tests`` has the rows and labels of each site, the training site's own among them."""

    per_class: int
    number: int
    site: str
    rows: Array
    labels: Array
    # Copies of a row share a group.
    groups: Array
    tests: dict[str, tuple[Array, Array]]

    def random(self, settings: dict[str, Any], *purpose: object) -> np.random.Generator:
        names = settings["dataset"], self.per_class, self.number, *purpose
        return generator(settings["seed"], *names)


def _draws(table: Table, settings: dict[str, Any]) -> Iterator[dict[str, Any]]:
    """Trials take turns among the sites that are large enough, each at least once."""
    identity, labels = row_identities(table.rows), table.labels
    members = {str(site): np.flatnonzero(table.sites == site) for site in np.unique(table.sites)}

    def smaller_class(index: Array) -> int:
        return int(np.bincount(labels[index], minlength=2).min())

    for size in settings["per_class"]:
        sites = [s for s in members if smaller_class(members[s]) >= size + LEAST_TEST_ROWS]
        trials = settings["large_trials" if size >= settings["large_from"] else "trials"]
        for number in range(len(sites) and -(-trials // len(sites)) * len(sites)):
            site = sites[number % len(sites)]
            random = generator(settings["seed"], settings["dataset"], size, number)
            train = capped(members[site], labels, size, random)
            unseen = ~np.isin(identity, identity[train])
            tests = {
                name: capped(index[unseen[index]], labels, settings["test_rows"], random)
                for name, index in members.items()
            }
            tests = {s: i for s, i in tests.items() if smaller_class(i) >= LEAST_TEST_ROWS}
            if site in tests:
                yield {"per_class": size, "number": number, "site": site} | {
                    "train": train.tolist(),
                    "groups": identity[train].tolist(),
                    "tests": {name: index.tolist() for name, index in tests.items()},
                }


def sampled(settings: dict[str, Any], files: list[str]) -> tuple[Table, list[dict[str, Any]]]:
    """Raises ValueError, in one line, if the table is not as its config says."""
    try:
        table = read_table(settings["spec"], files)
        if not (draws := list(_draws(table, settings))):
            least = min(settings["per_class"]) + LEAST_TEST_ROWS
            raise ValueError(f"no site has {least} distinct rows of each class; lower per_class")
    except ValueError as error:
        raise ValueError(f"data set {settings['dataset']}: {error}") from None
    return table, draws


def sample_table(settings: dict[str, Any], files: list[str], output: str) -> None:
    table, draws = sampled(settings, files)
    print(*table.notes, sep="\n", file=sys.stderr)
    with array_writer(output) as write:
        write("rows", table.rows)
        write("labels", table.labels)
        write("draws", np.array(json.dumps(draws).encode()))


def read_site_trials(path: str) -> Iterator[SiteTrial]:
    with np.load(path) as arrays:
        rows, labels, draws = arrays["rows"], arrays["labels"], json.loads(arrays["draws"].item())
    for draw in draws:
        train, groups = draw.pop("train"), np.array(draw.pop("groups"))
        tests = {site: (rows[index], labels[index]) for site, index in draw.pop("tests").items()}
        yield SiteTrial(**draw, rows=rows[train], labels=labels[train], groups=groups, tests=tests)
