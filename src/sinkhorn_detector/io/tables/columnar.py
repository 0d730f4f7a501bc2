"""Formats that name and type their columns themselves: Parquet, NumPy and DataFrames."""

import zipfile
from collections.abc import Iterator
from contextlib import ExitStack
from itertools import chain
from pathlib import Path
from typing import Any

import numpy as np

from ...cell_values import TableError
from ...limits import MAX_CELLS
from ...reading import RawBlock
from ...text import listed
from .source import TableSource, block_rows, check_width


def parquet_source(path: Path, stack: ExitStack) -> TableSource:
    import pyarrow as pa
    import pyarrow.parquet as pq

    file = stack.enter_context(pq.ParquetFile(path, buffer_size=2**16, pre_buffer=False))
    names = file.schema_arrow.names
    check_width(len(names))

    def cells(column: Any) -> Any:
        # Beside a null, numpy would round long whole numbers to floats.
        is_exact = pa.types.is_integer(column.type) and not column.null_count
        if is_exact or pa.types.is_floating(column.type):
            return column.to_numpy(zero_copy_only=False)
        return column.to_pylist()

    def blocks() -> Iterator[RawBlock]:
        done = 0
        for batch in file.iter_batches(block_rows(len(names)), use_threads=False):
            yield range(done + 1, done + 1 + len(batch)), [cells(c) for c in batch.columns]
            done += len(batch)

    typed = [field.name for field in file.schema_arrow if "string" in str(field.type)]
    return TableSource(names, blocks(), file.metadata.num_rows, text_columns=typed)


def npz_source(path: Path, archive: zipfile.ZipFile) -> TableSource:
    if sum(member.file_size for member in archive.infolist()) > 8 * MAX_CELLS + 2**20:
        raise TableError(f"its arrays are over the limit of {MAX_CELLS:,} cells; use fewer rows")
    with np.load(path, allow_pickle=False) as arrays:
        return arrays_source(dict(arrays))


def arrays_source(arrays: dict[str, Any]) -> TableSource:
    """Read named arrays. A vector is one column, and a matrix ``x`` gives x1, x2 and so on."""
    lengths = {len(array) if array.ndim else 0 for array in arrays.values()}
    if len(lengths) != 1 or 0 in lengths:
        raise TableError(f"the arrays {listed(arrays)} must all have the same number of rows")
    (length,) = lengths
    check_width(sum(array.size // length for array in arrays.values()))
    names: list[str] = []
    for name, array in arrays.items():
        numbered = [f"{name}{i + 1}" for i in range(array.size // length)]
        names += array.dtype.names or ([name] if array.ndim == 1 else numbered)

    def columns(part: Any) -> list[Any]:
        if part.dtype.names:
            return [part[name] for name in part.dtype.names]
        return list(part.reshape(len(part), -1).T)

    def blocks() -> Iterator[RawBlock]:
        step = block_rows(len(names))
        for start in range(0, length, step):
            parts = [columns(array[start : start + step]) for array in arrays.values()]
            yield range(start + 1, min(start + step, length) + 1), list(chain(*parts))

    return TableSource(names, blocks(), length)


def frame_source(frame: Any) -> TableSource:
    """Return a pandas DataFrame as one block."""
    columns = [
        series.to_numpy()
        if series.to_numpy().dtype.kind == series.dtype.kind and series.dtype.kind in "fiu"
        else series.astype(object).where(series.notna(), None).tolist()
        for series in (frame.iloc[:, i] for i in range(frame.shape[1]))
    ]
    block = (range(1, len(frame) + 1), columns)
    return TableSource(
        [str(name) for name in frame.columns],
        iter([block]),
        len(frame),
        text_columns=[str(n) for n, t in frame.dtypes.items() if t.kind == "O"],
    )
