"""The fitted detector. The estimator and the command are two fronts on it, and hold no rules."""

import shlex
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from .arrays import Array
from .assessment import adaptation
from .assessment.calibration import calibrate
from .assessment.doubts import Doubts
from .assessment.evidence import Evidence, own_noises, pilot_errors
from .assessment.explanation import contributions
from .assessment.moves import Moves
from .assessment.novelty import Novelty
from .assessment.profile import Profile
from .assessment.rates import Rate, Rates
from .assessment.unseen import new_sample
from .core.checks import probability
from .core.detector import Detector
from .encoding.classes import CONVENTIONAL, label_key
from .encoding.encoder import Encoder, Observations
from .findings import (
    GuaranteeWarning,
    LeakWarning,
    SmallSampleWarning,
    note,
    report,
    silence,
    worded,
)
from .fitting.cross_validation import fold_models, with_held_out
from .fitting.drift import require_gaussian
from .fitting.filling import informative_missingness
from .fitting.level import assured, require_rows, with_null_scores
from .fitting.model import UNDECIDED, Model, Stage
from .fitting.settings import Level, Parameters, checked_levels
from .fitting.whole_fit import fit_model
from .guarantees.levels import rows_needed
from .samples.sample import Sample, has_both
from .samples.subjects import how_to_overrule, sample_of
from .text import listed, shown

# Embeddings this close are of one image, on another processor.
SAME_IMAGE = 2e-3
# A class is lost if at most this share of it is found, among up to so many of its rows.
LOST_CLASS_SHARE = 0.05
LOST_CLASS_ROWS = 1000


@dataclass
class Fitted:
    """A model, with the encoder that feeds it and the names of its classes, H1 first."""

    model: Model
    classes: Array
    encoder: Encoder
    # Those of the profile's statistics that are known without computing them.
    statistics: dict[str, Array] = field(default_factory=dict)

    @classmethod
    def fit(
        cls,
        parameters: Parameters,
        data: Observations,
        *,
        classes: Array,
        encoder: Encoder,
        sites: list[str] | None = None,
    ) -> "Fitted":
        """Train on the rows that this encoder was fitted to."""
        if (levels := checked_levels(parameters)) and not _is_null_named(parameters, classes):
            raise _needs_a_null("a level", classes)
        require_rows(levels, data.labels, data.subjects_by_user, fitting=True)
        sample = sample_of(data.rows, data.labels, data.subject_ids, data.variants)
        drift = encoder.encoded_drift(parameters["drift"])
        model = fit_model(parameters | {"drift": drift}, sample, encoder.sources, sites)
        model = replace(model, parameters=parameters)
        _report_informative_blanks(model.sample, encoder)
        return cls(assured(model), classes, encoder)

    @property
    def has_named_null(self) -> bool:
        """Whether the user or the labels say which class is the null."""
        # Earlier releases saved a null with its level only where sorting would not have given it.
        return _is_null_named(self.model.parameters, self.classes) or bool(self.model.levels)

    def require_null(self, purpose: str) -> None:
        if not self.has_named_null:
            raise _needs_a_null(purpose, self.classes)

    def with_null(self, null: object) -> "Fitted":
        """Return the detector whose null is named as this class, if any. It must be H1 already."""
        if null is None or self.model.parameters["null"] == null:
            return self
        if label_key(null) not in map(label_key, self.classes):
            raise ValueError(f"no class is {shown(null)}; choose from {listed(self.classes)}")
        if label_key(null) != label_key(self.classes[0]):
            raise ValueError(
                f"this detector was fitted with {shown(self.classes[0])} first; fit it again with "
                + _null_option(self.classes[1])
            )
        parameters = self.model.parameters | {"null": self.classes.tolist()[0]}
        return replace(self, model=replace(self.model, parameters=parameters))

    @cached_property
    def profile(self) -> Profile:
        return Profile(self.model, self.encoder.backbone is not None, self.statistics)

    def doubts(self, outcome: str) -> Doubts:
        """Return a fresh count of the rows that cannot be judged."""
        return Doubts(self.profile, self.encoder, outcome)

    def moves(self) -> Moves:
        """Return a fresh watch for a move of all the rows that are about to be scored."""
        return Moves(self.profile, self.encoder.encoded_names)

    def complete(self) -> None:
        """Compute all that must be known for the detector to answer without its rows."""
        model = self.model
        if not (model.repeatable or model.is_calibrated):
            return
        if not model.unproven:
            self.evidence(None, 0.95)
        if model.repeatable:
            self.model = with_null_scores(self.model)
        self._plan_bounds_under_drift()

    def _plan_bounds_under_drift(self) -> None:
        model = self.model
        if model.chosen["drift"] is not None and model.cache.pilots is None:
            self.model = model.caching(pilots=pilot_errors(model, own_noises(model)))

    def warn_if_unproven(self, p_values: bool) -> None:
        """Warn if the level, or the p-values that are asked for, need not hold at this site."""
        model = self.model
        promises = ["p-values"] if p_values else []
        promises += map(str, model.levels)
        if model.unproven and promises:
            report(GuaranteeWarning(f"{' and '.join(promises)} may not hold: {model.unproven}"))
            return
        report(*map(GuaranteeWarning, model.unassured))
        if p_values and not np.any(model.reference_sample.labels == 0):
            message = (
                "p-values are those of an earlier site, and may not hold here: it was "
                "calibrated without null rows; calibrate it on rows of both classes"
            )
            report(GuaranteeWarning(message))

    def warn_if_a_class_is_lost(self) -> None:
        """Warn if hardly any row of a class is called rightly, of the latest that it was shown."""
        model = self.model
        for k, name in enumerate(self.classes):
            is_at_site = k in model.reference_sample.labels and not model.is_adapted_blindly
            sample = model.reference_sample if is_at_site else model.sample
            if not sample.has_rows:
                continue
            rows = sample.of_class(k).rows
            rows = rows[:: len(rows) // LOST_CLASS_ROWS + 1]
            found = np.mean(model.calls(model.decision(rows)) == k)
            if found <= LOST_CLASS_SHARE:
                kind = "training" if sample is model.sample else "calibration"
                message = (
                    f"this detector can hardly find {shown(name)}: it finds {found:.0%} of the "
                    f"{kind} rows of that class. Check the level, the prevalence and the labels"
                )
                report(GuaranteeWarning(message))

    def explanation(self, rows: Array) -> Array:
        """Return each used column's contribution to each row's score."""
        self.require_a_table()
        return contributions(self.model, rows, self.profile.typical)

    def require_a_table(self) -> None:
        if self.encoder.backbone is not None or self.model.chosen["image_shape"] is not None:
            raise ValueError(
                "only a detector for a table can explain its scores; this one is for images, "
                "whose single features mean nothing to a reader"
            )

    def p_values(self, scores: Array) -> Array:
        self.model = with_null_scores(self.model)
        if self.model.cache.null_scores is None:
            raise ValueError("p-values need at least 2 independent rows of each class")
        return self.model.cache.null_scores.p_values(scores)

    def decisions(self, scores: Array, unjudged: Array) -> Array:
        """Return the class of each score, or None where it is undecided."""
        calls = np.where(unjudged, UNDECIDED, self.model.calls(scores))
        if not (self.model.may_decline or unjudged.any()):
            return self.classes[calls]
        decisions = self.classes.astype(object)[calls]
        decisions[calls == UNDECIDED] = None
        return decisions

    @cached_property
    def _novelty(self) -> Novelty:
        return Novelty(self.model.origin, are_embeddings=self.encoder.backbone is not None)

    def novelty(self, level: float | None = None) -> Novelty:
        """Return the test for novel rows, with a warning if it does not suit this site."""
        self.model.require_rows("novelty")
        if self.model.stage is not Stage.TRAINED:
            message = (
                "novelty is judged against the rows of the training site, not those that it was "
                f"{self.model.stage} on; where this site differs, many ordinary rows will look "
                "novel"
            )
            report(GuaranteeWarning(message))
        if level is not None and level < self._novelty.least_p_value:
            raise ValueError(
                f"no row can be marked as novel at {level:g}: that needs "
                f"{rows_needed(level, None)} independent training rows; ask for a higher level"
            )
        return self._novelty

    def gaussian(self, purpose: str) -> Detector:
        """Return the detector, for a purpose that needs its clouds to be Gaussian."""
        require_gaussian(self.model.chosen["drift"], purpose)
        self.model.require_rows(purpose)
        return self.model.detector

    def evidence(self, data: Observations | None, confidence: float) -> Evidence:
        """Return the evidence of these labelled rows, or else of those that the model holds."""
        if data is not None:
            sample = self._unseen(self.model, data)
            return Evidence(self.model, sample, confidence)
        model = self.model
        if model.unproven:
            report(GuaranteeWarning(f"there are no bounds: {model.unproven}"))
            return Evidence(model, None, confidence)
        if model.cache.held_out is None and not model.is_calibrated:
            folds = list(fold_models(model))
            model = with_held_out(model, self.encoder.backbone is not None, folds)
            model = with_null_scores(model, folds) if model.hides_rows else model
        if model.chosen["drift"] is not None and model.cache.cloud_errors is None:
            model = model.caching(cloud_errors=Evidence(model, None, confidence).own_cloud_errors)
        self.model = model
        return Evidence(model, None, confidence)

    def refutation(self, rates: Rates, confidence: float) -> str:
        """Return what to say first of a validation whose rates refute a level, or else ""."""
        model = self.model
        parts = []
        for level in model.levels:
            found = _broken_by(model, level, rates)
            if found.interval is None or found.interval[0] <= level.alpha:
                continue
            h1, h2 = map(shown, self.classes)
            what = f"of {h2} are missed" if level.k else f"of {h1} are called {h2}"
            parts.append(f"{found.rate:.3f} {what}, where the level is {level.alpha:g}")
            with silence():
                expected = _broken_by(model, level, self.evidence(None, confidence).rates)
            if expected.rate is not None:
                source = "calibration" if model.is_calibrated else "training"
                parts[-1] += f" and {source} led one to expect {expected.rate:.3f}"
        return "the level fails on these rows: " + "; ".join(parts) if parts else ""

    def calibrated(self, data: Observations, level: Parameters) -> "Fitted":
        """Return the detector with a new site's threshold. ``level`` has the keys ``LEVEL``."""
        # What rests on the training rows is settled before the threshold moves, as it is in a
        # detector that was saved and has lost them.
        self._plan_bounds_under_drift()
        if 0 not in data.labels and self.model.repeatable:
            self.model = with_null_scores(self.model)
        model = replace(self.model, parameters=self.model.parameters | level)
        if model.levels:
            self.require_null("a level")
        if data.unjudged is not None:
            data = data.part(~data.unjudged)._replace(unjudged=None)
        sample = self._unseen(model, data, is_calibrating=True)
        require_rows(model.levels, data.labels, data.subjects_by_user, fitting=False)
        if not model.levels and not has_both(data.labels):
            raise ValueError(
                "balancing the two errors needs rows of both classes; with alpha set, null rows "
                "alone are enough"
            )
        needed_classes = [level.k for level in model.levels] or [0, 1]
        counts = sample.counts() if model.is_strict else sample.declared_counts()
        has_new_subjects = all(counts[k] for k in needed_classes)
        if not has_new_subjects and model.levels:
            raise ValueError(
                "a level needs subjects that the detector was not trained on, and none is left; "
                f"calibrate on new ones. {how_to_overrule()}"
            )
        if not has_new_subjects:
            sample = sample_of(data.rows, data.labels, data.subject_ids, data.variants)
        model = calibrate(model, sample, model.decision(sample.rows), has_new_subjects)
        if not has_new_subjects:
            message = "no new subject is left, so all rows are used, and nothing is promised"
            report(GuaranteeWarning(f"{message}: {model.unproven}"))
        elif adaptation.was_adapted_on(model, sample):
            message = (
                "it was adapted on some of these rows, so its level and p-values are approximate"
            )
            report(GuaranteeWarning(message))
        return Fitted(assured(model), self.classes, self.encoder, self.profile.computed())

    def adapted(
        self, data: Observations, level: Parameters, *, has_labels: bool, prevalence: float | None
    ) -> "Fitted":
        """Return the detector, fitted again for a new site. ``level`` has the keys ``LEVEL``."""
        self.model.require_rows("adapting")
        origin = self.model.origin
        # A null that was named since the fit stays named.
        given = level | {"null": self.model.parameters["null"]}
        levels = checked_levels(level)
        if levels or prevalence is not None:
            self.require_null("a level" if levels else "a prevalence")
        if prevalence is not None and prevalence not in (0, 1):
            probability("prevalence", prevalence, 0.1)
        if self.model.is_adapted:
            note("adapting starts afresh from the original, without the rows of the last adapting")
        if has_labels:
            if level["delta"] is not None:
                raise ValueError(
                    "adapting trains on these rows, so they cannot also assure a level with delta; "
                    "adapt with a level on average, and then calibrate on other rows"
                )
            require_rows(levels, data.labels, data.subjects_by_user, fitting=False)
            data = data._replace(unjudged=None)
            sample = self._unseen(origin, data, is_calibrating=True, keeps_known_subjects=True)
            if min(sample.counts()) >= 2:
                if prevalence is not None:
                    note("with labels, the threshold is set from them, and not from the prevalence")
                model = adaptation.adapt_with_labels(origin, given, sample)
                return Fitted(assured(model), self.classes, self.encoder)
            message = "fewer than 2 new subjects of a class are labelled, so the labels " + (
                "only tell the share of H2" if prevalence is None else "are not used"
            )
            report(SmallSampleWarning(message))
            prevalence = float(data.labels.mean()) if prevalence is None else prevalence
        if levels and levels != self.model.levels:
            raise ValueError(
                "adapting without labels of both classes assures no level; adapt without one, and "
                "then set it by calibrating"
            )
        model = adaptation.adapt(origin, given, data.rows, prevalence)
        return Fitted(model, self.classes, self.encoder)

    def _unseen(self, model: Model, data: Observations, **purpose: bool) -> Sample:
        """Return the rows that are new to the model. ``new_sample`` explains the keywords."""
        rows = data.rows if self.encoder.backbone is None else _snapped_to_seen(model, data.rows)
        return new_sample(model, data._replace(rows=rows), **purpose)


def _is_null_named(parameters: Parameters, classes: Array) -> bool:
    return parameters["null"] is not None or tuple(map(label_key, classes)) in CONVENTIONAL


def _null_option(label: object) -> str:
    plain = label.item() if isinstance(label, np.generic) else label
    return worded(f"--null {shlex.quote(str(label))}", f"null={plain!r}")


def _needs_a_null(purpose: str, classes: Array) -> ValueError:
    return ValueError(
        f"{purpose} depends on which class is the null, such as the healthy or the sound one; name "
        f"it with {_null_option(classes[0])} or {_null_option(classes[1])}"
    )


def _broken_by(model: Model, level: Level, rates: Rates) -> Rate:
    """Return the rate that a level limits. A sensitivity alone counts undecided rows as missed."""
    return (rates.not_right if level.k and not model.may_decline else rates.wrong)[level.k]


def _snapped_to_seen(model: Model, embeddings: Array) -> Array:
    """Replace the embedding of an image that the model has seen by the one that it holds."""
    from scipy.spatial import KDTree

    samples = [x for x in (model.origin.sample, model.sample, model.reference_sample) if x.has_rows]
    if not samples:
        return embeddings
    seen = np.vstack([sample.rows for sample in samples])
    distances, nearest = KDTree(seen).query(embeddings, p=np.inf, distance_upper_bound=SAME_IMAGE)
    is_seen = np.isfinite(distances)
    snapped = embeddings.copy()
    snapped[is_seen] = seen[nearest[is_seen]]
    return snapped


def _report_informative_blanks(sample: Sample, encoder: Encoder) -> None:
    columns = informative_missingness(sample.rows, sample.labels)
    if len(columns):
        names = list(dict.fromkeys(np.array(encoder.encoded_names)[columns].tolist()))
        message = (
            f"blanks in {listed(names)} go with the class, and are used; that is a leak if they "
            "were left blank because of the class"
        )
        report(LeakWarning(message, names))
