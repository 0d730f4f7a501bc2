for source, remotes in PLAN.downloads().items():

    # Downloads are local jobs, because compute nodes often have no network.
    rule:
        name:
            f"download_{source}"
        output:
            downloaded(*remotes),
        log:
            f"{DOWNLOADS}/logs/{source}.log",
        localrule: True
        conda:
            "../../envs/fit.yaml"
        threads: 1
        resources:
            mem_mb=memory(600),
            runtime=minutes(180),
        params:
            settings=settings.download(PLAN, source),
            # Snakemake does not compare a parameter of this type, so a new address runs nothing.
            untracked=SimpleNamespace(
                folder=on_disk(DOWNLOADS), **settings.download_places(PLAN, source)
            ),
        script:
            "../scripts/run_step.py"


rule fetch:
    input:
        raw_files(*PLAN.datasets),


onstart:
    drop_default_rate_limit()
    adopt_downloads()
    check_tables()


onerror:
    # At exit, so that these are the last lines on the screen.
    atexit.register(report_missing_data)
