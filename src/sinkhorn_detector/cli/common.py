"""What the commands share: messages, and the checks of their arguments."""

import json
import os
import sys
import warnings
from argparse import Namespace
from collections.abc import Collection, Iterable, Sequence
from pathlib import Path
from typing import Any

from ..io.tables.source import Options

Result = dict[str, Any]
# Endings that promise a format. Any other name is taken as it comes.
KNOWN_ENDINGS = frozenset(
    f".{ending}"
    for ending in [
        "csv",
        "tsv",
        "tab",
        "txt",
        "json",
        "jsonl",
        "ndjson",
        "xlsx",
        "xlsm",
        "xls",
        "ods",
        "parquet",
        "feather",
        "arrow",
        "npy",
        "npz",
        "mat",
        "dta",
        "sav",
        "arff",
        "rds",
        "h5",
        "hdf5",
        "pkl",
        "pickle",
        "joblib",
        "gz",
        "bz2",
        "xz",
        "zst",
        "zip",
        "html",
        "htm",
        "pdf",
        "docx",
        "md",
        "png",
        "svg",
        "xml",
        "db",
        "sqlite",
    ]
)


def note(lines: Iterable[str]) -> None:
    for line in lines:
        print("note:", line, file=sys.stderr)


def warn(lines: Iterable[str]) -> None:
    for line in lines:
        warnings.warn(line, stacklevel=2)


def reading(arguments: Namespace) -> Options:
    return Options(
        sheet=arguments.sheet,
        decimal=arguments.decimal,
        header=not arguments.no_header,
        missing=tuple(arguments.missing),
        transpose=arguments.transpose,
    )


def check_ending(path: str | None, what: str, endings: Collection[str]) -> None:
    """Refuse a name that promises another format than ``what`` is written in."""
    if path and (ending := Path(path).suffix.lower()) in KNOWN_ENDINGS - set(endings):
        raise ValueError(f"{path}: {what} is not written as {ending}; use {', '.join(endings)}")


def check_outputs(outputs: Sequence[str | None], inputs: Sequence[str]) -> None:
    """Refuse before the work what would fail, or destroy something, after it."""
    taken = [Path(path).resolve() for path in inputs]
    for output in filter(None, outputs):
        path = Path(output).resolve()
        if any(
            path == other or (path.exists() and other.exists() and path.samefile(other))
            for other in taken
        ):
            raise ValueError(
                f"{output}: it is also an input or another output; choose another name"
            )
        if path.exists() and not path.is_file():
            raise ValueError(f"{output}: it is not an ordinary file; give a file name")
        if not path.parent.is_dir() or not os.access(path.parent, os.W_OK):
            raise ValueError(f"{output}: its folder is missing or read-only; choose another")
        taken.append(path)


def show(arguments: Namespace, result: Result, lines: Iterable[str]) -> None:
    print(json.dumps(result, indent=2) if arguments.json else "\n".join(lines))
