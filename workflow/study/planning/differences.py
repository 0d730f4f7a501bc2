"""The settings in which a study's data sets differ, so that none of them goes unnoticed."""

from collections.abc import Iterator
from typing import Any

from .plan import StudyPlan
from .results import without_places

# These say what a data set is or how it is timed, and change no method's result.
NOT_SETTINGS = {"title", "source", "readings", "timed_trials", "files", "images"}


def differing_settings(plan: StudyPlan) -> list[dict[str, str]]:
    """Return a row for each data set and each key of its config that not all of them share."""
    own = {
        name: dict(_flattened(without_places(dataset.data)))
        for name, dataset in plan.datasets.items()
    }
    keys = sorted({key for settings in own.values() for key in settings})
    return [
        {"setting": key, "dataset": name, "value": settings[key]}
        for key in keys
        if len({settings.get(key) for settings in own.values()}) > 1
        for name, settings in own.items()
        if key in settings
    ]


def _flattened(section: dict[str, Any], prefix: str = "") -> Iterator[tuple[str, str]]:
    for key, value in section.items():
        if key in NOT_SETTINGS:
            continue
        if isinstance(value, dict):
            yield from _flattened(value, f"{prefix}{key}.")
        elif isinstance(value, list):
            yield prefix + key, ", ".join(map(_text, value)) or "none"
        else:
            yield prefix + key, _text(value)


def _text(value: Any) -> str:
    return f"{value:g}" if isinstance(value, float) else str(value)
