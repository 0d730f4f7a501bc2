"""A table that the config names, through the same reader as the command."""

import logging
import warnings

import numpy as np

from sinkhorn_detector.encoding.cells import Roles
from sinkhorn_detector.encoding.learning import from_table
from sinkhorn_detector.findings import Note
from sinkhorn_detector.inputs.table_files import file_cells
from sinkhorn_detector.reading import Options
from sinkhorn_detector.text import key, listed

from .base import ONLY_SITE, Pool, Spec

logger = logging.getLogger(__name__)


def pool(spec: Spec, files: list[str]) -> Pool:
    roles = Roles(
        spec["label"],
        classes=spec.get("classes"),
        ignore=[*spec.get("ignore", ()), *([spec["site"]] if "site" in spec else [])],
        keep=spec.get("keep", ()),
        categories=spec.get("category", ()),
        are_pixels="image_shape" in spec,
        group=spec.get("group"),
    )
    reading = {name: spec[name] for name in ("sheet", "decimal", "header") if name in spec}
    cells = file_cells(files, roles, Options(**reading, missing=tuple(spec.get("missing", ()))))
    with warnings.catch_warnings(record=True) as remarks:
        warnings.simplefilter("always")
        _, data = from_table(cells, roles)
    if "site" in spec:
        spellings: dict[str, str] = {}
        sites = np.array([spellings.setdefault(key(x), x) for x in cells.ids(spec["site"])])
        if "" in spellings:
            raise ValueError(f"some rows have no site in the column {spec['site']!r}; fill it in")
    else:
        names = [file.get("site", ONLY_SITE) for file in spec.get("files", [{}])]
        sites = np.repeat(names, [len(block) for block in cells.blocks])
    if absent := [name for name in spec.get("sites", ()) if name not in sites]:
        raise ValueError(
            f"it has no site {listed(absent)}; its sites are {listed(np.unique(sites))}"
        )
    used = np.isin(sites, spec.get("sites", sites))
    notes = [remark.message for remark in remarks if remark.category is Note]
    for note in ("H1 is {!r}, H2 is {!r}".format(*cells.classes.names), *notes):
        logger.info(f"{files[0]}: {note}")
    subjects = data.subject_ids.numbers(len(used))[used] if "group" in spec else None
    return Pool(data.rows[used], data.labels[used], sites[used], subjects)
