"""A pool of images, clean and under each change, as embeddings and as small grey pixels."""

import io
import re
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
from PIL import Image, ImageEnhance

from sinkhorn_detector.arrays import Array
from sinkhorn_detector.fitting.sample import capped
from sinkhorn_detector.io.images.backbone import Backbone
from sinkhorn_detector.io.images.changes import CAMERA, Change
from sinkhorn_detector.io.images.files import opened

from ..data.download import read_folder
from ..seeds import generator
from ..store import array_writer

PIXELS = 32


def _resampled(image: Image.Image, side: int) -> Image.Image:
    return image.resize((side, side), Image.Resampling.BOX).resize(
        image.size, Image.Resampling.NEAREST
    )


# No method is trained on these.
UNTRAINED: dict[str, Change] = {
    "glare": lambda image: ImageEnhance.Brightness(image).enhance(1.4),
    "rotation": lambda image: image.rotate(8, Image.Resampling.BICUBIC, fillcolor="grey"),
    "low resolution": partial(_resampled, side=75),
    "posterising": lambda image: image.point(lambda value: value // 32 * 32 + 16),
}
CHANGES = CAMERA | UNTRAINED


def _pixels(image: Image.Image) -> Array:
    return np.asarray(image.convert("L").resize((PIXELS, PIXELS))).ravel()


def _cifar(spec: dict[str, Any], files: list[str]) -> tuple[list[Image.Image], Array, Array]:
    records = np.fromfile(files[0], np.uint8).reshape(-1, 1 + 3 * 1024)
    records = records[np.isin(records[:, 0].astype(str), spec["classes"])]
    images = [Image.fromarray(x[1:].reshape(3, 32, 32).transpose(1, 2, 0)) for x in records]
    labels = 1 * (records[:, 0].astype(str) == spec["classes"][1])
    return (
        [x.convert("L") if spec.get("grey") else x for x in images],
        labels,
        np.arange(len(labels)),
    )


def _listed(spec: dict[str, Any], files: list[str]) -> tuple[list[Image.Image], Array, Array]:
    contents, own = read_folder(Path(files[0])), spec["images"]
    names = [own["pattern"].format(name) for name in (*own["h1"], *own["h2"])]
    subjects = [re.findall(own.get("subject", ".+"), name)[0] for name in names]
    images: list[Image.Image] = [Image.open(io.BytesIO(contents[name])) for name in names]
    labels = np.repeat([0, 1], [len(own["h1"]), len(own["h2"])])
    return images, labels, np.unique(subjects, return_inverse=True)[1]


def embed(settings: dict[str, Any], files: list[str], output: str) -> None:
    spec = settings["spec"]
    images, labels, groups = (_cifar if spec["source"] == "cifar10" else _listed)(spec, files)
    random = generator(settings["seed"], settings["dataset"], "pool")
    pool = capped(np.arange(len(labels)), labels, settings["pool"], random)
    images = [images[i] for i in pool]
    pixels = [[_pixels(change(x)) for change in CHANGES.values()] for x in map(opened, images)]
    backbone = Backbone.of(settings["backbone"])
    embeddings = backbone.embeddings(images, CHANGES)
    with array_writer(output) as write:
        write("embeddings", np.array(list(embeddings), np.float32))
        write("pixels", np.array(pixels))
        write("labels", labels[pool])
        write("groups", groups[pool])
        if spec["source"] == "cifar10" and "test_size" in spec:
            # A pool is too small to measure errors of a per cent, and clean images are cheap.
            images, labels, _ = _cifar(spec, files[1:])
            chosen = capped(np.arange(len(labels)), labels, spec["test_size"] // 2, random)
            images = [images[i] for i in chosen]
            write("clean_embeddings", np.vstack(list(backbone.embeddings(images))))
            write("clean_pixels", np.array([_pixels(opened(image)) for image in images]))
            write("clean_labels", labels[chosen])
