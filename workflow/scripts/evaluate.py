import job

from study.protocol.evaluation import evaluate

files = snakemake.input
evaluate(job.start(snakemake), files.train, files.test, files.selection, snakemake.output[0])
