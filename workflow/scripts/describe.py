"""Write the size and the dimension of each data set, for Table 2."""

from _job import running

from study.committed import REFERENCES
from study.sampling.trials import HeldOutRows, read_trials
from study.store import read_csv, write_csv

with running(snakemake) as params:
    blocks = zip(snakemake.input.train, snakemake.input.test, strict=True)
    rows = []
    for dataset in params.datasets:
        if dataset["reference"]:
            errors = read_csv(REFERENCES / dataset["reference"] / "errors.csv")
            errors = errors[errors["dataset"] == dataset["name"]]
            if dataset["size"]:
                errors = errors[errors["train_size"] == dataset["size"]]
            sizes = errors.iloc[0][["train_size", "test_size", "dimension"]].to_dict()
        else:
            train, test = next(blocks)
            trials = read_trials(train, [dataset["size"]])
            trial = next(trials)
            sizes = {
                "train_size": len(trial.labels),
                "test_size": len(HeldOutRows(test).of(trial)[0].labels),
                "dimension": trial.whole().rows.shape[1],
            }
        rows.append({"dataset": dataset["name"], **sizes, "trials": dataset["trials"]})
    write_csv(snakemake.output.sizes, rows)
