"""From a sample and settings, through a plan, to a model whose two errors are balanced."""

from collections.abc import Callable, Collection
from contextlib import closing, nullcontext
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from ..arrays import Array
from ..core.detector import Detector
from ..core.problem import Problem, Solution
from ..features.caching import clock
from ..features.fisher import likelihood_gain
from ..findings import silence
from ..samples.sample import Sample, by_class
from ..solvers.base import mean_difference, unit
from ..solvers.solve import conclude, load_solver, solve, start_clock
from .alternatives import best_alternative
from .chance import warn_if_chance
from .filling import Filling
from .leave_one_out import leave_one_out_scores, leave_one_out_threshold
from .model import Model, Stream, stream
from .plan import Plan, Threshold
from .presets import ALTERNATIVES, Preset, is_first_guess, plans, preset_for, rounded
from .refining import refine
from .settings import Parameters, Settings, checked_settings
from .tuning import Tuner, widest_useful_margin

# A margin of our own choosing that makes the problem vacuous is cut by each of these in turn.
MARGIN_RETREATS = (0.7, 0.45, 1 / 3, 1 / 3)
# Up to this many rows, the columns' weights give leave-one-out scores an optimistic bias that makes
# noise look like a signal, so the check against chance uses folds.
BIASED_ROWS = 200


class PresetFit(NamedTuple):
    """A preset's best plan, solved. The detector's threshold is not yet balanced."""

    plan: Plan
    detector: Detector
    solution: Solution
    tuner: Tuner
    solve_seconds: float
    # Leave-one-out scores and the rows that they are of, if the plan's threshold needs them.
    left_out: tuple[Array, Sample] | None


def train(
    parameters: Parameters,
    seed: int,
    sample: Sample,
    sources: Array,
    *,
    amend: Callable[[Plan], Plan] = lambda plan: plan,
    check_chance: bool = False,
    alternatives: Collection[str] = ALTERNATIVES,
    preset: Preset | None = None,
) -> Model:
    """Choose a plan, solve its problem, and balance the threshold.

    ``sources`` is as in ``Filling``. ``amend`` changes every candidate plan.

    ``alternatives`` names the presets that may replace the first guess, and ``preset`` takes the
    place of the one that the settings select.
    """
    settings = checked_settings(parameters, sample.rows.shape[1])
    distinct = sample.without_copies()
    filling = Filling.of(distinct.rows, distinct.labels, sources)
    whole = distinct._replace(rows=filling(distinct.rows))
    is_biased = len(whole.rows) <= BIASED_ROWS
    preset = preset or preset_for(settings)
    fit = _fit_preset(preset, settings, whole, seed, amend)
    if fit.left_out is not None and is_first_guess(preset, settings):
        fold_gain = partial(_fold_gain, fit.tuner, fit.plan) if is_biased else None
        scores, scored = fit.left_out
        scored = scored._replace(rows=scored.rows * fit.plan.stretch)
        if better := best_alternative(scores, scored, alternatives, fold_gain):
            fit = _fit_preset(ALTERNATIVES[better], settings, whole, seed, amend)
    detector = _balanced(fit) if settings.standardise else fit.detector
    if check_chance and settings.standardise:
        _check_chance(fit, is_biased)
    if settings.refine:
        detector = refine(detector, stream(seed, Stream.REFINE))
    return Model(
        parameters=parameters,
        chosen=_chosen_parameters(parameters, fit.plan),
        seed=seed,
        filling=filling,
        detector=detector,
        solution=fit.solution,
        sample=sample,
        margin_share=fit.plan.margin_share,
        solve_seconds=fit.solve_seconds,
    )


def _fit_preset(
    preset: Preset, settings: Settings, sample: Sample, seed: int, amend: Callable[[Plan], Plan]
) -> PresetFit:
    candidates = [list(map(amend, margins)) for margins in plans(preset, settings, sample)]
    scaled = sample.scaled(candidates[0][0].units)
    tuner = Tuner(scaled, stream(seed, Stream.TUNING))
    random = stream(seed, Stream.FIT)
    plan = tuner.choose(candidates)
    start = clock()
    plan, detector, solution = _solve(plan, scaled, random)
    solve_seconds = clock() - start
    left_out = None
    if plan.threshold is Threshold.LEAVE_ONE_OUT:
        left_out = leave_one_out_scores(plan, detector, scaled, random)
    return PresetFit(plan, detector, solution, tuner, solve_seconds, left_out)


def _balanced(fit: PresetFit) -> Detector:
    if fit.left_out is not None:
        return fit.detector.shifted(leave_one_out_threshold(*fit.left_out))
    if found := fit.tuner.balance(fit.plan):
        return fit.detector.shifted(found.threshold)
    return fit.detector


def _check_chance(fit: PresetFit, is_biased: bool) -> None:
    """Warn if held-out scores tell the classes apart no better than chance."""
    scores: Array | None
    if fit.left_out is None:
        scores, scored = fit.tuner.scores(fit.plan), fit.tuner.held
    elif is_biased:
        scores, scored = fit.tuner.scores(fit.plan, mean_difference), fit.tuner.held
    else:
        scores, scored = fit.left_out
    if scores is not None:
        warn_if_chance(scores.mean(axis=1), scored)


def _fold_gain(tuner: Tuner, plan: Plan) -> float:
    """Return the plan's gain in log likelihood on the tuner's folds."""
    scores = tuner.scores(plan, mean_difference)
    if scores is None:
        return np.inf
    return likelihood_gain(scores.mean(axis=1), tuner.held.labels) / tuner.repeats


def alternatives_in_folds(model: Model) -> tuple[str, ...]:
    """Return the alternatives that the folds of this model's cross-validation may choose.

    The even map can be nearly perfect where the others are at chance. So a fold that found it must
    not vouch for a model that did not, such as one saved before that map existed.
    """
    if model.chosen["features"] == "ntk-even":
        return tuple(ALTERNATIVES)
    return tuple(name for name in ALTERNATIVES if name != "even")


def _chosen_parameters(parameters: Parameters, plan: Plan) -> Parameters:
    """Return the parameters that leave this plan as the only candidate."""
    drift = plan.settings.drift
    camera = plan.settings.camera
    chosen_drift = None if drift is None else tuple(drift.tolist())
    return parameters | {
        "features": plan.features,
        "feature_scale": plan.scale or "auto",
        "epsilon": plan.epsilon if drift is None and not camera else "auto",
        "radius": plan.radius,
        "margin": plan.margin,
        "draws": plan.draws,
        "standardise": parameters["standardise"] if plan.settings.in_data_units else True,
        "drift": parameters["drift"] if camera else chosen_drift,
    }


def _solve(
    plan: Plan, sample: Sample, random: np.random.Generator
) -> tuple[Plan, Detector, Solution]:
    """Return the plan with its final margin, the detector, and the sampled problem's solution."""
    feature_map = plan.feature_map(sample, random)
    samples = by_class(sample.rows, sample.labels)
    clouds = plan.clouds(feature_map, sample, plan.draws, random)
    widest = widest_useful_margin(clouds)
    method = plan.settings.method
    margin = plan.margin or rounded(plan.margin_share * widest)

    def fresh(k: int, chosen: Array) -> Array:
        return feature_map.clouds(samples[k][chosen], plan.epsilon[k], plan.draws, random)

    retreats = () if plan.margin else MARGIN_RETREATS
    for retreat in (*retreats, None):
        problem = Problem(clouds, plan.epsilon, plan.radius, margin)
        # A vacuous problem is worth a warning only if there is no narrower margin left to try.
        with silence() if retreat else nullcontext():
            if method == "cvar-sgd":
                with closing(start_clock(method, plan.settings.time_limit)) as limits:
                    outcome = load_solver(method).run(problem, limits, fresh)
                    solution = conclude(problem, method, outcome, limits)
            else:
                solution = solve(problem, method, plan.settings.time_limit)
        if solution.lower_bound < 1 - 1e-4 or method == "hinge" or not retreat:
            break
        margin = rounded(margin * retreat)
    theta = unit(solution.theta) if plan.settings.standardise else solution.theta
    detector = Detector(feature_map, theta, plan.units, samples, plan.epsilon, plan.radius)
    return replace(plan, margin=margin, margin_share=margin / widest), detector, solution
