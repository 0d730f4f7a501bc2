import numpy as np
import pytest

from study.methods.reference import cross_validated
from study.training import training_sample


@pytest.mark.parametrize(("tuning_rows", "final"), [(200, 8), (50, 2)])
def test_the_penalty_for_each_row_is_the_one_that_was_tuned(tuning_rows, final, random):
    labels = np.arange(200) % 2
    rows = random.normal(labels[:, None], 1, (200, 3))
    training = training_sample(rows, labels, scaling="none")
    fits = []

    def learn(rows, labels, point):
        fits.append((len(rows), point["C"]))
        return lambda new: new[:, 0]

    cross_validated(learn, [{"C": 8}], training, tuning_rows, random)
    assert fits[-1] == (200, final)
