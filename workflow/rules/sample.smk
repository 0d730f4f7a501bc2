rule embed:
    """Turn a data set of images into rows, with a pretrained network."""
    input:
        raw=lambda wildcards: raw_files(wildcards.dataset),
        receipts=lambda wildcards: receipts(wildcards.dataset),
    output:
        pool=work("embed", "pool.npz"),
        record=work("embed", "record.json"),
    log:
        log_of("embed"),
    benchmark:
        usage_of("embed")
    conda:
        "../../envs/fit.yaml"
    threads: 1
    resources:
        mem_mb=memory(1500, per_input_mb=5),
        runtime=planned_minutes,
    params:
        job=row,
    script:
        "../scripts/embed.py"


rule prepare:
    """Draw the training and test rows of a block of trials."""
    input:
        raw=rows_to_sample,
        receipts=lambda wildcards: receipts(wildcards.dataset),
    output:
        train=work("prepare", "train.npz"),
        test=work("prepare", "test.npz"),
        record=work("prepare", "record.json"),
    log:
        log_of("prepare"),
    benchmark:
        usage_of("prepare")
    conda:
        "../../envs/fit.yaml"
    threads: 1
    resources:
        mem_mb=memory(1200, per_input_mb=20),
        runtime=planned_minutes,
    params:
        job=row,
    script:
        "../scripts/prepare.py"
