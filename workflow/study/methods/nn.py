"""A network with one hidden ReLU layer, trained on the class-balanced logistic loss.

It is scikit-learn's ``MLPClassifier``, from the first weights to the rule for stopping, and a test
holds it to that. The networks are so small that the library's cost for each step was most of a fit.
"""

from collections.abc import Iterator

import numpy as np

from sinkhorn_detector.arrays import Array

from ..training import Training
from .base import Classifier, Options

BATCH = 200
MOST_EPOCHS = 200
STEPS = 1500
LBFGS_STEPS = 50
# Adam stops once the loss has not fallen by the tolerance for more than so many epochs.
TOLERANCE = 1e-4
PATIENCE = 10
# The decay of Adam's two running means, and the term that keeps it from dividing by zero.
FIRST_DECAY = 0.9
SECOND_DECAY = 0.999
FLOOR = 1e-8
# A direction that is weaker than this share of the strongest is no part of the rows' span.
LEAST_STRENGTH = 1e-6


class Network:
    """All weights in one vector, so that a step of an optimiser is a few operations on it."""

    def __init__(self, columns: int, width: int, penalty: float, start: np.random.RandomState):
        self.penalty = penalty
        self._shape = columns, width
        inner_bound, outer_bound = np.sqrt(6 / (columns + width)), np.sqrt(6 / (width + 1))
        inner = start.uniform(-inner_bound, inner_bound, columns * width)
        inner_bias = start.uniform(-inner_bound, inner_bound, width)
        outer = start.uniform(-outer_bound, outer_bound, width)
        outer_bias = start.uniform(-outer_bound, outer_bound, 1)
        self.weights = np.concatenate([inner, outer, inner_bias, outer_bias])

    def layers(self, weights: Array) -> tuple[Array, Array, Array, Array]:
        """Return views of the inner and outer weights, and then of their biases."""
        columns, width = self._shape
        end = columns * width
        inner = weights[:end].reshape(columns, width)
        return inner, weights[end : end + width], weights[end + width : -1], weights[-1:]

    def loss_and_gradient(
        self, weights: Array, rows: Array, signs: Array, importance: Array
    ) -> tuple[float, Array]:
        """``signs`` are 1 for H2 and -1 for H1, and ``importance`` is each row's weight."""
        inner, outer, inner_bias, outer_bias = self.layers(weights)
        hidden = np.maximum(rows @ inner + inner_bias, 0)
        losses = np.logaddexp(0, -signs * (hidden @ outer + outer_bias))
        total = importance.sum()
        # The chance of the wrong class is 1 - exp(-loss).
        slopes = signs * np.expm1(-losses) * (importance / total)
        hidden_slopes = (hidden > 0) * outer * slopes[:, None]

        gradient = weights * (self.penalty / total)
        by_inner, by_outer, by_inner_bias, by_outer_bias = self.layers(gradient)
        by_inner += rows.T @ hidden_slopes
        by_outer += slopes @ hidden
        by_inner_bias[:] = hidden_slopes.sum(axis=0)
        by_outer_bias[:] = slopes.sum()
        penalised = weights[: inner.size + outer.size]
        return (losses @ importance + self.penalty / 2 * (penalised @ penalised)) / total, gradient


def _batches(data: tuple[Array, ...], order: Array, shuffler: np.random.RandomState) -> Iterator:
    """Yield the batches of one epoch, and leave ``order`` shuffled for the next."""
    if len(order) <= BATCH:
        yield data
        return
    order[:] = order[shuffler.permutation(len(order))]
    for start in range(0, len(order), BATCH):
        yield tuple(values[order[start : start + BATCH]] for values in data)


def train_by_adam(
    network: Network,
    data: tuple[Array, ...],
    rate: float,
    epochs: int,
    shuffler: np.random.RandomState,
) -> None:
    weights = network.weights
    order = np.arange(len(data[0]))
    mean, mean_square = np.zeros_like(weights), np.zeros_like(weights)
    best_loss = np.inf
    steps = idle_epochs = 0
    for _ in range(epochs):
        epoch_loss = 0.0
        for batch in _batches(data, order, shuffler):
            loss, gradient = network.loss_and_gradient(weights, *batch)
            epoch_loss += loss * len(batch[0]) / len(order)
            steps += 1
            # Both means are kept without their factors 1 - decay, which go into the step's size.
            mean *= FIRST_DECAY
            mean += gradient
            mean_square *= SECOND_DECAY
            mean_square += np.square(gradient, out=gradient)
            step = np.sqrt(mean_square, out=gradient)
            step += FLOOR / (1 - SECOND_DECAY) ** 0.5
            np.divide(mean, step, out=step)
            size = rate * ((1 - SECOND_DECAY**steps) / (1 - SECOND_DECAY)) ** 0.5
            step *= size * (1 - FIRST_DECAY) / (1 - FIRST_DECAY**steps)
            weights -= step
        idle_epochs = idle_epochs + 1 if epoch_loss > best_loss - TOLERANCE else 0
        best_loss = min(best_loss, epoch_loss)
        if idle_epochs > PATIENCE:
            break


def train_by_lbfgs(network: Network, data: tuple[Array, ...]) -> None:
    # Jobs that train by Adam are spared this import.
    from scipy.optimize import minimize

    options = {"maxiter": LBFGS_STEPS, "gtol": TOLERANCE}
    network.weights = minimize(
        network.loss_and_gradient, network.weights, data, "L-BFGS-B", jac=True, options=options
    ).x


def span_of(rows: Array) -> Array:
    """Return orthonormal axes of the rows' span, which rounding does not decide.

    Centred rows are linearly dependent, so factoring them gives an axis that is pure rounding. The
    first weights along that axis would move the scores of new rows as much as any others. The axes
    are therefore fixed directions, projected onto the span.
    """
    _, strengths, directions = np.linalg.svd(rows, full_matrices=False)
    basis = directions[strengths >= LEAST_STRENGTH * strengths[0]].T
    fixed = np.random.default_rng(0).standard_normal(basis.shape)
    axes, triangle = np.linalg.qr(basis @ (basis.T @ fixed))
    return axes * np.sign(np.diag(triangle))


def fit(training: Training, options: Options, random: np.random.Generator) -> Classifier:
    if "network" in options:
        # Only images need torch.
        from . import conv_nn

        return conv_nn.fit(training, options, random)
    centre = training.rows.mean(axis=0)
    scale = np.sqrt(training.rows.var(axis=0).mean()) or 1.0
    rows = (training.rows - centre) / scale
    labels = training.labels
    signs_and_importance = 2.0 * labels - 1, len(labels) / (2 * np.bincount(labels)[labels])
    width, penalty = int(options["width"]), options["penalty"]
    start = np.random.RandomState(int(random.integers(2**31)))
    if options.get("optimiser") == "lbfgs" and len(rows) <= BATCH:
        # Folds need a cheaper fit. L-BFGS takes fewer passes, and the penalty keeps the best
        # weights within the span of the rows, so only that span is searched.
        if "span" not in training.fits:
            training.fits["span"] = span_of(rows)
        axes = training.fits["span"]
        network = Network(axes.shape[1], width, penalty, start)
        train_by_lbfgs(network, (rows @ axes, *signs_and_importance))
        inner, outer, inner_bias, outer_bias = network.layers(network.weights)
        inner = axes @ inner
    else:
        network = Network(len(centre), width, penalty, start)
        # Adam moves every weight alike, so a unit's input moves with the number of columns.
        rate = min(0.05 / np.sqrt(len(centre)), 0.03)
        epochs = int(np.clip(STEPS * BATCH // len(rows), 5, MOST_EPOCHS))
        train_by_adam(network, (rows, *signs_and_importance), rate, epochs, start)
        inner, outer, inner_bias, outer_bias = network.layers(network.weights)

    def logit(new: Array) -> Array:
        return np.maximum((new - centre) / scale @ inner + inner_bias, 0) @ outer + outer_bias

    return Classifier(logit)
