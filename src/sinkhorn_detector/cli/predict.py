"""`sinkhorn-detector predict`."""

import pickle
import re
import shutil
import sys
import tempfile
from argparse import Namespace
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from .. import storage
from ..arrays import Array
from ..assessment.doubts import LEFT_UNDECIDED
from ..encoding.column_roles import ID_NAME, SUBJECT_NAME
from ..findings import report
from ..fitted import Fitted
from ..fitting.model import UNDECIDED
from ..io.atomic import has_contents, not_ours, replacing
from ..io.writing import ENDINGS, Header, table_writer, written_columns
from .common import check_outputs, note_ending
from .new_rows import new_rows

# The columns that follow the ids, in an output of any options.
ANSWERS = re.compile(
    r"decision score( undecided| why_undecided| p_value| novelty_p_value| novel| reason_\d"
    r"| contribution_\d)*"
)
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
    ids = list(dict.fromkeys(["file", *arguments.id])) if fitted.encoder.backbone else arguments.id
    if output:
        if has_contents(output) and not _holds_decisions(output, ids):
            raise not_ours(output, "an earlier output of predict")
        with replacing(output) as path:
            _write(fitted, arguments, ids, path, name)
        return
    # Through a file, so that a fault in a late row leaves no half answer in a pipe.
    with tempfile.TemporaryDirectory() as folder:
        _write(fitted, arguments, ids, Path(folder, "spool"), name)
        with Path(folder, "spool").open(encoding="utf-8") as spool:
            shutil.copyfileobj(spool, sys.stdout)


def _holds_decisions(path: str, ids: list[str]) -> bool:
    """Return whether a file has the columns that this command writes, and nothing beside them."""
    names = written_columns(path)
    first = names.index("decision") if "decision" in names else 0
    are_ids = all(
        name.removeprefix("'") in [*ids, "file"]
        or ID_NAME.search(name)
        or SUBJECT_NAME.search(name)
        for name in names[:first]
    )
    return are_ids and bool(ANSWERS.fullmatch(" ".join(names[first:])))


def _write(fitted: Fitted, arguments: Namespace, ids: list[str], path: Path, name: str) -> None:
    header = _header(fitted, arguments, ids, has_unjudged=False)
    fitted.warn_if_unproven(arguments.p_values)
    # The columns are known only once every row has been seen, so the blocks wait in a file.
    with tempfile.TemporaryFile() as spool:
        blocks = 0
        for block in _answered(fitted, arguments, ids):
            pickle.dump(block, spool)
            blocks += 1
            if "why_undecided" not in header and any(block[1]["why_undecided"]):
                header = _header(fitted, arguments, ids, has_unjudged=True)
        spool.seek(0)
        with table_writer(path, name, header) as write:
            for _ in range(blocks):
                id_columns, answers = pickle.load(spool)
                write(
                    zip(*id_columns, *(answers[x] for x in list(header)[len(ids) :]), strict=True)
                )


def _header(fitted: Fitted, arguments: Namespace, ids: list[str], has_unjudged: bool) -> Header:
    answer_columns = {"decision": False, "score": True}
    if fitted.model.may_decline or has_unjudged:
        answer_columns["undecided"] = False
    if has_unjudged:
        answer_columns["why_undecided"] = False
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
    return header


def _answered(
    fitted: Fitted, arguments: Namespace, ids: list[str]
) -> Iterator[tuple[list[list[str]], dict[str, list]]]:
    """Yield each block's ids and answers. A row that is no sample keeps its place, and is empty."""
    doubts = fitted.doubts(LEFT_UNDECIDED)
    moves = fitted.moves()
    for block, samples, encoded in new_rows(fitted, arguments, ids):
        why = np.full(len(encoded.rows), "", object) if arguments.score_all else doubts.see(encoded)
        moves.see(encoded.rows[why == ""])
        answers = _answers(fitted, arguments, encoded.rows)
        answers["undecided"] = np.where(why == "", answers["undecided"], "yes")
        columns = {}
        for name, values in (answers | {"why_undecided": why}).items():
            cells = values.astype(object)
            if name == "why_undecided":
                cells[why == ""] = None
            elif name != "undecided" and "novel" not in name:
                # A score or a p-value would be taken for a decision.
                cells[why != ""] = None
            column = np.full(len(block), None)
            column[samples] = cells
            columns[name] = column.tolist()
        yield list(map(block.ids, ids)), columns
    report(*doubts.conclusion(), *moves.findings())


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
