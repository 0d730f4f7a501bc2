"""Telling new rows and subjects from those that a model has seen.

A row's values never decide whether it counts, unless they could not have met again by chance.
Where equal rows may be ties or copies, the sample gets a second reading without them.
"""

import numpy as np
from scipy.special import bdtrc, gammaln

from ..arrays import Array
from ..findings import DependenceWarning, note, report
from ..fitting.model import Model
from ..samples.copies import UNLIKELY, chance_of_recurring, row_identities
from ..samples.sample import LEFT_OUT, Sample
from ..samples.subjects import Ids, sample_of
from ..text import subject_key

# Cells this close, relative to their size, are one that went through a file or single precision.
SAME = 2e-7
# Equal rows are in doubt if chance would give so many less often than this.
DOUBTFUL = 0.005


class NothingNew(ValueError):
    def __str__(self) -> str:
        return "the detector was trained or calibrated on all these rows; give it new ones"


def new_sample(
    model: Model, rows: Array, labels: Array, ids: Ids, variants: Array | None, calibrating: bool
) -> tuple[Sample, Ids]:
    """Return the rows that the model has not seen, which may be none, and their ids.

    It raises ``NothingNew`` if every row is a copy of a seen one. A new calibration may use the
    rows of the last one again.
    """
    parts = [model.origin.sample]
    subjects = model.subject_ids
    if model.calibration is not None and not calibrating:
        parts.append(model.calibration.sample)
        subjects |= model.calibration.subject_ids
    if model.adaptation is not None and (calibrating or not model.trained_on_calibration):
        # Rows that were trained on when adapting stay seen.
        parts.append(model.sample.part(slice(len(model.origin.sample.rows), None)))
    surely, possibly = np.zeros((2, len(rows)), bool)
    for seen in (part for part in parts if len(part.rows)):
        found = seen_among(rows, labels, seen.rows, seen.labels, model)
        surely = surely | found[0]
        possibly = possibly | found[1]
    if surely.all():
        raise NothingNew
    if surely.any():
        report(
            DependenceWarning(
                f"left out {surely.sum():,} row(s) that the detector was trained or calibrated on"
            )
        )
    new = ~surely
    if isinstance(ids, list):
        keys = set(map(subject_key, subjects))
        known = (
            np.array([subject is not None and subject_key(subject) in keys for subject in ids])
            & new
        )
        if known.any():
            report(
                DependenceWarning(
                    f"{known.sum():,} row(s) are of subjects that were trained on or calibrated "
                    "on, and prove nothing; they are left out"
                )
            )
        new &= ~known
        ids = [subject for subject, is_new in zip(ids, new, strict=True) if is_new]
    elif subjects and ids is None:
        note("these rows name no subject, as training did, so each row is taken as a new subject")
    sample = sample_of(rows[new], labels[new], ids, None if variants is None else variants[new])
    if (possibly := possibly[new]).any():
        report(
            DependenceWarning(
                f"{possibly.sum():,} row(s) equal rows that the detector has seen, more than "
                "chance explains; they may be copies or ties, so bounds take the weaker reading"
            )
        )
        sample = sample._replace(clusters=np.where(possibly, LEFT_OUT, sample.clusters))
    return sample, ids


def seen_among(
    rows: Array, labels: Array, seen: Array, seen_labels: Array, model: Model
) -> tuple[Array, Array]:
    """Return which rows are surely copies of seen ones, and which may be."""
    # Files before format 3 hold their rows filled.
    rows = model.filling(rows)
    seen = model.filling(seen)
    identity = row_identities(np.vstack([seen, _snapped(rows, seen)]))
    old = identity[: len(seen)]
    new = identity[len(seen) :]
    matched = new < len(seen)
    if not matched.any():
        return matched, matched
    surely = matched.copy()
    surely[matched] = chance_of_recurring(seen, old)[new[matched]] * len(old) * len(new) < UNLIKELY
    whole, chance = _whole_set(2 * old + seen_labels, 2 * new + labels)
    surely |= whole & (chance < UNLIKELY**2)
    possibly = matched if _too_many_meet(old, new[~surely]) else whole
    return surely, possibly & ~surely


def _snapped(rows: Array, seen: Array) -> Array:
    """Return the rows, with each cell that is all but equal to a seen one made equal."""
    rows, near = rows.copy(), np.arange(len(rows))
    for column, values in enumerate(seen.T):
        values = np.unique(values)
        cells = rows[near, column]
        nearest = values[np.searchsorted(values[:-1] / 2 + values[1:] / 2, cells)]
        rows[near, column] = np.where(
            same := np.abs(cells - nearest) <= SAME * abs(cells), nearest, cells
        )
        if not len(near := near[same]):
            break
    return rows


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
