"""Hourly records of the PhysioNet 2019 challenge, a public stand-in for the paper's sepsis data."""

import io
from pathlib import Path

import numpy as np
import pandas as pd

from sinkhorn_detector.samples.sample import capped

from .archives import read_folder
from .base import Sampler, Spec, TrainAndTest


def sampler(spec: Spec, files: list[str]) -> Sampler:
    contents = [content.partition(b"\n") for content in read_folder(Path(files[0])).values()]
    bodies = [body.strip() + b"\n" for _, _, body in contents]
    table = pd.read_csv(io.BytesIO(b"".join([*contents[0][:2], *bodies])), sep="|", dtype="float32")
    patients = np.repeat(np.arange(len(bodies)), [body.count(b"\n") for body in bodies])
    labels = table.pop("SepsisLabel").to_numpy().astype(int)
    rows = table.drop(columns="ICULOS").groupby(patients).ffill().to_numpy()
    positives = np.bincount(patients, labels)

    def draw(size: int, random: np.random.Generator) -> TrainAndTest:
        """Test patients are drawn until they hold enough septic hours; training gets the rest."""
        order = random.permutation(len(positives))
        wanted = spec["test_size"] // 2
        tested = np.isin(patients, order[: np.searchsorted(positives[order].cumsum(), wanted) + 1])
        test = capped(np.flatnonzero(tested), labels, wanted, random)
        septic = random.permutation(np.flatnonzero(~tested & (labels == 1)))[: size // 2]
        others = random.permutation(np.flatnonzero(~tested & (labels == 0)))[: size - len(septic)]
        if not len(septic):
            raise ValueError("test_size leaves no septic patient for training")
        train = np.concatenate([others, septic])
        return TrainAndTest(rows[train], labels[train], rows[test], labels[test], patients[train])

    return draw
