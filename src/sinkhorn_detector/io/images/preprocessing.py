"""How a pretrained model wants its pixels: their size, and the scaling of their colours."""

from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from .intensity import SIDE
from .snapshots import processor_settings, read_settings

IMAGENET_MEAN = (0.485, 0.456, 0.406)
IMAGENET_DEVIATION = (0.229, 0.224, 0.225)
# These families take images of any size, whatever size their config states.
ANY_SIZE = ("dinov2", "dinov2_with_registers", "dinov3_vit")


class PixelFormat(NamedTuple):
    """A pixel's level, from 0 to 255, becomes (level / divisor - mean) / deviation."""

    side: int
    divisor: float
    mean: list[float]
    deviation: list[float]


def stated_preprocessing(folder: Path) -> PixelFormat:
    """Follow the model's image processor, but for its crop.

    Without one, take ImageNet's colours.
    """
    stated = processor_settings(folder) or {}
    divisor = 1.0
    if stated.get("do_rescale", True):
        divisor = round(1 / stated.get("rescale_factor", 1 / 255), 9)
    mean = np.zeros(3)
    deviation = np.ones(3)
    if stated.get("do_normalize", True):
        mean += _colour(stated, "image_mean", IMAGENET_MEAN)
        deviation *= _colour(stated, "image_std", IMAGENET_DEVIATION)
    # These two are EfficientNet's.
    if stated.get("rescale_offset") and stated.get("do_rescale", True):
        mean += 1
    if stated.get("include_top"):
        deviation *= _colour(stated, "image_std", IMAGENET_DEVIATION)
    return PixelFormat(_side(folder, stated), divisor, mean.tolist(), deviation.tolist())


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
