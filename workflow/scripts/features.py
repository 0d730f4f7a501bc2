import job

from sinkhorn_detector.study.featurise import featurise

featurise(job.start(snakemake), snakemake.input.train, snakemake.output.features)
