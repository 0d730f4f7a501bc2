import json
from dataclasses import asdict

REMOTES = {
    **{name: source.remotes for name, source in SOURCES.items() if source.remotes},
    **{
        f"{data['source']}_{name}": remotes_of(name)
        for name, data in CONFIG["data"].items()
        if own_files(name, data) and remotes_of(name)
    },
}


for source, remotes in REMOTES.items():

    rule:
        name:
            f"download_{source}"
        output:
            [path for remote in remotes for path in downloaded(remote)],
        log:
            f"{DOWNLOADS}/logs/{source}.log",
        # Compute nodes often have no network.
        localrule: True
        conda:
            "../../envs/fit.yaml"
        threads: 1
        resources:
            mem_mb=memory(600),
            runtime=minutes(180),
        params:
            # The mirror is no parameter: files with these checksums are the same from anywhere.
            source=source,
            folder=lambda _: DOWNLOADS,
            checksums={name: sha for remote in remotes for name, sha in remote.checksums.items()},
            remotes=lambda _, source=source: json.dumps(
                [] if source in SOURCES else list(map(asdict, REMOTES[source]))
            ),
        script:
            "../scripts/download.py"


rule fetch:
    input:
        all_raw_files(),


onstart:
    from study.data.download import adopt

    drop_default_rate_limit()
    for remotes in REMOTES.values():
        for remote in remotes:
            adopt(remote, Path(DOWNLOADS))
    if PROTOCOL == "sites":
        check_tables()


onerror:
    # At exit, so that these are the last lines on the screen.
    atexit.register(report_missing_data)
