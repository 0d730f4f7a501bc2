"""The scikit-learn estimator."""

import os
import warnings
from collections.abc import Sequence
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike
from sklearn.base import BaseEstimator, ClassifierMixin
from sklearn.utils.validation import check_is_fitted, validate_data

from .arrays import Array
from .assessment.calibration import calibrate
from .assessment.error_bounds import DriftTolerance, ErrorBounds, Evidence
from .core.checks import moderate
from .core.problem import Solution
from .fitting.model import Model, Stream
from .fitting.sample import Sample, sample_of
from .fitting.whole_fit import fit_model, with_held_out, with_null_scores
from .guarantees.certificate import Certificate, RiskCurve, certify, risk_curve
from .guarantees.worst_case import WorstCaseDistribution
from .io import storage
from .io.in_memory import dense, label_numbers, two_classes
from .io.tables.schema import Schema
from .io.tables.suspicions import RangeWatch

Pair = float | Sequence[float]


class SinkhornDetector(ClassifierMixin, BaseEstimator):
    """Tells two conditions apart, with the least worst-case error over Sinkhorn balls.

    Around each training row it draws a cloud from ``N(x, epsilon I)``, and it minimises the larger
    of the two error rates under the worst reweighting of those clouds within ``radius``. A type I
    error calls a row of the null class, H1, the other class, H2; type II is the reverse. Settings
    left at ``"auto"`` are chosen from the training data.

    Parameters
    ----------
    epsilon : float, pair of floats or "auto"
        Variance of the clouds, in the squared units of ``X`` unless ``standardise`` is true.
    radius : float, pair of floats or "auto"
        The paper's rho-bar; ``radius / epsilon`` is the adversary's KL budget.
    margin : float or "auto"
        The score that a draw needs to count as right. It is also the regulariser.
    method : str
        A method of ``solve``. Choose ``"cvar"``, or ``"exact"`` for tens of samples.
    features : str
        ``"auto"``, ``"table"``, ``"gaussian"``, ``"gaussian-unit"``, ``"fourier"``, ``"linear"``,
        ``"ntk"`` or ``"ntk-steady"``. Images need torch.
    n_features : int
        D, the constant entry included. Some maps need fewer.
    feature_scale : float or "auto"
        A larger one gives a more flexible detector. It is the RMS norm that inputs are scaled to,
        and for ``"table"`` a factor on all distances.
    draws : int or "auto"
        m, the size of each cloud. ``"cvar-sgd"`` draws at most 32 afresh at each step.
    image_shape : pair of ints, optional
        Height and width, if rows are greyscale images; the NTK is then convolutional.
    time_limit : float or None
        Seconds for each solve.
    random_state : int, RandomState or None
        Seeds every draw and fold.
    alpha : float, optional
        Keep the type I error at this level on average, in place of balancing the two errors.
    delta : float, optional
        With ``alpha``, keep it at or below that level with probability ``1 - delta``.
    drift : float, array of shape (d,) or "sites", optional
        How far new data may be off, in standard deviations of the training columns. It sets the
        clouds and the ball. ``"sites"`` estimates it from ``fit``'s ``sites``.
    standardise : bool or "auto"
        Divide columns by ``column_scale_``, count copied rows once, and balance the threshold on
        held-out scores. ``"auto"`` does so unless ``epsilon`` is given.
    refine : bool
        Go on from the solver's answer to lower the certificate. It is a local method.
    null : label, optional
        The null class; by default the first in sorted order.

    Attributes
    ----------
    classes_ : array of shape (2,)
        In sorted order.
    null_ : label
    epsilon_, radius_ : pairs of floats
    margin_, features_, feature_scale_, drift_
        The settings used.
    column_scale_ : array of shape (n_features_in_,)
    solution_ : Solution
        Of the sampled problem. Its value is optimistic, and no guarantee.

    Examples
    --------
    >>> rows = [[value / 10] for value in (0, 1, 2, 3, 4, 16, 17, 18, 19, 20)]
    >>> detector = SinkhornDetector().fit(rows, ["low"] * 5 + ["top"] * 5)
    >>> detector.predict([[0.15], [1.95]]).tolist()
    ['low', 'top']
    """

    _model: Model
    # The labels of H1 and H2.
    _hypotheses: Array
    # How a detector fitted by the command turns a table's columns into numbers.
    _schema: Schema | None

    def __init__(
        self,
        epsilon: Pair | str = "auto",
        radius: Pair | str = "auto",
        *,
        margin: float | str = "auto",
        method: str = "cvar",
        features: str = "auto",
        n_features: int = 100,
        feature_scale: float | str = "auto",
        draws: int | str = "auto",
        image_shape: Sequence[int] | None = None,
        time_limit: float | None = 300.0,
        random_state: int | np.random.RandomState | None = 0,
        alpha: float | None = None,
        delta: float | None = None,
        drift: ArrayLike | str | None = None,
        standardise: bool | str = "auto",
        refine: bool = False,
        null: Any = None,
    ) -> None:
        self.epsilon = epsilon
        self.radius = radius
        self.margin = margin
        self.method = method
        self.features = features
        self.n_features = n_features
        self.feature_scale = feature_scale
        self.draws = draws
        self.image_shape = image_shape
        self.time_limit = time_limit
        self.random_state = random_state
        self.alpha = alpha
        self.delta = delta
        self.drift = drift
        self.standardise = standardise
        self.refine = refine
        self.null = null

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.classifier_tags.multi_class = False
        tags.input_tags.sparse = True
        return tags

    def __sklearn_is_fitted__(self) -> bool:
        return hasattr(self, "_model")

    def fit(
        self,
        X: ArrayLike,
        y: ArrayLike,
        groups: ArrayLike | None = None,
        sites: ArrayLike | None = None,
    ) -> Self:
        """Fit on rows ``X`` of shape (n, d); a fit that fails leaves the last one in place.

        Rows that share an id in ``groups``, such as one patient's, stay in one fold and count once
        in bounds. ``sites`` is for ``drift="sites"``.
        """
        before = dict(vars(self))
        try:
            classes, hypotheses, labels = two_classes(y, self.null)
            rows = validate_data(self, dense(X), labels, dtype=np.float64, order="C")[0]
            self._model = fit_model(self.get_params(), sample_of(rows, labels, groups), sites)
        except BaseException:
            self.__dict__ = before
            raise
        self.classes_, self._hypotheses, self._schema = classes, hypotheses, None
        return self

    @property
    def epsilon_(self) -> tuple[float, float]:
        return self._model.detector.epsilon

    @property
    def radius_(self) -> tuple[float, float]:
        return self._model.detector.radius

    @property
    def column_scale_(self) -> Array:
        return self._model.detector.units

    @property
    def margin_(self) -> float:
        return self._model.margin

    @property
    def features_(self) -> str:
        return self._model.features

    @property
    def feature_scale_(self) -> float | None:
        return self._model.feature_scale

    @property
    def solution_(self) -> Solution:
        return self._model.solution

    @property
    def drift_(self) -> Array | None:
        return self._model.drift

    @property
    def null_(self) -> Any:
        return self._hypotheses[0]

    def _rows(self, X: ArrayLike) -> Array:
        """Checked rows, with a warning for named columns that are far from the training data."""
        rows = self._numbers(X)
        names = (
            self._schema.encoded_names if self._schema else getattr(self, "feature_names_in_", None)
        )
        if names is not None:
            watch = RangeWatch(list(names), self._model.detector)
            watch.see(rows)
            for warning in watch.warnings():
                warnings.warn(warning, stacklevel=3)
        return rows

    def _numbers(self, X: ArrayLike) -> Array:
        check_is_fitted(self)
        X = dense(X)
        if self._schema is not None and hasattr(X, "columns"):
            X = self._schema.frame_rows(X)
        return moderate(validate_data(self, X, dtype=np.float64, reset=False))

    def _sample(self, X: ArrayLike, y: ArrayLike | None, groups: ArrayLike | None) -> Sample:
        rows = self._rows(X)
        labels = np.zeros(len(rows), int) if y is None else label_numbers(y, self._hypotheses)
        if len(labels) != len(rows):
            raise ValueError(f"X has {len(rows)} rows, and y has {len(labels)}")
        return sample_of(rows, labels, groups)

    def _evidence(self, X: Any, y: Any, groups: Any, confidence: float) -> Evidence:
        check_is_fitted(self)
        if (X is None) != (y is None):
            raise ValueError("give both X and y, or neither")
        if X is None and self._model.calibration is None:
            self._model = with_held_out(self._model)
        return Evidence(self._model, None if X is None else self._sample(X, y, groups), confidence)

    def decision_function(self, X: ArrayLike) -> Array:
        """Scores of shape (n,), positive for ``classes_[1]``."""
        rows = self._rows(X)
        scores = self._model.detector.decision(rows)
        return scores if self.classes_[0] == self.null_ else -scores

    def predict(self, X: ArrayLike) -> Array:
        """The class of each row."""
        rows = self._rows(X)
        return self._hypotheses[(self._model.detector.decision(rows) > 0).astype(int)]

    def p_value(self, X: ArrayLike) -> Array:
        """For each row, the chance that a null row looks at least as much like the other class.

        It is exact after ``calibrate`` or with ``delta``. Otherwise it is approximate, from a
        cross-validation that the first call runs.
        """
        rows = self._rows(X)
        self._model = model = with_null_scores(self._model)
        assert model.null_scores is not None
        return model.null_scores.p_values(model.detector.decision(rows))

    def calibrate(
        self, X: ArrayLike, y: ArrayLike | None = None, *, groups: ArrayLike | None = None
    ) -> Self:
        """Set the threshold and p-values from rows of a new site; the ranking stays as it is.

        With ``alpha``, null rows are enough, and without ``y`` all rows are taken as null. Without
        ``alpha``, it balances the two errors.
        """
        sample = self._sample(X, y, groups)
        self._model = calibrate(self._model, sample, self.alpha, self.delta)
        return self

    def error_bounds(
        self,
        X: ArrayLike | None = None,
        y: ArrayLike | None = None,
        confidence: float = 0.95,
        radius: Pair | None = None,
        *,
        groups: ArrayLike | None = None,
    ) -> ErrorBounds:
        """Upper bounds on both error rates on new data, which hold together at ``confidence``.

        From labelled rows they are exact; rows that the detector has seen are left out. Without
        rows they are approximate, from cross-validation of the whole fit or from the rows of the
        last ``calibrate``. With ``radius``, or if fitted with ``drift``, they hold over the
        Sinkhorn balls around the two populations.
        """
        return self._evidence(X, y, groups, confidence).bounds(radius)

    def drift_tolerance(
        self,
        max_error: float,
        X: ArrayLike | None = None,
        y: ArrayLike | None = None,
        confidence: float = 0.95,
        *,
        groups: ArrayLike | None = None,
    ) -> DriftTolerance:
        """How much drift the detector bears before either error may pass ``max_error``.

        Rows are used as in ``error_bounds``.
        """
        return self._evidence(X, y, groups, confidence).tolerance(max_error)

    def certify(self, confidence: float = 0.95, *, draws: int | None = None) -> Certificate:
        """Upper bounds on both error rates over the true Sinkhorn balls around the training rows.

        They hold together with probability ``confidence`` over fresh draws, ``draws`` for each
        training row. Linear features need no draws. For new data, see ``error_bounds``.
        """
        check_is_fitted(self)
        return certify(
            self._model.detector, confidence, draws, self._model.random(Stream.CERTIFICATE)
        )

    def risk_curve(
        self, radii: ArrayLike | None = None, confidence: float = 0.95, *, draws: int | None = None
    ) -> RiskCurve:
        """The bounds of ``certify`` at each radius; they hold at all radii together."""
        check_is_fitted(self)
        random = self._model.random(Stream.CERTIFICATE)
        return risk_curve(self._model.detector, radii, confidence, draws, random)

    def worst_case(self, label: Any, *, draws: int | None = None) -> WorstCaseDistribution:
        """The distribution in the ball around class ``label`` on which this detector errs most."""
        check_is_fitted(self)
        if label not in (classes := self._hypotheses.tolist()):
            raise ValueError(f"label must be one of the classes {classes}, not {label!r}")
        random = self._model.random(Stream.WORST_CASE)
        return WorstCaseDistribution(
            self._model.detector, classes.index(label), draws, random, self._numbers
        )

    def save(self, path: str | os.PathLike) -> None:
        """Write one file, without pickle. It includes the training and calibration rows."""
        check_is_fitted(self)
        names = getattr(self, "feature_names_in_", None)
        storage.save(
            storage.SavedDetector(self._model, self._hypotheses, names, self._schema), path
        )

    @classmethod
    def load(cls, path: str | os.PathLike) -> Self:
        """Read a file written by ``save`` or by ``sinkhorn-detector fit``."""
        saved = storage.load(path)
        self = cls(**saved.model.parameters)
        self._model, self._hypotheses, self._schema = saved.model, saved.classes, saved.schema
        # A file of format 1 keeps the order of its classes, and so the sign of its scores.
        self.classes_ = saved.classes if self.null is None else np.sort(saved.classes)
        self.n_features_in_ = len(saved.model.detector.units)
        if saved.input_names is not None:
            self.feature_names_in_ = saved.input_names
        return self
