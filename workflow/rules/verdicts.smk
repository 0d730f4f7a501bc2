# Whether the paper's claims hold, and whether this run agrees with ours.


rule judge:
    """Give a verdict on each claim that the study has the results for."""
    input:
        **theory_tables(PLAN.experiments),
        errors=collected("claims", "errors"),
        readings=collected("claims", "readings"),
        wanted=wanted(table_jobs.claims, "claims"),
    output:
        claims=tidy("claims"),
        claim_readings=tidy("claim_readings"),
        record=record("claims"),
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
        datasets=setting(table_jobs.claims, "datasets"),
        provenance=provenance(table_jobs.claims),
    script:
        "../scripts/claims.py"


use rule tables as claims_table with:
    input:
        **tidy_inputs(),
        claims=rules.judge.output.claims,
        claim_readings=rules.judge.output.claim_readings,
        wanted=wanted(notebook_job("claims"), "claims_table"),
    output:
        **executed("claims"),
        **table("table_claims", "1. Verdicts", "Each claim of the paper"),
        **table("table_readings", "1. Verdicts", "Verdicts that another reading changes"),
        record=record("claims_table"),
    log:
        f"{LOGS}/notebooks/claims.log",
    benchmark:
        f"{USAGE}/notebooks/claims.tsv"
    params:
        notebook="claims",
        provenance=provenance(notebook_job("claims")),


rule verify:
    """Compare the study with its reference, and fail if they differ."""
    input:
        manifest=rules.manifest.output.manifest,
        errors=rules.gather.output.errors,
        claims=rules.judge.output.claims if PLAN.protocol.judges_the_paper else [],
        measured=[f"{TABLES}/{name}.csv" for name in PLAN.measurements],
        wanted=always("verify"),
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
        references=lambda wildcards: references_for(CONFIG["study"]),
    script:
        "../scripts/verify.py"


rule reference:
    """Make the finished study the reference, and renew the manual from it."""
    input:
        manifest=rules.manifest.output.manifest,
        refusal=refusal(check_study_may_be_published, CONFIG),
        outputs=study_outputs,
        drawn_from=first_figures_tables,
        wanted=always("reference"),
    log:
        f"{LOGS}/reference.log",
    localrule: True
    conda:
        "../../envs/fit.yaml"
    threads: 1
    resources:
        mem_mb=memory(300, per_input_mb=20),
        runtime=minutes(1),
    params:
        study=CONFIG["study"],
    script:
        "../scripts/reference.py"
