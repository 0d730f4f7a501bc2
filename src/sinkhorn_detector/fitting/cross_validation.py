"""Judging a model on its own training rows, by repeating its fit without some of them."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
from tqdm import tqdm

from ..arrays import Array
from ..findings import silence
from ..guarantees.levels import rows_needed
from ..samples.sample import Sample, by_class, has_both
from .folds import splits
from .model import Model, Stream, stream
from .plan import Plan
from .presets import ALTERNATIVES
from .settings import Level
from .training import alternatives_in_folds, train

# Folds are held out until each class has had this many independent rows scored.
SCORED_ROWS = 400
# A small sample is cross-validated again with other folds, so that its bounds depend less on the
# seed: until about this many rows have been scored, and at most so many times.
REPEATED_ROWS = 500
MAX_REPEATS = 8
# If suspicions leave fewer than this share of the subjects, the declared reading gets its own
# folds.
MUCH_MERGED = 0.9
# Rows of a model's sample, and a model that was not trained on them.
FoldModel = tuple[Array, Model]


def kept_out_count(level: Level, subjects: int) -> int:
    return min(max(rows_needed(level.alpha, level.delta), subjects // 2), max(subjects - 2, 1))


def _kept_whole(sample: Sample) -> Array:
    """Return the clusters, or the declared subjects if a suspicion leaves nothing to hold out."""
    return sample.clusters if min(sample.counts()) >= 2 else sample.subjects


def kept_out(sample: Sample, levels: tuple[Level, ...], seed: int) -> Array:
    """Return the rows that levels with delta keep out of training, to be exact."""
    out = np.zeros(len(sample.rows), bool)
    strict_levels = [level for level in levels if level.delta is not None]
    if not strict_levels:
        return out
    clusters = _kept_whole(sample)
    for level in strict_levels:
        of_class = sample.labels == level.k
        subjects = stream(seed, Stream.LEVEL).permutation(np.unique(clusters[of_class]))
        # A subject with rows of both classes may be out already, and then serves both levels.
        subjects = subjects[np.argsort(~np.isin(subjects, clusters[out]), kind="stable")]
        out |= np.isin(clusters, subjects[: kept_out_count(level, len(subjects))])
    if not has_both(sample.labels[~out]):
        raise ValueError("delta keeps subjects out of training, and they hold every row of a class")
    return out


def fold_models(
    model: Model, keep_settings: bool = False, enough: float = SCORED_ROWS, repeat: int = 0
) -> Iterator[FoldModel]:
    """Yield the held rows of each fold, with a model that was fitted without them.

    Each fold imputes, tunes and trains afresh. With ``keep_settings`` it does not tune, but takes
    the model's own plan.
    """
    if not model.repeatable:
        raise ValueError(
            "this detector was saved in format 1, whose fit cannot be cross-validated; fit it "
            "again, or give it rows that it was not trained on (to calibrate, or for bounds)"
        )
    model.require_rows("cross-validation")
    out = kept_out(model.sample, model.levels, model.seed)
    trained = np.flatnonzero(~out)
    share = model.margin_share if keep_settings else None
    sample = model.sample.part(trained)
    settled = {name: model.chosen[name] for name in ("drift", "standardise")}
    parameters = model.chosen if share else model.parameters | settled
    preset = None if share else ALTERNATIVES.get(model.first_preset)

    def amend(plan: Plan) -> Plan:
        plan = replace(plan, hides_rows=model.hides_rows)
        return replace(plan, margin=None, margin_share=share) if share else plan

    if out.any():
        yield np.flatnonzero(out), model
    alternatives = alternatives_in_folds(model)
    random = np.random.default_rng([model.seed, Stream.FOLDS, repeat])
    folds = splits(sample.labels, random, _kept_whole(sample), enough)
    for fitted, held in tqdm(folds, "cross-validating", delay=5, disable=None, leave=False):
        training = sample.part(fitted)
        with silence():
            fold = train(
                parameters,
                model.seed,
                training,
                model.filling.sources,
                amend=amend,
                alternatives=alternatives,
                preset=preset,
            )
        yield trained[held], aligned(fold, model)


def aligned(fold: Model, model: Model, offset: bool = False) -> Model:
    """Return the fold's model on the scale of the model's scores.

    Under a level, or with ``offset``, it gets the model's threshold too, so that the luck of that
    one threshold is counted.
    """
    parts = [
        x[:: len(x) // SCORED_ROWS + 1] for x in by_class(fold.sample.rows, fold.sample.labels)
    ]
    in_fold, final = (np.array([m.decision(rows).mean() for rows in parts]) for m in (fold, model))
    gaps = np.diff(in_fold)[0], np.diff(final)[0]
    factor = gaps[1] / gaps[0] if min(gaps) > 1e-9 else 1.0
    detector = replace(fold.detector, theta=factor * fold.detector.theta)
    if offset or model.levels:
        detector = detector.shifted(factor * in_fold.mean() - final.mean())
    return replace(fold, detector=detector)


def held_out_scores(model: Model, sample: Sample, folds: list[FoldModel]) -> Array:
    """Return each row's score from its fold, or NaN for a row that no fold held out.

    Where the model itself gives a row a worse score, that one counts. A model flatters its own
    rows, so their scores are a floor. That matters where many rows share a value, on which the
    model and a fold may fall on either side of the threshold.
    """
    scores = np.full(len(sample.rows), np.nan)
    for held, fold_model in folds:
        both = np.array([scorer.decision(sample.rows[held]) for scorer in (fold_model, model)])
        scores[held] = np.where(sample.labels[held], both.min(axis=0), both.max(axis=0))
    return scores


def repeat_count(model: Model, has_embeddings: bool) -> int:
    """Return how often to cross-validate. Fits that take long are cross-validated once."""
    chosen = model.chosen
    is_on_images = has_embeddings or chosen["image_shape"] is not None
    if is_on_images or chosen["method"] != "cvar" or chosen["refine"]:
        return 1
    return int(np.clip(REPEATED_ROWS // len(model.sample.rows), 1, MAX_REPEATS))


def with_held_out(
    model: Model, has_embeddings: bool = False, first_folds: list[FoldModel] | None = None
) -> Model:
    """Return the model with its cross-validated scores, which are computed only once.

    ``first_folds`` are those of the first repeat, if the caller has fitted them already.
    """
    if model.cache.held_out is not None or model.is_calibrated:
        return model
    repeats = repeat_count(model, has_embeddings)
    sample = model.sample
    declared = None
    is_much_merged = sum(sample.counts()) < MUCH_MERGED * sum(sample.declared_counts())
    # A strict level has kept whole clusters out of training, so its folds cannot change.
    if is_much_merged and not model.is_strict:
        as_declared = replace(model, sample=sample._replace(clusters=sample.subjects))
        declared = _repeated_scores(as_declared, repeats)
    return model.caching(
        held_out=_repeated_scores(model, repeats, first_folds), declared_held_out=declared
    )


def _repeated_scores(
    model: Model, repeats: int, first_folds: list[FoldModel] | None = None
) -> Array:
    columns = []
    for repeat in range(repeats):
        folds = first_folds if first_folds and not repeat else fold_models(model, repeat=repeat)
        columns.append(held_out_scores(model, model.sample, list(folds)))
    return np.column_stack(columns)


def site_errors(model: Model, sample: Sample, sites: list[str]) -> dict[str, tuple[float, float]]:
    """Return both errors at each site, of a balanced fit on the other sites.

    The error of a class that a site lacks is NaN. A site is missing from the result if the other
    sites lack a class.
    """
    errors = {}
    names = np.array(sites)
    parameters = model.parameters | {"drift": model.chosen["drift"]}
    alternatives = alternatives_in_folds(model)
    for site in tqdm(dict.fromkeys(sites), "leaving out sites", delay=5, disable=None, leave=False):
        is_at_site = names == site
        others = _unrelated_rows(sample, is_at_site)
        if others is None:
            continue
        held = sample.part(is_at_site)
        with silence():
            fold = train(
                parameters, model.seed, others, model.filling.sources, alternatives=alternatives
            )
            fold = aligned(fold, model) if model.levels else fold
            is_wrong = model.calls(fold.decision(held.rows)) == 1 - held.labels
        first, second = (
            float(x.mean()) if len(x) else np.nan for x in by_class(is_wrong, held.labels)
        )
        errors[site] = first, second
    return errors


def _unrelated_rows(sample: Sample, is_held: Array) -> Sample | None:
    """Return the rows that share no cluster with the held ones, or None if they lack a class.

    A suspicion alone should not hide a site, so the declared subjects are tried next.
    """
    for owners in (sample.clusters, sample.subjects):
        others = sample.part(~np.isin(owners, owners[is_held]))
        if has_both(others.labels):
            return others
    return None
