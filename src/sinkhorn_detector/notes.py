"""What was done to users' data, told through ``warnings`` so that both fronts tell the same."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager


class Note(UserWarning):
    """A fact to know, and no cause for alarm."""


def note(*lines: str) -> None:
    for line in lines:
        warnings.warn(line, Note, stacklevel=3)


def warn(*lines: str) -> None:
    for line in lines:
        warnings.warn(line, stacklevel=3)


@contextmanager
def silence() -> Iterator[None]:
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        yield


def sorted_remarks(recorded: list[warnings.WarningMessage]) -> dict[str, list[str]]:
    said = {str(own.message): issubclass(own.category, Note) for own in recorded}
    return {
        "notes": [text for text, is_note in said.items() if is_note],
        "warnings": [text for text, is_note in said.items() if not is_note],
    }
