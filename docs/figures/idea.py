"""Draws idea.png: python docs/figures/idea.py"""

from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np

from sinkhorn_detector import SinkhornDetector

COLOURS = ("#0173b2", "#d55e00")
random, labels = np.random.default_rng(4), np.repeat([0, 1], 7)
rows = random.normal(0, [0.45, 0.8], (14, 2)) + np.outer(labels, [2.1, 0])
detector = SinkhornDetector(0.06, 0.09, margin=0.12, features="linear", standardise=False).fit(
    rows, labels
)
xs, ys = np.meshgrid(np.linspace(-1.7, 3.8, 60), np.linspace(-2.2, 2.2, 60))
scores = detector.decision_function(np.column_stack([xs.ravel(), ys.ravel()])).reshape(xs.shape)

figure, axes = plt.subplots(1, 3, figsize=(10.5, 3.3), layout="constrained")
titles = ("1. Training rows", "2. Clouds, boundary and margin", "3. The worst case in each ball")
for k, colour in enumerate(COLOURS):
    own = rows[labels == k]
    axes[1].scatter(
        *(own.repeat(90, 0) + 0.06**0.5 * random.normal(size=(630, 2))).T, 4, colour, alpha=0.4
    )
    axes[2].scatter(*detector.worst_case(k).sample(630, 0).T, 4, colour, alpha=0.4)
    for ax in axes:
        ax.scatter(*own.T, 36, colour, edgecolor="black", zorder=3, label=f"H{k + 1}")
for ax, title in zip(axes, titles, strict=True):
    ax.set(title=title, xticks=[], yticks=[], xlim=(-1.7, 3.8), ylim=(-2.2, 2.2), aspect=1)
for ax in axes[1:]:
    ax.contour(xs, ys, scores, [0], colors="black")
axes[1].contour(xs, ys, scores, [-0.12, 0.12], colors="black", linestyles="dashed", linewidths=0.7)
axes[0].legend(frameon=False, loc="lower left")
figure.savefig(Path(__file__).with_suffix(".png"), dpi=120)
