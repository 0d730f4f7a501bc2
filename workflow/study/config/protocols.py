"""The protocols. Each says how trials are drawn, and what is measured and drawn from them."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

Config = dict[str, Any]


# The tables of the further tests that the paper's protocol has.
FURTHER_TABLES = ("drift", "drift_summary", "ball", "ball_summary")


@dataclass(frozen=True)
class Overview:
    """The notebook that sums up a study. Its figures and tables are given with their titles."""

    notebook: str
    reads: tuple[str, ...]
    category: str
    tables: dict[str, str]
    figures: dict[str, str] = field(default_factory=dict)
    # These are made once for each comparison.
    compared_tables: dict[str, str] = field(default_factory=dict)
    compared_figures: dict[str, str] = field(default_factory=dict)


@dataclass(frozen=True)
class Protocol:
    # The modules in ``study.sampling`` and in ``study.summaries``.
    sampling: str
    summary: str
    # A data source suits the protocol if it has one of these functions.
    source_functions: tuple[str, ...]
    # The number of trials at each training size, from the config and a data set's entry in it.
    trials: Callable[[Config, Config], dict[int, int]]
    overview: Overview
    # Its own section of the config, and the keys there that drawing and testing depend on.
    section: str = ""
    sampling_keys: tuple[str, ...] = ()
    testing_keys: tuple[str, ...] = ()
    # The tidy tables beside ``errors``, ``summary`` and ``tuning``.
    tidy_tables: tuple[str, ...] = ("comparison",)
    # The further tests of saved detectors. Each is a module in ``study.testing``.
    conditions: tuple[str, ...] = ()
    # The modules in ``study.measurements``, each with the part of the section that sets it.
    measurements: dict[str, str] = field(default_factory=dict)
    # Whether it draws the paper's figures, and judges its claims and its theory.
    judges_the_paper: bool = False
    # Whether it keeps each image under the camera's changes, and as pixels.
    has_photographs: bool = False
    # Whether every table is read before the first job.
    checks_tables: bool = False


def _paper_trials(config: Config, data: Config) -> dict[int, int]:
    # A size of 0 stands for half of a table's rows.
    return dict.fromkeys(data["train_sizes"] or [0], int(data["trials"]))


def _site_trials(config: Config, data: Config) -> dict[int, int]:
    sites = config["sites"]
    return {
        size: sites["large_trials"] if size >= sites["large_from"] else sites["trials"]
        for size in sites["per_class"]
    }


def _image_trials(config: Config, data: Config) -> dict[int, int]:
    return {config["images"]["per_class"]: config["images"]["trials"]}


PAPER = Protocol(
    sampling="study.sampling.paper",
    summary="study.summaries.by_trial",
    source_functions=("sampler", "pool", "images"),
    trials=_paper_trials,
    overview=Overview(
        notebook="tables",
        reads=("findings", "summary", "differences", "settings", "tuning"),
        category="2. Overview",
        tables={"table_settings": "Settings that differ"},
        compared_tables={
            "table1": "Table 1: maximum errors",
            "table_overall": "Overall errors",
            "table_paired": "Paired differences",
            "table_times": "Times",
        },
        compared_figures={"errors": "Errors by method"},
        figures={"findings": "The main finding", "tuning": "Validation error on the grid"},
    ),
    tidy_tables=("differences", "readings", "settings", "findings"),
    conditions=("drift", "ball"),
    judges_the_paper=True,
)
SITES = Protocol(
    sampling="study.sampling.sites",
    summary="study.summaries.by_dataset",
    source_functions=("pool", "images"),
    trials=_site_trials,
    overview=Overview(
        notebook="comparison",
        reads=("summary", "comparison", "by_site"),
        category="Real tables",
        tables={
            "table_comparison": "Mean maximum error",
            "table_differences": "Differences, ranks, wins and losses",
            "table_datasets": "Each table",
        },
        figures={
            "overview": "Against the usual classifiers",
            "differences": "Differences from our detector",
            "sizes": "Error against training size",
            "sites": "Own site against other sites",
        },
    ),
    tidy_tables=("comparison", "by_site"),
    section="sites",
    sampling_keys=("test_rows",),
    testing_keys=("noise", "class_shift"),
    measurements={"guarantees": "guarantees", "refining": "guarantees", "adaptation": "adaptation"},
    checks_tables=True,
)
IMAGES = Protocol(
    sampling="study.sampling.images",
    summary="study.summaries.by_dataset",
    source_functions=("images",),
    trials=_image_trials,
    overview=Overview(
        notebook="images",
        reads=("summary", "changes", "by_change"),
        category="Images",
        tables={
            "table_images": "Clean, and under the worst change",
            "table_image_sets": "Each data set",
        },
        figures={"changes": "Error under each change"},
    ),
    tidy_tables=("comparison", "changes", "by_change"),
    section="images",
    has_photographs=True,
)
PROTOCOLS = {"paper": PAPER, "sites": SITES, "images": IMAGES}
