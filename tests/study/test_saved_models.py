import numpy as np
from tuned import drawn

from sinkhorn_detector.features.feature_map import fit_feature_map
from study.methods.base import Classifier
from study.tuning.saved_models import ForAmending, ForTesting, model_writer, read_model


def test_a_saved_ntk_is_stored_once_without_its_slopes_and_scores_as_before(tmp_path, random):
    rows = random.normal(size=(20, 2))
    ntk = fit_feature_map("ntk-even", (rows[:10], rows[10:]), (0.1, 0.1), random, size=20)
    trial = "first"
    with model_writer(tmp_path / "models") as save:
        model = Classifier(lambda new: ntk.transform(new)[:, 0])
        save(trial, [ForTesting(model.decision, "", {}, ntk, None), ForAmending(model, random, 1)])
    assert (tmp_path / "models").stat().st_size < ntk.state["landmark_slopes"].nbytes / 10
    for_testing = read_model(tmp_path / "models", trial, ForTesting)
    for_amending = read_model(tmp_path / "models", trial, ForAmending)
    for decision in (for_testing.decision, for_amending.model.decision):
        np.testing.assert_allclose(decision(rows), model.decision(rows), atol=1e-6)


def test_generated_test_rows_are_drawn_again_as_they_were(tmp_path):
    found = [
        drawn(tmp_path, "hdgm", {"test_size": 500}, 6, is_generated=is_generated)[1].rows
        for is_generated in (False, True)
    ]
    np.testing.assert_array_equal(*found)
    assert (tmp_path / "test").stat().st_size < 1000
