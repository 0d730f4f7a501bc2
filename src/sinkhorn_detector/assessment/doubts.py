"""Rows that a detector cannot judge: weighty columns are blank, unknown, or far out of range.

A few such rows are left undecided. Where they are much of the data, all of it is refused.
"""

from collections import Counter

import numpy as np
from scipy.special import bdtrc

from ..arrays import Array
from ..encoding.codes import refuse_codes
from ..encoding.columns import Encoded
from ..encoding.encoder import Encoder
from ..findings import Finding, InputWarning, option, worded
from ..text import listed, shown
from .profile import Profile
from .ranges import Ranges

# A row cannot be judged if its blanks have this share of the detector's weight, unless this share
# of the training rows lacked nearly as much.
BLANK_WEIGHT = 0.4
USUAL_IN_TRAINING = 0.05
NEARLY = 0.8
# An unknown word or a far value is worse than a blank: it may say the opposite of what fills it.
ODD_WEIGHT = 0.1
# A far value of less weight counts if it moves the score by this many standard deviations.
FAR_EFFECT = 0.5
# Data are refused if this share of their rows, and so many, cannot be judged. They are also refused
# if so many more rows than in training lack this weight, beyond this chance.
MUCH = 0.4
LEAST_ROWS = 5
LACKING_WEIGHT = 0.2
BY_CHANCE = 0.001
# A column is in another unit if this share of its values are unusual.
OTHER_UNIT_SHARE = 0.7
# What becomes of a few rows that cannot be judged.
LEFT_UNDECIDED = "they are left undecided"
LEFT_OUT = "they are left out"
SCORED = "their scores mean little, and decide leaves them undecided"
ADAPTED_ON = "their cells are filled from the training data"


class Doubts:
    """Is shown new rows block by block, and in the end refuses them if too many are in doubt."""

    def __init__(self, profile: Profile, encoder: Encoder, outcome: str) -> None:
        """Rows whose ``outcome`` is to be adapted on may have moved any distance."""
        self._profile = profile
        self._names = np.array(encoder.encoded_names, object)[profile.firsts]
        self._measured = profile.read[encoder.has_units[profile.read]]
        self._ranges = Ranges(profile, self._measured) if len(self._measured) else None
        self._outcome = outcome
        self._count = 0
        self._lacking = 0
        self._reasons: Counter[str] = Counter()
        self._blanks = np.zeros(len(self._names), int)
        self._known = np.zeros(len(self._measured), int)
        self._unusual = np.zeros(len(self._measured), int)

    def see(self, encoded: Encoded) -> Array:
        """Return why each row cannot be judged, or "" if it can."""
        profile = self._profile
        rows = encoded.rows
        reasons = np.full(len(rows), "", object)
        is_blank = np.isnan(rows[:, profile.firsts])
        for column, words in encoded.unknown.items():
            is_blank[:, column] &= words == ""
        if is_blank.any():
            self._see_blanks(is_blank, reasons)
        if encoded.unknown:
            self._see_unknown(encoded.unknown, reasons)
        if self._ranges is not None:
            self._see_measurements(self._ranges, rows, reasons)
        self._count += len(rows)
        self._reasons.update(reasons[reasons != ""].tolist())
        return reasons

    def _see_blanks(self, is_blank: Array, reasons: Array) -> None:
        profile = self._profile
        lost = is_blank @ profile.weights
        self._blanks += is_blank.sum(axis=0)
        self._lacking += int(np.sum(lost >= LACKING_WEIGHT))
        usual = np.quantile(profile.lost_weights, 1 - USUAL_IN_TRAINING)
        is_unusual = (lost >= BLANK_WEIGHT) & (NEARLY * lost > usual)
        for row in np.flatnonzero(is_unusual | is_blank.all(axis=1)):
            reasons[row] = f"no value in {self._weightiest(np.flatnonzero(is_blank[row]))}"

    def _see_unknown(self, unknown: dict[int, Array], reasons: Array) -> None:
        profile = self._profile
        columns = sorted(unknown, key=lambda column: -profile.weights[column])
        is_unknown = np.column_stack([unknown[column] != "" for column in columns])
        for row in np.flatnonzero(is_unknown @ profile.weights[columns] >= ODD_WEIGHT):
            column = columns[is_unknown[row].argmax()]
            word = shown(unknown[column][row])
            reasons[row] = f"training never saw {word} in {shown(self._names[column])}"

    def _see_measurements(self, ranges: Ranges, rows: Array, reasons: Array) -> None:
        profile = self._profile
        values = rows[:, self._measured]
        sources = profile.sources[self._measured]
        if not profile.are_pixels:
            otherwise = f"if it is a measurement, give {_score_all()}"
            refuse_codes(self._names[sources], values, otherwise, ranges.ends)
        if self._outcome == ADAPTED_ON:
            return
        self._known += np.sum(~np.isnan(values), axis=0)
        self._unusual += ranges.unusual(values).sum(axis=0)
        is_far = ranges.far(values)
        suspects = np.flatnonzero(is_far.any(axis=1))
        if not len(suspects):
            return
        is_far = is_far[suspects]
        without = rows[suspects]
        without[:, self._measured] = np.where(is_far, np.nan, values[suspects])
        effects = np.abs(profile.model.decision(rows[suspects]) - profile.model.decision(without))
        matters = effects >= FAR_EFFECT * profile.score_spread
        matters |= is_far @ profile.weights[sources] >= ODD_WEIGHT
        for row, far in zip(suspects[matters], is_far[matters], strict=True):
            reasons[row] = f"far outside the training range in {self._weightiest(sources[far])}"

    def _weightiest(self, columns: Array) -> str:
        columns = columns[np.argsort(-self._profile.weights[columns], kind="stable")]
        return listed(self._names[columns], 3)

    @property
    def _summary(self) -> str:
        """How many rows cannot be judged, and the commonest reasons."""
        reasons = "; ".join(reason for reason, _ in self._reasons.most_common(2))
        return f"{self._reasons.total():,} of {self._count:,} rows cannot be judged ({reasons})"

    def conclusion(self) -> list[Finding]:
        """Refuse the rows if much of them is in doubt, or else say what becomes of the few."""
        if problem := self._other_unit() or self._many_in_doubt() or self._many_blanks():
            raise ValueError(f"{problem}. To score every row all the same, give {_score_all()}")
        return [InputWarning(f"{self._summary}; {self._outcome}")] if self._reasons else []

    def _other_unit(self) -> str | None:
        profile = self._profile
        is_off = self._unusual >= np.maximum(OTHER_UNIT_SHARE * self._known, LEAST_ROWS)
        if self._ranges is None or not is_off.any():
            return None
        sources = profile.sources[self._measured][is_off]
        if profile.weights[sources].sum() < ODD_WEIGHT:
            return None
        lowest, highest = self._ranges.ends[:, is_off][:, profile.weights[sources].argmax()]
        return (
            f"most values of {self._weightiest(sources)} are unlike those of training "
            f"({lowest:.4g} to {highest:.4g}{' for the first' * (len(sources) > 1)}); convert them "
            "to its units, or use adapt if this site measures differently"
        )

    def _many_in_doubt(self) -> str | None:
        if self._reasons.total() < max(MUCH * self._count, LEAST_ROWS):
            return None
        return f"{self._summary}; correct those cells, or fit again without such columns"

    def _many_blanks(self) -> str | None:
        if self._lacking < max(MUCH * self._count, LEAST_ROWS):
            return None
        profile = self._profile
        did_lack = profile.lost_weights >= LACKING_WEIGHT
        usual = (did_lack.sum() + 1) / (len(did_lack) + 2)
        share = self._lacking / self._count
        if share < usual + MUCH or bdtrc(self._lacking - 1, self._count, usual) > BY_CHANCE:
            return None
        rises = self._blanks / self._count - profile.blank_shares
        return (
            f"{share:.0%} of the rows have no value in "
            f"{self._weightiest(np.flatnonzero(rises >= rises.max() / 2))}, against "
            f"{did_lack.mean():.0%} in training; fill them in, or fit again with "
            f"{option('ignore')} for what is not measured here"
        )


def _score_all() -> str:
    return worded("--score-all", "score_all=True")
