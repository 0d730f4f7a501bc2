usage:
  mandatory-flags:
    desc: >-
      No flag is needed. Run the workflow from a clone of the repository, since its jobs import
      Python packages from there. A deployment that names the workflow by its URL does not work.
    flags: ""
  software-stack-deployment:
    conda: true
    apptainer: false
    apptainer+conda: false
  report: true
