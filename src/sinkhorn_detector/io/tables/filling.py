"""Filling missing numbers from training data."""

import warnings

import numpy as np

from ...arrays import Array


def fill_values(training: Array) -> Array:
    """Each column's median; for a 0/1 column its mean, so that a category is filled by shares."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", RuntimeWarning)
        binary = (np.isnan(training) | (training == 0) | (training == 1)).all(axis=0)
        values = np.where(binary, np.nanmean(training, axis=0), np.nanmedian(training, axis=0))
    return np.nan_to_num(values)


def filled(rows: Array, values: Array) -> Array:
    return np.where(np.isnan(rows), values, rows)
