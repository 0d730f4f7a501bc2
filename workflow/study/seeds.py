"""Randomness that depends on names alone, so never on the order of jobs."""

import hashlib
import json
import random
import sys

import numpy as np


def generator(seed: int, *names: object) -> np.random.Generator:
    digest = hashlib.sha256(json.dumps([seed, *map(str, names)]).encode()).digest()
    return np.random.default_rng(int.from_bytes(digest[:16]))


def seed_global_generators(seed: int) -> None:
    """Seed the generators that a user's code may draw from without being given one."""
    random.seed(seed)
    np.random.seed(seed)
    if torch := sys.modules.get("torch"):
        torch.manual_seed(seed)
