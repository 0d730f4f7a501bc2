"""Finding a few sets of like images within a class, such as the patches of each patient.

These are looser than replicates. A class is clustered by average linkage, and the best silhouette
is compared with those of normal rows that have the same covariance.
"""

import numpy as np

from ..arrays import Array

# Fewer sets than this are more likely kinds of a defect than subjects.
LEAST_SETS = 4
MOST_SETS = 60
MAX_ROWS = 600
# The silhouette that sets need, and by how much it must beat that of the normal rows.
LEAST_SILHOUETTE = 0.3
LEAD = 0.08
NORMAL_SAMPLES = 10


def find_like_sets(rows: Array, labels: Array) -> Array | None:
    """Return the number of each row's set, or None if neither class comes in sets."""
    sets = np.arange(len(rows))
    random = np.random.default_rng(0)
    for k in (0, 1):
        members = np.flatnonzero(labels == k)
        if not 2 * LEAST_SETS <= len(members) <= MAX_ROWS:
            continue
        centred = rows[members] - rows[members].mean(axis=0)
        silhouette, clusters = _best_clusters(centred)
        if silhouette < LEAST_SILHOUETTE or np.sum(np.bincount(clusters) > 1) < LEAST_SETS:
            continue
        mixings = random.standard_normal((NORMAL_SAMPLES, len(members), len(members)))
        by_chance = max(_best_clusters(mixing @ centred)[0] for mixing in mixings)
        if silhouette > by_chance + LEAD:
            sets[members] = (k + 1) * len(rows) + clusters
    _, numbers = np.unique(sets, return_inverse=True)
    return numbers if numbers.max() + 1 < len(rows) else None


def _best_clusters(rows: Array) -> tuple[float, Array]:
    from scipy.cluster.hierarchy import fcluster, linkage
    from scipy.spatial.distance import pdist, squareform

    distances = pdist(rows)
    tree = linkage(distances, "average")
    square = squareform(distances)
    counts = range(LEAST_SETS, min(len(rows) // 2, MOST_SETS) + 1)
    candidates = [fcluster(tree, count, "maxclust") - 1 for count in counts]
    scores = [_silhouette(square, clusters) for clusters in candidates]
    return max(scores), candidates[int(np.argmax(scores))]


def _silhouette(distances: Array, clusters: Array) -> float:
    """Return Rousseeuw's mean silhouette, without the slow import of scikit-learn."""
    sizes = np.bincount(clusters)
    if len(sizes) < 2:
        return 0.0
    every_row = np.arange(len(clusters))
    totals = distances @ np.eye(len(sizes))[clusters]
    within = totals[every_row, clusters] / np.maximum(sizes[clusters] - 1, 1)
    totals[every_row, clusters] = np.inf
    between = (totals / sizes).min(axis=1)
    widths = (between - within) / (np.maximum(between, within) + 1e-300)
    return float(np.mean(np.where(sizes[clusters] > 1, widths, 0)))
