import atexit
from contextlib import suppress

for source, remotes in PLAN.downloads.items():
    download_job = partial(table_jobs.download, name=source)

    # Downloads are local jobs, because compute nodes often have no network.
    rule:
        name:
            f"download_{source}"
        input:
            wanted=wanted(download_job, f"download_{source}", DOWNLOADS),
        output:
            # With this flag, a file that was put in place by hand is not deleted before the job.
            files=[update(path) for path in downloaded(*remotes)],
            record=record(f"download_{source}", DOWNLOADS),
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
            names=[name for remote in remotes for name in remote.checksums],
            remotes=setting(download_job, "remotes"),
            mirror=CONFIG.get("data_mirror"),
            store=lambda wildcards: on_disk(DOWNLOADS),
            provenance=provenance(download_job),
        script:
            "../scripts/download.py"


rule fetch:
    input:
        computed_files,


onstart:
    if PLAN.protocol.checks_tables:
        # If only the jobs' environments have the packages, a mistake shows in its first job.
        with suppress(ImportError):
            check_tables()


onerror:
    # At exit, so that these are the last lines on the screen.
    atexit.register(report_missing_data)
