"""The settings to choose among, where the user left them open."""

from typing import NamedTuple

import numpy as np

from ..arrays import Array
from ..features import IMAGE_FEATURE_MAPS, map_name
from ..features.columns import varies
from ..features.feature_map import FeatureMap, fit_feature_map, implementation
from ..features.table import LOUD_NOISE
from .settings import GivenSettings, rounded

# Margins as shares of the one at which every detector has worst-case error 1.
MARGIN_SHARES = (0.4, 0.15, 0.7)
IMAGE_MARGIN_SHARES = (0.4, 0.15, 0.55)
# A given radius may be large, and the exact methods slow down at wide margins.
NARROW_MARGIN_SHARES = (0.15, 0.03)
# The map "table" is made for one wide margin. Loud clouds overlap, and leave room for less.
TABLE_MARGIN_SHARE, LOUD_TABLE_MARGIN_SHARE = 0.88, 0.25
# Hundreds of rows can be nearly interpolated by as many landmarks, and need a wider one still.
INTERPOLATED_ROWS, INTERPOLATED_MARGIN_SHARE = range(150, 2000), 0.95
GAUSSIAN_FEATURES = (
    ("gaussian-unit", 1.2),
    ("gaussian-unit", 0.6),
    ("gaussian-unit", 3.0),
    ("gaussian", 1.5),
    ("gaussian", 0.8),
    ("gaussian", 2.5),
)
AUTO_IMAGE_FEATURES = "ntk-steady"
# The clouds' variance as a share of a column's. In few dimensions all of it points at the boundary.
NOISE_SHARE, FULL_NOISE_DIMENSION = 0.15, 20
# Convolutional features see far less noise as texture.
IMAGE_NOISE_SHARE = 0.002
# An L1 kernel has a cusp at each row, which clouds blur. Their standard deviation is this over the
# number of rows, within these limits.
TABLE_NOISE_ROWS, TABLE_NOISE = 5.0, (0.01, 0.1)


class Setting(NamedTuple):
    features: str
    scale: float | None
    epsilon: tuple[float, float]

    def feature_map(
        self, given: GivenSettings, samples: tuple[Array, Array], random: np.random.Generator
    ) -> FeatureMap:
        sizes = given.size, self.scale, given.image_shape, given.stretch
        return fit_feature_map(self.features, samples, self.epsilon, random, *sizes)


def margin_shares(given: GivenSettings, rows: int) -> tuple[float, ...]:
    if given.margin_share is not None:
        return (given.margin_share,)
    if given.margin is not None:
        return MARGIN_SHARES[:1]
    if given.exact:
        return NARROW_MARGIN_SHARES
    if given.radius is not None and any(given.radius):
        return (*NARROW_MARGIN_SHARES, MARGIN_SHARES[0])
    if given.features == "table":
        faint = given.epsilon is None or (given.standardise and max(given.epsilon) < LOUD_NOISE**2)
        wide = INTERPOLATED_MARGIN_SHARE if rows in INTERPOLATED_ROWS else TABLE_MARGIN_SHARE
        return (wide if faint else LOUD_TABLE_MARGIN_SHARE,)
    return MARGIN_SHARES if given.image_shape is None else IMAGE_MARGIN_SHARES


def settings(given: GivenSettings, rows: Array) -> dict[Setting, float]:
    """The candidates, the usual one first, each with its distance from that one."""
    images = given.image_shape is not None
    maps: list[tuple[str, float | None]]
    if given.features is not None:
        usual = implementation(map_name(given.features, images)).DEFAULT_SCALE
        factors = (1,) if given.features == "table" else (1, 0.5, 2)
        maps = [(given.features, usual and (given.scale or usual * f)) for f in factors]
    elif images:
        maps = [(AUTO_IMAGE_FEATURES, None)]
    else:
        maps = [(kind, given.scale or scale) for kind, scale in GAUSSIAN_FEATURES]
    usual_kind, usual_scale = maps[0]
    epsilon = given.epsilon or (_variance(given, usual_kind, rows),) * 2
    return {
        Setting(kind, scale, epsilon): (kind != usual_kind)
        + abs(np.log((scale or 1) / (usual_scale or 1)))
        for kind, scale in maps
    }


def _variance(given: GivenSettings, kind: str, rows: Array) -> float:
    varying = varies(rows)
    share = NOISE_SHARE * min(max(varying.sum(), 1) / FULL_NOISE_DIMENSION, 1)
    images = given.image_shape is not None
    if images and kind in IMAGE_FEATURE_MAPS:
        share = IMAGE_NOISE_SHARE
    elif kind == "table" and (given.radius is None or not any(given.radius)):
        share = np.clip(TABLE_NOISE_ROWS / len(rows), *TABLE_NOISE) ** 2
    standardised = given.standardise and not images
    variance = 1.0 if standardised or not varying.any() else rows.var(axis=0)[varying].mean()
    return rounded(share * variance * (1 if given.with_clouds else 1e-12))
