import job

from study.protocol.featurise import featurise

featurise(job.start(snakemake), snakemake.input.train, snakemake.output.features)
