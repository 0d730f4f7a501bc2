"""Finding and opening image files."""

import os
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np
from PIL import Image, ImageOps

from ...findings import ignoring_warnings_of, note
from ...limits import MAX_PIXELS
from ...text import listed

FORMATS = ("JPEG", "PNG", "BMP", "TIFF", "WEBP")
ENDINGS = frozenset({".jpg", ".jpeg", ".jpe", ".jfif", ".png", ".bmp", ".tif", ".tiff", ".webp"})
# What file browsers leave in a folder.
LITTER = frozenset({"thumbs.db", "desktop.ini", "__macosx", "@eadir"})
SIDE = 224


def is_image_path(path: Any) -> bool:
    return os.path.isdir(path) or Path(path).suffix.lower() in ENDINGS


def image_files(paths: Sequence[Any]) -> list[Path]:
    """Return the files themselves, and the images in each folder and below it, by name."""
    found = []
    others = []
    for path in map(Path, paths):
        if not path.is_dir():
            found.append(path)
            continue
        inside = [
            entry
            for entry in sorted(path.rglob("*"))
            if not any(x[0] == "." or x.lower() in LITTER for x in entry.relative_to(path).parts)
            and not entry.is_dir()
        ]
        others += [entry.name for entry in inside if not is_image_path(entry)]
        if not (images := list(filter(is_image_path, inside))):
            raise ValueError(f"{path}: it holds no JPEG, PNG, BMP, TIFF or WebP image")
        found += images
    if others:
        note(f"passed over {listed(others)}: no JPEG, PNG, BMP, TIFF or WebP image")
    return found


def opened(source: Any) -> Image.Image:
    """Return a path or a PIL image, upright, in 8-bit colour and squeezed whole into a square."""
    try:
        with ignoring_warnings_of("PIL"):
            if isinstance(source, Image.Image):
                return _square(source)
            with Image.open(source, formats=FORMATS) as image:
                return _square(image)
    except Image.DecompressionBombError:
        problem = f"it is over the limit of {MAX_PIXELS:,} pixels; scale it down"
    except (FileNotFoundError, PermissionError):
        raise
    except (OSError, ValueError, SyntaxError, EOFError, TypeError):
        problem = (
            "it is damaged, or no JPEG, PNG, BMP, TIFF or WebP image; save it again or remove it"
        )
    raise ValueError(f"{getattr(source, 'filename', '') or source}: {problem}")


def _square(image: Image.Image) -> Image.Image:
    if image.width * image.height > MAX_PIXELS:
        raise Image.DecompressionBombError
    image = ImageOps.exif_transpose(image)
    if image.mode[0] in "IF":
        # Pillow would clip these to 255. Floats run to 1, unless they plainly do not.
        values = np.nan_to_num(np.asarray(image, np.float32))
        top = 65535 if image.mode != "F" or values.max() > 255 else 1 if values.max() <= 1 else 255
        image = Image.fromarray(np.clip(values * (255 / top), 0, 255).round().astype(np.uint8))
    if image.has_transparency_data:
        image = Image.alpha_composite(Image.new("RGBA", image.size, "white"), image.convert("RGBA"))
    return image.convert("RGB").resize((SIDE, SIDE), Image.Resampling.BICUBIC)
