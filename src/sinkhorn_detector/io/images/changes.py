"""What a camera may do to an image. These are the clouds of ``drift="camera"``."""

import io
import zlib
from collections.abc import Callable

import numpy as np
from PIL import Image, ImageEnhance, ImageFilter

Change = Callable[[Image.Image], Image.Image]


def noisy(image: Image.Image, deviation: float) -> Image.Image:
    """Return the image with Gaussian noise.

    The noise depends on the image alone, so that its embedding can be cached.
    """
    pixels = np.asarray(image)
    noise = np.random.default_rng(zlib.crc32(pixels.tobytes())).normal(0, deviation, pixels.shape)
    return Image.fromarray(np.clip(pixels + noise, 0, 255).round().astype(np.uint8))


def compressed(image: Image.Image, quality: int) -> Image.Image:
    image.save(stream := io.BytesIO(), "JPEG", quality=quality)
    return Image.open(stream).convert("RGB")


def cropped(image: Image.Image, border: float) -> Image.Image:
    low = border * image.width
    high = (1 - border) * image.width
    return image.resize(image.size, Image.Resampling.BICUBIC, (low, low, high, high))


CLEAN: dict[str, Change] = {"clean": lambda image: image}
# Saved detectors' bounds are about exactly these, so they never change.
CAMERA: dict[str, Change] = CLEAN | {
    "blur": lambda image: image.filter(ImageFilter.GaussianBlur(2)),
    "brightness": lambda image: ImageEnhance.Brightness(image).enhance(0.6),
    "contrast": lambda image: ImageEnhance.Contrast(image).enhance(0.5),
    "noise": lambda image: noisy(image, 12),
    "compression": lambda image: compressed(image, 20),
    "framing": lambda image: cropped(image, 0.08),
}
