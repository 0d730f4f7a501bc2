"""What ``error_bounds`` and ``drift_tolerance`` return."""

from dataclasses import dataclass


@dataclass(frozen=True)
class ErrorBounds:
    """Upper bounds on the type I and type II errors on new data, which hold together.

    Attributes
    ----------
    type1 : float
        The most that H1 rows are called H2; 1 where nothing is known of them.
    type2 : float
        The most that H2 rows are called H1.
    confidence : float
        The probability with which both hold.
    exact : bool
        Whether that probability is proven. It is, from unseen rows that no check suspects.
    method : str
        How they were obtained, in words.
    rows : pair of ints
        The independent rows or subjects of each class behind them.
    radius : pair of floats or None
        The radii of the Sinkhorn balls around the two populations; None for no drift.
    drift : str
        What data they are about, in words.
    without_drift : ErrorBounds or None
        With a radius, the bounds on the populations themselves, which a ball need not hold.
    max_error : float
        A bound on the larger of the two errors. It holds at ``confidence`` by itself, and so is a
        little below the larger of ``type1`` and ``type2``.
    declared : ErrorBounds or None
        If a check suspects some rows, the bounds that count every row except as ids say.
    cautious : ErrorBounds or None
        Beside those, the bounds that merge or leave out the suspected rows. ``type1``, ``type2``
        and ``max_error`` are the weaker of the two readings.
    """

    type1: float
    type2: float
    confidence: float
    exact: bool
    method: str
    rows: tuple[int, int]
    radius: tuple[float, float] | None = None
    drift: str = "new rows from the same source, without drift"
    without_drift: "ErrorBounds | None" = None
    max_error: float = 1.0
    declared: "ErrorBounds | None" = None
    cautious: "ErrorBounds | None" = None


@dataclass(frozen=True)
class DriftTolerance:
    """How much drift keeps both errors at or below ``max_error``.

    Attributes
    ----------
    drift : float or None
        Noise of this many standard deviations in every column, and on top of it a shift of half
        that in any one direction; None if no drift could be proven safe.
    radius : float or None
        The largest safe radius at the detector's own ``epsilon_``.
    max_error : float
        The error rate that was asked for.
    confidence : float
        The probability with which each of the two answers holds.
    exact : bool
        Whether that probability is proven.
    method : str
        How they were obtained, in words.
    """

    drift: float | None
    radius: float | None
    max_error: float
    confidence: float
    exact: bool
    method: str
