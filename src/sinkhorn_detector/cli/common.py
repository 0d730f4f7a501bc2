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
from tqdm import tqdm

from ..certificate import Certificate
from ..estimator import SinkhornDetector
from ..problem import Array
from ..tables.cells import key
from ..tables.encoder import Column, Gaps
from ..tables.reader import Block, find_columns, open_table
from ..tables.schema import Schema
from ..tables.source import Options
from ..tail_bounds import upper_rate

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


def _schema(detector: SinkhornDetector, names: Sequence[str], label: str | None) -> Schema:
    """A detector fitted in Python has no table of its own: its columns are numbers."""
    if detector._schema is not None:
        return detector._schema
    wanted = list(getattr(detector, "feature_names_in_", []))
    wanted = wanted or [name for name in names if label is None or key(name) != key(label)]
    if len(wanted) != detector.n_features_in_:
        raise ValueError(
            f"it has {len(wanted)} columns, and the detector was fitted on "
            f"{detector.n_features_in_} without names; give exactly those, in their order"
        )
    fill = np.median(np.vstack(detector._rule.samples), axis=0) * detector.column_scale_
    return Schema([Column(name) for name in wanted], fill, [])


@contextmanager
def scored_blocks(
    detector: SinkhornDetector, arguments: Namespace, label: str | None = None
) -> Iterator[Iterator[tuple[Block, Array]]]:
    """The data file's blocks with their scores; afterwards, a note on the cells filled."""
    known = (
        detector._schema.names if detector._schema else getattr(detector, "feature_names_in_", [])
    )
    labels, gaps = [label] if label else [], Gaps()
    with open_table(arguments.data, reading(arguments, [*known, *labels])) as table:
        try:
            schema = _schema(detector, table.names, label)
        except ValueError as error:
            raise ValueError(f"{table.origin}: {error}") from None
        find_columns(table.origin, table.names, [*schema.names, *labels])

        def blocks() -> Iterator[tuple[Block, Array]]:
            with progress("scoring", unit=" rows", total=table.most_rows or None) as bar:
                for block in table.blocks():
                    yield block, detector._rule.decision(schema.rows(block, gaps))
                    bar.update(len(block))

        yield blocks()
    note(gaps.notes())


def error_rate(errors: int, rows: int, confidence: float) -> Result:
    """With Clopper and Pearson's interval."""
    if not rows:
        return {"rate": None, "interval": None, "errors": 0, "rows": 0}
    tail = (1 - confidence) / 2
    interval = [
        1 - float(upper_rate(rows - errors, rows, tail)),
        float(upper_rate(errors, rows, tail)),
    ]
    return {"rate": errors / rows, "interval": interval, "errors": errors, "rows": rows}


def class_names(detector: SinkhornDetector) -> Result:
    return dict(zip(("h1", "h2"), map(str, detector.classes_), strict=True))


def certificate_result(detector: SinkhornDetector, certificate: Certificate) -> Result:
    return {**asdict(certificate), "epsilon": detector.epsilon_, "radius": detector.radius_}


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
