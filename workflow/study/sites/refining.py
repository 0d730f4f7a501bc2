"""What refining gains in the certificate, and what it costs in clean error."""

from collections.abc import Iterator
from itertools import islice, product
from typing import Any

from sinkhorn_detector.estimator import SinkhornDetector

from ..harness import Row
from ..trials import error_rates
from .sampling import read_site_trials

# Both epsilon and the radius, in standardised columns.
SIZE = 0.05
# The trials of each table, for each feature map: draws make the second far slower.
TRIALS = {"linear": 4, "gaussian": 1}


def measurements(settings: dict[str, Any], sample_path: str) -> Iterator[Row]:
    trials = [x for x in read_site_trials(sample_path) if x.per_class == settings["per_class"]]
    for (features, count), refine in product(TRIALS.items(), (False, True)):
        for trial in islice(trials, count):
            rows, labels = trial.tests[trial.site].part(trial.novel[trial.site])
            detector = SinkhornDetector(
                SIZE, SIZE, features=features, standardise=True, refine=refine
            )
            detector.fit(trial.rows, trial.labels)
            # Its draws are not those that the refined detector was judged on.
            certificate = detector.certify()
            errors = error_rates(detector.decision_function(rows), labels)
            names = {"dataset": settings["dataset"], "trial": trial.number, "features": features}
            bound = max(certificate.type1, certificate.type2)
            yield names | {"refine": refine, "certificate": bound, **errors}
