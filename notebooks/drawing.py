"""The forms that figures share: panels, dots with intervals, legends and saving."""

import textwrap

import matplotlib.pyplot as plt
import numpy as np
import seaborn as sns
from matplotlib.text import Text

# The widths of a two-column article's column and page, in inches. Figures are drawn at this size.
COLUMN, PAGE = 3.4, 7.0
# The height that one row of dots takes, and that a panel's title and axis take beside those rows.
ROW, AROUND_ROWS = 0.19, 0.55
CHARACTERS_PER_INCH = 15
SIZES = {"font.size": 8, "axes.labelsize": 8, "axes.titlesize": 8, "legend.fontsize": 7.5}
SIZES |= {"xtick.labelsize": 7, "ytick.labelsize": 7.5}
# The theme is set here because every notebook that draws imports this module.
sns.set_theme(
    context="paper",
    style="ticks",
    rc={"axes.spines.top": False, "axes.spines.right": False, "pdf.fonttype": 42, **SIZES},
)


def text(words, inches=1.6, lines=2):
    """Return a user's words as they fit a width, and so that matplotlib sees no mathematics."""
    width = int(inches * CHARACTERS_PER_INCH)
    wrapped = textwrap.wrap(words, width, max_lines=lines, placeholder="…")
    return "\n".join(wrapped).replace("$", r"\$")


def panels(count, columns, height, width=PAGE, margin=0.5, **options):
    """Return a figure and its panels. ``margin`` is the height for a legend and a shared label."""
    columns = min(columns, max(count, 1))
    rows = max(-(-count // columns), 1)
    size = width, height * rows + margin
    figure, axes = plt.subplots(
        rows, columns, figsize=size, layout="constrained", squeeze=False, **options
    )
    for spare in axes.flat[max(count, 1) :]:
        spare.remove()
    return figure, list(axes.flat[: max(count, 1)])


def dot_panels(titles, labels, columns=4, series=1):
    """Return a figure with a panel for each title, and in each a row for each label."""
    labels = [text(label) for label in labels]
    lines = max((label.count("\n") + 1 for label in labels), default=1)
    height = AROUND_ROWS + ROW * max(len(labels), 2) * max(0.75 * lines, 0.55 * series, 1)
    width = PAGE if len(titles) > 1 else COLUMN
    figure, axes = panels(len(titles), columns, height, width, margin=0.7, sharey=True)
    for ax, title in zip(axes, titles, strict=False):
        ax.set_title(text(title, (width - 1.7) / min(columns, len(titles))))
        ax.locator_params(axis="x", nbins=3 if len(titles) > 2 else 5)
        ax.grid(axis="x", color="0.92")
        ax.tick_params(axis="y", length=0)
    axes[0].set_yticks(range(len(labels)), labels)
    axes[0].set_ylim(max(len(labels), 1) - 0.5, -0.5)
    return figure, axes


def dots(ax, values, intervals, rows, look, series=(0, 1)):
    """Draw dots with their intervals. ``series`` is this one's place among so many in each row."""
    place, count = series
    shift = 0.7 * (place - (count - 1) / 2) / count
    look = {"ms": 4, "elinewidth": 0.9} | look | {"linestyle": "none"}
    drawn = ax.errorbar(values, np.asarray(rows) + shift, xerr=intervals, **look)
    drawn[0].set(clip_on=False, in_layout=False)


def as_rates(ax):
    """Keep a wide interval from stretching an axis of rates past 0 or 1."""
    low, high = ax.get_xlim()
    ax.set_xlim(max(low, 0), min(high, 1))


def label_below(figure, words):
    figure.supxlabel(text(words, figure.get_figwidth() - 0.3, 3), size="medium")


def legend_above(figure, axes):
    entries = {
        label: handle
        for ax in axes
        for handle, label in zip(*ax.get_legend_handles_labels(), strict=True)
    }
    # As many columns as fit the figure's width. The figure grows by the rows that this takes.
    for columns in range(len(entries), 0, -1):
        look = {"loc": "outside upper center", "ncols": columns, "frameon": False}
        legend = figure.legend(entries.values(), entries, columnspacing=1.2, **look)
        extent = legend.get_window_extent()
        if columns == 1 or extent.width <= 0.97 * figure.bbox.width:
            figure.set_figheight(figure.get_figheight() + max(extent.height / figure.dpi - 0.2, 0))
            break
        legend.remove()


def escaping_texts(figure):
    """Return each text that is drawn, and does not lie wholly on the canvas."""
    figure.draw_without_rendering()
    hidden = set()
    for axis in (axis for ax in figure.axes for axis in (ax.xaxis, ax.yaxis)):
        low, high = sorted(axis.get_view_interval())
        ticks = [*axis.majorTicks, *axis.minorTicks]
        used = len(axis.get_majorticklocs()), len(axis.get_minorticklocs())
        drawn = [*axis.majorTicks[: used[0]], *axis.minorTicks[: used[1]]]
        for tick in ticks:
            if tick not in drawn or not low <= tick.get_loc() <= high or not axis.axes.axison:
                hidden |= {tick.label1, tick.label2}
    canvas = figure.bbox.padded(1)
    return [
        item.get_text()
        for item in figure.findobj(Text)
        if item.get_visible() and item.get_text() and item not in hidden
        if canvas.count_contains(item.get_window_extent().corners()) < 4
    ]


def save(figure, outputs, name=None):
    prefix = f"{name}_" if name else ""
    figure.savefig(outputs[f"{prefix}png"], dpi=170)
    figure.savefig(outputs[f"{prefix}pdf"], metadata={"CreationDate": None})
