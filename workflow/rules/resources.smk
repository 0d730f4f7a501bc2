# What each job asks a cluster for. docs/cluster.md gives the measurements.

# On a cluster, each job also runs Snakemake itself, twice under Slurm.
SNAKEMAKE_MB = 500


def input_megabytes(input):
    # Test rows and models are read one trial at a time, so the size of their files says little.
    skipped = (input.get("test"), input.get("models"))
    files = [Path(path) for path in input if path not in skipped]
    return sum(path.stat().st_size for path in files if path.exists()) / 1e6


def memory(base, per_input_mb=0.0):
    """Megabytes, doubled at each retry."""

    def megabytes(wildcards, input, attempt):
        needed = base + SNAKEMAKE_MB + per_input_mb * input_megabytes(input)
        return math.ceil(needed * 2 ** (attempt - 1))

    return megabytes


def minutes(base, per_input_mb=0.0, per_trial=0.0):
    """Minutes, doubled at each retry. A solver's job also gets its time limit for every trial."""

    def runtime(wildcards, input, attempt):
        trials = len(trials_of(wildcards.get("block", "")))
        needed = base + per_input_mb * input_megabytes(input) + per_trial * trials
        method = wildcards.get("method") or wildcards.get("methods")
        if method and method in PLAN[wildcards.dataset].solvers:
            needed += trials * grids.sdro_settings(CONFIG, wildcards.dataset)["time_limit"] / 60
        return math.ceil(needed * 2 ** (attempt - 1))

    return runtime


def benchmark_minutes(wildcards, attempt):
    """Long enough for every peer to reach its limit."""
    suite = CONFIG["benchmarks"]
    conic = 2 * len(suite["sources"]) * (2 + len(suite["cvar_sizes"])) * suite["conic_limit"]
    seconds = suite["seeds"] * max(conic, 72 * suite["exact_limit"]) + sum(suite["points"]) / 1000
    return math.ceil(10 + seconds / 60) * attempt
