"""Problems for the solver tests."""

import json
from functools import cache
from pathlib import Path

import numpy as np
import pytest

from sinkhorn_detector import Problem

CASES = json.loads((Path(__file__).parent / "data/cases.json").read_text())


def reference(case):
    return Problem(case["features"], case["epsilon"], case["radius"], case["margin"])


def clouds(seed, n=(4, 3), m=3, size=3, shift=0.6, spread=0.5):
    random = np.random.default_rng(seed)
    features = []
    for sign, count in zip((1, -1), n, strict=True):
        centres = random.normal(sign * shift, 1, (count, 1, size))
        features.append(centres + spread * random.normal(size=(count, m, size)))
        features[-1][..., -1] = 1
    return features


@cache
def mosek_state():
    try:
        import mosek
    except ImportError:
        return "not installed"
    try:
        with mosek.Env() as environment:
            environment.checkoutlicense(mosek.feature.pts)
    except mosek.Error:
        return "not licensed"
    return "ready"


def need_solver(method):
    if method == "exact-mosek" and mosek_state() != "ready":
        pytest.skip(f"MOSEK is {mosek_state()}")
