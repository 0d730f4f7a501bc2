"""A method as a job sees it."""

from dataclasses import dataclass, field
from functools import cached_property
from importlib import import_module
from types import ModuleType
from typing import Any

import numpy as np

from .methods.base import Classifier, Options
from .training import Training


@dataclass
class Entry:
    """The part of a method's declaration and config that its results depend on."""

    name: str
    module: str
    options: Options
    own_units: bool = False
    knows_noise: bool = False
    on_pixels: bool = False
    # The name and the values of each axis of its grid, in the order that breaks ties.
    axes: list[Any] = field(default_factory=list)

    @cached_property
    def implementation(self) -> ModuleType:
        return import_module(self.module)

    @property
    def is_solver(self) -> bool:
        return "solver" in self.options

    @property
    def form(self) -> tuple[bool, bool]:
        """The arguments with which a trial gives this method its rows."""
        return self.own_units, self.on_pixels

    def options_at(self, point: dict[str, Any]) -> Options:
        return {**self.options, **point, "method": self.name}

    def fit(
        self, training: Training, point: dict[str, Any], random: np.random.Generator
    ) -> Classifier:
        return self.implementation.fit(training, self.options_at(point), random)
