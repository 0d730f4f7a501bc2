"""The numbers behind a worst-case figure: the first trial at the largest training size."""

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
from scipy.ndimage import gaussian_filter

from sinkhorn_detector.arrays import Array
from sinkhorn_detector.core.checks import positive_pair
from sinkhorn_detector.core.detector import Detector
from sinkhorn_detector.core.projection import plane
from sinkhorn_detector.guarantees.worst_case import WorstCaseDistribution
from sinkhorn_detector.samples.sample import by_class

from ..sampling.trials import Condition, Trial
from ..tuning.saved_models import ForTesting

# A reference keeps this grid, so it is no finer and has no more digits than the figure shows.
RESOLUTION = 120
DECIMALS = 3
SAMPLES = 4000
MAX_POINTS = 1000
MILD_BUDGET = 0.5


def worst_case_tables(
    trial: Trial, test: Condition, method: str, model: ForTesting
) -> dict[str, pd.DataFrame]:
    """Return the points, the grid and the facts that the figure is drawn from.

    In two dimensions the densities are computed; in more, samples are projected and binned.
    """
    training = trial.whole()
    assert model.feature_map is not None and model.theta is not None
    detector = Detector(
        model.feature_map,
        model.theta,
        np.ones(training.rows.shape[1]),
        by_class(training.rows, training.labels),
        positive_pair("epsilon", model.chosen["epsilon"]),
        positive_pair("radius", model.chosen["radius"], zero_allowed=True),
    )
    size = len(training.rows)
    raw = test.rows
    labels = test.labels
    random = trial.random("picture")
    shown = random.permutation(len(raw))[:MAX_POINTS]
    flat = training.rows.shape[1] == 2
    project = (lambda rows: rows) if flat else plane(detector)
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
    mild = tuple(np.minimum(MILD_BUDGET * np.array(detector.epsilon), detector.radius).tolist())
    for line, radius in enumerate(sorted({mild, detector.radius})):
        for k in (0, 1):
            worst = WorstCaseDistribution(replace(detector, radius=radius), k, None, random)
            column = f"density{len(facts)}"
            grid[column] = (
                worst.density(nodes) if flat else _binned(project(worst.sample(SAMPLES, k)), xs, ys)
            )
            place = {"column": column, "line": line, "hypothesis": k + 1}
            facts.append(place | {"at": radius[k], "error": worst.error})
    fit = {"method": method, "status": model.status, "projected": not flat}
    for name in ("epsilon", "radius"):
        fit[name] = " and ".join(f"{x:g}" for x in dict.fromkeys(getattr(detector, name)))
    grid = grid.round({name: DECIMALS for name in grid if name.startswith("density")})
    grid = grid.map(lambda value: float(f"{value:.5g}"))
    return {"points": points, "grid": grid, "facts": pd.DataFrame([fit | row for row in facts])}


def _axis(values: Array) -> Array:
    pad = 0.06 * np.ptp(values) or 1.0
    return np.linspace(values.min() - pad, values.max() + pad, RESOLUTION)


def _binned(points: Array, xs: Array, ys: Array) -> Array:
    extent = [(xs[0], xs[-1]), (ys[0], ys[-1])]
    counts = np.histogram2d(points[:, 0], points[:, 1], RESOLUTION, extent)[0]
    return gaussian_filter(counts, 1.5).ravel() / (len(points) * (xs[1] - xs[0]) * (ys[1] - ys[0]))
