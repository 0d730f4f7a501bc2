from pathlib import Path

from snakemake.utils import min_version

# Earlier releases miss some re-runs and make up others.
min_version("9.11")


configfile: Path(workflow.basedir, "config", "config.yaml")


report: "workflow/report/workflow.rst"


include: "workflow/rules/common.smk"
include: "workflow/rules/download.smk"


if PROTOCOL != "paper":

    include: "workflow/rules/trials.smk"
    include: f"workflow/rules/{PROTOCOL}.smk"

else:

    include: "workflow/rules/data.smk"
    include: "workflow/rules/fit.smk"
    include: "workflow/rules/summaries.smk"
    include: "workflow/rules/notebooks.smk"
    include: "workflow/rules/benchmarks.smk"


include: "workflow/rules/audit.smk"
include: "workflow/rules/manifest.smk"


rule all:
    default_target: True
    input:
        study_targets(),
