# The solvers' times. The study does not include them, so their records are kept apart from its own.


rule time_solvers:
    input:
        **{
            source: unchanging(downloaded(*remotes))
            for source, remotes in PLAN.downloads.items()
            if source in CONFIG["benchmarks"]["sources"]
        },
        wanted=wanted(table_jobs.time_solvers, "benchmarks/{suite}"),
    output:
        table=f"{TABLES}/benchmarks/{{suite}}.csv",
        record=record("benchmarks/{suite}"),
    log:
        f"{LOGS}/benchmarks/{{suite}}.log",
    conda:
        "../../envs/features.yaml"
    threads: 1
    resources:
        mem_mb=memory(1500 + max(CONFIG["benchmarks"]["points"]) / 500),
        runtime=benchmark_minutes,
    params:
        seed=setting(table_jobs.time_solvers, "seed"),
        options=setting(table_jobs.time_solvers, "options"),
        provenance=provenance(table_jobs.time_solvers),
    script:
        "../scripts/time_solvers.py"


use rule tables as speed_figure with:
    input:
        **{suite: f"{TABLES}/benchmarks/{suite}.csv" for suite in SUITES},
        wanted=wanted(notebook_job("speed"), "benchmarks/speed_figure"),
    output:
        **executed("speed"),
        **figure("speed", "Speed", item="Solver times"),
        **table("table_speed", "Speed", "Times and ratios"),
        record=record("benchmarks/speed_figure"),
    log:
        f"{LOGS}/notebooks/speed.log",
    benchmark:
        f"{USAGE}/notebooks/speed.tsv"
    params:
        notebook="speed",
        provenance=provenance(notebook_job("speed")),


rule benchmarks:
    input:
        rules.speed_figure.output.png,


rule benchmarks_reference:
    input:
        tables=[
            *(f"{TABLES}/benchmarks/{suite}.csv" for suite in SUITES),
            rules.speed_figure.output.table_speed_md,
        ],
        figure=rules.speed_figure.output.png,
        refusal=refusal(check_tables_may_be_published, "benchmarks", CONFIG),
    log:
        f"{LOGS}/benchmarks/reference.log",
    localrule: True
    conda:
        "../../envs/fit.yaml"
    threads: 1
    resources:
        mem_mb=memory(300, per_input_mb=20),
        runtime=minutes(1),
    params:
        name="benchmarks",
        config={key: CONFIG[key] for key in ("seed", "benchmarks")},
    script:
        "../scripts/keep_tables.py"
