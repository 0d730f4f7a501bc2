import job

from study.notebooks import run_notebook

job.start(snakemake)
inputs, outputs = dict(snakemake.input), dict(snakemake.output)
source, executed, page = inputs.pop("source"), outputs.pop("notebook"), outputs.pop("page")
del inputs["helpers"]
run_notebook(source, {"inputs": inputs, "outputs": outputs}, executed, page)
