"""Finding a pretrained model's files, and reading and hashing those that shape an embedding."""

import hashlib
import json
import os
from contextlib import suppress
from functools import lru_cache
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from ...findings import option
from .decoding import NO_EXTRA

# No file of Python code is ever fetched.
WANTED_FILES = ["*config.json", "*.safetensors", "*.safetensors.index.json"]


def weight_files(folder: Path) -> list[Path]:
    return sorted(folder.glob("*.safetensors")) or sorted(folder.glob("pytorch_model*.bin"))


def find_folder(name: str, revision: str | None = None, needs_processor: bool = True) -> Path:
    """Return a local folder, or that of a revision on Hugging Face, from the cache if whole."""
    if not all(map(find_spec, ("torch", "transformers"))):
        raise RuntimeError(NO_EXTRA)
    if os.path.isdir(name):
        if not weight_files(Path(name)):
            raise ValueError(f"{name}: it holds no weights; give a folder made by save_pretrained")
        return Path(name)
    from huggingface_hub import snapshot_download

    lacking = "weights"
    for is_offline in (True, False):
        # The hub has many kinds of error, and all have the same cure.
        with suppress(Exception):
            folder = Path(
                snapshot_download(
                    name,
                    revision=revision,
                    allow_patterns=WANTED_FILES,
                    local_files_only=is_offline,
                )
            )
            if weight_files(folder) and (folder / "config.json").exists():
                if processor_settings(folder) is not None or not needs_processor:
                    return folder
                lacking = "preprocessor_config.json"
    raise RuntimeError(
        f"the {lacking} of {name} could not be had; connect to huggingface.co once, or give a "
        f"folder that holds the whole model with {option('backbone')}"
    )


def read_settings(path: Path) -> dict[str, Any] | None:
    if not path.exists():
        return None
    with suppress(ValueError):
        if isinstance(settings := json.loads(path.read_text(encoding="utf-8")), dict):
            return settings
    raise ValueError(f"{path}: it is damaged; fetch or save the model again")


def processor_settings(folder: Path) -> dict[str, Any] | None:
    """Return the image processor's settings. As in transformers, the nested ones come first."""
    nested = (read_settings(folder / "processor_config.json") or {}).get("image_processor")
    return nested or read_settings(folder / "preprocessor_config.json")


def digest_of(folder: Path, settings: str) -> str:
    """Return the SHA-256 of this text and the weights."""
    digest = hashlib.sha256(settings.encode())
    for path in weight_files(folder):
        status = path.stat()
        digest.update(_file_digest(path, status.st_size, status.st_mtime_ns, status.st_ctime_ns))
    return digest.hexdigest()


@lru_cache(maxsize=64)
def _file_digest(path: Path, size: int, modified: int, changed: int) -> bytes:
    """Hash a file. The other arguments make sure that one that has changed is read again."""
    with path.open("rb") as stream:
        return hashlib.file_digest(stream, "sha256").digest()
