"""The formats of statistics and machine-learning programs, through the libraries that read them."""

import re
from pathlib import Path
from typing import Any

import numpy as np

from ...cell_values import TableError
from ...limits import MAX_CELLS, MAX_COLUMNS
from ...reading import Options
from ...text import key
from .columnar import arrays_source, frame_source
from .source import TableSource, check_width
from .text import open_text

ARFF = re.compile(rb"(\s|%[^\n]*\n)*@relation\s", re.IGNORECASE)
# Old files start with their version, byte order and a 1.
STATA = re.compile(rb"<stata_dta>|[\x68-\x73][\x01\x02]\x01")
# The first rows may be all zeros, and so hold nothing but their label.
SVMLIGHT = re.compile(
    rb"(#[^\n]*\n|[-+]?[\d.]*[ \t\r]*\n)*[-+]?[\d.]+([ \t]+qid:\d+)?"
    rb"([ \t]+\d+:[-+]?[\d.]+(e[-+]?\d+)?)+(\s|$)",
    re.IGNORECASE,
)
# What Weka reads and liac-arff does not, with what to write for it: tabs, dates, a range after a
# type, and a comma at the end of a row.
_ARFF_REWRITES = (
    (r"^\s*@relation\s.*", "@relation table"),
    (r"^\s*@attribute\s+('[^']*'|\"[^\"]*\"|\S+)\s+", r"@attribute \1 "),
    (r"^(@attribute ('[^']*'|\"[^\"]*\"|\S+) )date\b.*", r"\1string"),
    (r"^(@attribute .* (numeric|real|integer))\s+[\[(].*", r"\1"),
    (r"(?<=[^,\s])\t+(?=[^,\s])", ","),
    (r",$", ""),
)


def arff_source(path: Path) -> TableSource:
    import arff

    with open_text(path) as stream:
        text = "\n".join(line.rstrip() for line in stream)
    _check_cells(text.count("\n") * text.lower().count("@attribute"))
    for pattern, replacement in _ARFF_REWRITES:
        text = re.sub(pattern, replacement, text, flags=re.IGNORECASE | re.MULTILINE)
    try:
        table = arff.loads(text)
    except (arff.ArffException, ValueError, IndexError) as fault:
        raise TableError(f"this ARFF is not read ({fault}); save it as CSV") from None
    cells = np.array(table["data"], object).reshape(-1, len(table["attributes"]))
    return arrays_source({name: cells[:, i] for i, (name, _) in enumerate(table["attributes"])})


def matlab_source(path: Path, options: Options) -> TableSource:
    from scipy.io import loadmat, whosmat
    from scipy.sparse import issparse

    try:
        _check_cells(sum(int(np.prod(shape)) for _, shape, _ in whosmat(path)))
        variables = {name: x for name, x in loadmat(path).items() if not name.startswith("__")}
    except NotImplementedError:
        raise TableError("MATLAB 7.3 files are not read; save it with -v7, or as CSV") from None
    arrays = {}
    expected = set(map(key, options.expected))
    for name, value in variables.items():
        array = value.toarray() if issparse(value) else value
        if array.dtype == object:
            array = np.frompyfunc(lambda x: x.item() if x.size == 1 else None, 1, 1)(array)
        # MATLAB has no vectors, so only the detector can tell one sample from one column.
        is_row = key(f"{name}1") in expected or array.shape == (1, options.width)
        arrays[name] = array.ravel() if 1 in array.shape and not is_row else array
    if max(map(len, arrays.values()), default=0) > 1:
        # A scalar or a title beside the samples is no column.
        arrays = {name: array for name, array in arrays.items() if array.size > 1}
    return arrays_source(arrays)


def stata_source(path: Path, options: Options) -> TableSource:
    """Read a Stata file.

    A column's value labels are used if most of its values have one. So a scale that is labelled
    only at its ends stays numeric. Later files are read as the training file was.
    """
    from pandas.io.stata import StataReader

    with StataReader(path, convert_categoricals=False) as reader:
        frame = reader.read()
        tables = reader.value_labels()
        # pandas has no public way from a column to its labels, and refuses labels that repeat.
        table_names = reader._lbllist  # noqa: SLF001
    check_width(frame.shape[1])
    for name, table_name in zip(frame.columns, table_names, strict=True):
        labels: dict[Any, str] = tables.get(table_name, {})
        values = frame[name].dropna().unique()
        is_labelled = 2 * sum(value in labels for value in values) > len(values)
        if labels and options.is_category.get(key(name), is_labelled):
            frame[name] = (
                frame[name]
                .astype(object)
                .map(lambda x, value_labels=labels: value_labels.get(x, x))
            )
    return frame_source(frame)


def svmlight_source(path: Path, options: Options) -> TableSource:
    """Read an svmlight file.

    The label is the column y, and the others are x1, x2 and so on. Zeros are not written, so only
    the training file can tell where the indices start and end.
    """
    from sklearn.datasets import load_svmlight_file

    try:
        rows, labels = load_svmlight_file(str(path), zero_based=True)
    except OverflowError:
        raise TableError(f"an index is over the limit of {MAX_COLUMNS:,} columns") from None
    first = options.first_index
    first = int(0 not in rows.indices) if first is None else first
    known = [int(name[1:]) for name in options.expected if re.fullmatch(r"x\d+", name)]
    width = max(rows.shape[1] - first, options.width or 0, *known)
    check_width(width)
    _check_cells(rows.shape[0] * width)
    rows.resize(rows.shape[0], width + first)
    source = arrays_source({"x": rows.toarray()[:, first:], "y": labels})
    source.first_index = first
    return source


def _check_cells(cells: int) -> None:
    if cells > MAX_CELLS:
        raise TableError(f"its arrays are over the limit of {MAX_CELLS:,} cells; use fewer rows")
