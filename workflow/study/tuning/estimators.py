"""A method's estimator, as a job calls it."""

import sys
from collections.abc import Callable
from contextlib import AbstractContextManager, nullcontext
from dataclasses import dataclass
from importlib import import_module
from typing import Any

import numpy as np

from ..methods.base import Classifier, Options
from ..training import Training


@dataclass(frozen=True)
class Estimator:
    """A function that fits, with the options that it has at every grid point."""

    fit: Callable[[Training, Options, np.random.Generator], Classifier]
    options: Options
    is_rotation_invariant: bool = False
    is_users: bool = False

    @classmethod
    def load(cls, module: str, function: str, **fields: Any) -> "Estimator":
        return cls(getattr(import_module(module), function), **fields)

    def running(self) -> AbstractContextManager:
        """Spare a method of ours that has loaded scikit-learn its checks of every small call."""
        if self.is_users or "sklearn" not in sys.modules:
            return nullcontext()
        from sklearn import config_context

        return config_context(assume_finite=True, skip_parameter_validation=True)
