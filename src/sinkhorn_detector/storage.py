"""The saved-detector format: a zip of one JSON header and npy arrays."""

import json
import os
import zipfile
import zlib
from typing import TYPE_CHECKING, Any

import numpy as np

from .atomic import replacing
from .features.feature_map import FeatureMap
from .problem import Array, Solution
from .rule import Rule

if TYPE_CHECKING:
    from .estimator import SinkhornDetector

FORMAT, VERSION = "sinkhorn-detector", 1
HEADER = "detector.json"
MAX_BYTES = 8 * 2**30


def save(detector: "SinkhornDetector", path: str | os.PathLike) -> None:
    rule, solution = detector._rule, detector.solution_
    feature_map, parameters = rule.feature_map, detector.get_params()
    if isinstance(parameters["random_state"], np.random.RandomState):
        parameters["random_state"] = None
    header = {
        "format": FORMAT,
        "version": VERSION,
        "parameters": parameters,
        "classes": detector.classes_,
        "class_type": detector.classes_.dtype.str,
        "input_names": getattr(detector, "feature_names_in_", None),
        "table": detector._schema and detector._schema.to_json(),
        "seed": detector._seed,
        "epsilon": rule.epsilon,
        "radius": rule.radius,
        "margin": detector.margin_,
        "features": detector.features_,
        "feature_scale": detector.feature_scale_,
        "map": {"module": feature_map.module, "gain": feature_map.gain, "norm": feature_map.norm},
        "solution": {name: getattr(solution, name) for name in ("value", "lower_bound", "status")},
    }
    arrays = {
        "theta": rule.theta,
        "solution_theta": solution.theta,
        "units": rule.units,
        "sample_1": rule.samples[0],
        "sample_2": rule.samples[1],
        "centre": feature_map.centre,
        "mean": feature_map.mean,
        **{f"map_{name}": values for name, values in feature_map.state.items()},
    }
    text = json.dumps(header, indent=1, default=lambda value: value.tolist())
    with replacing(path) as scratch, zipfile.ZipFile(scratch, "w") as archive:
        # A ZipInfo has a fixed date, so equal detectors give equal files.
        archive.writestr(zipfile.ZipInfo(HEADER), text)
        for name, values in arrays.items():
            with archive.open(zipfile.ZipInfo(f"{name}.npy"), "w", force_zip64=True) as member:
                np.save(member, values, allow_pickle=False)


class _Refused(ValueError):
    pass


def load_into(detector: "SinkhornDetector", path: str | os.PathLike) -> None:
    name = os.fspath(path)
    foreign = f"{name}: not a saved detector; make one with `sinkhorn-detector fit` or save()"
    with open(path, "rb") as stream:
        if stream.read(4) != b"PK\x03\x04":
            raise ValueError(foreign)
        try:
            with zipfile.ZipFile(stream) as archive:
                _restore(detector, *_read(archive, name, foreign))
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


def _restore(
    detector: "SinkhornDetector", header: dict[str, Any], arrays: dict[str, Array]
) -> None:
    state = {name[4:]: values for name, values in arrays.items() if name.startswith("map_")}
    rule = Rule(
        FeatureMap(state=state, centre=arrays["centre"], mean=arrays["mean"], **header["map"]),
        arrays["theta"],
        arrays["units"],
        (arrays["sample_1"], arrays["sample_2"]),
        tuple(header["epsilon"]),
        tuple(header["radius"]),
    )
    # Scoring one row of each sample shows that the arrays fit together.
    if not all(np.isfinite(rule.decision(sample[:1] * rule.units)) for sample in rule.samples):
        raise ValueError("scores are not finite")
    parameters = header["parameters"].items()
    detector.set_params(**{k: tuple(v) if isinstance(v, list) else v for k, v in parameters})
    detector.classes_ = np.array(header["classes"], dtype=header["class_type"])
    detector.n_features_in_ = len(rule.units)
    if header["input_names"] is not None:
        detector.feature_names_in_ = np.array(header["input_names"], dtype=object)
    detector._rule, detector._seed, detector._schema = rule, header["seed"], None
    if header["table"] is not None:
        from .tables.schema import Schema

        detector._schema = Schema.from_json(header["table"])
    detector.solution_ = Solution(arrays["solution_theta"], **header["solution"])
    detector.margin_, detector.features_ = header["margin"], header["features"]
    detector.feature_scale_ = header["feature_scale"]
