"""A user's own table, through the same reader as the command."""

import sys

from sinkhorn_detector.io.tables.labelled import read_labelled
from sinkhorn_detector.io.tables.source import Options

from .base import Sampler, Spec, split_pool


def sampler(spec: Spec, files: list[str]) -> Sampler:
    data = read_labelled(
        files,
        spec["label"],
        classes=spec.get("classes"),
        ignore=spec.get("ignore", ()),
        keep=spec.get("keep", ()),
        categories=spec.get("category", ()),
        options=Options(sheet=spec.get("sheet"), decimal=spec.get("decimal")),
        keep_constant="image_shape" in spec,
    )
    for note in (f"H1 is {data.classes[0]!r}, H2 is {data.classes[1]!r}", *data.notes):
        print(f"{files[0]}: {note}", file=sys.stderr)
    return split_pool(data.rows, data.labels, spec.get("test_size"))
