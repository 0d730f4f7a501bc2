"""What refining gains in the certificate, and what it costs in clean error."""

from collections.abc import Iterator
from itertools import product
from typing import Any

from sinkhorn_detector.estimator import SinkhornDetector

from ..rates import error_rates
from ..sampling.trials import Condition, Row, Trial

# Both epsilon and the radius, in standardised columns.
SIZE = 0.05
# The trials of each table, for each feature map: draws make the second far slower.
TRIALS = {"linear": 4, "gaussian": 1}


def measure(trial: Trial, tests: list[Condition], settings: dict[str, Any]) -> Iterator[Row]:
    number = trial.facts["trial"]
    home = next(test for test in tests if test.facts["test_site"] == trial.facts["site"])
    maps = [features for features, count in TRIALS.items() if number < count]
    for features, refine in product(maps, (False, True)):
        detector = SinkhornDetector(
            SIZE, SIZE, features=features, standardise=True, refine=refine, score_all=True
        )
        detector.fit(trial.rows, trial.labels)
        # Its draws are not those that the refined detector was judged on.
        certificate = detector.certify()
        scores = detector.decision_function(home.rows[home.novel])
        yield {
            "trial": number,
            "features": features,
            "refine": refine,
            "certificate": max(certificate.type1, certificate.type2),
            **error_rates(scores, home.labels[home.novel]),
        }
