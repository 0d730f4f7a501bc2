"""A frozen pretrained network, and the cache of its embeddings."""

import hashlib
import json
import os
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import lru_cache
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import numpy as np
from PIL import Image
from platformdirs import user_cache_path
from tqdm import tqdm

from ...arrays import Array
from ...findings import ignoring_warnings_of, option
from ..atomic import replacing
from .changes import CLEAN, Change
from .files import opened

DEFAULT = "facebook/dinov2-small"
# ImageNet's, for a model that states no others.
COLOURS = {"image_mean": (0.485, 0.456, 0.406), "image_std": (0.229, 0.224, 0.225)}
NO_EXTRA = "images need torch and transformers: install this package with its [images] extra"


@dataclass(frozen=True)
class Backbone:
    # A model's name on Hugging Face, or a folder.
    name: str
    checksum: str

    @classmethod
    def of(cls, name: str | os.PathLike | None) -> "Backbone":
        name = os.fspath(name or DEFAULT)
        name = os.path.abspath(name) if os.path.isdir(name) else name
        return cls(name, _checksum(_folder(name)))

    def embeddings(
        self, images: Sequence[Any], changes: dict[str, Change] = CLEAN
    ) -> Iterator[Array]:
        """Yield, for each path or PIL image, an array of shape (changes, d).

        A bad one is named first.
        """
        for source in tqdm(images, "checking images", delay=2, disable=None, leave=False):
            opened(source)
        folder = _folder(self.name)
        if _checksum(folder) != self.checksum:
            raise ValueError(
                f"{self.name}: its weights are not those that the detector was fitted with "
                f"(SHA-256 {self.checksum[:12]}...); name those with {option('backbone')}, "
                "or fit again"
            )
        root = os.environ.get("SINKHORN_CACHE") or user_cache_path("sinkhorn-detector")
        cache = Path(root, "embeddings", self.checksum[:32])
        # In a log, where there is no terminal, a line now and then is enough.
        pace = 0.2 if os.isatty(2) else 30
        for source in tqdm(images, "embedding images", delay=3, mininterval=pace, leave=False):
            image = opened(source)
            yield np.array([_embedding(x(image), folder, cache) for x in changes.values()], float)


def _embedding(image: Image.Image, folder: Path, cache: Path) -> Array:
    digest = hashlib.sha256(image.tobytes()).hexdigest()
    path = cache / digest[:2] / f"{digest[2:]}.npy"
    with suppress(OSError, ValueError, EOFError):
        return np.load(path)
    # One at a time: on a processor a batch is no faster, and would change the last digits.
    embedding = _network(folder, cache.name)(image)
    with suppress(OSError):
        path.parent.mkdir(parents=True, exist_ok=True)
        with replacing(path) as scratch:
            np.save(scratch, embedding)
    return embedding


def _weights(folder: Path) -> list[Path]:
    return sorted(folder.glob("*.safetensors")) or sorted(folder.glob("pytorch_model*.bin"))


def _folder(name: str) -> Path:
    if not all(map(find_spec, ("torch", "transformers"))):
        raise RuntimeError(NO_EXTRA)
    if os.path.isdir(name):
        if not _weights(Path(name)):
            raise ValueError(f"{name}: it holds no weights; give a folder made by save_pretrained")
        return Path(name)
    from huggingface_hub import snapshot_download

    for offline in (True, False):
        # The hub has many kinds of error, and all have the same cure.
        with suppress(Exception):
            wanted = ["*config.json", "*.safetensors", "*.safetensors.index.json"]
            folder = Path(snapshot_download(name, allow_patterns=wanted, local_files_only=offline))
            if _weights(folder):
                return folder
    raise RuntimeError(
        f"the weights of {name} could not be had; connect to huggingface.co once, or give a folder "
        f"that holds them with {option('backbone')}"
    )


def _colours(folder: Path) -> list[Any]:
    path = folder / "preprocessor_config.json"
    stated = json.loads(path.read_text()) if path.exists() else {}
    return [list(stated.get(name, usual)) for name, usual in COLOURS.items()]


def _checksum(folder: Path) -> str:
    """Of the weights, and of the scaling of colours that goes with them."""
    digest = hashlib.sha256(repr(_colours(folder)).encode())
    for path in _weights(folder):
        with path.open("rb") as stream:
            digest.update(hashlib.file_digest(stream, "sha256").digest())
    return digest.hexdigest()


@lru_cache(maxsize=1)
def _network(folder: Path, checksum: str) -> Callable[[Image.Image], Array]:
    """``checksum`` keeps a folder whose weights were replaced from giving the old network."""
    import torch
    import transformers

    transformers.logging.set_verbosity_error()
    transformers.logging.disable_progress_bar()
    mean, deviation = np.array(_colours(folder), np.float32)
    refusal = f"{folder}: transformers cannot run this model on images; choose another backbone"
    try:
        with ignoring_warnings_of("transformers|torch"):
            model = transformers.AutoModel.from_pretrained(folder, dtype=torch.float32).eval()
    except Exception as error:
        raise ValueError(f"{refusal} ({str(error)[:80]})") from None
    model = getattr(model, "vision_model", model)
    if model.main_input_name != "pixel_values":
        raise ValueError(refusal)

    def embed(image: Image.Image) -> Array:
        pixels = torch.from_numpy((np.asarray(image, np.float32) / 255 - mean) / deviation)
        with torch.inference_mode():
            hidden = model(pixel_values=pixels.permute(2, 0, 1)[None]).last_hidden_state[0]
        # A transformer's class token, or the mean over a convolutional network's grid.
        return (hidden[0] if hidden.ndim == 2 else hidden.mean((1, 2))).numpy()

    return embed
