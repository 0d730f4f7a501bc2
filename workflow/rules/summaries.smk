rule dataset_table:
    """Join one data set's results. This waits for no other, so it survives their failure."""
    input:
        evaluated=results_of(table_jobs.dataset_table, "evaluate", EVALUATED),
        tested=results_of(table_jobs.dataset_table, "test", TESTED),
        timed=results_of(table_jobs.dataset_table, "time_fits", TIMED),
        wanted=wanted(table_jobs.dataset_table, "dataset_table_{dataset}"),
    output:
        errors=f"{TABLES}/datasets/{{dataset}}.csv",
        results=f"{WORK}/{{dataset}}/results.json",
        record=record("dataset_table_{dataset}"),
    log:
        f"{LOGS}/{{dataset}}/table.log",
    localrule: True
    conda:
        "../../envs/fit.yaml"
    threads: 1
    resources:
        mem_mb=memory(300, per_input_mb=20),
        runtime=minutes(1),
    params:
        part=setting(table_jobs.dataset_table, "part"),
        provenance=provenance(table_jobs.dataset_table),
    script:
        "../scripts/dataset_table.py"


rule gather:
    """Join all data sets into the tidy tables, and empty the cache that their tests shared."""
    input:
        results=[f"{WORK}/{dataset}/results.json" for dataset in PLAN.with_readings],
        tidied=record("tidy_up"),
        wanted=wanted(table_jobs.gather, "gather"),
    output:
        **{name: tidy(name) for name in ("errors", "summary", "tuning", *PLAN.protocol.tidy_tables)},
        **{name: f"{TABLES}/{name}.csv" for name in CONFIG["measures"]},
        record=record("gather"),
    log:
        f"{LOGS}/gather.log",
    localrule: True
    conda:
        "../../envs/fit.yaml"
    threads: 1
    resources:
        mem_mb=memory(300, per_input_mb=20),
        runtime=minutes(1),
    params:
        summary=setting(table_jobs.gather, "summary"),
        test_rows=setting(table_jobs.gather, "test_rows"),
        comparisons=setting(table_jobs.gather, "comparisons"),
        readings=setting(table_jobs.gather, "readings"),
        differing_settings=setting(table_jobs.gather, "differing_settings"),
        roles=setting(table_jobs.gather, "roles"),
        printed=setting(table_jobs.gather, "printed"),
        compared_with=setting(table_jobs.gather, "compared_with"),
        told_the_noise=setting(table_jobs.gather, "told_the_noise"),
        provenance=provenance(table_jobs.gather),
    script:
        "../scripts/gather.py"


rule labels:
    """Write what the notebooks call each data set, method and comparison."""
    input:
        wanted=wanted(table_jobs.labels, "labels"),
    output:
        titles=f"{WORK}/titles.json",
        labels=f"{WORK}/labels.json",
        record=record("labels"),
    log:
        f"{LOGS}/labels.log",
    localrule: True
    conda:
        "../../envs/fit.yaml"
    threads: 1
    resources:
        mem_mb=memory(200),
        runtime=minutes(1),
    params:
        titles=setting(table_jobs.labels, "titles"),
        methods=setting(table_jobs.labels, "methods"),
        endings=setting(table_jobs.labels, "endings"),
        notes=setting(table_jobs.labels, "notes"),
        provenance=provenance(table_jobs.labels),
    script:
        "../scripts/labels.py"


rule reused:
    """List the data sets and methods whose rows are taken from a reference."""
    input:
        wanted=wanted(table_jobs.reused, "reused"),
    output:
        table=tidy("reused"),
        record=record("reused"),
    log:
        f"{LOGS}/reused.log",
    localrule: True
    conda:
        "../../envs/fit.yaml"
    threads: 1
    resources:
        mem_mb=memory(200),
        runtime=minutes(1),
    params:
        rows=setting(table_jobs.reused, "rows"),
        provenance=provenance(table_jobs.reused),
    script:
        "../scripts/reused.py"


rule manifest:
    """Record the config, the commit, the versions, the data's checksums and the hardware."""
    input:
        errors=rules.gather.output.errors,
        raw=computed_files,
        wanted=wanted(table_jobs.manifest, "manifest"),
    output:
        manifest=report(
            f"{OUT}/manifest.json",
            caption="../report/manifest.rst",
            category="Data behind the results",
            labels={"item": "manifest.json"},
        ),
        record=record("manifest"),
    log:
        f"{LOGS}/manifest.log",
    localrule: True
    conda:
        "../../envs/features.yaml"
    threads: 1
    resources:
        mem_mb=memory(200),
        runtime=minutes(1, per_input_mb=0.001),
    params:
        config=setting(table_jobs.manifest, "config"),
        signatures=setting(table_jobs.manifest, "signatures"),
        data=setting(table_jobs.manifest, "data"),
        coverage=setting(table_jobs.manifest, "coverage"),
        reused=setting(table_jobs.manifest, "reused"),
        reused_experiments=setting(table_jobs.manifest, "reused_experiments"),
        raw_names=lambda wildcards: list(map(str, computed_files())),
        provenance=provenance(table_jobs.manifest),
    script:
        "../scripts/manifest.py"
