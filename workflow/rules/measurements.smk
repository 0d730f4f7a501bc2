# The library's guarantees and its adapting to a new site, measured on the trials of real tables.


rule measure:
    input:
        train=ancient(TRAIN),
        test=ancient(TEST),
    output:
        results=MEASURED,
    log:
        f"{LOGS}/{BLOCK}/measure/{{measurement}}.{{key}}.log",
    benchmark:
        f"{USAGE}/{BLOCK}/measure/{{measurement}}.{{key}}.tsv"
    conda:
        "../../envs/fit.yaml"
    threads: 1
    resources:
        mem_mb=memory(800, per_input_mb=20),
        runtime=minutes(20, per_input_mb=0.3),
    params:
        size=setting(trial_jobs.measure, "size"),
        options=setting(trial_jobs.measure, "options"),
        provenance=provenance(trial_jobs.measure),
    script:
        "../scripts/measure.py"


for measurement in ("guarantees", "refining", "adaptation"):
    gather_job = partial(table_jobs.gather_measurements, measurement=measurement)

    rule:
        name:
            f"gather_{measurement}"
        input:
            results=results_of(gather_job, "measure", MEASURED),
            wanted=wanted(gather_job, f"gather_{measurement}"),
        output:
            table=tidy(measurement),
            summary=f"{TABLES}/{measurement}_summary.csv",
            record=record(f"gather_{measurement}"),
        log:
            f"{LOGS}/gather_{measurement}.log",
        localrule: True
        conda:
            "../../envs/fit.yaml"
        threads: 1
        resources:
            mem_mb=memory(300, per_input_mb=20),
            runtime=minutes(1),
        params:
            measurement=setting(gather_job, "measurement"),
            datasets=setting(gather_job, "datasets"),
            provenance=provenance(gather_job),
        script:
            "../scripts/gather_measurements.py"


use rule tables as guarantee_tables with:
    input:
        guarantees_summary=rules.gather_guarantees.output.summary,
        refining_summary=rules.gather_refining.output.summary,
        wanted=wanted(notebook_job("guarantees"), "guarantee_tables"),
    output:
        **executed("guarantees"),
        **figure("guarantees", "Guarantees", item="Do the bounds hold?"),
        **table("table_bounds", "Guarantees", "Coverage and width of the bounds"),
        **table("table_levels", "Guarantees", "Type I error and power at each level"),
        **table("table_calibration", "Guarantees", "At a new site"),
        **table("table_declining", "Guarantees", "Both errors at a level"),
        **table("table_novelty", "Guarantees", "Rows like neither class"),
        **table("table_refining", "Guarantees", "What refining gains and costs"),
        record=record("guarantee_tables"),
    log:
        f"{LOGS}/notebooks/guarantees.log",
    benchmark:
        f"{USAGE}/notebooks/guarantees.tsv"
    params:
        notebook="guarantees",
        provenance=provenance(notebook_job("guarantees")),


use rule tables as adaptation_tables with:
    input:
        adaptation_summary=rules.gather_adaptation.output.summary,
        wanted=wanted(notebook_job("adaptation"), "adaptation_tables"),
    output:
        **executed("adaptation"),
        **figure("adaptation", "A new site", item="What does adapting win back?"),
        **table("table_adaptation", "A new site", "With unlabelled rows"),
        **table("table_labelled", "A new site", "With labelled rows"),
        record=record("adaptation_tables"),
    log:
        f"{LOGS}/notebooks/adaptation.log",
    benchmark:
        f"{USAGE}/notebooks/adaptation.tsv"
    params:
        notebook="adaptation",
        provenance=provenance(notebook_job("adaptation")),
