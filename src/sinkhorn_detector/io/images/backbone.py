"""A frozen pretrained network, and the cache of its embeddings."""

import hashlib
import json
import os
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import lru_cache
from pathlib import Path
from typing import Any

import numpy as np
from PIL import Image
from platformdirs import user_cache_path
from tqdm import tqdm

from ...arrays import Array
from ...findings import note, option
from ..atomic import replacing
from .changes import CLEAN, Change
from .intensity import Band, opened
from .network import load_network
from .preprocessing import PixelFormat, first_preprocessing, require_followed, stated_preprocessing
from .snapshots import digest_of, find_folder, processor_settings, read_settings

DEFAULT = "facebook/dinov2-small"
EMBEDDING_VERSION = 3


@dataclass(frozen=True)
class Backbone:
    """A model, and all that fixes its embeddings.

    A saved detector keeps the ``version`` that it was fitted with. Version 1 squeezes every image
    to 224 pixels, and takes a transformer's first token or a convolutional network's mean. Version
    2 follows the model's own preprocessing and pooling. Version 3 also follows MobileViT's.
    """

    # A model's name on Hugging Face, or a folder.
    name: str
    checksum: str
    version: int = 1
    # The commit on Hugging Face, since a branch may move.
    revision: str | None = None

    @classmethod
    def of(cls, name: str | os.PathLike | None) -> "Backbone":
        name = os.fspath(name or DEFAULT)
        is_local = os.path.isdir(name)
        name = os.path.abspath(name) if is_local else name
        folder = find_folder(name)
        if processor_settings(folder) is None:
            note(f"{name} has no preprocessor_config.json, so ImageNet's colours are assumed")
        else:
            require_followed(folder, _preprocessing(folder, EMBEDDING_VERSION))
        checksum = _checksum(folder, EMBEDDING_VERSION)
        return cls(name, checksum, EMBEDDING_VERSION, revision=None if is_local else folder.name)

    def found_at(self, name: str | os.PathLike | None) -> "Backbone":
        """Return the same backbone, whose files are now under this name if one is given."""
        if name is None or os.fspath(name) == self.name:
            return self
        return replace(self, name=os.fspath(name), revision=None)

    def embeddings(
        self, images: Sequence[Any], changes: dict[str, Change] = CLEAN, scale: Band | None = None
    ) -> Iterator[Array]:
        """Yield an array of shape (changes, d) for each path or PIL image."""
        folder = self._folder()
        side = _preprocessing(folder, self.version).side
        # Version 1's checksum leaves out the config, which the cache must not.
        cache_key = digest_of(folder, _settings(folder, self.version))[:32]
        root = os.environ.get("SINKHORN_CACHE") or user_cache_path("sinkhorn-detector")
        cache = Path(root, "embeddings", cache_key)
        # In a log, where there is no terminal, a line now and then is enough.
        pace = 0.2 if os.isatty(2) else 30
        for source in tqdm(images, "embedding images", delay=3, mininterval=pace, leave=False):
            image = opened(source, scale, side)
            rows = [self._embedding(change(image), folder, cache) for change in changes.values()]
            yield np.array(rows, float)

    def _folder(self) -> Path:
        folder = find_folder(self.name, self.revision, needs_processor=self.version > 1)
        # Without a revision, the branch may have moved on from a snapshot that is still cached.
        others = [] if os.path.isdir(self.name) else sorted(folder.parent.iterdir())
        for candidate in (folder, *others):
            if _checksum(candidate, self.version) == self.checksum:
                return candidate
        raise ValueError(
            f"{self.name}: its weights or settings are not those that the detector was fitted with "
            f"(SHA-256 {self.checksum[:12]}...); name those with {option('backbone')}, or fit again"
        )

    def _embedding(self, image: Image.Image, folder: Path, cache: Path) -> Array:
        digest = hashlib.sha256(image.tobytes()).hexdigest()
        path = cache / digest[:2] / f"{digest[2:]}.npy"
        with suppress(OSError, ValueError, EOFError):
            return np.load(path)
        # One at a time: on a processor a batch is no faster, and would change the last digits.
        embedding = _network(folder, self.version, cache.name)(image)
        with suppress(OSError):
            path.parent.mkdir(parents=True, exist_ok=True)
            with replacing(path) as scratch:
                np.save(scratch, embedding)
        return embedding


def _preprocessing(folder: Path, version: int) -> PixelFormat:
    if version == 1:
        return first_preprocessing(folder)
    return stated_preprocessing(folder, knows_mobilevit=version > 2)


def _settings(folder: Path, version: int) -> str:
    """Return, as text, everything but the weights that an embedding depends on."""
    paths = [folder / "config.json", folder / "adapter_config.json", *folder.glob("*.index.json")]
    files = {path.name: read_settings(path) or {} for path in paths}
    for name in ("transformers_version", "_name_or_path"):
        files["config.json"].pop(name, None)
    # Where version 3 gives the pixels of version 2, it has the same text, and so the same cache.
    *pixels, is_reversed = _preprocessing(folder, version)
    pixels += ["reversed"] if is_reversed else []
    return json.dumps([min(version, 2), pixels, files], sort_keys=True)


def _checksum(folder: Path, version: int) -> str:
    if version == 1:
        colours = first_preprocessing(folder)
        return digest_of(folder, repr([colours.mean, colours.deviation]))
    return digest_of(folder, _settings(folder, version))


@lru_cache(maxsize=1)
def _network(folder: Path, version: int, cache_key: str) -> Callable[[Image.Image], Array]:
    """Load a network once. ``cache_key`` changes if the folder's files are replaced."""
    return load_network(folder, _preprocessing(folder, version), version)
