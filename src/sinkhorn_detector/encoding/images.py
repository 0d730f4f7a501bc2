"""Embedding images, and checking how the images were collected."""

import os
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from ..arrays import Array
from ..findings import DependenceWarning, LeakWarning, report
from ..io.images.backbone import Backbone
from ..io.images.changes import CAMERA, CLEAN
from ..io.images.intensity import Band, learned_scale
from ..io.images.survey import ImageFacts, survey, warn_if_off_the_scale
from ..samples.like_sets import find_like_sets
from ..samples.sample import numbered
from ..samples.subjects import IdSource, SubjectIds, report_suspicion
from .design import SIGNIFICANT, chance_of_table

Scale = tuple[float, float] | None


def first_embeddings(
    images: Sequence[Any], labels: Array, name: str | os.PathLike | None, with_changes: bool
) -> tuple[Backbone, Scale, Array]:
    """Learn the intensity scale, and embed the training images by the backbone of this name."""
    facts = survey(images)
    scale = learned_scale([image.band for image in facts if image.band is not None])
    warn_if_off_the_scale(facts, scale)
    _warn_if_sources_differ(facts, labels)
    backbone = Backbone.of(name)
    embeddings = backbone.embeddings(images, CAMERA if with_changes else CLEAN, scale)
    return backbone, scale, np.array(list(embeddings))


def embeddings_of(
    images: Sequence[Any], backbone: Backbone, ends: Scale, with_changes: bool
) -> Iterator[Array]:
    scale = None if ends is None else Band(*ends)
    warn_if_off_the_scale(survey(images), scale)
    return backbone.embeddings(images, CAMERA if with_changes else CLEAN, scale)


def with_like_sets(ids: SubjectIds, rows: Array, labels: Array) -> SubjectIds:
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
