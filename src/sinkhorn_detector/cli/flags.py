"""The settings as flags: adding them to a parser, and writing a fit's settings back out."""

import argparse
import shlex
from collections.abc import Callable
from typing import Any

from ..features import FEATURE_MAPS, IMAGE_FEATURE_MAPS
from ..settings import SETTINGS
from ..solvers import SOLVERS


def _number(kind: Callable[[str], float], holds: Callable[[float], bool], wanted: str) -> Callable:
    def read(text: str) -> float:
        try:
            if holds(value := kind(text)):
                return value
        except ValueError:
            pass
        raise argparse.ArgumentTypeError(f"{text!r} is not {wanted}")

    return read


POSITIVE = _number(float, lambda x: 0 < x < float("inf"), "a number above 0")
NOT_NEGATIVE = _number(float, lambda x: 0 <= x < float("inf"), "a number of at least 0")
COUNT = _number(int, lambda x: x > 0, "a whole number above 0")
SEED = _number(int, lambda x: 0 <= x < 2**32, "a whole number from 0 to 4294967295")
CONFIDENCE = _number(float, lambda x: 0 < x < 1, "between 0 and 1, such as 0.95")
SHARE = _number(float, lambda x: 0 < x < 1, "between 0 and 1, such as 0.1")
PREVALENCE = _number(float, lambda x: 0 <= x <= 1, "a share from 0 to 1, such as 0.1")
# How argparse reads each kind of setting.
KINDS: dict[str, dict[str, Any]] = {
    "positive": {"type": POSITIVE},
    "positives": {"type": POSITIVE, "nargs": "+"},
    "radii": {"type": NOT_NEGATIVE, "nargs": "+"},
    "count": {"type": COUNT},
    "shape": {"type": COUNT, "nargs": 2},
    "seed": {"type": SEED, "default": 0},
    "share": {"type": SHARE},
    "solver": {"choices": SOLVERS},
    "map": {"choices": FEATURE_MAPS | IMAGE_FEATURE_MAPS},
    "mark": {"choices": ".,"},
    "word": {},
    "words": {"nargs": "+"},
    "list": {"nargs": "+", "action": "extend", "default": []},
    "on": {"action": "store_true"},
    "on or off": {"action": argparse.BooleanOptionalAction},
}
# Beside the settings, these say which rows, classes and subjects a fit is given.
DATA_FLAGS = (
    "label",
    "labels",
    "id",
    "classes",
    "sheets",
    "sheet",
    "no_header",
    "transpose",
    "site",
    "group",
    "no_group",
)
# For these, False is a choice and has a flag of its own.
NEGATABLE = ("standardise", "transpose")


def _flag(attribute: str) -> str:
    return f"--{attribute.replace('_', '-')}"


def add_settings(group: Any, topic: str) -> None:
    for setting in SETTINGS:
        if setting.topic == topic:
            shown = {"metavar": setting.placeholder} if setting.placeholder else {}
            options = KINDS[setting.kind] | shown
            group.add_argument(_flag(setting.attribute), help=setting.help, **options)


def settings_line(arguments: argparse.Namespace, chosen: dict[str, Any]) -> str:
    """Return a fit's settings as flags. With the same data, they give the same detector."""
    # The drift is as it was asked for, since one for each category has no flag.
    values = chosen | {"drift": arguments.drift}
    words = []
    for setting in SETTINGS:
        value = values[setting.name]
        if setting.kind in ("positives", "radii") and isinstance(value, tuple):
            value = list(dict.fromkeys(value))
        if value != setting.default:
            words += _words(setting.attribute, value)
    for attribute in DATA_FLAGS:
        words += _words(attribute, getattr(arguments, attribute))
    return shlex.join(words)


def _words(attribute: str, value: Any) -> list[str]:
    flag = _flag(attribute)
    if value is False and attribute in NEGATABLE:
        return [_flag(f"no_{attribute}")]
    if value is None or isinstance(value, bool):
        return [flag] if value else []
    texts = [str(item) for item in (value if isinstance(value, list | tuple) else [value])]
    # A value that starts with a dash would be taken for a flag, unless it is joined to its own.
    if any(text.startswith("-") for text in texts) and attribute != "classes":
        return [f"{flag}={text}" for text in texts]
    return [flag, *texts]
