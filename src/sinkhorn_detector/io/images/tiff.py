"""Reading TIFF files as instruments write them.

Pillow misreads many that are not 8-bit, so tifffile reads those. It gives the samples as they are
stored, and this module applies the tags of TIFF 6.0 that say what they mean.
"""

import logging
import math
from contextlib import suppress
from dataclasses import replace
from typing import Any, BinaryIO

import numpy as np
import tifffile
from PIL import Image
from tifffile import EXTRASAMPLE, PHOTOMETRIC, PLANARCONFIG

from ...arrays import Array
from .picture import Picture, Unreadable, check_pixel_count, from_pillow, upright

ORIENTATION_TAG = 274
COLOUR_CHANNELS = {PHOTOMETRIC.MINISWHITE: 1, PHOTOMETRIC.MINISBLACK: 1, PHOTOMETRIC.RGB: 3}
# Without a handler, Python would print tifffile's remarks on odd tags.
logging.getLogger("tifffile").addHandler(logging.NullHandler())


def read_tiff(stream: BinaryIO) -> Picture:
    with tifffile.TiffFile(stream) as file:
        page = file.pages.first
        pages = _checked_page_count(file)
        ends = map(sum, zip(page.dataoffsets, page.databytecounts, strict=True))
        is_cut_off = max(ends) > file.filehandle.size
        if _suits_pillow(page):
            has_channels = EXTRASAMPLE.UNSPECIFIED in page.extrasamples
            with suppress(OSError, ValueError, SyntaxError, KeyError):
                stream.seek(0)
                picture = from_pillow(Image.open(stream, formats=["TIFF"]))
                unused = len(page.extrasamples) if has_channels else 0
                return replace(picture, pages=pages, unused_channels=unused)
        if is_cut_off:
            raise Unreadable("it is damaged: the file ends before its pixels do; copy it again")
        return _from_samples(page, pages)


def _suits_pillow(page: Any) -> bool:
    """Pillow knows more colour spaces, and reads ordinary pixels rightly if at all.

    It misreads further samples beside grey levels, or in planes of their own.
    """
    if page.dtype is None or page.dtype.kind not in "ub" or np.max(page.bitspersample) > 8:
        return False
    channels = COLOUR_CHANNELS.get(page.photometric)
    is_planar = page.planarconfig == PLANARCONFIG.SEPARATE
    return not (page.extrasamples and channels and (channels == 1 or is_planar))


def _checked_page_count(file: Any) -> int:
    """Count the pages that are no previews, and refuse too many pixels before decoding any."""
    pages = 0
    pixels = 0
    for page in file.pages:
        if not pages or not page.is_reduced:
            pages += page.imagedepth
            # Colour and opacity count as one pixel, and further channels as more.
            pixels += page.size // page.samplesperpixel * math.ceil(page.samplesperpixel / 4)
            check_pixel_count(pixels)
    if pages == 1 and file.is_imagej:
        # ImageJ writes a large stack behind a single page's tags.
        pages = int(file.imagej_metadata.get("images", 1))
        check_pixel_count(pixels * pages)
    return pages


def _from_samples(page: Any, pages: int) -> Picture:
    if page.dtype is None or page.dtype.kind not in "uifb":
        raise Unreadable("its pixels are not real numbers; export it as grey levels or RGB")
    if page.compression not in tifffile.TIFF.DECOMPRESSORS:
        name = getattr(page.compression, "name", page.compression)
        raise Unreadable(f"its compression, {name}, cannot be read; save it without compression")
    is_palette = page.photometric == PHOTOMETRIC.PALETTE
    if page.photometric not in COLOUR_CHANNELS and not is_palette:
        name = getattr(page.photometric, "name", page.photometric)
        raise Unreadable(
            f"its colour space, {name}, cannot be read at this bit depth; save it as RGB"
        )

    # The stored axes are separate planes, depth, height, width and interleaved samples.
    stored = page.asarray().reshape(page.shaped)[:, 0]
    samples = np.moveaxis(stored, 0, -1).reshape(page.imagelength, page.imagewidth, -1)
    samples = upright(samples, int(page.tags.valueof(ORIENTATION_TAG, 1)))
    if is_palette:
        return Picture(page.colormap.T[samples[..., 0]], "TIFF", pages)

    bits = int(np.max(page.bitspersample))
    channels = COLOUR_CHANNELS[page.photometric]
    colours = samples[..., :channels]
    alpha = None
    extra = page.extrasamples[0] if page.extrasamples else EXTRASAMPLE.UNSPECIFIED
    if extra != EXTRASAMPLE.UNSPECIFIED:
        alpha = samples[..., channels] / (1 if samples.dtype.kind == "f" else 2**bits - 1)
    if alpha is not None and extra == EXTRASAMPLE.ASSOCALPHA:
        colours = (colours / np.maximum(alpha, 1e-9)[..., None]).astype(samples.dtype)
    if page.photometric == PHOTOMETRIC.MINISWHITE:
        colours = _inverted(colours, bits)
    unused = samples.shape[2] - channels - (alpha is not None)
    return Picture(colours, "TIFF", pages, bits=bits, alpha=alpha, unused_channels=unused)


def _inverted(samples: Array, bits: int) -> Array:
    """Turn samples for which 0 is white into those for which it is black."""
    if samples.dtype.kind == "u":
        return 2**bits - 1 - samples
    return 1 - samples if samples.dtype.kind == "f" else ~samples
