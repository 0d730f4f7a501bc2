"""The one-page report of `fit --report`."""

import base64
import io
from collections.abc import Sequence
from importlib.resources import files
from pathlib import Path

import jinja2
import numpy as np
import seaborn as sns
from matplotlib.figure import Figure

from ..arrays import Array
from ..core.projection import plane
from ..fitting.model import Model, Stream
from ..guarantees.certificate import risk_curve
from ..guarantees.worst_case import WorstCaseDistribution
from ..io.tables.filling import fill_values, filled
from ..io.tables.labelled import Labelled
from .common import Result, mistakes, percent, settings_text

COLOURS = ("#0173b2", "#d55e00")
SAMPLES, MAX_DOTS = 1000, 500


def page(paths: Sequence[str], model: Model, data: Labelled, scores: Array, result: Result) -> str:
    rows = filled(data.rows, fill_values(data.rows))
    held_out = not np.isnan(scores).all()
    with sns.axes_style("ticks"):
        pictures = {
            "scores": _scores(scores if held_out else model.detector.decision(rows), data.labels),
            "curve": _curve(model, result["certificate"]["confidence"]),
            "worst": _worst_cases(model, data, rows),
        }
    environment = jinja2.Environment(autoescape=True, undefined=jinja2.StrictUndefined)
    template = files(__package__).joinpath("report.html").read_text(encoding="utf-8")
    return environment.from_string(template).render(
        result,
        title=" and ".join(Path(path).name for path in paths),
        pictures={name: _embedded(figure) for name, figure in pictures.items()},
        mistakes=mistakes(result),
        confidence=percent(result["certificate"]["confidence"]),
        settings_text=settings_text(result["settings"]),
        is_held_out=held_out,
    )


def _embedded(figure: Figure) -> str:
    sns.despine(figure)
    image = io.BytesIO()
    figure.savefig(image, format="png", dpi=150)
    return "data:image/png;base64," + base64.b64encode(image.getvalue()).decode()


# Class names stay out of the pictures: the page can show any script, and a font cannot.
def _scores(scores: Array, labels: Array) -> Figure:
    figure = Figure((7.5, 2.6), layout="constrained")
    ax, known = figure.subplots(), ~np.isnan(scores)
    edges = np.linspace(-1, 1, 31) * (np.abs(scores[known]).max() * 1.01 or 1)
    for k, colour in enumerate(COLOURS):
        ax.hist(scores[known & (labels == k)], edges, color=colour, alpha=0.6, label=f"H{k + 1}")
    ax.axvline(0, color="0.1", lw=1)
    ax.set(xlabel="Score", ylabel="Rows")
    ax.yaxis.get_major_locator().set_params(integer=True)
    ax.legend(frameon=False)
    return figure


def _curve(model: Model, confidence: float) -> Figure:
    curve, figure = (
        risk_curve(model.detector, None, confidence, None, model.random(Stream.CERTIFICATE)),
        Figure((7.5, 2.8), layout="constrained"),
    )
    ax = figure.subplots()
    for k, bounds in enumerate((curve.type1, curve.type2)):
        ax.plot(curve.radius, bounds, color=COLOURS[k], label=f"Type {'I' * (k + 1)}")
        ax.axvline(model.detector.radius[k], color=COLOURS[k], ls=":", lw=1)
    ax.set(xscale="log", xlabel="Radius", ylabel="Bound on the error", ylim=(0, 1.02))
    ax.legend(frameon=False)
    return figure


def _worst_cases(model: Model, data: Labelled, rows: Array) -> Figure:
    figure = Figure((7.5, 3.4), layout="constrained")
    axes, project = figure.subplots(1, 2, sharex=True, sharey=True), plane(model.detector)
    for k, (ax, colour) in enumerate(zip(axes, COLOURS, strict=True)):
        worst = WorstCaseDistribution(model.detector, k, None, model.random(Stream.WORST_CASE))
        cloud, own = project(worst.sample(SAMPLES, k)), project(rows[data.labels == k][:MAX_DOTS])
        ax.scatter(*cloud.T, s=9, color=colour, alpha=0.25, lw=0)
        ax.scatter(*own.T, s=14, color="white", ec="0.1", lw=0.8)
        ax.axvline(0, color="0.1", lw=1)
        ax.set(xlabel="Score", title=f"H{k + 1}: error about {worst.error:.2f}")
    axes[0].set_ylabel("Main other direction")
    return figure
