# The parts of the paper, each as a target that builds only what it needs.


rule collect:
    """Join the results that one of these targets needs. The rule `gather` waits for all."""
    input:
        evaluated=results_of(table_jobs.collect, "evaluate", EVALUATED),
        timed=results_of(table_jobs.collect, "time_fits", TIMED),
        # A notebook's new record forgets its earlier outputs, so those must be removed first.
        tidied=ancient(record("tidy_up")),
        wanted=wanted(table_jobs.collect, "collect_{target}"),
    output:
        errors=collected("{target}", "errors"),
        readings=collected("{target}", "readings"),
        summary=collected("{target}", "summary"),
        record=record("collect_{target}"),
    log:
        f"{LOGS}/collect_{{target}}.log",
    localrule: True
    conda:
        "../../envs/fit.yaml"
    threads: 1
    resources:
        mem_mb=memory(300, per_input_mb=20),
        runtime=minutes(1),
    params:
        parts=setting(table_jobs.collect, "parts"),
        test_rows=setting(table_jobs.collect, "test_rows"),
        comparisons=setting(table_jobs.collect, "comparisons"),
        printed=setting(table_jobs.collect, "printed"),
        provenance=provenance(table_jobs.collect),
    script:
        "../scripts/collect.py"


rule describe:
    """Read each data set's sizes from its first trial."""
    input:
        train=results_of(table_jobs.describe, "prepare", TRAIN),
        test=results_of(table_jobs.describe, "prepare", TEST),
        wanted=wanted(table_jobs.describe, "describe"),
    output:
        sizes=f"{WORK}/sizes.csv",
        record=record("describe"),
    log:
        f"{LOGS}/describe.log",
    localrule: True
    conda:
        "../../envs/fit.yaml"
    threads: 1
    resources:
        mem_mb=memory(600, per_input_mb=10),
        runtime=minutes(1),
    params:
        datasets=setting(table_jobs.describe, "datasets"),
        provenance=provenance(table_jobs.describe),
    script:
        "../scripts/describe.py"


use rule tables as table1 with:
    input:
        **tidy_inputs(),
        summary=collected("table1", "summary"),
        wanted=wanted(notebook_job("table1"), "table1"),
    output:
        **executed("table1"),
        **for_each_comparison(
            {"errors": "Errors by method"},
            {"table1": "Table 1: maximum errors", "table_overall": "Overall errors"},
        ),
        record=record("table1"),
    log:
        f"{LOGS}/notebooks/table1.log",
    benchmark:
        f"{USAGE}/notebooks/table1.tsv"
    params:
        notebook="table1",
        provenance=provenance(notebook_job("table1")),


use rule tables as table2 with:
    input:
        **tidy_inputs(),
        sizes=rules.describe.output.sizes,
        wanted=wanted(notebook_job("table2"), "table2"),
    output:
        **executed("table2"),
        **table("table2", "Data behind the results", "Table 2: data sets"),
        record=record("table2"),
    log:
        f"{LOGS}/notebooks/table2.log",
    benchmark:
        f"{USAGE}/notebooks/table2.tsv"
    params:
        notebook="table2",
        provenance=provenance(notebook_job("table2")),


rule figure1:
    input:
        first_figures,


rule claims:
    input:
        rules.judge.output.claims,
        rules.claims_table.output.table_claims_md,
