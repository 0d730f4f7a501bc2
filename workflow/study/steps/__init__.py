"""One module for each step of the pipeline. Each has ``run(job)``."""
