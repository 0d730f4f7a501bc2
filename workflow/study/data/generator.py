"""A user's own generator, ``draw(labels, random, **options)``, which returns rows."""

import numpy as np

from sinkhorn_detector.arrays import Array

from ..seeds import seed_global_generators
from ..user_code import load, typed
from .base import Sampler, Spec, generated


def sampler(spec: Spec, files: list[str]) -> Sampler:
    draw = load(spec["source"])

    def make(labels: Array, random: np.random.Generator) -> Array:
        # A child of the stream leaves the stream itself as it is.
        seed_global_generators(int(random.spawn(1)[0].integers(2**31)))
        options = typed(spec.get("options", {}))
        rows = np.array(draw(labels.copy(), random, **options), float)
        if rows.ndim not in (1, 2) or len(rows) != len(labels) or np.isinf(rows).any():
            raise ValueError(
                f"{spec['source']} must return a row of finite numbers for each of the "
                f"{len(labels)} labels; its result has the shape {rows.shape}"
            )
        return rows.reshape(len(labels), -1)

    return generated(make, spec["test_size"])
