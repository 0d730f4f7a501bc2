# The test error against the settings that a sweep varies.


rule gather_sweep:
    """Join the errors of one sweep, and summarise them."""
    input:
        **AFTER_PLANNING,
        results=lambda wildcards: results_of(swept(wildcards)),
    output:
        errors=tidy("sweep_{sweep}", "sweep"),
        summary=f"{TABLES}/sweep_{{sweep}}_summary.csv",
    log:
        f"{LOGS}/gather_sweep/{{sweep}}.log",
    localrule: True
    conda:
        "../../envs/fit.yaml"
    params:
        results=lambda wildcards: joining.to_join(DESIGN, swept(wildcards)),
        varied=lambda wildcards: list(CONFIG["sweeps"][wildcards.sweep]["vary"]),
        is_timed=any(x.data.get("timed_trials") for x in PLAN.datasets.values()),
        study=lambda wildcards: joining.summarising(PLAN),
    script:
        "../scripts/gather_sweep.py"


use rule tables as draw_sweep with:
    input:
        **AFTER_PLANNING,
        **tidy_inputs(),
        summary=rules.gather_sweep.output.summary,
    output:
        **executed("sweep_{sweep}"),
        **figure("sweep_{sweep}", "Sweeps", "sweep", item="{sweep}"),
    log:
        f"{LOGS}/notebooks/sweep_{{sweep}}.log",
    benchmark:
        f"{USAGE}/notebooks/sweep_{{sweep}}.tsv"
    params:
        notebook="sweep",


rule sweeps:
    input:
        [f"{FIGURES}/sweep_{name}.png" for name in CONFIG["sweeps"]],
