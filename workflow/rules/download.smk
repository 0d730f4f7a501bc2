import atexit
from contextlib import suppress
from dataclasses import asdict

for source, remotes in PLAN.downloads.items():

    # Downloads are local jobs, because compute nodes often have no network.
    rule:
        name:
            f"download_{source}"
        output:
            # With this flag, a file that was put in place by hand is not deleted before the job.
            files=[update(path) for path in downloaded(*remotes)],
            receipt=touch(receipt_of(source)),
        log:
            f"{DOWNLOADS}/logs/{source}.log",
        localrule: True
        conda:
            "../../envs/fit.yaml"
        resources:
            # Where the files come from changes no result, so it is no param.
            mirror=CONFIG.get("data_mirror", ""),
        params:
            remotes=[(type(remote).__name__, asdict(remote)) for remote in remotes],
            store=lambda wildcards: on_disk(DOWNLOADS),
        script:
            "../scripts/download.py"


rule fetch:
    input:
        raw_files(*computed_datasets()),
        receipts(*computed_datasets()),


onstart:
    if PLAN.protocol.checks_tables:
        # If only the jobs' environments have the packages, a mistake shows in its first job.
        with suppress(ImportError):
            check_tables()


onerror:
    # At exit, so that these are the last lines on the screen.
    atexit.register(report_missing_data)
