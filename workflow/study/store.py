"""Files that pass between jobs."""

import json
import zipfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np

from sinkhorn_detector.arrays import Array


@contextmanager
def array_writer(path: str, compressed: bool = False) -> Iterator[Callable[[str, Array], None]]:
    """Write an npz one array at a time, so that no job holds all its trials at once."""
    method = zipfile.ZIP_DEFLATED if compressed else zipfile.ZIP_STORED
    with zipfile.ZipFile(path, "w", method, compresslevel=1) as archive:

        def write(name: str, values: Array) -> None:
            with archive.open(f"{name}.npy", "w", force_zip64=True) as member:
                np.save(member, values, allow_pickle=False)

        yield write


def write_json(path: str, content: Any, indent: int | None = None) -> None:
    Path(path).write_text(json.dumps(content, indent=indent, default=lambda value: value.tolist()))


def read_json(path: str | Path) -> Any:
    return json.loads(Path(path).read_text())


def write_csv(path: str, table: Any) -> None:
    """Write a DataFrame, or a list of dictionaries, as CSV."""
    import pandas as pd

    pd.DataFrame(table).to_csv(path, index=False, float_format="%.8g")


def read_csv(path: str | Path) -> Any:
    """Read a tidy table, in which a data set or a site may be called "1" or "NA"."""
    import pandas as pd

    names = dict.fromkeys(("dataset", "method", "site", "test_site", "status"), str)
    return pd.read_csv(path, dtype=names, keep_default_na=False, na_values=[""])
