"""`sinkhorn-detector predict`."""

import shutil
import sys
import tempfile
from argparse import Namespace
from pathlib import Path

import numpy as np

from .. import storage
from ..arrays import Array
from ..fitted import Fitted
from ..fitting.model import UNDECIDED
from ..io.atomic import replacing
from ..io.writing import ENDINGS, table_writer
from .common import check_outputs, note_ending
from .new_rows import new_rows

REASONS = 3


def run(arguments: Namespace) -> None:
    output = None if arguments.output == "-" else arguments.output
    check_outputs([output], [arguments.model, *arguments.data])
    name = output or ""
    packed = ".gz" * name.lower().endswith(".gz")
    inner = name[: len(name) - len(packed)]
    if arguments.json:
        note_ending(inner, "JSON lines", (".json", ".jsonl", ".ndjson", ".txt"))
        name = f".jsonl{packed}"
    else:
        note_ending(inner, "CSV", ENDINGS[:-2] if packed else ENDINGS)
    fitted = storage.load(arguments.model)
    if output:
        with replacing(output) as path:
            _write(fitted, arguments, path, name)
        return
    # Through a file, so that a fault in a late row leaves no half answer in a pipe.
    with tempfile.TemporaryDirectory() as folder:
        _write(fitted, arguments, Path(folder, "spool"), name)
        with Path(folder, "spool").open(encoding="utf-8") as spool:
            shutil.copyfileobj(spool, sys.stdout)


def _write(fitted: Fitted, arguments: Namespace, path: Path, name: str) -> None:
    ids = list(dict.fromkeys(["file", *arguments.id])) if fitted.encoder.backbone else arguments.id
    answer_columns = {"decision": False, "score": True}
    if fitted.model.may_decline:
        answer_columns["undecided"] = False
    if arguments.p_values:
        answer_columns["p_value"] = True
    if arguments.novelty:
        answer_columns |= {"novelty_p_value": True, "novel": False}
    if arguments.explain:
        fitted.require_a_table()
        for rank in range(1, min(REASONS, len(_column_names(fitted))) + 1):
            answer_columns |= {f"reason_{rank}": False, f"contribution_{rank}": True}
    header = dict.fromkeys(ids, False) | answer_columns
    if len(header) < len(ids) + len(answer_columns):
        names = " or ".join(answer_columns)
        raise ValueError(f"--id needs distinct columns, none of them called {names}")
    fitted.warn_if_unproven(arguments.p_values)
    with table_writer(path, name, header) as write:
        for block, samples, rows in new_rows(fitted, arguments, ids, moves=True):
            answers = _answers(fitted, arguments, rows)
            # A row that is no sample keeps its place, and stays empty.
            columns = np.full((len(answer_columns), len(block)), None)
            columns[:, samples] = np.array([answers[x].tolist() for x in answer_columns], object)
            write(zip(*map(block.ids, ids), *columns, strict=True))


def _answers(fitted: Fitted, arguments: Namespace, rows: Array) -> dict[str, Array]:
    scores = fitted.model.decision(rows)
    calls = fitted.model.calls(scores)
    is_undecided = calls == UNDECIDED
    decisions = np.array(list(map(str, fitted.classes)), object)[calls]
    # No class has an empty name, so an empty cell is never taken for one.
    decisions[is_undecided] = None
    answers = {
        "decision": decisions,
        "score": scores,
        "undecided": np.where(is_undecided, "yes", "no"),
    }
    if arguments.p_values:
        answers["p_value"] = fitted.p_values(scores)
    if arguments.novelty:
        answers["novelty_p_value"] = fitted.novelty(arguments.novelty).p_values(rows)
        answers["novel"] = np.where(answers["novelty_p_value"] <= arguments.novelty, "yes", "no")
    if arguments.explain:
        answers |= _reasons(fitted, rows)
    return answers


def _column_names(fitted: Fitted) -> list[str]:
    return list(fitted.encoder.used_columns or fitted.encoder.encoded_names)


def _reasons(fitted: Fitted, rows: Array) -> dict[str, Array]:
    """Return each row's leading columns, by the size of their contributions to its score."""
    names = np.array(_column_names(fitted), object)
    contributions = fitted.explanation(rows)
    leading = np.argsort(-np.abs(contributions), axis=1, kind="stable")[:, :REASONS]
    reasons = {}
    for rank, columns in enumerate(leading.T, 1):
        reasons[f"reason_{rank}"] = names[columns]
        reasons[f"contribution_{rank}"] = contributions[np.arange(len(rows)), columns]
    return reasons
