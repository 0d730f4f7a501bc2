"""The table of methods beside the solvers. Each is a module here with
``fit(training, options, random) -> Model``; ``options["method"]`` is its name in this table."""

from importlib import import_module
from types import ModuleType
from typing import NamedTuple


class Method(NamedTuple):
    module: str
    # A family's methods run in one job, and share what they can.
    family: str = ""
    # Tuned by the paper's protocol, on a grid from the config. The protocol then balances its
    # threshold too; any other method does both itself.
    tuned: bool = False
    sees_images: bool = False
    # Library modules that it loads by name, whose edits must run it again.
    loads: tuple[str, ...] = ()
    # It gets a table's columns unscaled, as a user would pass them.
    own_units: bool = False
    # It is told the noise, in ``options["noise"]``, so it needs the protocol "sites".
    knows_noise: bool = False


_OURS = Method(
    "auto",
    "auto",
    sees_images=True,
    loads=("solvers.convex.cvar", "features.table", "features.gaussian_unit"),
    own_units=True,
)
METHODS = {
    "auto": _OURS,
    "auto-radius-0": _OURS,
    "auto-no-clouds": _OURS,
    "auto-drift": _OURS._replace(knows_noise=True),
    "auto-drift-radius-0": _OURS._replace(knows_noise=True),
    "kernel-ridge": _OURS._replace(module="kernel_ridge"),
    "wdro": Method("wdro", tuned=True),
    "mmd": Method("mmd", tuned=True),
    "nn": Method("nn", tuned=True),
    "logistic": Method("logistic", "logistic", sees_images=True),
    "svm": Method("svm", "logistic", sees_images=True),
    "extra-trees": Method("trees", "trees"),
    "extra-trees-plain": Method("trees", "trees"),
    "forest": Method("trees", "trees"),
    "boosting": Method("trees", "trees"),
    "extra-trees-noisy": Method("trees", "trees", knows_noise=True),
    "logistic-noisy": Method("logistic", "logistic", knows_noise=True),
}
# Those of the protocol "images", and the library modules that each loads beside the default fit's.
IMAGE_METHODS: dict[str, tuple[str, ...]] = {
    "auto": (),
    "auto-camera": ("features.linear",),
    "auto-camera-radius-0": ("features.linear",),
    "ntk-pixels": ("features.steady_ntk",),
    "logistic": (),
    "logistic-camera": (),
    "nearest-mean": (),
    "nearest-mean-camera": (),
}


def load_method(name: str) -> ModuleType:
    """Any name that is not in the table is a solver's."""
    return import_module(f".{METHODS[name].module if name in METHODS else 'sdro'}", __package__)
