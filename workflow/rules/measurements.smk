# The library's guarantees and its adapting to a new site, measured on the trials of real tables.


rule measure:
    input:
        train=rules.prepare.output.train,
        test=rules.prepare.output.test,
    output:
        results=f"{WORK}/{BLOCK}/measured/{{measurement,guarantees|refining|adaptation}}.json",
    log:
        f"{LOGS}/{BLOCK}/measure/{{measurement}}.log",
    benchmark:
        f"{USAGE}/measure/{BLOCK}/{{measurement}}.tsv"
    conda:
        "../../envs/fit.yaml"
    threads: 1
    resources:
        mem_mb=memory(800, per_input_mb=20),
        runtime=minutes(20, per_input_mb=0.3),
    params:
        settings=lambda wildcards: settings.measure(PLAN[wildcards.dataset], wildcards.measurement),
    script:
        "../scripts/run_step.py"


rule gather_guarantees:
    input:
        results=measurements("guarantees"),
    output:
        table=tidy("guarantees"),
    log:
        f"{LOGS}/gather_guarantees.log",
    localrule: True
    conda:
        "../../envs/fit.yaml"
    threads: 1
    resources:
        mem_mb=memory(300, per_input_mb=20),
        runtime=minutes(1),
    params:
        settings=lambda _: settings.gather_measurements(PLAN),
    script:
        "../scripts/run_step.py"


use rule gather_guarantees as gather_refining with:
    input:
        results=measurements("refining"),
    output:
        table=tidy("refining"),
    log:
        f"{LOGS}/gather_refining.log",


use rule gather_guarantees as gather_adaptation with:
    input:
        results=measurements("adaptation"),
    output:
        table=tidy("adaptation"),
    log:
        f"{LOGS}/gather_adaptation.log",


use rule tables as guarantee_tables with:
    input:
        guarantees=rules.gather_guarantees.output.table,
        refining=rules.gather_refining.output.table,
    output:
        **executed("guarantees"),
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
        settings=lambda _: settings.notebook("guarantees"),


use rule tables as adaptation_tables with:
    input:
        adaptation=rules.gather_adaptation.output.table,
    output:
        **executed("adaptation"),
        **table("table_adaptation", "A new site", "With unlabelled rows"),
        **table("table_labelled", "A new site", "With labelled rows"),
    log:
        f"{LOGS}/notebooks/adaptation.log",
    benchmark:
        f"{USAGE}/notebooks/adaptation.tsv"
    params:
        settings=lambda _: settings.notebook("adaptation"),
