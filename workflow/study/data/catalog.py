"""The shipped data sources. Planning reads this table, so it imports none of them."""

from typing import Any

from ..declarations import DataSource
from ..remotes import Archive, File, Folder
from ..user_code import is_users

MNIST_HOMES = (
    "https://ossci-datasets.s3.amazonaws.com/mnist/",
    "https://storage.googleapis.com/cvdf-datasets/mnist/",
)
MNIST_CHECKSUMS = {
    "train-images-idx3": "440fcabf73cc546fa21475e81ea370265605f56be210a4024d2ca8f203523609",
    "train-labels-idx1": "3552534a0a558bbed6aed32b30c495cca23d567ec52cac8be1a0730e8010255c",
    "t10k-images-idx3": "8d422c7b0a1c1c79245a5bcf07fe86e33eeafee792b84584aec276f5a2dbc4e6",
    "t10k-labels-idx1": "f7ae60f92e00ec6debd23a6088c31dbd2371eca3ffa0defaefb259924204aec6",
}
MNIST = tuple(
    File(f"mnist/{name}-ubyte.gz", tuple(f"{x}{name}-ubyte.gz" for x in MNIST_HOMES), checksum)
    for name, checksum in MNIST_CHECKSUMS.items()
)
CIFAR_CHECKSUMS = {
    "data_batch_1": "cee916563c9f80d84e3cc88e17fdc0941787f1244f00a67874d45b261883ada5",
    "test_batch": "8e2eb146ae340b09e24670f29cabc6326dba54da8789dab6768acf480273f65b",
}
CIFAR = Archive(
    directory="cifar10",
    # The data's own home comes last, because it is reported to be very slow.
    urls=(
        "https://apache-mxnet.s3-accelerate.dualstack.amazonaws.com/gluon/dataset/"
        "cifar10/cifar-10-binary.tar.gz",
        "https://www.cs.toronto.edu/~kriz/cifar-10-binary.tar.gz",
    ),
    checksums={
        f"cifar10/cifar-10-batches-bin/{name}.bin": checksum
        for name, checksum in CIFAR_CHECKSUMS.items()
    },
)
LUNG_CANCER = File(
    name="lung-cancer/lung-cancer.data",
    urls=(
        "https://archive.ics.uci.edu/ml/machine-learning-databases/lung-cancer/lung-cancer.data",
        "https://raw.githubusercontent.com/wxhucong/Ensemble_Learning/"
        "9d3374d56a20955f42da9975736e24d5af7c44d9/lung-cancer.data",
    ),
    sha256="5fe074a5e4b44816e958b3f37503b1357a1543daa7eee77485040b0e3aef18f1",
)
SEPSIS = Folder(
    name="sepsis/training_setB.tar.gz",
    # Its maintainers recommend the bucket.
    urls=(
        "https://physionet-open.s3.amazonaws.com/challenge-2019/1.0.0/training/training_setB/",
        "https://physionet.org/files/challenge-2019/1.0.0/training/training_setB/",
    ),
    sha256="0077c753f3f69e2ff238043c92e7b58f910f7b6141d24083d3dd97df1e737dca",
    pattern="p{}.psv",
    numbers=range(100_001, 120_001),
    opening="HR|",
)

DRAWN, POOLED = ("sampler",), ("pool",)
SOURCES = {
    "moons": DataSource("study.data.moons", DRAWN, needs=("test_size",), test_rows="fresh"),
    "hdgm": DataSource(
        "study.data.hdgm",
        DRAWN,
        needs=("test_size",),
        options={"mean_scale": 1.0},
        test_rows="fresh",
    ),
    "mnist": DataSource(
        "study.data.mnist", DRAWN, needs=("classes",), test_rows="fixed", remotes=MNIST
    ),
    "cifar10": DataSource(
        "study.data.cifar10",
        ("sampler", "images"),
        needs=("classes",),
        test_rows="fixed",
        remotes=(CIFAR,),
    ),
    "lung_cancer": DataSource("study.data.lung_cancer", POOLED, remotes=(LUNG_CANCER,)),
    "sepsis": DataSource("study.data.sepsis", DRAWN, needs=("test_size",), remotes=(SEPSIS,)),
    "breast_cancer": DataSource("study.data.bundled", POOLED),
    "digits": DataSource("study.data.bundled", POOLED, needs=("classes",)),
    "table": DataSource("study.data.table", POOLED, needs=("label",)),
    "images": DataSource("study.data.images", ("images",)),
}
GENERATOR = DataSource("study.data.generator", DRAWN, needs=("test_size",), test_rows="fresh")


def source_of(data: dict[str, Any]) -> DataSource:
    """Return the source of a data set in the config."""
    return GENERATOR if is_users(data["source"]) else SOURCES[data["source"]]
