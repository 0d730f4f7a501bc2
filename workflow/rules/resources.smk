# What each job asks a cluster for. docs/cluster.md gives the measurements.

import math
import zipfile

from study.planning.resources import minutes_of

# On a cluster, each job also runs Snakemake itself, twice under Slurm.
SNAKEMAKE_MB = 500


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


def minutes(base):
    """Minutes, doubled at each retry."""
    return lambda wildcards, attempt: base * 2 ** (attempt - 1)


def planned_minutes(wildcards, attempt):
    return minutes(minutes_of(job_of(wildcards)))(wildcards, attempt)
