"""`sinkhorn-detector predict`."""

import csv
import json
import shutil
import sys
import tempfile
from argparse import Namespace
from typing import IO

from ..io import storage
from ..io.atomic import replacing
from ..io.tables.cells import spreadsheet_safe
from .common import check_outputs, class_names, scored_blocks


def run(arguments: Namespace) -> None:
    check_outputs([arguments.output], [arguments.model, arguments.data])
    saved = storage.load(arguments.model)
    if arguments.output:
        with replacing(arguments.output) as path, path.open("w", encoding="utf-8") as stream:
            _write(saved, arguments, stream)
        return
    # Through a file, so that a fault in a late row leaves no half answer in a pipe.
    with tempfile.TemporaryFile("w+", encoding="utf-8") as spool:
        _write(saved, arguments, spool)
        spool.seek(0)
        shutil.copyfileobj(spool, sys.stdout)


def _write(saved: storage.SavedDetector, arguments: Namespace, stream: IO[str]) -> None:
    names = list(class_names(saved).values())
    cells, writer = list(map(spreadsheet_safe, names)), csv.writer(stream, lineterminator="\n")
    if not arguments.json:
        writer.writerow(["decision", "score"])
    with scored_blocks(saved, arguments) as blocks:
        for _, scores in blocks:
            if arguments.json:
                rows = ({"decision": names[s > 0], "score": s} for s in scores.tolist())
                stream.writelines(json.dumps(row) + "\n" for row in rows)
            else:
                writer.writerows((cells[s > 0], f"{s:.10g}") for s in scores.tolist())
