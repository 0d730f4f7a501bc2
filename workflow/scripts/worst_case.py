import job

from study.protocol.worst_case_density import worst_case_density

files = snakemake.input
worst_case_density(
    job.start(snakemake), files.train, files.test, files.selection, dict(snakemake.output)
)
