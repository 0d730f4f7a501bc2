"""What a saved detector holds, as a header for JSON and named arrays."""

from dataclasses import asdict, replace
from typing import Any

import numpy as np

from ..arrays import Array
from ..assessment.calibration import out_of_fold_scores
from ..core.detector import Detector
from ..core.problem import Solution
from ..encoding.encoder import Encoder
from ..encoding.schema import Schema
from ..features.feature_map import FeatureMap
from ..fitted import Fitted
from ..fitting.filling import Filling
from ..fitting.model import Adaptation, Cache, Calibration, Model, Stage
from ..fitting.settings import Parameters
from ..guarantees.levels import NullScores
from ..samples.sample import Sample, by_class
from ..settings import DEFAULTS

Header = dict[str, Any]
Arrays = dict[str, Array]


def prefixed(prefix: str, arrays: dict[str, Any]) -> Arrays:
    """Return the arrays under longer names, without those that are None."""
    return {prefix + name: values for name, values in arrays.items() if values is not None}


def part(prefix: str, arrays: Arrays) -> dict[str, Any]:
    """Undo ``prefixed``."""
    return {
        name.removeprefix(prefix): values
        for name, values in arrays.items()
        if name.startswith(prefix)
    }


def stored(fitted: Fitted) -> tuple[Header, Arrays]:
    encoder = fitted.encoder
    header = {
        "classes": fitted.classes.astype(int) if _are_times(fitted.classes) else fitted.classes,
        "class_type": fitted.classes.dtype.str,
        "input_names": encoder.input_names,
        "given_columns": encoder.given_columns,
        "table": None if encoder.schema is None else encoder.schema.to_json(),
        "backbone": None if encoder.backbone is None else asdict(encoder.backbone),
        "intensity_scale": encoder.intensity_scale,
    }
    model_header, arrays = _stored_model(fitted.model)
    return header | model_header, arrays | prefixed("profile_", fitted.profile.statistics())


def restored(header: Header, arrays: Arrays) -> Fitted:
    backbone = None
    if header["backbone"] is not None:
        from ..io.images.backbone import Backbone

        backbone = Backbone(**header["backbone"])
    names = header["input_names"]
    scale = header.get("intensity_scale")
    encoder = Encoder(
        width=len(arrays["units"]),
        schema=None if header["table"] is None else Schema.from_json(header["table"]),
        backbone=backbone,
        given_columns=tuple(header["given_columns"]),
        input_names=None if names is None else np.array(names, dtype=object),
        intensity_scale=None if scale is None else (float(scale[0]), float(scale[1])),
    )
    classes = np.array(header["classes"], dtype=header["class_type"])
    model = _restored_model(header, arrays)
    if _are_times(classes):
        model = _with_null(model, classes[0])
    return Fitted(model, classes, encoder, part("profile_", arrays))


def _are_times(classes: Array) -> bool:
    return classes.dtype.kind in "Mm"


def _with_null(model: Model, null: Any) -> Model:
    """Restore the setting ``null``, if it was given. JSON holds a date only as text."""
    if model.parameters["null"] is None:
        return model
    if model.is_adapted:
        steps = [
            replace(step, origin=_with_null(step.origin, null))
            if isinstance(step, Adaptation)
            else step
            for step in model.steps
        ]
        model = replace(model, steps=tuple(steps))
    given = {"null": null}
    return replace(model, parameters=model.parameters | given, chosen=model.chosen | given)


def _stored_model(model: Model) -> tuple[Header, Arrays]:
    detector = model.detector
    feature_map = detector.feature_map
    solution = model.solution
    header: Header = {
        "stage": model.stage.value,
        "parameters": dict(sorted(model.parameters.items())),
        "settled": dict(sorted(model.chosen.items())),
        "seed": model.seed,
        "margin_share": model.margin_share,
        "repeatable": model.repeatable,
        "hides_rows": model.hides_rows,
        "first_preset": model.first_preset,
        "subjects": sorted(model.unplaced_ids),
        "ids": model.sample.ids,
        "epsilon": detector.epsilon,
        "radius": detector.radius,
        "map": {"name": feature_map.name, "gain": feature_map.gain, "norm": feature_map.norm},
        "solution": {
            "value": solution.value,
            "lower_bound": solution.lower_bound,
            "status": solution.status,
        },
        "thresholds": model.thresholds,
        "unassured": model.unassured,
        "site_errors": model.site_errors,
        "calibration": None,
        "origin": None,
    }
    unprefixed = {
        "theta": detector.theta,
        "solution_theta": solution.theta,
        "units": detector.units,
        "centre": feature_map.centre,
        "mean": feature_map.mean,
        "columns": feature_map.columns,
        "held_out": model.calibration.scores if model.is_calibrated else model.cache.held_out,
        "declared_held_out": model.cache.declared_held_out,
        "cloud_errors": model.cache.cloud_errors,
    }
    if model.cache.pilots:
        unprefixed["pilot_0"], unprefixed["pilot_1"] = model.cache.pilots
    arrays = prefixed("", unprefixed)
    # Only the fit needs a map's "all_weights".
    arrays |= prefixed("map_", feature_map.state | {"all_weights": None})
    arrays |= prefixed("filling_", vars(model.filling))
    arrays |= prefixed("training_", _stored_sample(model.sample))
    if model.cache.null_scores is not None:
        arrays |= prefixed("null_", vars(model.cache.null_scores))
    if model.is_calibrated:
        arrays |= prefixed("calibration_", _stored_sample(model.calibration.sample))
        header["calibration"] = {
            "subjects": sorted(model.calibration.unplaced_ids),
            "ids": model.calibration.sample.ids,
            "has_new_subjects": model.calibration.has_new_subjects,
            "was_checked": model.calibration.was_checked,
        }
    if model.is_adapted:
        if not model.adaptation.has_labels:
            arrays["adapted_on"] = model.adaptation.unlabelled_rows
        header["origin"], origin_arrays = _stored_model(model.origin)
        arrays |= prefixed("origin_", origin_arrays)
    return header, arrays


def _restored_model(header: Header, arrays: Arrays) -> Model:
    filling = Filling(**part("filling_", arrays))
    sample = _restored_sample(part("training_", arrays), header.get("ids"))
    null_scores = part("null_", arrays)
    held_out = arrays.get("held_out")
    held_out = None if held_out is None else held_out.reshape(len(held_out), -1)
    is_calibrated = header["calibration"] is not None
    distinct = sample.without_copies()
    if not sample.has_rows:
        distinct = Sample.independent(np.empty((0, len(filling.values))), np.empty(0, int))
    model = Model(
        parameters=DEFAULTS | _with_tuples(header["parameters"]),
        chosen=DEFAULTS | _with_tuples(header["settled"]),
        seed=header["seed"],
        filling=filling,
        detector=_restored_detector(header, arrays, filling(distinct.rows), distinct.labels),
        solution=Solution(arrays["solution_theta"], **header["solution"]),
        sample=sample,
        margin_share=header["margin_share"],
        repeatable=header["repeatable"],
        hides_rows=header["hides_rows"],
        first_preset=header.get("first_preset", ""),
        unplaced_ids=frozenset(header["subjects"]),
        site_errors={site: tuple(errors) for site, errors in header["site_errors"].items()},
        thresholds=tuple(header.get("thresholds", (0.0, 0.0))),
        unassured=tuple(header.get("unassured", ())),
        cache=Cache(
            held_out=None if is_calibrated else held_out,
            declared_held_out=arrays.get("declared_held_out"),
            null_scores=NullScores(**null_scores) if null_scores else None,
            cloud_errors=arrays.get("cloud_errors"),
            pilots=(arrays["pilot_0"], arrays["pilot_1"]) if "pilot_0" in arrays else None,
        ),
    )
    steps: list[Adaptation | Calibration] = []
    if header["origin"] is not None:
        origin = _restored_model(header["origin"], part("origin_", arrays))
        unlabelled_rows = arrays.get("adapted_on", distinct.rows[:0])
        steps.append(Adaptation(origin, unlabelled_rows, has_labels="adapted_on" not in arrays))
    if is_calibrated:
        steps.append(_restored_calibration(model, header["calibration"], arrays, held_out))
    if Stage(header["stage"]) is Stage.ADAPTED:
        steps.reverse()
    return replace(model, steps=tuple(steps))


def _restored_calibration(
    model: Model, header: Header, arrays: Arrays, scores: Array | None
) -> Calibration:
    sample = _restored_sample(part("calibration_", arrays), header.get("ids"))
    if scores is None:
        # Files of older formats lack them.
        scores = out_of_fold_scores(model, sample, model.decision(sample.rows))[:, None]
    return Calibration(
        sample,
        scores,
        header["has_new_subjects"],
        frozenset(header["subjects"]),
        header.get("was_checked", True),
    )


def _stored_sample(sample: Sample) -> dict[str, Any]:
    """Return its arrays of numbers. The ids are text, and go into the header."""
    arrays = sample._replace(ids=None)._asdict()
    arrays["groups"] = arrays.pop("subjects")
    return arrays


def _restored_sample(arrays: dict[str, Any], ids: list[str | None] | None) -> Sample:
    subjects = arrays.pop("groups")
    return Sample(subjects=subjects, ids=None if ids is None else np.array(ids, object), **arrays)


def _restored_detector(header: Header, arrays: Arrays, rows: Array, labels: Array) -> Detector:
    gain = header["map"]["gain"]
    feature_map = FeatureMap(
        header["map"]["name"],
        part("map_", arrays),
        arrays["centre"],
        np.array(gain) if isinstance(gain, list) else gain,
        arrays["mean"],
        header["map"]["norm"],
        arrays.get("columns"),
    )
    units = arrays["units"]
    detector = Detector(
        feature_map,
        arrays["theta"],
        units,
        by_class(rows / units, labels),
        tuple(header["epsilon"]),
        tuple(header["radius"]),
    )
    # Scoring one row shows that the arrays fit together.
    if not np.isfinite(detector.decision(arrays["filling_values"][None])):
        raise ValueError("scores are not finite")
    return detector


def _with_tuples(parameters: Parameters) -> Parameters:
    return {
        name: tuple(value) if isinstance(value, list) else value
        for name, value in parameters.items()
    }
