# What each job asks a cluster for. docs/cluster.md gives the measurements.

# On a cluster, each job also runs Snakemake itself, twice under Slurm.
SNAKEMAKE_MB = 500
# The exact solver takes about 10,000 steps a second; this allows for a slow node.
SLOW_STEPS_PER_SECOND = 3000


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
    """Minutes, doubled at each retry. A solver's job also gets its limit for every trial."""

    def runtime(wildcards, input, attempt):
        trials = len(trials_of(wildcards.get("block", "")))
        needed = base + per_input_mb * input_megabytes(input) + per_trial * trials
        methods = wildcards.get("method") or wildcards.get("methods") or ""
        for method in methods.split("+") if methods else ():
            if method in PLAN[wildcards.dataset].solvers:
                limits = grids.limits_of(CONFIG, wildcards.dataset)
                seconds = (limits["work_limit"] or math.inf) / SLOW_STEPS_PER_SECOND
                needed += trials * min(limits["time_limit"] or math.inf, seconds) / 60
        return math.ceil(needed * 2 ** (attempt - 1))

    return runtime


def benchmark_minutes(wildcards, attempt):
    """Long enough for every peer to reach its limit."""
    suite = CONFIG["benchmarks"]
    conic = 2 * len(suite["sources"]) * (2 + len(suite["cvar_sizes"])) * suite["conic_limit"]
    seconds = suite["seeds"] * max(conic, 72 * suite["exact_limit"]) + sum(suite["points"]) / 1000
    return math.ceil(10 + seconds / 60) * attempt
