"""Every rule by which the settings steer a fit. The first row of a table that applies is taken."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ..arrays import Array
from ..features import IMAGE_FEATURE_MAPS, map_name
from ..features.columns import deviations, varies
from ..features.feature_map import implementation
from ..features.fisher import effective_rows
from ..limits import check_clouds
from ..samples.sample import Sample
from ..solvers import SOLVERS
from .drift import CAMERA_BUDGET, DRIFT_BUDGET, stretch_of
from .plan import Plan, Threshold
from .settings import Settings
from .units import column_units

# From noise of this share of a column's spread on, draws stand in for the rows themselves.
NOISY = 0.2
DRAWS = 10
# For the map "table". Its kernel has a cusp at each row, which clouds blur: their standard
# deviation is this over the number of rows, within these limits.
BLUR_ROWS = 5.0
LEAST_BLUR = 0.01
MOST_BLUR = 0.1
# Noisy clouds overlap, so they get a narrow margin, and about this many draws in all.
NOISY_MARGIN = 0.25
NOISY_POINTS = 2000
LEAST_NOISY_DRAWS = 4
MOST_NOISY_DRAWS = 40
# cvar-sgd draws afresh at each step, at most this many around each sample of its batch.
MAX_BATCH_DRAWS = 32
# In fewer columns than this, all of the noise points at the boundary, so there is less of it.
FULL_NOISE_COLUMNS = 20
# Hundreds of rows can be nearly interpolated by as many landmarks, and need a wider margin still.
INTERPOLATED = range(150, 2000)
INTERPOLATED_MARGIN = 0.95
GAUSSIAN_MAPS = (
    *(("gaussian-unit", scale) for scale in (1.2, 0.6, 3.0)),
    *(("gaussian", scale) for scale in (1.5, 0.8, 2.5)),
)


@dataclass(frozen=True)
class Preset:
    name: str
    # Maps and their scales, the usual one first. None is the map that the user named.
    maps: tuple[tuple[str, float | None], ...] | None
    # Shares of the widest useful margin, the usual one first.
    margins: tuple[float, ...] = (0.4, 0.15, 0.7)
    # The clouds' variance as a share of a column's; None for 0.15, and less in few columns.
    variance: float | None = None
    threshold: Threshold = Threshold.FOLDS
    draws: int = DRAWS
    # Whether one unsupervised feature map is reused across the folds, to save time.
    shares_map: bool = False


def _is_pixels(s: Settings) -> bool:
    return s.image_shape is not None and s.features in (None, *IMAGE_FEATURE_MAPS)


CAMERA = Preset(name="camera", maps=(("linear", None),), margins=(0.55,))
TABLE = Preset(
    name="table", maps=(("table", 1.0),), margins=(0.88,), threshold=Threshold.LEAVE_ONE_OUT
)
PIXELS = Preset(
    name="pixels",
    maps=(("ntk-steady", None),),
    margins=(0.4, 0.15, 0.55),
    variance=0.002,
    shares_map=True,
)
NAMED_MAP = Preset(name="named map", maps=None)
GAUSSIAN = Preset(name="gaussian", maps=GAUSSIAN_MAPS)
EVEN = Preset(
    name="even", maps=(("ntk-even", 10.0),), margins=(0.3,), variance=0.01, draws=2, shares_map=True
)
# The presets that settings select. Without any of them, it is NAMED_MAP.
SELECTED: tuple[tuple[Callable[[Settings], bool], Preset], ...] = (
    (lambda s: s.camera, CAMERA),
    (_is_pixels, PIXELS),
    (lambda s: s.features in (None, "table"), TABLE),
)
# The presets that validation may choose in place of TABLE.
ALTERNATIVES = {preset.name: preset for preset in (GAUSSIAN, EVEN)}
# These replace a preset's margins: exact methods slow down at wide ones, and a stated radius may
# leave no room for them.
MARGIN_RULES: tuple[tuple[Callable[[Settings], bool], tuple[float, ...]], ...] = (
    (lambda s: s.margin is not None, (0.4,)),
    (lambda s: SOLVERS[s.method].objective == "exact", (0.15, 0.03)),
    (lambda s: any(s.radius or ()) and not s.camera, (0.15, 0.03, 0.4)),
)


def preset_for(settings: Settings) -> Preset:
    return next((preset for applies, preset in SELECTED if applies(settings)), NAMED_MAP)


def is_first_guess(preset: Preset, settings: Settings) -> bool:
    """Return whether the map "table" is only our own guess, which an alternative may replace."""
    return preset is TABLE and settings.features is None and settings.drift is None


def rounded(value: float) -> float:
    """Round a setting of our own choosing to three digits, so that it prints exactly."""
    return float(f"{value:.3g}")


def plans(preset: Preset, settings: Settings, sample: Sample) -> list[list[Plan]]:
    """Return the candidates: for each map, a plan at each margin."""
    rows = sample.rows
    for_table = preset is TABLE
    stretch = _stretch(settings, rows, for_table)
    is_scaled = settings.standardise and settings.image_shape is None
    varying = varies(rows)
    variance = 1.0 if is_scaled or not varying.any() else rows.var(axis=0)[varying].mean()
    share = preset.variance or 0.15 * min(max(varying.sum(), 1) / FULL_NOISE_COLUMNS, 1)
    if for_table and not any(settings.radius or ()):
        share = np.clip(BLUR_ROWS / len(rows), LEAST_BLUR, MOST_BLUR) ** 2
    epsilon = settings.epsilon or (rounded(share * variance),) * 2
    column_variance = 1.0 if settings.standardise and settings.drift is not None else variance
    noise = np.sqrt(max(epsilon) * np.mean(np.square(stretch)) / column_variance)
    noisy = bool(for_table and noise >= NOISY)
    margins = preset.margins
    draws = preset.draws
    if for_table:
        margins, draws = _table_sizes(preset, sample, noisy)
    draws = settings.draws or draws
    draws = min(draws, MAX_BATCH_DRAWS) if settings.method == "cvar-sgd" else draws
    check_clouds(len(rows), draws, settings.size)
    margins = next((ruled for applies, ruled in MARGIN_RULES if applies(settings)), margins)
    units = _units(settings, rows, for_table, noisy)
    radius = _radius(settings, epsilon, sample)
    return [
        [
            Plan(
                settings=settings,
                units=units,
                stretch=stretch,
                features=features,
                scale=scale,
                epsilon=epsilon,
                radius=radius,
                draws=draws,
                margin=settings.margin,
                margin_share=margin,
                threshold=preset.threshold,
                noisy=noisy,
                shares_map=preset.shares_map,
            )
            for margin in margins
        ]
        for features, scale in _maps(preset, settings)
    ]


def _table_sizes(preset: Preset, sample: Sample, noisy: bool) -> tuple[tuple[float, ...], int]:
    """Return the margins and draws."""
    if noisy:
        even_draws = NOISY_POINTS // len(sample.rows) // 2 * 2
        return (NOISY_MARGIN,), int(np.clip(even_draws, LEAST_NOISY_DRAWS, MOST_NOISY_DRAWS))
    is_interpolated = int(effective_rows(np.bincount(sample.labels))) in INTERPOLATED
    # A second pair of draws steadies a small sample's fit under drift, and a large one needs none.
    draws = 4 if len(sample.rows) < INTERPOLATED.start else 2
    return (INTERPOLATED_MARGIN,) if is_interpolated else preset.margins, draws


def _maps(preset: Preset, settings: Settings) -> list[tuple[str, float | None]]:
    """Return the candidate maps with their scales. A map that has no scale gets None."""
    maps = preset.maps or ()
    if settings.features is not None:
        name = map_name(settings.features, settings.image_shape is not None)
        usual_scale = implementation(name).DEFAULT_SCALE
        if usual_scale is None:
            return [(settings.features, None)]
        factors = (1,) if preset.maps else (1, 0.5, 2)
        maps = tuple((settings.features, usual_scale * factor) for factor in factors)
    if settings.scale is not None:
        maps = tuple((kind, None if scale is None else settings.scale) for kind, scale in maps)
    return list(dict.fromkeys(maps))


def _radius(
    settings: Settings, epsilon: tuple[float, float], sample: Sample
) -> tuple[float, float]:
    """Return the radii.

    The default is a KL budget of 1 / n, the order of a sample's distance from its source.
    """
    budgets = 1 / np.bincount(sample.labels)
    if settings.camera or settings.drift is not None:
        budgets = np.full(2, CAMERA_BUDGET if settings.camera else DRIFT_BUDGET)
    first, second = map(rounded, budgets * epsilon)
    return settings.radius or (first, second)


def _stretch(settings: Settings, rows: Array, for_table: bool) -> float | Array:
    """Return what takes rows from the clouds' units to standardised columns."""
    if settings.drift is not None:
        return stretch_of(settings.drift)
    if settings.standardise and settings.in_data_units and settings.image_shape is None:
        return 1 / column_units(rows, for_table)
    return 1.0


def _units(settings: Settings, rows: Array, for_table: bool, noisy: bool) -> Array:
    is_scaled = not settings.in_data_units and settings.image_shape is None and not settings.camera
    units = column_units(rows, for_table, for_table and not noisy) if is_scaled else None
    if settings.drift is None:
        return np.ones(rows.shape[1]) if units is None else units
    if units is None:
        return stretch_of(settings.drift) * (np.sqrt(rows.var(axis=0).mean()) or 1.0)
    spreads = deviations(rows)
    return np.where(spreads > 0, spreads, units * 1e-6) * stretch_of(settings.drift)
