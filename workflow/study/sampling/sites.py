"""The protocol for real tables: train at one site, and test there, under drift and elsewhere."""

from collections.abc import Iterator
from importlib import import_module
from typing import Any

import numpy as np

from sinkhorn_detector.arrays import Array
from sinkhorn_detector.fitting.filling import fill_values, filled
from sinkhorn_detector.samples.sample import capped

from ..data.base import Pool
from ..seeds import generator
from .base import Draw, IndexedRows, half_split, planned_trials
from .moves import class_shift
from .trials import Condition, Trial

# Fewer rows of a class give no useful error rate.
LEAST_TEST_ROWS = 5


def draws(settings: dict[str, Any], files: list[str]) -> Iterator[Draw]:
    """Yield the trials of a block.

    Trials take turns among the sites that are large enough, in whole rounds.

    So the planned trial that opens a round stands for all of that round, and the others for none.
    """
    pool = import_module(settings["source"]).pool(settings["spec"], files)
    identities = pool.identities()
    members = pool.members_by_site()
    for size, first in planned_trials(settings):
        least = size + LEAST_TEST_ROWS
        sites = [site for site in members if _smaller_class(pool.labels[members[site]]) >= least]
        if not sites or first % len(sites):
            continue
        for number, site in enumerate(sites, first):
            names = [settings["seed"], settings["dataset"], size, number]
            random = generator(*names)
            train = capped(members[site], pool.labels, size, random)
            novel = ~np.isin(identities, identities[train])
            tested = _test_rows(pool, members, train, novel, settings["test_rows"], random)
            train = random.permutation(train)
            tested = {name: random.permutation(index) for name, index in tested.items()}
            if site not in tested:
                continue
            yield Draw(
                key=[size, first],
                facts={"train_size": len(train), "per_class": size, "trial": number, "site": site},
                seed_names=names,
                refit_random=generator(*names, "fit"),
                rows=pool.rows[train],
                labels=pool.labels[train],
                groups=identities[train],
                held=half_split(pool.labels[train], identities[train], random),
                tests=[
                    IndexedRows({"test_site": name}, pool.rows, pool.labels, index, novel[index])
                    for name, index in tested.items()
                ],
                scaling="columns",
                keeps_units=True,
            )


def _smaller_class(labels: Array) -> int:
    return int(np.bincount(labels, minlength=2).min())


def _test_rows(
    pool: Pool,
    members: dict[str, Array],
    train: Array,
    novel: Array,
    most: int,
    random: np.random.Generator,
) -> dict[str, Array]:
    """Return the test rows of each site that has enough which equal no training row."""
    tested = {}
    for site, index in members.items():
        chosen = capped(np.setdiff1d(index, train), pool.labels, most, random)
        if _smaller_class(pool.labels[chosen[novel[chosen]]]) >= LEAST_TEST_ROWS:
            tested[site] = chosen
    return tested


def check_sizes(settings: dict[str, Any], files: list[str]) -> None:
    """Raise ValueError if the table cannot be read, or gives none of these trials."""
    if next(draws(settings, files), None) is None:
        least = min(size for size, _ in settings["trials"]) + LEAST_TEST_ROWS
        raise ValueError(f"no site has {least} distinct rows of each class; lower per_class")


def conditions(
    trial: Trial, tests: list[Condition], settings: dict[str, Any]
) -> Iterator[Condition]:
    """Yield each site's rows, and the training site's under noise and under a shift.

    Rows that equal a training row are left out, as they would reward memory. Blanks stay blank.
    """
    seen = filled(trial.rows, fill_values(trial.rows))
    random = trial.random("drift")
    for test in tests:
        rows = test.rows[test.novel]
        labels = test.labels[test.novel]
        if test.facts["test_site"] == trial.facts["site"]:
            noise = settings["noise"] * seen.std(axis=0) * random.standard_normal(rows.shape)
            shift = settings["class_shift"] * class_shift(seen, trial.labels, random)
            versions = {"own": rows, "noise": rows + noise, "shift": rows + shift}
        else:
            versions = {"other": rows}
        for name, version in versions.items():
            yield Condition({"condition": name, **test.facts}, version, labels)
