"""The whole fit: training, and then the level."""

from dataclasses import replace
from numbers import Integral

import numpy as np

from ..arrays import Array
from ..core.checks import refuse_huge
from ..findings import SmallSampleWarning, report
from ..samples.sample import Sample, by_class, numbered
from ..settings import CAMERA, FROM_SITES, is_named
from ..text import listed
from .chance import warn_if_few
from .cross_validation import kept_out, site_errors
from .drift import between_sites
from .level import at_levels, scores_for_levels
from .model import Model
from .settings import Parameters, checked_levels, checked_settings
from .training import train


def fit_model(
    parameters: Parameters, sample: Sample, sources: Array, sites: list[str] | None = None
) -> Model:
    refuse_huge(sample.rows)
    given = dict(parameters)
    state = parameters["random_state"]
    if not isinstance(state, Integral):
        # Importing scikit-learn takes longer than a small fit, so a plain seed does without it.
        from sklearn.utils import check_random_state

        given["random_state"] = int(check_random_state(state).randint(2**31))
    if is_named(given["drift"], FROM_SITES):
        if sites is None:
            raise ValueError(f'drift="{FROM_SITES}" needs each row\'s site: fit(X, y, sites=...)')
        given["drift"] = between_sites(sample.rows, sample.labels, numbered(sites))
    if is_named(given["drift"], CAMERA) and sample.variants is None:
        raise ValueError(f'drift="{CAMERA}" is for images; for a table, give a number')
    seed = int(np.random.RandomState(given["random_state"]).randint(2**31))
    model = train_to_level(given, seed, sample, sources, check_chance=True)
    warn_if_few(sample)
    _warn_if_unproven(model)
    errors = {} if sites is None else site_errors(model, sample, sites)
    if skipped := [site for site in dict.fromkeys(sites or ()) if site not in errors]:
        message = (
            f"{listed(skipped)} cannot be left out, as the other sites then lack a class, "
            "so nothing is known of the errors there"
        )
        report(SmallSampleWarning(message))
    return replace(model, parameters=parameters, site_errors=errors)


def train_to_level(
    parameters: Parameters, seed: int, sample: Sample, sources: Array, check_chance: bool = False
) -> Model:
    levels = checked_levels(parameters)
    if not checked_settings(parameters, sample.rows.shape[1]).standardise:
        # The problem is then posed as the user stated it, on every row.
        sample = sample._replace(originals=None)
    out = kept_out(sample, levels, seed)
    trained = sample.part(~out) if out.any() else sample
    model = train(parameters, seed, trained, sources, check_chance=check_chance)
    if not levels:
        return model
    distinct = sample.without_copies()
    samples = by_class(model.filling(distinct.rows) / model.detector.units, distinct.labels)
    model = replace(model, sample=sample, detector=replace(model.detector, samples=samples))
    return at_levels(model, scores_for_levels(model))


def _warn_if_unproven(model: Model) -> None:
    solution = model.solution
    method = model.parameters["method"]
    if solution.status == "optimal":
        return
    from sklearn.exceptions import ConvergenceWarning

    other = "" if method == "cvar" else ' or use method="cvar"'
    ending, advice = {
        "time_limit": ("stopped at its time limit", "raise time_limit"),
        "inaccurate": ("ended inaccurate", "try another margin or fewer features"),
    }[solution.status]
    message = (
        f"{method} {ending}, with the optimum between {solution.lower_bound:.4f} and "
        f"{solution.value:.4f}; the detector's bounds hold, but for a better one {advice}{other}"
    )
    report(ConvergenceWarning(message))
