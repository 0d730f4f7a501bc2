"""The minutes that each job asks a cluster for. docs/cluster.md has the time that it uses."""

import math
from pathlib import Path

from .design import Job

# Seconds on one of our cores. A request is so many times as long, for slower nodes and other data.
ALLOWANCE = 3
START = 5
FIT = 0.01
# Beside that, for each training row of a fit.
PER_ROW = 1e-4
PER_IMAGE = 5e-3
# For each image that a convolutional network is trained on.
PER_TRAINED_IMAGE = 2e-2
# A method without a grid tunes itself, in about so many fits.
SELF_TUNING_FITS = 20
# The exact solver takes about 10,000 steps a second, and most solves end far below their limit.
PER_ALLOWED_STEP = 3e-6
TEST = 0.2
TEST_ON_IMAGES = 3
EXPERIMENT = 5
SLOW_EXPERIMENT = 100
MEASURED_TRIAL = 10
EMBEDDED_IMAGE = 0.3
SIMULATED_SAMPLE = 4
# The rows of a table are not known before it is read.
BYTES_PER_ROW = 100


def minutes_of(job: Job) -> int:
    return math.ceil(ALLOWANCE * (START + _seconds(job)) / 60)


def _seconds(job: Job) -> float:
    row = job.row
    match job.rule:
        case "embed":
            changes = 11 if row["with_changes"] else 1
            images = 2 * row["pool"] if row["pool"] else len(row["files"]["own"]) or 200
            return EMBEDDED_IMAGE * (changes * images + row["spec"].get("test_size", 0))
        case "prepare":
            return _own_bytes(job) / 1e6 + sum(PER_ROW * size * n for size, n in row["trials"])
        case "measure":
            return MEASURED_TRIAL * row["trials"][0][1]
        case "theory":
            count = len(row["numbers"])
            return SLOW_EXPERIMENT if count == 1 else EXPERIMENT * count
        case "simulate":
            return SIMULATED_SAMPLE * row["repeats"] * len(row["shapes"])
        case "time_solvers":
            # Every peer may reach its limit.
            conic = 2 * len(row["sources"]) * (2 + len(row["cvar_sizes"])) * row["conic_limit"]
            limits = row["seeds"] * max(conic, 72 * row["exact_limit"]) + sum(row["points"]) / 1000
            return 150 + limits / ALLOWANCE
    samples = {sample.key: sample for sample in job.needs_of("prepare")}
    return sum(_task_seconds(job, task, samples[task["sample"]]) for task in row["tasks"])


def _own_bytes(sample: Job) -> int:
    paths = [Path(path) for _, path in sample.row["files"]["own"]]
    return sum(path.stat().st_size for path in paths if path.exists())


def _task_seconds(job: Job, task: dict, sample: Job) -> float:
    has_images = "image_shape" in sample.row["spec"]
    test = TEST_ON_IMAGES if has_images else TEST
    if job.rule == "test":
        return test * task["trials"][0][1]
    options = task.get("estimator", {}).get("options", {})
    folds = task["folds"]["count"]
    fits = len(task.get("points", [{}])) * (folds if isinstance(folds, int) else 1)
    if folds is None:
        fits = SELF_TUNING_FITS
    elif job.rule == "time_fits" or job.needs_of("fit"):
        fits = 1
    is_convolutional = any(point.get("network") for point in task.get("points", ()))
    seconds = 0.0
    for size, count in task["trials"]:
        rows = size or _own_bytes(sample) / BYTES_PER_ROW / 2
        tuned_rows = min(rows, task["folds"]["rows"] or rows)
        fit = FIT + PER_ROW * tuned_rows + PER_ALLOWED_STEP * (options.get("fold_work_limit") or 0)
        fit += PER_TRAINED_IMAGE * tuned_rows * is_convolutional
        features = (PER_IMAGE if has_images else PER_ROW) * rows
        seconds += count * (fits * fit + features + (test / 4 if job.rule == "evaluate" else 0))
    return seconds
