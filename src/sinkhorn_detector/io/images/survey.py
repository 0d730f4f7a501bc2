"""A first pass over images, which finds a bad one before any work starts."""

import re
from collections.abc import Sequence
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from PIL import Image
from tqdm import tqdm

from ...findings import InputWarning, report
from ...text import listed
from .decoding import decoded, name_of
from .intensity import Band, nominal_scale, robust_band

_MASK_WORD = re.compile(
    r"(?<![a-z])(masks?|seg|segmentations?|labels?|gt|ground.?truth|annotations?|roi)(?![a-z])"
)
# An image with two colours or more, but no more than this, may be a mask.
MASK_COLOURS = 8
# The share of the scale by which an image may pass either end, and the fewest grey levels of 255
# that deep images should span, without a warning.
OVERSHOOT = 0.02
LEAST_LEVELS = 16


class ImageFacts(NamedTuple):
    name: str
    size: tuple[int, int]
    format: str
    # The type of its pixels, such as "L", "RGB" or "uint16".
    depth: str
    pages: int
    unused_channels: int
    has_few_colours: bool
    # For deep pixels, their range and the scale that their type suggests.
    band: Band | None = None
    nominal: Band | None = None


def survey(images: Sequence[Any]) -> list[ImageFacts]:
    """Decode each path or PIL image, and refuse any that could be read only in part."""
    progress = tqdm(images, "checking images", delay=2, disable=None, leave=False)
    facts = [_facts_of(source) for source in progress]
    if stacks := [_short(image) for image in facts if image.pages > 1]:
        raise ValueError(
            f"{listed(stacks, 3)}: it has several pages; save the page that matters, or a "
            "projection of the stack, as an image of its own"
        )
    if layered := [_short(image) for image in facts if image.unused_channels]:
        raise ValueError(
            f"{listed(layered, 3)}: it has further channels beside grey or RGB; save the one that "
            "matters, or three as RGB, as an image of its own"
        )
    _warn_of(
        _masks(facts),
        "look like masks of the photographs beside them, but are used as images",
        "if they are masks, move them out of these folders",
    )
    return facts


def _warn_of(images: list[str], problem: str, advice: str) -> None:
    if images:
        report(InputWarning(f"{len(images):,} image(s) {problem}", (), advice, listed(images, 3)))


def _short(image: ImageFacts) -> str:
    return Path(image.name).name


def _facts_of(source: Any) -> ImageFacts:
    picture = decoded(source)
    pixels = picture.pixels
    shared: dict[str, Any] = {
        "name": name_of(source),
        "format": picture.format,
        "pages": picture.pages,
        "unused_channels": picture.unused_channels,
    }
    if isinstance(pixels, Image.Image):
        has_few_colours = len(pixels.getcolors(MASK_COLOURS) or ()) > 1
        return ImageFacts(
            size=pixels.size, depth=pixels.mode, has_few_colours=has_few_colours, **shared
        )
    return ImageFacts(
        size=(pixels.shape[1], pixels.shape[0]),
        depth=pixels.dtype.name,
        has_few_colours=1 < len(np.unique(pixels[::4, ::4])) <= MASK_COLOURS,
        band=robust_band(pixels),
        nominal=nominal_scale(picture),
        **shared,
    )


def _masks(facts: list[ImageFacts]) -> list[str]:
    """Return the images that are named after another, and are named or coloured like a mask."""

    def is_mask(image: ImageFacts) -> bool:
        path = Path(image.name.lower())
        is_named = _MASK_WORD.search(path.stem) or _MASK_WORD.fullmatch(path.parent.name)
        return image.has_few_colours or bool(is_named)

    def stems(image: ImageFacts) -> set[str]:
        """Return its name without endings, as it is and without the words that a mask adds."""
        stem = Path(image.name.lower()).stem
        shortened = (_MASK_WORD.sub("", stem), re.sub(r"[\W_][a-z]+\d*$", "", stem))
        return {stem, *(text.strip("_-. ") for text in shortened)} - {""}

    photographs = {stem for image in facts if not is_mask(image) for stem in stems(image)}
    return [_short(image) for image in facts if is_mask(image) and stems(image) & photographs]


def warn_if_off_the_scale(facts: list[ImageFacts], scale: Band | None) -> None:
    """Warn of images that the detector's scale clips, flattens, or does not apply to."""
    outside = []
    flat = []
    for image in facts:
        if image.band is None or image.nominal is None:
            continue
        low, high = scale or image.nominal
        slack = OVERSHOOT * (high - low)
        if image.band.low < low - slack or image.band.high > high + slack:
            outside.append(_short(image))
        elif scale is None and image.band.high - image.band.low < LEAST_LEVELS / 255 * (high - low):
            flat.append(_short(image))
    limits = "" if scale is None else f", {scale.low:.6g} to {scale.high:.6g},"
    _warn_of(
        outside,
        f"have intensities that fall outside the training images' scale{limits} and are clipped",
        "check the instrument's settings, or fit again with such images",
    )
    _warn_of(
        flat,
        "fill only a narrow band of their bit depth, and the detector has no intensity scale for "
        "that, so little of them is left",
        "fit again on such images",
    )
    if scale is not None and scale.low != 0:
        _warn_of(
            [_short(image) for image in facts if image.band is None],
            "have 8 bits, so the intensity scale of the deeper training images does not apply",
            "export all images in the same way",
        )
