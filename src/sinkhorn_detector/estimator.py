"""The scikit-learn estimator."""

import os
from collections.abc import Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any, Self

import numpy as np
from numpy.typing import ArrayLike
from sklearn.base import BaseEstimator, ClassifierMixin
from sklearn.utils.validation import check_is_fitted, validate_data

from . import storage
from .arrays import Array
from .assessment.doubts import ADAPTED_ON, LEFT_OUT, LEFT_UNDECIDED, SCORED
from .assessment.error_bounds import DriftTolerance, ErrorBounds
from .assessment.evidence import Evidence
from .assessment.rates import Performance
from .core.problem import Solution
from .encoding.columns import Encoded
from .encoding.encoder import Observations
from .findings import GuaranteeWarning, note, report
from .fitted import Fitted
from .fitting.model import Model, Stream
from .fitting.settings import Parameters, checked_levels
from .guarantees.certificate import Certificate, RiskCurve, certify, risk_curve
from .guarantees.worst_case import WorstCaseDistribution
from .inputs.python_labels import checked_ids, label_numbers, two_classes
from .inputs.python_rows import (
    NUMBERS,
    declared_codes,
    encode_rows,
    explained_columns,
    images_in,
    labels_in_frame,
    require_as_many,
    training_rows,
)
from .settings import DEFAULTS, LEVEL

if TYPE_CHECKING:
    import pandas as pd

Pair = float | Sequence[float]


class SinkhornDetector(ClassifierMixin, BaseEstimator):
    """Tells two conditions apart, with the least worst-case error over Sinkhorn balls.

    Around each training row it draws a cloud from ``N(x, epsilon I)``, and it minimises the larger
    of the two error rates under the worst reweighting of those clouds within ``radius``. A type I
    error calls a row of the null class, H1, the other class, H2; type II is the reverse. Settings
    left at ``"auto"`` are chosen from the training data, to suit those that are stated.

    Parameters
    ----------
    epsilon : float, pair of floats or "auto"
        Variance of the clouds, in the squared units of ``X`` unless ``standardise`` is true.
    radius : float, pair of floats or "auto"
        The paper's rho-bar; ``radius / epsilon`` is the adversary's KL budget.
    margin : float or "auto"
        The score that a draw needs to count as right. It is also the regulariser.
    drift : float, array of shape (d,), "sites" or "camera", optional
        How far new data may be off, in standard deviations of the training columns. It sets the
        clouds and the ball. ``"sites"`` estimates it from ``fit``'s ``sites``, and ``"camera"``
        takes real changes of images for the clouds.
    standardise : bool or "auto"
        Put the columns on one scale, count copied rows once, and balance the threshold on held-out
        scores. ``"auto"`` does all that, and leaves a stated ``epsilon`` in the units of ``X``.
        ``True`` takes it in those of ``column_scale_``. ``False`` keeps the solver's threshold.
    null : label, optional
        The null class, such as the healthy one. A level and a prevalence need it, unless the labels
        are such as 0 and 1, or no and yes. Without it, H1 is merely the first in sorted order.
    alpha : float, optional
        Keep the type I error at this level on average, in place of balancing the two errors.
    sensitivity : float, optional
        Find at least this share of H2 on average. With ``alpha`` too, the detector has two
        thresholds, and ``decide`` leaves the rows between them undecided.
    delta : float, optional
        With ``alpha`` or ``sensitivity``, keep each level with probability ``1 - delta``.
    features : str
        ``"auto"``, ``"table"``, ``"gaussian"``, ``"gaussian-unit"``, ``"fourier"``, ``"linear"``,
        ``"ntk"``, ``"ntk-even"`` or ``"ntk-steady"``. The paper's plain networks are
        ``"ntk-plain"``, and for images ``"ntk-two-convs"`` and ``"ntk-one-conv"``.
    n_features : int
        D, the constant entry included. Some maps need fewer.
    feature_scale : float or "auto"
        A larger one gives a more flexible detector. It is the RMS norm that inputs are scaled to,
        and for ``"table"`` a factor on all distances.
    image_shape : pair of ints, optional
        Height and width, if rows are greyscale images; the NTK is then convolutional.
    backbone : str or path, optional
        For images, a model on Hugging Face or its folder; by default ``facebook/dinov2-small``.
    keep : list of str, optional
        Columns to use although they look like ids or dates, or hold a number such as -999.
    ignore : list of str, optional
        Columns to leave out. Those of an array are called ``"column 1"`` and so on.
    category : list of str, optional
        Columns whose values are categories, even where they are numbers.
    missing : list, optional
        Codes for a missing value, such as ``-999``, or ``"age=0"`` for one column.
    undetected : list, optional
        Codes for a value under the detection limit, such as ``"ND"``, written as for ``missing``.
    decimal : "." or ",", optional
        The decimal mark of numbers that are written as text, where the text leaves it open.
    score_all : bool
        Score even rows whose weighty columns are blank, unknown or far out of range. Otherwise
        data with many such rows are refused, and ``decide`` leaves a few undecided. A number such
        as -999 is then taken as it stands, in ``fit`` too.
    method : str
        A method of ``solve``. Choose ``"cvar"``, or ``"exact"`` for tens of samples.
    draws : int or "auto"
        m, the size of each cloud. ``"cvar-sgd"`` draws at most 32 afresh at each step.
    refine : bool
        Go on from the solver's answer to lower the certificate. It is a local method.
    time_limit : float or None
        Seconds for each solve.
    random_state : int, RandomState or None
        Seeds every draw and fold.

    Attributes
    ----------
    classes_ : array of shape (2,)
        The two labels, in sorted order.
    n_features_in_ : int
        The number of columns that ``fit`` was given, used or not.
    feature_names_in_ : array of shape (n_features_in_,)
        Their names, if they are all strings.

    Examples
    --------
    >>> rows = [[value / 10] for value in (0, 1, 2, 3, 4, 16, 17, 18, 19, 20)]
    >>> detector = SinkhornDetector().fit(rows, ["low"] * 5 + ["top"] * 5)
    >>> detector.predict([[0.15], [1.95]]).tolist()
    ['low', 'top']
    """

    _fitted: Fitted

    def __init__(
        self,
        epsilon: Pair | str = DEFAULTS["epsilon"],
        radius: Pair | str = DEFAULTS["radius"],
        *,
        margin: float | str = DEFAULTS["margin"],
        drift: ArrayLike | str | None = DEFAULTS["drift"],
        standardise: bool | str = DEFAULTS["standardise"],
        null: Any = DEFAULTS["null"],
        alpha: float | None = DEFAULTS["alpha"],
        sensitivity: float | None = DEFAULTS["sensitivity"],
        delta: float | None = DEFAULTS["delta"],
        features: str = DEFAULTS["features"],
        n_features: int = DEFAULTS["n_features"],
        feature_scale: float | str = DEFAULTS["feature_scale"],
        image_shape: Sequence[int] | None = DEFAULTS["image_shape"],
        backbone: str | os.PathLike | None = DEFAULTS["backbone"],
        keep: Sequence[str] | None = DEFAULTS["keep"],
        ignore: Sequence[str] | None = DEFAULTS["ignore"],
        category: Sequence[str] | None = DEFAULTS["category"],
        missing: Sequence[float | str] | None = DEFAULTS["missing"],
        undetected: Sequence[float | str] | None = DEFAULTS["undetected"],
        decimal: str | None = DEFAULTS["decimal"],
        score_all: bool = DEFAULTS["score_all"],
        method: str = DEFAULTS["method"],
        draws: int | str = DEFAULTS["draws"],
        refine: bool = DEFAULTS["refine"],
        time_limit: float | None = DEFAULTS["time_limit"],
        random_state: int | np.random.RandomState | None = DEFAULTS["random_state"],
    ) -> None:
        self.epsilon = epsilon
        self.radius = radius
        self.margin = margin
        self.drift = drift
        self.standardise = standardise
        self.null = null
        self.alpha = alpha
        self.sensitivity = sensitivity
        self.delta = delta
        self.features = features
        self.n_features = n_features
        self.feature_scale = feature_scale
        self.image_shape = image_shape
        self.backbone = backbone
        self.keep = keep
        self.ignore = ignore
        self.category = category
        self.missing = missing
        self.undetected = undetected
        self.decimal = decimal
        self.score_all = score_all
        self.method = method
        self.draws = draws
        self.refine = refine
        self.time_limit = time_limit
        self.random_state = random_state

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.classifier_tags.multi_class = False
        tags.input_tags.sparse = tags.input_tags.allow_nan = True
        return tags

    def __sklearn_is_fitted__(self) -> bool:
        return hasattr(self, "_fitted")

    def fit(self, X: Any, y: ArrayLike, groups: Any = None, sites: ArrayLike | None = None) -> Self:
        """Fit on an array, a DataFrame, or images; a fit that fails leaves the last one in place.

        Rows that share an id in ``groups``, such as one patient's, stay in one fold and count once
        in bounds. Without it, dependent rows are looked for; ``False`` says that there are none.
        ``sites`` gives ``site_errors_``.

        Parameters
        ----------
        X : array of shape (n, d), DataFrame or list of images
            The rows.
        y : array of shape (n,)
            The class of each row.
        groups : array of shape (n,) or False, optional
            The subject of each row. ``False`` says that all rows are independent.
        sites : array of shape (n,), optional
            The site of each row.

        Returns
        -------
        self : SinkhornDetector
            The detector.
        """
        before = dict(vars(self))
        try:
            classes, hypotheses, labels = two_classes(y, self.null)
            parameters = self.get_params()
            subject_ids = checked_ids("groups", groups, len(labels))
            encoder, data = training_rows(
                X,
                labels,
                subject_ids,
                parameters,
                validate=lambda rows: validate_data(self, rows, labels, **NUMBERS)[0],
            )
            label = getattr(y, "name", None)
            if encoder.schema is not None and isinstance(label, str):
                encoder.schema.label = label
            self._fitted = Fitted.fit(
                parameters,
                data,
                classes=hypotheses,
                encoder=encoder,
                sites=self._sites(sites, len(labels)),
            )
        except BaseException:
            self.__dict__ = before
            raise
        self.classes_ = classes
        return self._with_inputs()

    def _sites(self, sites: Any, count: int) -> list[str] | None:
        ids = checked_ids("sites", sites, count).values
        return None if ids is None else list(map(str, ids))

    def _with_inputs(self) -> Self:
        encoder = self._fitted.encoder
        self.n_features_in_ = len(encoder.user_columns) or encoder.width
        self.__dict__.pop("feature_names_in_", None)
        if encoder.input_names is not None:
            self.feature_names_in_ = encoder.input_names
        elif encoder.used_columns and not encoder.given_columns:
            self.feature_names_in_ = np.array(encoder.used_columns, dtype=object)
        return self

    @property
    def _model(self) -> Model:
        check_is_fitted(self)
        return self._fitted.model

    @property
    def settings_(self) -> dict[str, Any]:
        """Every parameter as the fit settled it. With the same data they give the same detector."""
        chosen = self._model.origin.chosen
        return chosen | {"drift": self._fitted.encoder.user_drift(chosen["drift"])}

    @property
    def epsilon_(self) -> tuple[float, float]:
        """The variance of each class's clouds, in the units of ``column_scale_``."""
        return self._model.detector.epsilon

    @property
    def radius_(self) -> tuple[float, float]:
        """The radius of each class's ball."""
        return self._model.detector.radius

    @property
    def column_scale_(self) -> Array:
        """The unit of each column, with a column for each category."""
        return self._model.detector.units

    @property
    def margin_(self) -> float:
        """The margin that was used."""
        return self._model.chosen["margin"]

    @property
    def features_(self) -> str:
        """The name of the feature map that was used."""
        return self._model.chosen["features"]

    @property
    def feature_scale_(self) -> float | None:
        """The scale of that map, if it has one."""
        return None if (scale := self._model.chosen["feature_scale"]) == "auto" else scale

    @property
    def solution_(self) -> Solution:
        """The solver's answer to the sampled problem. Its value is optimistic, and no guarantee."""
        return self._model.solution

    @property
    def drift_(self) -> Array | None:
        """The Gaussian drift of each column that was fitted for, if any."""
        return self._model.drift

    @property
    def null_(self) -> Any:
        """The label of H1."""
        check_is_fitted(self)
        return self._fitted.classes[0]

    @property
    def site_errors_(self) -> dict[str, tuple[float, float]]:
        """The type I and type II errors at each of ``fit``'s sites, of a fit without that site."""
        return dict(self._model.site_errors)

    def _level(self) -> Parameters:
        return {name: getattr(self, name) for name in LEVEL}

    def _read(self, X: Any, with_variants: bool = False) -> tuple[Observations, Encoded]:
        model = self._model
        encoder = self._fitted.encoder.with_codes(**declared_codes(vars(self)))
        if self.backbone != model.parameters["backbone"]:
            encoder = encoder.with_backbone_at(self.backbone)
        return encode_rows(
            encoder,
            X,
            validate=lambda rows: validate_data(self, rows, reset=False, **NUMBERS),
            with_changes=with_variants and model.is_for_camera,
        )

    def _unjudged(self, encoded: Encoded, outcome: str) -> Array:
        """Return which rows cannot be judged, and say what becomes of them. Many are refused."""
        if self.score_all:
            return np.zeros(len(encoded.rows), bool)
        doubts = self._fitted.doubts(outcome)
        reasons = doubts.see(encoded)
        report(*doubts.conclusion())
        return reasons != ""

    def _labelled(self, X: Any, y: Any, groups: Any, outcome: str, k: int = 0) -> Observations:
        """Read rows with their labels. Without ``y``, all rows are of class k."""
        data, encoded = self._read(X, with_variants=y is not None)
        labels = data.labels + k if y is None else label_numbers(y, self._fitted.classes)
        require_as_many(len(data.rows), len(labels))
        unjudged = self._unjudged(encoded, outcome)
        if groups is not None:
            data = data._replace(subject_ids=checked_ids("groups", groups, len(labels)))
        return data._replace(labels=labels, unjudged=unjudged)

    def _watched(self, X: Any, outcome: str = SCORED) -> tuple[Array, Array]:
        """Return the encoded rows, and which of them cannot be judged."""
        _, encoded = self._read(X)
        unjudged = self._unjudged(encoded, outcome)
        moves = self._fitted.moves()
        moves.see(encoded.rows[~unjudged])
        report(*moves.findings())
        return encoded.rows, unjudged

    def _scores(self, X: Any, for_p_values: bool = False) -> Array:
        rows, _ = self._watched(X)
        self._fitted.warn_if_unproven(for_p_values)
        return self._model.decision(rows)

    def _evidence(self, X: Any, y: Any, groups: Any, confidence: float) -> Evidence:
        check_is_fitted(self)
        if (X is None) != (y is None):
            raise ValueError("give both X and y, or neither")
        if X is None:
            return self._fitted.evidence(None, confidence)
        evidence = self._fitted.evidence(self._labelled(X, y, groups, LEFT_UNDECIDED), confidence)
        if self._model.levels and (failure := self._fitted.refutation(evidence.rates, confidence)):
            report(GuaranteeWarning(failure))
        return evidence

    def decision_function(self, X: Any) -> Array:
        """Return the scores of shape (n,), positive for ``classes_[1]``.

        Parameters
        ----------
        X : array of shape (n, d), DataFrame or list of images
            The rows.

        Returns
        -------
        array of shape (n,)
            The scores.
        """
        scores = self._scores(X)
        return scores if self.classes_[0] == self.null_ else -scores

    def predict(self, X: Any) -> Array:
        """Return the class of each row. It warns if the rows have together moved from training.

        It refuses data of which many rows cannot be judged. It cannot leave a few rows out, as
        ``decide`` does, so it warns of those, and a detector with two levels refuses it.

        Parameters
        ----------
        X : array of shape (n, d), DataFrame or list of images
            The rows.

        Returns
        -------
        array of shape (n,)
            Labels from ``classes_``.
        """
        if self._model.may_decline:
            raise ValueError(
                "predict gives every row a class, so it keeps neither of the two levels; call "
                "decide, which keeps both by leaving the doubtful rows undecided"
            )
        scores = self._scores(X)
        return self._fitted.classes[(scores > 0).astype(int)]

    def decide(self, X: Any) -> Array:
        """Return the class of each row, or None where the detector declines to decide.

        It declines a row whose weighty columns are blank, unknown or far out of range. With both
        ``alpha`` and ``sensitivity``, it also declines those between its two thresholds. Each error
        is a share of all the rows of its class, not of the decided ones.

        Parameters
        ----------
        X : array of shape (n, d), DataFrame or list of images
            The rows.

        Returns
        -------
        array of shape (n,)
            Labels from ``classes_``, or None.

        Examples
        --------
        >>> labels = np.arange(200) % 2
        >>> rows = np.random.default_rng(0).normal(size=(200, 1)) + labels[:, None]
        >>> detector = SinkhornDetector(alpha=0.1, sensitivity=0.9, features="linear")
        >>> detector.fit(rows, labels).decide([[-1.5], [0.5], [2.5]]).tolist()
        [0, None, 1]
        """
        rows, unjudged = self._watched(X, LEFT_UNDECIDED)
        self._fitted.warn_if_unproven(p_values=False)
        return self._fitted.decisions(self._model.decision(rows), unjudged)

    def p_value(self, X: Any) -> Array:
        """Return each row's p-value under the null class.

        That is the chance that a null row looks at least as much like the other class.

        It is exact after ``calibrate``, or with ``alpha`` and ``delta``. Otherwise it is
        approximate, from a cross-validation that the first call or ``save`` runs.

        Parameters
        ----------
        X : array of shape (n, d), DataFrame or list of images
            The rows.

        Returns
        -------
        array of shape (n,)
            The p-values.
        """
        scores = self._scores(X, for_p_values=True)
        return self._fitted.p_values(scores)

    def novelty_p_value(self, X: Any) -> Array:
        """Return, for each row, a p-value for "it is like the training rows of either class".

        A small one marks a row that is like neither class, whose decision means little. It is a
        conformal p-value from cross-validation, and so approximate. It is always about the training
        site, also after ``calibrate`` or ``adapt``.

        Parameters
        ----------
        X : array of shape (n, d), DataFrame or list of images
            The rows.

        Returns
        -------
        array of shape (n,)
            The p-values. None is below 1 / (1 + the number of training subjects).

        Examples
        --------
        >>> labels = np.arange(60) % 2
        >>> rows = np.random.default_rng(0).normal(size=(60, 2)) + labels[:, None]
        >>> detector = SinkhornDetector().fit(rows, labels)
        >>> (detector.novelty_p_value([[0.5, 0.5], [6, -6]]) <= 0.05).tolist()
        [False, True]
        """
        rows = self._read(X)[0].rows
        return self._fitted.novelty().p_values(rows)

    def explain(self, X: Any) -> "pd.DataFrame":
        """Return how much each column adds to each row's score.

        The entries are Shapley values, estimated from a fixed set of orders of the columns. Those
        of a row add up to its ``decision_function`` less that of a typical row, which has the
        training rows' median in each column and the commonest value of each category. They
        describe the detector, and not what causes a class. A detector for images refuses.

        Parameters
        ----------
        X : array of shape (n, d) or DataFrame
            The rows.

        Returns
        -------
        DataFrame
            A row for each of ``X``, and a column for each that ``fit`` was given. A column that is
            not used has zeros. ``attrs["typical_score"]`` is the typical row's score.

        Examples
        --------
        >>> random = np.random.default_rng(0)
        >>> labels = np.arange(60) % 2
        >>> rows = random.normal(size=(60, 3)) + np.outer(labels, [0, 4, 0])
        >>> reasons = SinkhornDetector().fit(rows, labels).explain(rows)
        >>> int(reasons.abs().mean().idxmax())
        1
        """
        import pandas as pd

        check_is_fitted(self)
        self._fitted.require_a_table()
        rows, _ = self._watched(X)
        sign = 1 if self.classes_[0] == self.null_ else -1
        used, names = explained_columns(self._fitted.encoder, X)
        values = np.zeros((len(rows), len(names)))
        values[:, used] = sign * self._fitted.explanation(rows)
        frame = pd.DataFrame(values, X.index if isinstance(X, pd.DataFrame) else None, names)
        typical = self._model.decision(self._fitted.profile.typical[None])
        frame.attrs["typical_score"] = sign * float(typical[0])
        return frame

    def calibrate(self, X: Any, y: ArrayLike | None = None, *, groups: Any = None) -> Self:
        """Set the threshold and p-values from rows of a new site; the ranking stays as it is.

        With a level, rows of the class that it guards are enough. Without ``y``, the classes are
        taken from a DataFrame's column of them, and otherwise all rows are of the guarded class.
        Without a level, it balances the two errors.

        Parameters
        ----------
        X : array of shape (n, d), DataFrame or list of images
            The rows.
        y : array of shape (n,), optional
            The class of each row.
        groups : array of shape (n,) or False, optional
            The subject of each row. ``False`` says that all rows are independent.

        Returns
        -------
        self : SinkhornDetector
            The detector.
        """
        levels = checked_levels(self._level())
        data = self._labelled(X, y, groups, LEFT_OUT, levels[0].k if levels else 0)
        if y is None:
            labels = labels_in_frame(self._fitted.encoder, X, self._fitted.classes)
            if labels is not None:
                data = data._replace(labels=labels).part(labels >= 0)
        self._fitted = self._fitted.with_null(self.null).calibrated(data, self._level())
        return self

    def adapt(
        self,
        X: Any,
        y: ArrayLike | None = None,
        *,
        prevalence: float | None = None,
        groups: Any = None,
    ) -> Self:
        """Fit again for the site that these rows come from, always starting from the original.

        A known ``prevalence`` sets the threshold too. Without ``y``, adapting proves nothing:
        bounds, p-values and the level say so until ``calibrate`` restores them.

        Parameters
        ----------
        X : array of shape (n, d), DataFrame or list of images
            The rows.
        y : array of shape (n,), optional
            The class of each row.
        prevalence : float, optional
            The share of H2 among these rows, from 0 to 1. It is never assumed.
        groups : array of shape (n,) or False, optional
            The subject of each row. ``False`` says that all rows are independent.

        Returns
        -------
        self : SinkhornDetector
            The detector.
        """
        data = self._labelled(X, y, groups, ADAPTED_ON)
        self._fitted = self._fitted.with_null(self.null).adapted(
            data, self._level(), has_labels=y is not None, prevalence=prevalence
        )
        return self

    def error_bounds(
        self,
        X: Any = None,
        y: ArrayLike | None = None,
        confidence: float = 0.95,
        radius: Pair | None = None,
        *,
        groups: Any = None,
    ) -> ErrorBounds:
        """Return upper bounds on both error rates on new data.

        The two bounds hold together at ``confidence``.

        From labelled rows they are exact; rows and subjects that the detector has seen are left
        out. Without rows they are approximate, from cross-validation of the whole fit or from the
        rows of the last ``calibrate``. With ``radius``, or if fitted with ``drift``, they hold over
        the Sinkhorn balls around the two populations.

        Parameters
        ----------
        X : array of shape (n, d), DataFrame or list of images, optional
            The rows.
        y : array of shape (n,), optional
            The class of each row.
        confidence : float, default 0.95
            The probability with which the bounds hold.
        radius : float or pair of floats, optional
            The radius of the balls, for both classes or for each.
        groups : array of shape (n,) or False, optional
            The subject of each row. ``False`` says that all rows are independent.

        Returns
        -------
        ErrorBounds
            The bounds, and whether they are exact.

        Examples
        --------
        >>> random = np.random.default_rng(0)
        >>> labels = np.arange(80) % 2
        >>> rows = random.normal(size=(80, 3)) + 2 * labels[:, None]
        >>> detector = SinkhornDetector().fit(rows[:40], labels[:40])
        >>> bounds = detector.error_bounds(rows[40:], labels[40:])
        >>> bounds.exact, bounds.type1 < 0.5
        (True, True)
        """
        return self._evidence(X, y, groups, confidence).bounds(radius)

    def performance(
        self,
        X: Any = None,
        y: ArrayLike | None = None,
        confidence: float = 0.95,
        *,
        prevalence: float | None = None,
        groups: Any = None,
    ) -> Performance:
        """Return the sensitivity, the specificity and the AUC.

        Given a ``prevalence``, the result also has the predictive values.

        Rows are used as in ``error_bounds``.

        Parameters
        ----------
        X : array of shape (n, d), DataFrame or list of images, optional
            The rows.
        y : array of shape (n,), optional
            The class of each row.
        confidence : float, default 0.95
            The probability with which the bounds hold.
        prevalence : float, optional
            The share of H2 in the population.
        groups : array of shape (n,) or False, optional
            The subject of each row. ``False`` says that all rows are independent.

        Returns
        -------
        Performance
            The measured rates, with their bounds.
        """
        check_is_fitted(self)
        if prevalence is not None:
            self._fitted.with_null(self.null).require_null("a prevalence")
        performance = self._evidence(X, y, groups, confidence).performance(prevalence)
        return replace(performance, classes=tuple(self._fitted.classes.tolist()))

    def drift_tolerance(
        self,
        max_error: float,
        X: Any = None,
        y: ArrayLike | None = None,
        confidence: float = 0.95,
        *,
        groups: Any = None,
    ) -> DriftTolerance:
        """Return how much drift the detector bears before either error may pass ``max_error``.

        Rows are used as in ``error_bounds``.

        Parameters
        ----------
        max_error : float
            The largest error rate that is acceptable.
        X : array of shape (n, d), DataFrame or list of images, optional
            The rows.
        y : array of shape (n,), optional
            The class of each row.
        confidence : float, default 0.95
            The probability with which the bounds hold.
        groups : array of shape (n,) or False, optional
            The subject of each row. ``False`` says that all rows are independent.

        Returns
        -------
        DriftTolerance
            The largest drift and radius that are proven safe.
        """
        return self._evidence(X, y, groups, confidence).tolerance(max_error)

    def certify(self, confidence: float = 0.95, *, draws: int | None = None) -> Certificate:
        """Bound both error rates over the true Sinkhorn balls around the training rows.

        The bounds hold together with probability ``confidence`` over fresh draws, ``draws`` for
        each training row. Linear features need no draws. For new data, see ``error_bounds``.

        Parameters
        ----------
        confidence : float, default 0.95
            The probability with which the bounds hold.
        draws : int, optional
            The number of fresh draws around each training row.

        Returns
        -------
        Certificate
            The two bounds.
        """
        random = self._model.random(Stream.CERTIFICATE)
        return certify(self._fitted.gaussian("the certificate"), confidence, draws, random)

    def risk_curve(
        self, radii: ArrayLike | None = None, confidence: float = 0.95, *, draws: int | None = None
    ) -> RiskCurve:
        """Return the bounds of ``certify`` at each radius; they hold at all radii together.

        Parameters
        ----------
        radii : array of floats, optional
            The radii at which to bound the errors.
        confidence : float, default 0.95
            The probability with which the bounds hold.
        draws : int, optional
            The number of fresh draws around each training row.

        Returns
        -------
        RiskCurve
            The two bounds at each radius.
        """
        random = self._model.random(Stream.CERTIFICATE)
        return risk_curve(self._fitted.gaussian("the risk curve"), radii, confidence, draws, random)

    def worst_case(self, label: Any, *, draws: int | None = None) -> WorstCaseDistribution:
        """Return the distribution in a class's ball on which this detector errs most.

        Parameters
        ----------
        label : one of ``classes_``
            The class whose worst case is wanted.
        draws : int, optional
            The number of fresh draws around each training row.

        Returns
        -------
        WorstCaseDistribution
            The distribution, which can be sampled.
        """
        random = self._model.random(Stream.WORST_CASE)
        detector = self._fitted.gaussian("a worst case")
        if label not in (classes := self._fitted.classes.tolist()):
            raise ValueError(f"label must be one of the classes {classes}, not {label!r}")
        return WorstCaseDistribution(detector, classes.index(label), draws, random, self._filled)

    def _filled(self, X: Any) -> Array:
        is_embedded = self._fitted.encoder.backbone is not None and images_in(X) is None
        return X if is_embedded else self._model.filling(self._read(X)[0].rows)

    def save(self, path: str | os.PathLike) -> None:
        """Write the detector, and beside it the private file of its rows and ids.

        The first can be handed on. It holds cross-validated scores, which this computes if no
        earlier call has. The private file has ``.private`` added to the name. Neither is a pickle.

        It replaces no file but a saved detector, and none whose rows of a new site would be lost.

        Parameters
        ----------
        path : str or path
            The file.
        """
        check_is_fitted(self)
        storage.save(self._fitted, path)
        note(f"{os.fspath(path)}: {storage.what_was_saved(self._fitted, path)}")

    @classmethod
    def load(cls, path: str | os.PathLike) -> Self:
        """Read a file written by ``save`` or by ``sinkhorn-detector fit``.

        Its private file is read too, if it lies beside it.

        Parameters
        ----------
        path : str or path
            The file.

        Returns
        -------
        SinkhornDetector
            The detector as it was saved.
        """
        fitted = storage.load(path)
        self = cls(**fitted.model.parameters)
        # A file of format 1 keeps the order of its classes, and so the sign of its scores.
        self.classes_ = fitted.classes if self.null is None else np.sort(fitted.classes)
        self._fitted = fitted
        return self._with_inputs()
