usage:
  mandatory-flags:
    desc: No flag is needed.
    flags: ""
  software-stack-deployment:
    conda: true
    apptainer: false
    apptainer+conda: false
  report: true
