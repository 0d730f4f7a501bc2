"""`sinkhorn-detector predict`."""

import shutil
import sys
import tempfile
from argparse import Namespace
from pathlib import Path

import numpy as np

from ..fitting.whole_fit import with_null_scores
from ..io import storage
from ..io.atomic import replacing
from ..io.writing import ENDINGS, table_writer
from .common import check_ending, check_outputs
from .new_rows import new_rows


def run(arguments: Namespace) -> None:
    output = None if arguments.output == "-" else arguments.output
    check_outputs([output], [arguments.model, arguments.data])
    name = output or ""
    packed = ".gz" * name.lower().endswith(".gz")
    inner = name[: len(name) - len(packed)]
    if arguments.json:
        check_ending(inner, "the output of --json", (".json", ".jsonl", ".ndjson", ".txt"))
        name = f".jsonl{packed}"
    else:
        check_ending(inner, "a table of decisions", ENDINGS[:-2] if packed else ENDINGS)
    saved = storage.load(arguments.model)
    if output:
        with replacing(output) as path:
            _write(saved, arguments, path, name)
        return
    # Through a file, so that a fault in a late row leaves no half answer in a pipe.
    with tempfile.TemporaryDirectory() as folder:
        _write(saved, arguments, Path(folder, "spool"), name)
        with Path(folder, "spool").open(encoding="utf-8") as spool:
            shutil.copyfileobj(spool, sys.stdout)


def _write(saved: storage.SavedDetector, arguments: Namespace, path: Path, name: str) -> None:
    null_scores = with_null_scores(saved.model).null_scores if arguments.p_values else None
    own = {"decision": False, "score": True} | ({"p_value": True} if null_scores else {})
    if len(header := dict.fromkeys(arguments.id, False) | own) < len(arguments.id) + len(own):
        raise ValueError(f"--id needs distinct columns, none of them called {' or '.join(own)}")
    classes = np.array(list(map(str, saved.classes)), object)
    with (
        new_rows(saved, arguments, arguments.id) as blocks,
        table_writer(path, name, header) as write,
    ):
        for block, samples, rows in blocks:
            scores = saved.model.detector.decision(rows)
            answers = [classes[(scores > 0).astype(int)], scores]
            answers += [null_scores.p_values(scores)] if null_scores else []
            # A row that is no sample keeps its place, and stays empty.
            columns = np.full((len(answers), len(block)), None)
            columns[:, samples] = np.array([answer.tolist() for answer in answers], object)
            write(zip(*map(block.ids, arguments.id), *columns, strict=True))
