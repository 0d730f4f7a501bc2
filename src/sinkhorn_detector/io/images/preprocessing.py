"""How a pretrained model wants its pixels: their size, and the scaling of their colours."""

from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from PIL import Image

from ...arrays import Array
from ...findings import ignoring_warnings_of
from .intensity import SIDE
from .snapshots import processor_settings, read_settings

IMAGENET_MEAN = (0.485, 0.456, 0.406)
IMAGENET_DEVIATION = (0.229, 0.224, 0.225)
# These families take images of any size, whatever size their config states.
ANY_SIZE = ("dinov2", "dinov2_with_registers", "dinov3_vit")
PROBE_COLOURS = ((200, 90, 20), (40, 160, 230))


class PixelFormat(NamedTuple):
    """A pixel's level, from 0 to 255, becomes (level / divisor - mean) / deviation."""

    side: int
    divisor: float
    mean: list[float]
    deviation: list[float]
    # Whether the network takes its channels as blue, green and red.
    is_reversed: bool = False

    def levels(self, image: Image.Image) -> Array:
        """Return what the network is given, with shape (height, width, 3)."""
        mean, deviation = np.array([self.mean, self.deviation], np.float32)
        levels = (np.asarray(image, np.float32) / self.divisor - mean) / deviation
        return levels[..., ::-1].copy() if self.is_reversed else levels


def stated_preprocessing(folder: Path, knows_mobilevit: bool = True) -> PixelFormat:
    """Follow the model's image processor, but for its crop.

    Without one, take ImageNet's colours.
    """
    stated = processor_settings(folder) or {}
    is_mobilevit = knows_mobilevit and _processor_class(folder).startswith("MobileViT")
    divisor = 1.0
    if stated.get("do_rescale", True):
        divisor = round(1 / stated.get("rescale_factor", 1 / 255), 9)
    mean = np.zeros(3)
    deviation = np.ones(3)
    if stated.get("do_normalize", True) and not is_mobilevit:
        mean += _colour(stated, "image_mean", IMAGENET_MEAN)
        deviation *= _colour(stated, "image_std", IMAGENET_DEVIATION)
    # These two are EfficientNet's.
    if stated.get("rescale_offset") and stated.get("do_rescale", True):
        mean += 1
    if stated.get("include_top"):
        deviation *= _colour(stated, "image_std", IMAGENET_DEVIATION)
    is_reversed = is_mobilevit and stated.get("do_flip_channel_order", True)
    side = _side(folder, stated)
    return PixelFormat(side, divisor, mean.tolist(), deviation.tolist(), is_reversed)


def _processor_class(folder: Path) -> str:
    stated = processor_settings(folder) or {}
    return stated.get("image_processor_type") or stated.get("feature_extractor_type") or ""


def require_followed(folder: Path, ours: PixelFormat) -> None:
    """Refuse a model unless its image processor gives plain colours the levels that we do."""
    from transformers.models.auto.image_processing_auto import AutoImageProcessor

    probes = [Image.new("RGB", (ours.side, ours.side), colour) for colour in PROBE_COLOURS]
    try:
        with ignoring_warnings_of("transformers|torch"):
            processor = AutoImageProcessor.from_pretrained(folder, trust_remote_code=False)
            theirs = [np.asarray(processor(probe)["pixel_values"][0]) for probe in probes]
    except Exception as error:
        if not _processor_class(folder):
            # Settings that name no class are all that there is to follow.
            return
        reason = " ".join(str(error).split())[:200]
        raise ValueError(
            f"{folder}: its image processor cannot be loaded, so our way of preparing pixels "
            f"cannot be checked against it ({reason}); choose another backbone"
        ) from error
    for probe, pixels in zip(probes, theirs, strict=True):
        wanted = ours.levels(probe)[0, 0]
        is_image = pixels.ndim == 3 and len(pixels) == 3
        middle = pixels[:, pixels.shape[1] // 2, pixels.shape[2] // 2] if is_image else np.nan
        if not np.allclose(middle, wanted, rtol=0.02, atol=0.02):
            raise ValueError(
                f"{folder}: its image processor, {type(processor).__name__}, prepares pixels in a "
                "way that cannot be followed here; choose another backbone"
            )


def first_preprocessing(folder: Path) -> PixelFormat:
    """Return that of embedding version 1, which read only the mean and the deviation."""
    stated = read_settings(folder / "preprocessor_config.json") or {}
    mean = stated.get("image_mean", IMAGENET_MEAN)
    deviation = stated.get("image_std", IMAGENET_DEVIATION)
    return PixelFormat(SIDE, 255.0, list(mean), list(deviation))


def _colour(stated: dict[str, Any], name: str, usual: tuple[float, ...]) -> Any:
    return usual if stated.get(name) is None else np.broadcast_to(stated[name], 3)


def _side(folder: Path, stated: dict[str, Any]) -> int:
    config = read_settings(folder / "config.json") or {}
    vision = config.get("vision_config", config)
    fixed = vision.get("image_size") if "patch_size" in vision else None
    if fixed and config.get("model_type") not in ANY_SIZE and "num_stages" not in vision:
        return int(np.ravel(fixed)[0])
    size = stated.get("crop_size") if stated.get("do_center_crop") else stated.get("size")
    if isinstance(size, dict):
        size = size.get("height") or size.get("shortest_edge")
    return int(np.ravel(size)[0]) if size else SIDE
