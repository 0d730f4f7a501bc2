# Whether the paper's claims hold, and whether this run agrees with ours.


rule judge:
    """Give a verdict on each claim that the study has the results for."""
    input:
        **AFTER_PLANNING,
        **theory_tables(PLAN.experiments),
        errors=collected("claims", "errors"),
        readings=collected("claims", "readings"),
    output:
        claims=tidy("claims"),
        claim_readings=tidy("claim_readings"),
    log:
        f"{LOGS}/judge.log",
    localrule: True
    conda:
        "../../envs/fit.yaml"
    params:
        datasets=lambda wildcards: joining.as_judged(PLAN),
    script:
        "../scripts/claims.py"


use rule tables as claims_table with:
    input:
        **AFTER_PLANNING,
        **tidy_inputs(),
        claims=rules.judge.output.claims,
        claim_readings=rules.judge.output.claim_readings,
    output:
        **executed("claims"),
        **table("table_claims", "1. Verdicts", "Each claim of the paper"),
        **table("table_readings", "1. Verdicts", "Verdicts that another reading changes"),
    log:
        f"{LOGS}/notebooks/claims.log",
    benchmark:
        f"{USAGE}/notebooks/claims.tsv"
    params:
        notebook="claims",


rule claims:
    input:
        rules.judge.output.claims,
        rules.claims_table.output.table_claims_md,


rule verify:
    """Compare the study with its reference, and fail if they differ."""
    input:
        manifest=rules.manifest.output.manifest,
        tables=tidy_tables,
        claims=rules.judge.output.claims if PLAN.protocol.judges_the_paper else [],
        measured=[f"{TABLES}/{name}.csv" for name in PLAN.measurements],
    log:
        f"{LOGS}/verify.log",
    localrule: True
    conda:
        "../../envs/fit.yaml"
    params:
        references=lambda wildcards: references_for(CONFIG),
    script:
        "../scripts/verify.py"


rule reference:
    """Make the finished study the reference, and renew the manual from it."""
    input:
        refusal=refusal(check_study_may_be_published, CONFIG),
        manifest=rules.manifest.output.manifest,
        outputs=study_outputs,
        records=cost_records,
    log:
        f"{LOGS}/reference.log",
    localrule: True
    conda:
        "../../envs/fit.yaml"
    params:
        study=CONFIG["study"],
        jobs=costed_jobs,
    script:
        "../scripts/reference.py"
