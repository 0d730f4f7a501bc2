"""Calling a user's code so that it repeats itself, harms no other method, and stops no study."""

import logging
import pickle
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache
from typing import Any

import cloudpickle
import numpy as np

from sinkhorn_detector.arrays import Array

from ..seeds import seed_global_generators
from ..user_code import load
from .base import FAILED, FitFailure, failed, finite

logger = logging.getLogger(__name__)


@cache
def _say_once(message: str) -> None:
    logger.warning(message)


@contextmanager
def guarded(method: str, seed: int) -> Iterator[None]:
    """Seed the global generators, show the block's warnings, and turn its errors into a status."""
    seed_global_generators(seed)
    try:
        with warnings.catch_warnings(record=True) as caught:
            yield
    except (ImportError, MemoryError, OSError):
        # These are faults of the machine. A status would stay after they were mended.
        raise
    except Exception as error:
        _say_once(f"A fit of {method} failed. {type(error).__name__}: {error}")
        raise FitFailure(error.status if isinstance(error, FitFailure) else FAILED) from error
    finally:
        for warning in caught:
            _say_once(f"{method} warns: {warning.message}")


class GuardedScores:
    """A user's function that scores rows. It gets copies, and must give a number for each row."""

    def __init__(self, code: str, method: str, seed: int, scores: Callable[[Array], Any]) -> None:
        self._facts = code, method, seed
        self._scores = scores

    def __call__(self, rows: Array) -> Array:
        _, method, seed = self._facts
        with guarded(method, seed):
            return finite(np.asarray(self._scores(rows.copy()), float).reshape(len(rows)))

    def __getstate__(self) -> tuple[tuple[str, str, int], bytes]:
        try:
            return self._facts, cloudpickle.dumps(self._scores)
        except (pickle.PicklingError, TypeError, ValueError, RuntimeError) as error:
            _say_once(f"{self._facts[1]} cannot be saved for the further tests: {error}")
            return self._facts, cloudpickle.dumps(failed(FAILED).decision)

    def __setstate__(self, state: tuple[tuple[str, str, int], bytes]) -> None:
        self._facts, pickled = state
        # The pickle refers to the user's module, which only this makes known.
        load(self._facts[0])
        self._scores = pickle.loads(pickled)
