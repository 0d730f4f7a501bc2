from pathlib import Path

from snakemake.utils import min_version

# Earlier releases miss some re-runs and make up others.
min_version("9.11")

# The folder of this file, also when another workflow uses it as a module.
CHECKOUT = Path(str(workflow.current_basedir))


configfile: CHECKOUT / "config/config.yaml"


report: "workflow/report/workflow.rst"


include: "workflow/rules/common.smk"
include: "workflow/rules/resources.smk"
include: "workflow/rules/download.smk"
include: "workflow/rules/data.smk"
include: "workflow/rules/fit.smk"
include: "workflow/rules/summaries.smk"
include: "workflow/rules/notebooks.smk"
include: "workflow/rules/measurements.smk"
include: "workflow/rules/theory.smk"
include: "workflow/rules/verdicts.smk"
include: "workflow/rules/benchmarks.smk"
include: "workflow/rules/audit.smk"


rule all:
    default_target: True
    input:
        study_targets(),
