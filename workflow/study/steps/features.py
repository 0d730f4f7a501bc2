"""Building the features of the clouds, once for all the fits that share them."""

import numpy as np

from ..job import Job
from ..methods.clouds import clouds_of
from ..store import array_writer
from ..trials import read_trials


def run(job: Job) -> None:
    with array_writer(job.outputs["features"]) as write:
        for trial in read_trials(job.inputs["train"]):
            if not trial.can_validate:
                continue
            training, held, labels = trial.halves()
            random = trial.random("tuning draws")
            feature_map, clouds = clouds_of(training, job.settings["options"], random)
            arrays = {"h1": clouds[0], "h2": clouds[1], "held": feature_map.transform(held)}
            for field, values in arrays.items():
                write(f"{trial.name}/{field}", values.astype(np.float32))
            write(f"{trial.name}/labels", labels)
