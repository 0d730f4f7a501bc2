# Every guarantee on every kind of ordinary data, where the truth is known.


rule simulate:
    output:
        trials=f"{WORK}/audit/{{kind}}.csv",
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
        settings=lambda wildcards: settings.simulate(PLAN, wildcards.kind),
    script:
        "../scripts/run_step.py"


rule judge_audit:
    input:
        trials=[f"{WORK}/audit/{kind}.csv" for kind in KINDS],
    output:
        cells=tidy("audit"),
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
        settings=lambda _: settings.job("judge_audit"),
    script:
        "../scripts/run_step.py"


use rule tables as audit_figure with:
    input:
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
        settings=lambda _: settings.notebook("audit"),


rule audit:
    input:
        rules.audit_figure.output.png,


use rule verify as audit_reference with:
    input:
        tables=[rules.judge_audit.output.cells, rules.audit_figure.output.table_audit_md],
        figure=rules.audit_figure.output.png,
    log:
        f"{LOGS}/audit/reference.log",
    params:
        settings=lambda _: settings.record(PLAN, "audit"),
