"""How many fresh rows, and how many moved ones, are flagged as novel on real tables.

The peers' scores become p-values as ours do, by their rank among cross-validated scores.
"""

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
from sklearn.ensemble import IsolationForest
from sklearn.neighbors import LocalOutlierFactor
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler

from sinkhorn_detector import SinkhornDetector
from sinkhorn_detector.fitting.filling import fill_values, filled
from sinkhorn_detector.fitting.folds import splits
from sinkhorn_detector.guarantees.levels import NullScores

from ..sampling.trials import Row
from .rows import Rows

LEVEL = 0.05
# Each cell of a moved row goes up or down by this many standard deviations of its training column.
MOVE = 3.0
MOST_ROWS = 400
PEERS: dict[str, Callable[[], Any]] = {
    "Isolation forest": lambda: IsolationForest(random_state=0),
    "Local outlier factor": lambda: make_pipeline(
        StandardScaler(), LocalOutlierFactor(novelty=True)
    ),
}


def novelty_rows(
    detector: SinkhornDetector, train: Rows, test: Rows, random: np.random.Generator
) -> Iterator[Row]:
    fill = fill_values(train.rows)
    seen = filled(train.rows, fill)
    fresh = random.permutation(test.rows)[:MOST_ROWS]
    moved = fresh + MOVE * seen.std(axis=0) * random.choice([-1, 1], fresh.shape)
    both = np.vstack([fresh, moved])
    p_values = {"Ours": detector.novelty_p_value(both)}
    folds = splits(train.labels, random)
    for name, make in PEERS.items():
        held_out = np.concatenate([-make().fit(seen[a]).score_samples(seen[b]) for a, b in folds])
        reference = NullScores.of([(held_out, np.arange(len(held_out)))])
        p_values[name] = reference.p_values(-make().fit(seen).score_samples(filled(both, fill)))
    for name, values in p_values.items():
        fresh_share, moved_share = (values <= LEVEL).reshape(2, -1).mean(axis=1)
        yield {"part": "novelty", "method": name, "fresh": fresh_share, "moved": moved_share}
