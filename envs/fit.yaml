# The versions are those of requirements.txt.
channels:
  - conda-forge
dependencies:
  - python=3.11.7
  - pip=24.0
  # PyPI's build would bring gigabytes of CUDA, and conda-forge's usual one would bring MKL.
  - pytorch=2.13.0=cpu_generic*
  - libblas=*=*openblas
  - pip:
      - charset-normalizer==3.5.3
      - clarabel==0.11.1
      - cloudpickle==3.1.3
      - crepes==0.9.1
      - cvxpy==1.9.4
      - highspy==1.16.1
      - imagecodecs==2026.3.6
      - liac-arff==2.5.0
      - MAPIE==1.6.0
      - numpy==2.4.6
      - pandas==3.1.2
      - pillow==13.0.0
      - platformdirs==4.16.0
      - pooch==1.9.0
      - pyarrow==26.0.1
      - pycombat==0.20
      - PySCIPOpt==6.3.0
      - python-calamine==0.11.0
      - requests==2.34.2
      - scikit-learn==1.9.1
      - scipy==1.17.1
      - scs==3.4.0
      - skada==0.6.0
      - tabulate==0.10.0
      - threadpoolctl==3.8.0
      - tifffile==2026.3.3
      - tqdm==4.70.2
      - transformers==5.27.1
      - xopen==2.1.0
