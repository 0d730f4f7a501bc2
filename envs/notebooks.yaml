# The versions are those of requirements.txt.
channels:
  - conda-forge
dependencies:
  - python=3.11.7
  - pip=24.0
  - pip:
      - ipykernel==7.4.0
      - Jinja2==3.1.6
      - matplotlib==3.11.2
      - nbconvert==7.18.0
      - numpy==2.4.6
      - pandas==3.1.2
      - papermill==2.7.0
      - scipy==1.17.1
      - seaborn==0.13.2
      - tabulate==0.10.0
