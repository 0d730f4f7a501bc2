"""The clouds' features for one data set and epsilon, which every radius and solver shares."""

from typing import Any

import numpy as np

from ..methods.clouds import clouds_of
from ..store import array_writer
from ..trials import read_trials


def featurise(settings: dict[str, Any], train_path: str, output: str) -> None:
    with array_writer(output) as write:
        for trial in read_trials(train_path):
            if trial.can_validate:
                training, held, labels = trial.halves()
                random = trial.random(settings, "tuning draws")
                feature_map, clouds = clouds_of(training, settings["options"], random)
                arrays = {"h1": clouds[0], "h2": clouds[1], "held": feature_map.transform(held)}
                for field, values in arrays.items():
                    write(f"{trial.name}/{field}", values.astype(np.float32))
                write(f"{trial.name}/labels", labels)
