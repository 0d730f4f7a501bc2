"""The pixels of one image, as every decoder gives them."""

from dataclasses import dataclass

import numpy as np
from PIL import Image, ImageOps

from ... import limits
from ...arrays import Array


@dataclass(frozen=True)
class Picture:
    """The first page of an image, upright.

    Ordinary pixels, of at most 8 bits, are a PIL image. Deep ones are an array of shape (height,
    width, channels), with one channel or three, in which a larger value is brighter.
    """

    pixels: Image.Image | Array
    format: str
    pages: int = 1
    # The bits that an integer sample of deep pixels has.
    bits: int = 16
    # The opacity of deep pixels, from 0 to 1.
    alpha: Array | None = None
    # Channels beyond grey or colour, such as a microscope's, which are not used.
    unused_channels: int = 0


class Unreadable(ValueError):
    """An image that cannot be used, for a cause that the message names."""


def check_pixel_count(count: int) -> None:
    if count > limits.MAX_PIXELS:
        raise Unreadable(over_the_limit())


def over_the_limit() -> str:
    return f"it is over the limit of {limits.MAX_PIXELS:,} pixels in all its pages; scale it down"


def from_pillow(image: Image.Image) -> Picture:
    # The further frames of a JPEG are previews or depth maps, and a later frame was sought on
    # purpose.
    pages = 1 if image.format == "MPO" or image.tell() else getattr(image, "n_frames", 1)
    check_pixel_count(image.width * image.height * pages)
    file_format = "JPEG" if image.format == "MPO" else image.format or "PIL"
    upright_image = ImageOps.exif_transpose(image)
    if upright_image.mode[0] in "IF":
        return Picture(np.asarray(upright_image)[..., None], file_format, pages)
    return Picture(upright_image, file_format, pages)


def upright(samples: Array, orientation: int) -> Array:
    """Apply the tag Orientation, whose eight values TIFF 6.0 and EXIF define alike."""
    if orientation in (5, 6, 7, 8):
        samples = samples.swapaxes(0, 1)
    if orientation in (2, 3, 6, 7):
        samples = samples[:, ::-1]
    if orientation in (3, 4, 7, 8):
        samples = samples[::-1]
    return samples
