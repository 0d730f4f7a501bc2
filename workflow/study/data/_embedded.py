"""The embeddings of clean images as a pool of rows. It is no source that a config can name."""

import numpy as np

from .base import Pool, Spec


def pool(spec: Spec, files: list[str]) -> Pool:
    with np.load(files[0]) as archive:
        rows = archive["embeddings"][:, 0].astype(float)
        return Pool(rows, archive["labels"], subjects=archive["groups"])
