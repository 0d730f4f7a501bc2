"""The saved-detector format: a zip of one JSON header and npy arrays."""

import json
import os
import zipfile
import zlib
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ..arrays import Array
from ..core.detector import Detector
from ..core.problem import Solution
from ..features.feature_map import FeatureMap
from ..fitting.model import Model
from ..fitting.sample import Sample
from ..fitting.settings import DEFAULTS
from ..guarantees.levels import NullScores
from .atomic import replacing
from .tables.schema import Schema

FORMAT, VERSION = "sinkhorn-detector", 2
HEADER = "detector.json"
MAX_BYTES = 8 * 2**30


@dataclass(frozen=True)
class SavedDetector:
    """A model, with how its classes and columns are named. ``classes`` has H1 first, and
    ``schema`` comes from the command."""

    model: Model
    classes: Array
    input_names: Array | None = None
    schema: Schema | None = None


def save(saved: SavedDetector, path: str | os.PathLike) -> None:
    model = saved.model
    detector, solution = model.detector, model.solution
    feature_map, parameters = detector.feature_map, dict(sorted(model.parameters.items()))
    if isinstance(parameters["random_state"], np.random.RandomState):
        parameters["random_state"] = None
    header = {
        "format": FORMAT,
        "version": VERSION,
        "parameters": parameters,
        "classes": saved.classes,
        "class_type": saved.classes.dtype.str,
        "input_names": saved.input_names,
        "table": saved.schema and saved.schema.to_json(),
        "seed": model.seed,
        "epsilon": detector.epsilon,
        "radius": detector.radius,
        "margin": model.margin,
        "features": model.features,
        "feature_scale": model.feature_scale,
        "map": {"name": feature_map.name, "gain": feature_map.gain, "norm": feature_map.norm},
        "solution": {name: getattr(solution, name) for name in ("value", "lower_bound", "status")},
    }
    # Only the fit needs a map's "all_weights".
    arrays = {
        "theta": detector.theta,
        "solution_theta": solution.theta,
        "units": detector.units,
        "sample_1": detector.samples[0],
        "sample_2": detector.samples[1],
        "centre": feature_map.centre,
        "mean": feature_map.mean,
        **{
            f"map_{name}": values
            for name, values in feature_map.state.items()
            if name != "all_weights"
        },
    }
    optional = {
        "columns": feature_map.columns,
        "groups": model.groups,
        "drift": model.drift,
        "held_out": model.held_out,
    }
    if model.null_scores is not None:
        optional |= {
            "null_scores": model.null_scores.scores,
            "null_weights": model.null_scores.weights,
        }
    if model.calibration is not None:
        optional |= {f"calibration_{k}": part for k, part in model.calibration._asdict().items()}
    arrays |= {name: values for name, values in optional.items() if values is not None}
    text = json.dumps(header, indent=1, default=lambda value: np.asarray(value).tolist())
    with replacing(path) as scratch, zipfile.ZipFile(scratch, "w") as archive:
        # A ZipInfo has a fixed date, so equal detectors give equal files.
        archive.writestr(zipfile.ZipInfo(HEADER), text)
        for name, values in arrays.items():
            with archive.open(zipfile.ZipInfo(f"{name}.npy"), "w", force_zip64=True) as member:
                np.save(member, values, allow_pickle=False)


class _Refused(ValueError):
    pass


def load(path: str | os.PathLike) -> SavedDetector:
    name = os.fspath(path)
    foreign = f"{name}: not a saved detector; make one with `sinkhorn-detector fit` or save()"
    with open(path, "rb") as stream:
        if stream.read(4) != b"PK\x03\x04":
            raise ValueError(foreign)
        try:
            with zipfile.ZipFile(stream) as archive:
                return _restore(*_read(archive, name, foreign))
        except _Refused as error:
            raise ValueError(str(error)) from None
        except (
            zipfile.BadZipFile,
            zlib.error,
            OSError,
            EOFError,
            LookupError,
            TypeError,
            ValueError,
            AttributeError,
            NotImplementedError,
        ) as error:
            raise ValueError(
                f"{name}: the saved detector is cut off or damaged; copy or fit it again"
            ) from error


def _read(archive: zipfile.ZipFile, name: str, foreign: str) -> tuple[dict, dict[str, Array]]:
    if HEADER not in archive.namelist():
        raise _Refused(foreign)
    if sum(member.file_size for member in archive.infolist()) > MAX_BYTES:
        raise _Refused(f"{name}: it unpacks to over the limit of {MAX_BYTES // 2**30} GiB")
    header = json.loads(archive.read(HEADER))
    if header.get("format") != FORMAT:
        raise _Refused(foreign)
    if header["version"] > VERSION:
        raise _Refused(
            f"{name}: it has format version {header['version']}, newer than the {VERSION} that "
            "this release reads; upgrade sinkhorn-detector"
        )
    arrays = {}
    for member in set(archive.namelist()) - {HEADER}:
        with archive.open(member) as stream:
            arrays[member.removesuffix(".npy")] = np.lib.format.read_array(stream)
    return header, arrays


def _upgraded(header: dict[str, Any]) -> dict[str, Any]:
    """Version 1 called a map's name its module, and had fewer parameters and arrays."""
    if header["version"] > 1:
        return header
    named = {**header["map"], "name": header["map"]["module"]}
    return {**header, "map": named, "parameters": {**DEFAULTS, **header["parameters"]}}


def _restore(header: dict[str, Any], arrays: dict[str, Array]) -> SavedDetector:
    state = {name[4:]: values for name, values in arrays.items() if name.startswith("map_")}
    header = _upgraded(header)
    name, gain, norm = (header["map"][field] for field in ("name", "gain", "norm"))
    gain = np.array(gain) if isinstance(gain, list) else gain
    detector = Detector(
        FeatureMap(
            name, state, arrays["centre"], gain, arrays["mean"], norm, arrays.get("columns")
        ),
        arrays["theta"],
        arrays["units"],
        (arrays["sample_1"], arrays["sample_2"]),
        tuple(header["epsilon"]),
        tuple(header["radius"]),
    )
    # Scoring one row of each sample shows that the arrays fit together.
    if not all(np.isfinite(detector.decision(x[:1] * detector.units)) for x in detector.samples):
        raise ValueError("scores are not finite")
    model = Model(
        {k: tuple(v) if isinstance(v, list) else v for k, v in header["parameters"].items()},
        header["seed"],
        detector,
        Solution(arrays["solution_theta"], **header["solution"]),
        header["features"],
        header["feature_scale"],
        header["margin"],
        arrays.get("groups"),
        arrays.get("drift"),
        arrays.get("held_out"),
    )
    if "null_scores" in arrays:
        model = replace(
            model, null_scores=NullScores(arrays["null_scores"], arrays["null_weights"])
        )
    if "calibration_rows" in arrays:
        model = replace(
            model, calibration=Sample(*(arrays[f"calibration_{k}"] for k in Sample._fields))
        )
    return SavedDetector(
        model,
        np.array(header["classes"], dtype=header["class_type"]),
        None if header["input_names"] is None else np.array(header["input_names"], dtype=object),
        None if header["table"] is None else Schema.from_json(header["table"]),
    )
