"""The numbers behind a worst-case figure: the first trial at the largest training size."""

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
from scipy.ndimage import gaussian_filter

from sinkhorn_detector.arrays import Array
from sinkhorn_detector.core.projection import plane
from sinkhorn_detector.guarantees.worst_case import WorstCaseDistribution

from ..methods.sdro import SinkhornModel
from ..store import read_json, write_csv
from ..trials import read_test, read_trials
from .evaluation import refit

RESOLUTION, SAMPLES, MAX_POINTS = 240, 4000, 1000
MILD_BUDGET = 0.5


def worst_case_density(
    settings: dict[str, Any],
    train_path: str,
    test_path: str,
    selection: str,
    outputs: dict[str, str],
) -> None:
    """In two dimensions the densities are computed; in more, samples are projected and binned."""
    size = max(trial.train_size for trial in read_trials(train_path))
    trials = read_trials(train_path)
    trial = next(trial for trial in trials if trial.train_size == size)
    training, point = trial.whole(), read_json(selection)["chosen"][trial.name]["point"]
    model = refit(settings, settings["method"], trial, training, point)
    assert isinstance(model, SinkhornModel)
    raw, labels = read_test(test_path, trial)
    random = trial.random(settings, "picture")
    shown = random.permutation(len(raw))[:MAX_POINTS]
    flat = training.rows.shape[1] == 2
    project = (lambda rows: rows) if flat else plane(model.detector)
    parts = {
        "train": (
            project(training.rows[:: size // MAX_POINTS + 1]),
            training.labels[:: size // MAX_POINTS + 1],
        ),
        "test": (project(training.prepare(raw[shown])), labels[shown]),
    }
    points = pd.concat(
        pd.DataFrame({"x": xy[:, 0], "y": xy[:, 1], "hypothesis": k + 1, "part": part})
        for part, (xy, k) in parts.items()
    )
    xs, ys = (_axis(points[name].to_numpy()) for name in "xy")
    nodes = np.column_stack([values.ravel() for values in np.meshgrid(xs, ys, indexing="ij")])
    grid = pd.DataFrame(nodes, columns=["x", "y"])
    grid["score"] = model.decision(nodes) if flat else grid["x"]
    facts: list[dict[str, Any]] = []
    # On the paper's grid the true worst case is often all error, so a mild one is drawn too.
    for radius in sorted({min(MILD_BUDGET * point["epsilon"], point["radius"]), point["radius"]}):
        for k in (0, 1):
            worst = WorstCaseDistribution(
                replace(model.detector, radius=(radius, radius)), k, None, random
            )
            column = f"density{len(facts)}"
            grid[column] = (
                worst.density(nodes) if flat else _binned(project(worst.sample(SAMPLES, k)), xs, ys)
            )
            facts.append(
                {"column": column, "hypothesis": k + 1, "at": radius, "error": worst.error}
            )
    fit = {"method": settings["method"], **point, "status": model.status, "projected": not flat}
    write_csv(outputs["points"], points)
    write_csv(outputs["grid"], grid)
    write_csv(outputs["facts"], [{**fit, **row} for row in facts])


def _axis(values: Array) -> Array:
    pad = 0.06 * np.ptp(values) or 1.0
    return np.linspace(values.min() - pad, values.max() + pad, RESOLUTION)


def _binned(points: Array, xs: Array, ys: Array) -> Array:
    extent = [(xs[0], xs[-1]), (ys[0], ys[-1])]
    counts = np.histogram2d(points[:, 0], points[:, 1], RESOLUTION, extent)[0]
    return gaussian_filter(counts, 3).ravel() / (len(points) * (xs[1] - xs[0]) * (ys[1] - ys[0]))
