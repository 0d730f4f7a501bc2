"""The report's figures."""

import base64
import io
from collections.abc import Sequence

import numpy as np
from matplotlib import rc_context
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties, findfont, get_font
from sklearn.metrics import roc_auc_score, roc_curve

from ...assessment.rates import Scored
from ...core.projection import plane
from ...fitting.level import threshold_of
from ...fitting.model import Model, Stream
from ...fitting.settings import Level
from ...guarantees.certificate import risk_curve
from ...guarantees.levels import NullScores
from ...guarantees.worst_case import WorstCaseDistribution
from ...samples.sample import by_class, has_both

COLOURS = ("#0173b2", "#d55e00")
SAMPLES = 600
MAX_DOTS = 500
# In all, for each class: enough for a picture of the worst case.
WORST_CASE_DRAWS = 10_000
# Fixed margins, as finding them would draw each figure twice.
STYLE = {
    "axes.spines.top": False,
    "axes.spines.right": False,
    "figure.subplot.left": 0.09,
    "figure.subplot.right": 0.98,
    "figure.subplot.bottom": 0.17,
    "figure.subplot.top": 0.9,
    "legend.frameon": False,
    "text.parse_math": False,
}


@rc_context(STYLE)
def certificate_figures(
    model: Model, classes: Sequence[str], confidence: float, with_rows: bool
) -> dict[str, str]:
    """The figure of the worst cases has a mark for each training row."""
    names = _legend_names(classes)
    figures = {"curve": _embedded(_curve(model, confidence, names))}
    return figures | ({"worst": _embedded(_worst_cases(model, names))} if with_rows else {})


def _legend_names(classes: Sequence[str]) -> list[str]:
    return [name if _is_drawable(name) else f"H{k + 1}" for k, name in enumerate(classes)]


def _flat(scored: Scored) -> Scored:
    """Return each row once for each repeat of the cross-validation that scored it."""
    rows, repeats = np.nonzero(~np.isnan(scored.scores))
    return Scored(scored.scores[rows, repeats], scored.labels[rows], scored.subjects[rows])


def _is_drawable(name: str) -> bool:
    """Return whether a legend can show this name.

    The font lacks some scripts, and legends pass over names that start with an underscore.
    """
    font = get_font(findfont(FontProperties()))
    return len(name) <= 30 and name[:1] != "_" and all(font.get_char_index(ord(x)) for x in name)


def _embedded(figure: Figure) -> str:
    image = io.BytesIO()
    figure.savefig(image, format="png", dpi=130, pil_kwargs={"compress_level": 3})
    return "data:image/png;base64," + base64.b64encode(image.getvalue()).decode()


@rc_context(STYLE)
def score_figure(scored: Scored, classes: Sequence[str], thresholds: tuple[float, float]) -> str:
    """Draw the histograms and the ROC curve. Every figure is returned as a data URL."""
    names = _legend_names(classes)
    repeats = scored.scores.shape[1]
    scores, labels, *_ = _flat(scored)
    figure = Figure((7.5, 3))
    ax, roc = figure.subplots(1, 2, width_ratios=(3, 2), gridspec_kw={"wspace": 0.28})
    edges = np.linspace(-1, 1, 31) * (np.abs(scores).max(initial=0) * 1.01 or 1)
    for k, colour in enumerate(COLOURS):
        counts = np.histogram(scores[labels == k], edges)[0] / repeats
        ax.stairs(counts, edges, fill=True, color=colour, alpha=0.6, label=names[k])
    low, high = thresholds
    if low < high:
        ax.axvspan(low, high, color="0.5", alpha=0.2, lw=0, label="undecided")
    for threshold in {low, high}:
        ax.axvline(threshold, color="0.1", lw=1)
    ax.set(xlabel="Score", ylabel="Rows")
    ax.yaxis.get_major_locator().set_params(integer=True)
    ax.legend(loc="lower center", bbox_to_anchor=(0.5, 1), ncols=3, frameon=False)
    if not has_both(labels):
        roc.set_axis_off()
        roc.text(0.5, 0.5, "An ROC curve needs\nrows of both classes.", ha="center", va="center")
        return _embedded(figure)
    false_alarms, found, _ = roc_curve(labels, scores)
    roc.plot(false_alarms, found, color="0.2", clip_on=False)
    roc.plot([0, 1], [0, 1], color="0.8", lw=1)
    null, other = (np.mean(scores[labels == k, None] > thresholds, axis=0) for k in (0, 1))
    roc.plot(null, other, "o", color=COLOURS[1], label="Threshold", clip_on=False)
    roc.set(
        xlabel=f"{names[0]}: wrong",
        ylabel=f"{names[1]}: right",
        xlim=(0, 1),
        ylim=(0, 1),
    )
    roc.set_title(f"ROC curve, AUC {roc_auc_score(labels, scores):.3f}", fontsize="medium")
    roc.legend(loc="lower right")
    return _embedded(figure)


@rc_context(STYLE)
def undecided_figure(scored: Scored, class_names: Sequence[str]) -> str:
    """Draw the share of each class that is left undecided if both errors are kept at a level."""
    names = _legend_names(class_names)
    scores, labels, subjects, _ = _flat(scored)
    classes = by_class(scores, labels)
    references = [
        NullScores.of([((1 - 2 * k) * classes[k], subjects[labels == k])]) for k in (0, 1)
    ]
    lowest = min(max(1 / (min(x.count for x in references) + 1), 0.005), 0.4)
    levels = np.linspace(lowest, 0.5, 100)
    high, low = (
        np.array([threshold_of(Level(k, level, None), references[k]) for level in levels])
        for k in (0, 1)
    )
    figure = Figure((7.5, 2.8))
    ax = figure.subplots()
    for k, colour in enumerate(COLOURS):
        is_between = (classes[k][:, None] > low) & (classes[k][:, None] <= high)
        ax.plot(levels, is_between.mean(axis=0), color=colour, label=names[k], clip_on=False)
    ax.set(xlabel="Level of both errors", ylabel="Share undecided", xlim=(0, 0.5), ylim=(0, 1))
    ax.legend()
    return _embedded(figure)


def _curve(model: Model, confidence: float, names: list[str]) -> Figure:
    curve = risk_curve(model.detector, None, confidence, None, model.random(Stream.CERTIFICATE))
    figure = Figure((7.5, 2.8))
    ax = figure.subplots()
    for k, bounds in enumerate((curve.type1, curve.type2)):
        ax.plot(curve.radius, bounds, color=COLOURS[k], label=f"copies of {names[k]}")
        ax.axvline(model.detector.radius[k], color=COLOURS[k], ls=":", lw=1)
    ax.set(xscale="log", xlabel="Radius", ylabel="Misjudged training copies", ylim=(0, 1.02))
    # Plain labels: typesetting powers of ten takes longer than the rest of the figure.
    ax.xaxis.set_major_formatter("{x:g}")
    ax.minorticks_off()
    ax.legend()
    return figure


def _worst_cases(model: Model, names: list[str]) -> Figure:
    figure = Figure((7.5, 3.4))
    detector = model.detector
    axes = figure.subplots(1, 2, sharex=True, sharey=True)
    project = plane(detector)
    for k, (ax, colour) in enumerate(zip(axes, COLOURS, strict=True)):
        rows = detector.samples[k] * detector.units
        draws = max(WORST_CASE_DRAWS // len(rows), 2)
        worst = WorstCaseDistribution(detector, k, draws, model.random(Stream.WORST_CASE))
        ax.scatter(*project(worst.sample(SAMPLES, k)).T, s=9, color=colour, alpha=0.25, lw=0)
        ax.scatter(*project(rows[:MAX_DOTS]).T, s=14, color="white", ec="0.1", lw=0.8)
        ax.axvline(0, color="0.1", lw=1)
        ax.set(xlabel="Score", title=f"Copies of {names[k]}")
    axes[0].set_ylabel("Main other direction")
    return figure
