# Every guarantee on every kind of ordinary data, where the truth is known. `all` leaves this out.


rule simulate:
    """Try every guarantee on one kind of simulated data."""
    output:
        trials=work("simulate", "trials.csv"),
        record=work("simulate", "record.json"),
    log:
        log_of("simulate"),
    benchmark:
        usage_of("simulate")
    conda:
        "../../envs/fit.yaml"
    threads: 1
    resources:
        mem_mb=memory(800),
        runtime=planned_minutes,
    params:
        job=row,
    script:
        "../scripts/simulate.py"


rule judge_audit:
    """Judge whether each guarantee was kept."""
    input:
        **AFTER_PLANNING,
        trials=files_of(DESIGN.of_rule("simulate"), "trials.csv"),
    output:
        cells=tidy("audit"),
    log:
        f"{LOGS}/judge_audit.log",
    localrule: True
    conda:
        "../../envs/fit.yaml"
    script:
        "../scripts/judge_audit.py"


use rule tables as audit_figure with:
    input:
        **AFTER_PLANNING,
        cells=rules.judge_audit.output.cells,
    output:
        **executed("audit"),
        **figure("audit", "Audit", item="Every guarantee on every kind of data"),
        **table("table_audit", "Audit", "Each guarantee over all kinds of data"),
    log:
        f"{LOGS}/notebooks/audit.log",
    benchmark:
        f"{USAGE}/notebooks/audit.tsv"
    params:
        notebook="audit",


rule audit:
    input:
        rules.audit_figure.output.png,


rule audit_reference:
    """Make these tables the reference of the audit."""
    input:
        refusal=refusal(check_tables_may_be_published, "audit", CONFIG),
        tables=[rules.judge_audit.output.cells, rules.audit_figure.output.table_audit_md],
        figure=rules.audit_figure.output.png,
    log:
        f"{LOGS}/audit_reference.log",
    localrule: True
    conda:
        "../../envs/fit.yaml"
    params:
        name="audit",
        config=lambda wildcards: {key: CONFIG[key] for key in ("seed", "audit")},
    script:
        "../scripts/keep_tables.py"
