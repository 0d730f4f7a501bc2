"""One look for all figures: colours, and saving."""

import json
from itertools import cycle
from pathlib import Path

import matplotlib.pyplot as plt
import pandas as pd
import seaborn as sns

NOTEBOOKS = Path(__file__).parent

sns.set_theme(
    context="paper",
    style="ticks",
    rc={"axes.spines.top": False, "axes.spines.right": False, "pdf.fonttype": 42},
)
COLOURS = sns.color_palette("colorblind")
HYPOTHESES = {1: COLOURS[0], 2: COLOURS[3]}
BLUE, ORANGE, GREEN, RED, PURPLE, BROWN, PINK, GREY, _, SKY = COLOURS
BLACK = (0.1, 0.1, 0.1)
OLIVE = (0.5, 0.5, 0.05)
NAVY = (0.15, 0.1, 0.55)
# Colour and marker. No two methods that a shipped study draws together share a colour.
LOOKS = {
    "exact": (NAVY, "s"),
    "cvar": (SKY, "D"),
    "cvar-tuned-radius-0": (BROWN, "<"),
    "cvar-robust-radius-0": (BROWN, "<"),
    "hinge": (OLIVE, "h"),
    "wdro": (GREEN, "^"),
    "mmd": (PURPLE, "v"),
    "nn": (ORANGE, "P"),
    "logistic": (GREY, "X"),
    "svm": (BLACK, "*"),
    "auto": (RED, "o"),
    "auto-radius-0": (BROWN, "<"),
    "auto-no-clouds": (PINK, ">"),
    "kernel-ridge": (OLIVE, "h"),
    "auto-drift": ((0.6, 0.05, 0.1), "s"),
    "auto-drift-radius-0": ((0.45, 0.3, 0.15), "D"),
    "extra-trees": (GREEN, "^"),
    "extra-trees-plain": (SKY, "v"),
    "forest": (BLUE, "s"),
    "boosting": (PURPLE, "P"),
    "extra-trees-noisy": ((0.0, 0.35, 0.25), "p"),
    "logistic-noisy": (NAVY, "d"),
    "auto-camera": (ORANGE, "s"),
    "auto-camera-radius-0": (BROWN, "D"),
    "ntk-pixels": (OLIVE, "h"),
    "logistic-camera": (BLUE, "d"),
    "nearest-mean": (SKY, "v"),
    "nearest-mean-camera": (GREEN, "^"),
}
# A user's methods take these in turn. No shipped method has one of these markers.
ADDED_COLOURS = [BLUE, PINK, (0.6, 0.05, 0.1), (0.0, 0.35, 0.25), (0.45, 0.3, 0.15)]
ADDED_MARKERS = [(6, 1, 0), (4, 1, 0), (3, 1, 0), "H", (8, 1, 0), "8", (4, 1, 45)]


class Looks:
    """What a study calls its methods and comparisons, and how each is drawn."""

    def __init__(self, path):
        labels = json.loads(Path(path).read_text())
        # Each name's label, and the method that it stands for under some comparison.
        self._methods = labels["methods"]
        self._endings = labels["endings"]
        self.sources = labels["sources"]
        # What every table says of reused rows.
        self.notes = labels["notes"]
        variants = dict.fromkeys(map(self.variant_of, self._methods))
        added = [name for name in variants if name not in LOOKS]
        self._looks = LOOKS | {
            name: (colour, marker)
            for name, colour, marker in zip(added, cycle(ADDED_COLOURS), cycle(ADDED_MARKERS))
        }

    def label(self, name):
        return self._methods[name][0]

    def variant_of(self, name):
        """Return the method that a name stands for, unless it has a look of its own."""
        return name if name in LOOKS else self._methods[name][1]

    def line(self, name):
        """Return keyword arguments for a line.

        A method looks the same however it is tuned, since a figure shows only one comparison.
        """
        colour, marker = self._looks[self.variant_of(name)]
        return {"label": plain(self.label(name)), "color": colour, "marker": marker}

    def comparisons(self, table):
        """Yield the ending of each comparison's output names, its title, and its rows."""
        for ending, title in self._endings.items():
            if len(rows := table[table["comparison"] == title]):
                yield ending, title[0].upper() + title[1:], rows


def dodged(positions, method, methods, step):
    """Move a method's points sideways by a share of a step, so that equal lines stay visible."""
    place = list(methods).index(method) - (len(methods) - 1) / 2
    return positions + place * step * 0.55 / max(len(methods), 4)


def read(path):
    """Read a tidy table, in which a data set may be called "1" or "NA"."""
    return pd.read_csv(path, dtype={"dataset": str}, keep_default_na=False, na_values=[""])


def read_titles(path):
    return json.loads(Path(path).read_text())


def plain(text):
    """Keep matplotlib from reading a user's title as mathematics."""
    return text.replace("$", r"\$")


def largest_size(table):
    return table[table["train_size"] == table.groupby("dataset")["train_size"].transform("max")]


def panels(count, columns, width, height, **options):
    columns = min(columns, count)
    rows = -(-count // columns)
    figure, axes = plt.subplots(
        rows,
        columns,
        figsize=(width * columns, height * rows),
        layout="constrained",
        squeeze=False,
        **options,
    )
    for spare in axes.flat[count:]:
        spare.remove()
    return figure, list(axes.flat[:count])


def legend_above(figure, axes, title=None):
    entries = {
        label: handle
        for ax in axes
        for handle, label in zip(*ax.get_legend_handles_labels(), strict=True)
    }
    # As many columns as fit the figure's width.
    for columns in range(len(entries), 0, -1):
        legend = figure.legend(
            entries.values(),
            entries,
            loc="outside upper center",
            ncols=columns,
            frameon=False,
            title=title,
        )
        if columns == 1 or legend.get_window_extent().width <= figure.bbox.width:
            break
        legend.remove()


def save(figure, outputs, name=None):
    prefix = f"{name}_" if name else ""
    figure.savefig(outputs[f"{prefix}png"], dpi=170)
    figure.savefig(outputs[f"{prefix}pdf"], metadata={"CreationDate": None})
