"""From an image's pixels to the 8-bit square that a backbone reads.

Deep pixels, those of more than 8 bits or of floats, often fill only a narrow band of their type. So
one scale is learned from the training images, and is applied to every later image. It is the same
for all images, because their brightness may be what tells the classes apart.
"""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from PIL import Image

from ...arrays import Array
from .decoding import decoded
from .picture import Picture

SIDE = 224
# At each end of an image's range, this share of the pixels may be hot or dead, and at least this
# many if the image has room for them.
FAULTY_SHARE = 0.002
LEAST_FAULTY = 16
# A learned band is widened by this share of its width at each end, for later images.
HEADROOM = 0.25
# Training images that fill this share of a usual range, from 0 to one of these, get that range.
USUAL_TOPS = (1, 255, 1023, 4095, 65535)
USUAL_FILL = 0.25


class Band(NamedTuple):
    """A range of pixel values. As a scale, ``low`` becomes black and ``high`` white."""

    low: float
    high: float


def robust_band(pixels: Array) -> Band:
    """Return the range of deep pixels, without a few at each end."""
    values = pixels[np.isfinite(pixels)] if pixels.dtype.kind == "f" else pixels.ravel()
    if not values.size:
        return Band(0.0, 0.0)
    faulty = min(max(int(FAULTY_SHARE * values.size), LEAST_FAULTY), values.size // 20)
    ends = [faulty, values.size - 1 - faulty]
    low, high = np.partition(values, ends)[ends].tolist()
    return Band(float(low), float(high))


def learned_scale(bands: Sequence[Band]) -> Band | None:
    """Return the scale for training images with these bands, or None if there are none."""
    if not bands:
        return None
    lows, highs = np.transpose(bands)
    usual_low = np.quantile(lows, 0.1, method="higher")
    usual_high = np.quantile(highs, 0.9, method="lower")
    # An image that lies far from the others, such as a failed exposure, does not set the scale.
    reach = 2 * (usual_high - usual_low)
    low = float(lows[lows >= usual_low - reach].min(initial=usual_low))
    high = float(highs[highs <= usual_high + reach].max(initial=usual_high))
    for top in USUAL_TOPS:
        if low >= 0 and high <= top and high - low >= USUAL_FILL * top:
            return Band(0.0, float(top))
    margin = HEADROOM * (high - low) if high > low else 1.0
    return Band(low - margin, high + margin)


def nominal_scale(picture: Picture) -> Band:
    """Return the scale of deep pixels for a detector that has learned none."""
    pixels = np.asarray(picture.pixels)
    if pixels.dtype.kind != "f":
        return Band(0.0, 2.0 ** min(picture.bits, 16) - 1)
    # Floats run to 1 or to 255, unless most of their range plainly does not.
    high = robust_band(pixels).high
    return Band(0.0, 1.0 if high <= 2 else 255.0 if high <= 510 else 65535.0)


def opened(source: Any, scale: Band | None = None, side: int = SIDE) -> Image.Image:
    """Return a path or a PIL image upright, in 8-bit colour, and squeezed whole into a square."""
    picture = decoded(source)
    image = (
        picture.pixels if isinstance(picture.pixels, Image.Image) else _in_8_bits(picture, scale)
    )
    if image.has_transparency_data:
        image = Image.alpha_composite(Image.new("RGBA", image.size, "white"), image.convert("RGBA"))
    return image.convert("RGB").resize((side, side), Image.Resampling.BICUBIC)


def _in_8_bits(picture: Picture, scale: Band | None) -> Image.Image:
    pixels = np.asarray(picture.pixels)
    if scale is None and pixels.shape[2] == 3 and pixels.dtype.kind == "u" and picture.bits == 16:
        # Detectors without a scale were fitted on the upper bytes of such colours.
        levels = pixels >> 8
    else:
        low, high = scale or nominal_scale(picture)
        precision: Any = np.float64 if pixels.dtype.itemsize > 2 and scale else np.float32
        with np.errstate(over="ignore"):
            levels = np.nan_to_num((pixels.astype(precision) - low) * (255 / (high - low)))
    levels = np.clip(levels, 0, 255)
    if picture.alpha is not None:
        opacity = np.clip(picture.alpha, 0, 1)[..., None]
        levels = opacity * levels + (1 - opacity) * 255
    levels = levels.round().astype(np.uint8)
    return Image.fromarray(levels[..., 0] if levels.shape[2] == 1 else levels)
