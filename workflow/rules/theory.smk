# The paper's propositions and algorithms, measured on random instances.


rule theory:
    """Run one experiment on its instances, or a slow experiment on one of them."""
    output:
        results=work("theory", "results.json"),
        record=work("theory", "record.json"),
    log:
        log_of("theory"),
    benchmark:
        usage_of("theory")
    conda:
        "../../envs/fit.yaml"
    threads: 1
    resources:
        mem_mb=memory(1000),
        runtime=planned_minutes,
    params:
        job=row,
    script:
        "../scripts/theory.py"


rule gather_theory:
    """Write the table of each experiment."""
    input:
        **AFTER_PLANNING,
        results=results_of(EXPERIMENTS),
    output:
        **theory_tables(PLAN.experiments),
    log:
        f"{LOGS}/gather_theory.log",
    localrule: True
    conda:
        "../../envs/fit.yaml"
    params:
        results=lambda wildcards: joining.to_join(DESIGN, EXPERIMENTS),
    script:
        "../scripts/gather_theory.py"


use rule tables as theory_figure with:
    input:
        **AFTER_PLANNING,
        **theory_tables(PLAN.drawn_experiments),
    output:
        **executed("theory"),
        **figure("theory", "Theory", item="The paper's theory, measured"),
    log:
        f"{LOGS}/notebooks/theory.log",
    benchmark:
        f"{USAGE}/notebooks/theory.tsv"
    params:
        notebook="theory",


use rule tables as true_worst_case_figure with:
    input:
        **AFTER_PLANNING,
        **theory_tables(["true_worst_case"]),
    output:
        **executed("true_worst_case"),
        **figure("true_worst_case", "As printed", item="The sampled and the true worst case"),
    log:
        f"{LOGS}/notebooks/true_worst_case.log",
    benchmark:
        f"{USAGE}/notebooks/true_worst_case.tsv"
    params:
        notebook="true_worst_case",
