"""The reports of `--report`, each one self-contained page of HTML."""

from argparse import Namespace
from collections.abc import Iterator
from contextlib import contextmanager

from ...io.atomic import replacing
from ...text import printable


@contextmanager
def reporting(arguments: Namespace) -> Iterator[None]:
    """Whatever goes wrong with a report, say that the detector is safe, if one was saved."""
    try:
        yield
    except Exception as error:
        output = getattr(arguments, "output", None)
        saved = f"; the detector is saved in {output}" if output else ""
        message = f"{arguments.report}: the report could not be written ({error}){saved}"
        raise RuntimeError(message) from error


def write(path: str, page: str) -> None:
    with replacing(path) as scratch:
        scratch.write_text(printable(page), encoding="utf-8")
