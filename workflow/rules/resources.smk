# What each job asks a cluster for. docs/cluster.md gives the measurements.

import math
import zipfile

# On a cluster, each job also runs Snakemake itself, twice under Slurm.
SNAKEMAKE_MB = 500
# The exact solver takes about 10,000 steps a second; this allows for a slow node.
SLOW_STEPS_PER_SECOND = 3000


def unpacked_bytes(path):
    if path.name != "train.npz":
        return path.stat().st_size
    with zipfile.ZipFile(path) as archive:
        return sum(member.file_size for member in archive.infolist())


def input_megabytes(input):
    # Test rows and models are read one trial at a time, so the size of their files says little.
    files = [Path(path) for path in input if not path.endswith(("test.npz", ".zip"))]
    return sum(unpacked_bytes(path) for path in files if path.exists()) / 1e6


def memory(base, per_input_mb=0.0):
    """Megabytes, doubled at each retry."""

    def megabytes(wildcards, input, attempt):
        needed = base + SNAKEMAKE_MB + per_input_mb * input_megabytes(input)
        return math.ceil(needed * 2 ** (attempt - 1))

    return megabytes


def minutes(base, per_input_mb=0.0, per_trial=0.0):
    """Minutes, doubled at each retry."""

    def runtime(wildcards, input, attempt):
        trials = len(PLAN[wildcards.dataset].blocks[wildcards.block]) if per_trial else 0
        needed = base + per_input_mb * input_megabytes(input) + per_trial * trials
        return math.ceil(needed * 2 ** (attempt - 1))

    return runtime


def fitting_minutes(job_of, base, per_input_mb, per_trial):
    """The same for a job that fits. A solver's job also gets its limit for every trial."""

    def runtime(wildcards, input, attempt):
        options = planned(job_of, wildcards).params["estimator"]["options"]
        seconds = 0.0
        if "solver" in options:
            seconds = (options["work_limit"] or math.inf) / SLOW_STEPS_PER_SECOND
            seconds = min(options["time_limit"] or math.inf, seconds)
        return minutes(base, per_input_mb, per_trial + seconds / 60)(wildcards, input, attempt)

    return runtime


def benchmark_minutes(wildcards, attempt):
    """Long enough for every peer to reach its limit."""
    suite = CONFIG["benchmarks"]
    conic = 2 * len(suite["sources"]) * (2 + len(suite["cvar_sizes"])) * suite["conic_limit"]
    seconds = suite["seeds"] * max(conic, 72 * suite["exact_limit"]) + sum(suite["points"]) / 1000
    return math.ceil(10 + seconds / 60) * attempt
