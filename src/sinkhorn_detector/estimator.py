"""The scikit-learn estimator."""

import os
from collections.abc import Sequence
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike
from sklearn.base import BaseEstimator, ClassifierMixin
from sklearn.utils.multiclass import check_classification_targets
from sklearn.utils.validation import check_is_fitted, validate_data

from .arrays import Array
from .core.problem import Solution
from .fitting.model import Model, Stream
from .fitting.training import train
from .guarantees.certificate import Certificate, RiskCurve, certify, risk_curve
from .guarantees.worst_case import WorstCaseDistribution
from .io import storage
from .io.tables.schema import Schema

Pair = float | Sequence[float]


class SinkhornDetector(ClassifierMixin, BaseEstimator):
    """Tells two conditions apart, with the least worst-case error over Sinkhorn balls.

    Around each training row it draws a cloud from ``N(x, epsilon I)``, and it minimises the larger
    of the two error rates under the worst reweighting of those clouds within ``radius``.
    ``classes_[0]`` is the null hypothesis H1. Settings left at ``"auto"`` are chosen from the
    training data.

    Parameters
    ----------
    epsilon : float, pair of floats or "auto"
        Variance of the clouds, in the squared units of ``X``. With ``"auto"``, columns are first
        divided by ``column_scale_``, and the threshold is moved to balance held-out errors.
    radius : float, pair of floats or "auto"
        The paper's rho-bar; ``radius / epsilon`` is the adversary's KL budget.
    margin : float or "auto"
        The score that a draw needs to count as right. It is also the regulariser.
    method : str
        A method of :func:`solve`. Choose ``"cvar"``, or ``"exact"`` for tens of samples.
    features : {"auto", "ntk", "gaussian", "gaussian-unit", "fourier", "linear", "ntk-steady"}
        The NTKs need torch. ``"auto"`` picks a Gaussian kernel, or for images an NTK.
    n_features : int
        D, the constant entry included. Gaussian and linear features may need fewer.
    feature_scale : float or "auto"
        The RMS norm that inputs are scaled to; a larger one gives a more flexible detector.
    draws : int
        m, the size of each cloud. ``"cvar-sgd"`` draws at most 32 afresh at each step.
    image_shape : pair of ints, optional
        Height and width, if rows are greyscale images; the NTK is then convolutional.
    time_limit : float or None
        Seconds for the final solve.
    random_state : int, RandomState or None

    Attributes
    ----------
    classes_ : array of shape (2,)
    epsilon_, radius_ : pairs of floats
    margin_, features_, feature_scale_ : the settings used
    column_scale_ : array of shape (n_features_in_,)
    solution_ : Solution
        Of the sampled problem. Its value is optimistic; :meth:`certify` gives a guarantee.

    Examples
    --------
    >>> rows = [[0.0], [0.2], [0.4], [1.6], [1.8], [2.0]]
    >>> detector = SinkhornDetector().fit(rows, ["low"] * 3 + ["top"] * 3)
    >>> detector.predict([[0.1], [1.9]]).tolist()
    ['low', 'top']
    """

    _model: Model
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
        draws: int = 10,
        image_shape: Sequence[int] | None = None,
        time_limit: float | None = 300.0,
        random_state: int | np.random.RandomState | None = 0,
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

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.classifier_tags.multi_class = False
        return tags

    def __sklearn_is_fitted__(self) -> bool:
        return hasattr(self, "_model")

    def fit(self, X: ArrayLike, y: ArrayLike, groups: ArrayLike | None = None) -> Self:
        """Fit on rows ``X`` of shape (n, d). Tuning keeps rows of one of ``groups`` together."""
        rows, targets = validate_data(self, X, y, dtype=np.float64, order="C")
        check_classification_targets(targets)
        classes, labels = np.unique(targets, return_inverse=True)
        if len(classes) != 2:
            raise ValueError(
                f"Only binary classification is supported. y has {len(classes)} "
                f"class{'es' if len(classes) > 1 else ''}; it needs exactly two."
            )
        if groups is not None and np.shape(groups) != labels.shape:
            raise ValueError("groups must have one entry for each row of X")
        groups = None if groups is None else np.asarray(groups)
        self._model = train(self.get_params(), rows, labels, groups)
        self.classes_, self._schema = classes, None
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

    def decision_function(self, X: ArrayLike) -> Array:
        """Scores of shape (n,), positive for ``classes_[1]``."""
        check_is_fitted(self)
        if self._schema is not None and hasattr(X, "columns"):
            X = self._schema.frame_rows(X)
        return self._model.detector.decision(validate_data(self, X, dtype=np.float64, reset=False))

    def predict(self, X: ArrayLike) -> Array:
        positive = self.decision_function(X) > 0
        return self.classes_[positive.astype(int)]

    def certify(self, confidence: float = 0.95, *, draws: int | None = None) -> Certificate:
        """Upper bounds on both error rates over the true Sinkhorn balls around the training rows.

        They hold together with probability ``confidence`` over fresh draws, ``draws`` for each
        training row. Linear features need no draws. They say nothing of data outside the balls.
        """
        check_is_fitted(self)
        return certify(
            self._model.detector, confidence, draws, self._model.random(Stream.CERTIFICATE)
        )

    def risk_curve(
        self, radii: ArrayLike | None = None, confidence: float = 0.95, *, draws: int | None = None
    ) -> RiskCurve:
        """The bounds of :meth:`certify` at each radius; they hold at all radii together."""
        check_is_fitted(self)
        random = self._model.random(Stream.CERTIFICATE)
        return risk_curve(self._model.detector, radii, confidence, draws, random)

    def worst_case(self, label: Any, *, draws: int | None = None) -> WorstCaseDistribution:
        """The distribution in the ball around class ``label`` on which this detector errs most."""
        check_is_fitted(self)
        if label not in (classes := self.classes_.tolist()):
            raise ValueError(f"label must be one of the classes {classes}, not {label!r}")
        random = self._model.random(Stream.WORST_CASE)
        return WorstCaseDistribution(self._model.detector, classes.index(label), draws, random)

    def save(self, path: str | os.PathLike) -> None:
        """Write one file, atomically and without pickle. It includes the training rows."""
        check_is_fitted(self)
        names = getattr(self, "feature_names_in_", None)
        storage.save(storage.SavedDetector(self._model, self.classes_, names, self._schema), path)

    @classmethod
    def load(cls, path: str | os.PathLike) -> Self:
        """Read a file written by :meth:`save` or by ``sinkhorn-detector fit``."""
        saved = storage.load(path)
        self = cls(**saved.model.parameters)
        self._model, self.classes_, self._schema = saved.model, saved.classes, saved.schema
        self.n_features_in_ = len(saved.model.detector.units)
        if saved.input_names is not None:
            self.feature_names_in_ = saved.input_names
        return self
