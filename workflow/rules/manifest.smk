rule manifest:
    input:
        errors=rules.gather.output.errors,
        raw=all_raw_files(),
    output:
        manifest=report(
            f"{OUT}/manifest.json",
            caption="../report/manifest.rst",
            category="Data behind the results",
            labels={"item": "manifest.json"},
        ),
    log:
        f"{LOGS}/manifest.log",
    localrule: True
    conda:
        "../../envs/features.yaml"
    threads: 1
    resources:
        mem_mb=memory(200),
        runtime=minutes(1, per_input_mb=0.001),
    params:
        settings=lambda _: PLAN.settings(
            ["study.manifest"], config={k: v for k, v in CONFIG.items() if k != "data_mirror"}
        ),
    script:
        "../scripts/manifest.py"
