"""The saved-detector format: a zip of one JSON header and npy arrays."""

import json
import os
import zipfile
import zlib
from dataclasses import asdict
from typing import Any

import numpy as np

from .arrays import Array
from .core.detector import Detector
from .core.problem import Solution
from .encoding.schema import Schema
from .features.feature_map import FeatureMap
from .fitted import Fitted
from .fitting.filling import Filling, fill_values
from .fitting.model import Model
from .fitting.settings import DEFAULTS, Parameters
from .guarantees.levels import NullScores
from .io.atomic import replacing
from .samples.sample import Sample, by_class

FORMAT, VERSION = "sinkhorn-detector", 3
HEADER = "detector.json"
MAX_BYTES = 8 * 2**30
Header = dict[str, Any]
Arrays = dict[str, Array]


def save(fitted: Fitted, path: str | os.PathLike) -> None:
    model, arrays = _stored(fitted.model)
    header = {
        "format": FORMAT,
        "version": VERSION,
        "classes": fitted.classes,
        "class_type": fitted.classes.dtype.str,
        "input_names": fitted.input_names,
        "table": fitted.schema and fitted.schema.to_json(),
        "backbone": fitted.backbone and asdict(fitted.backbone),
        **model,
    }
    text = json.dumps(header, indent=1, default=_plain)
    with replacing(path) as scratch, zipfile.ZipFile(scratch, "w") as archive:
        # A ZipInfo has a fixed date, so equal detectors give equal files.
        archive.writestr(zipfile.ZipInfo(HEADER), text)
        for name, values in arrays.items():
            with archive.open(zipfile.ZipInfo(f"{name}.npy"), "w", force_zip64=True) as member:
                np.save(member, values, allow_pickle=False)


def _plain(value: Any) -> Any:
    if isinstance(value, np.random.RandomState):
        return None
    return os.fspath(value) if isinstance(value, os.PathLike) else np.asarray(value).tolist()


def _stored(model: Model) -> tuple[Header, Arrays]:
    detector, feature_map = model.detector, model.detector.feature_map
    origin = None if model.origin is None else _stored(model.origin)
    header = {
        **{x: dict(sorted(getattr(model, x).items())) for x in ("parameters", "settled")},
        **{x: getattr(model, x) for x in ("seed", "margin_share", "repeatable", "unproven")},
        **{x: sorted(getattr(model, x)) for x in ("subjects", "calibration_subjects")},
        "epsilon": detector.epsilon,
        "radius": detector.radius,
        "map": {"name": feature_map.name, "gain": feature_map.gain, "norm": feature_map.norm},
        "solution": {x: getattr(model.solution, x) for x in ("value", "lower_bound", "status")},
        "site_errors": model.site_errors,
        "origin": origin and origin[0],
    }
    parts = {
        "": {
            "theta": detector.theta,
            "solution_theta": model.solution.theta,
            "units": detector.units,
        }
        | {x: getattr(feature_map, x) for x in ("centre", "mean", "columns")}
        | {"held_out": model.held_out, "adapted_on": model.adapted_on},
        # Only the fit needs a map's "all_weights".
        "map_": feature_map.state | {"all_weights": None},
        "filling_": vars(model.filling),
        "training_": model.sample._asdict(),
        "calibration_": model.calibration and model.calibration._asdict(),
        "null_": model.null_scores and vars(model.null_scores),
        "origin_": origin and origin[1],
    }
    return header, {
        prefix + name: values
        for prefix, part in parts.items()
        for name, values in (part or {}).items()
        if values is not None
    }


class _Refused(ValueError):
    pass


def load(path: str | os.PathLike) -> Fitted:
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


def _read(archive: zipfile.ZipFile, name: str, foreign: str) -> tuple[Header, Arrays]:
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


def _upgraded(header: Header, arrays: Arrays) -> tuple[Header, Arrays]:
    """Versions 1 and 2 held each class's rows, filled and scaled, and fewer parameters. Version 1
    had no groups, and called a map's name its module."""
    parameters, table = DEFAULTS | header["parameters"], header["table"] and dict(header["table"])
    samples, drift = [arrays[f"sample_{k}"] * arrays["units"] for k in (1, 2)], arrays.get("drift")
    rows, labels = np.concatenate(samples), np.repeat([0, 1], list(map(len, samples)))
    groups = arrays.get("groups", np.arange(len(rows)))
    fill = np.array(table.pop("fill"), float) if table else fill_values(rows)
    subjects = table.pop("subjects", []) if table else []
    sources = Schema.from_json(table).sources if table else np.arange(len(fill))
    added = {"filling_values": fill, "filling_sources": sources, "filling_unseen": np.empty(0, int)}
    added |= {"training_rows": rows, "training_labels": labels, "training_groups": groups}
    arrays = arrays | added | {"training_clusters": groups}
    if "calibration_rows" in arrays:
        arrays["calibration_clusters"] = arrays["calibration_groups"]
    if "null_scores" in arrays:
        arrays["null_sets"] = np.zeros(len(arrays["null_scores"]), int)
    if parameters["alpha"] is not None:
        # Those scores were against each fold's own threshold, not the saved one.
        arrays.pop("held_out", None)
    is_balanced = parameters["standardise"] if parameters["standardise"] != "auto" else None
    settled = parameters | {name: header[name] for name in ("features", "radius", "margin")}
    settled |= {
        "feature_scale": header["feature_scale"] or "auto",
        "epsilon": header["epsilon"] if drift is None else "auto",
        "standardise": parameters["epsilon"] == "auto" if is_balanced is None else is_balanced,
        "drift": None if drift is None else drift.tolist(),
    }
    return header | {
        "map": {"name": header["map"].get("module"), **header["map"]},
        **{"parameters": parameters, "settled": settled, "table": table, "subjects": subjects},
        **{"repeatable": "groups" in arrays, "calibration_subjects": [], "site_errors": {}},
        **{"margin_share": None, "origin": None, "backbone": None, "unproven": ""},
    }, arrays


def _restore(header: Header, arrays: Arrays) -> Fitted:
    if header["version"] < 3:
        header, arrays = _upgraded(header, arrays)
    backbone = None
    if header["backbone"] is not None:
        from .io.images.backbone import Backbone

        backbone = Backbone(**header["backbone"])
    return Fitted(
        _model(header, arrays),
        np.array(header["classes"], dtype=header["class_type"]),
        header["table"] and Schema.from_json(header["table"]),
        backbone,
        None if header["input_names"] is None else np.array(header["input_names"], dtype=object),
    )


def _model(header: Header, arrays: Arrays) -> Model:
    def part(prefix: str) -> Any:
        return {x.removeprefix(prefix): own for x, own in arrays.items() if x.startswith(prefix)}

    def parameters(name: str) -> Parameters:
        return {k: tuple(v) if isinstance(v, list) else v for k, v in header[name].items()}

    name, gain, norm = (header["map"][field] for field in ("name", "gain", "norm"))
    gain = np.array(gain) if isinstance(gain, list) else gain
    filling, sample, units = (
        Filling(**part("filling_")),
        Sample(**part("training_")),
        arrays["units"],
    )
    detector = Detector(
        FeatureMap(
            name, part("map_"), arrays["centre"], gain, arrays["mean"], norm, arrays.get("columns")
        ),
        arrays["theta"],
        units,
        by_class(filling(sample.rows) / units, sample.labels),
        tuple(header["epsilon"]),
        tuple(header["radius"]),
    )
    # Scoring one row of each sample shows that the arrays fit together.
    if not all(np.isfinite(detector.decision(x[:1] * units)) for x in detector.samples):
        raise ValueError("scores are not finite")
    return Model(
        *(parameters("parameters"), parameters("settled"), header["seed"], filling, detector),
        *(Solution(arrays["solution_theta"], **header["solution"]), sample, header["margin_share"]),
        repeatable=header["repeatable"],
        subjects=frozenset(header["subjects"]),
        calibration_subjects=frozenset(header["calibration_subjects"]),
        calibration=Sample(**own) if (own := part("calibration_")) else None,
        held_out=arrays.get("held_out"),
        null_scores=NullScores(**own) if (own := part("null_")) else None,
        site_errors={site: tuple(errors) for site, errors in header["site_errors"].items()},
        origin=header["origin"] and _model(header["origin"], part("origin_")),
        adapted_on=arrays.get("adapted_on"),
        unproven=header["unproven"],
    )
