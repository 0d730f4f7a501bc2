"""What the commands share: messages, and the checks of their arguments."""

import json
import os
from argparse import Namespace
from collections.abc import Collection, Iterable, Sequence
from pathlib import Path
from typing import Any

from ..encoding.classes import label_key
from ..findings import note
from ..fitted import Fitted
from ..inputs.label_file import LabelFile
from ..io.atomic import has_contents, not_ours
from ..reading import Options
from ..storage import load, private_path, require_replaceable, what_was_saved
from ..text import listed, printable, shown

Result = dict[str, Any]
# Endings that promise a format. Any other name is taken as it comes.
_ENDINGS = (
    "csv tsv tab txt json jsonl ndjson xlsx xlsm xls ods parquet feather arrow npy npz mat dta sav "
    "arff rds h5 hdf5 pkl pickle joblib gz bz2 xz zst zip html htm pdf docx md png svg xml db "
    "sqlite"
)


def reading(arguments: Namespace) -> Options:
    ids = getattr(arguments, "id", None) or ()
    return Options(
        sheet=arguments.sheet,
        decimal=arguments.decimal,
        header=not arguments.no_header,
        missing=tuple(arguments.missing),
        undetected=tuple(arguments.undetected),
        transpose=arguments.transpose,
        verbatim=tuple(filter(None, [*ids, getattr(arguments, "group", None)])),
    )


def label_file(arguments: Namespace) -> LabelFile | None:
    if getattr(arguments, "labels", None) is None:
        return None
    if arguments.label is None:
        raise ValueError(
            f"--labels needs --label COLUMN, the column of classes in {arguments.labels}"
        )
    return LabelFile(
        arguments.labels, arguments.label, (arguments.id or [None])[0], reading(arguments)
    )


def saved_detector(arguments: Namespace) -> Fitted:
    """Return the detector that is to be given labelled rows, with the null that the flags name."""
    fitted = load(arguments.model).with_null(arguments.null)
    if arguments.prevalence is not None:
        fitted.require_null("a prevalence")
    return fitted


def class_of_all_rows(arguments: Namespace, classes: list[str]) -> int:
    """Return the class of rows that have no labels. ``adapt`` makes no use of it."""
    if arguments.command == "adapt":
        return 0
    if arguments.all is None:
        raise ValueError(
            f"{arguments.data[0]}: nothing says which class its rows are of; give --label COLUMN "
            f"(for folders, --classes H1 H2), or --all CLASS if all are one of {listed(classes)}"
        )
    keys = list(map(label_key, classes))
    if label_key(arguments.all) not in keys:
        raise ValueError(
            f"--all: no class is {shown(arguments.all)}; choose from {listed(classes)}"
        )
    return keys.index(label_key(arguments.all))


def note_ending(path: str | None, written_as: str, endings: Collection[str]) -> None:
    """Say so if a name promises another format than the one that is written."""
    ending = Path(path or "").suffix.lower()
    if ending[1:] in _ENDINGS.split() and ending not in endings:
        note(f"{path} is written as {written_as}, not as {ending}")


def check_detector_output(arguments: Namespace) -> None:
    check_outputs([arguments.output, str(private_path(arguments.output))], _inputs(arguments))
    require_replaceable(arguments.output)
    note_ending(arguments.output, "a saved detector", [".skd", ".zip"])
    check_report(arguments)


def check_report(arguments: Namespace) -> None:
    detectors = [getattr(arguments, name) for name in ("model", "output") if name in arguments]
    detectors += [str(private_path(path)) for path in detectors]
    check_outputs([arguments.report], [*_inputs(arguments), *detectors])
    if arguments.report and has_contents(arguments.report) and not _is_report(arguments.report):
        raise not_ours(arguments.report, "one of this program's reports")
    note_ending(arguments.report, "HTML", [".html", ".htm"])


def _is_report(path: str) -> bool:
    """Return whether a file begins as every report does, with the line that names its maker."""
    with open(path, "rb") as stream:
        start = stream.read(20_000)
    return start.startswith(b"<!doctype html>") and " · sinkhorn-detector ".encode() in start


def _inputs(arguments: Namespace) -> list[str]:
    return [*arguments.data, *filter(None, [arguments.labels])]


def saved_line(arguments: Namespace, fitted: Fitted) -> str:
    """Return the last line of a command that saves a detector. Beside JSON, it is a note."""
    text = f"the detector in {arguments.output}; {what_was_saved(fitted, arguments.output)}"
    if arguments.json:
        note(f"saved {text}")
    return f"Saved {text}"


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
    print(json.dumps(result, indent=2) if arguments.json else printable("\n".join(lines)))
