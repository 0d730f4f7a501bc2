"""What the commands share: messages, files, and the wording of results."""

import json
import os
import sys
from argparse import Namespace
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import asdict
from pathlib import Path
from typing import Any

import numpy as np
from scipy.stats import binomtest
from tqdm import tqdm

from ..arrays import Array
from ..core.detector import Detector
from ..guarantees.certificate import Certificate
from ..io.storage import SavedDetector
from ..io.tables.cells import key
from ..io.tables.encoder import Column, FilledCells
from ..io.tables.reader import Block, find_columns, open_table
from ..io.tables.schema import Schema
from ..io.tables.source import Options

Result = dict[str, Any]


def note(lines: Iterable[str]) -> None:
    for line in lines:
        print("note:", line, file=sys.stderr)


def progress(label: str, **options: Any) -> tqdm:
    """A bar that appears only once the work has lasted a while."""
    interval = 0.2 if sys.stderr.isatty() else 15
    return tqdm(desc=label, delay=max(interval, 2), mininterval=interval, leave=False, **options)


def reading(arguments: Namespace, expected: Sequence[str] = ()) -> Options:
    return Options(tuple(expected), arguments.sheet, arguments.decimal, not arguments.no_header)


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


def _schema(saved: SavedDetector, names: Sequence[str], label: str | None) -> Schema:
    """A detector fitted in Python has no table of its own: its columns are numbers."""
    if saved.schema is not None:
        return saved.schema
    detector = saved.model.detector
    wanted = [] if saved.input_names is None else list(saved.input_names)
    wanted = wanted or [name for name in names if label is None or key(name) != key(label)]
    if len(wanted) != len(detector.units):
        raise ValueError(
            f"it has {len(wanted)} columns, and the detector was fitted on "
            f"{len(detector.units)} without names; give exactly those, in their order"
        )
    fill = np.median(np.vstack(detector.samples), axis=0) * detector.units
    return Schema([Column(name) for name in wanted], fill, [])


@contextmanager
def scored_blocks(
    saved: SavedDetector, arguments: Namespace, label: str | None = None
) -> Iterator[Iterator[tuple[Block, Array]]]:
    """The data file's blocks with their scores; afterwards, a note on the cells filled."""
    known: Any = (
        saved.schema.names
        if saved.schema
        else []
        if saved.input_names is None
        else saved.input_names
    )
    labels, gaps = [label] if label else [], FilledCells()
    with open_table(arguments.data, reading(arguments, [*known, *labels])) as table:
        try:
            schema = _schema(saved, table.names, label)
        except ValueError as error:
            raise ValueError(f"{table.origin}: {error}") from None
        find_columns(table.origin, table.names, [*schema.names, *labels])

        def blocks() -> Iterator[tuple[Block, Array]]:
            with progress("scoring", unit=" rows", total=table.most_rows or None) as bar:
                for block in table.blocks():
                    yield block, saved.model.detector.decision(schema.rows(block, gaps))
                    bar.update(len(block))

        yield blocks()
    note(gaps.notes())


def error_rate(errors: int, rows: int, confidence: float) -> Result:
    """With Clopper and Pearson's interval."""
    if not rows:
        return {"rate": None, "interval": None, "errors": 0, "rows": 0}
    interval = list(map(float, binomtest(errors, rows).proportion_ci(confidence)))
    return {"rate": errors / rows, "interval": interval, "errors": errors, "rows": rows}


def class_names(saved: SavedDetector) -> Result:
    return dict(zip(("h1", "h2"), map(str, saved.classes), strict=True))


def certificate_result(detector: Detector, certificate: Certificate) -> Result:
    return {**asdict(certificate), "epsilon": detector.epsilon, "radius": detector.radius}


def percent(share: float) -> str:
    return f"{100 * share:.10g}%"


def pair(values: Sequence[float]) -> str:
    first, second = (f"{value:.3g}" for value in values)
    return first if first == second else f"{first} and {second}"


def mistakes(names: Result) -> dict[str, str]:
    return {
        "type1": f"type I  ({names['h1']} called {names['h2']})",
        "type2": f"type II ({names['h2']} called {names['h1']})",
    }


def error_lines(names: Result, rates: Result, confidence: float) -> Iterator[str]:
    for kind, mistake in mistakes(names).items():
        rate = rates[kind]
        if not rate["rows"]:
            yield f"  {mistake}: no rows"
            continue
        low, high = rate["interval"]
        yield (
            f"  {mistake}: {rate['rate']:.3f}, {percent(confidence)} interval {low:.3f} to "
            f"{high:.3f} ({rate['errors']:,} of {rate['rows']:,})"
        )


def certificate_lines(names: Result, certificate: Result) -> Iterator[str]:
    yield (
        f"Certificate, at {percent(certificate['confidence'])} confidence, for any distribution "
        f"within radius {pair(certificate['radius'])} of the training rows:"
    )
    for kind, mistake in mistakes(names).items():
        # Rounded up, so that what is printed is still a bound.
        yield f"  {mistake}: at most {np.ceil(certificate[kind] * 1000) / 1000:.3f}"
    if certificate["vacuous"]:
        yield f"  {certificate['reason']}"


def show(arguments: Namespace, result: Result, lines: Iterable[str]) -> None:
    print(json.dumps(result, indent=2) if arguments.json else "\n".join(lines))


def settings_text(settings: Result) -> str:
    scale = f" at scale {settings['feature_scale']:g}" if settings["feature_scale"] else ""
    units = " in standardised columns" if settings["columns_standardised"] else ""
    return (
        f"method {settings['method']}, features {settings['features']}{scale}, epsilon "
        f"{pair(settings['epsilon'])}{units}, radius {pair(settings['radius'])}, "
        f"margin {settings['margin']:.3g}"
    )
