rule notice:
    """Make an outdated job run.

    A newer input would not always do: Snakemake does not examine the jobs below one that runs, even
    where they are only reached through ancient files.
    """
    input:
        local(f"{MARKERS}/{{job}}/wanted"),
    output:
        touch(local(f"{MARKERS}/{{job}}/noticed")),
    localrule: True


rule tidy_up:
    """Remove the tables, figures and notebooks that the study no longer has."""
    input:
        wanted=wanted(tidy_up_job, "tidy_up"),
    output:
        record=record("tidy_up"),
    log:
        f"{LOGS}/tidy_up.log",
    localrule: True
    conda:
        "../../envs/fit.yaml"
    threads: 1
    resources:
        mem_mb=memory(200),
        runtime=minutes(1),
    params:
        outputs=setting(tidy_up_job, "outputs"),
        provenance=provenance(tidy_up_job),
    script:
        "../scripts/tidy_up.py"


rule clean:
    """Remove the intermediate results that this config does not use. No other rule does that."""
    input:
        # Without its file, a data set has other keys, and all its work would look unused.
        own_files=[local(path) for x in PLAN.datasets.values() for _, path in x.own_files],
        # Every run of the study has this file too, so Snakemake's lock keeps the two apart.
        tidied=record("tidy_up"),
    log:
        f"{LOGS}/clean.log",
    localrule: True
    conda:
        "../../envs/fit.yaml"
    threads: 1
    resources:
        mem_mb=memory(200),
        runtime=minutes(10),
    params:
        folders=lambda wildcards: [on_disk(folder) for folder in (WORK, LOGS, USAGE)],
        data=lambda wildcards: [f"{name}/{x.data_name}" for name, x in PLAN.with_readings.items()],
        used_keys=lambda wildcards: table_jobs.used_keys(PLAN),
    script:
        "../scripts/clean.py"


rule cost:
    """Print the finished study's processor time, critical path and size, from its jobs' logs."""
    input:
        study_outputs,
        always("cost"),
    log:
        f"{LOGS}/cost.log",
    localrule: True
    conda:
        "../../envs/fit.yaml"
    threads: 1
    resources:
        mem_mb=memory(200),
        runtime=minutes(1),
    params:
        folder=lambda wildcards: on_disk(OUT),
    script:
        "../scripts/cost.py"
