"""Write the size and the dimension of each data set, for Table 2."""

from _job import running

from study.committed import REFERENCES
from study.sampling.trials import Sample
from study.store import read_csv, write_csv

with running(snakemake) as params:
    blocks = zip(snakemake.input.train, snakemake.input.test, strict=True)
    rows = []
    for dataset in params.datasets:
        if dataset["reference"]:
            errors = read_csv(REFERENCES / dataset["reference"] / "errors.csv")
            errors = errors[errors["dataset"] == dataset["dataset"]]
            if dataset["size"]:
                errors = errors[errors["train_size"] == dataset["size"]]
            sizes = errors.iloc[0][["train_size", "test_size", "dimension"]].to_dict()
        else:
            sample = Sample(*next(blocks))
            trial = next(sample.at(dataset["size"], 0))
            sizes = {
                "train_size": len(trial.labels),
                "test_size": len(sample.test_rows(trial)[0].labels),
                "dimension": trial.whole().rows.shape[1],
            }
        rows.append({"dataset": dataset["dataset"], **sizes, "trials": dataset["trials"]})
    write_csv(snakemake.output.sizes, rows)
