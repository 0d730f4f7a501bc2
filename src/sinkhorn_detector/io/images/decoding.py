"""Decoding an image file into pixels, whatever its bit depth."""

import os
from typing import Any, BinaryIO

from PIL import Image

from ...findings import ignoring_warnings_of
from .picture import Picture, Unreadable, check_pixel_count, from_pillow, over_the_limit, upright

FORMATS = ("JPEG", "PNG", "BMP", "TIFF", "WEBP")
TIFF_STARTS = (b"II*\0", b"MM\0*", b"II+\0", b"MM\0+")
PNG_START = b"\x89PNG"
NO_EXTRA = "images need more packages: install this package with its [images] extra"


def name_of(source: Any) -> str:
    if isinstance(source, Image.Image):
        return os.fsdecode(getattr(source, "filename", "") or "a PIL image")
    return os.fsdecode(source)


def decoded(source: Any) -> Picture:
    """Decode a path or a PIL image. A bad one raises ``ValueError`` with its name."""
    try:
        with ignoring_warnings_of("PIL"):
            if isinstance(source, Image.Image):
                return from_pillow(source)
            if os.path.exists(source) and not os.path.isfile(source):
                raise Unreadable("it is not an ordinary file; remove it")
            with open(source, "rb") as stream:
                return _from_stream(stream)
    except Unreadable as error:
        problem = str(error)
    except Image.DecompressionBombError:
        problem = over_the_limit()
    except (FileNotFoundError, PermissionError, MemoryError):
        raise
    except ImportError:
        raise RuntimeError(NO_EXTRA) from None
    # Decoders raise errors of many kinds on damaged bytes.
    except Exception:
        problem = (
            "it is damaged, or no JPEG, PNG, BMP, TIFF or WebP image; save it again or remove it"
        )
    raise ValueError(f"{name_of(source)}: {problem}")


def _from_stream(stream: BinaryIO) -> Picture:
    start = stream.read(26)
    stream.seek(0)
    if start[:4] in TIFF_STARTS:
        from .tiff import read_tiff

        return read_tiff(stream)
    # From a stream, Pillow does not map the file into memory, which garbles turned images.
    with Image.open(stream, formats=FORMATS) as image:
        # Pillow keeps only the upper 8 bits of a PNG of 16 bits that is not plain grey.
        if start[:4] == PNG_START and start[24] == 16 and not image.mode.startswith("I"):
            return _deep_png(stream, image)
        return from_pillow(image)


def _deep_png(stream: BinaryIO, image: Image.Image) -> Picture:
    from imagecodecs import png_decode

    pages = getattr(image, "n_frames", 1)
    check_pixel_count(image.width * image.height * pages)
    orientation = image.getexif().get(0x0112, 1)
    stream.seek(0)
    samples = upright(png_decode(stream.read()), orientation)
    if samples.shape[2] in (2, 4):
        return Picture(samples[..., :-1], "PNG", pages, alpha=samples[..., -1] / 65535)
    return Picture(samples, "PNG", pages)
