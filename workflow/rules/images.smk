# The protocol for images.


rule embed:
    input:
        raw=lambda wildcards: raw_files(wildcards.dataset),
    output:
        sample=f"{WORK}/{{dataset}}/sample.npz",
    log:
        f"{LOGS}/{{dataset}}/embed.log",
    benchmark:
        f"{USAGE}/embed/{{dataset}}.tsv"
    conda:
        "../../envs/features.yaml"
    threads: 1
    resources:
        mem_mb=memory(1500, per_input_mb=5),
        runtime=minutes(5 + CONFIG["images"]["pool"] / 4),
    params:
        settings=lambda wildcards: PLAN.embed_settings(wildcards.dataset),
    script:
        "../scripts/embed.py"


rule tables:
    input:
        **notebook("images", "tabulating"),
        errors=rules.gather.output.errors,
        titles=rules.gather.output.titles,
    output:
        **executed("images"),
        **table("table_images", "Images", "Clean, and under the worst change"),
        **table("table_image_sets", "Images", "Each data set"),
        **figure("changes", "Images", item="Error under each change"),
    log:
        f"{LOGS}/notebooks/images.log",
    benchmark:
        f"{USAGE}/tables/notebooks/images.tsv"
    conda:
        "../../envs/notebooks.yaml"
    threads: 1
    resources:
        mem_mb=memory(800, per_input_mb=20),
        runtime=minutes(3),
    params:
        settings=PLAN.settings(["study.notebooks", "io.tables.cells"]),
    script:
        "../scripts/run_notebook.py"
