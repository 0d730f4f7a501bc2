"""Randomness that depends on names alone, so never on the order of jobs."""

import hashlib
import json

import numpy as np


def generator(seed: int, *names: object) -> np.random.Generator:
    digest = hashlib.sha256(json.dumps([seed, *map(str, names)]).encode()).digest()
    return np.random.default_rng(int.from_bytes(digest[:16]))
