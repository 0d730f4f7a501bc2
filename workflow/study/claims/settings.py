"""The data sets as the paper has them. A claim is judged only on a data set that matches one."""

from collections.abc import Collection, Iterable
from typing import Any, NamedTuple


class Setting(NamedTuple):
    # The ending of its claims' ids.
    name: str
    title: str
    # The values that each of these keys of the data set may have.
    spec: dict[str, list[Any]]
    # The training sizes that the paper may mean.
    sizes: Collection[int]
    # Whether a claim is about a curve over those sizes, and not about one of them.
    is_curve: bool = False
    has_claims_on_exact: bool = False

    def judged_sizes(self, sizes: Iterable[int]) -> list[int]:
        """Return those of a study's sizes that a verdict rests on. A curve needs three."""
        matching = sorted(set(sizes).intersection(self.sizes))
        if self.is_curve:
            return matching if len(matching) >= 3 else []
        return matching[-1:]


def _hdgm(mean_scale: float) -> dict[str, list[Any]]:
    usual: dict[str, list[Any]] = {"noise": [None, 1.0], "dimension": [None, 100]}
    return {"source": ["hdgm"], "mean_scale": [mean_scale], **usual}


def _images(name: str, title: str, source: str, *pairs: list[str]) -> Setting:
    # Table 2 prints 50 training images, and its sizes count both classes.
    return Setting(name, title, {"source": [source], "classes": list(pairs)}, (50,))


MOONS = Setting(
    "moons", "moons", {"source": ["moons"], "noise": [0.25]}, (40,), has_claims_on_exact=True
)
HDGM = Setting("hdgm", "HDGM", _hdgm(1.0), range(2, 21), is_curve=True, has_claims_on_exact=True)
HARDER_HDGM = Setting("hdgm_hard", "the harder HDGM", _hdgm(0.4), (50,))
# The paper's MNIST is named 1 and 2, but has the test images of 0 and 1. Each is a reading.
MNIST_01 = _images("mnist01", "MNIST", "mnist", ["0", "1"])
MNIST_12 = _images("mnist12", "MNIST 1 v 2", "mnist", ["1", "2"])
CIFAR_10 = _images("cifar10", "CIFAR-10", "cifar10", ["0", "1"], ["1", "2"])
LUNG_CANCER = Setting(
    "lung_cancer", "Lung Cancer", {"source": ["lung_cancer"], "classes": [None, ["1", "2"]]}, (12,)
)
SEPSIS = Setting("sepsis", "sepsis", {"source": ["sepsis"]}, (20000,))
SETTINGS = (MOONS, HDGM, HARDER_HDGM, MNIST_01, MNIST_12, CIFAR_10, LUNG_CANCER, SEPSIS)
TABLE_1 = (MNIST_01, CIFAR_10, LUNG_CANCER, SEPSIS)

# The errors that the paper prints in Figure 1 and Table 1. Each is from a single run.
PRINTED_ERRORS = {
    "moons": {"exact": 0.165},
    "mnist01": {"nn": 0.31, "wdro": 0.129, "mmd": 0.356, "cvar": 0.0912},
    "mnist12": {"cvar": 0.0912},
    "cifar10": {"nn": 0.456, "wdro": 0.232, "mmd": 0.445, "cvar": 0.133},
    "lung_cancer": {"nn": 0.4, "wdro": 0.3, "mmd": 0.5, "cvar": 0.3},
    "sepsis": {"nn": 0.385, "wdro": 0.256, "mmd": 0.297, "cvar": 0.223},
}


def setting_of(spec: dict[str, Any], sizes: Iterable[int]) -> Setting | None:
    """Return the setting that a data set with these keys and training sizes has, if any."""
    for setting in SETTINGS:
        if all(spec.get(key) in values for key, values in setting.spec.items()):
            return setting if setting.judged_sizes(sizes) else None
    return None
