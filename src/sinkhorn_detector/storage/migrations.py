"""Bringing the files of earlier releases up to the present version of the format."""

import numpy as np

from ..encoding.schema import Schema
from ..fitting.filling import Filling, fill_values
from ..fitting.model import Stage
from ..settings import DEFAULTS
from .contents import Arrays, Header, part, prefixed

VERSION = 5


def upgraded(header: Header, arrays: Arrays) -> tuple[Header, Arrays]:
    version = header["version"]
    if version < 3:
        header, arrays = _to_version_3(header, arrays)
    if version < 4:
        header, arrays = _to_version_4(header | {"given_columns": []}, arrays)
    if version < 5:
        header = _to_version_5(header)
    return header, arrays


def _to_version_5(header: Header) -> Header:
    """Migrate to version 5.

    Before it, a kernel map's landmarks were rows. A stated margin or scale, or a fit that did not
    standardise, chose among the Gaussian maps alone.
    """
    origin = header["origin"] and _to_version_5(header["origin"])
    given, settled = header["parameters"], header["settled"]
    is_stated = given["margin"] != "auto" or given["feature_scale"] != "auto"
    is_gaussian = given["features"] == "auto" and settled["features"].startswith("gaussian")
    preset = "gaussian" if is_gaussian and (is_stated or not settled["standardise"]) else ""
    return header | {"hides_rows": False, "first_preset": preset, "origin": origin}


def _to_version_3(header: Header, arrays: Arrays) -> tuple[Header, Arrays]:
    """Migrate to version 3.

    Versions 1 and 2 held each class's rows, filled and scaled, and fewer parameters.

    Version 1 had no groups, and called a map's name its module.
    """
    parameters = DEFAULTS | header["parameters"]
    samples = [arrays[f"sample_{k}"] * arrays["units"] for k in (1, 2)]
    rows = np.concatenate(samples)
    groups = arrays.get("groups", np.arange(len(rows)))
    if header["table"]:
        table = dict(header["table"])
        fill = np.array(table.pop("fill"), float)
        subjects = table.pop("subjects", [])
        sources = Schema.from_json(table).sources
    else:
        table = None
        fill = fill_values(rows)
        subjects = []
        sources = np.arange(len(fill))
    arrays = arrays | {
        "filling_values": fill,
        "filling_sources": sources,
        "filling_unseen": np.empty(0, int),
        "training_rows": rows,
        "training_labels": np.repeat([0, 1], list(map(len, samples))),
        "training_groups": groups,
        "training_clusters": groups,
    }
    if "calibration_rows" in arrays:
        arrays["calibration_clusters"] = arrays["calibration_groups"]
    if "null_scores" in arrays:
        arrays["null_sets"] = np.zeros(len(arrays["null_scores"]), int)
    if parameters["alpha"] is not None:
        # Those scores were against each fold's own threshold, not the saved one.
        arrays.pop("held_out", None)

    standardise = parameters["standardise"]
    if standardise == "auto":
        standardise = parameters["epsilon"] == "auto"
    drift = arrays.get("drift")
    settled = parameters | {
        "features": header["features"],
        "radius": header["radius"],
        "margin": header["margin"],
        "feature_scale": header["feature_scale"] or "auto",
        "epsilon": header["epsilon"] if drift is None else "auto",
        "standardise": standardise,
        "drift": None if drift is None else drift.tolist(),
    }
    return header | {
        "map": {"name": header["map"].get("module"), **header["map"]},
        "parameters": parameters,
        "settled": settled,
        "table": table,
        "subjects": subjects,
        "repeatable": "groups" in arrays,
        "calibration_subjects": [],
        "site_errors": {},
        "margin_share": None,
        "origin": None,
        "backbone": None,
        "unproven": "",
    }, arrays


def _to_version_4(header: Header, arrays: Arrays) -> tuple[Header, Arrays]:
    """Migrate to version 4.

    Version 3 did not state a model's stage, but held a message if it promised nothing.
    """
    header = header | {"stage": _stage_in_version_3(header, arrays), "calibration": None}
    if "calibration_rows" in arrays:
        header["calibration"] = {
            "subjects": header["calibration_subjects"],
            "has_new_subjects": not header["unproven"].startswith("it was calibrated"),
        }
        if header["parameters"]["sensitivity"] is not None:
            # Such null scores are of the training site. They are made anew on first use.
            arrays = {name: x for name, x in arrays.items() if not name.startswith("null_")}
    if header["origin"] is not None:
        header["origin"], origin = _to_version_4(header["origin"], part("origin_", arrays))
        arrays = {name: x for name, x in arrays.items() if not name.startswith("origin_")}
        arrays |= prefixed("origin_", origin)
    return header, arrays


def _stage_in_version_3(header: Header, arrays: Arrays) -> Stage:
    if header["unproven"].startswith("the detector was adapted"):
        return Stage.ADAPTED
    if "calibration_rows" not in arrays:
        return Stage.TRAINED
    if header["origin"] is not None:
        # Adapting with labels adds the calibration rows to the training rows.
        added = arrays["training_rows"][len(arrays["origin_training_rows"]) :]
        filling = Filling(**part("filling_", arrays))
        if np.array_equal(added, filling(arrays["calibration_rows"])):
            return Stage.ADAPTED
    return Stage.CALIBRATED
