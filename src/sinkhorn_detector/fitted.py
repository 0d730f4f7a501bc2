"""The fitted detector. The estimator and the command are two fronts on it, and hold no rules."""

from copy import copy
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from .arrays import Array
from .assessment import adaptation
from .assessment.calibration import calibrate
from .assessment.error_bounds import Evidence
from .assessment.unseen import new_sample
from .assessment.watch import Watch
from .core.checks import probability
from .core.detector import Detector
from .encoding.schema import Schema
from .fitting.cross_validation import with_held_out
from .fitting.drift import CAMERA, is_named, require_gaussian
from .fitting.filling import telling_blanks
from .fitting.level import require_rows, with_null_scores
from .fitting.model import Model
from .fitting.settings import Parameters, checked_level
from .fitting.whole_fit import fit_model
from .notes import warn
from .samples.sample import has_both
from .samples.subjects import Ids, numbered, sample_of, written
from .text import listed

if TYPE_CHECKING:
    from .io.images.backbone import Backbone

LEVEL = ("alpha", "delta", "sensitivity")
# Embeddings this close are of one image, on another processor.
SAME_IMAGE = 2e-3


class Rows(NamedTuple):
    """Rows as either front reads them. Missing cells are NaN, and labels are 0 for H1, 1 for H2."""

    rows: Array
    labels: Array
    ids: Ids = None
    # Whether the user named the subjects, or we found them.
    stated: bool = False
    variants: Array | None = None

    @property
    def stated_units(self) -> Array:
        is_stated = self.stated and isinstance(self.ids, list)
        return numbered(self.ids) if is_stated else np.arange(len(self.rows))  # type: ignore[arg-type]


def embedded(backbone: "Backbone", images: Any, drift: Any = None) -> tuple[Array, Array | None]:
    """The images' rows, and under the drift "camera" their variants."""
    from .io.images import changes

    has_changes = is_named(drift, CAMERA)
    found = np.array(
        [*backbone.embeddings(images, changes.CAMERA if has_changes else changes.CLEAN)]
    )
    return found[:, 0], found if has_changes else None


@dataclass
class Fitted:
    """``classes`` has H1 first. Rows are read by the ``schema`` of a table, by the ``backbone``
    for images, or else as plain numbers, perhaps under ``input_names``."""

    model: Model
    classes: Array
    schema: Schema | None = None
    backbone: "Backbone | None" = None
    input_names: Array | None = None

    @classmethod
    def fit(
        cls, parameters: Parameters, data: Rows, sites: list[str] | None, *reading: Any
    ) -> "Fitted":
        """``reading`` holds the fields after ``model``."""
        require_rows(checked_level(parameters), data.labels, data.stated_units, fitting=True)
        schema, sources = reading[1], np.arange(data.rows.shape[1])
        sources = schema.sources if schema and schema.columns else sources
        sample = sample_of(data.rows, data.labels, data.ids, data.variants)
        model = fit_model(parameters, sample, sources, sites)
        fitted = cls(replace(model, subjects=written(data.ids)), *reading)
        if len(columns := telling_blanks(model.sample.rows, model.sample.labels)):
            warn(
                f"blanks in {listed(dict.fromkeys(fitted.names[i] for i in columns))} go with the "
                "class, and are used; that is a leak if they were left blank because of the class"
            )
        return fitted

    @cached_property
    def names(self) -> list[str]:
        """What to call each of the model's columns."""
        count = len(self.model.detector.units)
        if self.backbone is not None:
            return ["the images' features"] * count
        if self.schema is not None:
            return [self.schema.columns[i].name for i in self.schema.sources]
        numbers = [f"column {i + 1}" for i in range(count)]
        return numbers if self.input_names is None else list(self.input_names)

    @cached_property
    def _watch(self) -> Watch:
        return Watch(self.model, self.names)

    def watch(self) -> Watch:
        """For rows that are about to be scored."""
        return copy(self._watch)

    def warn_if_unproven(self, p_values: bool) -> None:
        promises = ["p-values"] * p_values + [str(self.model.level)] * bool(self.model.level)
        if self.model.unproven and promises:
            warn(f"{' and '.join(promises)} may not hold: {self.model.unproven}")

    def p_values(self, scores: Array) -> Array:
        self.model = with_null_scores(self.model)
        assert self.model.null_scores is not None
        return self.model.null_scores.p_values(scores)

    def gaussian(self, what: str) -> Detector:
        """The detector, for something that needs Gaussian clouds."""
        require_gaussian(self.model.settled["drift"], what)
        return self.model.detector

    def evidence(self, data: Rows | None, confidence: float) -> Evidence:
        if data is not None:
            return Evidence(self.model, self._new(self.model, data, False)[0], confidence)
        if self.model.unproven:
            warn(f"there are no bounds: {self.model.unproven}")
        else:
            self.model = with_held_out(self.model)
        return Evidence(self.model, None, confidence)

    def _new(self, model: Model, data: Rows, calibrating: bool) -> Any:
        rows = data.rows
        if self.backbone is not None:
            from scipy.spatial import KDTree

            parts = (model.origin or model).sample, model.sample, model.calibration or model.sample
            seen = np.vstack([part.rows for part in parts])
            distances, nearest = KDTree(seen).query(rows, p=np.inf, distance_upper_bound=SAME_IMAGE)
            rows = np.where(distances[:, None] < np.inf, seen[nearest % len(seen)], rows)
        return new_sample(model, rows, data.labels, data.ids, data.variants, calibrating)

    def calibrated(self, data: Rows, level: Parameters) -> "Fitted":
        """``level`` holds the parameters ``LEVEL``."""
        model = replace(self.model, parameters=self.model.parameters | level)
        sample, ids = self._new(model, data, calibrating=True)
        require_rows(model.level, data.labels, data.stated_units, fitting=False)
        if model.level is None and not has_both(data.labels):
            raise ValueError(
                "balancing the two errors needs rows of both classes; with alpha set, null rows "
                "alone are enough"
            )
        unproven = ""
        if not (sample.counts()[model.level.k] if model.level else all(sample.counts())):
            unproven = "it was calibrated on subjects that it was trained on; calibrate on new ones"
            warn(
                f"no new subject is left, so all rows are used, and nothing is promised: {unproven}"
            )
            sample, ids = sample_of(data.rows, data.labels, data.ids, data.variants), data.ids
        elif adaptation.was_adapted_on(model, sample):
            warn("it was adapted on some of these rows, so its level and p-values are approximate")
        model = calibrate(model, sample, model.decision(sample.rows))
        return replace(
            self, model=replace(model, calibration_subjects=written(ids), unproven=unproven)
        )

    def adapted(self, data: Rows, has_labels: bool, prevalence: float | None) -> "Fitted":
        origin = self.model.origin or self.model
        if prevalence is not None and prevalence not in (0, 1):
            probability("prevalence", prevalence, 0.1)
        if has_labels:
            sample, ids = self._new(origin, data, calibrating=True)
            if min(sample.counts()) >= 2:
                model, subjects = adaptation.adapt_with_labels(origin, sample), written(ids)
                return replace(self, model=replace(model, subjects=origin.subjects | subjects))
            warn("labels are of use only with 2 new subjects of each class, so only their share is")
            prevalence = float(data.labels.mean())
        model = adaptation.adapt(origin, data.rows, prevalence)
        return replace(self, model=model)
