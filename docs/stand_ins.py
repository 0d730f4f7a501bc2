"""Measures what synthetic landmarks cost, for results.md: python docs/stand_ins.py"""

import sys
from dataclasses import replace
from pathlib import Path

import numpy as np
import yaml
from sklearn.datasets import make_moons
from tabulate import tabulate

from sinkhorn_detector.findings import silence
from sinkhorn_detector.fitting.training import train
from sinkhorn_detector.samples.sample import Sample
from sinkhorn_detector.scoring import max_class_error
from sinkhorn_detector.settings import DEFAULTS

ROOT = Path(__file__).parents[1]
sys.path.append(str(ROOT / "workflow"))
# The trials at each number of training rows a class, and the most and the fewest test rows of one.
TRIALS = {10: 20, 25: 20, 200: 3}
TEST_ROWS = 300
LEAST_TEST_ROWS = 25


def real_tables():
    from study.data.table import pool

    config = yaml.safe_load((ROOT / "config/real.yaml").read_text())
    kept = ROOT / "results/downloads/kept"
    for spec in map(config["data"].get, config["datasets"]):
        files = [str(next(kept.glob(f"{file['sha256'][:16]}-*"))) for file in spec["files"]]
        classes = list(map(str, spec.get("classes", ()))) or None
        table = pool(spec | {"classes": classes}, files)
        yield table.rows, table.labels


def harder_hdgm():
    random = np.random.default_rng(0)
    labels = np.arange(20_000) % 2
    means = 0.4 * np.array([[1] * 100, [1] * 50 + [-1] * 50])
    return means[labels] * random.choice([-1, 1], (20_000, 1)) + random.normal(
        size=(20_000, 100)
    ), labels


@silence()
def errors(rows, labels, count, trial):
    """Return the maximum test error with rows as landmarks, and then with stand-ins."""
    random = np.random.default_rng([count, trial])
    classes = [random.permutation(np.flatnonzero(labels == k)) for k in (0, 1)]
    training = np.concatenate([x[:count] for x in classes])
    test = np.concatenate([x[count : count + TEST_ROWS] for x in classes])
    sample = Sample.independent(rows[training], labels[training])
    for hides_rows in (False, True):
        model = train(
            DEFAULTS,
            trial,
            sample,
            np.arange(rows.shape[1]),
            amend=lambda plan, x=hides_rows: replace(plan, hides_rows=x),
        )
        yield max_class_error(labels[test], model.decision(rows[test]) > 0)


def line(name, tables, count, trials):
    tables = [x for x in tables if np.bincount(x[1]).min() >= count + LEAST_TEST_ROWS]
    found = np.array([list(errors(*x, count, trial)) for x in tables for trial in range(trials)])
    rise = np.diff(found)
    interval = 1.96 * rise.std(ddof=1) / np.sqrt(len(rise))
    before, after = found.mean(axis=0)
    means = f"{before:.3f}", f"{after:.3f}"
    return name.format(len(tables)), count, *means, f"{rise.mean():+.3f} ± {interval:.3f}"


if __name__ == "__main__":
    real = list(real_tables())
    lines = [
        ("Data", "Rows a class", "Rows as landmarks", "Synthetic", "Rise, with its 95% interval"),
        *(line("{} real tables", real, count, trials) for count, trials in TRIALS.items()),
        line("Moons", [make_moons(20_000, noise=0.25, random_state=0)], 25, 50),
        line("Harder HDGM", [harder_hdgm()], 25, 50),
    ]
    table = tabulate(lines, "firstrow", "github", stralign=None, disable_numparse=True)
    (ROOT / "results/reference/one_off/table_stand_ins.md").write_text(table + "\n", "utf-8")
