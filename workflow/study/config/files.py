"""Where a data set's raw files are: on this machine, or to be downloaded."""

from pathlib import Path, PurePosixPath
from typing import Any
from urllib.parse import urlsplit

from ..data.catalog import source_of
from ..remotes import File, Folder, Remote

Spec = dict[str, Any]


def parts_of(dataset: str, spec: Spec) -> list[str | Remote]:
    """Return the data set's files in order. Each is a local path, or says where to get it."""
    if remotes := source_of(spec).remotes:
        return list(remotes)
    if "images" in spec:
        return [_listed_images(dataset, spec["images"])]
    if "files" in spec:
        return [part.get("path") or _downloaded_table(dataset, part) for part in spec["files"]]
    if "path" not in spec:
        return []
    if spec["source"] == "images":
        return _local_images(spec)
    return [spec["path"]]


def _downloaded_table(dataset: str, part: Spec) -> File:
    name = PurePosixPath(urlsplit(part["url"]).path).name
    return File(f"tables/{dataset}/{name}", (part["url"],), part["sha256"].lower())


def _listed_images(dataset: str, listed: Spec) -> Folder:
    return Folder(
        name=f"images/{dataset}.tar.gz",
        urls=(listed["url"],),
        sha256=listed["sha256"].lower(),
        pattern=listed["pattern"],
        numbers=sorted([*listed["h1"], *listed["h2"]]),
        opening="",
        mirrored_in=f"images/{listed['folder']}",
    )


def _local_images(spec: Spec) -> list[str | Remote]:
    """Return each image of the two classes, so that Snakemake notices a new or edited one."""
    from sinkhorn_detector.io.images.files import image_files

    return [str(path) for path in image_files([Path(spec["path"], x) for x in spec["classes"]])]
