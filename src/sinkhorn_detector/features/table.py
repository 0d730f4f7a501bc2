"""A kernel for real tables, whose columns are skewed, two-valued, irrelevant and in mixed units.

1. Each column is put on a log scale if it is skewed, centred by its median, scaled and squashed,
   so that no cell is ever far away.
2. It is weighted by how much it says about the class.
3. The kernel is exp(-L1 distance), which compares rows column by column as trees do, plus a linear
   one, which keeps its slope where the first has faded.
4. Its Nystrom features are partly whitened. A wide margin then gives a detector near Fisher's
   discriminant, which uses every row, where a narrow one leans on the few at the boundary.
5. Where there are too many, the discriminant's direction and the main other ones are kept.

The constants were chosen on the study's tables.
"""

from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple

import numpy as np
from scipy.linalg import block_diag
from scipy.spatial.distance import cdist

from ..arrays import Array
from .base import LipschitzBound, State, inverse_root
from .columns import log_scales, on_log_scale, two_valued, varies, winsorised
from .fisher import class_weights, effective_rows, leading, whitening
from .stand_ins import stand_ins

DEFAULT_SCALE = 1.0
ANTITHETIC = True
# Cells level off at this many mean absolute deviations from the median.
SQUASH = 5.0
# A column's weight is (R^2 + floor)^RELEVANCE_POWER. The floor is a few times the R^2 of noise.
RELEVANCE_POWER = 0.7
FLOOR_ROWS = 3.0
LEAST_FLOOR = 0.05
# What a difference in spread counts for, beside one in the mean.
SPREAD_RELEVANCE = 0.5
LINEAR_SHARE = 0.3
# Beyond the most relevant few hundred, columns cost time and change nothing.
MAX_COLUMNS = 400
MAX_LANDMARKS = 400
MAX_ROWS = 4000
# Landmarks that are no rows miss the kernel's cusp at each. They make up for most of that by lying
# this much wider, within the rows' range, by being at least so many, and by a larger share of the
# features beside the linear kernel's.
STAND_IN_WIDTH = 1.4
LEAST_STAND_INS = 60
STAND_IN_GAIN = 1.4
SEPARATE_LINEAR_SHARE = 0.2
# Where clouds are noisy, so many draws stand in for the rows.
NOISY_LANDMARKS = 150
NOISY_ROWS = 600
# Rows, and sizes of noise in standard deviations, that show where far rows go.
PROBES = 50
PROBE_NOISES = (0.5, 1.0, 2.5)


class MapFit(NamedTuple):
    columns: Array
    state: State


def fit_labelled(
    samples: tuple[Array, Array],
    epsilon: tuple[float, float],
    size: int,
    scale: float,
    random: np.random.Generator,
    noisy: bool,
    hides_rows: bool,
) -> MapFit:
    count = effective_rows(map(len, samples))
    parts = [x[np.sort(random.permutation(len(x))[: MAX_ROWS // 2])] for x in samples]
    rows = np.concatenate(parts)
    labels = np.repeat([0, 1], [len(x) for x in parts])
    noise = np.sqrt(epsilon)[labels, None]
    columns, state = _coordinates(rows, labels, float(np.sqrt(np.mean(epsilon))), noisy)
    rows = rows[:, columns]

    def spread_over(wanted: int) -> tuple[Array, Array]:
        """Return the rows of both classes alike, or draws around them."""
        shuffled = [random.permutation(np.flatnonzero(labels == k)) for k in (0, 1)]
        if not noisy:
            index = np.concatenate([index[: wanted // 2] for index in shuffled])
            return rows[index], labels[index]
        index = np.concatenate([np.resize(index, wanted // 2) for index in shuffled])
        return rows[index] + noise[index] * random.standard_normal(rows[index].shape), labels[index]

    wanted = min(max(int(count), NOISY_LANDMARKS), MAX_LANDMARKS) if noisy else MAX_LANDMARKS
    points, point_labels = spread_over(wanted)
    squashed = _squashed(state, points)
    # A hundred rows tell the scale well enough.
    some = squashed[:: len(squashed) // 100 + 1] if hides_rows else squashed
    reach = cdist(some, squashed, "cityblock").mean() / scale or 1.0
    state["height"] /= reach
    squashed /= reach
    state["middle"] = squashed.mean(axis=0)
    if hides_rows:
        basis = _on_stand_ins(state, squashed, point_labels, random)
    else:
        basis = _on_rows(state, squashed)
    seen, seen_labels = spread_over(
        min(max(int(count), NOISY_ROWS), MAX_ROWS) if noisy else MAX_ROWS
    )
    features = _kernel(state, _squashed(state, seen)) @ basis
    shifts = None if noisy else _shifts(state, seen, random) @ basis
    transform = whitening(features, seen_labels, count, shifts)
    state["all_weights"] = basis @ transform
    state["weights"] = state["all_weights"] @ leading(features @ transform, seen_labels, size)
    return MapFit(columns, state)


def _on_rows(state: State, squashed: Array) -> Array:
    """Take the rows as landmarks of both kernels, and return the Nystrom basis."""
    centred = squashed - state["middle"]
    state["landmarks"] = squashed
    state["linear"] = centred.T * (LINEAR_SHARE / (centred.var(axis=0).sum() or 1.0))
    gram = _l1_kernel(state, squashed) + centred @ state["linear"]
    return inverse_root(gram, len(gram), floor=1e-9 * len(gram))


def _on_stand_ins(
    state: State, squashed: Array, labels: Array, random: np.random.Generator
) -> Array:
    """Do the same with stand-ins. They span only part of the linear kernel, so that is apart."""
    each = max(LEAST_STAND_INS / len(squashed), 1)
    drawn = stand_ins([squashed[labels == k] for k in (0, 1)], random, STAND_IN_WIDTH, each)
    state["landmarks"] = np.clip(drawn, squashed.min(axis=0), squashed.max(axis=0))
    centred = squashed - state["middle"]
    variance = centred.var(axis=0).sum() or 1.0
    axes = np.eye(centred.shape[1])
    if len(axes) > len(centred):
        axes = centred.T @ inverse_root(centred @ centred.T, len(centred), floor=1e-9 * variance)
    state["separate_linear"] = axes * np.sqrt(SEPARATE_LINEAR_SHARE / variance)
    gram = _l1_kernel(state, state["landmarks"])
    basis = STAND_IN_GAIN * inverse_root(gram, len(gram), floor=1e-9 * len(gram))
    return block_diag(basis, np.eye(axes.shape[1]))


def _shifts(state: State, rows: Array, random: np.random.Generator) -> Array:
    """Return how noise of each size moves the kernel of all rows alike."""
    probes = rows[np.resize(random.permutation(len(rows)), PROBES)]
    noise = winsorised(rows)[1].std(axis=0) * random.standard_normal(probes.shape)
    means = [
        _kernel(state, _squashed(state, np.vstack([probes + x * noise, probes - x * noise]))).mean(
            0
        )
        for x in (0, *PROBE_NOISES)
    ]
    return np.array(means[1:]) - means[0]


def _coordinates(rows: Array, labels: Array, noise: float, noisy: bool) -> MapFit:
    """Return the columns to use, and how each is squashed and weighted."""
    columns = np.flatnonzero(varies(rows))
    if not len(columns):
        return MapFit(np.zeros(1, int), {"median": rows[0, :1]} | _ignoring_one_column())
    rows = rows[:, columns]
    floors, knees = log_scales(rows)
    knees[:] = np.inf if noisy else knees
    medians, centred = winsorised(on_log_scale(rows, floors, knees))
    spreads = np.abs(centred).mean(axis=0)
    state = {"median": medians, "width": SQUASH * np.hypot(spreads, noise), "height": np.ones(1)}
    state |= {"floor": floors, "knee": knees}
    squashed = _squashed(state, rows)
    # The spread of a rare category's indicator would make it outweigh every other column.
    column_spreads = np.where(two_valued(rows), np.ptp(squashed, axis=0) / 2, squashed.std(axis=0))
    blur = noise / state["width"]
    relevance = _relevance(squashed, labels) / (1 + (blur / squashed.std(axis=0)) ** 2)
    floor = max(FLOOR_ROWS / (2 * np.bincount(labels).min()), LEAST_FLOOR)
    weights = (relevance + floor) ** RELEVANCE_POWER
    state["height"] = weights / np.hypot(column_spreads, blur)
    best = np.sort(np.argsort(-weights, kind="stable")[:MAX_COLUMNS])
    state = {name: values[best] for name, values in state.items()}
    return MapFit(columns[best], state)


def _ignoring_one_column() -> State:
    return {"width": np.ones(1), "height": np.zeros(1)}


def _relevance(columns: Array, labels: Array) -> Array:
    """Return each column's squared correlation with the class.

    Classes may differ in spread alone, so the column's distance from its mean is tried too.
    """
    weights = class_weights(labels) / len(labels)
    signed = weights * (2 * labels - 1)
    centred = columns - weights @ columns
    distance = np.abs(centred)
    distance -= weights @ distance
    variance = weights @ centred**2
    by_spread = (signed @ distance) ** 2 / (weights @ distance**2 + 1e-9 * variance)
    return np.maximum((signed @ centred) ** 2 / variance, SPREAD_RELEVANCE * by_spread)


def _squashed(state: State, inputs: Array) -> Array:
    if "knee" in state:
        inputs = on_log_scale(inputs, state["floor"], state["knee"])
    scaled = (inputs - state["median"]) / state["width"]
    np.clip(scaled, -1e8, 1e8, out=scaled)
    return scaled * (state["height"] / np.sqrt(1 + scaled * scaled))


def noise_factors(state: State, inputs: Array) -> Array:
    """Return the factor by which noise grows at each of these values.

    For a skewed column, it is the length there of one standard deviation of the log scale. For any
    other column it is 1.
    """
    slopes = np.hypot(1, (inputs - state["floor"]) / state["knee"])
    deviations = state["width"] / SQUASH * np.sqrt(np.pi / 2)
    return np.where(np.isfinite(state["knee"]), slopes * deviations, 1)


def _l1_kernel(state: State, squashed: Array) -> Array:
    kernel = cdist(squashed, state["landmarks"], "cityblock")
    return np.exp(np.negative(kernel, out=kernel), out=kernel)


def _kernel(state: State, squashed: Array) -> Array:
    kernel = _l1_kernel(state, squashed)
    if "separate_linear" in state:
        return np.hstack([kernel, (squashed - state["middle"]) @ state["separate_linear"]])
    kernel += (squashed - state["middle"]) @ state["linear"]
    return kernel


def apply(state: State, inputs: Array) -> Array:
    return _kernel(state, _squashed(state, inputs)) @ state["weights"]


def _parts(state: State, weights: Array) -> tuple[Array, Array]:
    """Return a combination's coefficient for each landmark, and its slope in each column."""
    coefficients = state["weights"] @ weights
    if "separate_linear" not in state:
        return coefficients, state["linear"] @ coefficients
    count = len(state["landmarks"])
    return coefficients[:count], state["separate_linear"] @ coefficients[count:]


def folded(state: State, weights: Array) -> State:
    """Return the state whose one feature is this combination."""
    coefficients, slope = _parts(state, weights)
    kept = {name: values for name, values in state.items() if name not in ("linear", "all_weights")}
    return kept | {
        "separate_linear": slope[:, None],
        "weights": np.append(coefficients, 1)[:, None],
    }


def combination(state: State, weights: Array) -> Callable[[Array], Array]:
    """Return ``apply(state, inputs) @ weights``, without forming the features."""
    coefficients, slope = _parts(state, weights)

    def combined(inputs: Array) -> Array:
        squashed = _squashed(state, inputs)
        return _l1_kernel(state, squashed) @ coefficients + (squashed - state["middle"]) @ slope

    return combined


def walk(
    state: State, weights: Array, start: Array, inputs: Array, steps: Iterable[Array]
) -> Iterator[Array]:
    """Yield the combination's values as rows change from ``start`` to ``inputs``.

    The L1 distance is a sum over columns, so a step renews only the terms of those that it changes.
    """
    coefficients, slope = _parts(state, weights)
    landmarks = state["landmarks"]
    first, last = _squashed(state, start[None]), _squashed(state, inputs)
    distances = cdist(first, landmarks, "cityblock").repeat(len(inputs), axis=0)
    linear = ((first - state["middle"]) @ slope).repeat(len(inputs))
    for columns in steps:
        distances += cdist(last[:, columns], landmarks[:, columns], "cityblock")
        distances -= cdist(first[:, columns], landmarks[:, columns], "cityblock")
        linear += (last[:, columns] - first[:, columns]) @ slope[columns]
        yield np.exp(-distances) @ coefficients + linear


def all_whitened(state: State, inputs: Array) -> Array:
    """Return the features before they were cut to size."""
    return _kernel(state, _squashed(state, inputs)) @ state["all_weights"]


def lipschitz_bound(state: State, weights: Array, offset: float, reach: float) -> LipschitzBound:
    # In a squashed column, each landmark's kernel has a slope of at most 1.
    coefficients, slope = _parts(state, weights)
    slopes = np.abs(coefficients).sum() + np.abs(slope)
    constant = float(np.linalg.norm(slopes * state["height"] / state["width"]))
    combined = combination(state, weights)
    return lambda inputs: combined(inputs) + offset, constant
