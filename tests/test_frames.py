import warnings
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pandas as pd
import pytest

from sinkhorn_detector import LeakWarning, Note, SinkhornDetector

pytestmark = pytest.mark.filterwarnings(
    "ignore::sinkhorn_detector.Note", "ignore:the held-out errors"
)
LABELS = np.repeat([0, 1], 20)


@pytest.fixture
def frame(random):
    noise = random.normal(size=(2, 40))
    return pd.DataFrame({"patient_id": np.arange(40), "a": noise[0] + LABELS, "b": noise[1]})


def test_an_id_among_plain_numbers_is_left_out_unless_it_is_kept(frame):
    with pytest.warns(Note, match="patient_id.*keep="):
        detector = SinkhornDetector().fit(frame, LABELS)
    scores = SinkhornDetector().fit(frame[["a", "b"]], LABELS).decision_function(frame[["a", "b"]])
    for rows in (frame, frame.to_numpy()):
        np.testing.assert_allclose(detector.decision_function(rows), scores)
    with pytest.warns(LeakWarning) as found:
        kept = SinkhornDetector(keep=["patient_id"]).fit(frame, LABELS)
    assert len(kept.column_scale_) == 3
    assert ("patient_id",) in [getattr(x.message, "columns", ()) for x in found]


def test_names_and_drifts_are_of_the_users_columns(frame, tmp_path):
    frame["load"] = ["light", "heavy"] * 20
    SinkhornDetector(drift=[0, 0.1, 0.2, 0.3]).fit(frame, LABELS).save(tmp_path / "saved")
    detector = SinkhornDetector.load(tmp_path / "saved")
    assert (detector.n_features_in_, list(detector.feature_names_in_)) == (4, list(frame))
    assert detector.drift_.tolist() == [0.1, 0.2, 0.3, 0.3]
    assert detector.settings_["drift"] == (0, 0.1, 0.2, 0.3)


def test_an_array_can_follow_the_advice_on_a_missing_code(frame):
    rows = frame[["a", "b"]].to_numpy(copy=True)
    rows[3, 1] = -999
    with pytest.raises(ValueError, match=r"missing=\[-999\]"):
        SinkhornDetector().fit(rows, LABELS)
    told = SinkhornDetector(missing=[-999]).fit(rows, LABELS).decision_function(rows)
    rows[3, 1] = np.nan
    np.testing.assert_allclose(told, SinkhornDetector().fit(rows, LABELS).decision_function(rows))


def test_fits_on_threads_leave_the_warnings_on(frame):
    with warnings.catch_warnings(record=True) as found:
        warnings.simplefilter("always")
        with ThreadPoolExecutor(3) as pool:
            list(pool.map(lambda _: SinkhornDetector().fit(frame, LABELS).error_bounds(), range(3)))
        warnings.warn("afterwards", stacklevel=1)
    assert sum("patient_id" in str(x.message) for x in found) == 3
    assert str(found[-1].message) == "afterwards"
