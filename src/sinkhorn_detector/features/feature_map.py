"""A fitted feature map, and clouds of draws seen through it."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from importlib import import_module
from types import ModuleType

import numpy as np

from ..arrays import Array
from . import IMAGE_FEATURE_MAPS, MAP_MODULES, map_name
from .base import LipschitzBound, State
from .stand_ins import halves, stand_ins

# Landmarks span the kernel features. An eigendecomposition of this many takes some hundredths of a
# second, and they are four times the default number of features.
MAX_POINT_LANDMARKS = 400
DRAW_LANDMARKS = 150
# Entries of the input space that are held at once.
CHUNK_ENTRIES = 2**19
CHUNK_ROWS = 1024


def chunk_rows(width: int) -> int:
    return max(min(CHUNK_ENTRIES // width, CHUNK_ROWS), 1)


def implementation(name: str) -> ModuleType:
    if name not in MAP_MODULES:
        raise ValueError(f"unknown feature map {name!r}")
    return import_module(f".{MAP_MODULES[name]}", __package__)


@dataclass
class FeatureMap:
    """Phi(x): features that are centred and of unit RMS norm, then one constant entry.

    That convention makes a margin mean the same for every data set and kind.
    """

    name: str
    state: State
    centre: Array
    # One number, or one for each column.
    gain: float | Array
    mean: Array
    norm: float
    # The columns that the map reads; ``centre`` still covers them all.
    columns: Array | None = None

    @property
    def size(self) -> int:
        return len(self.mean) + 1

    def _inputs(self, points: Array) -> Array:
        if self.columns is not None:
            return points[:, self.columns]
        return (points - self.centre) * self.gain

    def _features(self, inputs: Array, out: Array) -> None:
        out[:, :-1] = (implementation(self.name).apply(self.state, inputs) - self.mean) / self.norm
        out[:, -1] = 1

    def transform(self, points: Array) -> Array:
        features = np.empty((len(points), self.size))
        step = chunk_rows(points.shape[1])
        for start in range(0, len(points), step):
            self._features(
                self._inputs(points[start : start + step]), features[start : start + step]
            )
        return features

    def score(self, points: Array, theta: Array) -> Array:
        step = chunk_rows(points.shape[1])
        module = implementation(self.name)
        blocks = (points[i : i + step] for i in range(0, len(points), step))
        if hasattr(module, "combination"):
            weights, offset = self._affine(theta)
            combined = module.combination(self.state, weights)
            parts = [combined(self._inputs(block)) + offset for block in blocks]
        else:
            parts = [self.transform(block) @ theta for block in blocks]
        return np.concatenate(parts) if parts else np.empty(0)

    def scores_along(
        self, start: Array, points: Array, steps: Sequence[Array], theta: Array
    ) -> Iterator[Array]:
        """Yield the scores after each step, as rows change from ``start`` to ``points``.

        A step changes some columns, and lists their positions among those that the map reads.
        """
        module = implementation(self.name)
        weights, offset = self._affine(theta)
        first, last = self._inputs(start[None]), self._inputs(points)
        if hasattr(module, "walk"):
            for values in module.walk(self.state, weights, first[0], last, steps):
                yield values + offset
            return
        combined = self._combination(weights)
        mixed = first.repeat(len(points), axis=0)
        for columns in steps:
            mixed[:, columns] = last[:, columns]
            yield combined(mixed) + offset

    def _combination(self, weights: Array) -> Callable[[Array], Array]:
        module = implementation(self.name)
        if hasattr(module, "combination"):
            return module.combination(self.state, weights)
        return lambda inputs: module.apply(self.state, inputs) @ weights

    def clouds(
        self,
        points: Array,
        epsilon: float,
        draws: int,
        random: np.random.Generator,
        on_log_scale: bool = False,
    ) -> Array:
        """Return the features of draws from N(x, epsilon I) around each point; shape (n, draws, D).

        With ``on_log_scale``, a column that the map sees on that scale gets its noise there.
        """
        inputs = self._inputs(points)
        features = np.empty((len(points) * draws, self.size))
        step = -(-chunk_rows(inputs.shape[1]) // 2) * 2
        for start in range(0, len(features), step):
            centres = inputs[np.arange(start, min(start + step, len(features))) // draws]
            if hasattr(implementation(self.name), "ANTITHETIC") and draws % 2 == 0:
                # Opposite pairs keep a cloud of two or four draws centred on its row.
                noise = random.standard_normal((len(centres) // 2, 1, centres.shape[1]))
                noise = (noise * [[1], [-1]]).reshape(centres.shape)
            else:
                noise = random.standard_normal(centres.shape)
            if on_log_scale and "knee" in self.state:
                noise *= implementation(self.name).noise_factors(self.state, centres)
            drawn = centres + np.sqrt(epsilon) * self.gain * noise
            self._features(drawn, features[start : start + step])
        return features.reshape(len(points), draws, self.size)

    def _affine(self, theta: Array) -> tuple[Array, float]:
        weights = theta[:-1] / self.norm
        return weights, float(theta[-1] - weights @ self.mean)

    def folded_into(self, theta: Array) -> tuple["FeatureMap", Array]:
        """Return the least of a map, with its theta, that gives the same scores.

        A map's directions are fitted to the rows. They can span just the rows' own features, which
        a search would find again. Their one combination that the score uses spans nothing.
        """
        weights, offset = self._affine(theta)
        module = implementation(self.name)
        state = self.state
        last = next((name for name in ("weights", "axes") if name in state), None)
        if hasattr(module, "folded"):
            state, weights = module.folded(state, weights), np.ones(1)
        elif last is not None and not hasattr(module, "UNIT_LENGTH"):
            state, weights = state | {last: state[last] @ weights[:, None]}, np.ones(1)
        folded = replace(self, state=state, mean=np.zeros(len(weights)), norm=1.0)
        return folded, np.append(weights, offset)

    def slope(self, theta: Array) -> Array | None:
        """Return the score's gradient in x, if the features are linear."""
        if self.name != "linear":
            return None
        return self.gain * (self.state["axes"] @ self._affine(theta)[0])

    def lipschitz_bound(self, theta: Array, reach: float) -> LipschitzBound:
        """Return a function that has the score's sign, with its Lipschitz constant.

        The constant holds within ``reach`` of the centre. The result is None if no constant is
        known.
        """
        found = implementation(self.name).lipschitz_bound(
            self.state, *self._affine(theta), reach * np.max(self.gain)
        )
        if found is None:
            return None
        function, constant = found

        def of_points(points: Array) -> Array:
            blocks = np.array_split(points, len(points) // chunk_rows(points.shape[1]) + 1)
            return np.concatenate([function(self._inputs(x)) for x in blocks])

        return of_points, constant * float(np.max(self.gain))


def fit_feature_map(
    kind: str,
    samples: tuple[Array, Array],
    epsilon: tuple[float, float],
    random: np.random.Generator,
    size: int = 100,
    scale: float | None = None,
    image_shape: tuple[int, ...] | None = None,
    stretch: float | Array = 1.0,
    noisy: bool = False,
    hides_rows: bool = False,
) -> FeatureMap:
    """Fit ``size`` features, the constant among them, to both samples and some of their draws.

    Inputs are centred, multiplied by ``stretch``, and scaled to the RMS norm ``scale``. The plain
    maps take them as they are, unless that is given. With ``hides_rows``, no landmark is a row or
    one of its draws.
    """
    name = map_name(kind, image_shape is not None)
    module = implementation(name)
    if hasattr(module, "fit_labelled"):
        columns, state = module.fit_labelled(
            samples, epsilon, size - 1, scale or 1.0, random, noisy, hides_rows
        )
        half = MAX_POINT_LANDMARKS // 2
        raw = [module.apply(state, x[:: len(x) // half + 1, columns]) for x in samples]
        mean = (raw[0].mean(axis=0) + raw[1].mean(axis=0)) / 2
        norm = float(np.sqrt(np.mean([_rms_norm(part - mean) ** 2 for part in raw])))
        centre = np.zeros(samples[0].shape[1])
        return FeatureMap(name, state, centre, 1.0, mean, norm if norm > 1e-12 else 1.0, columns)
    chosen = []
    drawn = []
    for sample, variance in zip(samples, epsilon, strict=True):
        points = sample[np.sort(random.permutation(len(sample))[: MAX_POINT_LANDMARKS // 2])]
        centres = points[np.resize(random.permutation(len(points)), DRAW_LANDMARKS // 2)]
        chosen.append(points)
        drawn.append(centres + np.sqrt(variance) * random.standard_normal(centres.shape))
    points = np.concatenate(chosen)
    draws = np.concatenate(drawn)
    centre = points.mean(axis=0)
    spread = _rms_norm((points - centre) * stretch) or _rms_norm(draws - centre) or 1.0
    gain = stretch * (scale or module.DEFAULT_SCALE or 1.0) / spread
    options = {}
    if name in IMAGE_FEATURE_MAPS.values():
        # Subtracting the mean image would add its edges to every image.
        centre = np.full_like(centre, centre.mean())
        options = {"shape": image_shape}
    if hasattr(module, "RAW_INPUTS") and not scale:
        centre, gain = np.zeros_like(centre), stretch
    points = (points - centre) * gain
    draws = (draws - centre) * gain
    landmarks = [points, draws]
    if hides_rows and hasattr(module, "STAND_IN_WIDTH"):
        parts = halves(halves(np.split(points, [len(chosen[0])])))
        landmarks = [
            stand_ins(parts, random, module.STAND_IN_WIDTH, count / len(points))
            for count in (len(points), len(draws))
        ]
        noise = random.standard_normal(landmarks[1].shape)
        landmarks[1] += np.sqrt(np.mean(epsilon)) * gain * noise
    state = module.fit(*landmarks, size - 1, random, **options)
    raw = module.apply(state, np.concatenate([points, draws]))
    mean = raw.mean(axis=0)
    norm = _rms_norm(raw - mean)
    return FeatureMap(name, state, centre, gain, mean, norm if norm > 1e-12 else 1.0)


def _rms_norm(rows: Array) -> float:
    return float(np.sqrt(np.vdot(rows, rows) / len(rows)))
