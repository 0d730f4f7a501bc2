"""The promises that hold after any sequence of fitting, adapting, calibrating and saving."""

import tempfile
from pathlib import Path

import numpy as np
import pytest
from hypothesis import settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, initialize, invariant, rule

from sinkhorn_detector import SinkhornDetector

pytestmark = pytest.mark.filterwarnings(
    "ignore::sinkhorn_detector.Note", "ignore:adapting starts afresh"
)
LEVELS = st.sampled_from([(0.05, None), (None, 0.95), (0.05, 0.95), (None, None)])
SITES = st.sampled_from([0.0, 3.0, -3.0])


def rows_at(site, count, seed):
    """Return rows whose balanced errors are about 0.3, far from any level that is asked for."""
    labels = np.arange(2 * count) % 2
    noise = np.random.default_rng(seed).normal(size=(2 * count, 2))
    return noise + 0.75 * labels[:, None] + site, labels


def check_promises(detector, level, site):
    rows, labels = rows_at(site, 1000, seed=0)
    wrong = detector.decide(rows) == 1 - labels
    for k, is_guarded in enumerate(level):
        assert not is_guarded or wrong[labels == k].mean() < 0.16
    assert np.mean(detector.p_value(rows[labels == 0]) <= 0.5) == pytest.approx(0.5, abs=0.22)


class Stages(RuleBasedStateMachine):
    @initialize(level=LEVELS)
    def start(self, level):
        self.detector = SinkhornDetector(features="linear")
        self.seed = 0
        self.set_params(level)
        self.fit()

    def step(self, method, site, with_labels=True):
        self.seed += 1
        rows, labels = rows_at(site, 120, self.seed)
        method(rows, labels if with_labels else None)
        self.kept_level = (self.detector.alpha, self.detector.sensitivity)
        self.site = site if with_labels else None

    @rule(level=LEVELS)
    def set_params(self, level):
        self.detector.set_params(alpha=level[0], sensitivity=level[1])

    @rule()
    def fit(self):
        self.step(self.detector.fit, 0.0)

    @rule(site=SITES)
    def calibrate(self, site):
        self.step(self.detector.calibrate, site)

    @rule(site=SITES, with_labels=st.booleans())
    def adapt(self, site, with_labels):
        self.step(self.detector.adapt, site, with_labels)

    @rule()
    def save_and_load(self):
        with tempfile.TemporaryDirectory() as folder:
            self.detector.save(Path(folder, "saved"))
            loaded = SinkhornDetector.load(Path(folder, "saved"))
        rows = rows_at(0.0, 10, seed=0)[0]
        assert (loaded.alpha, loaded.sensitivity) == self.kept_level
        assert (loaded.decide(rows) == self.detector.decide(rows)).all()
        np.testing.assert_allclose(loaded.p_value(rows), self.detector.p_value(rows))
        self.detector = loaded

    @invariant()
    def level_and_p_values_are_of_the_last_site(self):
        if self.site is not None:
            check_promises(self.detector, self.kept_level, self.site)


TestStages = Stages.TestCase
TestStages.settings = settings(
    max_examples=10, stateful_step_count=7, deadline=None, derandomize=True, database=None
)


def test_calibrating_with_sensitivity_moves_the_p_values_too():
    detector = SinkhornDetector(features="linear", sensitivity=0.95).fit(*rows_at(0, 120, 1))
    check_promises(detector.calibrate(*rows_at(3, 120, 2)), (None, 0.95), 3)


def test_a_second_adapting_keeps_a_level_that_was_set_later():
    detector = SinkhornDetector(features="linear").fit(*rows_at(0, 120, 1))
    detector.adapt(rows_at(3, 120, 2)[0]).set_params(alpha=0.05).calibrate(*rows_at(3, 120, 3))
    check_promises(detector.adapt(*rows_at(3, 120, 4)), (0.05, None), 3)
