# snakemake --profile profiles/cluster-generic all
executor: cluster-generic
jobs: 100
# Each retry doubles a job's memory and time.
retries: 2
latency-wait: 60

# The command that submits a job; Snakemake appends the job's script. This one is for PBS.
cluster-generic-submit-cmd: >-
  qsub -V -N {rule} -l select=1:ncpus={threads}:mem={resources.mem_mb}mb
  -l walltime=$(({resources.runtime} * 60))
# For Grid Engine:
#   qsub -V -cwd -terse -N {rule} -l h_vmem={resources.mem_mb}M,h_rt=$(({resources.runtime} * 60))
# For LSF:
#   bsub -J {rule} -n {threads} -M {resources.mem_mb}MB -W {resources.runtime}
# To try the profile without a scheduler, give the path of `submit-locally` beside this file.

# Without a status command, Snakemake keeps waiting for a job that the scheduler has killed.
# Name a script here that takes a job's id and prints `running`, `success` or `failed`.
# cluster-generic-status-cmd: ./job-status
# cluster-generic-cancel-cmd: qdel
