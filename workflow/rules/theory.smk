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
        **theory_figures(),
    log:
        f"{LOGS}/notebooks/theory.log",
    benchmark:
        f"{USAGE}/notebooks/theory.tsv"
    params:
        notebook="theory",
