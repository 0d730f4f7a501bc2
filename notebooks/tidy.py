"""Reading a study's tidy tables, and the names that it gives its methods and data sets."""

import json
from pathlib import Path

import pandas as pd


class Names:
    """What a study calls its methods and comparisons."""

    def __init__(self, path):
        labels = json.loads(Path(path).read_text())
        # Each name's label, and the method that it stands for under some comparison.
        self.methods = labels["methods"]
        self._endings = labels["endings"]
        # What every table says of reused rows.
        self.notes = labels["notes"]
        self.swept_titles = labels.get("swept_titles", {})

    def label(self, name):
        # A reused Figure 1 may be of a solver that the study does not list.
        return self.methods[name][0] if name in self.methods else name

    def comparisons(self, table, output="all"):
        """Yield the ending of each comparison's output names, its title, and its rows."""
        for ending, title in self._endings[output].items():
            if len(rows := table[table["comparison"] == title]):
                yield ending, title[0].upper() + title[1:], rows


def read(path):
    """Read a tidy table, in which a data set may be called "1" or "NA"."""
    return pd.read_csv(
        path, dtype={"dataset": str, "method": str}, keep_default_na=False, na_values=[""]
    )


def read_titles(path):
    return json.loads(Path(path).read_text())


def largest_size(table):
    return table[table["train_size"] == table.groupby("dataset")["train_size"].transform("max")]


def with_sizes(titles, table):
    """Return the titles of this table's data sets, each with its largest training size."""
    sizes = table.groupby("dataset")["train_size"].max()
    return {x: f"{title}, {sizes[x]:,} rows" for x, title in titles.items() if x in sizes}
