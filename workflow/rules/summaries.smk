# These rules join results. They are short, and run where Snakemake does.


rule dataset_table:
    """Join one data set's errors. This waits for no other, so it survives their failure."""
    input:
        **AFTER_PLANNING,
        results=lambda wildcards: results_of(errors_on(wildcards)),
        timings=lambda wildcards: timings_of(errors_on(wildcards)),
    output:
        errors=f"{TABLES}/datasets/{{dataset}}.csv",
    log:
        f"{LOGS}/dataset_table/{{dataset}}.log",
    localrule: True
    conda:
        "../../envs/fit.yaml"
    params:
        results=lambda wildcards: joining.to_join(DESIGN, errors_on(wildcards)),
    script:
        "../scripts/dataset_table.py"


rule gather_errors:
    """Join the errors on clean test rows into tidy tables, and summarise them."""
    input:
        **AFTER_PLANNING,
        results=results_of(ERRORS),
        timings=timings_of(ERRORS),
    output:
        **{name: tidy(name) for name in ("errors", "summary", "tuning", *PLAN.protocol.tidy_tables)},
    log:
        f"{LOGS}/gather_errors.log",
    localrule: True
    conda:
        "../../envs/fit.yaml"
    params:
        results=lambda wildcards: joining.to_join(DESIGN, ERRORS),
        study=lambda wildcards: joining.summarising(PLAN),
    script:
        "../scripts/gather_errors.py"


rule gather_tests:
    """Do the same for the further tests."""
    input:
        **AFTER_PLANNING,
        results=results_of(FURTHER_TESTS),
        errors=rules.gather_errors.output.errors,
    output:
        **{name: tidy(name) for name in FURTHER_TABLES},
        **{name: f"{TABLES}/{name}.csv" for name in CONFIG["measures"]},
    log:
        f"{LOGS}/gather_tests.log",
    localrule: True
    conda:
        "../../envs/fit.yaml"
    params:
        results=lambda wildcards: joining.to_join(DESIGN, FURTHER_TESTS),
        study=lambda wildcards: joining.summarising(PLAN),
    script:
        "../scripts/gather_tests.py"


rule gather:
    input:
        tidy_tables,


rule collect:
    """Join only the errors that Figure 2 needs, or the claims."""
    input:
        **AFTER_PLANNING,
        refusal=refusal(check_the_papers_protocol),
        results=lambda wildcards: results_of(needed_by(wildcards)),
        timings=lambda wildcards: timings_of(
            needed_by(wildcards) if wildcards.target == "figure2" else []
        ),
    output:
        errors=collected("{target}", "errors"),
        readings=collected("{target}", "readings"),
        summary=collected("{target}", "summary"),
    log:
        f"{LOGS}/collect/{{target}}.log",
    localrule: True
    conda:
        "../../envs/fit.yaml"
    params:
        results=lambda wildcards: joining.to_join(DESIGN, needed_by(wildcards)),
        study=lambda wildcards: joining.summarising(PLAN),
    script:
        "../scripts/collect.py"


rule describe:
    """Read each data set's sizes, and the radius at which its balls overlap, from its first trial."""
    input:
        **AFTER_PLANNING,
        refusal=refusal(check_the_papers_protocol),
        train=files_of(filter(None, FIRST_TRIALS.values()), "train.npz"),
        test=files_of(filter(None, FIRST_TRIALS.values()), "test.npz"),
    output:
        sizes=f"{WORK}/sizes.csv",
    log:
        f"{LOGS}/describe.log",
    localrule: True
    conda:
        "../../envs/fit.yaml"
    params:
        datasets=lambda wildcards: joining.sizes(DESIGN),
    script:
        "../scripts/describe.py"


rule labels:
    """Write what the notebooks call each data set, method and comparison."""
    input:
        **AFTER_PLANNING,
    output:
        titles=f"{WORK}/titles.json",
        labels=f"{WORK}/labels.json",
    log:
        f"{LOGS}/labels.log",
    localrule: True
    conda:
        "../../envs/fit.yaml"
    params:
        labels=lambda wildcards: joining.labels(DESIGN),
    script:
        "../scripts/labels.py"


rule reused:
    """List the data sets and methods whose rows are taken from a reference."""
    input:
        **AFTER_PLANNING,
    output:
        table=tidy("reused"),
    log:
        f"{LOGS}/reused.log",
    localrule: True
    conda:
        "../../envs/fit.yaml"
    params:
        rows=lambda wildcards: joining.reuse_listing(DESIGN),
    script:
        "../scripts/reused.py"


rule manifest:
    """Record the config, the data's checksums, and what made each result."""
    input:
        **AFTER_PLANNING,
        records=files_of(DESIGN.study_jobs, "record.json"),
        raw=raw_files(*computed_datasets()),
    output:
        manifest=report(
            f"{OUT}/manifest.json",
            caption="../report/manifest.rst",
            category="Data behind the results",
            labels={"item": "manifest.json"},
        ),
    log:
        f"{LOGS}/manifest.log",
    localrule: True
    conda:
        "../../envs/fit.yaml"
    params:
        config=lambda wildcards: joining.recorded_config(PLAN),
        results=lambda wildcards: joining.for_the_manifest(DESIGN),
        job_keys=[job.key for job in DESIGN.study_jobs],
        raw_names=lambda wildcards: list(map(str, raw_files(*computed_datasets()))),
    script:
        "../scripts/manifest.py"
