"""Checks that two runs gave the same tables, apart from times."""

import sys
from pathlib import Path

import pandas as pd


def assert_same_tables(first, second):
    names = [
        sorted(p.relative_to(folder) for p in folder.rglob("*.csv")) for folder in (first, second)
    ]
    assert names[0] == names[1]
    assert Path("errors.csv") in names[0]
    for name in names[0]:
        tables = [pd.read_csv(folder / name, dtype=str) for folder in (first, second)]
        untimed = [table.loc[:, ~table.columns.str.endswith("seconds")] for table in tables]
        pd.testing.assert_frame_equal(*untimed, obj=str(name))


if __name__ == "__main__":
    assert_same_tables(*map(Path, sys.argv[1:]))
