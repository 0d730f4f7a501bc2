"""The formats of statistics and machine-learning programs, through the libraries that read them."""

import re
from pathlib import Path

import numpy as np

from ...limits import MAX_CELLS
from .cells import TableError
from .columnar import arrays_source, frame_source
from .source import Source, check_width

ARFF = re.compile(rb"(\s|%[^\n]*\n)*@relation\s", re.IGNORECASE)
# Old files start with their version, byte order and a 1.
STATA = re.compile(rb"<stata_dta>|[\x68-\x73][\x01\x02]\x01")
SVMLIGHT = re.compile(rb"(#[^\n]*\n)*[-+]?[\d.]+( +\d+:[-+]?[\d.]+(e[-+]?\d+)?)+\s", re.IGNORECASE)


def arff_source(path: Path) -> Source:
    from scipy.io import arff

    try:
        with path.open(encoding="utf-8-sig", errors="replace") as stream:
            records, attributes = arff.loadarff(stream)
    except (NotImplementedError, arff.ArffError, IndexError, StopIteration, UnicodeError) as error:
        raise TableError(f"this ARFF is not read ({error}); save it as CSV") from None
    return arrays_source({name.strip("'\""): records[name] for name in attributes.names()})


def matlab_source(path: Path) -> Source:
    from scipy.io import loadmat, whosmat
    from scipy.sparse import issparse

    try:
        _check_cells(sum(int(np.prod(shape)) for _, shape, _ in whosmat(path)))
        variables = {name: x for name, x in loadmat(path).items() if not name.startswith("__")}
    except NotImplementedError:
        raise TableError("MATLAB 7.3 files are not read; save it with -v7, or as CSV") from None
    arrays = {name: x.toarray() if issparse(x) else x for name, x in variables.items()}
    return arrays_source({k: x.ravel() if 1 in x.shape else x for k, x in arrays.items()})


def stata_source(path: Path) -> Source:
    import pandas as pd

    try:
        frame = pd.read_stata(path)
    except ValueError:
        # pandas refuses value labels that repeat.
        frame = pd.read_stata(path, convert_categoricals=False)
    check_width(frame.shape[1])
    return frame_source(frame)


def svmlight_source(path: Path) -> Source:
    """The label is the column y, and the others are x1, x2 and so on."""
    from sklearn.datasets import load_svmlight_file

    rows, labels = load_svmlight_file(str(path))
    check_width(rows.shape[1])
    _check_cells(rows.shape[0] * rows.shape[1])
    return arrays_source({"x": rows.toarray(), "y": labels})


def _check_cells(cells: int) -> None:
    if cells > MAX_CELLS:
        raise TableError(f"its arrays are over the limit of {MAX_CELLS:,} cells; use fewer rows")
