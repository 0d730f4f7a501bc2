# The protocol for real tables.


rule sample:
    input:
        raw=lambda wildcards: raw_files(wildcards.dataset),
    output:
        sample=f"{WORK}/{{dataset}}/sample.npz",
    log:
        f"{LOGS}/{{dataset}}/sample.log",
    benchmark:
        f"{USAGE}/sample/{{dataset}}.tsv"
    conda:
        "../../envs/fit.yaml"
    threads: 1
    resources:
        mem_mb=memory(800, per_input_mb=50),
        runtime=minutes(2, per_input_mb=0.1),
    params:
        settings=lambda wildcards: PLAN.sample_settings(wildcards.dataset),
    script:
        "../scripts/sample_table.py"


rule tables:
    input:
        **notebook("comparison", "tabulating"),
        summary=rules.gather.output.summary,
        comparison=rules.gather.output.comparison,
        titles=rules.gather.output.titles,
    output:
        **executed("comparison"),
        **table("table_comparison", "Real tables", "Mean maximum error"),
        **table("table_differences", "Real tables", "Differences, ranks, wins and losses"),
        **table("table_datasets", "Real tables", "Each table"),
        **figure("overview", "Real tables", several=True, item="Against the usual classifiers"),
        **figure("differences", "Real tables", several=True, item="Differences from our detector"),
        **figure("sizes", "Real tables", several=True, item="Error against training size"),
        **figure("sites", "Real tables", several=True, item="Own site against other sites"),
    log:
        f"{LOGS}/notebooks/comparison.log",
    benchmark:
        f"{USAGE}/tables/notebooks/comparison.tsv"
    conda:
        "../../envs/notebooks.yaml"
    threads: 1
    resources:
        mem_mb=memory(800, per_input_mb=20),
        runtime=minutes(3),
    params:
        settings=PLAN.settings(["study.notebooks", "io.tables.cells"]),
    script:
        "../scripts/run_notebook.py"


use rule evaluate as measure with:
    output:
        errors=f"{WORK}/{{dataset}}/{{measurement,guarantees|refining|adaptation}}.csv",
    log:
        f"{LOGS}/{{dataset}}/{{measurement}}.log",
    benchmark:
        f"{USAGE}/measure/{{dataset}}/{{measurement}}.tsv"
    params:
        settings=lambda wildcards: PLAN.measure_settings(wildcards.dataset, wildcards.measurement),


use rule dataset_table as gather_guarantees with:
    input:
        [f"{WORK}/{dataset}/guarantees.csv" for dataset in PLAN.datasets],
    output:
        guarantees=tidy("guarantees"),
    log:
        f"{LOGS}/gather_guarantees.log",


use rule dataset_table as gather_refining with:
    input:
        [f"{WORK}/{dataset}/refining.csv" for dataset in PLAN.datasets],
    output:
        refining=tidy("refining"),
    log:
        f"{LOGS}/gather_refining.log",


use rule tables as guarantee_tables with:
    input:
        **notebook("guarantees", "tabulating"),
        guarantees=rules.gather_guarantees.output.guarantees,
        refining=rules.gather_refining.output.refining,
    output:
        **executed("guarantees"),
        **table("table_bounds", "Guarantees", "Coverage and width of the bounds"),
        **table("table_levels", "Guarantees", "Type I error and power at each level"),
        **table("table_calibration", "Guarantees", "At a new site"),
        **table("table_refining", "Guarantees", "What refining gains and costs"),
    log:
        f"{LOGS}/notebooks/guarantees.log",
    benchmark:
        f"{USAGE}/tables/notebooks/guarantees.tsv"


use rule dataset_table as gather_adaptation with:
    input:
        [f"{WORK}/{dataset}/adaptation.csv" for dataset in PLAN.datasets],
    output:
        adaptation=tidy("adaptation"),
    log:
        f"{LOGS}/gather_adaptation.log",


use rule tables as adaptation_tables with:
    input:
        **notebook("adaptation", "tabulating"),
        adaptation=rules.gather_adaptation.output.adaptation,
    output:
        **executed("adaptation"),
        **table("table_adaptation", "A new site", "With unlabelled rows"),
        **table("table_labelled", "A new site", "With labelled rows"),
    log:
        f"{LOGS}/notebooks/adaptation.log",
    benchmark:
        f"{USAGE}/tables/notebooks/adaptation.tsv"
