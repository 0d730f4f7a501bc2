"""Drawing every trial's training and test rows from a table, and reading them back."""

import json
import sys
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from sinkhorn_detector.arrays import Array
from sinkhorn_detector.fitting.copies import row_identities
from sinkhorn_detector.fitting.sample import capped

from ..data.table import Table, read_table
from ..seeds import generator
from ..store import array_writer

# Fewer rows of a class give no useful error rate.
LEAST_TEST_ROWS = 5


class Rows(NamedTuple):
    rows: Array
    labels: Array

    def part(self, index: Array) -> "Rows":
        return Rows(self.rows[index], self.labels[index])


@dataclass
class SiteTrial:
    """``tests`` has the rows and labels of each site, the training site's own among them.

    Rows are in random order. Those that equal a training row are left in, and are not ``novel``.
    """

    per_class: int
    number: int
    site: str
    rows: Array
    labels: Array
    # Copies of a row share a group.
    groups: Array
    tests: dict[str, Rows]
    novel: dict[str, Array]

    @property
    def facts(self) -> dict[str, Any]:
        return {"per_class": self.per_class, "trial": self.number, "site": self.site}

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
            novel = ~np.isin(identity, identity[train])
            tests = {
                name: capped(np.setdiff1d(index, train), labels, settings["test_rows"], random)
                for name, index in members.items()
            }
            tests = {
                s: i for s, i in tests.items() if smaller_class(i[novel[i]]) >= LEAST_TEST_ROWS
            }
            train, tests = (
                random.permutation(train),
                {s: random.permutation(tests[s]) for s in tests},
            )
            if site in tests:
                yield {"per_class": size, "number": number, "site": site} | {
                    "train": train.tolist(),
                    "groups": identity[train].tolist(),
                    "tests": {name: index.tolist() for name, index in tests.items()},
                    "novel": {name: novel[index].tolist() for name, index in tests.items()},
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
        draw["tests"] = {site: Rows(rows[x], labels[x]) for site, x in draw["tests"].items()}
        draw["novel"] = {site: np.array(mask) for site, mask in draw["novel"].items()}
        yield SiteTrial(**draw, rows=rows[train], labels=labels[train], groups=groups)


def set_aside(test: Rows, counts: tuple[int, int], least_left: int) -> tuple[Rows, Rows] | None:
    """The first so many rows of each class, and the rest; None if too few would be left."""
    if (np.bincount(test.labels, minlength=2) < np.add(counts, least_left)).any():
        return None
    aside = np.zeros(len(test.labels), bool)
    for k, count in enumerate(counts):
        aside[np.flatnonzero(test.labels == k)[:count]] = True
    return test.part(aside), test.part(~aside)
