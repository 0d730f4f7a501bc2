"""Run a notebook on the rule's inputs, and have it write the rule's outputs."""

from _job import CHECKOUT, PLANNING, running

from study.summaries.notebooks import run_notebook

with running(snakemake) as params:
    others = (*PLANNING, "record", "notebook", "page")
    paths = {
        "inputs": {name: path for name, path in snakemake.input.items() if name not in others},
        "outputs": {name: path for name, path in snakemake.output.items() if name not in others},
    }
    source = CHECKOUT / "notebooks" / f"{params.notebook}.ipynb"
    run_notebook(str(source), paths, snakemake.output.notebook, snakemake.output.page)
