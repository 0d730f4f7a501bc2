rule tidy_up:
    """Remove the tables, figures and notebooks that the study no longer has."""
    input:
        design=AFTER_PLANNING["design"],
    output:
        listing=update(local(OUTPUT_LIST)),
    log:
        f"{LOGS}/tidy_up.log",
    localrule: True
    conda:
        "../../envs/fit.yaml"
    params:
        outputs=lambda wildcards: [str(x).rpartition(f"{OUT}/")[2] for x in study_outputs()],
    script:
        "../scripts/tidy_up.py"


rule clean:
    """Remove the intermediate results that this config does not use. No other rule does that."""
    input:
        refusal=refusal(check_data_are_there),
        # Every run that makes a table has this file too, so Snakemake's lock keeps the two apart.
        output_list=local(OUTPUT_LIST),
    log:
        f"{LOGS}/clean.log",
    localrule: True
    conda:
        "../../envs/fit.yaml"
    params:
        folders=lambda wildcards: [on_disk(folder) for folder in (WORK, LOGS, USAGE)],
        used_keys=list(DESIGN.jobs),
    script:
        "../scripts/clean.py"


rule cost:
    """Print the finished study's processor time, critical path and size."""
    input:
        records=cost_records,
    log:
        f"{LOGS}/cost.log",
    localrule: True
    conda:
        "../../envs/fit.yaml"
    params:
        folder=lambda wildcards: on_disk(OUT),
        jobs=costed_jobs,
    script:
        "../scripts/cost.py"
