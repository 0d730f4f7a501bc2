"""Two MNIST digits."""

import gzip

import numpy as np

from sinkhorn_detector.arrays import Array

from ..declarations import DataSource
from ..remotes import File
from .base import Sampler, Spec, fixed_test

HOMES = (
    "https://ossci-datasets.s3.amazonaws.com/mnist/",
    "https://storage.googleapis.com/cvdf-datasets/mnist/",
)
CHECKSUMS = {
    "train-images-idx3": "440fcabf73cc546fa21475e81ea370265605f56be210a4024d2ca8f203523609",
    "train-labels-idx1": "3552534a0a558bbed6aed32b30c495cca23d567ec52cac8be1a0730e8010255c",
    "t10k-images-idx3": "8d422c7b0a1c1c79245a5bcf07fe86e33eeafee792b84584aec276f5a2dbc4e6",
    "t10k-labels-idx1": "f7ae60f92e00ec6debd23a6088c31dbd2371eca3ffa0defaefb259924204aec6",
}
SOURCES = {
    "mnist": DataSource(
        needs=("classes",),
        test_rows="fixed",
        remotes=tuple(
            File(f"mnist/{name}-ubyte.gz", tuple(f"{x}{name}-ubyte.gz" for x in HOMES), checksum)
            for name, checksum in CHECKSUMS.items()
        ),
    )
}


def _read(images: str, labels: str) -> tuple[Array, Array]:
    with gzip.open(images) as pixels, gzip.open(labels) as digits:
        rows = np.frombuffer(pixels.read(), np.uint8, offset=16).reshape(-1, 28 * 28)
        return rows, np.frombuffer(digits.read(), np.uint8, offset=8)


def sampler(spec: Spec, files: list[str]) -> Sampler:
    return fixed_test(_read(*files[:2]), _read(*files[2:]), spec)
