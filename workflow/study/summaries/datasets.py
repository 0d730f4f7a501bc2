"""What Table 2 says of each data set, which is read from its first trial."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from sinkhorn_detector.samples.sample import by_class

from ..committed import REFERENCES
from ..sampling.trials import Sample
from ..store import read_csv
from ..theory.overlap import overlap

Row = dict[str, Any]


def described(datasets: list[Row], blocks: Iterator[tuple[str, str]]) -> Iterator[Row]:
    """``blocks`` has the files of each data set that no reference stands in for."""
    for dataset in datasets:
        facts = _reused(dataset) if dataset["reference"] else _read(dataset, Sample(*next(blocks)))
        yield {"dataset": dataset["dataset"], **facts, "trials": dataset["trials"]}


def _read(dataset: Row, sample: Sample) -> Row:
    trial = next(sample.at(dataset["size"], 0))
    training = replace(trial, scaling=dataset["scaling"]).whole()
    limit = overlap(*by_class(training.rows, training.labels))
    return {
        "train_size": len(trial.labels),
        "test_size": len(sample.test_rows(trial)[0].labels),
        "dimension": training.rows.shape[1],
        "overlap_radius": limit.radius,
        "overlap_is_exact": limit.is_exact,
    }


def _reused(dataset: Row) -> Row:
    sizes = read_csv(REFERENCES / dataset["reference"] / "sizes.csv").set_index("dataset")
    # A reference of release 0.5.0 lacks the last two.
    columns = ["train_size", "test_size", "dimension", "overlap_radius", "overlap_is_exact"]
    return sizes.reindex(columns=columns).loc[[dataset["dataset"]]].to_dict("records")[0]
