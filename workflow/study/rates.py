"""Error rates of decisions on labelled rows."""

from sinkhorn_detector.arrays import Array

RATES = ("type1", "type2", "max_error", "overall_error")


def error_rates(scores: Array, labels: Array) -> dict[str, float]:
    """Return the ``RATES`` of scores that are positive for H2."""
    return rates_of((scores > 0) != labels, labels)


def rates_of(wrong: Array, labels: Array) -> dict[str, float]:
    type1 = float(wrong[labels == 0].mean())
    type2 = float(wrong[labels == 1].mean())
    return {
        "type1": type1,
        "type2": type2,
        "max_error": max(type1, type2),
        "overall_error": float(wrong.mean()),
    }
