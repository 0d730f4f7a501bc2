"""Measures the table of waiting times in speed.md: python docs/waiting.py"""

import os
import resource
import statistics
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
import pandas as pd
from PIL import Image
from tabulate import tabulate

ROOT = Path(__file__).parents[1]
sys.path.append(str(ROOT / "workflow"))
PUMPS = f"fit {ROOT / 'examples/pumps.csv'} --label state -o pumps.skd"
# What is timed, its command, and the number of runs.
COMMANDS = [
    ("`fit` on `examples/pumps.csv`", PUMPS, 3),
    ("the same with `--report`", f"{PUMPS} --report pumps.html", 3),
    ("`fit` on 50,000 rows of 20 normal columns", "fit 50000.csv --label y -o large.skd", 1),
    ("`predict` on 1,000 such rows", "predict large.skd 1000.csv", 1),
    ("the same with `--explain`", "predict large.skd 1000.csv --explain", 1),
    ("`fit` on 50 images that are not yet in the cache", "fit 0 1 -o images.skd", 1),
]


def write_data(folder):
    random = np.random.default_rng(0)
    for count in (1000, 50_000):
        labels = np.arange(count) % 2
        rows = random.normal(size=(count, 20)) + 0.4 * labels[:, None]
        pd.DataFrame(rows).add_prefix("x").assign(y=labels).to_csv(
            folder / f"{count}.csv", index=False
        )
    for number in range(50):
        label = number % 2
        (folder / str(label)).mkdir(exist_ok=True)
        pixels = random.integers(100 * label, 100 * label + 150, (8, 8, 3), np.uint8)
        Image.fromarray(pixels).resize((300, 300)).save(folder / f"{label}/{number}.png")


def seconds(command, folder):
    environment = os.environ | {"OMP_NUM_THREADS": "1", "SINKHORN_CACHE": str(folder / "cache")}
    before = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])
    words = ["sinkhorn-detector", *command.split()]
    subprocess.run(words, cwd=folder, env=environment, check=True, capture_output=True)
    return sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]) - before


if __name__ == "__main__":
    from study.reference import manual

    lines = [("Command", "Runs", "Median processor time")]
    with tempfile.TemporaryDirectory() as scratch:
        write_data(Path(scratch))
        for title, command, runs in COMMANDS:
            median = statistics.median(seconds(command, Path(scratch)) for _ in range(runs))
            lines.append((title, runs, f"{median:.1f} s"))
    table = tabulate(lines, "firstrow", "github", stralign=None, disable_numparse=True)
    (ROOT / "results/reference/one_off/table_waiting.md").write_text(table + "\n")
    manual.renew("one_off", [])
