"""Which files a saved detector may take the place of."""

import os

import numpy as np

from ..arrays import Array
from ..fitted import Fitted
from ..fitting.model import Model
from ..samples.copies import row_identities


def require_no_rows_lost(path: str | os.PathLike, earlier: Fitted, fitted: Fitted) -> None:
    """Raise an error if the earlier detector holds rows of a new site that the later one lacks.

    A new fit may take the place of training rows. A detector that was handed on may not.
    """
    if earlier.model.sample.has_rows and not fitted.model.sample.has_rows:
        raise ValueError(f"{os.fspath(path)}: its training rows would be lost; choose another name")
    wanted = _site_rows(earlier.model)
    training = fitted.model.origin.sample
    held = np.vstack([_site_rows(fitted.model), *([training.rows] if training.has_rows else [])])
    lost = len(wanted)
    if lost and wanted.shape[1] == held.shape[1]:
        # In single precision, since embeddings differ in their last digits between processors.
        both = earlier.model.filling(np.vstack([held, wanted])).astype(np.float32)
        identities = row_identities(both)[len(held) :]
        lost = len(np.unique(identities[identities >= len(held)]))
    if lost:
        raise ValueError(
            f"{os.fspath(path)}: it holds {lost:,} row(s) of a new site that would be lost; give "
            "those rows again with the others, or choose another name"
        )


def _site_rows(model: Model) -> Array:
    parts = [np.empty((0, len(model.detector.units)))]
    if model.is_calibrated:
        parts.append(model.calibration.sample.rows)
    if model.is_adapted:
        parts.append(model.adaptation.unlabelled_rows)
    if model.is_adapted and model.adaptation.has_labels:
        parts.append(model.sample.rows[len(model.origin.sample.without_copies().rows) :])
    return np.vstack([rows for rows in parts if rows.shape[1]])
