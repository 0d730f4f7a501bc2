# Every guarantee on every kind of ordinary data, where the truth is known.
# The study does not include the audit, so its records are kept apart from the study's own.


rule simulate:
    input:
        wanted=wanted(table_jobs.simulate, "audit/kinds/{kind}"),
    output:
        trials=f"{WORK}/audit/{{kind}}.csv",
        record=record("audit/kinds/{kind}"),
    log:
        f"{LOGS}/audit/{{kind}}.log",
    benchmark:
        f"{USAGE}/audit/{{kind}}.tsv"
    conda:
        "../../envs/fit.yaml"
    threads: 1
    resources:
        mem_mb=memory(800),
        runtime=minutes(2 + CONFIG["audit"]["repeats"] * len(CONFIG["audit"]["shapes"]) / 4),
    params:
        seed=setting(table_jobs.simulate, "seed"),
        repeats=setting(table_jobs.simulate, "repeats"),
        shapes=setting(table_jobs.simulate, "shapes"),
        provenance=provenance(table_jobs.simulate),
    script:
        "../scripts/simulate.py"


rule judge_audit:
    input:
        trials=[f"{WORK}/audit/{kind}.csv" for kind in KINDS],
        wanted=wanted(table_jobs.judge_audit, "audit/judge_audit"),
    output:
        cells=tidy("audit"),
        record=record("audit/judge_audit"),
    log:
        f"{LOGS}/audit/judge.log",
    localrule: True
    conda:
        "../../envs/fit.yaml"
    threads: 1
    resources:
        mem_mb=memory(300, per_input_mb=20),
        runtime=minutes(1),
    params:
        provenance=provenance(table_jobs.judge_audit),
    script:
        "../scripts/judge_audit.py"


use rule tables as audit_figure with:
    input:
        cells=rules.judge_audit.output.cells,
        wanted=wanted(notebook_job("audit"), "audit/audit_figure"),
    output:
        **executed("audit"),
        **figure("audit", "Audit", item="Every guarantee on every kind of data"),
        **table("table_audit", "Audit", "Each guarantee over all kinds of data"),
        record=record("audit/audit_figure"),
    log:
        f"{LOGS}/notebooks/audit.log",
    benchmark:
        f"{USAGE}/notebooks/audit.tsv"
    params:
        notebook="audit",
        provenance=provenance(notebook_job("audit")),


rule audit:
    input:
        rules.audit_figure.output.png,


rule audit_reference:
    input:
        tables=[rules.judge_audit.output.cells, rules.audit_figure.output.table_audit_md],
        figure=rules.audit_figure.output.png,
        refusal=refusal(check_tables_may_be_published, "audit", CONFIG),
    log:
        f"{LOGS}/audit/reference.log",
    localrule: True
    conda:
        "../../envs/fit.yaml"
    threads: 1
    resources:
        mem_mb=memory(300, per_input_mb=20),
        runtime=minutes(1),
    params:
        name="audit",
        config={key: CONFIG[key] for key in ("seed", "audit")},
    script:
        "../scripts/keep_tables.py"
