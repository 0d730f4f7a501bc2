"""The baseline NN on images: the network whose gradient gives SDRO its features, but trained."""

from copy import deepcopy

import numpy as np
import torch

from sinkhorn_detector.arrays import Array
from sinkhorn_detector.features import IMAGE_FEATURE_MAPS
from sinkhorn_detector.features.feature_map import implementation
from sinkhorn_detector.features.plain_convnets import as_images, built

from ..training import Training
from .base import Classifier, Options

BATCH = 64


class Trainer:
    """Adam on the class-balanced logistic loss, from standardised pixels."""

    def __init__(self, training: Training, options: Options, random: np.random.Generator) -> None:
        module = implementation(IMAGE_FEATURE_MAPS[options["network"]])
        self.state = module.network(training.rows, training.image_shape, random)
        self.network = built(module.architecture, self.state)
        self.centre, self.scale = training.rows.mean(), training.rows.std() or 1.0
        self.steps = 0
        self._images = as_images(self.state, (training.rows - self.centre) / self.scale)
        labels = training.labels
        self._labels = torch.tensor(labels).float()
        self._importance = torch.tensor(len(labels) / (2 * np.bincount(labels)[labels])).float()
        self._optimiser = torch.optim.Adam(self.network.parameters(), options["rate"], fused=True)
        self._random = np.random.default_rng(random.integers(2**31))

    def train_until(self, steps: int) -> None:
        for _ in range(self.steps, steps):
            batch = self._random.permutation(len(self._labels))[:BATCH]
            self._optimiser.zero_grad()
            torch.nn.functional.binary_cross_entropy_with_logits(
                self.network(self._images[batch])[:, 0],
                self._labels[batch],
                self._importance[batch],
            ).backward()
            self._optimiser.step()
        self.steps = steps


def fit(training: Training, options: Options, random: np.random.Generator) -> Classifier:
    # In a fold, a point goes on from where one with fewer steps has stopped.
    trainers = training.fits if options["in_fold"] else {}
    name = options["network"], options["rate"]
    if name not in trainers or trainers[name].steps > options["steps"]:
        trainers[name] = Trainer(training, options, random)
    trainer = trainers[name]
    trainer.train_until(options["steps"])
    network = deepcopy(trainer.network)
    state, centre, scale = trainer.state, trainer.centre, trainer.scale

    @torch.no_grad()
    def logit(rows: Array) -> Array:
        images = as_images(state, (rows - centre) / scale)
        return torch.cat([network(batch)[:, 0] for batch in images.split(BATCH)]).double().numpy()

    return Classifier(logit)
