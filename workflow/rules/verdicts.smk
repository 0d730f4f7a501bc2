# Whether the paper's claims hold, and whether this run agrees with ours.


rule claims:
    """Give a verdict on each claim that the study has the results for."""
    input:
        **(theory_tables() if CONFIG["theory"]["enabled"] else {}),
        errors=rules.gather.output.errors,
    output:
        claims=tidy("claims"),
    log:
        f"{LOGS}/claims.log",
    localrule: True
    conda:
        "../../envs/fit.yaml"
    threads: 1
    resources:
        mem_mb=memory(300, per_input_mb=20),
        runtime=minutes(1),
    params:
        settings=lambda _: settings.claims(PLAN),
    script:
        "../scripts/run_step.py"


use rule tables as claims_table with:
    input:
        claims=rules.claims.output.claims,
    output:
        **executed("claims"),
        **table("table_claims", "1. Verdicts", "Each claim of the paper"),
    log:
        f"{LOGS}/notebooks/claims.log",
    benchmark:
        f"{USAGE}/notebooks/claims.tsv"
    params:
        settings=lambda _: settings.notebook("claims"),


rule verify:
    """Compare the study with its reference, and fail if they differ."""
    input:
        manifest=rules.manifest.output.manifest,
        errors=rules.gather.output.errors,
        claims=rules.claims.output.claims if CONFIG["protocol"] == "paper" else [],
    log:
        f"{LOGS}/verify.log",
    localrule: True
    conda:
        "../../envs/fit.yaml"
    threads: 1
    resources:
        mem_mb=memory(300, per_input_mb=20),
        runtime=minutes(1),
    params:
        settings=lambda _: settings.job("verify"),
    script:
        "../scripts/run_step.py"


use rule verify as reference with:
    input:
        study_targets(),
        manifest=rules.manifest.output.manifest,
    log:
        f"{LOGS}/reference.log",
    params:
        settings=lambda _: settings.job("reference"),
