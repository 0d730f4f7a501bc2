"""The table of methods beside the solvers. Each is a module here with
``fit(training, options, random) -> Model``."""

from importlib import import_module
from types import ModuleType
from typing import NamedTuple


class Method(NamedTuple):
    module: str
    # Tuned by the paper's protocol, on a grid from the config; otherwise it tunes itself.
    tuned: bool = True
    sees_images: bool = False
    # Library modules that it loads by name, whose edits must run it again.
    loads: tuple[str, ...] = ()


METHODS = {
    "auto": Method(
        "auto",
        tuned=False,
        sees_images=True,
        loads=("solvers.convex.cvar", "features.gaussian", "features.gaussian_unit"),
    ),
    "wdro": Method("wdro"),
    "mmd": Method("mmd"),
    "nn": Method("nn"),
    "logistic": Method("logistic", tuned=False, sees_images=True),
    "svm": Method("svm", tuned=False, sees_images=True),
}


def load_method(name: str) -> ModuleType:
    """Any name that is not in the table is a solver's."""
    return import_module(f".{METHODS[name].module if name in METHODS else 'sdro'}", __package__)
