"""Telling new rows and subjects from those that a model has seen.

Only ids leave a row out of the declared reading. Rows whose values look seen are left out of the
cautious reading alone, unless all of them are, which is refused.
"""

import numpy as np
from scipy.special import bdtrc, gammaln

from ..arrays import Array
from ..encoding.encoder import Observations
from ..findings import DependenceWarning, note, report, worded
from ..fitting.model import Model
from ..samples.copies import UNLIKELY, chance_of_recurring, in_both_classes, row_identities
from ..samples.near_copies import find_near_copies
from ..samples.sample import LEFT_OUT, Sample
from ..samples.subjects import IdSource, report_suspicion, sample_of

# Cells this close, relative to their size, are one that went through a file or single precision.
SAME = 2e-7
# Equal rows are in doubt if chance would give so many less often than this.
DOUBTFUL = 0.005


class NothingNew(ValueError):
    def __str__(self) -> str:
        return "the detector was trained or calibrated on all these rows; give it new ones"


def new_sample(
    model: Model,
    data: Observations,
    *,
    is_calibrating: bool = False,
    keeps_known_subjects: bool = False,
) -> Sample:
    """Return the sample of the subjects that the model does not know, which may be none.

    It raises ``NothingNew`` if every row is a copy of a seen one. A new calibration may use the
    rows of the last one again. With ``keeps_known_subjects``, the rows of training subjects stay
    in, for a caller that keeps each subject in one fold.
    """
    rows, labels, ids = data.rows, data.labels, data.subject_ids
    seen_parts = _seen_samples(model, is_calibrating)
    is_copy = np.zeros(len(rows), bool)
    may_be_copy = np.zeros(len(rows), bool)
    for seen in seen_parts:
        surely, possibly = seen_among(rows, labels, seen, model, ids.says_independent)
        is_copy |= surely
        may_be_copy |= possibly
    if is_copy.all():
        raise NothingNew

    with_ids = Sample.independent(rows, labels)._replace(ids=ids.texts())
    # Files of older formats do not say which of their rows an id belongs to.
    known_ids = set(model.unplaced_ids)
    if model.is_calibrated and not is_calibrating:
        known_ids |= model.calibration.unplaced_ids
    had_subjects = bool(known_ids) or any(map(_has_fewer_ids_than_rows, seen_parts))
    if had_subjects and ids.values is None and not ids.says_independent:
        note("these rows name no subject, as training did, so each row is taken as a new subject")
    is_placed = with_ids.has_id_among(text for seen in seen_parts for text in seen.distinct_ids())
    is_known = with_ids.has_id_among(known_ids)
    if not keeps_known_subjects:
        is_known |= is_placed

    is_suspect = is_copy | may_be_copy
    if is_copy.any():
        _warn_of_seen_rows(
            f"{is_copy.sum():,} row(s) equal rows that were trained or calibrated on"
        )
    if may_be_copy.any():
        _warn_of_seen_rows(
            f"{may_be_copy.sum():,} row(s) equal seen rows, more than chance explains"
        )
    if ids.source is not IdSource.USER:
        unexplained = ~(is_suspect | is_known | is_placed)
        is_suspect[unexplained] = _near_copies(rows[unexplained], seen_parts)

    is_new = ~is_known
    if is_known.any() and ids.source is IdSource.GUESS:
        _warn_of_seen_rows(f"{is_known.sum():,} row(s) have the ids of subjects that it has seen")
        is_suspect |= is_known
        is_new[:] = True
    elif is_known.any():
        message = (
            f"{is_known.sum():,} row(s) are of subjects that were trained on or calibrated on, and "
            "prove nothing, so they are left out"
        )
        advice = "if the ids only happen to be the same, give " + worded(
            "--no-group", "groups=False"
        )
        report(DependenceWarning(message, advice=advice))
    new = data.part(is_new)
    sample = sample_of(new.rows, new.labels, new.subject_ids, new.variants)
    clusters = np.where(is_suspect[is_new], LEFT_OUT, sample.clusters)
    return sample._replace(clusters=clusters, unjudged=new.unjudged)


def _warn_of_seen_rows(suspicion: str) -> None:
    """Such rows flatter what is measured, although the bounds allow for them."""
    report_suspicion(suspicion, DependenceWarning)


def _near_copies(rows: Array, seen_parts: list[Sample]) -> Array:
    is_near = np.zeros(len(rows), bool)
    for seen in seen_parts:
        is_near |= find_near_copies(rows, seen.rows, seen.labels)
    if is_near.any():
        _warn_of_seen_rows(
            f"{is_near.sum():,} row(s) are near-copies of rows that were trained or calibrated on, "
            "which is a leak if they are replicates of the same samples"
        )
    return is_near


def _has_fewer_ids_than_rows(sample: Sample) -> bool:
    """Return whether the sample has ids, and either some repeat or some rows lack one."""
    return 0 < len(sample.distinct_ids()) < len(sample.rows)


def _seen_samples(model: Model, is_calibrating: bool) -> list[Sample]:
    """Return the labelled rows that the model's scores or threshold depend on."""
    parts = [model.origin.sample]
    if model.is_calibrated and not is_calibrating:
        parts.append(model.calibration.sample)
    has_both_sites = model.is_adapted and model.adaptation.has_labels
    if has_both_sites and (is_calibrating or not model.trained_on_calibration):
        # Rows that were trained on when adapting stay seen.
        parts.append(model.sample.part(slice(len(model.origin.sample.without_copies().rows), None)))
    return [part for part in parts if part.rows.size]


def seen_among(
    rows: Array, labels: Array, seen: Sample, model: Model, repeats_are_ties: bool = False
) -> tuple[Array, Array]:
    """Return which rows are surely copies of seen ones, and which others may be.

    With ``repeats_are_ties``, a row that was seen more than once is not suspected.
    """
    # Files before format 3 hold their rows filled.
    rows = model.filling(rows)
    seen_rows = model.filling(seen.rows)
    identity = row_identities(np.vstack([seen_rows, _snapped(rows, seen_rows)]))
    old = identity[: len(seen_rows)]
    new = identity[len(seen_rows) :]
    matched = new < len(old)
    if not matched.any():
        return matched, matched
    surely = matched.copy()
    chances = chance_of_recurring(seen_rows, old)[new[matched]]
    surely[matched] = chances * len(old) * len(new) < UNLIKELY
    is_tie = in_both_classes(old, seen.labels)
    if repeats_are_ties:
        is_tie |= np.bincount(old)[old] > 1
    surely &= ~np.isin(new, old[is_tie]) & ~in_both_classes(new, labels)
    whole, chance = _whole_set(2 * old + seen.labels, 2 * new + labels)
    surely |= whole & (chance < UNLIKELY**2)
    if repeats_are_ties:
        return surely, np.zeros(len(rows), bool)
    possibly = matched if _too_many_meet(old, new[~surely]) else whole
    return surely, possibly & ~surely


def _snapped(rows: Array, seen: Array) -> Array:
    """Return the rows, with each cell that is all but equal to a seen one made equal."""
    snapped = rows.copy()
    candidates = np.arange(len(rows))
    for column, seen_cells in enumerate(seen.T):
        values = np.unique(seen_cells)
        cells = rows[candidates, column]
        nearest = values[np.searchsorted(values[:-1] / 2 + values[1:] / 2, cells)]
        is_same = np.abs(cells - nearest) <= SAME * abs(cells)
        snapped[candidates, column] = np.where(is_same, nearest, cells)
        candidates = candidates[is_same]
        if not len(candidates):
            break
    return snapped


def _whole_set(old: Array, new: Array) -> tuple[Array, float]:
    """Return the rows that are the seen set whole, and the chance that fresh rows would be so.

    They may be in any order if they start or end the new ones, and anywhere if each class is in
    its own order.
    """
    size = len(old)
    found = np.zeros(len(new), bool)
    counts = np.unique(old, return_counts=True)[1]
    in_order = counts @ np.log(counts / size)
    starts = []
    for k in (0, 1):
        members = np.flatnonzero(new % 2 == k)
        wanted = old[old % 2 == k]
        starts.append(new[members].tobytes().find(wanted.tobytes()))
        found[members[starts[-1] // new.itemsize :][: len(wanted)]] = starts[-1] >= 0
        in_order -= len(wanted) * np.log(max(len(wanted), 1) / size)
    if min(starts) >= 0 and (chance := np.exp(in_order) * len(new) ** 2) < UNLIKELY**2:
        return found, float(chance)
    found[:] = False
    for part in (slice(size), slice(-size, None)):
        if np.array_equal(np.sort(new[part]), np.sort(old)):
            found[part] = True
            orders = gammaln(np.bincount(old % 2) + 1).sum() - gammaln(counts + 1).sum()
            return found, float(np.exp(in_order + orders))
    return found, 1.0


def _too_many_meet(old: Array, new: Array) -> bool:
    """Return whether more rows occur in both sets than chance explains.

    If the new rows are fresh, a row that occurs twice in all has its two places by chance.
    """
    size = max(old.max(), new.max(initial=0)) + 1
    counts = np.bincount(old, minlength=size), np.bincount(new, minlength=size)
    twice = counts[0] + counts[1] == 2
    total = len(old) + len(new)
    across = np.sum(twice & (counts[0] == 1))
    share = 2 * len(old) * len(new) / total / (total - 1)
    return bool(across and bdtrc(across - 1, twice.sum(), min(share, 1)) < DOUBTFUL)
