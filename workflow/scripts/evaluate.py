import job

from sinkhorn_detector.study.evaluation import evaluate

files = snakemake.input
evaluate(job.start(snakemake), files.train, files.test, files.selection, snakemake.output[0])
