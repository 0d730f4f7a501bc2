import job

from study.protocol.selection import select

files = snakemake.input
select(job.start(snakemake), files.train, list(files.fits), snakemake.output.selection)
