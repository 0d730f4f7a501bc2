"""One look for all figures: names, colours, and saving."""

import json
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
# Name, colour and marker.
METHODS = {
    "auto": ("SDRO auto", COLOURS[3], "o"),
    "auto-radius-0": ("SDRO, radius 0", COLOURS[5], "<"),
    "auto-no-clouds": ("SDRO, no clouds", COLOURS[6], ">"),
    "kernel-ridge": ("Kernel ridge, our features", COLOURS[8], "h"),
    "auto-drift": ("SDRO told the noise", COLOURS[3], "s"),
    "auto-drift-radius-0": ("SDRO told the noise, radius 0", COLOURS[5], "D"),
    "extra-trees": ("Extra trees", COLOURS[2], "^"),
    "extra-trees-plain": ("Extra trees, plain threshold", COLOURS[9], "v"),
    "forest": ("Random forest", COLOURS[0], "s"),
    "boosting": ("Gradient boosting", COLOURS[4], "P"),
    "extra-trees-noisy": ("Extra trees on noisy copies", COLOURS[2], "p"),
    "logistic-noisy": ("Logistic on noisy copies", COLOURS[7], "d"),
    "auto-camera": ("SDRO, camera", COLOURS[1], "s"),
    "auto-camera-radius-0": ("SDRO, camera, radius 0", COLOURS[5], "D"),
    "ntk-pixels": ("SDRO, NTK on pixels", COLOURS[8], "h"),
    "logistic-camera": ("Logistic on changed copies", COLOURS[0], "d"),
    "nearest-mean": ("Nearest mean", COLOURS[9], "v"),
    "nearest-mean-camera": ("Nearest mean of changed copies", COLOURS[2], "^"),
    "exact": ("SDRO exact", COLOURS[0], "s"),
    "cvar": ("SDRO CVaR", COLOURS[9], "D"),
    "wdro": ("WDRO", COLOURS[2], "^"),
    "mmd": ("MMD", COLOURS[4], "v"),
    "nn": ("NN", COLOURS[1], "P"),
    "logistic": ("Logistic", COLOURS[7], "X"),
    "svm": ("RBF SVM", (0.1, 0.1, 0.1), "*"),
}


def method_style(method):
    """Keyword arguments for a line. Other methods get a look from their name."""
    pick = sum(method.encode())
    label, colour, marker = METHODS.get(
        method, (method, COLOURS[(5, 6, 8)[pick % 3]], "<>hp"[pick % 4])
    )
    return {"label": label, "color": colour, "marker": marker}


def method_name(method):
    return method_style(method)["label"]


def read(path):
    """A tidy table, in which a data set may be called "1" or "NA"."""
    return pd.read_csv(path, dtype={"dataset": str}, keep_default_na=False, na_values=[""])


def read_titles(path):
    return json.loads(Path(path).read_text())


def plain(text):
    """Keeps matplotlib from reading a user's title as mathematics."""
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


def legend_above(figure, axes):
    entries = {
        label: handle
        for ax in axes
        for handle, label in zip(*ax.get_legend_handles_labels(), strict=True)
    }
    # As many columns as fit the figure's width.
    for columns in range(len(entries), 0, -1):
        legend = figure.legend(
            entries.values(), entries, loc="outside upper center", ncols=columns, frameon=False
        )
        if columns == 1 or legend.get_window_extent().width <= figure.bbox.width:
            break
        legend.remove()


def save(figure, outputs, name=None):
    prefix = f"{name}_" if name else ""
    figure.savefig(outputs[f"{prefix}png"], dpi=170)
    figure.savefig(outputs[f"{prefix}pdf"], metadata={"CreationDate": None})
