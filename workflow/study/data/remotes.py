"""Where the real data live. docs/data.md gives their credit."""

from collections.abc import Sequence
from dataclasses import dataclass


@dataclass(frozen=True)
class File:
    name: str
    urls: tuple[str, ...]
    sha256: str

    @property
    def checksums(self) -> dict[str, str]:
        return {self.name: self.sha256}


@dataclass(frozen=True)
class Archive:
    """A tar.gz of which some members are kept, under ``directory``."""

    directory: str
    urls: tuple[str, ...]
    checksums: dict[str, str]


@dataclass(frozen=True)
class Folder(File):
    """Many files, kept as one tar.gz. The checksum is of their content in name order."""

    pattern: str
    numbers: Sequence[int | str]
    # What every file starts with.
    opening: str
    # The folder of a mirror that holds the files themselves, and not the tar.gz.
    mirrored_in: str = ""


Remote = File | Archive | Folder

_MNIST_HOMES = (
    "https://ossci-datasets.s3.amazonaws.com/mnist/",
    "https://storage.googleapis.com/cvdf-datasets/mnist/",
)
_MNIST_FILES = {
    "train-images-idx3": "440fcabf73cc546fa21475e81ea370265605f56be210a4024d2ca8f203523609",
    "train-labels-idx1": "3552534a0a558bbed6aed32b30c495cca23d567ec52cac8be1a0730e8010255c",
    "t10k-images-idx3": "8d422c7b0a1c1c79245a5bcf07fe86e33eeafee792b84584aec276f5a2dbc4e6",
    "t10k-labels-idx1": "f7ae60f92e00ec6debd23a6088c31dbd2371eca3ffa0defaefb259924204aec6",
}
MNIST = tuple(
    File(f"mnist/{name}-ubyte.gz", tuple(f"{home}{name}-ubyte.gz" for home in _MNIST_HOMES), digest)
    for name, digest in _MNIST_FILES.items()
)
_CIFAR_FILES = {
    "data_batch_1": "cee916563c9f80d84e3cc88e17fdc0941787f1244f00a67874d45b261883ada5",
    "test_batch": "8e2eb146ae340b09e24670f29cabc6326dba54da8789dab6768acf480273f65b",
}
CIFAR10 = (
    Archive(
        "cifar10",
        (
            "https://www.cs.toronto.edu/~kriz/cifar-10-binary.tar.gz",
            "https://apache-mxnet.s3-accelerate.dualstack.amazonaws.com/gluon/dataset/cifar10/"
            "cifar-10-binary.tar.gz",
        ),
        {f"cifar10/cifar-10-batches-bin/{name}.bin": sha for name, sha in _CIFAR_FILES.items()},
    ),
)
LUNG_CANCER = (
    File(
        "lung-cancer/lung-cancer.data",
        (
            "https://archive.ics.uci.edu/ml/machine-learning-databases/lung-cancer/lung-cancer.data",
            "https://raw.githubusercontent.com/wxhucong/Ensemble_Learning/"
            "9d3374d56a20955f42da9975736e24d5af7c44d9/lung-cancer.data",
        ),
        "5fe074a5e4b44816e958b3f37503b1357a1543daa7eee77485040b0e3aef18f1",
    ),
)
SEPSIS = (
    Folder(
        "sepsis/training_setB.tar.gz",
        # Its maintainers recommend the bucket.
        (
            "https://physionet-open.s3.amazonaws.com/challenge-2019/1.0.0/training/training_setB/",
            "https://physionet.org/files/challenge-2019/1.0.0/training/training_setB/",
        ),
        "0077c753f3f69e2ff238043c92e7b58f910f7b6141d24083d3dd97df1e737dca",
        pattern="p{}.psv",
        numbers=range(100_001, 120_001),
        opening="HR|",
    ),
)
