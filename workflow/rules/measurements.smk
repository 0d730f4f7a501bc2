# The library's guarantees and its adapting to a new site, measured on the trials of real tables.


rule measure:
    """Run one measurement on the trials of one table."""
    input:
        train=needs("prepare", "train.npz"),
        test=needs("prepare", "test.npz"),
    output:
        results=work("measure", "results.json"),
        record=work("measure", "record.json"),
    log:
        log_of("measure"),
    benchmark:
        usage_of("measure")
    conda:
        "../../envs/fit.yaml"
    threads: 1
    resources:
        mem_mb=memory(800, per_input_mb=20),
        runtime=planned_minutes,
    params:
        job=row,
    script:
        "../scripts/measure.py"


for measurement in ("guarantees", "refining", "adaptation"):

    rule:
        name:
            f"gather_{measurement}"
        input:
            **AFTER_PLANNING,
            results=files_of(DESIGN.of_rule("measure", measurement=measurement), "results.json"),
        output:
            table=tidy(measurement),
            summary=f"{TABLES}/{measurement}_summary.csv",
        log:
            f"{LOGS}/gather_{measurement}.log",
        localrule: True
        conda:
            "../../envs/fit.yaml"
        params:
            measurement=measurement,
        script:
            "../scripts/gather_measurements.py"


use rule tables as guarantee_tables with:
    input:
        **AFTER_PLANNING,
        guarantees_summary=rules.gather_guarantees.output.summary,
        refining_summary=rules.gather_refining.output.summary,
    output:
        **executed("guarantees"),
        **figure("guarantees", "Guarantees", item="Do the bounds hold?"),
        **table("table_bounds", "Guarantees", "Coverage and width of the bounds"),
        **table("table_levels", "Guarantees", "Type I error and power at each level"),
        **table("table_calibration", "Guarantees", "At a new site"),
        **table("table_declining", "Guarantees", "Both errors at a level"),
        **table("table_novelty", "Guarantees", "Rows like neither class"),
        **table("table_refining", "Guarantees", "What refining gains and costs"),
    log:
        f"{LOGS}/notebooks/guarantees.log",
    benchmark:
        f"{USAGE}/notebooks/guarantees.tsv"
    params:
        notebook="guarantees",


use rule tables as adaptation_tables with:
    input:
        **AFTER_PLANNING,
        adaptation_summary=rules.gather_adaptation.output.summary,
    output:
        **executed("adaptation"),
        **figure("adaptation", "A new site", item="What does adapting win back?"),
        **table("table_adaptation", "A new site", "With unlabelled rows"),
        **table("table_labelled", "A new site", "With labelled rows"),
    log:
        f"{LOGS}/notebooks/adaptation.log",
    benchmark:
        f"{USAGE}/notebooks/adaptation.tsv"
    params:
        notebook="adaptation",
