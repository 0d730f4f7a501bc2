"""What refining gains in the certificate, and what it costs in clean error."""

import warnings
from itertools import islice, product
from typing import Any

from sinkhorn_detector.estimator import SinkhornDetector
from sinkhorn_detector.io.tables.filling import fill_values, filled

from ..store import write_csv
from ..trials import error_rates
from .sampling import read_site_trials

# Both epsilon and the radius, in standardised columns.
SIZE = 0.05
# The trials of each table, for each feature map: draws make the second far slower.
TRIALS = {"linear": 4, "gaussian": 1}


def measure_refining(settings: dict[str, Any], sample_path: str, output: str) -> None:
    warnings.simplefilter("ignore")
    trials = [x for x in read_site_trials(sample_path) if x.per_class == settings["per_class"]]
    results = []
    for (features, count), refine in product(TRIALS.items(), (False, True)):
        for trial in islice(trials, count):
            fill, (rows, labels) = fill_values(trial.rows), trial.tests[trial.site]
            detector = SinkhornDetector(
                SIZE, SIZE, features=features, standardise=True, refine=refine
            )
            detector.fit(filled(trial.rows, fill), trial.labels, trial.groups)
            # Its draws are not those that the refined detector was judged on.
            certificate = detector.certify()
            errors = error_rates(detector.decision_function(filled(rows, fill)), labels)
            names = {"dataset": settings["dataset"], "trial": trial.number, "features": features}
            bound = max(certificate.type1, certificate.type2)
            results.append(names | {"refine": refine, "certificate": bound, **errors})
    write_csv(output, results or {"dataset": []})
