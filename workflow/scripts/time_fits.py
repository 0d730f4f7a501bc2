"""Time every method's final fit on a block's first trials, back to back."""

from _job import running

from study.sampling.trials import read_trials
from study.store import read_json, write_json
from study.testing.timing import Chosen, timed_rows
from study.tuning.estimators import Estimator
from study.tuning.search import Folds, Form

with running(snakemake) as params:
    methods = {
        name: Chosen(
            Estimator.load(**settings["estimator"]),
            Form(**settings["form"]),
            Folds(**settings["folds"]),
            {row["name"]: row["point"] for row in read_json(path)["choices"]},
        )
        for (name, settings), path in zip(params.methods, snakemake.input.evaluated, strict=True)
    }
    trials = read_trials(snakemake.input.train, numbers=params.numbers)
    write_json(snakemake.output.results, {"times": list(timed_rows(trials, methods))})
