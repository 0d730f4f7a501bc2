"""The way in for images: embedding them, and checking how they were collected."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from ..arrays import Array
from ..encoding.cells import Cells, Roles
from ..encoding.design import SIGNIFICANT, chance_of_table
from ..encoding.encoder import Encoder, Observations
from ..encoding.learning import from_table
from ..findings import DependenceWarning, LeakWarning, report
from ..io.images.backbone import Backbone
from ..io.images.changes import CAMERA, CLEAN
from ..io.images.intensity import Band, learned_scale
from ..io.images.survey import ImageFacts, survey, warn_if_off_the_scale
from ..samples.like_sets import find_like_sets
from ..samples.sample import numbered
from ..samples.subjects import IdSource, SubjectIds, report_suspicion


def from_images(images: Sequence[Any], cells: Cells, roles: Roles) -> tuple[Encoder, Observations]:
    """Learn the intensity scale, and embed the training images. ``cells`` has their labels."""
    labels = cells.classes.labels
    facts = survey(images)
    scale = learned_scale([image.band for image in facts if image.band is not None])
    warn_if_off_the_scale(facts, scale)
    _warn_if_sources_differ(facts, labels)
    backbone = Backbone.of(roles.backbone)
    changes = CAMERA if roles.with_changes else CLEAN
    views = np.array(list(backbone.embeddings(images, changes, scale)))
    rows = views[:, 0]
    encoder, data = Encoder(rows.shape[1]), Observations(rows, labels, cells.subject_ids)
    if cells.blocks:
        encoder, data = from_table(cells, roles, rows)
    subject_ids = _with_like_sets(data.subject_ids, rows, labels)
    data = data._replace(subject_ids=subject_ids, variants=views if roles.with_changes else None)
    return replace(encoder, backbone=backbone, intensity_scale=scale), data


def embedded(encoder: Encoder, images: Sequence[Any], with_changes: bool) -> Iterator[Array]:
    """Check all of these new images, and then yield an array of shape (changes, d) for each."""
    assert encoder.backbone is not None
    scale = None if encoder.intensity_scale is None else Band(*encoder.intensity_scale)
    warn_if_off_the_scale(survey(images), scale)
    return encoder.backbone.embeddings(images, CAMERA if with_changes else CLEAN, scale)


def _with_like_sets(ids: SubjectIds, rows: Array, labels: Array) -> SubjectIds:
    """Take sets of like images for suspected subjects, unless something else is known of those."""
    if ids.source is IdSource.USER or ids.has_repeats:
        return ids
    sets = find_like_sets(rows, labels)
    if sets is None:
        return ids
    report_suspicion(
        f"the images come in {np.sum(np.bincount(sets) > 1)} like sets of near-copies, as patches "
        "of one subject or batch do, so the detector may have learned those in place of the class",
        DependenceWarning,
    )
    return SubjectIds([f"like set {number}" for number in sets])


def _warn_if_sources_differ(facts: list[ImageFacts], labels: Array) -> None:
    areas = np.array([image.size[0] * image.size[1] for image in facts])
    sizes = numbered(image.size for image in facts)
    if 4 * sizes.max() > len(facts):
        # Where most images have a size of their own, they are only told into large and small.
        sizes = 1 * (areas > np.median(areas))
    properties = {
        "size": sizes,
        "format": numbered(image.format for image in facts),
        "bit depth or colour mode": numbered(image.depth for image in facts),
    }
    names = [name for name, x in properties.items() if chance_of_table(x, labels) < 5 * SIGNIFICANT]
    if names:
        message = (
            f"the class goes with the images' {' and '.join(names)}. If the classes came from "
            "different sources, as from two batches, the detector may have learned the source, "
            "and the errors here may mean nothing: take both classes with the same instrument "
            "and settings"
        )
        report(LeakWarning(message))
