"""The protocols. Each is a way to draw training and test rows, and to summarise the errors."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

Config = dict[str, Any]
# Keys of a data set that no sample depends on.
NOT_FOR_SAMPLING = {"title", "features", "margin", "sdro", "sdro_defaults", "skip_methods"}
NOT_FOR_SAMPLING |= {"trials", "train_sizes", "tuned", "tuned_sizes", "drift_trials"}


@dataclass(frozen=True)
class Protocol:
    # The modules in ``study.sampling`` and in ``study.summaries``.
    sampling: str
    summary: str
    # A data source suits the protocol if it has one of these functions.
    source_functions: tuple[str, ...]
    # The number of trials at each training size, from the config and a data set's entry in it.
    trials: Callable[[Config, Config], dict[int, int]]
    # The keys of the protocol's own section that drawing and testing depend on.
    sampling_keys: tuple[str, ...] = ()
    testing_keys: tuple[str, ...] = ()
    # The tidy tables beside ``errors``, ``summary`` and ``tuning``.
    tidy_tables: tuple[str, ...] = ("comparison",)
    # Whether fitted detectors are kept, to be tested under further conditions.
    keeps_models: bool = False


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


PROTOCOLS = {
    "paper": Protocol(
        sampling="study.sampling.paper",
        summary="study.summaries.by_trial",
        source_functions=("sampler", "pool", "images"),
        trials=_paper_trials,
        tidy_tables=("drift", "drift_summary", "ball", "differences"),
        keeps_models=True,
    ),
    "sites": Protocol(
        sampling="study.sampling.sites",
        summary="study.summaries.by_dataset",
        source_functions=("pool", "images"),
        trials=_site_trials,
        sampling_keys=("test_rows",),
        testing_keys=("noise", "class_shift"),
    ),
    "images": Protocol(
        sampling="study.sampling.images",
        summary="study.summaries.by_dataset",
        source_functions=("images",),
        trials=_image_trials,
    ),
}
