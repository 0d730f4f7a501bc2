"""The table of data sources. Each is a module here with ``sampler(spec, files)``, which returns a
function from a training size and a random generator to a ``Sample``."""

from pathlib import PurePosixPath
from typing import Any, NamedTuple
from urllib.parse import urlsplit

from . import remotes
from .remotes import Remote


class Source(NamedTuple):
    module: str
    # Config keys that a data set from this source must give.
    needs: tuple[str, ...] = ("train_sizes",)
    remotes: tuple[Remote, ...] = ()

    @property
    def files(self) -> dict[str, str]:
        """The raw files' paths below the download folder or a mirror, and their SHA-256."""
        return {name: digest for r in self.remotes for name, digest in r.checksums.items()}


SOURCES = {
    "moons": Source("moons", ("train_sizes", "test_size")),
    "hdgm": Source("hdgm", ("train_sizes", "test_size")),
    "breast_cancer": Source("bundled"),
    "digits": Source("bundled", ("train_sizes", "classes")),
    "mnist": Source("mnist", ("train_sizes", "classes"), remotes.MNIST),
    "cifar10": Source("cifar10", ("train_sizes", "classes"), remotes.CIFAR10),
    "lung_cancer": Source("lung_cancer", remotes=remotes.LUNG_CANCER),
    "sepsis": Source("sepsis", ("train_sizes", "test_size"), remotes.SEPSIS),
    "table": Source("table", ("label",)),
    # Only for the protocol "images", which reads the files itself.
    "images": Source("", ("images",)),
}


def table_files(dataset: str, spec: dict[str, Any]) -> list[str | remotes.File]:
    """A table's parts in order: the path of a local one, or where to get it."""
    return [
        part.get("path")
        or remotes.File(
            f"tables/{dataset}/{PurePosixPath(urlsplit(part['url']).path).name}",
            (part["url"],),
            part["sha256"].lower(),
        )
        for part in spec.get("files", [spec])
    ]


def own_files(dataset: str, spec: dict[str, Any]) -> list[Any]:
    """The local paths and remotes of a data set whose files the config names; else none."""
    if spec["source"] != "images":
        return table_files(dataset, spec) if spec["source"] == "table" else []
    own = spec["images"]
    names, folder = sorted([*own["h1"], *own["h2"]]), f"images/{own['folder']}"
    facts = (own["url"],), own["sha256"].lower(), own["pattern"], names, "", folder
    return [remotes.Folder(f"images/{dataset}.tar.gz", *facts)]
