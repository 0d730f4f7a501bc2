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
BLUE, ORANGE, GREEN, RED, PURPLE, BROWN, PINK, GREY, _, SKY = COLOURS
BLACK = (0.1, 0.1, 0.1)
OLIVE = (0.5, 0.5, 0.05)
NAVY = (0.15, 0.1, 0.55)
# Name, colour and marker. No two methods that a shipped study draws together share a colour.
METHODS = {
    "exact": ("SDRO exact", NAVY, "s"),
    "cvar": ("SDRO CVaR", SKY, "D"),
    "cvar-tuned-radius-0": ("SDRO CVaR, radius 0", BROWN, "<"),
    "hinge": ("SDRO hinge", OLIVE, "h"),
    "wdro": ("WDRO", GREEN, "^"),
    "mmd": ("MMD", PURPLE, "v"),
    "nn": ("NN", ORANGE, "P"),
    "logistic": ("Logistic", GREY, "X"),
    "svm": ("RBF SVM", BLACK, "*"),
    "auto": ("Our defaults", RED, "o"),
    "auto-radius-0": ("Ours, radius 0", BROWN, "<"),
    "auto-no-clouds": ("Ours, no clouds", PINK, ">"),
    "kernel-ridge": ("Kernel ridge, our features", OLIVE, "h"),
    "auto-drift": ("Ours, told the noise", (0.6, 0.05, 0.1), "s"),
    "auto-drift-radius-0": ("Ours, told the noise, radius 0", (0.45, 0.3, 0.15), "D"),
    "extra-trees": ("Extra trees", GREEN, "^"),
    "extra-trees-plain": ("Extra trees, plain threshold", SKY, "v"),
    "forest": ("Random forest", BLUE, "s"),
    "boosting": ("Gradient boosting", PURPLE, "P"),
    "extra-trees-noisy": ("Extra trees on noisy copies", (0.0, 0.35, 0.25), "p"),
    "logistic-noisy": ("Logistic on noisy copies", NAVY, "d"),
    "auto-camera": ("Ours, camera", ORANGE, "s"),
    "auto-camera-radius-0": ("Ours, camera, radius 0", BROWN, "D"),
    "ntk-pixels": ("Ours, NTK on pixels", OLIVE, "h"),
    "logistic-camera": ("Logistic on changed copies", BLUE, "d"),
    "nearest-mean": ("Nearest mean", SKY, "v"),
    "nearest-mean-camera": ("Nearest mean of changed copies", GREEN, "^"),
}


def method_style(method):
    """Return keyword arguments for a line.

    A method looks the same however it is tuned, since a figure shows only one comparison. One that
    is not listed gets a look from its name.
    """
    pick = sum(method.encode())
    unlisted = method, (BLUE, PINK, BROWN)[pick % 3], "<>hp"[pick % 4]
    label, colour, marker = METHODS.get(method) or METHODS.get(
        method.removesuffix("-tuned"), unlisted
    )
    return {"label": label, "color": colour, "marker": marker}


def comparisons(table):
    """Yield the ending of each comparison's output names, its title, and its rows."""
    for ending, (name, rows) in zip(("", "_tuned"), table.groupby("comparison"), strict=False):
        yield ending, name.capitalize(), rows


def dodged(positions, method, methods, step):
    """Move a method's points sideways by a share of a step, so that equal lines stay visible."""
    place = list(methods).index(method) - (len(methods) - 1) / 2
    return positions + place * step * 0.55 / max(len(methods), 4)


def method_name(method):
    return method_style(method)["label"]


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
